"""Whether an edit that mends a step shows a slip, or only stands in for something unsaid."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import lru_cache

import sympy as sp

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Failure, Form
from stepcheck.documents.context.model import Reliance, Where
from stepcheck.documents.link import Link, Mark, Position
from stepcheck.documents.variants import building
from stepcheck.documents.variants.repairs import Repair
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.fixes.edits import Edit, Slip
from stepcheck.nodes import Cov, Var
from stepcheck.notation import tree
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import (
    OPERATORS,
    TRIGONOMETRIC,
    abstractions,
    computes,
    difference,
    is_scalar,
    normal,
    symbols_of,
    vocabulary,
)
from stepcheck.symbolic.substitution import substituted

CONSTANT = "C"
"""An arbitrary constant swallows factors and terms from one row to the next."""


def goes_on(link: Link) -> bool:
    """Whether it is a long step of a calculation: a link of a chain, or an integral that is worked on."""
    working = (
        link.position is Position.LATER or is_rewritten_again(link) or trees.has_integral(link.left.node)
    )
    return working and link.size >= thresholds.LARGE


def is_rewritten_again(link: Link) -> bool:
    """It opens a chain whose next member has its variables too. In `x^2 - 1 = 2x = 0` all are equations."""
    following = link.following
    if link.position is not Position.FIRST or following is None or trees.is_value(following):
        return False
    return trees.free_stems(link.right.node) <= trees.letters(following)


def is_never_equal(step: Failure) -> bool:
    """Whether its variables cancel in a way that an equation to be solved would not show."""
    variant = step.variant
    if (
        (variant.names[1] and variant.one_sided)
        or variant.closed
        or variant.abstract
        or variant.opaque
        or variant.used
        or not variant.likeliest
    ):
        return False
    if not all(map(is_scalar, variant.sides)) or sp.Tuple(*variant.sides).has(*OPERATORS):
        return False
    periodic = TRIGONOMETRIC if variant.names[1] else (*TRIGONOMETRIC, sp.exp, sp.log, sp.cosh)
    telling = variant.lhs.has(*periodic) or (step.link.position is Position.LATER and not variant.names[1])
    if not telling or building.arbitrary_constants(*variant.sides):
        return False
    gap = difference(variant.lhs, variant.rhs)
    there = substituted(dict.fromkeys(symbols_of(gap), sp.Rational(3, 7)), gap)
    return step.check.holds(replace(variant, lhs=gap, rhs=there))


def is_sign(step: Failure, edit: Edit) -> bool:
    return edit.kind is Slip.SIGN


def is_in_place(step: Failure, edit: Edit) -> bool:
    """Whether it changes only a sign, an exponent or a number, and so keeps the form of an equation."""
    return edit.kind in (Slip.SIGN, Slip.EXPONENT, Slip.NUMBER) or isinstance(edit.removed, tree.Number)


def keeps_its_names(step: Failure, edit: Edit) -> bool:
    return all(node is None or trees.is_value(node) for node in (edit.removed, edit.added))


def may_be_a_slip(step: Failure, edit: Edit) -> bool:
    """Whether an edit is worth trying. It is a quick part of what `is_a_slip` asks."""
    link, variant = step.link, step.variant
    within = edit.site.within
    if variant.abstract and within is not None and trees.size(within) < thresholds.LARGE:
        return False
    touched = {notation.canonical(node) for node in (edit.removed, edit.added) if node is not None}
    applied = isinstance(edit.site.parent, tree.Apply) and touched.isdisjoint(variant.reading.symbols)
    if variant.abstract and isinstance(edit.site.node, tree.Apply) and edit.removed == edit.site.node.head:
        return False
    if any(isinstance(node, tree.Postfix) and notation.is_name(node) for node in (edit.removed, edit.added)):
        if link.position is not Position.LATER or edit.kind is not Slip.NAME:
            return False  # A prime or a star may be an operation that was read as a label.
        if (
            edit.removed
            and edit.added
            and trees.stem(edit.removed) != trees.stem(edit.added)
            and variant.abstract
        ):
            return False  # Unknown functions are not misprints of variables.
    if edit.kind is Slip.FACTOR and not _arguments(link).isdisjoint(touched):
        return False  # `s(t)` was read as a product, and the edit makes up for that.
    if touched & set(variant.opaque) or (applied and edit.kind is Slip.NAME):
        return False  # Two functions may well agree, in ways that the text gives in words.
    symbols = variant.reading.symbols
    if any(name in symbols and vocabulary(symbols[name]) & variant.reading.random for name in touched):
        return False  # The mean of a random variable may be known to be 0 or 1, or another's.
    around = (
        edit.site.parent if isinstance(edit.site.parent, tree.Product | tree.Fraction) else edit.site.node
    )
    absorbed = {CONSTANT} in (trees.mentions(edit.site.node), trees.mentions(around))
    if (variant.abstract and edit.kind is Slip.TERM) or absorbed:
        return False
    counts = _name_counts(link.left.node, link.right.node)
    near = trees.mentions(edit.site.node) | touched
    return all(
        # A name that stands just once cannot cancel.
        name in near if counts[name] > 1 else name in touched and edit.kind in (Slip.NAME, Slip.FACTOR)
        for name in _one_sided_symbols(variant)
        if counts[name]
    )


def _arguments(link: Link) -> set[str]:
    """Each name that stands alone in round brackets, with them and without."""
    parts = (part for side in (link.left, link.right) for part in tree.walk(side.node))
    groups = (part for part in parts if isinstance(part, tree.Group) and part.open == "(")
    lone = (each for each in groups if len(each.items) == 1 and isinstance(each.items[0], tree.Name))
    return {notation.canonical(node) for each in lone for node in (each, each.items[0])}


def _one_sided_symbols(variant: Variant) -> list[str]:
    """As they are spelt in the text, but for those that a variance or a derivative may do away with."""
    names = variant.one_sided and variant.one_sided - _under_erasers(variant.lhs, variant.rhs)
    symbols = variant.reading.symbols.items() if names else ()
    return [name for name, symbol in symbols if getattr(symbol, "name", "") in names]


@lru_cache(maxsize=16)
def _under_erasers(*sides: sp.Basic) -> frozenset[str]:
    return frozenset().union(*map(vocabulary, sp.Tuple(*sides).atoms(Var, Cov, sp.Derivative)))


@lru_cache(maxsize=16)
def _name_counts(*nodes: tree.Node) -> Counter[str]:
    return Counter(
        notation.canonical(part) for node in nodes for part in tree.walk(node) if notation.is_name(part)
    )


def is_a_slip(step: Failure, repair: Repair) -> bool:
    """Whether this edit shows a slip, rather than standing in for something unsaid."""
    link, variant, edit = step.link, step.variant, repair.edit
    if step.check.plain.has_matrices:  # An edit that mends the 1 by 1 case must make sense for matrices too.
        edited = step.check.reread(step.check.plain, *repair.variant.reading.nodes[:2])
        if edited is None or len(edited.opaque) > len(step.check.plain.opaque):
            return False
    if edit.site.is_bound and edit.removed in _variables_of(edit.site.parent, link):
        return True  # Nothing is integrated up to its own variable.
    alone = link.position is Position.ALONE
    if alone and variant.one_sided and not all(variant.names):
        return False  # An edit that makes the unknowns cancel only does away with an equation.
    brief = alone and link.size < thresholds.LARGE and not variant.reading.exprs[0].has(*OPERATORS)
    sign = edit.kind is Slip.SIGN and all(fact.adjacent for fact in variant.facts)
    if brief and variant.reliance > Reliance.DECLARED and step.form is Form.REWRITING and not sign:
        return False  # A short equation is one edit from many a fact.
    if edit.added is not None and not _is_present(edit.added, variant):
        return False
    if repair.which == "lhs" and edit.kind is Slip.NUMBER and variant.special and not step.inherits:
        return False  # It changes the problem to suit a fact.
    other = link.right if repair.which == "lhs" else link.left
    size = link.size
    copy = edit.kind in (Slip.NAME, Slip.FACTOR, Slip.TERM) and size < thresholds.LARGE
    copy = copy or (brief and not variant.used) or trees.leaves(repair.node) == trees.leaves(other.node)
    if copy and normal(repair.variant.lhs) == normal(repair.variant.rhs):
        # Nobody writes A = A on purpose, except as a row copied into a longer chain.
        if link.position is not Position.LATER or size < thresholds.LARGE or edit.kind is Slip.TERM:
            return False
        if (variant.one_sided or variant.abstract) and not _is_stray_factor(edit):
            return False
    if variant.abstract and not _leaves_abstractions(variant, repair, size):
        return False
    mended = variant.one_sided - repair.variant.one_sided
    if not mended:
        return True
    if link.position is Position.ALONE and size < thresholds.LARGE and not computes(variant.lhs):
        return False
    if edit.kind is Slip.NAME and edit.removed is not None and edit.added is not None:
        return _is_misprint(link, repair, edit.removed, edit.added)
    # A term may be zero for a reason given in words. A factor is seldom one.
    return (
        edit.kind is Slip.FACTOR
        and size >= thresholds.LARGE
        and notation.is_name(edit.removed or edit.added or other.node)
    )


def _variables_of(node: tree.Node | None, link: Link) -> list[tree.Node]:
    """That of an integral, or of the integral that a bracket comes from."""
    if isinstance(node, tree.Evaluation) and link.context.variable:
        return [tree.Name(link.context.variable)]
    return [node.variable] if isinstance(node, tree.Integral) and node.variable else []


def _is_present(node: tree.Node, variant: Variant) -> bool:
    """Whether the names that an edit brings in are still in the step, once its facts are in."""
    return all(trees.subject(fact.left).isdisjoint(trees.mentions(node)) for fact in variant.facts)


def _is_stray_factor(edit: Edit) -> bool:
    return edit.kind is Slip.FACTOR and isinstance(edit.removed, tree.Name) and edit.site.within is None


def _is_misprint(link: Link, repair: Repair, wrong: tree.Node, right: tree.Node) -> bool:
    """One name for another is a change of notation only if all of one goes, and the other is new."""
    edited, other = (link.left, link.right) if repair.which == "lhs" else (link.right, link.left)
    if not (notation.is_name(wrong) and notation.is_name(right)):
        return False
    return notation.canonical(wrong) in trees.mentions(other.node) or notation.canonical(
        right
    ) in trees.mentions(edited.node)


def _leaves_abstractions(variant: Variant, repair: Repair, size: int) -> bool:
    """`f(-x) = f(x)` or `Cov(X, Y) = 0` may be known of these things, so editing them shows nothing."""
    before = abstractions(variant.lhs) | abstractions(variant.rhs)
    after = abstractions(repair.variant.lhs) | abstractions(repair.variant.rhs)
    within = repair.edit.site.within
    if within is not None:
        return trees.size(within) >= thresholds.LARGE
    if repair.edit.kind is Slip.TERM or before != after:
        shared = abstractions(variant.lhs) & abstractions(variant.rhs)
        changed = abstractions(repair.variant.lhs) ^ abstractions(variant.lhs)
        changed |= abstractions(repair.variant.rhs) ^ abstractions(variant.rhs)
        return before == after and (not changed or bool(shared)) and size >= thresholds.LARGE
    return bool(vocabulary(variant.lhs) & vocabulary(variant.rhs))


def puts_values_in(link: Link, variant: Variant) -> bool:
    """Whether the words present it as what comes of the numbers that were just given."""
    if (
        not (variant.closed and variant.used)
        or trees.is_value(link.left.node)
        or variant.reliance > Reliance.SOLE
        or link.supposition
    ):
        return False
    drawn = link.words.find((Cue.CONSEQUENCE, Cue.COPULA), Where.CLAUSE) or link.position is Position.LATER
    given = all(
        each.name in ("value", "formula", "square", "same") and trees.is_quantity(each.fact.left)
        for each in variant.used
    )
    given = given and not any(trees.is_variable(each.right) and not each.declared for each in variant.facts)
    fresh = all(fact.adjacent or fact.declared for fact in variant.facts) and not _works_out_anew(
        link, variant
    )
    system = link.sequel is not None or any(each.above for each in link.rows)
    return (
        bool(drawn)
        and not (system and link.position is Position.ALONE and Mark.DISPLAYED in link.marks)
        and given
        and fresh
        and link.right.node != tree.Number("0")
        and (len(variant.facts) > 1 or not notation.is_name(link.left.node))
    )


def _works_out_anew(link: Link, variant: Variant) -> bool:
    """`1/v = 1/10 - 1/5 = ...` finds a new v, since its working does not have the old one."""
    [fact, *more] = variant.facts
    numbers = set(tree.by_kind(link.right.node).get(tree.Number, ()))
    lone = not more and not fact.together and trees.is_literal(fact.right) and link.position is Position.FIRST
    return lone and len(numbers) > 1 and numbers.isdisjoint(tree.walk(fact.right))
