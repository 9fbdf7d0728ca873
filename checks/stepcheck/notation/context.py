"""What is known about the names in a formula, and which reading each ambiguity takes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from stepcheck.notation.tree import Node

Shape = tuple[int | str, int | str]
"""Rows and columns: numbers, or the names of whole numbers."""


@dataclass(frozen=True, slots=True)
class Ambiguity:
    """A place that has several readings. Places with the same `key` are read alike.

    A key is a kind, then perhaps a colon and a name: `call:r`, `slash`, `constant:e`.
    """

    key: str
    options: tuple[str, ...]
    """The likeliest first."""
    chosen: str
    start: int
    end: int

    @property
    def kind(self) -> str:
        return self.key.partition(":")[0]


@dataclass(frozen=True, slots=True)
class Assumptions:
    """What `k>0; n integer` says. Names are canonical text."""

    conditions: tuple[Node, ...] = ()
    """Each converts to a SymPy condition. `n integer` and the like are in the sets below instead."""
    integers: frozenset[str] = frozenset()
    letters: frozenset[str] = frozenset()
    """Every name that is said to be a variable, by a condition (`e > 0`) or a word (`i real`)."""
    complexes: frozenset[str] = frozenset()
    functions: frozenset[str] = frozenset()
    random: frozenset[str] = frozenset()
    matrices: tuple[tuple[str, Shape], ...] = ()
    vectors: frozenset[str] = frozenset()
    properties: tuple[tuple[str, str], ...] = ()
    dependent: tuple[tuple[str, tuple[str, ...]], ...] = ()
    processes: frozenset[str] = frozenset()
    events: frozenset[str] = frozenset()
    constants: frozenset[str] = frozenset()


@dataclass(frozen=True, kw_only=True)
class Context:
    r"""Names are canonical text: `f`, `\sigma_{e}`, `\mathbf{A}`. A base covers its subscripted names."""

    functions: frozenset[str] = frozenset()
    """Before a bracket, these are always applied."""
    letters: frozenset[str] = frozenset()
    r"""These are plain variables: never applied, and never the special `e`, `i`, `\pi`, `E`, `\Gamma`."""
    random: frozenset[str] = frozenset()
    """Where none of these is inside an E, Var, Cov or Pr, its random names are guessed: capitals first."""
    integers: frozenset[str] = frozenset()
    positive: frozenset[str] = frozenset()
    complexes: frozenset[str] = frozenset()
    """Every other symbol is real."""
    indexed: frozenset[str] = frozenset()
    """Bases whose subscripts are indices, besides those that the formulas themselves show to be."""
    matrices: tuple[tuple[str, Shape], ...] = ()
    vectors: frozenset[str] = frozenset()
    """Vectors of no stated length. One with a length is among the `matrices`."""
    properties: tuple[tuple[str, str], ...] = ()
    """Pairs of a matrix and what it is: symmetric, skew, orthogonal, diagonal, idempotent or definite."""
    dependent: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """Names that are functions of the given variables even where they stand bare."""
    processes: frozenset[str] = frozenset()
    """Stochastic processes. The ordinary calculus does not apply to their differentials."""
    events: frozenset[str] = frozenset()
    constants: frozenset[str] = frozenset()
    """These are never guessed to be random, nor to depend on a variable."""
    variable: str | None = None
    """The variable of `[F]_a^b` and of `(...)'`, where the formulas leave it open."""
    choices: tuple[tuple[str, str], ...] = ()
    """Pairs of an ambiguity's key, or its kind alone, and the option to take."""
    answer: bool = False
    r"""Read as a student's answer: `e`, `i` and `\pi` are constants, `\log` is natural, only `f`, `g` and `h`
    are applied, no other letter is special, and what has no computable meaning is an error."""
    evaluate: bool = False
    """Let SymPy simplify as it builds, short of huge numbers. Otherwise `x/x` stays as it is."""

    @cached_property
    def declared(self) -> frozenset[str]:
        """The names that are stated to be something other than a plain number."""
        pairs = (*self.matrices, *self.properties, *self.dependent)
        return self.random.union(self.vectors, self.processes, self.events, (name for name, _ in pairs))

    def choosing(self, key: str, option: str) -> Context:
        return replace(self, choices=(*(pair for pair in self.choices if pair[0] != key), (key, option)))

    def assuming(self, assumptions: Assumptions) -> Context:
        """Take in what is said of names. The conditions are converted along with the sides."""
        return replace(
            self,
            functions=self.functions | assumptions.functions,
            letters=(self.letters | assumptions.letters) - assumptions.functions,
            random=self.random | assumptions.random,
            integers=self.integers | assumptions.integers,
            complexes=self.complexes | assumptions.complexes,
            matrices=(*self.matrices, *assumptions.matrices),
            vectors=self.vectors | assumptions.vectors,
            properties=(*self.properties, *assumptions.properties),
            dependent=(*self.dependent, *assumptions.dependent),
            processes=self.processes | assumptions.processes,
            events=self.events | assumptions.events,
            constants=self.constants | assumptions.constants,
        )
