"""Equations got by rearranging, substituting and differentiating."""

import pytest

from twins import assert_told_apart, findings

TWINS = [
    r"On the circle $x^2 + y^2 = 25$, differentiating implicitly, $$2x + 2y\frac{dy}{dx} = 0,$$ so "
    r"$$\frac{dy}{dx} = «-¦»\frac{x}{y}.$$",
    r"$$2x + 3y = 7 \tag{3}$$ and $$y = x - 1 \tag{4}$$ Substituting (4) into (3) gives $5x «-¦+» 3 = "
    "7$.",
    r"$$E = \frac12 mv^2 \tag{1}$$ $$p = mv \tag{2}$$ Combining (1) and (2) gives $E = "
    r"\frac{p^2}{«2¦»m}$.",
]
FAIR = [
    "We have $x^2 y = 3xy^2$. Dividing by $xy$ gives $x - 3y = 0$.",
    "We have $x^2 + y^2 = 1$. Multiplying the other one by two gives $2x + 4y = 6$.",
    "We have $x + y = 3$. Adding the two gives $2x + y = 4$.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_right_result_holds_and_a_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_the_text_does_not_derive_is_not_findings(text):
    assert findings(text) == []
