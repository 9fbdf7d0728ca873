"""Tokens, which both dialects share, and the limits on what is read."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

MAX_LENGTH = 50_000
"""Characters in one formula."""
MAX_ROWS = 500
MAX_SYMBOLS = 5_000
"""In one side, not counting what is inside fractions and scripts."""
MAX_DEPTH = 40
"""Brackets, fractions and scripts inside one another."""
MAX_DIGITS = 4_000
"""Digits in a number, and the size of its exponent."""
TOO_DEEP = f"this is nested more than {MAX_DEPTH} levels deep"


class Kind(Enum):
    NUMBER = auto()
    NAME = auto()
    TEXT = auto()
    DOTS = auto()
    FUNCTION = auto()
    BIG = auto()
    INTEGRAL = auto()
    PREFIX = auto()
    CONSTRUCT = auto()
    """A fraction, a root, a matrix and so on, with its arguments."""
    OPEN = auto()
    CLOSE = auto()
    BAR = auto()
    """A bar that may open, close or separate."""
    SIGN = auto()
    TIMES = auto()
    SCRIPT = auto()
    """`^` or `_`. In LaTeX it carries its argument; in typed text the parser reads it."""
    POSTFIX = auto()
    OPERATION = auto()
    RELATION = auto()
    LOGIC = auto()
    ARROW = auto()
    SEPARATOR = auto()
    STOP = auto()
    """A full stop or another mark that only ends a sentence."""
    GAP = auto()
    CELL = auto()
    ROW = auto()
    INFIX = auto()
    r"""`\over` or `\choose`, until the group around it has been scanned."""
    ERROR = auto()
    """Its text is the cause. It is raised only if the parser gets there."""
    END = auto()

    __hash__ = object.__hash__  # Enum's own is written in Python, and this is the parser's hot path.


OPERAND_STARTS = frozenset(
    {
        *(Kind.NUMBER, Kind.NAME, Kind.TEXT, Kind.DOTS, Kind.FUNCTION, Kind.BIG, Kind.INTEGRAL),
        *(Kind.PREFIX, Kind.CONSTRUCT, Kind.OPEN),
    }
)
OPERAND_ENDS = frozenset(
    {Kind.NUMBER, Kind.NAME, Kind.DOTS, Kind.CONSTRUCT, Kind.CLOSE, Kind.BAR, Kind.SCRIPT, Kind.POSTFIX}
)
BINARY = frozenset({Kind.SIGN, Kind.TIMES, Kind.OPERATION})
LAYOUT = frozenset({Kind.GAP, Kind.CELL, Kind.ROW})


@dataclass(slots=True)
class Token:
    kind: Kind
    text: str
    start: int
    end: int
    args: tuple[list[Token], ...] = ()
    spaced: bool = False
    r"""A space that shows stands before it: `\,` in LaTeX, a blank in typed text."""
    sized: bool = False
    r"""It follows `\left` or `\right`."""
    outer: tuple[int, int] | None = None
    r"""Its span with the `\textcolor{..}{` before it or the `}` after it."""
    note: str = ""

    def matches(self, kind: Kind, *texts: str) -> bool:
        return self.kind is kind and self.text in texts


def partners(tokens: list[Token]) -> dict[int, int]:
    """For each opening bracket that is closed, where. Any kind closes any other, as in `[0, 1)`."""
    found: dict[int, int] = {}
    opened: list[int] = []
    for at, token in enumerate(tokens):
        if token.kind is Kind.OPEN:
            opened.append(at)
        elif token.kind is Kind.CLOSE and opened:
            found[opened.pop()] = at
    return found


def outside_brackets(tokens: list[Token]) -> list[Token]:
    """The tokens that no bracket encloses, outermost brackets included."""
    closes, found, at = partners(tokens), [], 0
    while at < len(tokens):
        found.append(tokens[at])
        at = closes.get(at, at + 1)
    return found


def split_at(tokens: list[Token], kind: Kind) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if token.kind is kind:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts
