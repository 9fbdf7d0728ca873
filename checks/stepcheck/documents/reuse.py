"""Knowing a portion of a document again after an edit elsewhere, and moving its steps to their new places."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from stepcheck.documents.source import Formula, Item, Origin, Prose
from stepcheck.documents.structure.portions import Portion
from stepcheck.jobs import Start
from stepcheck.results import Place, Span, Spans, Step


def identify(portion: Portion, habits: object) -> tuple[str, tuple[Start, ...]]:
    """A digest of all that its steps depend on but where it starts, and where it starts in each file."""
    extents = _extents(portion.items)
    lines: dict[str, int] = {}
    said = [
        repr(habits),
        *(section.id for section in portion.sections),
        *map(_spelt, portion.borrowed),
        "",
        *map(_spelt, portion.items),
        *_places(portion.items, lines),
        *(origin.text[low:high] for origin, (low, high) in extents.items()),
        *(item.latex.written() for item in portion.borrowed if isinstance(item, Formula)),
    ]
    offsets: dict[str, int] = {}
    for origin, (low, _) in extents.items():
        first = 0 if origin.cell is not None else offsets.setdefault(origin.file, low)
        said.append(str(low - first))
    digest = hashlib.sha256("\0".join(said).encode(errors="surrogatepass")).hexdigest()
    return digest, tuple(Start(file, line, offsets.get(file, 0)) for file, line in lines.items())


def _extents(items: Sequence[Item]) -> dict[Origin, tuple[int, int]]:
    """Of each of the author's texts, the stretch from the first formula to the last."""
    found: dict[Origin, tuple[int, int]] = {}
    for item in items:
        text = item.latex if isinstance(item, Formula) else item.figure if isinstance(item, Prose) else None
        for _, origin, start, end, _, _ in text.pieces if text else ():
            low, high = found.get(origin, (start, end))
            found[origin] = (start if start < low else low, end if end > high else high)
    return found


def _spelt(item: Item) -> str:
    if isinstance(item, Prose):
        return item.text
    own = (each.text if name == "latex" else each for name, each in vars(item).items() if name != "place")
    return repr((type(item).__name__, *own))


def _places(items: Sequence[Item], lines: dict[str, int]) -> Iterator[str]:
    """`lines` gets the first line in each file, from which the others are counted."""
    for place in (item.place for item in items):
        first = lines.setdefault(place.file, place.line)
        yield f"{place.file} {place.line - first} {place.end_line - first} {place.cell} {place.where}"


def moved(step: Step, old: Mapping[str, Start], new: Mapping[str, Start]) -> Step:
    def place(at: Place) -> Place:
        by = new[at.file].line - old[at.file].line if at.file in new else 0
        return replace(at, line=at.line + by, end_line=at.end_line + by)

    def span(at: Span) -> Span:
        by = new[at.file].offset - old[at.file].offset if at.file in new and at.cell is None else 0
        return Span(at.file, at.cell, at.start + by, at.end + by)

    spans = step.spans and Spans(
        tuple(map(span, step.spans.lhs)),
        span(step.spans.relation),
        tuple(map(span, step.spans.rhs)),
        span(step.spans.formula),
        step.spans.sign,
    )
    return replace(step, place=place(step.place), spans=spans)
