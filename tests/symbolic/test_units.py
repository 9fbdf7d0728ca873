import subprocess
import sys
from fractions import Fraction

import pytest

from stepcheck.symbolic import units
from stepcheck.symbolic.units import read_unit


@pytest.mark.parametrize(
    ("number", "unit", "other", "result"),
    [
        (36, "km/h", "m/s", 10),
        (1, "J", "kg m^2 s^{-2}", 1),
        (1, r"\frac{\mathrm{m}}{\mathrm{s}^2}", "ms⁻²", 1),
        (5, "Nm", "J", 5),
        (5, "Nm", "mN", None),
        (1, "square metres", "cm2", 10000),
        (100, r"^\circ\text{C}", "°F", 212),
        (0, "degrees Celsius", "K", "273.15"),
        (1, "J/(kg °C)", "J/kg/K", 1),
        (1, r"\mu m", "nm", 1000),
        (60, "miles per hour", "mph", 60),
        (1, "L", "cm^3", 1000),
        (1, "m", "s", None),
    ],
)
def test_conversion(number, unit, other, result):
    assert read_unit(unit).to(read_unit(other), Fraction(number)) == (result and Fraction(result))


@pytest.mark.parametrize("text", ["", "x", "apples", "m^", "m/(s", "2 m", "m^99", "__import__('os')", "m+s"])
def test_what_is_no_unit(text):
    assert read_unit(text) is None


def test_pint_knows_every_name():
    names = {*units._SYMBOLS.values(), *units._WORDS.values()}
    assert all(units.unit_of(((name, 1),)).factor > 0 for name in names)


def test_spelling_does_not_load_pint():
    code = "import sys, stepcheck.symbolic.units as u; assert u.spelling('km') and 'pint' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
