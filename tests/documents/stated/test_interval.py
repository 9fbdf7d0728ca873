"""Solved inequalities."""

import pytest

from twins import assert_told_apart, findings

TWINS = [
    "Solve $x^2 - x - 6 < 0$. The solution is $-2 < x < «3¦4»$.",
    "The stock persists when $K(1 - E/r) > 0$, that is, $E «<¦>» r$.",
]
FAIR = [
    "We need $x^2 > 4$, so $x > 2$.",
    "We know $x^2 < 4$, so $x < 5$.",
    r"We need $2n > 7$, so $n \ge 4$.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_right_result_holds_and_a_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_the_text_does_not_derive_is_not_findings(text):
    assert findings(text) == []
