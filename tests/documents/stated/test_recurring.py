"""Results that follow from a recurrence, a general row or the definition of a function."""

import pytest

from twins import assert_told_apart, findings, twins

TWINS = [
    r"Let $y_{n+1} = q y_n + d$. Then $y_{n+j} = q^j y_n + d \frac{q^j «-¦+» 1}{q - 1}$.",
    r"Let $V(x) = c x^4$. Its derivative is $$\dot{V}(x) = «4¦3» c x^3 \dot{x}$$",
]
REFUTED = [
    r"Let $h(t) = \frac{e^{a t}}{1 + e^{a t}}$ for $a > 0$. $$\lim_{t \to \infty} h(t) = «1¦0»$$",
]
SUSPECT = [
    r"$$g(y) = \begin{cases} \frac{y^k - 1}{k} & k \neq 0 \\ «¦-»\ln y & k = 0 \end{cases}$$",
    r"$$\begin{aligned} a_1 v_1 + v_2 &= c v_1 \\ a_2 v_1 + v_«3¦2» &= c v_2 "
    r"\\ &\vdots \\ a_i v_1 + v_{i+1} &= c v_i \end{aligned}$$",
]
FAIR = [
    r"Let $f(x) = \frac{a x}{x + b}$. $$\lim_{x \to \infty} f(x) = 1500$$",
    "Let $y_{n+1} = q y_n$ and $w = q^2$. Then $y_{n+j} = w^{j/2} y_n$.",
    r"Let $f(x) = \frac{a x}{x + b}$. $$\lim_{x \to \infty} f(x) = 2$$",
    r"$$g(y) = \begin{cases} \frac{y^k - 1}{k} & k \neq 0 \\ 7 y^2 + \sin y & k = 0 \end{cases}$$",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_right_result_holds_and_a_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", REFUTED)
def test_only_the_wrong_one_is_refuted(text):
    right, wrong = map(findings, twins(text))
    assert not right
    assert [each.verdict for each in wrong] == ["refuted"]


@pytest.mark.parametrize("text", SUSPECT)
def test_what_may_be_meant_so_is_only_a_suspect(text):
    right, wrong = map(findings, twins(text))
    assert not right
    assert [each.outcome.suspect for each in wrong] == [True]


@pytest.mark.parametrize("text", FAIR)
def test_what_may_well_be_right_is_no_finding(text):
    assert findings(text) == []
