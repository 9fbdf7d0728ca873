"""Solutions of differential equations and recurrences."""

import pytest

from twins import assert_told_apart, findings

TWINS = [
    "Solve $y' = 2y$ with $y(0) = 3$. The solution is $y = «3¦2»e^{2t}$.",
    r"The heat equation $u_t = k u_{xx}$ has the solution $u(x,t) = e^{-«4¦2»kt}\sin 2x$.",
    "The recurrence $a_{n+1} = 2a_n + 1$ with $a_0 = 0$ has the solution $a_n = 2^n «-¦+» 1$.",
    r"The solution of $\frac{dy}{dx} = -\frac{x}{y}$ is $x^2 «+¦-» y^2 = C$.",
]
FAIR = [
    "For $y'' - y = 0$ we try the solution $y = e^{rx}$.",
    "Consider $y'' - y = e^{2x}$. A particular solution is $y_p = Ae^{2x}$.",
    "Consider $y'' - y = x$. The solution is $y_c = C_1 e^x + C_2 e^{-x}$.",
    r"Consider $m\ddot x = -kx$. The solution is $x = A\cos(\omega t)$.",
    r"We have $\frac{dy}{dx} = 2x$, so the line is $y = 2x - 1$.",
    "We have $y' = y$ and $y(0) = 2$. One solution of the equation is $y_1 = e^x$.",
    "We have $y' = ky$. The solution is $y = Ce^{2t}$.",
    r"We have $\frac{dy}{dx} = x + y$. Euler's method gives $y = 1 + x$.",
    r"We have $\frac{dy}{dt} = y(1 - y)$. Early on the solution is $y = Ce^{t}$.",
    r"We have $\frac{dy}{dx} = x - y$. The nullcline is then $y = x$.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_right_result_holds_and_a_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_the_text_does_not_derive_is_not_findings(text):
    assert findings(text) == []
