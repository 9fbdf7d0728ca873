"""Roots, systems, rearrangements and first-order conditions."""

import pytest

from checking_documents import check_text
from twins import assert_told_apart, findings

TWINS = [
    "The characteristic equation is $r^2 + 5r + 6 = 0$, with roots $r = «-2¦2»$ and $r = -3$.",
    r"Solve $$\begin{cases} 2x + y = 7 \\ x - y = 2 \end{cases}$$ The solution is $x = 3$, $y = "
    "«1¦2»$.",
    "The lines $x + 2y = 5$ and $3x - y = 1$ meet, so $(x, y) = (1, «2¦3»)$.",
    "Die Gleichung $x^2 - x - 6 = 0$ hat die Lösungen $x_1 = 3$ und $x_2 = «-2¦2»$, wie man leicht "
    "sieht, und das ist auch nicht schwer.",
    "<!-- stepcheck: solves x^2 + x = 6 -->\n\nTake note of $x = «2¦3»$.",
    r"$$pV = nRT \tag{1}$$"
    "\n\n"
    "Gases are thin. They fill a room. They are everywhere."
    "\n\n"
    r"By (1), $T = «\frac{pV}{nR}¦\frac{nR}{pV}»$.",
    r"We have $y = \frac{2x + 1}{x - 3}$. Solving for $x$: $$x = \frac{3y «+¦-» 1}{y - 2}.$$",
    r"Since $\sum_{i=1}^n (y_i - \beta x_i)x_i = 0$, $$\hat\beta = \frac{\sum x_i y_i}{\sum "
    "«x_i^2¦x_i»}.$$",
    r"Substituting $v = p/m$ into $E = \frac12 mv^2$ gives $E = \frac{p^2}{«2¦4»m}$.",
    r"The roots of $x^2 - 6x + 7 = 0$ are given by $x = 3 \pm \sqrt{«2¦7»}$.",
    r"Integrating, we find $$e^{2x}y = e^{3x} + C,$$ and hence $$y = e^{x} + Ce^{«-¦»2x}.$$",
]
FAIR = [
    "Consider $x^2 - 4x + 3 = 0$, so the axis of symmetry is $x = 2$.",
    "Consider $x^2 - 4 = 0$. Clearly $x = 1$ is not a root.",
    "The equation $x^3 - 2 = 0$ has a root between $x = 1$ and $x = 2$.",
    "We have $x^2 - 5x + 6 = 0$. The sum of the roots is $x_s = 5$.",
    r"We have $x^2 + y^2 = 25$, so the tangent is $y = \frac{25 - 3x}{4}$.",
    r"Integrating, $\ln y = kt + C$, so $y = Ce^{kt}$.",
    r"We have $\sin\theta = \frac12$, so $\theta = 30$.",
    r"We have $\log x = 2$, so $x = 100$.",
    "We have $3n = 100$, so $n = 33$.",
    "We have $x^2 - 4x + 1 = 0$. Differentiating gives $x = 2$.",
    r"We have $1000 d = 2500$, so $d = 250 \text{ cm}$.",
    "Since $p + q = 1$ and $xp + xq = p$, we get $x = 1 - q$.",
    "The cubic gives $x^2 - 1 = 0$ or $x = 0$.",
    "To solve $x^3 - x - 1 = 0$ we look for a root starting at $x_0 = 1$.",
    "We have $x^2 - 3x + 2 = 0$. Thus $x = 0$ gives the value two.",
    "The circle $x^2 + y^2 = 1$ meets the line, and so $y = 1 - x$.",
]
UNPROVED = [
    "Consider $x^2 - 4 = 0$. The positive root is $x = -2$.",
    "Solve $xy = 2$ and $x + y = 3$. The solution is $x = 1$, $y = 1$.",
    r"The roots of $x^2 = 4$ are $x = \pm 2$. The roots of $x^2 = 9$ include $x = 2$.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_right_result_holds_and_a_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_the_text_does_not_derive_is_not_findings(text):
    assert findings(text) == []


@pytest.mark.parametrize("text", UNPROVED)
def test_a_false_result_does_not_hold_by_a_part_of_what_is_said(text):
    assert not check_text(text)[-1].holds
