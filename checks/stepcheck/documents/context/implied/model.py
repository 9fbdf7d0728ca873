"""What the words or the layout add to a relation, or make a relation of."""

from __future__ import annotations

from dataclasses import dataclass, replace

from stepcheck import notation
from stepcheck.documents.context.model import Premise
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.members import Member
from stepcheck.documents.structure.outline import Entry
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.results import Math

ROW_EQUIVALENT = "~"
TABULATED = "↦"
"""The relation of a link between the formula that heads a column and a figure in that column."""

Placed = tuple[Entry, Chain]


@dataclass(frozen=True)
class Implied:
    """A step that no checked sign makes."""

    entry: Entry
    left: Member
    relation: str
    right: Member
    premises: tuple[Premise, ...] = ()
    sign: Math | None = None
    """How a report shows the relation, if not as it is spelt."""


@dataclass(frozen=True)
class Given:
    """A premise for the link at `index` of a chain."""

    chain: Chain
    index: int
    premise: Premise


@dataclass(frozen=True, kw_only=True)
class Modulus(Premise):
    """The n of a `(mod n)` that ends a chain of congruences."""


@dataclass(frozen=True, kw_only=True)
class Reduction(Premise):
    """What says that two matrices are related by row operations. Its members are those that are written."""

    tie: str = ""
    in_words: bool = False
    """No sign stands between the matrices."""


@dataclass(frozen=True, kw_only=True)
class Spectrum(Premise):
    """The matrix of which the right side is said to be an eigenvalue or an eigenvector."""

    tie: str = ""
    vector: bool = False
    side: str = ""
    """`left` or `right`, if the text says which kind of eigenvector it is."""
    dominant: bool = False
    value: Node | None = None
    """The eigenvalue that is said to go with the vector."""
    times: int = 1
    """How often the value has been listed by now."""


@dataclass(frozen=True, kw_only=True)
class Column(Premise):
    """The variable of a table of values and the head of a column, and each argument with its figure."""

    pairs: tuple[tuple[Node, Node], ...]
    own: int


@dataclass(frozen=True, kw_only=True)
class Augmented(Premise):
    """A matrix from which equations are read off."""

    unknowns: tuple[Node, ...]
    others: tuple[tuple[Node, Node], ...]
    """The sides of the other equations of the sentence."""


@dataclass(frozen=True, kw_only=True)
class Field(Premise):
    """The components of what the words call a gradient, a Jacobian or the like of."""

    operator: Cue
    variables: tuple[Node, ...]
    tie: str = ""
    point: tuple[Node, ...] = ()
    """Where it is taken, if not at a general point."""


@dataclass(frozen=True, kw_only=True)
class GeneralRow(Premise):
    """The row that stands for all others in a list of equations with dots."""

    index: Node


def standing_for(member: Member, latex: str) -> Member:
    """A side that is put together from words, in the place of a member. Raises NotationError."""
    return replace(member, node=notation.parse(latex, "latex"), stands_for=latex, rest=None)


def shape_of(node: Node | None) -> tuple[int, int] | None:
    """Of a matrix that is written out, in one piece or in blocks side by side."""
    if isinstance(node, tree.Matrix) and len({len(row) for row in node.rows}) == 1:
        dotted = any(isinstance(entry, tree.Dots) for row in node.rows for entry in row)
        return None if dotted else (len(node.rows), len(node.rows[0]))
    if isinstance(node, tree.Group) and node.open in "([" and set(node.separators) <= {"|"}:
        shapes = [each for each in map(shape_of, node.items) if each]
        if len(shapes) == len(node.items) and len({rows for rows, _ in shapes}) == 1:
            return shapes[0][0], sum(columns for _, columns in shapes)
    return None


def entries_of(node: Node) -> tuple[Node, ...] | None:
    r"""Of a vector that is written out: a column, a row, `(1, 2)`, `\langle 1, 2 \rangle` or a transpose."""
    match node:
        case tree.Power(base, tree.Name("T" | "t" | r"\mathrm{T}" | r"\mathsf{T}")) | tree.Postfix(
            base, "⊤" | "'"
        ):
            return entries_of(base)
        case tree.Matrix(rows) if (shape := shape_of(node)) and min(shape) == 1 < max(shape):
            return tuple(entry for row in rows for entry in row)
        case tree.Group("(" | "[" | "⟨", _, items, separators) if items[1:] and "|" not in separators:
            return None if any(map(shape_of, items)) else items
    return None


def gap_before(left: Member, right: Member) -> str:
    """The LaTeX between two members, which has their sign."""
    if left.formula is right.formula:
        return right.formula.latex.text[left.end : right.start]
    return left.formula.latex.text[left.end :] + right.formula.latex.text[: right.start]
