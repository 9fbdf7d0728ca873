"""The check of one link: its variants, and the engine's word on them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, TypeVar

import sympy as sp

from stepcheck import engine
from stepcheck.claims import Claim, Relation
from stepcheck.display import as_text
from stepcheck.documents import thresholds
from stepcheck.documents.context.kinds import as_context, prevailing
from stepcheck.documents.context.model import Condition, Fact, Kind, Premise
from stepcheck.documents.link import Link
from stepcheck.documents.variants import building, decimals
from stepcheck.documents.variants.substitutions import substitutions_of
from stepcheck.documents.variants.variant import Variant
from stepcheck.engine import rough
from stepcheck.errors import NotationError
from stepcheck.limits import time_limit
from stepcheck.notation import Context, conversion, tree
from stepcheck.notation.names import has_unknown, is_name
from stepcheck.notation.tree import Node
from stepcheck.results import Outcome, Verdict
from stepcheck.settings import Settings
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import effort, has_unknown_limit, symbols_of, vocabulary
from stepcheck.symbolic.operators import held_fixed
from stepcheck.symbolic.substitution import substituted, with_variables_changed

T = TypeVar("T")

_DIFFERS = Outcome(Verdict.REFUTED, "the sides differ at a first look")
_UNSEEN = Outcome(Verdict.UNDECIDED, "the sides could not be evaluated")
_PLAIN = (
    *(tree.Number, tree.Add, tree.Product, tree.Fraction, tree.Power, tree.Subscript, tree.Postfix),
    *(tree.Group, tree.Apply, tree.Function, tree.Derivative, tree.Matrix),
)

_CONVENTIONS = {"angle": "angles are in {}", "base": "the base of log is {}"}


class Check:
    def __init__(self, link: Link, settings: Settings) -> None:
        self.link = _with_fitting_kinds(link)
        self.settings = settings
        self.quick = replace(settings, prove=False, explain=False, examples=None)
        self._is_patient = link.asserted or settings.timeout > Settings.timeout
        self._looks: dict[Claim, bool | None] = {}
        self._probes: dict[Claim, Outcome] = {}
        self._proofs: dict[Claim, Outcome] = {}
        self._stated: dict[tuple[sp.Symbol, ...], list[tuple[sp.Basic, Condition]]] = {}
        self._unscreened = 0
        self._done: dict[object, Any] = {}

    def once(self, work: Callable[[Check], T]) -> T:
        """The result of some work on this check, which is kept for as long as the check is."""
        if work not in self._done:
            self._done[work] = work(self)
        result: T = self._done[work]
        return result

    @cached_property
    def plain(self) -> Variant:
        """The likeliest reading of the sides, with `let` comments applied. Raises NotationError."""
        return next(self.readings(()))

    def readings(self, facts: tuple[Fact, ...]) -> Iterator[Variant]:
        link = self.link
        declared = tuple(fact for fact in link.facts if fact.declared)
        if not facts and "plain" in vars(self):
            first, facts = (
                self.plain.reading,
                tuple(each for each in declared if _converts(each.left, each.right, link.context)),
            )
        else:
            first, facts = self._with_facts(tuple(dict.fromkeys(declared + facts)))
        nodes = self._nodes(link.left.node, link.right.node, facts)
        own = {each.key for each in self.plain.reading.ambiguities} if set(facts) - set(declared) else None
        for number, reading in enumerate(
            conversion.readings(nodes, link.context, thresholds.MOST_READINGS, varying=own, likeliest=first)
        ):
            yield replace(_with_declared(self._variant(reading, facts)), likeliest=number == 0)

    def reread(self, variant: Variant, left: Node, right: Node) -> Variant | None:
        """Other sides, taken in the same way as those of a variant."""
        facts = variant.facts
        try:
            changed = self._variant(
                conversion.convert(self._nodes(left, right, facts), variant.reading.context), facts
            )
        except NotationError:
            return None
        available = {(each.fact, each.name): each for each in changed.available}
        for key in ((each.fact, each.name) for each in variant.used):
            changed = (key in available and changed.applying(available[key])) or changed
        return replace(
            changed, conditions=variant.conditions, convergent=variant.convergent, likeliest=variant.likeliest
        )

    def choosing(self, variant: Variant, key: str, option: str) -> Variant | None:
        """The same variant with one ambiguity settled in another way."""
        return self.read_with(variant, variant.reading.context.choosing(key, option))

    def read_with(self, variant: Variant, context: Context) -> Variant | None:
        other = replace(variant, reading=replace(variant.reading, context=context))
        return self.reread(other, self.link.left.node, self.link.right.node)

    def edited(self, variant: Variant, on_left: bool, node: Node) -> Variant | None:
        """A quick `reread` of one side, for the screen. Its names stay what the unedited link made them."""
        if trees.has_order(node):
            return self.reread(
                variant, *((node, self.link.right.node) if on_left else (self.link.left.node, node))
            )
        try:
            side = with_variables_changed(variant.reading.also(node))
        except NotationError:
            return None
        for each in variant.used:
            side = each.applied(side)
        return replace(variant, lhs=side) if on_left else replace(variant, rhs=side)

    def beside(
        self, nodes: Sequence[Node], facts: Sequence[Fact] = ()
    ) -> tuple[Variant, Sequence[sp.Basic]] | None:
        """The link and some other trees, read together so that a name is the same thing in each."""
        try:
            reading, usable = self._with_facts(facts, *nodes)
        except NotationError:
            return None
        return self._variant(reading, usable), reading.exprs[len(reading.exprs) - len(nodes) :]

    def _with_facts(
        self, facts: Sequence[Fact], *others: Node
    ) -> tuple[conversion.Reading, tuple[Fact, ...]]:
        """The likeliest reading of the link with those of the facts that make sense, and other trees."""
        link = self.link

        def read(facts: tuple[Fact, ...]) -> conversion.Reading:
            return conversion.convert(
                [*self._nodes(link.left.node, link.right.node, facts), *others], link.context
            )

        known = tuple(each for each in facts if _is_known(each.left) and _is_known(each.right))
        reading = None
        with suppress(NotationError):
            reading = read(known)
        if reading is not None and not any(map(_is_misread, reading.opaque)):
            return reading, known
        usable = tuple(each for each in known if _converts(each.left, each.right, link.context))
        return reading if reading is not None and usable == known else read(usable), usable

    def claim(self, variant: Variant, relation: Relation | None = None) -> Claim:
        return building.claim_of(self.link, variant, relation)

    def look(self, claim: Claim) -> bool | None:
        """What the screen makes of a claim."""
        if claim not in self._looks:
            self._looks[claim] = None
            with (
                time_limit(self.settings.timeout * thresholds.SHARE_TO_SCREEN)
                if _is_nested(claim)
                else nullcontext()
            ):
                self._looks[claim] = rough.agrees(claim)
        return self._looks[claim]

    def probe(self, subject: Variant | Claim, *, prove: bool = False) -> Outcome:
        """Spot checks, with no explanation. If it is likely to hold, proving it at once saves time."""
        claim = subject if isinstance(subject, Claim) else self.claim(subject)
        return _DIFFERS if self.look(claim) is False else self._engine(claim, prove)

    def holds(self, subject: Variant | Claim | None) -> bool:
        return subject is not None and self.probe(subject).verdict.holds

    def fails(self, subject: Variant | Claim | None) -> bool:
        return subject is not None and self.probe(subject).verdict is Verdict.REFUTED

    def sample(self, variant: Variant) -> Outcome:
        """A probe of one variant among many. Of those that the screen cannot evaluate, few are worth it."""
        asserted = self.link.asserted
        if not variant.is_evaluable or (variant.used and not asserted and _is_too_costly(variant)):
            return _UNSEEN
        claim = self.claim(variant)
        likely = not variant.mismatch or asserted
        if any(map(has_unknown_limit, (claim.lhs, claim.rhs))) and not (likely and not variant.used):
            return _UNSEEN
        if self.look(claim) is None and claim not in self._probes and claim not in self._proofs:
            hopeless = len(variant.one_sided) > thresholds.MOST_UNEXPLAINED and not any(
                map(effort, variant.sides)
            )
            if hopeless and not asserted:
                return _UNSEEN
            self._unscreened += 1
            if not asserted and self._unscreened > (thresholds.MOST_UNSCREENED if likely else 1):
                return _UNSEEN
            likely = likely and (asserted or not variant.used)
        return self.probe(claim, prove=likely)

    def _engine(self, claim: Claim, prove: bool) -> Outcome:
        timeout = self.settings.timeout
        timeout *= thresholds.SHARE_NESTED if _is_nested(claim) and not self._is_patient else 1
        if prove and claim not in self._proofs:
            settings = replace(self.quick, prove=self.settings.prove, timeout=timeout)
            self._proofs[claim] = engine.decide(claim, settings, repair=False, patient=self._is_patient)
        if claim in self._proofs:
            return self._proofs[claim]
        if claim not in self._probes:
            seconds = timeout * (1 if self._looks[claim] else thresholds.SHARE_UNSCREENED)
            self._probes[claim] = engine.spot_check(claim, replace(self.quick, timeout=seconds))
        return self._probes[claim]

    def decide(
        self, variant: Variant, claim: Claim | None = None, *sources: Premise, reason: str = ""
    ) -> Outcome:
        """The engine's full word, with how the link was read and what it took."""
        claim = claim or self.claim(variant)
        outcome = self.probe(claim, prove=True)
        unfinished = outcome.limited and not self.settings.prove
        if outcome.verdict is Verdict.REFUTED or unfinished or self.settings.examples:
            outcome = engine.decide(claim, self.settings, repair=False, patient=self._is_patient)
        if reason and outcome.verdict is not Verdict.UNDECIDED:
            outcome = replace(
                outcome, reason=f"{reason}: {outcome.reason}" if outcome.verdict.holds else reason
            )
        return self.annotated(outcome, variant, *sources)

    def annotated(self, outcome: Outcome, variant: Variant, *sources: Premise) -> Outcome:
        used: tuple[Fact | Premise, ...] = (*sources, *variant.facts)
        quoted = [f"`{each.text}`" for each in used if each.text not in outcome.reason]
        notes = [f"Uses {', '.join(quoted)}."] if quoted else []
        if variant.conditions:
            notes.append(f"Checked for {', '.join(as_text(each) for each in variant.conditions)}.")
        bare = variant.reading.guessed and self.reread(variant, self.link.left.node, self.link.right.node)
        notes += [f"Inferred: {guess}." for guess in (bare.reading.guessed if bare else ())]
        if not variant.likeliest and outcome.verdict.holds:
            notes.append("The notation has another reading, under which the sides differ.")
        if outcome.counterexample is not None and decimals.has_decimals(self.link):
            outcome = replace(outcome, counterexample=decimals.in_decimals(outcome.counterexample))
        return replace(
            outcome,
            notes=(*notes, *outcome.notes),
            reading=self.reading(variant),
            conditions=self._unstated(variant) if outcome.verdict.holds else (),
            rests_on=tuple((each.text, digest) for each in used for digest in each.origin),
        )

    def _unstated(self, variant: Variant) -> tuple[str, ...]:
        said = {each for each, source in self.stated(variant) if source.binding} if variant.conditions else ()
        found = tuple(as_text(each) for each in variant.conditions if each not in said)
        turned = (each for each in variant.reading.ambiguities if each.chosen != each.options[0])
        stated = dict(self.link.context.choices)
        found += tuple(
            _CONVENTIONS[each.kind].format(each.chosen)
            for each in turned
            if each.kind in _CONVENTIONS and each.key not in stated
        )
        constants = held_fixed(sp.Tuple(variant.lhs, variant.rhs))
        found += tuple(sorted(f"{as_text(each)} is constant" for each in constants))
        return (*found, "its sums and integrals converge") if variant.convergent else found

    def stated(self, variant: Variant) -> list[tuple[sp.Basic, Condition]]:
        """The conditions that the text mentions on a variant's variables, in its own symbols."""
        if not self.link.stated:
            return []
        key = tuple(symbols_of(variant.lhs, variant.rhs))
        if key not in self._stated:
            self._stated[key] = self._stated_of({each.name: each for each in key})
        return self._stated[key]

    def _stated_of(self, symbols: dict[str, sp.Symbol]) -> list[tuple[sp.Basic, Condition]]:
        found = ((_condition(each.node, self.link.context), each) for each in self.link.stated)
        return [
            (
                substituted(
                    {old: symbols[old.name] for old in symbols_of(each) if old != symbols[old.name]}, each
                ),
                source,
            )
            for each, source in found
            if each is not None and vocabulary(each) <= symbols.keys()
        ]

    def reading(self, variant: Variant) -> str:
        sides = map(decimals.as_written, variant.reading.exprs[:2], variant.reading.nodes)
        lhs, rhs = (building.with_orders(as_text(side)) for side in sides)
        return f"{lhs} {self.link.relation} {rhs}"

    def _nodes(self, left: Node, right: Node, facts: tuple[Fact, ...]) -> list[Node]:
        sides = building.without_orders(left, decimals.without_dots(right, beside=left))
        return [
            *sides,
            *(each.node for each in self.link.assumed),
            *(n for f in facts for n in (f.left, f.right)),
        ]

    def _variant(self, reading: conversion.Reading, facts: tuple[Fact, ...]) -> Variant:
        lhs, rhs, *rest = map(with_variables_changed, reading.exprs)
        count = len(self.link.assumed)
        triples = zip(facts, rest[count::2], rest[count + 1 :: 2], strict=False)
        found = [each for triple in triples for each in substitutions_of(*triple)]
        valued = {each.needs for each in found if each.name == "value"}
        available = tuple(each for each in found if each.name != "bare" or each.needs not in valued)
        return Variant(reading, lhs, rhs, tuple(rest[:count]), available)


def _with_fitting_kinds(link: Link) -> Link:
    """A name that was called a matrix some way back, and makes no sense as one here, has been taken
    for another thing.
    """
    far = [each for each in link.declared(Kind.MATRIX, Kind.VECTOR) if not each.near]
    if not far:
        return link
    sides = [link.left.node, link.right.node]
    with suppress(NotationError):
        if misfits := conversion.convert(sides, link.context).opaque:
            others = prevailing(each for each in link.kinds if each not in far)
            context = replace(
                as_context(others, link.words), choices=link.context.choices, variable=link.context.variable
            )
            if len(misfits) > len(conversion.convert(sides, context).opaque):
                return replace(link, kinds=others, context=context)
    return link


def _is_nested(claim: Claim) -> bool:
    return max(effort(claim.lhs), effort(claim.rhs)) > 1


def _is_too_costly(variant: Variant) -> bool:
    """Whether facts have nested integrals and limits in each other, with little hope of a match."""
    written = max(map(effort, variant.reading.exprs[:2]))
    now = max(effort(variant.lhs), effort(variant.rhs))
    return now > max(written, 1) and (now > 2 or bool(variant.mismatch) or len(variant.used) > 1)


def _with_declared(variant: Variant) -> Variant:
    """Apply the `let` comments, again and again since one may use another."""
    declared = [each for each in variant.available if each.fact.declared]
    for each in declared * min(len(declared), thresholds.DEFINITION_DEPTH + 1):
        variant = variant.applying(each) or variant
    return variant


@lru_cache(maxsize=4096)
def _converts(left: Node, right: Node, context: Context) -> bool:
    if not (_is_known(left) and _is_known(right)):
        return False
    if _is_plain(left) and _is_plain(right):
        return True
    try:
        reading = conversion.convert([left, right], context)
    except NotationError:
        return False
    return not any(map(_is_misread, reading.opaque))


def _is_known(side: Node) -> bool:
    return not (trees.has_order(side) or has_unknown(side))


def _is_misread(opaque: str) -> bool:
    """A differential that was not understood, and the likes of (fg)'(x), would be used as products."""
    return opaque.startswith((r"\mathrm{d}", "d ", "("))


@tree.remembered
def _is_plain(node: Node) -> bool:
    """Whether it has only sums, products, powers and functions, and no d that may be a differential."""
    match node:
        case tree.Name(text):
            return not text.startswith((r"\mathrm{d}", "d"))
        case tree.Add(_, signs) if {"±", "∓"} & set(signs):
            return False
        case tree.Group(opening, closing, items) if opening + closing not in ("()", "[]") or len(items) != 1:
            return False
        case tree.Power(tree.Group(), exponent) if not trees.is_literal(exponent):
            return False
        case tree.Subscript(base) | tree.Postfix(base) if not is_name(base):
            return False
    return isinstance(node, _PLAIN) and all(map(_is_plain, tree.children(node)))


@lru_cache(maxsize=1024)
def _condition(node: Node, context: Context) -> sp.Basic | None:
    try:
        condition = conversion.to_sympy(node, context)
    except NotationError:
        return None
    return condition if vocabulary(condition) else None
