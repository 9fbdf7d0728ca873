"""Steps that go on from a substitution, from the row above or from a pattern."""

import pytest
import sympy as sp

from checking_documents import check_text, plan_of, run_plan
from stepcheck import faults
from stepcheck.documents.variants import building
from twins import assert_told_apart, findings

TWINS = [
    r"$$x = \frac{-5 \pm \sqrt{25 + 24}}{2} = \frac{-5 \pm «7¦6»}{2}$$",
    r"$$x = \frac{-2p \pm \sqrt{4p^2 - 4q}}{2} = -p \pm \sqrt{p^2 «-¦+» q}$$",
    r"$$1 = P(2 - 2) + Q(2 + 3) \iff Q = \frac{1}{«5¦4»}$$",
    r"$$J = \int_0^b 3 t^2 \, dt = \left[ t^3 \right]_0^«b¦t»$$",
    r"Since $\sin^2 3t + \cos^2 3t = «1¦2»$ if $t$ is real, the speed is constant.",
    r"Let $w = t^2 + 4$, $dw = 2t\,dt$. When $t = 1$, $w = «5¦3»$.",
    "Let $w = t + b$, $dw = dt$. Note $t = w «-¦+» b$.",
    r"Let $u = \sin x$ and $du = «¦2»\cos x\,dx$.",
    r"Let $u = t^3 + 2$. $$\int t^2 \sqrt{t^3 + 2} \, dt = \int \frac{1}{«3¦2»} \sqrt{u} \, du$$",
    r"$$\begin{aligned} z &= (t + 3b)^2 - 2 t (t - b) \\ z &= 9b^2 + 8 b t «-¦+» t^2 \end{aligned}$$",
    r"$$\sum_{k=1}^n k^2 = 1 + 4 «+¦-» 9 + \cdots + n^2$$",
    r"If $w_1 = a + i b$, then $$R = \frac{c}{w_1} \frac{w_1^*}{w_1^*} = \frac{c w_1^*}{|w_1|^«2¦3»}$$",
    r"So $2 \sin x \cos x = \sin 2x «¦+ 1»$.",
    r"With $\bar y = \frac1m\sum_{j=1}^m y_j$, "
    r"$$\sum_{j=1}^m (y_j - \bar y)^2 = \sum_{j=1}^m y_j^2 - «m¦» \bar y^2.$$",
]
FAIR = [
    r"$$n = \frac{\log 2}{\log 1,045} = \frac{0,30103}{0,01912}$$",
    r"$$\begin{aligned} \tfrac12 \ln y &= \tfrac12 x^2 + C "
    r"\\ \ln y &= x^2 + C \\ y &= Ce^{x^2} \end{aligned}$$",
    r"They obey $xp - px = ih$. "
    r"Then $$H = \tfrac12 (x^2 + p^2) + \tfrac i2 (xp - px) = \tfrac12 (x^2 + p^2 - h)$$",
    r"$$c = (a + b) \times (a - b) = -a \times b + b \times a = -2 a \times b$$",
    r"Let $s = 2p - \mathrm{id}$. Then $$s^2 = 4p^2 - 4p + \mathrm{id} = \mathrm{id}.$$",
    r"$$D = |1 - \bar a z|^2 - |z - a|^2 = 1 + |a|^2 |z|^2 - |z|^2 - |a|^2$$",
    r"Sorting takes $T(n) = n \log n$ steps, so $T(256) = 2048$.",
    "In base five, $100 - 1 = 44$.",
    "Let $G$ be a group. For any $a, b$ we then have $ab = (ab)^{-1}$.",
    r"$$\frac{a}{b} = \frac{a}{b} \frac{b^*}{b^*} = \frac{a b^*}{|b|^2}$$",
    "In the case $w = 1$, scaling yields $p = q = 1/\\sqrt{2}$.\n\n"
    "In the case $w = 3$, we get $p = -q$. Scaling yields $p = -q = 1/\\sqrt{2}$.",
    r"At the end, $$P = F(Q) = P_0 \exp(-k Q) = P_0 \exp(-k (N - P))$$",
    r"$$y = \pm \sqrt{2x^2 + 2C} = \pm \sqrt{2x^2 + C}$$",
    r"The interval is $$0.45 \pm 1.96 \times 0.016 = 0.45 \pm 0.03$$",
    r"So $(50 \pm 1)^2 = 2500 \pm 100$, and $100 \pm 2\sqrt{50} = 100 \pm 14$.",
    r"If $\sin^2 x + \cos^2 x = 0$, the map would be singular.",
    r"It cannot be that $\cos^2 t + \sin^2 t = 0$.",
    r"Let $v = t^2$. $$\int_0^1 3 t^2 \sqrt{1 + t^3} dt = \int_{v(0)}^{v(1)} \sqrt{v} dv "
    r"= \frac23 (2\sqrt2 - 1) e^{0 t}$$",
    r"$$(a + 1)^2 - 4 w^2 = 0 = (a + 1 - 2w)(a + 1 + 2w)$$",
    r"$$x = \frac{-5 \pm \sqrt{49}}{-2} = \frac{5 \pm 7}{2}$$",
    r"Solve $\sin^2 t + \cos^2 t = 2$.",
    "The curves $y = 2x$ and $x = 2y$ meet.",
    r"$$\begin{aligned} z &= \frac{-b + \sqrt{b^2 - 4ac}}{2a} "
    r"\\ z &= \frac{-b - \sqrt{b^2 - 4ac}}{2a} \end{aligned}$$",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_right_result_holds_and_a_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_may_well_be_right_is_no_finding(text):
    assert findings(text) == []


def test_a_power_of_minus_one_holds_for_whole_exponents_only():
    [result] = check_text(r"Note that $(-1) \cdot (-1)^{2k} = -1$.")
    assert result.holds and "Q.integer(k)" in result.outcome.conditions


def test_the_triangle_inequality_holds_for_complex_numbers_and_its_converse_does_not():
    texts = (rf"For complex numbers $z$ and $w$, $$|z + w| {sign} |z| + |w|$$" for sign in (r"\le", r"\ge"))
    assert [check_text(each)[-1].holds for each in texts] == [True, False]


def test_a_derivative_of_any_order_can_be_carried_along():
    text = r"$$\frac{1}{n!} f^{(n+1)}(c) \frac{x-a}{1} = \frac{1}{n!} f^{(n+1)}(c) (x-a)$$"
    [result] = run_plan(plan_of(text), prove=True)
    assert result.holds


def test_a_fix_holds_for_both_signs():
    [found] = findings(r"$$x = \frac{-3 \pm \sqrt{9 + 16}}{2} = \frac{-3 \pm 4}{2}$$")
    assert found.fix.replacement.latex == r"\frac{-3 \pm 5}{2}"


def test_rows_with_scripts_before_a_matrix_are_compared():
    left = r"\prescript{W}{}{\begin{bmatrix} p \\ q \end{bmatrix}}"
    product = r"\begin{bmatrix} c & -s \\ s & c \end{bmatrix} \begin{bmatrix} 2 a t \\ b t \end{bmatrix}"
    result = r"\begin{bmatrix} 2 a t c - b t s \\ 2 a t s «+¦-» b t c \end{bmatrix}"
    assert_told_apart(rf"$$\begin{{aligned}} {left} &= {product} \\ {left} &= {result} \end{{aligned}}$$")


@pytest.mark.parametrize(
    "text",
    [
        r"When $t = -1$, $K = 2$. $$\begin{aligned} 2 &= t^2 + 1 + (P t + Q)(t + 1) \\ "
        r"1 - t^2 &= P t^2 + (P + Q) t + Q \end{aligned}$$ Matching powers, we see $P = -1$ and $Q = 5$.",
        r"Now $z$ is a random variable. $$V = \text{Var}(E[S + T|z]) = \text{Var}(E[T|z] + E[T|z])$$",
        "# A\n\nLet $g(x) = x$.\n\n## B\n\n$$A = g(x) (g(y) + 1) = g(x) g(g(y)) + g(x)$$",
    ],
)
def test_what_holds_only_once_its_content_is_gone_does_not_hold(text):
    assert not check_text(text)[-1].holds


def test_a_true_step_is_not_refuted_by_the_wrong_end_of_a_chain():
    chain = r"$$U = \frac{3 a^2 m^2}{L} - \frac{2 a^2 m^2}{L} = \frac{a^2 m}{L}$$"
    [found] = findings(rf"{chain} The frequency is $$w = \sqrt{{\frac{{U L}}{{m^2}}}} = a$$")
    assert found.step.rhs.text == r"\frac{a^2 m}{L}"


def test_a_derivative_by_a_function_is_no_fault():
    text = r"$$\int f(u) du \Big|_{u = u(x)} = F(u(x)) + C$$ So $$\int f(u(x)) \cdot u'(x) dx = F(u(x)) + C$$"
    with faults.recording() as noted:
        results = check_text(text)
    assert not noted and not any(each.outcome.fault for each in results)


def test_a_remainder_is_placed_beside_a_mixed_derivative():
    h, x, y = sp.symbols("h x y", real=True)
    mixed = sp.Derivative(sp.Function("g")(x, y), x, y)
    assert building._approach(h**2, 1 + h * (1 + mixed * x + y)) == (h, 0)
