"""Tables of values, derivatives and transforms."""

import pytest

from checking_documents import check_text
from twins import assert_told_apart, findings

TWINS = [
    r"""Let $f(x) = x^2 - 1$.

| $x$ | $f(x)$ |
|--|--|
| 1 | 0 |
| 2 | 3 |
| 3 | «8¦9» |
| 4 | 15 |""",
    r"""| $t$ | 0 | 1 | 2 | 3 |
|--|--|--|--|--|
| $e^{-t}$ | 1.000 | 0.368 | «0.135¦0.153» | 0.050 |""",
    r"""| $f(x)$ | $f'(x)$ |
|--|--|
| $x^n$ | $nx^{n-1}$ |
| $\cos x$ | $«-¦»\sin x$ |""",
    r"""| Function | Antiderivative |
|--|--|
| $e^{2x}$ | $«\frac12¦2» e^{2x} + C$ |
| $\cos x$ | $\sin x + C$ |""",
    r"""| $f(t)$ | $F(s)$ |
|--|--|
| $1$ | $1/s$ |
| $t^2$ | $«2¦1»/s^3$ |""",
]
FAIR = [
    r"""The model is $y = 2x$.

| $x$ | $y$ |
|--|--|
| 1 | 2.1 |
| 2 | 3.9 |
| 3 | 6.0 |
| 4 | 8.7 |""",
    r"""| $x$ | $g(x)$ |
|--|--|
| 1 | 2 |
| 2 | 7 |
| 3 | 6 |""",
    r"""| $f(x)$ | $g(x)$ |
|--|--|
| $x^2$ | $3x$ |
| $x^3$ | $3x^2$ |""",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_true_one_holds_and_its_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_may_be_right_is_not_accused(text):
    assert findings(text) == []


def test_a_column_of_data_makes_no_steps():
    assert check_text("| $x$ | $P(X = x)$ |\n|--|--|\n| 1 | 0.2 |\n| 2 | 0.5 |\n| 3 | 0.3 |") == []
