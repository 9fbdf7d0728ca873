"""Equilibria of equations, maps and systems."""

import pytest

from twins import assert_told_apart, findings

TWINS = [
    r"The map $N_{t+1} = \frac{RN_t}{1 + aN_t}$ has the positive equilibrium $$N^* = \frac{R «-¦+» "
    "1}{a}.$$",
    r"Let $\frac{dN}{dt} = rN(1 - N/K) - hN$. The equilibria are $N = 0$ and $N = K(1 - «h/r¦r/h»)$.",
    r"For $\dot x = a - bx$ the steady state is $\bar x = «a/b¦b/a»$.",
    "Let $x' = x(3 - x - 2y)$ and $y' = y(2 - x - y)$. The interior equilibrium is $(x^*, y^*) = (1, "
    "«1¦2»)$.",
]
FAIR = [
    r"Let $\frac{dN}{dt} = rN(1 - N/K) - hN$. Without harvesting the equilibrium is $N^* = K$.",
    r"Let $\frac{dN}{dt} = rN(1 - N/K)$. Half of the equilibrium is $N = K/2$.",
    r"Let $\frac{dN}{dt} = rN(1 - N/K)$. The equilibrium is approached fastest at $N = K/2$.",
    r"Let $\frac{dN}{dt} = N(1 - N)$. We start below the equilibrium at $N = 0.5$.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_right_result_holds_and_a_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_the_text_does_not_derive_is_not_findings(text):
    assert findings(text) == []
