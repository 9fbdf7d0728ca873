"""Versions of a link, each a reading with some facts put in, and the engine's word on them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import sympy as sp

from stepcheck import engine
from stepcheck.claims import Claim, Relation
from stepcheck.display import show
from stepcheck.documents import shapes
from stepcheck.documents.judge import decimals, posing
from stepcheck.documents.judge.rules import Rule, rules_of, with_variables_changed
from stepcheck.documents.judge.terms import OPERATORS, abstractions, effort, has_unknown_limit, vocabulary
from stepcheck.documents.link import Fact, Link, Position
from stepcheck.engine import rough
from stepcheck.errors import NotationError
from stepcheck.nodes import Moment
from stepcheck.notation import Context, canonical, conversion
from stepcheck.notation.tree import Node
from stepcheck.results import Outcome, Verdict
from stepcheck.settings import Settings

_MOST_READINGS = 6
_SHARE_FOR_A_GUESS = 0.1
"""Of the time limit, for a version that the screen could not evaluate."""
_MOST_GUESSES = 3
_DIFFERS = Outcome(Verdict.REFUTED, "the sides differ at a first look")
_UNSEEN = Outcome(Verdict.UNDECIDED, "the sides could not be evaluated")


@dataclass(frozen=True)
class Version:
    reading: conversion.Reading
    lhs: sp.Basic
    rhs: sp.Basic
    assumed: tuple[sp.Basic, ...] = ()
    rules: tuple[Rule, ...] = ()
    """The rules that could be applied."""
    used: tuple[Rule, ...] = ()
    conditions: tuple[sp.Basic, ...] = ()
    """Conditions that the text states or leaves unsaid, besides those assumed."""
    convergent: bool = False
    """Points at which a series or an integral diverges do not count."""
    likeliest: bool = True
    """False for any reading but the first."""
    contrived: bool = False
    """A value was put for a name that both sides have. That may save a link, but says little against it."""
    strained: Fact | None = None
    """A fact that was used in a way that only a special case may warrant."""

    @cached_property
    def names(self) -> tuple[frozenset[str], frozenset[str]]:
        return vocabulary(self.lhs), vocabulary(self.rhs)

    @cached_property
    def one_sided(self) -> frozenset[str]:
        """The names that only one side has. Something unsaid about them could explain any difference."""
        return (self.names[0] ^ self.names[1]) - posing.constants_of_integration(self.lhs, self.rhs)

    @property
    def closed(self) -> bool:
        return not (self.names[0] or self.names[1])

    @cached_property
    def abstract(self) -> bool:
        """It may rest on what is known of a function, a sequence or a random variable.

        Values such as `f(x)` and `a_n` that both sides have, and merely compute with, are no more than names.
        """
        left, right = abstractions(self.lhs), abstractions(self.rhs)
        return left != right or (bool(left) and sp.Tuple(self.lhs, self.rhs).has(*OPERATORS, Moment))

    @cached_property
    def opaque(self) -> tuple[str, ...]:
        """The parts with no computable meaning, but for those of facts that are not used."""
        nodes = [*self.reading.nodes[:2], *(fact.right for fact in self.facts)]
        texts = [canonical(node) for node in nodes] if self.reading.opaque else []
        return tuple(part for part in self.reading.opaque if any(part in text for text in texts))

    @property
    def has_matrices(self) -> bool:
        """Matrices that are given by name alone."""
        return any(isinstance(symbol, sp.MatrixSymbol) for symbol in self.reading.symbols.values())

    @property
    def mismatch(self) -> int:
        return 2 * len(self.one_sided) + bool(abstractions(self.lhs) ^ abstractions(self.rhs))

    @property
    def special(self) -> list[Rule]:
        """The rules used that fix a value or solve an equation, but for those of `let` comments."""
        return [rule for rule in self.used if rule.particular and not rule.fact.ordered]

    @property
    def is_doubtful(self) -> bool:
        """It rests on a fact that a later one has replaced, or on a special case."""
        return self.strained is not None or any(fact.superseded for fact in self.facts)

    @property
    def facts(self) -> tuple[Fact, ...]:
        return tuple(dict.fromkeys(rule.fact for rule in self.used))

    def applying(self, rule: Rule) -> Version | None:
        """The version with one more rule used, unless that changes nothing."""
        lhs, rhs = rule.applied(self.lhs), rule.applied(self.rhs)
        if lhs is self.lhs and rhs is self.rhs:
            return None
        assumed = tuple(map(rule.applied, self.assumed))
        doubtful = not rule.fact.ordered and (rule.overreaching or self._merges(rule))
        strained = self.strained or (rule.fact if doubtful else None)
        return replace(self, lhs=lhs, rhs=rhs, assumed=assumed, used=(*self.used, rule), strained=strained)

    def _merges(self, rule: Rule) -> bool:
        """Whether `x = a` would make one name of two that a side tells apart, with no word of it nearby."""
        if rule.target is None or (rule.fact.near and not self.used):
            return False
        return any(rule.needs <= vocabulary(side) and side.has(rule.target) for side in (self.lhs, self.rhs))

    def under(self, *conditions: sp.Basic) -> Version:
        return replace(self, conditions=conditions)


class Trial:
    """One link before the judge."""

    def __init__(self, link: Link, settings: Settings) -> None:
        self.link = link
        self.settings = settings
        self.quick = replace(settings, prove=False, explain=False)
        self._looks: dict[Claim, bool | None] = {}
        self._probes: dict[Claim, Outcome] = {}
        self._proofs: dict[Claim, Outcome] = {}
        self._guesses = 0

    @property
    def naming(self) -> bool:
        """The link opens with the name of a quantity, as a definition does."""
        return self.link.position is not Position.LATER and shapes.is_quantity(self.link.left.node)

    @cached_property
    def plain(self) -> Version:
        """The likeliest reading of the sides, with `let` comments applied. Raises NotationError."""
        return next(self.readings(()))

    def readings(self, facts: tuple[Fact, ...]) -> Iterator[Version]:
        link = self.link
        ordered = tuple(fact for fact in link.facts if fact.ordered)
        facts = tuple(fact for fact in dict.fromkeys(ordered + facts) if _converts(fact, link.context))
        nodes = self._nodes(link.left.node, link.right.node, facts)
        own = {each.key for each in self.plain.reading.ambiguities} if set(facts) - set(ordered) else None
        for number, reading in enumerate(
            conversion.readings(nodes, link.context, _MOST_READINGS, varying=own)
        ):
            yield replace(_obeying(self._version(reading, facts)), likeliest=number == 0)

    def reread(self, version: Version, left: Node, right: Node) -> Version | None:
        """Other sides, taken in the same way as those of a version."""
        facts = version.facts
        try:
            changed = self._version(
                conversion.convert(self._nodes(left, right, facts), version.reading.context), facts
            )
        except NotationError:
            return None
        rules = {(rule.fact, rule.name): rule for rule in changed.rules}
        for key in ((rule.fact, rule.name) for rule in version.used):
            changed = (key in rules and changed.applying(rules[key])) or changed
        return replace(
            changed, conditions=version.conditions, convergent=version.convergent, likeliest=version.likeliest
        )

    def choosing(self, version: Version, key: str, option: str) -> Version | None:
        """The same version with one ambiguity settled in another way."""
        reading = replace(version.reading, context=version.reading.context.choosing(key, option))
        return self.reread(replace(version, reading=reading), self.link.left.node, self.link.right.node)

    def edited(self, version: Version, on_left: bool, node: Node) -> Version | None:
        """A quick `reread` of one side, for the screen. Its names stay what the unedited link made them."""
        if posing.has_order(node):
            return self.reread(
                version, *((node, self.link.right.node) if on_left else (self.link.left.node, node))
            )
        try:
            side = with_variables_changed(version.reading.also(node))
        except NotationError:
            return None
        for rule in version.used:
            side = rule.applied(side)
        return replace(version, **{"lhs" if on_left else "rhs": side})

    def beside(self, equation: Fact) -> tuple[Version, Version] | None:
        """The link and another equation, read together and with the same facts at hand."""
        link = self.link
        others = (fact for fact in link.facts if fact.left != equation.left and not fact.approximate)
        facts = tuple(fact for fact in others if _converts(fact, link.context))
        try:
            nodes = [*self._nodes(link.left.node, link.right.node, facts), equation.left, equation.right]
            reading = conversion.convert(nodes, link.context)
        except NotationError:
            return None
        own = self._version(reading, facts)
        return own, replace(own, lhs=reading.exprs[-2], rhs=reading.exprs[-1])

    def claim(self, version: Version, relation: Relation | None = None) -> Claim:
        claim = Claim(
            version.lhs,
            relation or posing.relation_of(self.link),
            version.rhs,
            version.assumed + version.conditions,
            frozenset(version.reading.random),
            real_only=not self.link.asserted,
            convergent_only=version.convergent,
        )
        if self.link.relation == "<==" and relation is None:
            claim = replace(claim, lhs=claim.rhs, rhs=claim.lhs)
        return posing.refined(claim, self.link)

    def probe(self, subject: Version | Claim, *, prove: bool = False) -> Outcome:
        """Spot checks, with no explanation. If it is likely to hold, proving it at once saves time."""
        claim = subject if isinstance(subject, Claim) else self.claim(subject)
        return _DIFFERS if self.look(claim) is False else self._engine(claim, prove)

    def look(self, claim: Claim) -> bool | None:
        """What the screen makes of a claim."""
        if claim not in self._looks:
            self._looks[claim] = rough.agrees(claim)
        return self._looks[claim]

    def sound_out(self, version: Version) -> Outcome:
        """A probe of one version among many. Of those that the screen cannot evaluate, few are worth it."""
        if version.used and not self.link.asserted and _is_too_costly(version):
            return _UNSEEN
        claim = self.claim(version)
        likely = not version.mismatch or self.link.asserted
        if any(map(has_unknown_limit, (claim.lhs, claim.rhs))) and not (likely and not version.used):
            return _UNSEEN
        if self.look(claim) is None and claim not in self._probes and claim not in self._proofs:
            self._guesses += 1
            if not self.link.asserted and self._guesses > (_MOST_GUESSES if likely else 1):
                return _UNSEEN
            likely = likely and (self.link.asserted or not version.used)
        return self.probe(claim, prove=likely)

    def _engine(self, claim: Claim, prove: bool) -> Outcome:
        prove = prove and self.settings.prove
        known = self._proofs if prove or claim in self._proofs else self._probes
        if claim not in known:
            seconds = self.settings.timeout * (1 if prove or self._looks[claim] else _SHARE_FOR_A_GUESS)
            known[claim] = engine.decide(
                claim, replace(self.quick, prove=prove, timeout=seconds), repair=False
            )
        return known[claim]

    def decide(self, version: Version, claim: Claim | None = None) -> Outcome:
        """The engine's full word, with how the link was read and what it took."""
        claim = claim or self.claim(version)
        outcome = self.probe(claim, prove=True)
        if outcome.verdict is Verdict.REFUTED or (outcome.limited and not self.settings.prove):
            outcome = engine.decide(claim, self.settings, repair=False)
        return self.annotated(outcome, version)

    def annotated(self, outcome: Outcome, version: Version) -> Outcome:
        notes = [f"Uses {', '.join(f'`{fact.text}`' for fact in version.facts)}."] if version.used else []
        if version.conditions:
            notes.append(f"Checked for {', '.join(show(each).text for each in version.conditions)}.")
        bare = version.reading.guessed and self.reread(version, self.link.left.node, self.link.right.node)
        notes += [f"Inferred: {guess}." for guess in (bare.reading.guessed if bare else ())]
        if not version.likeliest and outcome.verdict.holds:
            notes.append("The notation has another reading, under which the sides differ.")
        if outcome.counterexample is not None and decimals.has_decimals(self.link):
            outcome = replace(outcome, counterexample=decimals.in_decimals(outcome.counterexample))
        return replace(outcome, notes=(*notes, *outcome.notes), reading=self.reading(version))

    def reading(self, version: Version) -> str:
        sides = map(decimals.as_written, version.reading.exprs[:2], version.reading.nodes)
        lhs, rhs = (posing.with_orders(show(side).text) for side in sides)
        return f"{lhs} {self.link.relation} {rhs}"

    def _nodes(self, left: Node, right: Node, facts: tuple[Fact, ...]) -> list[Node]:
        sides = posing.without_orders(left, right)
        return [
            *sides,
            *(each.node for each in self.link.assumed),
            *(n for f in facts for n in (f.left, f.right)),
        ]

    def _version(self, reading: conversion.Reading, facts: tuple[Fact, ...]) -> Version:
        lhs, rhs, *rest = map(with_variables_changed, reading.exprs)
        count = len(self.link.assumed)
        pairs = zip(facts, rest[count::2], rest[count + 1 :: 2], strict=False)
        rules = tuple(rule for fact, left, right in pairs for rule in rules_of(fact, left, right))
        valued = {rule.needs for rule in rules if rule.name == "value"}
        rules = tuple(rule for rule in rules if rule.name != "bare" or rule.needs not in valued)
        return Version(reading, lhs, rhs, tuple(rest[:count]), rules)


def _is_too_costly(version: Version) -> bool:
    """Whether facts have nested integrals and limits in each other, with little hope of a match."""
    written = max(map(effort, version.reading.exprs[:2]))
    now = max(effort(version.lhs), effort(version.rhs))
    return now > max(written, 1) and (now > 2 or bool(version.mismatch) or len(version.used) > 1)


def _obeying(version: Version) -> Version:
    """Apply the `let` comments, again and again since one may use another."""
    ordered = [rule for rule in version.rules if rule.fact.ordered]
    for rule in ordered * min(len(ordered), 4):
        version = version.applying(rule) or version
    return version


@lru_cache(maxsize=1024)
def _converts(fact: Fact, context: Context) -> bool:
    if posing.has_order(fact.left) or posing.has_order(fact.right):
        return False
    try:
        reading = conversion.convert([fact.left, fact.right], context)
    except NotationError:
        return False
    # A differential, and the likes of (fg)'(x), are read as products, and would be used wrongly.
    return not any(part.startswith((r"\mathrm{d}", "d ", "(")) for part in reading.opaque)
