"""What the context says to one step. None of it knows a line number, so that moving text changes no key."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum, StrEnum, auto
from functools import lru_cache

from stepcheck.documents.structure.relations import EQUALS
from stepcheck.documents.words import Cue
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

_NEWLINE = "\n"


class Reach(IntEnum):
    """How far from the step something is said."""

    NEAR = auto()
    OWN = auto()
    """In the same example, exercise or stretch of text."""
    SIBLING = auto()
    """In another item of a list, or another case."""
    OUTSIDE = auto()


class Reliance(IntEnum):
    """How far a fact, or a use of it, can be relied on. The firmest comes first."""

    DECLARED = auto()
    """A `let` comment gave it, so it always applies."""
    SOLE = auto()
    FORCED = auto()
    """A value was put for a name that both sides have. That may save a step, but says little against it."""
    ONE_OF_SEVERAL = auto()
    """Several formulas nearby give the quantity a value, as when a text goes through cases."""
    SPECIAL_CASE = auto()
    """It was taken for a formula, and may be said of one argument only."""
    REPLACED = auto()
    """A later formula gives the quantity, or what it was worked out from, another value."""


@dataclass(frozen=True)
class Fact:
    """A definition, a value or an equation that the text gives elsewhere."""

    left: Node
    right: Node
    text: str
    reach: Reach = Reach.OWN
    reliance: Reliance = Reliance.SOLE
    approximate: bool = False
    origin: tuple[str, ...] = ()
    """The digests of the steps that state it. Their verdicts are its status."""
    together: bool = False
    """It is in the step's own sentence."""
    adjacent: bool = False
    """It is there, or in the sentence before the step, or nearby in its paragraph."""
    unit: Word | None = None
    """That which follows its formula in the prose."""

    @property
    def declared(self) -> bool:
        return self.reliance is Reliance.DECLARED

    @property
    def near(self) -> bool:
        return self.reach is Reach.NEAR

    @property
    def has_rates(self) -> bool:
        return trees.has_rate(self.left) or trees.has_rate(self.right)

    @property
    def names(self) -> frozenset[str]:
        """Those that it relates. `du = 2x dx` relates u and x."""
        names = trees.variables(self.left) | trees.variables(self.right)
        return names - {"d", r"\mathrm{d}"} if self.has_rates else names


@dataclass(frozen=True)
class Condition:
    """A sign or a range."""

    node: Node
    text: str
    binding: bool = False
    """The step lies in its scope, so no other range may stand in for it."""
    near: bool = False
    """It is plainly said of the step itself."""


class Kind(StrEnum):
    """What a name stands for."""

    SCALAR = auto()
    CONSTANT = auto()
    """It is neither random nor a function of anything."""
    MATRIX = auto()
    """With its rows and columns. An operator is read as one, since it need not commute."""
    VECTOR = auto()
    PROPERTY = auto()
    """Of a matrix: symmetric, orthogonal and so on."""
    REAL = auto()
    INTEGER = auto()
    COMPLEX = auto()
    ARBITRARY = auto()
    """The text says "for all", so no range may be supplied."""
    LETTER = auto()
    """An ordinary variable, though it is spelt as e, i or π."""
    FUNCTION = auto()
    DEPENDENT = auto()
    """A function of the variables in its detail, even where it stands bare."""
    SEQUENCE = auto()
    """Its subscripts are indices."""
    RANDOM = auto()
    PROCESS = auto()
    EVENT = auto()


class Basis(IntEnum):
    """How a kind is known, in the order of precedence."""

    COMMENT = auto()
    STATED = auto()
    INFERRED = auto()


@dataclass(frozen=True)
class Declaration:
    name: str
    kind: Kind
    basis: Basis
    detail: tuple[int | str, ...] = ()
    near: bool = True


class Where(StrEnum):
    """Where a word stands, as seen from a formula."""

    CLAUSE = auto()
    """Before it, in its own clause."""
    BEFORE = auto()
    """Earlier in its sentence."""
    AFTER = auto()
    PREVIOUS = auto()
    NEXT = auto()
    """In the next sentence, before any formula."""
    HEADING = auto()
    """In the title of its section or block, or in the sentence that introduces its list."""
    PASSAGE = auto()
    """It sets a convention that is still in force."""


SENTENCE = (Where.CLAUSE, Where.BEFORE, Where.AFTER)


@dataclass(frozen=True)
class Word:
    cue: Cue
    text: str
    where: Where

    @property
    def spelt(self) -> str:
        return f"{self.cue} {self.where} {self.text.replace(_NEWLINE, ' ')}"


class Words(tuple[Word, ...]):
    """The phrases round a formula that the word lists know."""

    __slots__ = ()

    def __reduce__(self) -> tuple[Callable[[str], Words], tuple[str]]:
        """As one text, since every step carries a hundred words and enums are slow to pickle."""
        return _words_in, (self.spelt(),)

    def spelt(self) -> str:
        return "\n".join([word.spelt for word in self])

    def find(self, cue: Cue | tuple[Cue, ...], *wheres: Where) -> Word | None:
        """The first with such a cue, in one of these places; by default, in the formula's sentence."""
        cues, places = cue if isinstance(cue, tuple) else (cue,), wheres or SENTENCE
        for word in self:
            if word.cue in cues and word.where in places:
                return word
        return None


@lru_cache(maxsize=512)
def _words_in(spelt: str) -> Words:
    return Words(map(_word_in, spelt.split("\n")) if spelt else ())


@lru_cache(maxsize=4096)
def _word_in(spelt: str) -> Word:
    cue, where, text = spelt.split(" ", 2)
    return Word(Cue(cue), text, Where(where))


@dataclass(frozen=True)
class Premise:
    """A formula nearby that a step may be derived from: an equation, a model, a law or a bare expression."""

    members: tuple[Node, ...]
    relations: tuple[str, ...]
    text: str
    origin: tuple[str, ...] = ()
    reach: Reach = Reach.OWN
    sentences: int = 0
    """How many sentences earlier it stands, counted no further than `thresholds.SENTENCES_BACK`."""
    above: bool = False
    """It is the row just above, with no prose between."""
    after: bool = False
    """It comes later in the step's own sentence."""
    cited: bool = False
    """The step's sentence, or a `from` comment, cites it by its label."""
    words: Words = field(default_factory=Words)

    @property
    def left(self) -> Node:
        return self.members[0]

    @property
    def right(self) -> Node:
        return self.members[-1]

    @property
    def is_equation(self) -> bool:
        return bool(self.relations) and all(relation in EQUALS for relation in self.relations)
