"""Evaluated content as the items of a document."""

from __future__ import annotations

from collections.abc import Sequence

from stepcheck.documents.readers.collector import SEQUELS, Collector
from stepcheck.documents.readers.typst.excerpt import excerpt_of
from stepcheck.documents.readers.typst.values import (
    APART,
    Block,
    Content,
    Element,
    Equation,
    Laid,
    Section,
    Shown,
    Words,
)
from stepcheck.results import Place


def emit(content: Content, out: Collector) -> None:
    elements, index = content.elements, 0
    while index < len(elements):
        element = elements[index]
        index += 1
        if isinstance(element, Block):
            sequels = elements[index : _end_of_sequels(elements, index)]
            with out.block(element.kind, element.title, _reach(element, sequels)):
                emit(element.body, out)
                for each in sequels:
                    emit(Content((each,)), out)
            index += len(sequels)
        else:
            _element(element, out)


def _end_of_sequels(elements: Sequence[Element], start: int) -> int:
    """A solution that follows its exercise belongs within it."""
    end = start
    for index in range(start, len(elements)):
        element = elements[index]
        if isinstance(element, Block) and element.kind in SEQUELS:
            end = index + 1
        elif not (isinstance(element, Words) and element.text.isspace()):
            break
    return end


def _reach(block: Block, sequels: Sequence[Element]) -> Place:
    last = next((each.site for each in sequels[-1:] if isinstance(each, Block)), block.site)
    return (block.site._replace(end=last.end) if last.origin is block.site.origin else block.site).place


def _element(element: Element, out: Collector) -> None:
    if isinstance(element, Words):
        out.words(element.text, element.site.place)
    elif isinstance(element, Equation):
        for comment in element.comments:
            out.add(comment)
        if element.parts:
            out.formula(excerpt_of(element.parts), display=element.display, label=element.label)
    elif isinstance(element, Section):
        out.section(_title(element), element.level, element.site.place)
        emit(element.title, out)
        out.end_paragraph()
    elif isinstance(element, Laid):
        with out.layout(element.kind, element.site.place):
            emit(element.body, out)
    elif element is APART:
        out.end_paragraph()
    elif isinstance(element, Shown):
        emit(element.body, out)
    elif not isinstance(element, Block):
        out.add(element)


def _title(section: Section) -> str:
    parts = []
    for each in section.title.walk():
        if isinstance(each, Words):
            parts.append(each.text.removeprefix(r"\eqref{").removesuffix("}"))
        elif isinstance(each, Equation) and each.parts:
            parts.append(f"${excerpt_of(each.parts).written()}$")
    return "".join(parts)
