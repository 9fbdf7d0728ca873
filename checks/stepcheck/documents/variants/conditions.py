"""The conditions that authors state, and those that they leave unsaid. What is stated binds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from stepcheck.claims import INEQUALITIES
from stepcheck.documents import thresholds
from stepcheck.documents.context.model import Basis, Kind
from stepcheck.documents.variants import building
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.nodes import Bracket
from stepcheck.subexpressions import parts_of
from stepcheck.symbolic.expressions import (
    TRIGONOMETRIC,
    in_branches,
    is_branched,
    normal,
    symbols_of,
    vocabulary,
)

_COUNTERS = frozenset("ijklmnN")


def matter(check: Check, variant: Variant) -> bool:
    """Whether a condition could change the verdict. An identity without branches holds everywhere or not."""
    ordering = building.relation_of(check.link) in INEQUALITIES
    return not check.link.asserted and (ordering or is_branched(variant.lhs) or is_branched(variant.rhs))


def usual(check: Check, variant: Variant) -> Variant:
    """Under the nearest condition that the text states for each name, with the other names positive."""
    if not matter(check, variant):
        return variant
    said = nearest(stated(check, variant))
    signs = positive(check, variant, said)
    if building.relation_of(check.link) not in INEQUALITIES:
        names = in_branches(variant.lhs) | in_branches(variant.rhs)
        said, signs = ([each for each in some if vocabulary(each) & names] for some in (said, signs))
    return variant.under(*said, *signs, *_definite(variant))


def as_stated(check: Check, variant: Variant) -> Variant | None:
    """Under the ranges that are plainly said of the names in its roots and logarithms, if there are any."""
    bound = binding(check, variant, near=True) or _far_side(check, variant)
    said = nearest(bound)
    radical = said and any(
        each.exp.is_Rational and not each.exp.is_Integer
        for each in parts_of(sp.Tuple(variant.lhs, variant.rhs), sp.Pow)
    )
    if not said or not (radical or variant.lhs.has(sp.log) or variant.rhs.has(sp.log)):
        return None
    return variant.under(*said) if len(said) == len(bound) else None


def _far_side(check: Check, variant: Variant) -> list[sp.Basic]:
    """What is claimed for all real x is claimed for negative x."""
    every, real = (
        _unrestricted(check, variant, near=True, kinds=(kind,)) for kind in (Kind.ARBITRARY, Kind.REAL)
    )
    names = every & real and every & real & (in_branches(variant.lhs) | in_branches(variant.rhs))
    return [each < 0 for each in symbols_of(variant.lhs, variant.rhs) if each.name in names] if names else []


def _definite(variant: Variant) -> list[sp.Basic]:
    """That each square matrix is positive definite, as one under a root or a logarithm is meant to be."""
    matrices = parts_of(sp.Tuple(variant.lhs, variant.rhs), sp.MatrixSymbol) if variant.has_matrices else ()
    return [
        sp.Q.positive_definite(each)
        for each in sorted(matrices, key=str)
        if each.is_square and each.rows != 1
    ]


def stated(check: Check, variant: Variant) -> list[sp.Basic]:
    """The conditions that bind, then those that the text mentions of other names; the nearest first."""
    found = check.stated(variant)
    bound = [each for each, source in found if source.binding]
    taken = _unrestricted(check, variant).union(
        *(vocabulary(each) for each in bound if not isinstance(each, sp.Ne))
    )
    loose = [each for each, source in found if not source.binding and not vocabulary(each) <= taken]
    cases = _in_cases(variant) if found else set()
    return [each for each in (*bound, *loose) if not vocabulary(each) & cases]


def binding(check: Check, variant: Variant, *, near: bool = False) -> list[sp.Basic]:
    found = [each for each, source in check.stated(variant) if (source.near if near else source.binding)]
    return [each for each in found if not vocabulary(each) & _in_cases(variant)]


def _unrestricted(
    check: Check, variant: Variant, *, near: bool = False, kinds: Sequence[Kind] = (Kind.ARBITRARY, Kind.REAL)
) -> set[str]:
    """The names that the text calls real, or arbitrary."""
    said = (
        each for each in check.link.declared(*kinds) if each.basis is Basis.STATED and (each.near or not near)
    )
    said = (each for each in said if each.kind is Kind.REAL or each.name not in _COUNTERS)
    symbols = variant.reading.symbols
    return {name for each in said if each.name in symbols for name in vocabulary(symbols[each.name])}


def _in_cases(variant: Variant) -> set[str]:
    """The names whose range the link itself splits into cases. Every case is claimed."""
    written = (each for side in variant.reading.exprs[:2] for each in parts_of(side, sp.Piecewise))
    tests = (vocabulary(case) for each in written for _, case in each.args)
    return {name for names in tests if len(names) == 1 for name in names}


def nearest(conditions: list[sp.Basic]) -> list[sp.Basic]:
    """The first condition on each name. An earlier one on the same name may be another case."""
    chosen: list[sp.Basic] = []
    for condition in sorted(conditions, key=lambda each: isinstance(each, sp.Ne)):
        if not any(vocabulary(condition) & vocabulary(each) for each in chosen):
            chosen.append(condition)
    return chosen


def positive(
    check: Check, variant: Variant, given: Sequence[sp.Basic] = (), *, near: bool = False
) -> list[sp.Basic]:
    """That each variable is positive, unless the text says where it lies.
    With `near`, only what it plainly says.
    """
    whole = (*given, *variant.assumed, *binding(check, variant, near=near))
    said = [part for each in whole for part in sp.And.make_args(each)]
    bounded = {
        name
        for each in said
        if not isinstance(each, sp.Ne) and len(names := vocabulary(each)) == 1
        for name in names
    }
    bounded |= _in_cases(variant) | _unrestricted(check, variant, near=near)
    free = bounded | variant.reading.random | building.arbitrary_constants(variant.lhs, variant.rhs)
    symbols = (each for each in symbols_of(variant.lhs, variant.rhs) if each.name not in free)
    return [sp.Gt(each, 0, evaluate=False) for each in symbols if each.is_real and not each.is_positive]


def alternatives(check: Check, variant: Variant) -> Iterator[Variant]:
    """Under other conditions that the author may mean, as far as they agree with what is stated."""
    if check.link.asserted or variant.closed:
        return
    if _needs_whole_numbers(variant):
        yield from counting(check, variant)
    if not matter(check, variant):
        return
    bound, said = nearest(binding(check, variant)), stated(check, variant)
    if acute := _acute(check, variant):
        yield variant.under(*bound, *positive(check, variant), *acute)
    if _may_diverge(variant):
        yield replace(variant.under(*bound), convergent=True)
        yield replace(variant, convergent=True)
    if said:
        yield variant.under(*bound, *positive(check, variant))
        yield variant.under(*said, *positive(check, variant, said))
    for each in said[1:]:
        others = (other for other in bound if vocabulary(other) != vocabulary(each))
        yield variant.under(each, *others, *positive(check, variant, [each]))


def counting(check: Check, variant: Variant) -> Iterator[Variant]:
    """With n, k and their like as positive whole numbers, if it has any that are not said to be real."""
    names = _COUNTERS - _unrestricted(check, variant, kinds=(Kind.REAL,))
    if counters := [each for each in symbols_of(variant.lhs, variant.rhs) if each.name in names]:
        bound = nearest(binding(check, variant))
        yield variant.under(*map(sp.Q.integer, counters), *bound, *positive(check, variant))


def _acute(check: Check, variant: Variant) -> list[sp.Basic]:
    """To take a sine or a cosine under a root, between bars or in an inverse as positive is to take
    the angle as acute.
    """
    both = sp.Tuple(variant.lhs, variant.rhs)
    inside = [power.base for power in parts_of(both, sp.Pow) if not normal(power.exp).is_integer]
    inside += [each.args[0] for each in parts_of(both, sp.Abs, sp.asin, sp.acos, sp.atan, sp.asec)]
    angles = {each.args[0] for each in parts_of(sp.Tuple(*inside), *TRIGONOMETRIC)}
    free = [each.lhs for each in positive(check, variant)] if angles else []
    return [sp.Lt(each, sp.pi / 2, evaluate=False) for each in free if each in angles]


def lenient(check: Check, variant: Variant) -> Variant:
    """An edited link, too, need hold only for acute angles, and where its series and integrals converge."""
    if check.link.asserted:
        return variant
    return replace(
        variant.under(*variant.conditions, *_acute(check, variant)), convergent=_may_diverge(variant)
    )


def _may_diverge(variant: Variant) -> bool:
    both = sp.Tuple(variant.lhs, variant.rhs)
    return bool(
        both.has(sp.Integral, Bracket) or any(each.has(sp.oo) for each in parts_of(both, sp.Sum, sp.Product))
    )


def corners(check: Check, variant: Variant) -> Iterator[Variant]:
    """Ranges that nothing singles out. Holding on one is a reason to doubt a refutation, and no more."""
    said = nearest(binding(check, variant, near=True))
    signs = positive(check, variant.under(), near=True)
    symbols = [each.lhs for each in signs]
    if not symbols:
        return
    yield variant.under(*said, *signs)
    yield variant.under(*said, *signs, *(x < sp.Rational(1, 2) for x in symbols))
    if not any(each.has(sp.oo) for each in parts_of(sp.Tuple(variant.lhs, variant.rhs), sp.Sum)):
        yield variant.under(
            *said, *(x > thresholds.FAR_OUT for x in symbols)
        )  # Two series would both diverge.
    if any(each.args[0] in symbols for each in parts_of(sp.Tuple(variant.lhs, variant.rhs), sp.Abs)):
        yield variant.under(*said, *(x < 0 for x in symbols))
    squared = _squared_in_branches(variant)
    for negative in [x for x in symbols if x in squared][: thresholds.MOST_ROWS]:
        yield variant.under(*said, negative < 0, *(each for each in signs if each.lhs != negative))
    if angles := [each.lhs for each in _acute(check, variant)]:
        for low in (sp.pi / 2, sp.pi):
            yield variant.under(
                *said, *signs, *(x > low for x in angles), *(x < low + sp.pi / 2 for x in angles)
            )
    for bounds in _sign_patterns(variant):
        yield variant.under(*said, *bounds, *signs)


def _squared_in_branches(variant: Variant) -> set[sp.Basic]:
    """The variables whose sign a root or a pair of bars takes away."""
    both = sp.Tuple(variant.lhs, variant.rhs)
    roots = sp.Tuple(*(each.base for each in parts_of(both, sp.Pow) if not normal(each.exp).is_integer))
    barred = (factor for each in parts_of(both, sp.Abs) for factor in sp.Mul.make_args(each.args[0]))
    return {*barred, *(each.base for each in parts_of(roots, sp.Pow) if each.exp.is_even)}


def _sign_patterns(variant: Variant) -> Iterator[list[sp.Basic]]:
    """That whatever stands between bars, under a root or in a logarithm is positive, factor by factor."""
    both = sp.Tuple(variant.lhs, variant.rhs)
    inside = [each.args[0] for each in parts_of(both, sp.Abs, sp.log)]
    inside += [power.base for power in parts_of(both, sp.Pow) if not normal(power.exp).is_integer]
    factors = {factor.as_base_exp()[0] for each in inside for factor in sp.Mul.make_args(normal(each))}
    free = set(symbols_of(both))
    sums = sorted(
        (each for each in factors if each.is_Add and each.free_symbols <= free and each.free_symbols), key=str
    )
    if sums:
        yield [sp.Gt(each, 0, evaluate=False) for each in sums]
    for each in _denominators(both):
        yield from ([sp.Gt(each, 0, evaluate=False)], [sp.Lt(each, 0, evaluate=False)])


def _needs_whole_numbers(variant: Variant) -> bool:
    both = sp.Tuple(variant.lhs, variant.rhs)
    alternating = any(
        normal(power.base).is_negative for power in parts_of(both, sp.Pow) if vocabulary(power.exp)
    )
    return (
        alternating
        or (both.has(sp.pi) and both.has(*TRIGONOMETRIC, sp.exp))
        or both.has(sp.floor, sp.ceiling)
    )


def _denominators(both: sp.Tuple) -> list[sp.Basic]:
    """The sums that a closed form divides by. It is where they vanish that convergence ends."""
    free = set(symbols_of(both))
    below = (power.base for power in parts_of(normal(both), sp.Pow) if power.exp.is_negative)
    return sorted(
        (each for each in below if each.is_Add and each.free_symbols and each.free_symbols <= free), key=str
    )[:2]
