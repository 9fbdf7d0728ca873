"""Units and currency beside numbers. They are taken out of the text, so that they are never variables."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from stepcheck.symbolic.units import Powers, Unit, spelling, unit_of

_MONEY = {
    "£": ("£", "GBP", "quid"),
    "$": ("$", "＄", "USD", "dollar", "dollars"),
    "€": ("€", "EUR", "euro", "euros"),
    "¥": ("¥", "JPY", "yen"),
    "₹": ("₹", "INR", "rupee", "rupees"),
    "pence": ("p", "pence"),
    "cent": ("¢", "cent", "cents"),
    "units": ("unit", "units", "units^2", "units²", "units^3", "units³"),
}
_NAMES = {each: name for name, spellings in _MONEY.items() for each in spellings}
_SMALL_CHANGE = {"pence": "£", "cent": "$"}
_BEFORE = re.compile(r"[£＄€¥₹](?=\s?-?[\d.({\\])|(?<![\\$])\$(?=\d)")
_NUMBER_END = re.compile(r"(?:[\d)}π²³½¼¾]|(?<![a-zA-Z])pi\b)(?=[\s~]{0,9}[a-zA-Zµμ°º℃℉ΩΩ£＄€¥₹¢\\^])")
_STRETCH = re.compile(
    r"(?:[a-zA-Zµμ°º℃℉ΩΩ£＄€¥₹¢⁻¹²³·⋅*/ ~(){}]|\\[a-zA-Z,;! ]|\^[{(]?-?\d?|(?<=[a-z])-?\d(?![\d.]))+"
)
_PART_END = re.compile(r"(?<=[^\s\\/*·^({~])(?![a-zA-Z\d⁻¹²³^_'])")
_FOLLOWS = re.compile(
    r"\s*(?:$|[-+*/×÷=≈<>≤≥,;.:!?)\]}$&\n]|\\(?![a-zA-Z])|\\(?:times|cdot|div|approx|right|quad|text|end))|\s+(?:[(\d]|[a-zA-Z]{2})"
)
_MARKED = re.compile(r"\\(?:text|mathrm|operatorname|mbox|rm|unit|si)")
_PRODUCT = re.compile(r"(?:m[gAVTHFMCsh]?|n[mgsAFC]|p[mFs]?|k[AVmg]?(?<![mg])|[a-zA-Z])")
_LETTER = re.compile(r"(?<![a-zA-Z\\])[a-df-zA-Z](?![a-zA-Z])")
_SIDE = re.compile(r"[=≈<>≤≥,;:\n]|[a-zA-Z]{2,}\s")
_BETWEEN_TERMS = re.compile(r"[\d)]\s*[-+−](?![^(]*\))")
_GLUED = "mgsNJWVLKA"
"""The single letters that may be units with no space before them. `3t` and `2C` never are."""
_REACH = 60
_MOST = 400


@dataclass(frozen=True)
class Measure:
    """A unit as it stands in an answer."""

    start: int
    end: int
    text: str
    powers: Powers
    leading: bool = False
    """It comes before its number, as currency does."""
    letters: frozenset[str] = frozenset()
    """The variables that it could be a product of."""
    glued: bool = False

    @property
    def unit(self) -> Unit:
        money = [(name, power) for name, power in self.powers if name in _MONEY]
        physical = tuple(each for each in self.powers if each not in money)
        unit = unit_of(physical) if physical else Unit(Fraction(1), ())
        for name, power in money:
            factor = unit.factor / (100 if name in _SMALL_CHANGE else 1) ** Fraction(power)
            unit = Unit(
                Fraction(factor), tuple(sorted((*unit.dimension, (_SMALL_CHANGE.get(name, name), power))))
            )
        return unit


def measures(text: str, variables: frozenset[str], *, glued: bool, money: bool) -> list[Measure]:
    """`variables` are the question's. `glued` allows `5m`, and `money` allows `$5` and `5p`."""
    found = [
        Measure(*sign.span(), sign[0].replace("＄", "$"), ((_NAMES[sign[0]], 1),), leading=True)
        for sign in _BEFORE.finditer(text)
        if sign[0] != "$" or money
    ]
    trailing = list(islice(_trailing(text), _MOST))
    rest = list(text)
    for each in trailing:
        rest[each.start : each.end] = " " * (each.end - each.start)
    bare = "".join(rest)
    used = set(_LETTER.findall(bare))
    for each in trailing:
        side = _SIDE.split(bare[max(each.start - _REACH, 0) : each.start])[-1]
        if each.letters and (each.letters <= variables or _LETTER.search(re.sub(r" x ", " ", side))):
            continue
        if each.letters and _has_bare_term(bare, each, trailing):
            continue
        lone = len(each.text) == 1 and each.text not in _GLUED + "ph"
        if not (each.letters and each.glued and (not glued or lone or each.letters & used)):
            found.append(each)
    return sorted(found, key=lambda each: each.start)


def _has_bare_term(text: str, unit: Measure, units: list[Measure]) -> bool:
    """Whether it stands in a sum whose other terms have no unit, as the m of `5m + 2` does."""
    start = unit.start - len(_SIDE.split(text[max(unit.start - _REACH, 0) : unit.start])[-1])
    end = unit.end + len(_SIDE.split(text[unit.end : unit.end + _REACH])[0])
    signs = [each.end() for each in _BETWEEN_TERMS.finditer(text, start, end)]
    lacking = len(signs) >= sum(start <= each.start < end for each in units)
    return lacking and (unit.glued or any(at > unit.start for at in signs))


def _trailing(text: str) -> Iterator[Measure]:
    done = 0
    for number in _NUMBER_END.finditer(text):
        start = number.end()
        stretch = _STRETCH.match(text, start, start + _REACH)
        if start <= done or stretch is None or re.search(r"_\{?\d*\}?$", text[max(start - 5, 0) : start]):
            continue
        for end in reversed(
            [each.start() for each in _PART_END.finditer(text, start + 1, stretch.end() + 1)]
        ):
            written = text[start:end]
            if (
                end > stretch.end()
                or written.count("{") != written.count("}")
                or not _FOLLOWS.match(text, end)
            ):
                continue
            plain = " ".join(re.sub(r"\\(?:text|mathrm|operatorname)|\\[,;! ]|[{}~]", " ", written).split())
            powers = ((_NAMES[plain], 1),) if plain in _NAMES else spelling(written)
            if powers is None or powers == (("degree", 1),) or _is_a_word(plain, text[end:]):
                continue
            names = re.findall("[a-zA-Z]+", plain)
            product = not _MARKED.search(written) and plain.isascii() | ("²" in plain or "³" in plain)
            letters = "".join(names) if product and names and all(map(_PRODUCT.fullmatch, names)) else ""
            shown = re.sub(r"\s*([/^])\s*", r"\1", plain).replace("^\\circ ", "°").replace("＄", "$")
            yield Measure(start, end, shown, powers, letters=frozenset(letters), glued=written[0].isalpha())
            done = end
            break


def _is_a_word(unit: str, after: str) -> bool:
    """As in `5 in total` and `2 in R`."""
    return unit.split()[-1] in ("in", "A") and bool(re.match(r"\s*[\w(\[{\\]", after))
