"""What it would take to accuse a link that fails.

A link is accused only if it is written as a rewriting and nothing unsaid could explain the difference.
"""

from __future__ import annotations

from enum import Enum, auto

import sympy as sp

from stepcheck import notation
from stepcheck.claims import Claim, Relation
from stepcheck.documents import shapes
from stepcheck.documents.judge.alibis import ALIBIS, has_one_solution, is_equation, is_near_miss
from stepcheck.documents.judge.persuasion import CONSTANT, LARGE
from stepcheck.documents.judge.posing import is_expansion
from stepcheck.documents.judge.terms import (
    computes,
    vocabulary,
)
from stepcheck.documents.judge.trial import Version
from stepcheck.documents.link import Cue, Fact, Link, Position
from stepcheck.engine import rough


class Need(Enum):
    """What it would take to accuse a failing link."""

    NOTHING = auto()
    REPAIR = auto()
    """A small edit after which it holds."""
    MORE = auto()
    """More than the tool can find out."""


def need(link: Link, version: Version) -> Need:
    if link.asserted:
        return Need.MORE if version.opaque else Need.NOTHING
    if any(alibi(link, version) for alibi in ALIBIS):
        return Need.MORE
    if version.lhs.has(sp.zoo) or version.rhs.has(sp.zoo):
        return Need.MORE if version.one_sided else Need.REPAIR
    if version.closed and version.opaque and not version.used:
        return Need.NOTHING if _is_worked_in_units(link, version) else Need.MORE
    return Need.NOTHING if _speaks_for_itself(link, version) else Need.REPAIR


def _is_worked_in_units(link: Link, version: Version) -> bool:
    worked = link.position is Position.LATER and not shapes.is_literal(shapes.without_unit(link.left.node))
    return worked and is_near_miss(version)


def _speaks_for_itself(link: Link, version: Version) -> bool:
    """Whether it is plainly meant as an identity in just the names that it shows."""
    if (
        version.one_sided
        or version.abstract
        or version.opaque
        or Cue.LOOSE in link.cues
        or not version.likeliest
    ):
        return False
    if not version.used and (version.closed or _calculates(link, version) or _agrees_in_part(version)):
        return True
    absorbing = CONSTANT in version.names[0] & version.names[1] and not computes(version.lhs)
    if absorbing or version.contrived or _is_constrained(link, version) or has_one_solution(version):
        return False
    if any(not fact.ordered for fact in version.facts):
        sure = all(rule.fact.near and not (rule.fact.contested or rule.particular) for rule in version.used)
        return sure and _is_row(link) and not version.closed
    return computes(version.lhs) or computes(version.rhs) or _is_row(link) or bool(version.used)


def _is_row(link: Link) -> bool:
    return link.position is Position.LATER and Cue.DISPLAYED in link.cues


def _calculates(link: Link, version: Version) -> bool:
    """A derivative, an integral or a few terms of a series owe nothing to what is said of the variable."""
    return is_expansion(link) or (computes(version.lhs) and len(version.names[0]) < 2)


def _agrees_in_part(version: Version) -> bool:
    """Matrices that are worked out alike in most entries are meant to be equal in all."""
    if not (version.lhs.is_Matrix and version.rhs.is_Matrix):
        return False
    found = rough.gaps_of(Claim(version.lhs, Relation.EQ, version.rhs, version.conditions))
    agreeing = [] if found is None else [gap.contains(0) for gap in found[1]]
    large = sp.count_ops(version.lhs) + sp.count_ops(version.rhs) >= 2 * LARGE
    return large and len(agreeing) > 3 and 4 * sum(agreeing) >= 3 * len(agreeing)


def _is_constrained(link: Link, version: Version) -> bool:
    """Whether an equation nearby ties the link's names together, in a way that no substitution may show."""
    free = version.names[0] | version.names[1]
    own = {spelt for spelt, symbol in version.reading.symbols.items() if vocabulary(symbol) <= free}
    sides = {link.left.node, link.right.node, *link.earlier}
    others = (fact for fact in link.facts if fact.own and not {fact.left, fact.right} <= sides)
    plain = (
        fact
        for fact in others
        if not (shapes.applications(fact.left) or shapes.applications(fact.right) or _is_setting(fact))
    )
    tied = (shapes.variables(fact.left) | shapes.variables(fact.right) for fact in plain)
    return any(names and names <= own for names in tied)


def _is_setting(fact: Fact) -> bool:
    return notation.is_name(fact.left) and shapes.is_value(fact.right)


def is_premise(link: Link, version: Version) -> bool:
    """Whether a link that is not accused is an equation, rather than a rewriting that stays in doubt."""
    unknowns = (name for name in version.names[0] | version.names[1] if not name.startswith("{"))
    if not any(unknowns) or link.arrow or computes(version.lhs):
        return False
    if link.position is Position.ALONE:
        return bool(version.mismatch) or is_equation(link, version)
    return (
        not version.names[0] or (not version.names[1] and Cue.DISPLAYED not in link.cues) or version.rhs == 0
    )
