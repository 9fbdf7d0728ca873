"""Telling an equation, which is a condition on its unknowns, from an identity."""

from __future__ import annotations

import sympy as sp

from stepcheck.documents import thresholds
from stepcheck.documents.context.model import Where, Word
from stepcheck.documents.link import Link, Mark, Position
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.symbolic.expressions import computes, is_modest, is_scalar, normal, symbols_of, vocabulary


def setting_word(link: Link, variant: Variant) -> Word | None:
    """The word that sets the link up as a condition on its variables."""
    written = variant.reading.exprs[:2]
    left, right = map(vocabulary, written)
    if link.position is Position.LATER or not (left or right) or computes(written[0]):
        return None
    if link.words.find((Cue.REWRITE, Cue.IDENTITY), Where.CLAUSE) and left == right:
        return None
    # Beside "equilibrium", two long matrices in the same names are more often something worked out there.
    worked = left == right and link.size >= 2 * thresholds.LARGE and variant.lhs.is_Matrix
    cues = (Cue.SOLVE,) if worked else (Cue.SOLVE, Cue.EQUILIBRIUM)
    word = link.words.find(cues, Where.CLAUSE, Where.BEFORE) or (
        link.words.find(Cue.SOLVE, Where.HEADING)
        if link.words.find(Cue.CONSEQUENCE, Where.CLAUSE) is None
        else None
    )
    if (
        left ^ right
        or variant.abstract
        or link.size < thresholds.LARGE
        or link.words.find(Cue.SUPPOSE, Where.CLAUSE)
    ):
        word = word or link.words.find((Cue.IF, Cue.SUPPOSE), Where.CLAUSE)
    return word if link.position is Position.ALONE or (left - right and right - left) else None


def has_one_solution(link: Link, variant: Variant) -> bool:
    """A linear equation in one unknown is there to be solved, however near it comes to an identity."""
    symbols = symbols_of(variant.lhs, variant.rhs)
    if (
        len(symbols) != 1
        or variant.abstract
        or variant.used
        or variant.opaque
        or link.words.find(Cue.REWRITE, Where.CLAUSE)
    ):
        return False
    sides = [normal(side) for side in (variant.lhs, variant.rhs)]
    if not all(is_scalar(side) and is_modest(side) and side.is_polynomial(*symbols) for side in sides):
        return False
    slopes = [side.diff(*symbols) for side in sides]
    return all(slope.is_number for slope in slopes) and slopes[0] != slopes[1]


def is_premise(link: Link, variant: Variant) -> bool:
    """Whether a link that is not reported is an equation, rather than a rewriting that stays in doubt."""
    if not any(not name.startswith("{") for name in variant.all_names) or link.arrow or computes(variant.lhs):
        return False
    if link.position is Position.ALONE:
        return bool(variant.mismatch or setting_word(link, variant)) or has_one_solution(link, variant)
    inline = Mark.DISPLAYED not in link.marks
    return not variant.names[0] or (not variant.names[1] and inline) or variant.rhs is sp.S.Zero
