"""Where a function is greatest or least, and its value there."""

import pytest

from twins import assert_told_apart, findings

TWINS = [
    "The yield $Y(E) = KE(1 - E/r)$ is greatest at $E = r/2$, and the maximum sustainable yield is "
    r"$$Y_{\max} = \frac{rK}{«4¦2»}.$$",
    "The function $f(x) = x^3 - 3x$ has a local maximum at $x = «-1¦1»$.",
    r"The sustainable yield is $Y(E) = KE(1 - E/r)$. The maximum sustainable yield is $\text{MSY} = "
    "«rK/4¦rK/2»$.",
]
FAIR = [
    "On $[0, 3]$ the function $f(x) = x^2 - 2x$ is greatest at $x = 3$.",
    r"For $0 \le x \le 1$, $f(x) = 4x - x^2$ is greatest at $x = 1$.",
    "The function $f(x) = |x - 1| + x^2/8$ is least at $x = 1$.",
    "The function $f(n) = 7n - n^2$ is greatest at $n = 3$.",
    "Let $f(x) = x^3 - 3x$. Its slope is least at $x = 0$.",
    "Let $f(x) = xe^{-x}$. Its slope is least at $x = 2$.",
    "Let $f(x) = 4x - x^2$. The largest root is $x = 4$.",
    "Let $f(x) = x^2 - 2x$. It is at least three when $x = 3$.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_right_result_holds_and_a_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_the_text_does_not_derive_is_not_findings(text):
    assert findings(text) == []
