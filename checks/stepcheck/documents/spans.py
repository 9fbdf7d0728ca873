"""Where the sides and the sign of a step stand in the author's file, to the character."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache

from stepcheck import notation
from stepcheck.documents.source import Excerpt, Formula, Origin
from stepcheck.documents.structure.members import Member
from stepcheck.results import Span, Spans

# A comment has become several blanks, so none lies within one of these.
_STRETCH = re.compile(r"\S+(?: \S+)*")
_ARROW = re.compile(r"\\(?:iff|implie[sd]\w*|therefore|leadsto|[A-Za-z]*[aA]rr(?:ow)?)(?![A-Za-z])|[⇒⟹⇔⟺⇐⟸∴]")


def spans_of(left: Member | None, relation: str, right: Member) -> Spans | None:
    """None if the relation is not written as a sign, as when words stand for it."""
    for formula, start, end in _gaps(left, right):
        if sign := _sign_in(formula.latex.text[start:end], relation, right.dialect):
            start, end = start + sign[0], start + sign[1]
            written = extent(formula.latex.cut(start, end))
            return Spans(_side(left), written, _side(right), extent(formula.latex), (start, end))
    return None


def extent(excerpt: Excerpt) -> Span:
    """The author's text that an excerpt comes from."""
    origin, start, end = _written(excerpt)
    return Span(origin.file, origin.cell, start, end)


def _written(excerpt: Excerpt) -> tuple[Origin, int, int]:
    origin = excerpt.pieces[0].origin
    own = [piece for piece in excerpt.pieces if piece.origin is origin]
    return origin, min(piece.start for piece in own), max(piece.end for piece in own)


def _side(member: Member | None) -> tuple[Span, ...]:
    if member is None:
        return ()
    origin, start, end = _written(member.formula.latex.cut(member.start, member.end))
    stretches = _STRETCH.finditer(origin.text, start, end)
    return (*(Span(origin.file, origin.cell, *each.span()) for each in stretches), *_side(member.rest))


def _gaps(left: Member | None, right: Member) -> Iterator[tuple[Formula, int, int]]:
    """Where the sign may be: before the right side, or else at the end of the formula before."""
    while left is not None and left.rest is not None:
        left = left.rest
    together = left is not None and left.formula is right.formula
    yield right.formula, left.end if left and together else 0, right.start
    if left is not None and not together:
        yield left.formula, left.end, len(left.formula.latex.text)


@lru_cache(maxsize=1024)
def _sign_in(gap: str, relation: str, dialect: notation.Dialect) -> tuple[int, int] | None:
    """The last sign between two sides. Any before it belong to a remark at the end of a row."""
    statements = notation.parse_formula(f"0 {gap} 0", dialect).statements
    signs = [(s.relation == relation, s.start - 2, s.end - 2) for each in statements for s in each.signs]
    signs += [(relation.endswith("=>") or relation == "<==", *each.span()) for each in _ARROW.finditer(gap)]
    return max(signs)[1:] if signs else None
