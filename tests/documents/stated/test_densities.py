"""Products of conditional densities, and the weight in a mean."""

import pytest

from twins import assert_told_apart, findings, twins

TWINS = [
    r"$$p(\theta|y) = \frac{p(y|\theta) «p(\theta)¦»}{p(y)}$$",
    "$$p(a, b, c) = p(a|b, c) p(b|c) «p(c)¦»$$",
]
REFUTED = [
    r"$$E[T] = «3¦6» \int_0^\infty t e^{-3t} dt$$",
    r"$$E[x] = \int_{-\infty}^\infty x «f(x)¦» \, dx$$",
]
FAIR = [
    r"$$p(\theta|y) = \frac{p(y|\theta)}{p(y)}$$ where the prior is constant.",
    "$$p(a, b|c) = p(a|c) p(b|c)$$",
    r"With a uniform prior, $$p(\theta|y) = \frac{p(y|\theta)}{p(y)}$$",
    r"$$E[X] = \frac{1}{4} \int_0^\infty x e^{-x/2} dx$$",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_right_result_holds_and_a_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", REFUTED)
def test_only_the_wrong_one_is_refuted(text):
    right, wrong = map(findings, twins(text))
    assert not right
    assert [each.verdict for each in wrong] == ["refuted"]


@pytest.mark.parametrize("text", FAIR)
def test_what_may_well_be_right_is_no_finding(text):
    assert findings(text) == []
