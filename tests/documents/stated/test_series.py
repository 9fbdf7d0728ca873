"""Series that are cut off with dots."""

import pytest

from twins import assert_told_apart, findings

TWINS = [
    (
        r"For small $t$, $$\frac{1-\cos t}{t} = \frac{t}{2} - \frac{t^3}{«24¦4»} + \frac{t^5}{720} - "
        r"\ldots$$"
    ),
    r"$$\sin x = x - \frac{x^3}{3!} «+¦-» \frac{x^5}{5!} - \cdots$$",
    r"$$\ln x = (x - 1) - \frac{(x-1)^2}{«2¦3»} + \cdots$$",
    r"$$\sqrt{x^2 + 1} = x + \frac{1}{2x} - \frac{1}{«8¦4»x^3} + \dots$$",
    r"Let $f(x) = e^{ax}\cos x$. Then $f(x) = 1 + ax + \frac{a^2 «-¦+» 1}{2}x^2 + \cdots$.",
]
FAIR = [
    r"$$f(x) = 1 + 2x + 5x^2 + \cdots$$",
    r"$$x = 2\sin x - \sin 2x + \cdots$$",
    r"$$(1 + x)^3 + y = 1 + 3x + \cdots$$",
    r"$$\frac{x}{1 - x} = -1 - \frac{1}{x} - \cdots$$",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_true_one_holds_and_its_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_may_be_right_is_not_accused(text):
    assert findings(text) == []
