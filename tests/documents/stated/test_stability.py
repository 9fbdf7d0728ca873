"""Multipliers and ranges of stability."""

import pytest

from checking_documents import check_text, verdicts
from twins import assert_told_apart, findings

TWINS = [
    "The map $x_{n+1} = rx_n(1 - x_n)$ has the fixed point $x^* = 1 - 1/r$. The multiplier is "
    r"$\lambda = «2¦1» - r$.",
    "The map $x_{n+1} = rx_n(1 - x_n)$ has the fixed point $x^* = 1 - 1/r$. It is stable for $1 < r <"
    " «3¦4»$.",
    "Let $N_{t+1} = N_t e^{r(1 - N_t/K)}$. The equilibrium $N^* = K$ is stable if and only if $0 < r "
    "< «2¦1»$.",
    "The logistic map is $f(x) = rx(1 - x)$. Its fixed point $x^* = 1 - 1/r$ is stable for $1 < r < «3¦4»$.",
]
FAIR = [
    "Let $N_{t+1} = N_t e^{r(1 - N_t/K)}$. The equilibrium $N^* = K$ is stable if $0 < r < 1$.",
    r"Let $\dot x = ax$. For $a < 0$ the equilibrium $x = 0$ is stable.",
    r"Let $\dot x = x(1 - x)$. The equilibria $x = 0$ and $x = 1$ are unstable and stable in turn.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_right_result_holds_and_a_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_the_text_does_not_derive_is_not_findings(text):
    assert findings(text) == []


@pytest.mark.parametrize(("word", "verdict"), [("stable", "holds"), ("unstable", "refuted")])
def test_an_equilibrium_is_of_the_kind_that_it_is_called(word, verdict):
    text = rf"For $N' = rN(1 - N/K)$ the equilibrium $N^* = K$ is {word}."
    assert verdicts(check_text(text)[-1:]) == verdict
