"""A link as work for the runner."""

from __future__ import annotations

from dataclasses import dataclass, fields, is_dataclass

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


_spelt_tree = remembered(lambda node: repr(node))


def _spelt(value: object) -> str:
    """Like `repr`, but the same in every process, and without the fields that equality ignores."""
    if isinstance(value, Node):
        return _spelt_tree(value)
    if isinstance(value, frozenset):
        return repr(sorted(map(str, value)))
    if isinstance(value, tuple):
        return f"({','.join(map(_spelt, value))})"
    if is_dataclass(value):
        return _spelt(tuple(getattr(value, each.name) for each in fields(value) if each.compare))
    return repr(value)
