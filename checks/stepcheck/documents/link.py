"""One relation of a document with all that its verdict may depend on, and nothing of where it stands."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, is_dataclass
from enum import StrEnum

from stepcheck.documents.source import Excerpt
from stepcheck.notation import Context, Dialect
from stepcheck.notation.tree import Node
from stepcheck.results import Outcome, Step
from stepcheck.settings import Settings

EQUALS = ("=", "≡")
DEFINES = (":=", "=:")
INEQUALITIES = ("<", "<=", ">", ">=", "!=")
ARROWS = ("=>", "<=>", "<==")
APPROXIMATELY = "≈"


@dataclass(frozen=True)
class Side:
    """A side as a tree and as text. The tree's spans, less `offset`, point into `latex`."""

    node: Node
    latex: str
    written: str
    decimal_comma: bool | None = None
    offset: int = field(default=0, compare=False)
    macros: Excerpt | None = field(default=None, compare=False)
    """The way back from `latex` to the author's macros, if the side has any."""


@dataclass(frozen=True)
class Fact:
    """Something that the text says elsewhere: a definition, a result or an equation."""

    left: Node
    right: Node
    text: str
    own: bool = True
    """It belongs to the same exercise, example or section as the link, so it is unlikely to be stale."""
    near: bool = False
    """Only a few formulas lie between it and the link."""
    approximate: bool = False
    superseded: bool = False
    """A nearer fact gives the same quantity another value in the same names."""
    contested: bool = False
    """Several formulas nearby give the quantity a value, as when a text goes through cases."""
    ordered: bool = False
    """A `let` comment gave it, so it always applies."""


@dataclass(frozen=True)
class Condition:
    node: Node
    text: str


class Position(StrEnum):
    """Where a link stands in its chain."""

    ALONE = "alone"
    FIRST = "first"
    LATER = "later"


class Cue(StrEnum):
    """What the layout and the words around a link suggest."""

    DISPLAYED = "displayed"
    LOOSE = "loose"
    """Prose parts its sides, so that its left side is a guess."""
    CASES = "cases"
    """Each side has a condition of its own after it, so they may be two cases of one definition."""
    SOLVE = "solve"
    """The sentence speaks of solving an equation."""
    IF = "if"
    """The sentence supposes something, which may be the formula itself."""
    SHOW = "show"
    """The sentence announces a result that is yet to be derived."""
    DENIED = "denied"
    """The sentence speaks of a mistake or a contradiction."""
    MODULAR = "modular"
    """The arithmetic is not that of the reals: residues, another base, or floating point."""
    BINARY = "binary"
    """The passage speaks of binary numbers, and the formula has a numeral that could be one."""
    ESTIMATE = "estimate"
    """The sentence speaks of a method of approximation, whose result is not a rounded figure."""
    ANTIDERIVATIVE = "antiderivative"
    """Its chain has an indefinite integral."""
    SOLVING = "solving"
    """It is one of a run of rows that ends with an unknown alone on one side."""


@dataclass(frozen=True)
class Link:
    left: Side
    relation: str
    right: Side
    position: Position = Position.ALONE
    cues: frozenset[Cue] = frozenset()
    context: Context = field(default_factory=Context)
    assumed: tuple[Condition, ...] = ()
    """Conditions from comments and options, which always apply."""
    stated: tuple[Condition, ...] = ()
    """Conditions that the text mentions, the nearest first."""
    facts: tuple[Fact, ...] = ()
    """The nearest first."""
    earlier: tuple[Node, ...] = ()
    """The first member of the chain and the one before the left side, where there are such."""
    premises: tuple[Fact, ...] = ()
    """The equations just before it, the nearest first."""
    arrow: str = ""
    """The arrow that leads to it from the nearest premise."""
    sequel: Fact | None = None
    """The equation in the row after it."""
    derivation: tuple[Link, ...] = ()
    """For a stated result, the chain further down that arrives at the same quantity."""
    dialect: Dialect = "latex"
    asserted: bool = False
    """The user claims it outright, so it is neither a definition nor excused by an unsaid condition."""


@dataclass(frozen=True)
class LinkJob:
    step: Step
    link: Link

    @property
    def key(self) -> str:
        return _spelt(self.link)

    def run(self, settings: Settings) -> Outcome:
        # The judge needs SymPy, which a run that is answered from the cache never loads.
        from stepcheck.documents.judge import judge

        return judge(self.link, settings)


def _spelt(value: object) -> str:
    """Like `repr`, but the same in every process, and without the fields that equality ignores."""
    if isinstance(value, frozenset):
        return repr(sorted(map(str, value)))
    if isinstance(value, tuple):
        return f"({','.join(map(_spelt, value))})"
    if is_dataclass(value) and not isinstance(value, Node):
        return _spelt(tuple(getattr(value, each.name) for each in fields(value) if each.compare))
    return repr(value)
