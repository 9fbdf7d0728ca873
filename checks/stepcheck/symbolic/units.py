r"""Units of measurement: text such as `km/h`, `m s^{-2}` or `\mathrm{kJ}` as a factor and a dimension.

Pint supplies every size. It is loaded on first use, which takes over half a second, and is given only names
from the tables here: its own parser would evaluate the text, and knows `Nm` as a count of yarn. `spelling`
needs no Pint, so telling a unit from a product of letters is cheap.
"""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

Powers = tuple[tuple[str, int], ...]
"""Names with their exponents, sorted by name."""


def _table(text: str) -> dict[str, str]:
    """From `meaning:spelling,spelling`. A meaning is also its own spelling."""
    rows = (entry.partition(":") for entry in text.split())
    return {each: name for name, _, others in rows for each in (name, *others.split(",")) if each}


_PREFIXES = _table("tera:T giga:G mega:M kilo:k hecto:h deci:d centi:c milli:m micro:µ,u nano:n pico:p")
_PREFIXED = {
    "m": ("meter", "kdcmµunp"),
    "g": ("gram", "kmµun"),
    "s": ("second", "mµunp"),
    "L": ("liter", "hdcmµ"),
    "l": ("liter", "hdcmµ"),
    "N": ("newton", "Mkmµ"),
    "J": ("joule", "GMkmµ"),
    "W": ("watt", "TGMkmµ"),
    "Wh": ("watt_hour", "TGMk"),
    "Pa": ("pascal", "GMkh"),
    "Hz": ("hertz", "TGMk"),
    "A": ("ampere", "kmµun"),
    "V": ("volt", "Mkmµ"),
    "C": ("coulomb", "mµun"),
    "F": ("farad", "mµunp"),
    "H": ("henry", "mµ"),
    "T": ("tesla", "mµ"),
    "Ω": ("ohm", "Mkm"),
    "K": ("kelvin", ""),
    "M": ("molar", "mµ"),
    "mol": ("mole", "kmµu"),
    "eV": ("electron_volt", "GMk"),
    "cal": ("calorie", "k"),
    "bar": ("bar", "m"),
    "Bq": ("becquerel", "Mk"),
}
"""Each symbol with the prefixes that it is met with. All of them would make a unit of nearly any word."""
_SYMBOLS = {
    **{
        prefix + symbol: _PREFIXES.get(prefix, "") + name
        for symbol, (name, prefixes) in _PREFIXED.items()
        for prefix in ("", *prefixes)
    },
    **_table(
        "hour:h,hr,hrs minute:min,mins second:sec,secs year:yr,yrs inch:in foot:ft yard:yd mile:mi "
        "pound:lb,lbs ounce:oz gallon:gal hectare:ha tonne:t atmosphere:atm psi mmHg weber:Wb rpm "
        "cubic_centimeter:cc mile_per_hour:mph kilometer_per_hour:kph,kmh,kmph radian:rad,rads "
        "degree:°,deg degree_Celsius:°C,degC degree_Fahrenheit:°F,degF kilogram:Kg,KG,kgs "
        "kilometer:Km,KM,kms centimeter:CM,Cm,cms"
    ),
}
_METRIC_WORDS = _table(
    "meter:metre gram:gramme second liter:litre newton joule watt pascal hertz ampere:amp volt coulomb "
    "farad tesla ohm kelvin mole calorie"
)
_WORDS = {
    **{
        prefix + word: prefix + name
        for word, name in _METRIC_WORDS.items()
        for prefix in ("", *_PREFIXES.values())
    },
    **_table(
        "hour minute day week month year inch:inches foot:feet yard mile pound ounce gallon hectare acre "
        "tonne radian degree degree_Celsius:celsius,centigrade degree_Fahrenheit:fahrenheit"
    ),
}
_COMPOUNDS = {"Nm": "N m", "kNm": "kN m", "Ns": "N s", "Js": "J s", "kgm": "kg m", "Ωm": "Ω m", "Ah": "A h"}
_TEMPERATURES = ("degree_Celsius", "degree_Fahrenheit")

_LATEX = (
    (r"\^\s*\{?\s*\\circ\s*\}?|\\(?:text)?degree\b|[º˚]", "°"),
    (r"℃|\\celsius\b", "°C"),
    ("℉", "°F"),
    (r"\\(?:mu|micro)(?![a-zA-Z])\s*|μ", "µ"),
    (r"\\(?:Omega|ohm)\b|\u2126", "Ω"),
    (r"\\(?:cdot|times)\b|[·⋅×*]|(?<=[a-zA-Z])\.(?=[a-zA-Z])", " "),
    (r"\\(?:text(?:rm|normal)?|math(?:rm|sf)|operatorname|mbox|rm|unit|si|left|right)\b", ""),
    (r"\\[,;:! ]|~", " "),
    (r"\\[dt]?frac\s*\{((?:[^{}]|\{[^{}]*\})*)\}\s*\{((?:[^{}]|\{[^{}]*\})*)\}", r"\1/\2"),
    (r"[{}]", ""),
    (r"\^\s*\(\s*([-+]?\d)\s*\)", r"^\1"),
    (r"(?<=µ)\s+", ""),
    (r"(?:°|\bdeg(?:ree)?s?)\s*(?:([CF])\b|(?=(?i:celsius|centigrade|fahrenheit)))", r"°\1"),
    (r"°(?=[a-zA-Z]{3})", ""),
)
_RAISED = str.maketrans("⁻−¹²³⁴", "--1234")
_FACTOR = re.compile(
    r"\s*(?P<over>/|per\b)?\s*(?P<open>\()?\s*(?:(?P<before>square|sq\b\.?|cubic|cu\b\.?)\s*)?"
    r"(?P<name>°[CF]?|[a-zA-ZµΩ]+)(?:\s*\^\s*(?P<power>[-+]?\d)|(?P<bare>-?\d)|\s+(?P<after>squared|cubed))?"
    r"\s*(?P<close>\))?"
)
_LONGEST = 80


@dataclass(frozen=True)
class Unit:
    factor: Fraction
    """Its size in SI base units. That of a degree has 50 digits of π."""
    dimension: Powers
    """Such as `(("length", 1), ("time", -1))`. An angle has none."""
    offset: Fraction = Fraction(0)
    """Where its zero lies, for °C and °F when they stand alone. In `J/°C` they are differences."""

    def to(self, other: Unit, number: Fraction) -> Fraction | None:
        """So many of this unit, in the other. None if their dimensions differ."""
        if self.dimension != other.dimension:
            return None
        return (number * self.factor + self.offset - other.offset) / other.factor


def read_unit(text: str) -> Unit | None:
    """None if the text is not a unit.

    >>> read_unit("km/h").to(read_unit("m s^-1"), Fraction(36))
    Fraction(10, 1)
    """
    powers = spelling(text)
    return None if powers is None else unit_of(powers)


@lru_cache(maxsize=4096)
def spelling(text: str) -> Powers | None:
    """The units that the text names, or None. All that follows a slash is below the line, as in `J/kg K`.

    >>> spelling("cm²"), spelling("xy")
    ((('centimeter', 2),), None)
    """
    if len(text) > _LONGEST:
        return None
    text = text.replace("**", "^")
    for pattern, plain in _LATEX:
        text = re.sub(pattern, plain, text)
    text = re.sub(r"[a-zA-ZΩ]+", lambda word: _COMPOUNDS.get(word[0], word[0]), text)
    text = text.translate(_RAISED).strip()
    powers: Counter[str] = Counter()
    at, sign, depth = 0, 1, 0
    while at < len(text):
        if (factor := _FACTOR.match(text, at)) is None:
            return None
        at, sign = factor.end(), -1 if factor["over"] else sign
        depth += bool(factor["open"]) - bool(factor["close"])
        word = factor["before"] or factor["after"]
        power = (2 if word[0] == "s" else 3) if word else int(factor["power"] or factor["bare"] or 1)
        name = factor["name"]
        if power < 0 and name in ("ms", "kmh"):  # `ms^-1` is a speed, and not a rate per millisecond.
            powers[_SYMBOLS[name[:-1]]] += sign
            name = name[-1]
        lower = name.lower()
        if (known := _SYMBOLS.get(name) or _WORDS.get(lower) or _WORDS.get(lower.removesuffix("s"))) is None:
            return None
        powers[known] += sign * power
    return tuple(sorted(powers.items())) if powers and not depth else None


@lru_cache(maxsize=1024)
def unit_of(powers: Powers) -> Unit:
    """For names that `spelling` gave."""
    registry = _registry()
    factor, offset = Fraction(1), Fraction(0)
    dimension: Counter[str] = Counter()
    for name, power in powers:
        zero, one = (Fraction(registry.Quantity(n, name).to_base_units().magnitude) for n in (0, 1))
        factor *= (one - zero) ** power
        offset = zero if name in _TEMPERATURES and powers == ((name, 1),) else offset
        for base, exponent in registry.get_dimensionality(name).items():
            dimension[base.strip("[]")] += int(exponent) * power
    return Unit(factor, tuple(sorted(item for item in dimension.items() if item[1])), offset)


def dimension_text(dimension: Powers) -> str:
    """
    >>> dimension_text((("length", 1), ("time", -2)))
    'length/time^2'
    """
    above, below = (
        [name + f"^{abs(power)}" * (abs(power) > 1) for name, power in dimension if power * sign > 0]
        for sign in (1, -1)
    )
    return "/".join(["·".join(above) or "1", *below]) if dimension else "a pure number"


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(non_int_type=Fraction)
