"""The prose of a document as sentences, with the formulas in their places, each in its list item or cell."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

from stepcheck.documents.source import Boundary, Formula, Heading, Item, Prose
from stepcheck.documents.structure.labels import REFERENCE, cited_in_prose
from stepcheck.documents.words import FORMULA, Cue, Lexicon, Phrase, lexicon_for, tokens_of

_MARKUP = re.compile(
    r"\\(?:label|index|cite\w*|begin|end|url|(?:text)?color)\*?\{[^{}]*\}|\\[a-zA-Z]+|</?[a-z][^<>]*>|\]\([^()]*\)"
)
_PARAGRAPH = re.compile(r"\n[^\S\n]*\n")
_ENDS = re.compile(r"(?<=[.!?])[*_)}\"”]*(?:\s+|$)")
_PART = re.compile(r"\s*\(?[a-h]\)\s+(?=[A-Z])")
"""The label of a part that opens a sentence."""
_WORDS_OF_A_CASE = 4
_LAST_WORD = re.compile(r"([^\W\d]+)\.[*_)}\"”]*\s*$")
_MARKER = re.compile(r"(?:^|(?<=[\s:]))\(?(?:[a-h]|i{1,3}|iv|vi{0,3})\)(?=\s|$)")
_CLOSED = re.compile(
    r"(?<!\\right)\.(?:\s|\\[,;! ]|\\\\|\}|\\(?:end|label|tag)\{[^{}]*\}|\\no(?:number|tag))*$"
)


@dataclass(frozen=True)
class Layout:
    """Where a sentence stands, below the level of sections and blocks."""

    items: tuple[int, ...] = ()
    """The list items, frames, cases and cells that it is in, the outermost first."""
    leads: tuple[Sentence, ...] = ()
    """The sentences that introduce those lists."""
    option: bool = False
    """It is an answer on offer."""
    cell: tuple[int, int, int] | None = None
    """The table, the row and the column."""


@dataclass(eq=False)
class Sentence:
    number: int
    paragraph: int
    layout: Layout
    lexicon: Lexicon
    previous: Sentence | None = field(default=None, repr=False)
    next: Sentence | None = field(default=None, repr=False)
    example: int = 0
    """How many paragraphs so far have opened with a word such as "Example"."""
    words: list[str] = field(default_factory=list)
    formulas: dict[int, Formula] = field(default_factory=dict)
    """By their positions among the words."""
    references: list[str] = field(default_factory=list)
    """The labels and numbers of the equations that it cites."""

    @cached_property
    def phrases(self) -> list[Phrase]:
        return list(self.lexicon.phrases(self.words))

    def has(self, *cues: Cue) -> bool:
        return any(phrase.cue in cues for phrase in self.phrases)

    def opens_with(self, *cues: Cue) -> bool:
        return any(phrase.cue in cues and not phrase.start for phrase in self.phrases)

    def quote(self, phrase: Phrase) -> str:
        return " ".join(self.words[phrase.start : phrase.end]).replace(FORMULA, "…")


def lexicon_of(items: Sequence[Item]) -> Lexicon:
    sample = " ".join(item.text for item in items[:600] if isinstance(item, Prose))
    return lexicon_for(tokens_of(_MARKUP.sub(" ", sample)))


def read_sentences(items: Sequence[Item], lexicon: Lexicon) -> dict[int, tuple[Sentence, int]]:
    """For the index of each formula, its sentence and its position there."""
    splitter = _Splitter(lexicon)
    found = {}
    for index, item in enumerate(items):
        if isinstance(item, Formula):
            found[index] = splitter.formula(item)
        elif isinstance(item, Prose):
            splitter.prose(item.text)
        elif isinstance(item, Boundary):
            splitter.boundary(item)
        elif isinstance(item, Heading) and not item.is_list:
            splitter.heading()
        elif isinstance(item, Heading):
            splitter.list_edge(item)
    return found


def cues_of(text: str, lexicon: Lexicon) -> Iterator[tuple[Phrase, str]]:
    """The phrases of a title, or of words within a formula, each with its text."""
    words = tokens_of(text)
    return ((phrase, " ".join(words[phrase.start : phrase.end])) for phrase in lexicon.phrases(words))


class _Splitter:
    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.ids = count(1)
        self.layout = Layout()
        self.outer: list[tuple[Layout, Sentence | None]] = []
        """For each open boundary, the layout and the unfinished sentence outside it."""
        self.marker: tuple[int, ...] = ()
        """The item that a marker in running text opened: "(a)" for its paragraph, or "Case 1"."""
        self.in_case = False
        self.lead: Sentence | None = None
        """What introduces the list whose item has just closed."""
        self.open: Sentence | None = None
        self.last: Sentence | None = None
        self.paragraph = self.example = 0
        self.gap = False
        """A blank line has passed, which ends a sentence unless a display is part of it."""
        self.after_display = False

    def formula(self, formula: Formula) -> tuple[Sentence, int]:
        if self.gap and (self.after_display or not formula.display):
            self._new_paragraph()
        sentence = self._sentence()
        sentence.formulas[position := len(sentence.words)] = formula
        sentence.words.append(FORMULA)
        self.gap, self.after_display = False, formula.display
        if _CLOSED.search(formula.latex.text[-80:]):
            self.open = None
        return sentence, position

    def prose(self, text: str) -> None:
        for number, paragraph in enumerate(_PARAGRAPH.split(text)):
            self.gap |= number > 0
            for piece in _ENDS.split(paragraph):
                self._piece(piece)

    def _piece(self, piece: str) -> None:
        plain = _MARKUP.sub(" ", REFERENCE.sub(" ", piece))
        if not (words := tokens_of(plain)):
            return
        first = plain.lstrip(" \t\n*_{")[:1]
        if (self.gap and not (self.after_display and first.islower())) or self.last is None:
            self._new_paragraph()
            self._note_opening(words)
        elif self.after_display and first.isupper():
            self.open = None
        self.gap = self.after_display = False
        if ")" in plain and (marker := _MARKER.search(plain)) and not plain[marker.end() :].strip(" ~*_")[3:]:
            self.open, self.marker, self.in_case = None, (next(self.ids),), False
            words = tokens_of(plain[marker.end() :])
        elif self.open is None and (part := _PART.match(plain)):
            self.marker, self.in_case = (next(self.ids),), False
            words = tokens_of(plain[part.end() :])
        sentence = self._sentence()
        sentence.words += words
        sentence.references += cited_in_prose(piece)
        if words and words[-1] in ".!?" and not self._is_abbreviation(plain):
            self.open = None

    def _is_abbreviation(self, text: str) -> bool:
        word = _LAST_WORD.search(text)
        cues = self.lexicon.phrases([word[1].lower()]) if word else ()
        return word is not None and (len(word[1]) == 1 or any(each.cue is Cue.ABBREVIATION for each in cues))

    def _note_opening(self, words: list[str]) -> None:
        cues = {phrase.cue for phrase in self.lexicon.phrases(words[:1])}
        numbered = len(words) < 2 or not words[1].isalpha() or len(words[1]) < 2
        if Cue.EXAMPLE in cues and numbered:
            self.example, self.marker = self.example + 1, ()
        elif Cue.CASE in cues or self._names_a_case(words):
            self.marker, self.in_case = (next(self.ids),), True

    def _names_a_case(self, words: list[str]) -> bool:
        """Whether a few words such as "in the case" lead straight to the formula that says which."""
        if len(words) > _WORDS_OF_A_CASE or not all(map(str.isalpha, words)):
            return False
        cues = {phrase.cue for phrase in self.lexicon.phrases(words)}
        return Cue.CASE in cues and cues.isdisjoint((Cue.POINTER, Cue.ANY, Cue.ALTERNATIVE, Cue.CONSEQUENCE))

    def heading(self) -> None:
        self.open = self.last = self.lead = None
        self.marker, self.gap = (), True

    def list_edge(self, heading: Heading) -> None:
        self.open, self.gap = None, True
        if heading.closes and heading.kind != "item":
            self.lead = None

    def boundary(self, boundary: Boundary) -> None:
        inner = self.layout
        if boundary.closes:
            self.layout, unfinished = self.outer.pop() if self.outer else (Layout(), None)
            self.lead = inner.leads[-1] if len(inner.leads) > len(self.layout.leads) else None
            if inner.cell and self.layout.cell and boundary.kind != "table":
                table, row, column = self.layout.cell
                moved = (table, row + 1, 0) if boundary.kind == "row" else (table, row, column + 1)
                self.layout = replace(
                    self.layout, cell=moved if boundary.kind in ("row", "cell") else inner.cell
                )
            self.open = unfinished if boundary.kind == "footnote" else None
        else:
            self.outer.append((inner, self.open))
            lead = None if boundary.kind in ("frame", "footnote", "row", "cell") else self.lead or self.last
            self.layout = Layout(
                (*inner.items, next(self.ids)),
                (*inner.leads, lead) if lead else inner.leads,
                inner.option or boundary.kind.endswith("option"),
                (next(self.ids), 0, 0) if boundary.kind == "table" else inner.cell,
            )
            self.open = self.lead = None
        self.gap = self.gap and boundary.kind == "footnote"
        self.marker = self.marker if self.in_case or boundary.kind == "footnote" else ()

    def _new_paragraph(self) -> None:
        self.open, self.paragraph = None, self.paragraph + 1
        self.marker = self.marker if self.in_case else ()

    def _sentence(self) -> Sentence:
        if self.open is None:
            items = (*self.marker, *self.layout.items) if self.in_case else (*self.layout.items, *self.marker)
            layout = replace(self.layout, items=items) if self.marker else self.layout
            number = self.last.number + 1 if self.last else next(self.ids) << 20
            self.open = Sentence(number, self.paragraph, layout, self.lexicon, self.last, None, self.example)
            if self.last is not None:
                self.last.next = self.open
            self.last, self.lead = self.open, None
        return self.open
