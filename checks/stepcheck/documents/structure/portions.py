"""A long document as runs of sections, each of which can be planned without the others."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from stepcheck.documents import thresholds
from stepcheck.documents.source import BLOCK, Boundary, Directive, Formula, Heading, Item, Prose
from stepcheck.documents.structure.labels import cited_in_comment, cited_in_prose, labels_of
from stepcheck.documents.structure.outline import Part, split_comment
from stepcheck.results import Section


@dataclass(frozen=True)
class Portion:
    items: Sequence[Item]
    sections: tuple[Section, ...]
    """Those of its items, in order."""
    borrowed: Sequence[Item] = ()
    """The earlier text that bears on it: the openings of the sections that it lies in, and what it cites."""


def portions_of(items: Sequence[Item], parts: Sequence[Part]) -> Iterator[Portion]:
    """`parts` are all the sections of the document, the first being what comes before any heading."""
    positions = {id(item): at for at, item in enumerate(items) if isinstance(item, Heading)}
    starts = [0, *(positions[id(part.heading)] for part in parts[1:]), len(items)]
    spans = {part: range(*ends) for part, ends in zip(parts, pairwise(starts), strict=True)}
    labelled: dict[str, int] = {}
    for first, end in pairwise(_cuts(items, parts, spans)):
        own = items[starts[first] : starts[end]]
        labels = {label: at for at, item in enumerate(own, starts[first]) for label in _labels(item)}
        borrowed: list[Item] = []
        if first:
            top, *openings = ([items[at] for at in spans[each]] for each in _enclosing(parts[first]))
            cited = sorted({labelled[each] for each in _cited(own) - labels.keys() if each in labelled})
            borrowed = [*top, *(item for at in cited for item in _set_apart(items, at))]
            borrowed += (item for opening in openings for item in opening)
        yield Portion(own, tuple(part.section for part in parts[first:end]), borrowed)
        labelled |= labels


def _cuts(items: Sequence[Item], parts: Sequence[Part], spans: dict[Part, range]) -> Iterator[int]:
    """The numbers of the parts that start a portion, and then the number of parts."""
    steps = ((-1 if item.closes else 1) if isinstance(item, Boundary) else 0 for item in items)
    depths = [0, *accumulate(steps)]
    yield (last := 0)
    for number, (before, part) in enumerate(pairwise(parts), 1):
        start = spans[part].start
        if start - spans[parts[last]].start < thresholds.PORTION or part.parent is before:
            continue
        openings = [spans[each] for each in _enclosing(part)]
        # A list, a table or a frame that runs across a heading is not cut.
        edges = (start, *(end for each in openings for end in (each.start, each.stop)))
        if sum(map(len, openings)) <= thresholds.PORTION // 2 and not any(depths[at] for at in edges):
            yield (last := number)
    yield len(parts)


def _enclosing(part: Part) -> list[Part]:
    """The outermost first."""
    return [] if part.parent is None else [*_enclosing(part.parent), part.parent]


def _labels(item: Item) -> list[str]:
    if not isinstance(item, Formula):
        return []
    return [*filter(None, [item.label]), *(labels_of(item.latex.text) if item.display else ())]


def _cited(items: Sequence[Item]) -> set[str]:
    comments = (split_comment(each.text) for each in items if isinstance(each, Directive))
    prose = " ".join(each.text for each in items if isinstance(each, Prose))
    return {*cited_in_prose(prose)}.union(
        *(cited_in_comment(rest) for word, rest in comments if word == "from")
    )


def _set_apart(items: Sequence[Item], at: int) -> list[Item]:
    """A formula with the words round it, in a section that any other heading ends."""
    before, after = (
        [each for each in near if isinstance(each, Prose)]
        for near in (items[max(at - 1, 0) : at], items[at + 1 : at + 2])
    )
    return [Heading("", BLOCK - 1, items[at].place), *before, items[at], *after]
