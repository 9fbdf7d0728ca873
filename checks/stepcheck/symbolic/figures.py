"""A printed figure, the place of its last digit, and what rounds to it. All of it is exact, without SymPy."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor

from stepcheck.notation import tree

_TEN = Fraction(10)
_MAX_EXPONENT_DIGITS = 3


@dataclass(frozen=True)
class Figure:
    r"""A number as it is printed: `0.250`, `-3.1 \times 10^{-4}`, `12.5\%`."""

    value: Fraction
    unit: Fraction
    """The place value of the last digit: 1/1000 for `0.250`, and for `12.5%`."""
    whole: bool
    """It has no decimal point and no exponent, so it may well be exact."""

    @property
    def digits(self) -> int:
        """How many digits are significant, counting all zeros at the end."""
        return leading_place(self.value) - leading_place(self.unit) + 1 if self.value else 0

    @property
    def rough_unit(self) -> Fraction:
        """As `unit`, but zeros that end a whole number only fill places, past two digits: 100 for `1200`."""
        unit = self.unit
        while self.whole and self.value % (unit * 10) == 0 and abs(self.value) >= unit * 100:
            unit *= 10
        return unit

    def is_rounding_of(self, exact: Fraction) -> bool:
        """A tie may go either way."""
        return abs(exact - self.value) * 2 <= self.unit

    def is_truncation_of(self, exact: Fraction) -> bool:
        return exact * self.value >= 0 and 0 <= abs(exact) - abs(self.value) < self.unit

    def scaled(self, factor: Fraction) -> Figure:
        return replace(self, value=self.value * factor, unit=self.unit * abs(factor))


def figure_of(node: tree.Node) -> Figure | None:
    """The figure that a tree is, with its sign, brackets, power of ten, per cent sign or trailing dots."""
    match node:
        case tree.Number(text) if len(text.partition("e")[2].lstrip("+-")) <= _MAX_EXPONENT_DIGITS:
            return Figure(node.value, node.unit, whole="." not in text and "e" not in text)
        case tree.Group("(" | "[", ")" | "]", (inner,)) | tree.Product((inner, tree.Dots()), _):
            return figure_of(inner)
        case tree.Add((inner,), ("" | "+" | "-" as sign,)) if figure := figure_of(inner):
            return figure.scaled(Fraction(-1 if sign == "-" else 1))
        case tree.Postfix(inner, "%") if figure := figure_of(inner):
            return figure.scaled(Fraction(1, 100))
        case tree.Product((inner, tree.Power(tree.Number("10"), exponent)), (operator,)) if operator != "/":
            figure, power = figure_of(inner), figure_of(exponent)
            if figure and power and power.whole and power.unit == 1 and power.digits <= _MAX_EXPONENT_DIGITS:
                return figure.scaled(_TEN ** int(power.value))
    return None


def leading_place(number: Fraction) -> int:
    """The power of ten of the first digit of a number that is not zero."""
    size = abs(number)
    guess = floor((size.numerator.bit_length() - size.denominator.bit_length()) * 0.30102999566398)
    return next(n for n in range(guess + 2, guess - 4, -1) if _TEN**n <= size)


def significant_unit(number: Fraction, digits: int) -> Fraction:
    """The place value of the last of so many significant digits. Zero has none, and gives 0."""
    return _TEN ** (leading_place(number) + 1 - digits) if number else Fraction(0)


def rounded(number: Fraction, places: int) -> str:
    """The number to so many decimal places. A tie goes away from zero, as at school.

    >>> rounded(Fraction(-1, 8), 2), rounded(Fraction(5, 2), 0)
    ('-0.13', '3')
    """
    count = floor(abs(number) * 10**places + Fraction(1, 2))
    digits = str(count).rjust(places + 1, "0")
    text = f"{digits[:-places]}.{digits[-places:]}" if places else digits
    return f"-{text}" if number < 0 and count else text
