"""An answer made ready for the parser: remarks and units out, and words told from mathematics."""

from __future__ import annotations

import re
from dataclasses import dataclass

from stepcheck.grading.text import wording
from stepcheck.grading.text.measures import Measure, measures
from stepcheck.grading.text.remarks import without_remarks
from stepcheck.grading.text.wording import Named, Span, Word, inside, put
from stepcheck.notation import detect_dialect


@dataclass(frozen=True)
class Draft:
    """An answer with all that is not mathematics taken out or marked."""

    text: str
    shown: str
    latex: bool
    words: tuple[Word, ...]
    names: tuple[Named, ...]
    units: tuple[Measure, ...]
    nouns: tuple[Word, ...]
    maths: tuple[Span, ...]


def draft_of(text: str, variables: frozenset[str], literal: bool) -> Draft:
    maths = wording.delimited(text)
    units = [each for each in measures(text, variables, glued=False, money=True) if each.leading]
    units = [each for each in units if text[each.start] != "$" or not inside(each.start, maths)]
    latex = detect_dialect(put(text, [(each.start, each.end, "") for each in units])) == "latex"
    bare = without_remarks(put(text, [(each.start, each.end, "") for each in units]), side_notes=not literal)
    units += measures(bare, variables, glued=not literal, money=False)
    shown = bare
    # `1 h 30 min` is a sum.
    gaps = [
        (u.start, u.end, " +" if re.match(r" +\d", bare[u.end :]) and not u.leading else "") for u in units
    ]
    bare, worded = wording.unwrapped(put(bare, gaps))
    bare = wording.with_signs(without_remarks(bare, side_notes=False) if worded else bare, variables)
    words = wording.words_of(bare, maths, worded, variables)
    if words and not literal:
        bare = re.sub(r"!+(?=\s*$|\s+[A-Z])", lambda marks: " " * len(marks[0]), bare)
    names, nouns = wording.names_in(bare, words, variables)
    changes = [(each.start, each.end, each.letter) for each in names]
    for each in names:
        if verb := re.compile(r"\s*(?:is|are)\b").match(bare, each.end):
            changes.append((*verb.span(), " ="))
    changes += [(each.start, each.end, "") for each in nouns]
    words = [word for word in words if not inside(word.start, [change[:2] for change in changes])]
    ordered = tuple(sorted(units, key=lambda each: each.start))
    return Draft(
        put(bare, changes), shown, latex, tuple(words), tuple(names), ordered, tuple(nouns), tuple(maths)
    )
