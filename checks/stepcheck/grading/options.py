"""The `tolerance`, the `form` and the conventions of a question."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import Literal
from unicodedata import normalize

from stepcheck.errors import UsageError
from stepcheck.symbolic.figures import significant_unit

BLANKS = ("", "-", "–", "—")
"""What a learning platform puts in a cell that was left empty."""


@dataclass(frozen=True)
class Tolerance:
    size: Fraction
    kind: Literal["absolute", "percent", "places", "figures"]
    text: str
    scale: Fraction = Fraction(1)
    origin: Fraction = Fraction(0)
    """A value is its figure as written, times the scale, plus this: the scale of `5%` is a hundredth."""

    def allowance(self, expected: Fraction) -> Fraction:
        """How far an answer may be from a value."""
        return self.scale * self._of_figure((expected - self.origin) / self.scale)

    def _of_figure(self, expected: Fraction) -> Fraction:
        if self.kind == "absolute":
            return self.size
        if self.kind == "percent":
            return abs(expected) * self.size / 100
        if self.kind == "places":
            return Fraction(1, 10) ** int(self.size) / 2
        return significant_unit(expected, int(self.size)) / 2


_NUMBER = r"(?:\d{1,30}(?:[.,]\d{0,300})?|[.,]\d{1,300})(?:e[-+]?\d{1,3})?"
_TOLERANCE = re.compile(
    rf"(?:±|\+/?-)?(?:(?P<absolute>{_NUMBER})|(?P<percent>{_NUMBER})%"
    r"|(?P<places>\d\d?)(?:d\.?p\.?|decimalplaces?|decimals?)"
    r"|(?P<figures>[1-9]\d?)(?:s\.?f\.?|sig\.?figs?\.?|significant(?:figures?|digits?)))"
)


def read_tolerance(text: str) -> Tolerance | None:
    """Raises UsageError. Blank and zero both mean exact.

    >>> read_tolerance("3 s.f.").allowance(Fraction(1234))
    Fraction(5, 1)
    """
    if text.strip() in BLANKS:
        return None
    match = _TOLERANCE.fullmatch("".join(normalize("NFKC", text).lower().replace("−", "-").split()))
    if match is None:
        raise UsageError(f"the tolerance {text.strip()!r} is not understood; write 0.01, 1%, 2dp or 3sf")
    kinds: tuple[Literal["absolute", "percent", "places", "figures"], ...]
    kinds = ("absolute", "percent", "places", "figures")
    kind = next(kind for kind in kinds if match[kind])
    size = Fraction(match[kind].replace(",", "."))
    return Tolerance(size, kind, text.strip()) if size or kind == "places" else None


@dataclass(frozen=True)
class Fixed:
    """The conventions that a question fixes. None leaves one to the working."""

    degrees: bool | None = None
    base_ten: bool | None = None


_CONVENTIONS = {
    r"(?:angles? )?(?:in )?degrees": {"degrees": True},
    r"(?:angles? )?(?:in )?radians": {"degrees": False},
    r"(?:logs? )?(?:to |is )?base[- ]?10|log ?10|common log(?:arithm)?s?": {"base_ten": True},
    r"(?:logs? )?(?:to |is )?base[- ]?e|natural log(?:arithm)?s?": {"base_ten": False},
}


def read_conventions(assume: str) -> tuple[Fixed, str]:
    """The conventions among some assumptions, and the rest of them. Raises UsageError.

    >>> read_conventions("degrees; x > 0")
    (Fixed(degrees=True, base_ten=None), 'x > 0')
    """
    fixed: dict[str, bool] = {}
    for words, meaning in _CONVENTIONS.items():
        item = rf"(?:^|[;,]|\band\b)\s*(?:{words})\s*(?=$|[;,]|\band\b)"
        assume, found = re.subn(item, "", assume, flags=re.IGNORECASE)
        if found and meaning.keys() & fixed.keys():
            raise UsageError("the assumptions give two conventions for angles, or for logarithms")
        fixed |= meaning if found else {}
    return Fixed(**fixed), re.sub(r"^\s*(?:[;,]|and\b)\s*", "", assume) if fixed else assume


class Form(StrEnum):
    FACTORED = "factored"
    EXPANDED = "expanded"
    LOWEST_TERMS = "lowest terms"
    EVALUATED = "evaluated"
    ANTIDERIVATIVE = "antiderivative"
    SIMPLIFIED = "simplified"
    COMPLETED_SQUARE = "completed square"
    SCIENTIFIC = "scientific"
    UNITS = "units"
    GENERAL_SOLUTION = "general solution"


_OTHER_NAMES = {
    **dict.fromkeys(("factor", "factorised", "factorized", "factorise", "factorize"), Form.FACTORED),
    **dict.fromkeys(("expand", "multiplied out"), Form.EXPANDED),
    **dict.fromkeys(("lowest", "lowestterms", "reduced"), Form.LOWEST_TERMS),
    **dict.fromkeys(("evaluate", "solved"), Form.EVALUATED),
    **dict.fromkeys(("simplify", "simplest form", "simplest"), Form.SIMPLIFIED),
    **dict.fromkeys(("complete the square", "vertex form"), Form.COMPLETED_SQUARE),
    **dict.fromkeys(("scientific notation", "standard form"), Form.SCIENTIFIC),
    "unit": Form.UNITS,
    "up to a constant": Form.ANTIDERIVATIVE,
}


def read_forms(text: str) -> frozenset[Form]:
    """Raises UsageError. Several are parted by commas or semicolons."""
    known = {**{form.value: form for form in Form}, **_OTHER_NAMES}
    asked = [
        " ".join(re.findall(r"[^\W_]+", normalize("NFKC", part).lower())) for part in re.split("[,;]", text)
    ]
    for name in asked:
        if name and name not in (*known, "any", "none"):
            raise UsageError(f"there is no form {name!r}; choose from {', '.join(Form)}")
    return frozenset(known[name] for name in asked if name in known)
