"""Equilibria of equations, maps and systems."""

import pytest

from twins import assert_told_apart, findings

TWINS = [
    r"Let $\frac{dN}{dt} = rN(1 - N/K) - hN$. The equilibria are $N = 0$ and $N = K(1 - «h/r¦r/h»)$.",
    r"Consider $$\frac{dN}{dt} = rN\left(1 - \frac{N}{K}\right) - EN.$$ Setting $dN/dt = 0$ gives $N^*"
    " = K(1 «-¦+» E/r)$.",
]
FAIR = [
    r"Let $\frac{dN}{dt} = rN(1 - N/K) - hN$. Without harvesting the equilibrium is $N^* = K$.",
    r"Let $\frac{dN}{dt} = rN(1 - N/K)$. Half of the equilibrium is $N = K/2$.",
    r"Let $\frac{dN}{dt} = rN(1 - N/K)$. The equilibrium is approached fastest at $N = K/2$.",
    r"Let $\frac{dN}{dt} = N(1 - N)$. We start below the equilibrium at $N = 0.5$.",
    r"Let $\dot x = 2 - x$. The equilibrium doubles, so the new equilibrium is $x^* = 4$.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_right_result_holds_and_a_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_the_text_does_not_derive_is_not_findings(text):
    assert findings(text) == []
