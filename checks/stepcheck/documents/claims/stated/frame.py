"""A stated result and its sources as plain algebra, with the definitions that tell them apart put in."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, replace
from functools import cached_property, wraps

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck import notation
from stepcheck.claims import Claim, Relation
from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.context.model import Premise, Reach, Reliance, Where
from stepcheck.documents.context.origins import defined, sides_of
from stepcheck.documents.link import Link
from stepcheck.documents.variants import conditions
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import decimals_in
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.engine.rough import REFUSALS
from stepcheck.errors import NotationError
from stepcheck.limits import Limit, time_limit
from stepcheck.nodes import Moment, Unevaluated
from stepcheck.notation import conversion, tree
from stepcheck.notation.tree import Node
from stepcheck.results import Outcome
from stepcheck.symbolic import states, trees
from stepcheck.symbolic.algebra import tidy
from stepcheck.symbolic.expressions import OPERATORS, is_modest, is_scalar, symbols_of, vocabulary
from stepcheck.symbolic.sums import Totals

Sides = tuple[sp.Expr, sp.Expr]
Pose = Callable[[sp.Expr], list[Sides]]
"""The pairs that are equal if a value is right."""

_FUNCTIONS = frozenset({*"fghFG", r"\Gamma", r"\Phi", r"\phi", r"\varphi", r"\psi"})
_MEAN = re.compile(r"\\bar\{(.*)\}")
_SIGNS = ({"±": "+", "∓": "-"}, {"±": "-", "∓": "+"})


def leniently(examine: Callable[[Check], Iterator[Finding]]) -> Callable[[Check], Iterator[Finding]]:
    """A source that cannot be worked with leaves the step as it was."""

    @wraps(examine)
    def examined(check: Check) -> Iterator[Finding]:
        with suppress(*REFUSALS):
            yield from examine(check)

    return examined


def stand_in(number: int) -> Node:
    """A name that no text has."""
    return tree.Subscript(tree.Name(r"\zeta"), tree.Number(str(9000 + number)))


def definitions(link: Link) -> list[Premise]:
    """What gives a name or a function a value at the link, the nearest first."""
    facts = [
        Premise((each.left, each.right), ("=",), each.text, each.origin, each.reach, cited=each.declared)
        for each in link.facts
        if each.reliance < Reliance.SPECIAL_CASE and not each.approximate
    ]
    found = [*(each for each in facts if each.cited), *link.premises, *facts]
    return [
        each
        for each in found
        if each.is_equation
        and (each.cited or each.reach is Reach.NEAR)
        and defined(each)
        and (not each.after or not each.words.find(Cue.CONSEQUENCE, Where.CLAUSE))
    ]


def frames(
    check: Check,
    nodes: Sequence[Node],
    *,
    unknowns: Iterable[Node] = (),
    without: Sequence[Premise] = (),
    result: Node | None = None,
) -> Iterator[Frame]:
    """One for each reading that is understood in full, the likeliest first. Nothing is put in for the
    `unknowns`. `result` takes the place of the link's right side.
    """
    link, fixed = check.link, set(unknowns)
    values = alternatives(trees.without_unit(link.right.node) if result is None else result)
    given = _bearing_on([*nodes, *values], fixed, [each for each in definitions(link) if each not in without])
    functions = {notation.canonical(each.left.head) for each in given if isinstance(each.left, tree.Apply)}
    letters = set(map(notation.canonical, (*fixed, *filter(None, map(defined, given)))))
    written = [*nodes, *values, *(side for each in given for side in (each.left, each.right))]
    bare = {notation.canonical(name) for each in nodes for name in _factors(each)}
    applying = (link.context.functions | _FUNCTIONS) - letters - bare | functions
    plain = _with_limits([_with_products(each, applying) for each in written])
    if len({each for node in nodes for each in trees.differentials(node)}) == 1:
        letters.add("d")  # One differential alone makes no equation.
    applied = {trees.stem(part) for each in plain for part in tree.walk(each) if isinstance(part, tree.Apply)}
    context = replace(
        link.context,
        dependent=(),
        indexed=frozenset(),
        functions=link.context.functions - letters | functions,
        letters=link.context.letters | letters - functions - applied,
    )
    imaginary = tree.Name("i")
    if any(imaginary in states.names_in(each) for each in values) and "i" not in frozenset().union(
        *map(trees.mentions, nodes)
    ):
        context = context.choosing("constant:i", "constant")
    if sum(map(trees.size, plain)) > thresholds.LARGEST_PROBLEM or any(map(trees.has_order, plain)):
        return
    with suppress(NotationError):
        for number, reading in enumerate(
            conversion.readings(plain, context, thresholds.READINGS_OF_A_RESULT)
        ):
            own = (
                [notation.canonical(each) for each in plain[: len(nodes) + len(values)]]
                if reading.opaque
                else []
            )
            if any(part in text for part in reading.opaque for text in own):
                if not number:
                    return
            elif all(
                is_modest(each, thresholds.LARGEST_EQUATION) for each in reading.exprs if is_scalar(each)
            ):
                yield Frame(check, reading, len(nodes), len(values), given)


def alternatives(node: Node) -> list[Node]:
    """The values that a right side offers, as a list or with ±."""
    if isinstance(node, tree.Group) and not node.open:
        return [each for item in node.items for each in alternatives(item)]

    def signed(part: Node, signs: dict[str, str]) -> Node:
        part = tree.map_children(part, lambda child: signed(child, signs))
        if isinstance(part, tree.Add) and not signs.keys().isdisjoint(part.signs):
            return tree.Add(part.terms, tuple(signs.get(sign, sign) for sign in part.signs))
        return part

    return list(dict.fromkeys(signed(node, signs) for signs in _SIGNS))


def _bearing_on(nodes: Sequence[Node], unknowns: set[Node], known: Sequence[Premise]) -> list[Premise]:
    chosen: dict[Node, Premise] = {}
    for _ in range(thresholds.DEFINITION_DEPTH):
        parts = {
            part for node in (*nodes, *(each.right for each in chosen.values())) for part in tree.walk(node)
        }
        for each in known:
            if (name := defined(each)) is not None and name in parts and name not in unknowns:
                chosen.setdefault(name, each)
    return list(chosen.values())


def _factors(node: Node) -> Iterator[Node]:
    """The names that are multiplied with no bracket after them."""
    products = (part for part in tree.walk(node) if isinstance(part, tree.Product))
    return (each for part in products for each in part.factors if isinstance(each, tree.Name))


def _with_limits(nodes: list[Node]) -> list[Node]:
    """A sum that shows no ends has those of the others."""
    sums = [
        part
        for node in nodes
        for part in tree.walk(node)
        if isinstance(part, tree.BigOperator) and part.name == "sum"
    ]
    ends = {(each.lower, each.upper) for each in sums if each.upper is not None}
    if len(ends) != 1 or all(each.upper is not None for each in sums):
        return nodes
    [(lower, upper)] = ends

    def change(part: Node) -> Node | None:
        short = (
            isinstance(part, tree.BigOperator)
            and part in sums
            and part.upper is None
            and (part.lower is None or isinstance(part.lower, tree.Name))
        )
        return (
            replace(part, lower=lower, upper=upper) if short and isinstance(part, tree.BigOperator) else None
        )

    return [tree.replace(each, change) for each in nodes]


def _with_products(node: Node, functions: frozenset[str]) -> Node:
    """In a model, `E(1 - E/r)` is a product unless the text has made E a function."""
    call = trees.application_in(node)
    if call is not None and trees.is_variable(call.head) and len(call.group.items) == 1:
        name, inside = notation.canonical(call.head), call.group.items[0]
        factor = isinstance(inside, tree.Add) and inside.terms[1:] and not trees.has_rate(call.head)
        moment = notation.moment_of(call) and name not in trees.mentions(inside)
        if factor and not moment and name not in functions:
            node = tree.Product(trees.as_factors(node, call), ("",))
    return tree.map_children(node, lambda child: _with_products(child, functions))


def is_plain(*exprs: sp.Basic) -> bool:
    """Whether nothing is left in them but numbers, letters and standard functions."""
    left = (*OPERATORS, AppliedUndef, sp.Indexed, Moment, Unevaluated, sp.MatrixSymbol, sp.nan, sp.zoo, sp.oo)
    return all(is_scalar(each) and not each.has(*left, -sp.oo) for each in exprs)


def names_of(*exprs: sp.Basic) -> frozenset[str]:
    return vocabulary(sp.Tuple(*exprs))


@dataclass(frozen=True)
class Trial:
    """A result put to one source."""

    frame: Frame
    pose: Pose
    sources: tuple[Premise, ...]
    given: tuple[sp.Basic, ...] = ()

    def build(self, variant: Variant) -> Claim | None:
        values = self.frame.values_of(variant)
        try:
            pairs = [pair for value in values for pair in self.pose(value)]
        except REFUSALS:
            return None
        return self.frame.claim(pairs, *self.given) if pairs else None

    @cached_property
    def claim(self) -> Claim | None:
        return self.build(self.frame.variant)

    @cached_property
    def holds(self) -> bool:
        check = self.frame.check
        return self.claim is not None and bool(check.look(self.claim)) and check.holds(self.claim)

    @cached_property
    def fails(self) -> bool:
        return self.claim is not None and self.frame.check.look(self.claim) is False

    def outcome(self, reason: str) -> Outcome:
        assert self.claim is not None
        return self.frame.outcome(self.claim, self.sources, reason)

    def failure(self, reason: str, tie: str, value: sp.Basic | None = None) -> Failure:
        frame = self.frame
        sources = (*self.sources, *frame.used)
        right = None if value is None or frame.values[1:] else frame.totals.restored(value)
        otherwise = triage.RESULT if tie else triage.stated(frame.check.link)
        return Failure(
            frame.check,
            frame.variant,
            Form.RESULT,
            otherwise,
            self.claim,
            self.build,
            sources,
            reason,
            tie,
            right,
        )


class Frame:
    def __init__(
        self, check: Check, reading: conversion.Reading, count: int, values: int, given: Sequence[Premise]
    ) -> None:
        self.check, self._reading = check, reading
        self.used: list[Premise] = []
        """The definitions that have been put in."""
        self._put: dict[sp.Basic, sp.Basic] = {}
        self._symbols = {each.name: each for each in symbols_of(*reading.exprs)}
        rest = reading.exprs[count + values :]
        self._given = [
            (each, left, right)
            for each, left, right in zip(given, rest[::2], rest[1::2], strict=True)
            if is_scalar(right) and not any(part in notation.canonical(each.right) for part in reading.opaque)
        ]
        means = {
            symbol: found[1].removeprefix("\\")
            for name, symbol in reading.symbols.items()
            if (found := _MEAN.fullmatch(name))
        }
        self.totals = Totals(reading.exprs, means)
        self.exprs = [self._worked_out(each) for each in reading.exprs[:count]]
        self.values = [self._worked_out(each) for each in reading.exprs[count : count + values]]

    def _worked_out(self, expr: sp.Basic) -> sp.Basic:
        """With the functions that the text defines put in, derivatives taken and sums named."""
        if isinstance(expr, sp.MatrixBase) and 1 in expr.shape:
            return sp.Tuple(*map(self._worked_out, expr))
        if not is_scalar(expr):
            return expr
        for premise, left, right in self._given * 2 if expr.has(AppliedUndef) else ():
            changed = _with_function(expr, left, right)
            if changed != expr and premise not in self.used:
                self.used.append(premise)
            expr = changed
        expr = tidy(expr)
        expr = expr.replace(lambda part: isinstance(part, sp.Derivative), lambda part: part.doit(deep=False))
        expr = expr.replace(lambda part: isinstance(part, sp.Subs), lambda part: part.doit())
        return self.totals.named(expr)

    def put(self, expr: sp.Basic) -> sp.Basic:
        """With the definitions that `reconcile` has chosen."""
        for name, value in self._put.items():
            expr = tidy(expr, {name: value})
        return expr

    def reconcile(self, source: Sequence[sp.Basic], result: Sequence[sp.Basic] = ()) -> bool:
        """Choose the definitions of the names that only the source has, or only the result. False if none."""
        before = len(self._put)
        for premise, left, right in self._given * thresholds.DEFINITION_DEPTH:
            name, value = (left.base, sp.sqrt(right)) if left.is_Pow else (left, right)
            ours, theirs = (names_of(*map(self.put, each)) for each in (result or self.values, source))
            if name.is_Symbol and name not in self._put and name.name in ours ^ theirs:
                value = self.put(self._worked_out(value))
                if is_plain(value) and not value.has(name):
                    self._put[name] = value
                    self.used.append(premise)
        return len(self._put) > before

    def expand(self, expr: sp.Basic, variable: sp.Symbol) -> None:
        """Choose the definitions of the names in an expression that hide a variable."""
        for premise, name, right in self._given * thresholds.DEFINITION_DEPTH:
            if name.is_Symbol and name not in self._put and self.put(expr).has(name):
                value = self.put(self._worked_out(right))
                if is_plain(value) and value.has(variable) and not value.has(name):
                    self._put[name] = value
                    self.used.append(premise)

    @cached_property
    def variant(self) -> Variant:
        """The link for the gate and the search for a fix. Its right side is known to be understood."""
        plain = self.check.plain
        signed = any(each.kind == "sign" for each in plain.reading.ambiguities)
        variant = (signed and self.check.choosing(plain, "sign", "upper")) or plain
        return replace(variant, reading=replace(variant.reading, opaque=()))

    def values_of(self, variant: Variant) -> list[sp.Basic]:
        """What the right side offers, after an edit perhaps. The screen sees only the upper sign of ±."""
        node = variant.reading.nodes[1]
        if variant is self.variant:
            return [self.put(each) for each in self.values]
        try:
            exprs = [variant.rhs]
            if node != self.variant.reading.nodes[1]:
                exprs = [self._reading.also(each) for each in alternatives(node)]
            same = {each: self._symbols.get(each.name, each) for each in symbols_of(*exprs)}
            if not all(is_modest(each) for each in exprs if is_scalar(each)):
                return []
            values = [
                self.put(self._worked_out(each.xreplace(same) if _differ(same) else each)) for each in exprs
            ]
        except (NotationError, *REFUSALS):
            return []
        if any(isinstance(each, sp.Tuple) != isinstance(self.values[0], sp.Tuple) for each in values):
            return []
        # The zero that solves so many equations mends nothing.
        return values if all(each != 0 or 0 in self.values for each in values) else []

    def claim(self, pairs: Sequence[Sides], *given: sp.Basic) -> Claim:
        """Under the conditions that the text states, and the usual ones that it leaves unsaid."""
        lhs, rhs = (
            pairs[0] if len(pairs) == 1 else (sp.ImmutableMatrix(each) for each in zip(*pairs, strict=True))
        )
        there = replace(self.variant, lhs=lhs, rhs=rhs)
        said = conditions.usual(self.check, there).conditions
        assumed = tuple(each for each in there.assumed if vocabulary(each) <= names_of(lhs, rhs))
        return Claim(
            lhs, Relation.EQ, rhs, (*assumed, *said, *given), real_only=not sp.Tuple(lhs, rhs).has(sp.I)
        )

    def outcome(self, claim: Claim, sources: Sequence[Premise], reason: str) -> Outcome:
        return self.check.decide(self.check.plain, claim, *sources, *self.used, reason=reason)

    def equality(self, right: sp.Expr, *sources: Premise) -> Trial:
        """That the result is a value which has been worked out."""
        return Trial(self, lambda value: [(value, right)], sources)

    def failure(self, claim: Claim, sources: Sequence[Premise], reason: str, tie: str) -> Failure:
        """One that no edit of the right side is to mend."""
        return replace(Trial(self, lambda _: [], tuple(sources)).failure(reason, tie), claim=claim)

    def is_in_doubt(self, sources: Sequence[Premise], unknowns: Iterable[Node]) -> bool:
        """Whether something besides a slip could make the result fail: a unit, a rounded figure, a rival
        definition, or a relation among the parameters that was not used.
        """
        link = self.check.link
        own = [*sources, *self.used]
        nodes = [node for each in self.used for node in each.members]
        nodes += [
            node
            for each in sources
            for node in (sides_of(each) if each.is_equation and trees.is_value(each.left) else each.members)
        ]
        if trees.without_unit(link.right.node) is not link.right.node:
            return True
        figures = set(decimals_in(link.right.node)) - set(decimals_in(*nodes))
        if figures and names_of(*self.values):
            return True
        known = definitions(link)
        for each in (each for each in self.used if not each.cited):
            rivals = {
                other.right
                for other in known
                if other.left == each.left and other.origin != each.origin
                if each.sentences or not other.sentences  # A value in its own sentence prevails.
            }
            if rivals - set(each.members):
                return True
        names = frozenset().union(*map(_variables, (link.right.node, *nodes))) - set(unknowns)
        others = [each.members for each in link.premises if each.is_equation and each not in own]
        others += [(each.left, each.right) for each in link.facts if each.reach <= Reach.OWN]
        if all(each.cited for each in sources):  # What was drawn from them since is no further condition.
            drawn = [each.left for each in link.premises if each.words.find(Cue.CONSEQUENCE, Where.CLAUSE)]
            others = [members for members in others if not any(each in drawn for each in members)]
        return any(
            (mentioned := frozenset().union(*map(_variables, members)))
            and mentioned <= names
            and not any(members[0] in each.members for each in own)
            for members in others
        )

    def signs(self, *exprs: sp.Basic) -> tuple[sp.Basic, ...]:
        """The ranges that the text states for the names in these, with the others positive."""
        there = replace(self.variant, lhs=sp.Tuple(*exprs), rhs=sp.S.Zero)
        said = conditions.nearest(conditions.binding(self.check, there))
        assumed = (each for each in there.assumed if vocabulary(each) <= names_of(*exprs))
        return (*assumed, *said, *conditions.positive(self.check, there, said))

    def is_always(self, lhs: sp.Expr, relation: Relation, rhs: sp.Expr = sp.S.Zero) -> bool:
        return self.check.holds(Claim(lhs, relation, rhs, self.signs(lhs, rhs), real_only=True))

    def agree(self, lhs: sp.Expr, rhs: sp.Expr) -> bool:
        """At a first look."""
        return bool(self.check.look(self.claim([(lhs, rhs)])))

    def limited(self) -> AbstractContextManager[Limit]:
        return time_limit(self.check.settings.timeout * thresholds.SHARE_FOR_ALGEBRA * 2)


def _variables(node: Node) -> frozenset[Node]:
    return frozenset(
        each for each in states.names_in(node) if not trees.is_value(each) and each != tree.Name("e")
    )


def _differ(same: dict[sp.Symbol, sp.Symbol]) -> bool:
    return any(old != new for old, new in same.items())


def _with_function(expr: sp.Basic, left: sp.Basic, right: sp.Basic) -> sp.Basic:
    """Put in `f(x) = ...`, or `Y = ...` where Y is differentiated."""
    name = left.func.__name__ if isinstance(left, AppliedUndef) else getattr(left, "name", "")

    def is_call(part: sp.Basic) -> bool:
        if not isinstance(part, AppliedUndef) or part.func.__name__ != name:
            return False
        return len(part.args) == len(left.args) or all(
            each.is_Symbol and right.has(each) for each in part.args
        )

    def value(part: sp.Basic) -> sp.Basic:
        same = len(part.args) == len(left.args)
        return tidy(right, dict(zip(left.args, part.args, strict=True))) if same else tidy(right)

    return expr.replace(is_call, value)
