"""Reasons why a link that fails may not be a claim, or may not have been read as it is meant.

Each is a test of the link and of one version of it. To hold back from a new kind of link, add one to ALIBIS.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import takewhile

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck import notation
from stepcheck.documents import shapes
from stepcheck.documents.judge.persuasion import is_large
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
from stepcheck.nodes import Pr
from stepcheck.notation import tree

_NO_DIVISORS = (tree.Number("0"), tree.Name(r"\infty"))


def _is_disowned(link: Link, version: Version) -> bool:
    """The words call it false, speak of another arithmetic, or make two cases of its sides."""
    other_numbers = version.closed and (Cue.BINARY in link.cues or link.relation == "≡")
    return other_numbers or bool(link.cues & {Cue.DENIED, Cue.MODULAR, Cue.CASES})


def _uses_doubtful_facts(link: Link, version: Version) -> bool:
    special = [rule.fact for rule in version.special]
    stated = link.position is Position.ALONE or (
        link.position is Position.FIRST and shapes.is_value(link.left.node)
    )
    if special and (stated or not all(fact.near for fact in special)):
        return True
    if version.strained is not None or any(_is_passed_over(link, version, fact) for fact in version.facts):
        return True
    # A long step does not come within one edit of holding under the wrong one of several definitions.
    rewriting = link.position is Position.LATER or computes(version.reading.exprs[0])
    telling = rewriting and is_large(link) and not (version.one_sided or version.closed)
    if not rewriting and not all(fact.near or fact.ordered for fact in version.facts):
        return True
    settled = (
        telling or not fact.contested or (fact.near and notation.is_name(fact.left)) for fact in version.facts
    )
    return not (all(settled) and all(fact.own and not fact.superseded for fact in version.facts))


def _is_passed_over(link: Link, version: Version, fact: Fact) -> bool:
    """Whether a nearer fact about the same thing could not be used, and so was never tried."""
    nearer = takewhile(lambda each: each != fact, link.facts if fact in link.facts else ())
    usable = {rule.fact for rule in version.rules}
    return any(each.left == fact.left and each not in usable for each in nearer)


def _lacks_context(link: Link, version: Version) -> bool:
    """No edit makes up for several names on one side only, for a function, or for what a fact brought."""
    written = vocabulary(version.reading.exprs[0]) | vocabulary(version.reading.exprs[1])
    if len(version.one_sided) > 2 or version.one_sided - written:
        return True
    unshared = abstractions(version.lhs) ^ abstractions(version.rhs) if version.one_sided else ()
    parts = sp.Tuple(*unshared).atoms(AppliedUndef, sp.Indexed)
    return any(name_of_head(part) in version.one_sided for part in parts)


def _is_misread(link: Link, version: Version) -> bool:
    """A part with no computable meaning is as good as a name only where both sides have it."""
    if version.closed and not version.likeliest and link.position is Position.ALONE:
        return True
    differentials = any(part.startswith(r"\mathrm{d}") for part in version.opaque)
    return differentials or any(name.startswith("{") for name in version.one_sided)


def _is_indeterminate(link: Link, version: Version) -> bool:
    """`0/0` and `∞ - ∞` name the kind of a limit, not its value."""
    match shapes.unwrapped(link.right.node):
        case tree.Fraction(_, below) | tree.Product((_, below), ("/",)) if below in _NO_DIVISORS:
            return True
    both = sp.Tuple(version.lhs, version.rhs)
    return version.closed and both.has(sp.oo, -sp.oo) and not both.has(*OPERATORS)


def _sums_a_law(link: Link, version: Version) -> bool:
    """A model of a random variable has no density, nor need it take whole values."""
    sums = sp.Tuple(version.lhs, version.rhs).atoms(sp.Sum, sp.Integral) if version.reading.random else ()
    return any(each.has(Pr) for each in sums)


def _drops_terms(link: Link, version: Version) -> bool:
    """Whether the right side is the left with terms struck out, which is done when they vanish."""
    left, right = (set(sp.Add.make_args(normal(side))) for side in (version.lhs, version.rhs))
    return right < left and all(map(vocabulary, left - right))


def _is_estimate(link: Link, version: Version) -> bool:
    """`π = 3.141591` may be what a method gives."""
    named = notation.is_name(link.left.node) or isinstance(link.left.node, tree.Function)
    return version.closed and named and Cue.ESTIMATE in link.cues and is_near_miss(version)


def _is_half_substituted(link: Link, version: Version) -> bool:
    """Midway through a substitution, an integral over u still holds the x that u depends on."""
    for integral in sp.Tuple(version.lhs, version.rhs).atoms(sp.Integral):
        variable, *ends = integral.limits[0]
        others = vocabulary(integral.function) - {variable.name}
        for fact in link.facts if ends else ():
            names = notation.free_names(fact.left) | notation.free_names(fact.right)
            if (
                fact.near
                and shapes.stem(fact.left) in {variable.name} | others
                and variable.name in names
                and names & others
            ):
                return True
    return False


def _is_absurdity(link: Link, version: Version) -> bool:
    """`0 = 1` on its own is the end of an argument, and `1 = 100` a change of units."""
    left = link.left.node
    match left:
        case tree.Group("(", ")", (tree.Fraction(tree.Number(), tree.Number()),) | (_, _)):
            plain = True  # A Legendre symbol, or a greatest common divisor.
        case _:
            plain = shapes.is_literal(left)
    return link.position is Position.ALONE and plain and shapes.is_literal(link.right.node)


def is_equation(link: Link, version: Version) -> bool:
    """Whether it reads as a condition on its variables, as `x^2 - 5x + 6 = 0` does."""
    written = version.reading.exprs[:2]
    left, right = map(vocabulary, written)
    if link.position is Position.LATER or not (left or right):
        return False
    if computes(written[0]):
        return False
    supposed = Cue.IF in link.cues and (bool(left ^ right) or version.abstract or not is_large(link))
    if supposed or Cue.SOLVE in link.cues:
        return link.position is Position.ALONE or bool(left - right and right - left)
    return link.position is Position.ALONE and has_one_solution(version)


def has_one_solution(version: Version) -> bool:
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


def is_near_miss(version: Version) -> bool:
    """Whether two numbers are too near for a change of units to account for the difference."""
    ratio = (
        normal(version.lhs) / normal(version.rhs)
        if is_scalar(version.lhs) and is_scalar(version.rhs)
        else sp.nan
    )
    return is_modest(ratio) and bool(ratio.is_comparable and abs(ratio - 1).evalf(5) < 0.08)


ALIBIS: tuple[Callable[[Link, Version], bool], ...] = (
    _is_disowned,
    _lacks_context,
    _uses_doubtful_facts,
    _is_misread,
    _is_indeterminate,
    _is_absurdity,
    _is_estimate,
    _is_half_substituted,
    _sums_a_law,
    _drops_terms,
    is_equation,
)
