"""What the text has said of the random variables, events and diffusions that one step speaks of."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum, auto

from stepcheck.documents.context.model import Fact, Premise
from stepcheck.documents.words import Cue
from stepcheck.notation.tree import Node


class Spelt(StrEnum):
    """The laws that are spelt out, where others go by the cue of their name."""

    DENSITY = "given density"
    """Its parameters are its variable and then, piece by piece, a formula and the ends of its range."""
    MASS = "given masses"
    """Likewise, on the whole numbers."""
    TABLE = auto()
    """Each value, and then its probability."""
    NORMAL_LOG = auto()
    """The parameters are those of its logarithm, which is normal."""


Parameter = tuple[Cue | None, Node]
"""A value, with what the text calls it."""


@dataclass(frozen=True)
class Law:
    name: str
    r"""Of the variable: `X`, `X_{1}`, or `X_` for all of a family."""
    family: Cue | Spelt | None
    """None if at most some moments are given."""
    parameters: tuple[Parameter, ...]
    source: Premise
    count: Node | None = None
    r"""The n of `X_1, \dots, X_n`."""
    given: str = ""
    """The variable that it is conditional on."""
    exact: bool = True
    """False if it is called approximate, or is one of several cases. No result is held against it then."""
    firm: bool = True
    """The step lies in its scope, and near enough for the name to mean the same."""


@dataclass(frozen=True)
class Dynamics:
    """A diffusion: the two sides of its SDE, or else its drift and variance, each after its name."""

    name: str
    nodes: tuple[Node, ...]
    sources: tuple[Premise, ...]
    firm: bool = True

    @property
    def is_equation(self) -> bool:
        return len(self.nodes) == 2


@dataclass(frozen=True)
class Randomness:
    laws: tuple[Law, ...] = ()
    diffusions: tuple[Dynamics, ...] = ()
    """The nearest first."""
    noises: frozenset[str] = frozenset()
    """The names of Brownian motions."""
    given: tuple[Premise, ...] = ()
    """Probabilities of events, and covariances, in the order of the text."""
    independent: tuple[frozenset[str], ...] = ()
    disjoint: tuple[frozenset[str], ...] = ()
    facts: tuple[Fact, ...] = ()
    """Definitions of the variables, and values of the parameters; the nearest first."""
    topic: Cue | None = None
    """What the words before the step call its left side: a mean, a density, a drift."""
    subject: str = ""
    """The variable or the process that this is said of."""
    own: Law | None = None
    """The law that the step itself gives: a density, a mass function, or the right side of a tilde."""

    concluded: bool = False
    """It is the main clause after an "if"."""
    narrowed: bool = False
    """Its sentence opens or ends with a circumstance in words, such as "for a fair coin"."""

    def __bool__(self) -> bool:
        return bool(self.laws or self.diffusions or self.noises or self.given or self.independent or self.own)
