"""What "=" is taken to mean. Where it can, a case comes with a twin that has one slip in it."""

import pytest

from checking_documents import check_text, verdicts


def rows(*lines):
    return "$$\\begin{aligned}" + " \\\\ ".join(lines) + "\\end{aligned}$$"


# A page with a gap, what makes its last step hold, and what makes it wrong.
TWINS = [
    (r"Expand about $x = a$. $$T = c + 2(b + 1)(x - a) = c + (2b + @)(x - a)$$", "2", "3"),
    (
        r"$$[20 + 2 \sin\frac{\pi}{4}] \frac{\pi}{8 \cdot 3} = "
        r"[18 + 2 (1.0) + @ (0.707107)] \frac{\pi}{8 \cdot 3}$$",
        "2",
        "3",
    ),
    (r"$$B = 2^{-.2706} \frac{1}{n^2} = 0.83 \frac{@}{n^2}$$", "1", "2"),
    (r"$(x+1)^2 = x^2 + @ + 1$", "2x", "3x"),
    (r"Let $s = r - \sigma^2/2$. " + rows(r"A &= 2r - \sigma^2", r"&= @"), "2s", "3s"),
    (r"Let $f(x) = x^3 - 2x$. Then $f'(x) = @$.", "3x^2 - 2", "3x^2 + 2"),
    (r"Let $f(x) = x^3 - 2x$. Then $f(2) = @$.", "4", "6"),
    (r"Let $g^{-1}(y) = y/c$. " + rows(r"A &= c^2 g^{-1}(y)^2 + c", "&= @"), "y^2 + c", "y^2 - c"),
    (r"With $u = x^2 + 1$, $$\int x(x^2+1)^3 dx = @ \int u^3 du$$", r"\frac12", ""),
    (r"With $w(x) = 1 + x^2$, " + rows(r"A &= 2 w^2 + x", "&= 2(1 + x^2)^2 @ x"), "+", "-"),
    (r"$$\int \cos^3 x \, dx = \int (1 @ u^2) \, du \Big|_{u = \sin x}$$", "-", "+"),
    (r"$$\frac{d}{dx} e^{2x} \Big|_{x=0} = @$$", "2", "3"),
    (r"$$\sum_{n=0}^\infty r^n = \frac{1}{1 @ r}$$", "-", "+"),
    (
        r"$$\sum_{n=0}^\infty x^n/2^{n+1} = @ \frac{x}{4} + \frac{x^2}{8} + \frac{x^3}{16} + \cdots$$",
        r"\frac12 +",
        "",
    ),
    (r"$$\binom{n}{k} = \binom{n-1}{k-1} + \binom{@}{k}$$", "n-1", "n"),
    (r"Here $\frac{2n + 1}{n} \to @$ as $n \to \infty$.", "2", "1"),
    (r"Let $Y = X^2$. " + rows("f &= 2x^4 + x^2", "&= 2y^2 @ y"), "+", "-"),
    (r"Let $a_{n+1} = 2a_n + 1$. " + rows("d &= a_{n+2} - a_{n+1}", "&= a_{n+1} @ 1"), "+", "-"),
    (
        r"Let $m = c\phi(u)$. "
        + rows(r"V &= \int_{-u}^\infty (x + u) \frac{c}{\sqrt{2\pi}} e^{-x^2/2} dx - m", r"&= @ c u \Phi(u)"),
        "",
        "2",
    ),
    (r"Let $y = f(x)$. " + rows("A &= (f(x) + 1)^2", "&= y^2 + @y + 1"), "2", "3"),
    (r"Let $f(x) = c$. " + rows(r"A &= \int_0^2 f(t) t \, dt", "&= @c"), "2", "4"),
    (r"$$\ln(a^2 b) = @ \ln a + \ln b$$", "2", "3"),
    (rows(r"A &= \sqrt{4 - 4\sin^2\theta}", r"&= @\cos\theta"), "2", "4"),
    (r"$$\int_1^R \frac{dx}{x} = \log R - \log @$$", "1", "0"),
    (r"$$\sin x = x - \frac{x^3}{@} + O(x^5)$$", "6", "3"),
    (r"$\frac{2}{3} \approx @$", "0.67", "0.76"),
    (r"$100 \cdot \frac{1}{3} = @\%$", "33.3", "34.3"),
    (r"$$v = \sqrt{2 \cdot 9.8 \cdot 20} = @ \text{ m/s}$$", "19.8", "18.9"),
    (r"$$\operatorname{Var}(aX + b) = @ \operatorname{Var}(X)$$", "a^2", "a"),
    (r"$$|x - 3| < 2 \iff 1 < x < @$$", "5", "4"),
    (rows("5x - 3 &= 2x + 9", "x &= @"), "4", "2"),
    (r"Its limit is $a_n = 4$. " + rows(r"d &= \frac{a_n + 8}{3} - 4", r"&= \frac{a_n - 4}{@}"), "3", "8"),
    (rows(r"A &= \lambda e^{-\lambda} e^{@ \lambda}", r"&= \lambda"), "", "2"),
    (rows(r"L &= (y - X\beta)^T (y - X\beta)", r"&= y^T y - @ \beta^T X^T y + \beta^T X^T X \beta"), "2", ""),
    (
        r"Let $S(x) = (1 - e^{-sx})/s$. $$\lim_{b \to \infty} S(b) = "
        r"\begin{cases} @\infty & s < 0 \\ 1/s & s > 0 \end{cases}$$",
        "",
        "-",
    ),
]


@pytest.mark.parametrize(("page", "right", "wrong"), TWINS)
def test_a_step_holds_and_its_twin_is_refuted(page, right, wrong):
    assert verdicts(check_text(page.replace("@", right))[-1:]) == "holds"
    assert verdicts(check_text(page.replace("@", wrong))[-1:]) == "refuted"


@pytest.mark.parametrize(
    "page",
    [
        "$F = ma = -kx$",
        "$x^2 - 5x + 6 = 0$",
        rows(r"p &= (\lambda - 1)(\lambda - 3)", "&= 0"),
        rows("Q &= 100 - 2p", "&= 20 + 2p"),
        rows(r"A &= \frac{c - [1 - y(1 + d)](1 + h)}{c}", r"&= \frac{c - [c - yd](1 + h)}{c}"),
        rows(r"A &= x^2 y + 3 x y^2 + x y (x - 2y)", r"&= x^2 y + 3 x y^2"),
        rows(r"V &= (r + h)^3 - r^3", "&= 3r^2h"),
        rows("P &= (I - Q)(I - Q)", "&= I - 2Q + Q^2", "&= I - Q"),
        rows(r"y &= e^{kt + C}", "&= Ce^{kt}"),
        r"$$E[s^X] = \sum_{x=0}^\infty s^x P(X = x)$$",
        r"$$E[aZ^2 + b^2 c Z + c] = a E[Z^2] + b^2 c + c$$",
        rows(r"f(x) &= x^2 + x, \quad x < 0", r"&= x^2 - x, \quad x \geq 0"),
        rows(r"w &= 1, \quad 0 < t < 1", r"&= 0 \quad \text{otherwise}"),
        r"$$\mathbf{\hat{a}}\mathbf{\hat{a}} \cdot \mathbf{\hat{a}} = \mathbf{\hat{a}}$$",
        r"$e_n = 1/n$, $c_n = 2^{-n}$, $g(n) = e_n$ and $j(n) = c_n$, "
        r"so $L = \lim_{x \to \infty} g(x) = \lim_{x \to \infty} j(x)$.",
        "Start at $x = -1$. At zero, it is $1 - |x| = 1 - |0| = 1$.",
        r"$x_2 = x_1 + L/2$. The next equation gives $$2x_2 + \frac{L}{2} = 2x_1 + L = \frac{4L}{3}$$",
        r"Take $A_n = 1/n!$. If in another case $$\lim_{n \to \infty} |A_{n+1}/A_n| = +\infty$$",
        r"$$\lim_{n \to \infty} \log(n+1)^{1/(2n)} = \lim_{n \to \infty} \frac{\log(n+1)}{2n}$$",
        r"If $X$ is symmetric, $E[-X] = E[X]$.",
        r"$\sin 30 = \frac12$",
        r"$\lim_{x \to 0} \frac{\sin x}{x} = \frac{0}{0}$",
        r"In $\mathbb{Z}_5$, we have $3 + 4 = 2$.",
        r"Binary numbers. The largest is this. $1.1 \times 2^1 = 3$",
        r"$t = \frac{3000}{50} \text{ s} = 1 \text{ min}$",
        r"It is tempting to write $(a + b)^2 = a^2 + b^2$.",
        r"Ten terms give $\pi = 3.141591$, with a small error.",
        r"Let $u = x^3 + 1$. $$\int_1^2 \sin(x^3 + 1) \, du = \int_1^2 \sin u \, du$$",
        r"Put $dv = 2 \sin x \cos x \, dx$, or else $dv = \sin x \cos x \, dx$.",
    ],
)
def test_what_may_well_be_meant_is_not_refuted(page):
    found = verdicts(check_text(page))
    assert found and "refuted" not in found and "unread" not in found


@pytest.mark.parametrize(
    "page",
    [
        r"Take $x = 1$ and $y = x^3$. " + rows(r"A &= \arctan y + 1", r"&= \arctan x^4 + 1"),
        r"Draw $y = f(x)$. $$\int_0^a f(x) \, dx = \int_{-a}^0 f(x) \, dx$$",
        r"Let $x_n = b$ and $h = x_i - x_{i-1}$. " + rows("A &= c + h^2", "&= c + 2 h^2 x_i"),
        r"Let $F(P^*) = P^*$. " + rows("A &= F(2x) + x", "&= 3x"),
        r"Put $u = P$ and $u = K$ and $K = P$. " + "$1 < 2$. " * 9 + rows("A &= rP(1 - P/K) + P", "&= P"),
        r"$$\sum_{n=0}^\infty x^{n+3} = \sum_{n=3}^\infty n^n$$",
        r"It diverges for $|x| > 1$. $$\sum_{n=1}^\infty n x^{n-1} = 1 - 2x + \sum_{n=3}^\infty n x^{n-1}$$",
        r"Let $F(P^*) = P^*$. " + rows("A &= F'(P^*) + 2", "&= 3"),
        r"Let $u = f(x)$. $$\int f(x) \sin x \, dx = -f(x) \cos x + 2 \int f'(x) \cos x \, dx$$",
        r"Let $G(P^*) = 0$. " + rows("A &= G'(P^*) + 1", "&= 2 G'(P^*) + 1"),
        r"Put $x = \sin\theta$. $$A = 3x^3 + \int u^2 \, du = 4x^3 + \frac{u^3}{3} + C$$",
        r"Take $p = 0$ and $q = 2p$. " + rows("A &= aq + p", "&= bp"),
        r"$$c = S \begin{pmatrix} 1 \\ 9 \end{pmatrix} = \begin{pmatrix} 2 \\ 7 \end{pmatrix}$$",
        r"It has the root $x = -5$, so $x^2 + 8x + 15 = (x + 6)(x + 5)$.",
        r"$$A = x^3 - \int \sin\theta \, d\theta = x^4 + \int (-\sin\theta) \, d\theta$$",
        r"Take $u = 2$. " + rows(r"\int f &= \ln u + C", r"&= \ln 3 + C"),
        r"Let $P_0 = P(0)$ and $r = 1 - P$. " + rows("A &= P_0 e^{rt}", "&= P_0 e^r t"),
        r"Let $L = w_1 + w_2$. " + rows(r"A &= a + \operatorname{Var}(L)", "&= a"),
        r"$\sqrt{\tan^2 t + 25} = \sec t$, so that $\sqrt{\tan^2 t + 25} = |\sec t|$",
        r"Let $r = (\Delta F)'(0)$. " + rows("A &= rx + 1", "&= r^2 + 1"),
    ],
)
def test_nothing_in_scope_makes_a_false_step_hold(page):
    assert not check_text(page)[-1].holds


def test_a_definition_said_again_is_not_proved_by_itself():
    assert verdicts(check_text(r"Put $x = 2 \sin u$. As $x = 2 \sin u$, we are done.")) == "assumed assumed"


def test_only_the_step_where_an_error_arises_is_blamed():
    page = rows("A &= (x+1)^2 - 1", "&= x^2 + 3x", "&= x(x + 3)")
    assert verdicts(check_text(page)) == "assumed refuted holds"


@pytest.mark.parametrize(("stated", "verdict"), [("1 + p", "refuted"), ("1 - p", "assumed")])
def test_a_stated_result_is_compared_with_its_derivation(stated, verdict):
    page = f"Show that $m = ({stated})/p$.\n\n" + rows(r"m &= \frac{p(1-p)}{p^2}", r"&= \frac{1-p}{p}")
    assert check_text(page)[0].verdict == verdict


def test_an_identity_below_does_not_make_a_slip_an_equation():
    page = "$$(2x + 3)^2 = 4x^2 + 13x + 9$$\n\n$$(x + 1)^2 = x^2 + 2x + 1$$"
    assert verdicts(check_text(page)) == "refuted holds"


def test_a_definition_ends_with_its_section():
    step = rows("A &= 2a + 2b", "&= 2s")
    assert check_text(f"# One\n\n$s = a + b$\n\n{step}")[-1].holds
    assert check_text(f"# One\n\n$s = a + b$\n\n# Two\n\n{step}")[-1].verdict == "undecided"


def test_the_report_names_the_reading_the_definitions_and_the_conditions():
    outcome = check_text("Let $s = ab$. " + rows(r"A &= \sqrt{s^2}", "&= ba"))[-1].outcome
    assert outcome.reading == "sqrt(s^2) = a*b"
    assert outcome.notes[:2] == ("Uses `s = ab`.", "Checked for a > 0, b > 0.")


def test_decimals_are_reported_as_decimals():
    [result] = check_text(r"$92 \cdot 1.15 = 104.8$")
    assert result.outcome.reading == "92*1.15 = 104.8"
    assert (result.counterexample.lhs.text, result.counterexample.rhs.text) == ("105.8", "104.8")


def test_a_fix_is_written_in_the_authors_own_macros():
    page = r"\newcommand{\half}{\tfrac{1}{2}} \[ \half (2x - 4) = \half \cdot 2x + 2 \]"
    [result] = check_text(page, "page.tex")
    assert result.fix.replacement.text == r"\half \cdot 2x - 2"


def test_an_integral_over_vectors_is_refuted_by_its_case_of_one_dimension():
    gauss = r"\int_{\mathbb{R}^n} \exp[-x^T A x @] dx"
    page = f"$$M = {gauss.replace('@', '+ t^T A t')} = \\exp[# t^T A t] {gauss.replace('@', '')}$$"
    assert check_text(page.replace("#", "-"))[-1].verdict == "refuted"
    assert check_text(page.replace("#", ""))[-1].verdict == "undecided"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (r"A &= x + x \\ &\text{by the rule with $a = 1$} \\ &= 2x", "assumed holds assumed"),
        (r"A &= x + x &&= 2x \\ B &= y + y + y &&= 3y", "assumed holds assumed holds"),
        (r"A &= x + x & B &= y + y \\ &= 2x & &= 2y", "assumed holds assumed holds"),
        (r"A &= x + x \intertext{and so} &= 3x - x", "assumed holds"),
        (
            r"A &= \overset{(1)}{x} + \underbrace{x}_{\text{again}} \tag{2} \\ &= \color{red}{2x}.",
            "assumed holds",
        ),
    ],
)
def test_chains_go_on_through_layout(body, expected):
    assert verdicts(check_text(f"\\begin{{align}}{body}\\end{{align}}", "page.tex")) == expected


def test_a_display_that_opens_with_a_sign_goes_on_with_the_last():
    assert verdicts(check_text("$$A = (x+1)^2$$\n\n$$= x^2 + 2x - 1$$")) == "assumed refuted"


def test_limits_that_run_off_do_not_show_that_a_fact_from_afar_is_meant():
    afar = r"**Example 1.** Let $g(x) = e^{-x}$." + "\n\n"
    step = r"**Example 2.** $$L = \lim_{x \to \infty} \frac{x}{g(x)} = \lim_{x \to \infty} (x^2 + 1)$$"
    assert not check_text(afar + step)[-1].holds
