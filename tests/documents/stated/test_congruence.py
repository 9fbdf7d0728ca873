"""Congruences."""

import pytest

from twins import assert_told_apart, findings

TWINS = [
    r"So $17 \equiv «2¦3» \pmod 5$.",
    r"Hence $$3^{1000} \equiv 9^{500} \equiv «1¦3» \pmod 8.$$",
    r"Hence $$2^{10} \equiv «24¦14» \equiv 124 - «0¦10» \pmod{100}.$$",
    r"We get $100 \bmod 7 = «2¦3»$.",
    r"Thus $3^{-1} \equiv «5¦4» \ (\text{mod } 7)$.",
    r"For all integers $n$, $n^5 \equiv «n¦1» \pmod 5$.",
]
FAIR = [
    r"Solve $3x \equiv 2 \pmod 7$.",
    r"That would give $1 \equiv 0 \pmod 2$.",
    r"Let $p \equiv 3 \pmod 4$ be prime.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_true_one_holds_and_its_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_may_be_right_is_not_accused(text):
    assert findings(text) == []
