"""Whether a link that fails is a slip, or may mean something that the tool cannot see.

A link is accused only if it is written as a rewriting and nothing unsaid could explain the difference.
"""

from __future__ import annotations

from collections import Counter
from enum import Enum, auto
from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck import notation
from stepcheck.claims import Claim, Relation
from stepcheck.documents import shapes
from stepcheck.documents.judge import screen
from stepcheck.documents.judge.edits import Edit, Kind
from stepcheck.documents.judge.fixes import Repair
from stepcheck.documents.judge.posing import is_expansion
from stepcheck.documents.judge.terms import (
    OPERATORS,
    abstractions,
    computes,
    is_modest,
    is_scalar,
    name_of_head,
    normal,
    symbols_of,
    vocabulary,
)
from stepcheck.documents.judge.trial import Version
from stepcheck.documents.link import Cue, Fact, Link, Position
from stepcheck.nodes import Cov, Pr, Var
from stepcheck.notation import tree

_CONSTANT = "C"
"""An arbitrary constant swallows factors and terms from one row to the next."""
_LARGE = 14
"""The size, in nodes, from which two sides do not come within one edit of each other by chance."""


class Need(Enum):
    """What it would take to accuse a failing link."""

    NOTHING = auto()
    REPAIR = auto()
    """A small edit after which it holds."""
    MORE = auto()
    """More than the tool can find out."""


def need(link: Link, version: Version) -> Need:
    if link.asserted:
        return Need.NOTHING
    if link.cues & {Cue.DENIED, Cue.MODULAR} or not all(
        fact.own and not fact.superseded for fact in version.facts
    ):
        return Need.MORE
    if any(fact.contested and not (fact.near and notation.is_name(fact.left)) for fact in version.facts):
        return Need.MORE
    if version.closed and (
        Cue.BINARY in link.cues or (not version.likeliest and link.position is Position.ALONE)
    ):
        return Need.MORE
    if _sums_a_law(version) or _drops_terms(version) or _is_misread(version):
        return Need.MORE
    if (
        (version.closed and link.relation == "≡")
        or _is_estimate(link, version)
        or _is_restated(link, version)
    ):
        return Need.MORE
    if _is_half_substituted(link, version):
        return Need.MORE
    if version.lhs.has(sp.zoo) or version.rhs.has(sp.zoo):
        return Need.MORE if version.one_sided else Need.REPAIR
    if version.closed and version.opaque and not version.used:
        worked = link.position is Position.LATER and not shapes.is_literal(
            shapes.without_unit(link.left.node)
        )
        return Need.NOTHING if worked and _is_near_miss(version) else Need.MORE
    if version.closed and not version.used and version.likeliest:
        return Need.MORE if _is_absurdity(link) else Need.REPAIR if Cue.LOOSE in link.cues else Need.NOTHING
    if link.position is Position.ALONE and any(
        rule.particular and not rule.fact.ordered for rule in version.used
    ):
        return Need.MORE
    if len(version.one_sided) > 2 or _is_equation(link, version):
        return Need.MORE
    if _has_stray_function(version):
        return Need.MORE
    if version.one_sided - _written(version):
        return Need.MORE  # A fact brought the name in, so no edit of the link could account for it.
    if version.one_sided or version.abstract or version.opaque or Cue.LOOSE in link.cues:
        return Need.REPAIR
    if _agrees_in_part(version) or (version.likeliest and not version.used and _calculates(link, version)):
        return Need.NOTHING
    if not version.likeliest or version.contrived or _is_constrained(link, version):
        return Need.REPAIR
    if _has_one_solution(version) or (
        _CONSTANT in version.names[0] and _CONSTANT in version.names[1] and not computes(version.lhs)
    ):
        return Need.REPAIR
    if any(not fact.ordered for fact in version.facts):
        sure = all(rule.fact.near and not (rule.fact.contested or rule.particular) for rule in version.used)
        return Need.NOTHING if sure and _is_row(link) and not version.closed else Need.REPAIR
    calculation = computes(version.lhs) or computes(version.rhs)
    return Need.NOTHING if calculation or _is_row(link) or version.used else Need.REPAIR


def is_premise(link: Link, version: Version) -> bool:
    """Whether a link that is not accused is an equation, rather than a rewriting that stays in doubt."""
    if version.closed or link.arrow or computes(version.lhs):
        return False
    if link.position is Position.ALONE:
        return bool(version.mismatch) or _is_equation(link, version)
    return (
        not version.names[0] or (not version.names[1] and Cue.DISPLAYED not in link.cues) or version.rhs == 0
    )


def _written(version: Version) -> frozenset[str]:
    """The names that the link has before any fact is put in."""
    return vocabulary(version.reading.exprs[0]) | vocabulary(version.reading.exprs[1])


def _is_misread(version: Version) -> bool:
    """A part with no computable meaning is as good as a name only where both sides have it."""
    if any(name.startswith("{") for name in version.one_sided):
        return True
    both = sp.Tuple(version.lhs, version.rhs)
    informal = version.closed and both.has(sp.oo, -sp.oo) and not both.has(*OPERATORS)
    return (
        informal
        or _is_indeterminate(version.reading.nodes[1])
        or any(part.startswith(r"\mathrm{d}") for part in version.opaque)
    )


def _is_indeterminate(node: tree.Node) -> bool:
    """`0/0` and `∞/∞` name the kind of a limit, not its value."""
    match shapes.unwrapped(node):
        case tree.Fraction(_, below) | tree.Product((_, below), ("/",)):
            return below in (tree.Number("0"), tree.Name(r"\infty"))
    return False


def _sums_a_law(version: Version) -> bool:
    """A model of a random variable has no density, nor need it take whole values."""
    sums = sp.Tuple(version.lhs, version.rhs).atoms(sp.Sum, sp.Integral) if version.reading.random else ()
    return any(each.has(Pr) for each in sums)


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


def _drops_terms(version: Version) -> bool:
    """Whether the right side is the left with terms struck out, which is done when they vanish."""
    left, right = (set(sp.Add.make_args(normal(side))) for side in (version.lhs, version.rhs))
    return right < left and all(map(vocabulary, left - right))


def _agrees_in_part(version: Version) -> bool:
    """Matrices that are worked out alike in most entries are meant to be equal in all."""
    if version.used or not (version.likeliest and version.lhs.is_Matrix and version.rhs.is_Matrix):
        return False
    found = screen.gaps_of(Claim(version.lhs, Relation.EQ, version.rhs, version.conditions))
    agreeing = [] if found is None else [gap.contains(0) for gap in found[1]]
    large = sp.count_ops(version.lhs) + sp.count_ops(version.rhs) >= 2 * _LARGE
    return large and len(agreeing) > 3 and 4 * sum(agreeing) >= 3 * len(agreeing)


def _is_near_miss(version: Version) -> bool:
    """Whether two numbers are too near for a change of units to account for the difference."""
    ratio = (
        normal(version.lhs) / normal(version.rhs)
        if is_scalar(version.lhs) and is_scalar(version.rhs)
        else sp.nan
    )
    return is_modest(ratio) and bool(ratio.is_comparable and abs(ratio - 1).evalf(5) < 0.08)


def _is_setting(fact: Fact) -> bool:
    return notation.is_name(fact.left) and _is_value(fact.right)


def _calculates(link: Link, version: Version) -> bool:
    """A derivative, an integral or a few terms of a series owe nothing to what is said of the variable."""
    return is_expansion(link) or (computes(version.lhs) and len(version.names[0]) < 2)


def _is_estimate(link: Link, version: Version) -> bool:
    """`π = 3.141591` may be what a method gives."""
    named = notation.is_name(link.left.node) or isinstance(link.left.node, tree.Function)
    return version.closed and named and Cue.ESTIMATE in link.cues and _is_near_miss(version)


def _is_restated(link: Link, version: Version) -> bool:
    """A new value for the very expression that a fact is about is likely another case."""
    compound = link.position is not Position.LATER and not shapes.is_quantity(link.left.node)
    return compound and any(fact.left == link.left.node and not fact.ordered for fact in version.facts)


def _is_half_substituted(link: Link, version: Version) -> bool:
    """Midway through a substitution, an integral over u still holds the x that u depends on."""
    for integral in sp.Tuple(version.lhs, version.rhs).atoms(sp.Integral):
        variable, *ends = integral.limits[0]
        others = vocabulary(integral.function) - {variable.name}
        for fact in link.facts if ends else ():
            names = shapes.variables(fact.left) | shapes.variables(fact.right)
            if (
                fact.near
                and shapes.stem(fact.left) in {variable.name} | others
                and variable.name in names
                and names & others
            ):
                return True
    return False


def _is_row(link: Link) -> bool:
    return link.position is Position.LATER and Cue.DISPLAYED in link.cues


def _is_absurdity(link: Link) -> bool:
    """`0 = 1` on its own is the end of an argument, and `1 = 100` a change of units."""
    left = link.left.node
    match left:
        case tree.Group("(", ")", (tree.Fraction(tree.Number(), tree.Number()),) | (_, _)):
            plain = True  # A Legendre symbol, or a greatest common divisor.
        case _:
            plain = shapes.is_literal(left)
    return link.position is Position.ALONE and plain and shapes.is_literal(link.right.node)


def _is_equation(link: Link, version: Version) -> bool:
    """Whether it reads as a condition on its variables, as `x^2 - 5x + 6 = 0` does."""
    left, right = version.names
    if link.position is Position.LATER:
        return False
    if computes(version.lhs) and right <= left and right:
        return False
    if Cue.SOLVE in link.cues and not computes(version.lhs) and link.position is Position.ALONE:
        return True
    return link.position is Position.ALONE and _has_one_solution(version)


def _has_one_solution(version: Version) -> bool:
    """A linear equation in one unknown is there to be solved, however near it comes to an identity."""
    symbols = symbols_of(version.lhs, version.rhs)
    if (
        len(symbols) != 1
        or version.abstract
        or version.used
        or version.lhs.is_Matrix
        or version.rhs.is_Matrix
    ):
        return False
    sides = [normal(side) for side in (version.lhs, version.rhs)]
    if any(sp.count_ops(side) > 30 or not side.is_polynomial(*symbols) for side in sides):
        return False
    slopes = [side.diff(*symbols) for side in sides]
    return all(slope.is_number for slope in slopes) and slopes[0] != slopes[1]


def could_convince(link: Link, version: Version, certain: bool, edit: Edit) -> bool:
    """Whether an edit is worth trying. It is a quick part of what `convinces` asks."""
    if certain:
        return True
    within = edit.spot.within
    if version.abstract and within is not None and shapes.size(within) < _LARGE:
        return False
    touched = {notation.canonical(node) for node in (edit.removed, edit.added) if node is not None}
    if touched & set(version.opaque):
        return False
    symbols = version.reading.symbols
    if any(name in symbols and vocabulary(symbols[name]) & version.reading.random for name in touched):
        return False  # The mean of a random variable may be known to be 0 or 1, or another's.
    if (version.abstract and edit.kind is Kind.TERM) or shapes.mentions(edit.spot.node) == {_CONSTANT}:
        return False
    counts = _name_counts(link.left.node, link.right.node)
    near = shapes.mentions(edit.spot.node) | touched
    return all(
        # A name that stands just once cannot cancel.
        name in near if counts[name] > 1 else name in touched and edit.kind in (Kind.NAME, Kind.FACTOR)
        for name in _one_sided_symbols(version)
        if counts[name]
    )


def _one_sided_symbols(version: Version) -> list[str]:
    """As they are spelt in the text, but for those that a variance or a derivative may do away with."""
    names = version.one_sided and version.one_sided - _under_erasers(version.lhs, version.rhs)
    symbols = version.reading.symbols.items() if names else ()
    return [name for name, symbol in symbols if getattr(symbol, "name", "") in names]


@lru_cache(maxsize=16)
def _under_erasers(*sides: sp.Basic) -> frozenset[str]:
    return frozenset().union(*map(vocabulary, sp.Tuple(*sides).atoms(Var, Cov, sp.Derivative)))


def _has_stray_function(version: Version) -> bool:
    """Whether only one side has some unknown function or sequence, which no small edit would make up for."""
    unshared = abstractions(version.lhs) ^ abstractions(version.rhs) if version.one_sided else ()
    parts = sp.Tuple(*unshared).atoms(AppliedUndef, sp.Indexed)
    return any(name_of_head(part) in version.one_sided for part in parts)


@lru_cache(maxsize=16)
def _name_counts(*nodes: tree.Node) -> Counter[str]:
    return Counter(
        notation.canonical(part) for node in nodes for part in tree.walk(node) if notation.is_name(part)
    )


def convinces(link: Link, version: Version, repair: Repair) -> bool:
    """Whether this edit shows a slip, rather than standing in for something unsaid."""
    edit = repair.edit
    other = link.right if repair.which == "lhs" else link.left
    size = shapes.size(link.left.node) + shapes.size(link.right.node)
    edited, kept = version.names if repair.which == "lhs" else version.names[::-1]
    if edited and not (kept or computes(version.lhs)):
        return False  # An edit that makes the unknowns cancel has done away with an equation.
    copy = edit.kind in (Kind.NAME, Kind.FACTOR, Kind.TERM) and size < _LARGE
    copy = copy or _leaves(repair.node) == _leaves(other.node)
    if copy and normal(repair.version.lhs) == normal(repair.version.rhs):
        # Nobody writes A = A on purpose, except as a row copied into a longer chain.
        if link.position is not Position.LATER or size < _LARGE or edit.kind is Kind.TERM:
            return False
        if (version.one_sided or version.abstract) and not _is_stray_factor(edit):
            return False
    if version.abstract and not _leaves_abstractions(version, repair, size):
        return False
    if any(_is_value(fact.right) and not (fact.near or fact.ordered) for fact in version.facts):
        return edit.kind not in (Kind.NUMBER, Kind.FACTOR, Kind.TERM) and not version.one_sided
    mended = version.one_sided - repair.version.one_sided
    if not mended:
        return True
    if link.position is Position.ALONE and size < _LARGE and not computes(version.lhs):
        return False
    if edit.kind is Kind.NAME and edit.removed is not None and edit.added is not None:
        return _is_misprint(link, repair, edit.removed, edit.added)
    # A term may be zero for a reason given in words. A factor is seldom one.
    return (
        edit.kind is Kind.FACTOR
        and size >= _LARGE
        and notation.is_name(edit.removed or edit.added or other.node)
    )


def _leaves(node: tree.Node) -> Counter[tree.Node]:
    return Counter(part for part in tree.walk(node) if not tree.children(part))


def _is_stray_factor(edit: Edit) -> bool:
    return edit.kind is Kind.FACTOR and isinstance(edit.removed, tree.Name) and edit.spot.within is None


def _is_value(node: tree.Node) -> bool:
    return not shapes.variables(node)


def _is_misprint(link: Link, repair: Repair, wrong: tree.Node, right: tree.Node) -> bool:
    """One name for another is a change of notation only if all of one goes, and the other is new."""
    edited, other = (link.left, link.right) if repair.which == "lhs" else (link.right, link.left)
    if not (notation.is_name(wrong) and notation.is_name(right)):
        return False
    return notation.canonical(wrong) in shapes.mentions(other.node) or notation.canonical(
        right
    ) in shapes.mentions(edited.node)


def _leaves_abstractions(version: Version, repair: Repair, size: int) -> bool:
    """`f(-x) = f(x)` or `Cov(X, Y) = 0` may be known of these things, so editing them shows nothing."""
    before = abstractions(version.lhs) | abstractions(version.rhs)
    after = abstractions(repair.version.lhs) | abstractions(repair.version.rhs)
    within = repair.edit.spot.within
    if within is not None:
        return shapes.size(within) >= _LARGE
    if repair.edit.kind is Kind.TERM or before != after:
        shared = abstractions(version.lhs) & abstractions(version.rhs)
        changed = abstractions(repair.version.lhs) ^ abstractions(version.lhs)
        changed |= abstractions(repair.version.rhs) ^ abstractions(version.rhs)
        return before == after and (not changed or bool(shared)) and size >= _LARGE
    return bool(vocabulary(version.lhs) & vocabulary(version.rhs))
