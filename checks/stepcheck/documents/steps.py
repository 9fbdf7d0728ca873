"""Links as a report shows them, each with an id that moving or rewording the text leaves alone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from stepcheck import notation
from stepcheck.documents.context.model import Condition
from stepcheck.documents.source import Broken
from stepcheck.documents.spans import spans_of
from stepcheck.documents.structure.members import Member, digest, reaching, spelling
from stepcheck.results import Math, Step

_NOTHING = Math("", "")
_RELATIONS = {
    "<=": r"\leq",
    ">=": r"\geq",
    "!=": r"\neq",
    "≈": r"\approx",
    "≡": r"\equiv",
    "∝": r"\propto",
    "=>": r"\implies",
    "<==": r"\impliedby",
    "<=>": r"\iff",
}


class Steps:
    """Makes the steps of one document. An id depends on the file and the two sides alone.

    Steps that read the same are numbered in their order.
    """

    def __init__(self, shown: str) -> None:
        self._shown = shown
        self._seen: Counter[str] = Counter()

    def of_link(
        self,
        left: Member | None,
        relation: str,
        right: Member,
        section: str,
        assumed: tuple[Condition, ...] = (),
    ) -> Step:
        return Step(
            id=self._id(spelling(left, relation, right)),
            place=reaching(left.place, right.place) if left else right.place,
            lhs=left.math if left else _NOTHING,
            relation=Math(relation, _RELATIONS.get(relation, relation)),
            rhs=right.math,
            section=section,
            assumptions=tuple(Math(each.text, notation.canonical(each.node)) for each in assumed),
            spans=spans_of(left, relation, right),
        )

    def of_broken(self, broken: Broken, section: str) -> Step:
        text = " ".join(broken.text.split())
        return Step(self._id(text), broken.place, Math(text, text), _NOTHING, _NOTHING, section)

    def _id(self, text: str) -> str:
        return _counted(f"{self._shown}::{digest(text)}", self._seen)


def numbered(steps: Iterable[Step]) -> Iterator[Step]:
    """Steps from several portions of a document, with those that read the same numbered anew."""
    seen: Counter[str] = Counter()
    for step in steps:
        shown, _, name = step.id.rpartition("::")
        name = _counted(f"{shown}::{name.partition('-')[0]}", seen)
        yield step if name == step.id else replace(step, id=name)


def _counted(name: str, seen: Counter[str]) -> str:
    seen[name] += 1
    return f"{name}-{seen[name]}" if seen[name] > 1 else name
