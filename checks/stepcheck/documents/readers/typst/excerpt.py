"""The way back from a formula's LaTeX to the Typst that the author wrote."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from stepcheck.documents.readers.tex import Span
from stepcheck.documents.readers.typst.atoms import Atom, Printer, atoms_of, glued, operand, squeezed
from stepcheck.documents.readers.typst.values import Part
from stepcheck.documents.source import Excerpt, Piece

_OPERAND_BEFORE = re.compile(r"(?<!\\)[/^_√∛∜]\s*\Z")
_OPERAND_AFTER = re.compile(r"\s*/")
_NEAR = 100


class _Change(NamedTuple):
    """Of the author's text."""

    start: int
    end: int
    typst: str
    is_operand: bool = False
    """It is all of a script or of half a fraction, so it needs no blanks to set it off."""


def excerpt_of(parts: Sequence[Part]) -> TypstExcerpt:
    parts = [part for part in parts if part.latex] or parts
    offsets = accumulate((len(part.latex) for part in parts), initial=0)
    pieces = (Piece(at, *part.site, copied=False) for at, part in zip(offsets, parts, strict=False))
    return TypstExcerpt("".join(part.latex for part in parts), tuple(pieces))


@dataclass(frozen=True)
class TypstExcerpt(Excerpt):
    """A piece is a token, or LaTeX that a whole fraction, script or call stands for."""

    def written(self, start: int = 0, end: int | None = None) -> str:
        start, end = self._without_blanks(start, len(self.text) if end is None else end)
        stretch = self._stretch(start, end)
        return _one_line(self._source[slice(*stretch)] if stretch else self.spelt(self.text[start:end]))

    def spelt(self, latex: str) -> str:
        return _one_line(self._printer.latex(latex, 0, len(latex)))

    def rewritten(self, start: int, end: int, changed: str) -> str:
        """Only the smallest part that holds the edit is written anew."""
        start, end = self._without_blanks(start, end)
        stretch = self._stretch(start, end)
        change = self._change(atoms_of(self.text, start, end), atoms_of(changed, 0, len(changed)))
        if stretch is None or change is None:
            return self.spelt(changed)
        return _one_line(self._applied(change, stretch))

    @property
    def _source(self) -> str:
        return self.pieces[0].origin.text

    def _without_blanks(self, start: int, end: int) -> Span:
        part = self.text[start:end]
        return start + len(part) - len(part.lstrip()), start + len(part.rstrip())

    @cached_property
    def _spans(self) -> list[Span]:
        """Where each piece is in the LaTeX."""
        return list(
            zip((p.at for p in self.pieces), [*(p.at for p in self.pieces[1:]), len(self.text)], strict=True)
        )

    def _reach(self, start: int, end: int) -> tuple[Span, Span] | None:
        """The author's text that `text[start:end]` comes from, and all the LaTeX that this text gives."""
        placed = list(zip(self.pieces, self._spans, strict=True))
        own = [piece for piece, (low, high) in placed if low < end and start < high]
        if not own or any(piece.origin is not self.pieces[0].origin for piece in own):
            return None
        first, last = min(piece.start for piece in own), max(piece.end for piece in own)
        given = [
            self._without_blanks(*span) for piece, span in placed if first <= piece.start <= piece.end <= last
        ]
        given = [(start, end), *(span for span in given if span[0] < span[1])]
        return (first, last), (min(low for low, _ in given), max(high for _, high in given))

    def _stretch(self, start: int, end: int) -> Span | None:
        """The author's text that gives `text[start:end]` and nothing else, if there is any."""
        reach = self._reach(start, end) if start < end else None
        return reach[0] if reach and reach[1] == (start, end) else None

    @cached_property
    def _printer(self) -> Printer:
        stretches = ((atom, self._stretch(atom.start, atom.end)) for atom in self._atoms(0, len(self.text)))
        return Printer({atom.key: self._source[slice(*stretch)] for atom, stretch in stretches if stretch})

    def _atoms(self, start: int, end: int) -> Iterator[Atom]:
        for atom in atoms_of(self.text, start, end):
            if len(atom.key) > 1 or atom.key == "/":
                yield atom
            for group in atom.groups:
                yield from self._atoms(*group)

    def _applied(self, change: _Change, stretch: Span) -> str:
        before, after = self._source[stretch[0] : change.start], self._source[change.end : stretch[1]]
        if change.is_operand:
            before += " " if before[-1:].isalnum() else ""
            return before + change.typst + (" " if re.match(r"[^\W_]|[(\[{]", after) else "") + after
        return glued(glued(before, change.typst), after)

    def _change(self, old: list[Atom], new: list[Atom]) -> _Change | None:
        most = min(len(old), len(new))
        left = next((i for i in range(most) if old[i].key != new[i].key), most)
        right = next((i for i in range(most - left) if old[~i].key != new[~i].key), most - left)
        if len(old) == len(new) == left + right + 1 and (change := self._within(old[left], new[left])):
            return change
        if left + right == len(old):  # An insertion is written together with a neighbour.
            left, right = (left, right - 1) if right else (left - 1, right)
        while left >= 0 and right >= 0:
            start, end = old[left].start, old[~right].end
            if (reach := self._reach(start, end)) is None:
                return None
            if reach[1] == (start, end):
                return _Change(*reach[0], self._printer.atoms(new[left : len(new) - right]))
            left, right = left - (reach[1][0] < start), right - (reach[1][1] > end)
        return None

    def _within(self, old: Atom, new: Atom) -> _Change | None:
        """The change of one argument, cell or script, if nothing else differs."""
        if old.shape != new.shape:
            return None
        pairs = enumerate(zip(old.groups, new.groups, strict=True))
        differing = [(i, a, b) for i, (a, b) in pairs if _key(old, a) != _key(new, b)]
        if len(differing) != 1:
            return None
        index, before, after = differing[0]
        if old.rows:
            before = self._without_blanks(*before)
        stretch = self._stretch(*before)
        change = self._change(atoms_of(self.text, *before), atoms_of(new.latex, *after))
        if stretch is None or change is None:
            return None
        if _OPERAND_BEFORE.search(self._source, max(stretch[0] - _NEAR, 0), stretch[0]) or (
            _OPERAND_AFTER.match(self._source, stretch[1])
        ):
            script = index >= len(old.arguments) or old.head == r"\sqrt"
            return _Change(*stretch, operand(self._applied(change, stretch), script=script), is_operand=True)
        return change


def _key(atom: Atom, span: Span) -> str:
    return squeezed(atom.latex[span[0] : span[1]])


def _one_line(text: str) -> str:
    return " ".join(text.split())
