from fractions import Fraction

import pytest

from stepcheck import notation
from stepcheck.symbolic.figures import figure_of


@pytest.mark.parametrize(
    ("text", "value", "unit", "digits"),
    [
        ("0.250", "1/4", "1/1000", 3),
        (r"-3.1 \times 10^{-4}", "-0.00031", "0.00001", 2),
        (r"12.5\%", "1/8", "1/1000", 3),
        ("1200", "1200", "1", 4),
    ],
)
def test_the_last_digit(text, value, unit, digits):
    figure = figure_of(notation.parse(text))
    assert (figure.value, figure.unit, figure.digits) == (Fraction(value), Fraction(unit), digits)


@pytest.mark.parametrize("text", ["x", "1+2", r"\pm 2", r"2 \cdot 10^{x}", r"\frac12"])
def test_what_is_no_figure(text):
    assert figure_of(notation.parse(text)) is None


def test_rounding_and_cutting_off():
    cut, near = (figure_of(notation.parse(text)) for text in ("0.66", "0.67"))
    third = Fraction(2, 3)
    assert (near.is_rounding_of(third), near.is_truncation_of(third)) == (True, False)
    assert (cut.is_rounding_of(third), cut.is_truncation_of(third)) == (False, True)
    assert [figure_of(notation.parse(text)).rough_unit for text in ("1200", "1000", "50")] == [100, 100, 1]
