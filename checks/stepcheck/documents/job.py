"""A link as work for the runner."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from enum import Enum
from functools import cache
from typing import Any

from stepcheck.documents.context.model import Words
from stepcheck.documents.link import Link
from stepcheck.notation.tree import Node, remembered
from stepcheck.results import Outcome, Step
from stepcheck.settings import Settings


@dataclass(frozen=True)
class LinkJob:
    step: Step
    link: Link

    @property
    def key(self) -> str:
        return _spelt(self.link)

    def run(self, settings: Settings) -> Outcome:
        # Checking needs SymPy, which a run that is answered from the cache never loads.
        from stepcheck.documents.checking import check_link

        return check_link(self.link, settings)


def _spelt(value: object) -> str:
    """Like `repr`, but the same in every process, and without the fields that equality ignores."""
    return _speller(type(value))(value)  # type: ignore[arg-type]


@cache
def _speller(kind: type) -> Callable[[Any], str]:
    if issubclass(kind, frozenset):
        return lambda value: repr(sorted(map(str, value)))
    if issubclass(kind, Words):
        return Words.spelt
    if issubclass(kind, tuple):
        return lambda value: f"({','.join(map(_spelt, value))})"
    if issubclass(kind, Enum):
        return {each: f"{kind.__name__}.{each.name}" for each in kind}.__getitem__
    if not is_dataclass(kind):
        return repr
    names = [each.name for each in fields(kind) if each.compare]

    def spell(value: object) -> str:
        return f"{kind.__name__}({','.join([_spelt(getattr(value, name)) for name in names])})"

    return remembered(spell) if issubclass(kind, Node) else spell
