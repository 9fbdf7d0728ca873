"""What the text states about a name binds, and what it does not assert is not held against it."""

import pytest

from checking_documents import check_text, verdicts

# A page with a gap, what makes its last step hold, and what makes it wrong.
TWINS = [
    (r"Assume that $a$ is negative. Then $\sqrt{a^2 b^4} = @a b^2$.", "-", ""),
    (r"Let $t$ be a negative number. We have $$|t| = @t.$$", "-", ""),
    (r"The angle $\theta$ is obtuse, so $\sqrt{1 - \sin^2\theta} = @\cos\theta$.", "-", ""),
    (r"Suppose $x, y < 0$. Then $$\sqrt{x^2} + |y| = @(x + y).$$", "-", ""),
    (r"For all real $u$, $\sqrt{4u^2} = 2@$.", "|u|", "u"),
    (r"Let $z$ be a complex number. Then $|z|^2 = z @$.", r"\bar z", "z"),
    (r"Let $A, B \in \mathbb{R}^{n\times n}$. Then $(AB)^T = @$.", "B^TA^T", "A^TB^T"),
    (r"Let $P$ and $Q$ be operators. Then $(P + Q)^2 = P^2 + @ + Q^2$.", "PQ + QP", "2PQ"),
    (r"Seien $A$ und $B$ Matrizen. Dann gilt $$(A+B)^2 = A^2 + @ + B^2.$$", "AB + BA", "2AB"),
    (r"Soit $x$ un réel négatif. Alors $\sqrt{x^2} = @x$.", "-", ""),
    (r"Seja $x$ um número negativo. Então $\sqrt{x^2} = @x$.", "-", ""),
    (r"Here $\log$ is to base 10. So $\log 100 = @$.", "2", "4.605"),
    (r"Angles are in @. Thus $\sin 30 = 0.5$.", "degrees", "radians"),
    (r"More formally, $(x-1)^2 = x^2 - 2x @ 1$.", "+", "-"),
    (r"The naive estimator has $$V = \frac{(n-1)^2}{n^2} = 1 - \frac{2}{n} @ \frac{1}{n^2}.$$", "+", "-"),
    (r"In an epidemic, $$(S+I)^2 = S^2 + 2S@ + I^2.$$", "I", ""),
    (r"Let $f(N) = rN(1 - N/K)$. Then $f'(K) = @r$.", "-", ""),
    (r"If $f(x,y) = x^3y^2$, then $f_{xy} = @x^2y$.", "6", "3"),
    (r"If $z = 3+4i$, then $|z| = @$.", "5", "7"),
    (r"Here $A = \begin{pmatrix}1&2\\3&4\end{pmatrix}$, so $\det A = @2$.", "-", ""),
    (r"If $y = x^2\sin x$, then $y' = 2x\sin x @ x^2\cos x$.", "+", "-"),
    (r"If $x = t^2\sin t$, then $\dot x = 2t\sin t @ t^2\cos t$.", "+", "-"),
    (
        r"Let $r = 2.5$. The area is $A = \pi r^2 \approx 19.6$. Doubling gives $2A \approx @$.",
        "39.2",
        "49.2",
    ),
    (r"Take $p = 0.3$ and $n = 20$. The trials are alike. The mean is $np = @$.", "6", "8"),
    (r"Let $f(x) = x^2$. Then $f(x+1) = x^2 @ + 1$.", "+ 2x", ""),
    (r"Let $a_n = 2^n + 1$. Then $a_3 = @$.", "9", "7"),
    (r"Let $f(x,y) = e^x \sin y$. Then $\nabla f(0,0) = @$.", "(0, 1)", "(1, 1)"),
    (r"Define $s = r @ v/2$. The drift is then $$r - \frac{v}{2} = s.$$", "-", "+"),
    (r"By the product rule, $(x \cdot x^3)' = x' x^3 @ x (x^3)'$.", "+", "-"),
    (r"$$\sum_{k=0}^{2} e^{-j w k} = e^{-j w} (1 @ 2 \cos w)$$", "+", "-"),
    (r"Put $u = x^3$, so that $du = @x^2\,dx$.", "3", ""),
]


@pytest.mark.parametrize(("page", "right", "wrong"), TWINS)
def test_a_step_holds_in_its_setting_and_its_twin_is_refuted(page, right, wrong):
    assert verdicts(check_text(page.replace("@", right))[-1:]) == "holds"
    assert verdicts(check_text(page.replace("@", wrong))[-1:]) == "refuted"


@pytest.mark.parametrize(
    "page",
    [
        r"For $x \in (-1, 0)$ we get $\ln(x^2) = 2\ln x$.",
        r"Both $r$ and $h$ are functions of $t$. So $$\frac{d}{dt}(r^2 h) = 2rh\frac{dr}{dt}.$$",
        r"Let $U$ be a random variable and $c$ a constant. $$E[cU^2] = cU\,E[U]$$",
        r"For any real $m$, $\sin(m\pi) = 0$.",
        r"Suppose $x < 0$. It is small. It is old. It is known. $$A = \sqrt{x^2} = x$$",
        "<!-- stepcheck: ignore -->\n$(x+1)^2 = x^2+3x+1$. Again, $$A = (x+1)^2 = x^2+3x+1$$",
    ],
)
def test_no_kinder_reading_overrules_what_is_stated(page):
    assert not check_text(page)[-1].holds


@pytest.mark.parametrize(
    "page",
    [
        r"Let $A$ and $B$ be commuting matrices. Then $(A+B)(A-B) = A^2 - B^2$.",
        r"Let $A$ and $B$ be matrices with $AB = BA$. Then $(A+B)(A-B) = A^2 - B^2$.",
        r"Students often write $\sqrt{a+b} = \sqrt a + \sqrt b$, which is wrong.",
        "One might hope that $$\\frac{1}{a+b} = \\frac1a + \\frac1b.$$\n\nThis is not true.",
        "Which of these are true?\n\n- $(a+b)^2 = a^2+b^2$\n- $2 + 2 = 5$",
        "Solve the following.\n\n1. $(x+2)^2 = x^2 + 5x + 4$\n2. $(x-1)^2 = x^2 + 2x + 1$",
        "**Example 1.** Let $f(x) = x^2$.\n\n**Example 2.** Here $f'(x) = 3x$.",
        r"Let $u = \sin x$ and $v = e^x$. Next take $dv = 2e^x\,dx$.",
        r"The determinant of $A$ is negative, and $$c = \sqrt{A^2} = A.$$",
        r"Suppose $x < 0$. It is small. It is old. It is known. $$A = \sqrt{x^2} = x$$",
        r"For all $P \ge 0$ it grows.",
        r"Let $A = \begin{pmatrix} 2 & 1 \\ 0 & 2 \end{pmatrix}$. Then $\det(A - \lambda I) = 0$.",
        r"Let $O = (0,0)$ and $A = (2,0)$. Then $OA = 2$.",
        r"So $V = 1200$. For another $p$, $W = V = 800$.",
        r"$$C = p^2 (a + 2b) + 2pq (a + b) + q^2 a = a + 2pb$$",
        r"A reflection has $R^{-1} = R$.",
        r"We also have $i^i = e^{-5\pi/2}$.",
        r"Hence $$\|\mathbf v + \mathbf w\|^2 = \|\mathbf v\|^2 + \|\mathbf w\|^2.$$",
        "- $2 + 3 =$\n- $4 + 4 = 8$",
    ],
)
def test_what_is_not_asserted_is_not_refuted(page):
    found = verdicts(check_text(page))
    assert found and "refuted" not in found and "unread" not in found


def test_each_case_of_a_sentence_has_its_own_range():
    page = r"We have $|x| = x$ for $x \ge 0$ and $|x| = -x$ for $x < 0$."
    assert verdicts(check_text(page)) == "holds assumed holds assumed"


def test_a_range_in_one_item_does_not_reach_the_next():
    page = "1. Suppose $x < 0$.\n2. $$A = \\sqrt{x^2} = x$$"
    assert check_text(page)[-1].outcome.conditions == ("x > 0",)


def test_only_a_condition_that_the_text_does_not_state_is_flagged():
    assert check_text(r"Let $a > 0$. Then $\sqrt{a^2 b^2} = ab$.")[-1].outcome.conditions == ("b > 0",)


def test_a_word_of_another_language_is_no_cue():
    danish = "Vi ser, at det går mod nul, og så er det til at se, hvor vi er, og som ikke bliver af. "
    assert verdicts(check_text(danish + "Det går mod $3 + 4 = 2$.")) == "refuted"


def test_a_definition_is_counted_apart_from_a_result_that_was_not_checked():
    page = r"Let $s = r - 1$. Hence $T = 2\pi/w$."
    assert [each.outcome.unchecked_result for each in check_text(page)] == [False, True]
