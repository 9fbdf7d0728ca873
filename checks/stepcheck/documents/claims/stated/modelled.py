"""A printed result against what a model of chance gives: reading the two together, and the finding."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck import notation
from stepcheck.claims import Claim, Relation
from stepcheck.display import show
from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.claims.stated import ties
from stepcheck.documents.context.model import SENTENCE, Fact, Premise, Reach, Reliance, Where
from stepcheck.documents.link import Link, Position
from stepcheck.documents.structure.relations import APPROXIMATELY
from stepcheck.documents.variants import conditions, figures
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import decimals_in
from stepcheck.documents.variants.repairs import Repair
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.errors import SYMPY_REFUSALS, NotationError
from stepcheck.fixes.edits import Edit, Slip
from stepcheck.fixes.sites import EditSite, SideText
from stepcheck.fixes.splicing import reparsed
from stepcheck.limits import time_limit
from stepcheck.nodes import without_normals
from stepcheck.notation import Context, conversion, tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import is_modest, is_scalar, vocabulary
from stepcheck.symbolic.figures import figure_of, rounded

_REFUSALS = (*SYMPY_REFUSALS, NotationError, sp.PolynomialError)
_LARGEST = 400


@dataclass(frozen=True)
class Comparison:
    """What the model gives and what is printed, in one form."""

    expected: sp.Expr
    printed: sp.Expr
    conditions: tuple[sp.Basic, ...] = ()


@dataclass(frozen=True)
class Expectation:
    """What a link should say, under one convention."""

    what: str
    """As in "it is not `what`"."""
    compare: Callable[[sp.Expr], Comparison]
    """Takes the right side. Raises Undetermined if the model says nothing of it."""
    sources: tuple[Premise, ...]
    names: frozenset[str]
    """Those of the model. A right side with any other may be naming something."""
    value: sp.Expr | None = None
    """The right side that is called for, if there is just one."""
    firm: bool = True
    """Nothing leaves it in doubt that the step speaks of this model."""
    proves: bool = True
    """False for a reading that may excuse the step, and is too unlikely to show it."""
    accuses: bool = True
    note: str = ""
    slack: float = 0.0
    """By how much a figure may be off, for having been read from a table."""


def symbol(name: str) -> sp.Symbol:
    return sp.Symbol(name, real=True)


def plain(expr: sp.Basic) -> sp.Basic:
    """Evaluated, and with one real symbol for each name, whatever its tree was read with."""
    if isinstance(expr, sp.Symbol):
        return expr if isinstance(expr, sp.Dummy) else symbol(expr.name)
    if isinstance(expr, sp.Indexed):
        base, indices = expr.base.label.name, [plain(each) for each in expr.indices]
        whole = len(indices) == 1 and indices[0].is_Integer
        return symbol(f"{base}_{indices[0]}") if whole else sp.IndexedBase(base, real=True)[tuple(indices)]
    return expr.func(*map(plain, expr.args)) if expr.args else expr


class Scene:
    """One reading of a link and its model. With `valued`, the values of parameters are put in."""

    def __init__(self, link: Link, reading: conversion.Reading, kept: frozenset[str], valued: bool) -> None:
        self.link, self.reading, self.kept, self.valued = link, reading, kept, valued
        self.used: dict[Fact, None] = {}

    def converted(self, node: Node) -> sp.Basic:
        nodes = self.reading.nodes
        return self.reading.exprs[nodes.index(node)] if node in nodes else self.reading.also(node)

    def bare(self, node: Node) -> sp.Expr:
        return self._plain(self.converted(node))

    def read(self, node: Node) -> sp.Expr:
        return self.filled(self.converted(node))

    def name(self, text: str) -> sp.Symbol:
        """The symbol for a name as it is spelt in LaTeX."""
        return symbol(min(vocabulary(plain(conversion.to_sympy(notation.parse(text, "latex"), _LETTERS)))))

    def filled(self, expr: sp.Basic) -> sp.Expr:
        """With the functions that the text defines, and perhaps its values, put in."""
        expr = self._plain(expr)
        for _ in range(thresholds.DEFINITION_DEPTH):
            before = expr
            for fact, put in self._rules:
                if (changed := put(expr)) != expr:
                    expr, self.used[fact] = changed, None
            if expr == before:
                break
        return expr

    @staticmethod
    def _plain(expr: sp.Basic) -> sp.Expr:
        if expr.has(sp.MatrixExpr, sp.MatrixBase) or not is_modest(expr, _LARGEST):
            raise NotImplementedError
        return plain(expr)

    @cached_property
    def _rules(self) -> list[tuple[Fact, Callable[[sp.Expr], sp.Expr]]]:
        found: dict[Node, tuple[Fact, Callable[[sp.Expr], sp.Expr]]] = {}
        for fact in values_of(self.link, self.kept):
            if self.valued or isinstance(fact.left, tree.Apply):
                with suppress(*_REFUSALS):
                    found.setdefault(fact.left, (fact, _rule(self.bare(fact.left), self.bare(fact.right))))
        return list(found.values())


_LETTERS = Context(letters=frozenset({"E", "I", "i", "e"}))


def _rule(left: sp.Expr, right: sp.Expr) -> Callable[[sp.Expr], sp.Expr]:
    if isinstance(left, AppliedUndef):
        slots = {each: sp.Dummy(real=True) for each in left.args}
        function = sp.Lambda(tuple(slots.values()), right.xreplace(slots))
        return lambda expr: (
            expr.replace(left.func, function).doit(deep=True, integrals=False, sums=False)
            if expr.has(left.func)
            else expr
        )
    if left.is_Pow and left.exp == 2:
        left, right = left.base, sp.sqrt(right)
    if not left.is_Symbol:
        raise NotImplementedError
    return lambda expr: expr.subs(left, right)


def values_of(link: Link, kept: frozenset[str]) -> Iterator[Fact]:
    """The facts that give a parameter a value, or a function a formula. `kept` names what varies."""
    own = {link.left.node, *link.earlier}
    for fact in link.randomness.facts:
        left, right = fact.left, fact.right
        applied = isinstance(left, tree.Apply) and all(map(trees.is_variable, (left.head, *left.group.items)))
        applied &= not (
            isinstance(left, tree.Apply)
            and any(
                isinstance(each, tree.Subscript) and trees.stem(each) not in kept for each in left.group.items
            )
        )
        named = trees.is_quantity(left) and (notation.is_name(left) or isinstance(left, tree.Power))
        usable = fact.reach <= Reach.OWN and fact.reliance < Reliance.SPECIAL_CASE and left not in own
        fixed = trees.stem(left) not in kept and (
            applied or not {n.rstrip("_") for n in trees.mentions(right)} & kept
        )
        finite = not (trees.has_moment(left) or trees.has_moment(right) or trees.has_rate(left))
        if (
            (applied or named)
            and usable
            and fixed
            and finite
            and not trees.subject(left) <= trees.mentions(right)
        ):
            yield fact


Derive = Callable[[Scene], Iterable[Expectation]]


def examined(
    check: Check, nodes: Sequence[Node], context: Context, kept: frozenset[str], derive: Derive
) -> Iterator[Finding]:
    """The link holds if it meets some expectation in some reading, and fails if it meets none.

    `nodes` are read with the link; the first two stand for its sides.
    """
    findings: list[Finding] = []
    with time_limit(check.settings.timeout * thresholds.SHARE_FOR_A_MODEL * 2), suppress(*_REFUSALS):
        findings += _findings(check, nodes, context, kept, derive)
    yield from findings


def _findings(
    check: Check, nodes: Sequence[Node], context: Context, kept: frozenset[str], derive: Derive
) -> list[Finding]:
    link = check.link
    values = list(values_of(link, kept))
    stages = (False, True) if any(not isinstance(fact.left, tree.Apply) for fact in values) else (False,)
    functions = {notation.canonical(each.left.head) for each in values if isinstance(each.left, tree.Apply)}
    context = replace(context, functions=context.functions | functions, letters=context.letters - functions)
    failed: list[_Trial] = []
    for number, reading in enumerate(
        conversion.readings(nodes, context, thresholds.VARIANTS_OF_OTHER_READINGS)
    ):
        for valued in stages:
            trials = _trials(check, Scene(link, reading, kept, valued), derive)
            for trial in trials:
                if (claim := trial.holding()) is not None:
                    return [trial.outcome(claim)] if trial.expectation.proves else []
            if not number and trials:
                if not all(trial.fails() for trial in trials):
                    return []
                failed += trials[:1]
        if not failed:
            return []
    if any(trial.is_near() for trial in failed) or not _is_claimed(link):
        return []
    accused = [trial for trial in failed if trial.is_accused()]
    return [trial.failure() for trial in accused[:1]]


def _trials(check: Check, scene: Scene, derive: Derive) -> list[_Trial]:
    try:
        return [_Trial(check, scene, each) for each in derive(scene)]
    except _REFUSALS:
        return []


def _is_claimed(link: Link) -> bool:
    """Not supposed, and no equation to be solved for a parameter."""
    word = link.words.find((Cue.SUPPOSE, Cue.IF, Cue.DEFINE), Where.CLAUSE)
    if link.words.find(Cue.OTHERWISE, Where.CLAUSE, Where.BEFORE, Where.AFTER):
        return False
    drawn = link.words.find(Cue.CONSEQUENCE, Where.CLAUSE) or link.position is not Position.ALONE
    return (
        bool(drawn or link.randomness.concluded or (link.randomness.own and link.relation != "~"))
        or word is None
    )


def _number(expr: sp.Basic) -> sp.Expr:
    return sp.N(without_normals(expr))


class _Trial:
    def __init__(self, check: Check, scene: Scene, expectation: Expectation) -> None:
        self.check, self.scene, self.expectation = check, scene, expectation
        reading = replace(scene.reading, opaque=(), guessed=(), random=frozenset())
        self.variant = Variant(reading, *scene.reading.exprs[:2])
        self.worked, self.claim = self._claimed(self.variant)

    def _claimed(self, variant: Variant) -> tuple[Variant, Claim]:
        found = self.expectation.compare(self.scene.filled(variant.rhs))
        sides = sp.Tuple(found.expected, found.printed)
        if not all(map(is_scalar, sides)) or sides.has(sp.nan, sp.zoo) or sp.false in found.conditions:
            raise NotImplementedError
        own = tuple(dict.fromkeys(each for each in found.conditions if each is not sp.true))
        commented = (plain(variant.reading.also(each.node)) for each in self.check.link.assumed)
        worked = replace(variant, lhs=found.expected, rhs=found.printed, assumed=tuple(commented))
        worked = conditions.usual(self.check, worked)
        real = not sides.has(sp.I)
        assumptions = (*own, *worked.assumed, *worked.conditions)
        claim = Claim(worked.lhs, Relation.EQ, worked.rhs, assumptions, real_only=real, convergent_only=True)
        return worked, claim

    def _build(self, variant: Variant) -> Claim | None:
        if self.check.link.relation == "~":
            return None
        try:
            return self._claimed(variant)[1]
        except _REFUSALS:
            return None

    @cached_property
    def _rounding(self) -> Claim | None:
        is_figure = figure_of(trees.without_unit(self.check.link.right.node)) is not None
        return figures.rounding_claim(self.check, self.worked) if is_figure and self.worked.closed else None

    def holding(self) -> Claim | None:
        return next(filter(self.check.holds, (self.claim, self._rounding)), None)

    def fails(self) -> bool:
        return self.check.fails(self.claim)

    def is_near(self) -> bool:
        """Whether a table, rounded figures or an approximation could account for the difference."""
        link, worked = self.check.link, self.worked
        about = link.relation == APPROXIMATELY
        if not worked.closed:
            return about
        if link.words.find((Cue.ESTIMATE, Cue.ASYMPTOTIC), *(Where if about else SENTENCE)):
            if about or figures.is_near_miss(worked.lhs, worked.rhs):
                return True
        figure = figure_of(trees.without_unit(link.right.node))
        if not (
            about
            or decimals_in(link.right.node)
            or (figure and not worked.lhs.is_Integer and figure.digits > 1)
        ):
            return False
        share = 2 * thresholds.NEAR_MISS if about and figure is None else thresholds.CARRIED_ERROR
        last = figure.unit if figure else max((each.unit for each in decimals_in(link.right.node)), default=0)
        value, printed = _number(worked.lhs), _number(worked.rhs)
        cut_off = sp.Rational(last) * (1 - thresholds.CARRIED_ERROR)
        return bool(abs(value - printed) <= max(abs(value) * share, cut_off, self.expectation.slack))

    def is_accused(self) -> bool:
        """A name that the model lacks is being defined; a number for a formula is a condition on it."""
        expected, printed = self.worked.names
        unknown = any("[" in name for name in expected ^ printed)
        link, written = self.check.link, vocabulary(self.scene.filled(self.variant.rhs))
        if unknown or not self.expectation.accuses or not written <= self.expectation.names | expected:
            return False
        # A name that the model lacks may have a value for some other purpose.
        numbers = (self.scene.bare(fact.left) for fact in self.scene.used if trees.is_value(fact.right))
        own = sp.Tuple(
            *map(self.scene.bare, self.scene.reading.nodes[2:]), self.scene.bare(self.scene.reading.nodes[0])
        )
        known = vocabulary(own) | {name for name in self.expectation.names if name.endswith("_0")}
        if expected and any(vocabulary(each) - known for each in numbers):
            return False
        if link.relation == "~":
            return True
        solving = link.words.find(Cue.SOLVE, Where.CLAUSE) and expected and not ties.is_predicated(link)
        solving = solving and not trees.differentials(link.left.node)
        special = link.randomness.narrowed and (expected - printed or not expected)
        return not (solving or special or (expected and not written))

    @property
    def _sources(self) -> tuple[Premise, ...]:
        facts = (Premise((each.left, each.right), ("=",), each.text, each.origin) for each in self.scene.used)
        return tuple({each.text: each for each in (*self.expectation.sources, *facts)}.values())

    def outcome(self, claim: Claim) -> Finding:
        reason = f"it is {self.expectation.what}"
        outcome = self.check.decide(
            self.variant.under(*self.worked.conditions), claim, *self._sources, reason=reason
        )
        return replace(outcome, notes=(*outcome.notes, *filter(None, [self.expectation.note])))

    def _corrected(self) -> Repair | None:
        """The figure as it should be printed, to the same digits."""
        link = self.check.link
        node = trees.without_unit(link.right.node)
        if not isinstance(node, tree.Number) or "." not in node.text or "e" in node.text:
            return None
        text, site = SideText(link.right, link.dialect), EditSite(node)
        places = len(node.text.partition(".")[2])
        spelt = text.like(node, rounded(Fraction(str(_number(self.worked.lhs))), places))
        edit = Edit(Slip.NUMBER, text.put(site, spelt), f"write {spelt} for {text.of(node)}", site)
        new = reparsed(link.right, edit.text, link.dialect)
        return None if new is None else Repair("rhs", edit, new, self.variant)

    def failure(self) -> Failure:
        expectation, link = self.expectation, self.check.link
        firm = expectation.firm and all(each.reliance <= Reliance.SOLE for each in self.scene.used)
        firm &= not link.randomness.narrowed
        subjects = sorted({name.rstrip("_") for name in trees.mentions(link.left.node)} & self.scene.kept)
        name = link.randomness.subject or next((each for each in subjects if each[0].isupper()), "")
        value = expectation.value
        if value is not None and self._rounding is not None:
            value = None
        shown = self.worked.lhs if self._rounding is not None else None
        told = f", which is {sp.N(_number(shown), 4)}" if shown is not None else ""
        if value is not None:
            value = value.xreplace(
                {sp.Abs(each): each for each in value.free_symbols if each.name.startswith("sigma")}
            )
            value = (
                min(value, sp.factor(value), key=sp.count_ops)
                if is_modest(value) and value.is_commutative
                else value
            )
            unwieldy = value.is_Rational and value.q > _LARGEST**2
            told = f", which is {sp.N(value, 4)}" if unwieldy else f", which is `{show(value).text}`"
            value = None if unwieldy else value
        failure = Failure(
            self.check,
            self.variant,
            Form.RESULT,
            triage.stated(link),
            self._rounding or self.claim,
            self._build,
            self._sources,
            f"it is not {expectation.what}{told}",
            (f"the name `{name}`" if name else "its subject") if firm else "",
            value,
        )
        if self._rounding is not None and (repair := self._corrected()):
            failure.offer(repair)
        return failure
