"""The `tolerance` and `form` of a question."""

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

    def allowance(self, expected: Fraction) -> Fraction:
        """How far an answer may be from a value of this size."""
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


class Form(StrEnum):
    FACTORED = "factored"
    EXPANDED = "expanded"
    LOWEST_TERMS = "lowest terms"
    EVALUATED = "evaluated"
    ANTIDERIVATIVE = "antiderivative"


_OTHER_NAMES = {
    **dict.fromkeys(("factor", "factorised", "factorized", "factorise", "factorize"), Form.FACTORED),
    **dict.fromkeys(("expand", "multiplied out"), Form.EXPANDED),
    **dict.fromkeys(("lowest", "lowestterms", "reduced"), Form.LOWEST_TERMS),
    **dict.fromkeys(("evaluate", "solved"), Form.EVALUATED),
    "up to a constant": Form.ANTIDERIVATIVE,
}


def read_forms(text: str) -> frozenset[Form]:
    """Raises UsageError. Several are parted by commas or semicolons."""
    known = {**{form.value: form for form in Form}, **_OTHER_NAMES}
    asked = [" ".join(re.findall(r"[^\W_]+", part.lower())) for part in re.split("[,;]", text)]
    for name in asked:
        if name and name not in (*known, "any", "none"):
            raise UsageError(f"there is no form {name!r}; choose from {', '.join(Form)}")
    return frozenset(known[name] for name in asked if name in known)
