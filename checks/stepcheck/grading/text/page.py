"""An answer as statements, with what stood around them."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass

from stepcheck.grading.text.measures import Measure
from stepcheck.grading.text.wording import Span, inside
from stepcheck.notation.tree import Node


@dataclass(frozen=True)
class Page:
    """A line that opens with `=` is part of the statement above it."""

    text: str
    statements: tuple[Node, ...]
    starts: tuple[int, ...]
    """Where each line that is not blank begins."""
    units: tuple[Measure, ...] = ()
    names: tuple[Span, ...] = ()
    """Where names of several letters stand."""
    skipped: tuple[str, ...] = ()
    in_prose: tuple[Span, ...] = ()
    """The statements that were taken from sentences."""
    denied: tuple[Node, ...] = ()
    """What is denied after the final answer."""
    rivals: tuple[Node, ...] = ()
    """Other results in the prose, one of which may be the answer meant."""
    places: tuple[tuple[Node, Span], ...] = ()
    """Conditions such as "when x = 3", each with the statement that it governs."""
    doubt: str | None = None
    branches: bool = False
    """The prose supposes or denies something, so that a step need not follow from the one before."""
    wording: tuple[str, ...] = ()
    """The words of the final answer's clause."""
    label: tuple[str, ...] = ()
    """Those of them that follow it, such as "north" or "apples"."""

    def line(self, node: Node) -> int:
        return bisect_right(self.starts, node.start) or 1

    def source(self, node: Node) -> str:
        end = next((end for start, end in self.names if start < node.end <= end), node.end)
        return " ".join(self.text[node.start : end].split())

    def is_in_prose(self, node: Node) -> bool:
        return inside(node.start, self.in_prose)

    def units_of(self, node: Node) -> list[Measure]:
        """Those within a node, and the one just before or after it."""

        def touches(unit: Measure) -> bool:
            if unit.leading:
                return unit.start < node.end and not self.text[unit.end : node.start].strip()
            return unit.start > node.start and not self.text[node.end : unit.start].strip(" }")

        return list(filter(touches, self.units))
