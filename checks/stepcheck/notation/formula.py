"""A displayed or inline formula, cut into statements, sides and relations."""

from __future__ import annotations

from dataclasses import dataclass, field

from stepcheck.errors import NotationError
from stepcheck.notation.tree import Node


@dataclass(frozen=True, slots=True)
class Side:
    """What stands between two relations: a tree, or else the error that says why there is none."""

    node: Node | None
    start: int
    end: int
    error: NotationError | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Sign:
    r"""A relation, spelt as in `tree.Chain`. `note` is the source of what `\overset` put above it."""

    relation: str
    start: int
    end: int
    note: str = ""


@dataclass(frozen=True, slots=True)
class Statement:
    r"""Sides with a sign between each two. Rows that open with a relation or an operator are part of it.

    It has as many signs as sides when it `continues` something earlier, and otherwise one fewer.
    """

    sides: tuple[Side, ...]
    signs: tuple[Sign, ...]
    joiner: str = ""
    """What parts it from the statement before: `row`, `,` (any gap or punctuation), `text`, `and`, `or`,
    `=>`, `<=>`, `<==`. The first statement has an arrow or nothing."""
    words: str = ""
    """The words just before it, such as `where` or `for all`."""
    remark: str = ""
    """The words after it that lead to no other statement."""
    aside: bool = False
    r"""It follows another statement on the same row, after a gap, a comma or words: a side condition, a
    definition, or a second column. A chain that goes on in the next row skips it, and so it comes after
    that whole chain."""
    row: int = 0
    """The row in which it starts, from 0."""

    @property
    def continues(self) -> bool:
        """It opens with a relation, so its left side is in an earlier formula."""
        return len(self.signs) == len(self.sides)


@dataclass(frozen=True, slots=True)
class Formula:
    statements: tuple[Statement, ...]
    dangling: Sign | None = None
    """A relation or an arrow at the very end, whose right side is in a later formula."""
    opens_with_operator: bool = False
    r"""It opens with `+`, `\cdot` or `\times`, so the last side of the formula before is not complete."""
