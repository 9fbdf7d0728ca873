"""Formulas that an author breaks off for a word or two, as in `$P($heads$) = 1/2$`."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

from stepcheck.documents.readers.delimiters import Found
from stepcheck.documents.readers.splicing import Parts
from stepcheck.documents.readers.tex import MASK
from stepcheck.documents.source import Excerpt

_BRACKET = re.compile(r"[()\[\]]|\\[{}]")
_STOPS = re.compile(rf"[.!?]\s|\n\s*\n|[&|{MASK}()]|\\(?:\\|item|begin|end|footnote)")
_STATES = re.compile(r"(?:[(\[]|\\\{)(?:[^()\[\]]|\([^()]*\))*?(?:[=<>]|\\[lg]eq?\b)[^()\[\]]*\Z")
"""A relation within the open bracket, which is a step as it stands."""
_MOST_PARTS = 12
_LONGEST_GAP = 150


def rejoined(text: str, formulas: list[Found]) -> list[Found]:
    """Join inline formulas from one that leaves a bracket open to the one that closes it."""
    result, index = [], 0
    while index < len(formulas):
        parts = _parts(text, formulas[index : index + _MOST_PARTS])
        gaps = tuple((a.high, a.end, b.start, b.low) for a, b in pairwise(parts))
        result.append(
            replace(parts[0], high=parts[-1].high, end=parts[-1].end, gaps=gaps) if gaps else parts[0]
        )
        index += len(parts)
    return result


def _parts(text: str, formulas: list[Found]) -> list[Found]:
    depth = 0
    for count, each in enumerate(formulas):
        gap = text[formulas[count - 1].end : each.start] if count else ""
        if each.display or each.fault or each.plain or len(gap) > _LONGEST_GAP or _STOPS.search(gap):
            break
        if gap.count("{") != gap.count("}"):
            break
        for bracket in _BRACKET.findall(text, each.low, each.high):
            depth += 1 if bracket[-1] in "([{" else -1
            if depth < 0:
                return formulas[:1]
        if not depth:
            return formulas[: count + 1]
        if not count and _STATES.search(text, each.low, each.high):
            break
    return formulas[:1]


def word_edits(found: Found, latex: Excerpt) -> list[tuple[int, int, Parts]]:
    r"""The edits that put what stood between the parts of a formula in `\text`."""
    edits: list[tuple[int, int, Parts]] = []
    for gap in found.gaps:
        start, low, high, end = (offset - found.low for offset in gap)
        words = re.search(r"[^\s\d,;.~]", latex.text[low:high])
        edits.append((start, end, (r"\text{", (low, high), "}") if words else ((low, high),)))
    return edits
