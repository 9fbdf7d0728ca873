"""What a step may be derived from: the rows above it, and the equations, models and laws before it."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from stepcheck.documents import thresholds
from stepcheck.documents.context.facts import origin_of
from stepcheck.documents.context.model import Premise, Reach, Words
from stepcheck.documents.context.records import Site
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.labels import labels_of
from stepcheck.documents.structure.relations import ARROWS, EQUALS, INEQUALITIES
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

_ROW_END = re.compile(r"\\\\")


@dataclass(frozen=True)
class Rows:
    above: tuple[Premise, ...] = ()
    """The nearest first."""
    below: Premise | None = None
    solving: bool = False
    """It is one of a run of rows that ends with an unknown alone on one side."""


class _Formula:
    def __init__(self, site: Site, words: Words) -> None:
        self.site, self.chain, self.words = site, site.chain, words
        self.names = frozenset().union(*map(trees.variables, site.chain.nodes))

    @cached_property
    def premise(self) -> Premise:
        chain = self.chain
        ends = [member.math.text for member in chain.members if member]
        sign = chain.relations[0] if len(set(chain.relations)) == 1 else "…"
        text = f"{ends[0]} {sign} {ends[-1]}" if chain.relations else ends[0]
        origin = origin_of(chain, range(len(chain.relations)))
        return Premise(tuple(chain.nodes), tuple(chain.relations), text, origin)

    @property
    def kind(self) -> tuple[str, ...]:
        """The relations that a row of a solution may have, if this has only such."""
        chain = self.chain
        fits = chain.relations and chain.is_whole and not (chain.aside and chain.joiner not in ARROWS)
        if fits and len(chain.relations) == 1 and chain.relations[0] in INEQUALITIES[:4]:
            return INEQUALITIES
        return EQUALS if fits and all(relation in EQUALS for relation in chain.relations) else ()


class Premises:
    def __init__(self, sites: Sequence[Site], words: Mapping[Chain, Words]) -> None:
        whole = [_Formula(site, words.get(site.chain, Words())) for site in sites if site.chain.is_whole]
        self._formulas = [
            each for each in whole if each.chain.relations or _may_be_a_source(each.chain.nodes[0])
        ]
        self._unread = [site for site in sites if not site.chain.is_whole]
        self._orders = [each.site.order for each in self._formulas]
        self._labels = {label: each for each in self._formulas for label in _labels(each.chain)}
        self._models: dict[int, list[_Formula]] = defaultdict(list)
        for each in self._formulas:
            if trees.is_model(each.chain.nodes, each.chain.relations):
                self._models[each.site.entry.unit].append(each)
        self._rows = dict(_rows([each for each in whole if each.kind == EQUALS]))
        self._rows |= _rows([each for each in whole if each.kind == INEQUALITIES])

    def rows(self, chain: Chain) -> Rows:
        return self._rows.get(chain, Rows())

    def unread_before(self, site: Site) -> int:
        """How many sentences back the last formula stands that was not read."""
        at = bisect_left(self._unread, site.order, key=lambda each: each.order)
        last = (
            site.sentences_after(each)
            for each in self._unread[max(at - 1, 0) : at]
            if each.chain is not site.chain
        )
        return min((*last, thresholds.SENTENCES_BACK + 1))

    def of(self, site: Site, cited: Sequence[str]) -> tuple[Premise, ...]:
        """Those that are cited, then the rest of the sentence, then earlier ones, the nearest first."""
        at = bisect_left(
            self._orders, (site.chain.number, site.chain.members[0].start if site.chain.members[0] else 0)
        )
        labelled = [self._labels[label] for label in cited if label in self._labels]
        nearby = (
            *(
                each
                for each in self._formulas[at : at + thresholds.ROW_GAP]
                if each.chain.sentence is site.chain.sentence
            ),
            *(
                each
                for each in reversed(self._formulas[max(at - thresholds.MOST_PREMISES, 0) : at])
                if site.sentences_after(each.site) <= thresholds.SENTENCES_BACK
            ),
        )
        models = self._models[site.entry.unit]
        end = bisect_left(models, site.order, key=lambda each: each.site.order)
        earlier = reversed(models[max(end - thresholds.MOST_PREMISES, 0) : end])
        found = dict.fromkeys(
            (*labelled, *(each for each in (*nearby, *earlier) if site.reach(each.site) < Reach.OUTSIDE))
        )
        return tuple(
            replace(
                each.premise,
                reach=site.reach(each.site),
                sentences=min(site.sentences_after(each.site), thresholds.SENTENCES_BACK),
                after=each.site.order > site.order,
                cited=each in labelled,
                words=each.words,
            )
            for each in found
            if each.chain is not site.chain
        )


def _may_be_a_source(node: Node) -> bool:
    """An expression that is more than a name or two, or an interval."""
    return trees.size(node) > 3 or trees.is_closed_interval(node)


def _labels(chain: Chain) -> Iterator[str]:
    """Those in the rows that a chain has in its formula."""
    text = chain.formula.latex.text
    own = [member for member in chain.members if member and member.formula is chain.formula]
    if chain.formula.label and not chain.aside:
        yield chain.formula.label
    if own and chain.display and not chain.aside:
        start = max((found.end() for found in _ROW_END.finditer(text, 0, own[0].start)), default=0)
        end = _ROW_END.search(text, own[-1].end)
        yield from labels_of(text[start : end.start() if end else None])


def _rows(formulas: list[_Formula]) -> Iterator[tuple[Chain, Rows]]:
    ends_solved = False
    for index in reversed(range(len(formulas))):
        row = formulas[index]
        below = next(
            (
                each
                for each in formulas[index + 1 : index + 2]
                if _follows(row, each) and row.names & each.names
            ),
            None,
        )
        if below is None or not _directly_below(below.chain):
            ends_solved = any(map(trees.is_variable, (row.chain.nodes[0], row.chain.nodes[-1])))
        above = []
        for back in range(index - 1, max(index - 1 - thresholds.MOST_ROWS, -1), -1):
            if not _follows(formulas[back], formulas[back + 1]):
                break
            if formulas[back].names & row.names:
                above.append((formulas[back], back == index - 1 and _directly_below(row.chain)))
        if above or below:
            premises = tuple(replace(each.premise, above=is_above) for each, is_above in above)
            yield row.chain, Rows(premises, below.premise if below else None, ends_solved)


def _follows(row: _Formula, following: _Formula) -> bool:
    last = row.chain.members[-1]
    near = last is not None and following.chain.number - last.number <= thresholds.ROW_GAP
    return near and following.site.reach(row.site) <= Reach.OWN


def _directly_below(chain: Chain) -> bool:
    return chain.joiner in ("row", *ARROWS)
