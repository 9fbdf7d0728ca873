"""Laplace and Fourier transforms and their inverses. A Fourier transform may follow any usual convention."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck import notation
from stepcheck.claims import Claim, Relation
from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Failure, Finding, Form, Unsettled
from stepcheck.documents.claims.stated.restating import Restated, choosing, in_time, with_definitions
from stepcheck.documents.context.model import Where
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.parts import Transform
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import is_modest, is_scalar, name_of_head, symbols_of
from stepcheck.theory import transforms

_TIMES = ("t", "x")
_FREQUENCIES = {"laplace": ("s", "p"), "fourier": ("omega", "xi", "nu", "k", "f", "w")}
_TIME, _FREQUENCY = sp.Symbol("t", real=True), sp.Symbol("s", real=True)
_SIGNALS = frozenset("fghuvxyz")
_SPECIAL = ("special:u", "special:H", r"special:\delta")
_TIE = "a transform needs nothing but what it shows"


@dataclass(frozen=True)
class _Convention:
    """The transform is `factor` times the integral of the signal against exp(-i `rate` ω t)."""

    factor: sp.Expr
    rate: sp.Expr
    words: str


_CONVENTIONS = tuple(
    _Convention(factor, sign * rate, f"the Fourier kernel is exp({'-' * (sign > 0)}{turn}iωt){over}")
    for sign in (1, -1)
    for factor, rate, turn, over in (
        (sp.S.One, sp.S.One, "", ""),
        (sp.S.One, 2 * sp.pi, "2π", ""),
        (1 / sp.sqrt(2 * sp.pi), sp.S.One, "", "/√(2π)"),
        (1 / (2 * sp.pi), sp.S.One, "", "/(2π)"),
    )
)


def recognises(link: Link) -> bool:
    found = notation.transform_of(link.left.node) if link.relation == "=" else None
    others = (part for part in tree.walk(_by_capitals(link.right.node)) if notation.transform_of(part))
    return found is not None and found.kind in _FREQUENCIES and not any(others)


def _by_capitals(node: Node) -> Node:
    """With `F(s)` for each Laplace transform of a plain `f` or `f(t)`."""

    def change(part: Node) -> Node | None:
        found = notation.transform_of(part)
        if found is None or found.kind != "laplace" or found.inverse:
            return None
        letter = trees.stem(found.body)
        plain = letter in _SIGNALS and _of_time(found.body) == _of_time(tree.Name(letter))
        return _applied(tree.Name(letter.upper()), "s", part) if plain else None

    return tree.replace(node, change)


def _of_time(node: Node) -> Node:
    """`f` or `f''` alone is a function of t."""
    bare = notation.is_name(node) and trees.stem(node) in _SIGNALS
    return _applied(node, "t", node) if bare else node


def _applied(head: Node, variable: str, place: Node) -> Node:
    return tree.Apply(head, tree.Group("(", ")", (tree.Name(variable),)), start=place.start, end=place.end)


def examine(check: Check) -> Iterator[Finding]:
    link, said = check.link, notation.transform_of(check.link.left.node)
    assert said is not None
    posed = link
    for key in _SPECIAL:
        posed = choosing(posed, key, "special")
    for key in ("constant:i", "constant:j"):
        posed = choosing(posed, key, "constant")
    body = _of_time(said.body) if trees.has_rate(said.body) else said.body
    inner = Restated(
        check,
        replace(
            posed,
            context=replace(posed.context, dependent=(), functions=posed.context.functions - {"u", "H"}),
        ),
        body,
        _by_capitals,
    )
    variant = with_definitions(inner, (*_TIMES, *_FREQUENCIES[said.kind]))
    if variant.opaque or not all(is_scalar(side) and is_modest(side) for side in (variant.lhs, variant.rhs)):
        return
    if (problem := _Problem.of(said, variant, link.right.node)) is None:
        return
    conventions = _CONVENTIONS if said.kind == "fourier" else (None,)
    claims = []
    for convention in conventions:
        if (claim := in_time(check, partial(problem.claim, variant, convention))) is None:
            return
        if inner.holds(claim):
            outcome = inner.decide(variant, claim, reason="the transform was worked out")
            said_too = ([convention.words] if convention else []) + problem.conditions(variant)
            yield replace(outcome, conditions=tuple(said_too))
        claims.append(claim)
    supposed = link.position is not Position.LATER and link.words.find((Cue.IF, Cue.SUPPOSE), Where.CLAUSE)
    special = variant.abstract and bool(link.facts)
    if problem.is_matched(variant) and not (supposed or special) and all(map(inner.fails, claims)):
        reason = "it is not the transform" + (", in any usual convention" if conventions[1:] else "")
        value = (
            None if conventions[1:] or variant.abstract else in_time(check, partial(problem.value, variant))
        )

        def build(result: Variant) -> Claim | None:
            if said.inverse:  # A transform for each edit would take too long.
                return (
                    None if value is None else Claim(value, Relation.EQ, result.rhs, problem.signs(variant))
                )
            return in_time(check, lambda: problem.claim(result, conventions[0]))

        yield Failure(inner, variant, Form.RESULT, None, claims[0], build, (), reason, _TIE, value)
    yield Unsettled(triage.RESULT)


class _Problem:
    def __init__(self, said: Transform, time: sp.Symbol, frequency: sp.Symbol) -> None:
        self.said, self.time, self.frequency = said, time, frequency
        self._known: dict[tuple[sp.Expr, bool], sp.Expr | None] = {}

    @classmethod
    def of(cls, said: Transform, variant: Variant, right: Node) -> _Problem | None:
        """None if the variables cannot be told, or each side has the other's."""
        signal, image = (variant.rhs, variant.lhs) if said.inverse else (variant.lhs, variant.rhs)
        own, other = ({each.name: each for each in symbols_of(side)} for side in (signal, image))
        time = next((own[name] for name in _TIMES if name in own and name not in other), None)
        names = (name for name in _FREQUENCIES[said.kind] if name in other and name not in own)
        frequency = next((other[name] for name in names), None)
        if said.point is not None and not notation.is_name(said.point):
            return None
        if (time is None and own.keys() - other.keys() and frequency is None) or "t" in other:
            return None
        if frequency is None and (other.keys() - own.keys() or isinstance(right, tree.Name)):
            return None
        return cls(said, time or _TIME, frequency or _FREQUENCY)

    def sides(self, variant: Variant) -> tuple[sp.Expr, sp.Expr]:
        """The signal and its transform."""
        return (variant.rhs, variant.lhs) if self.said.inverse else (variant.lhs, variant.rhs)

    def parameters(self, variant: Variant) -> list[sp.Symbol]:
        return [
            each for each in symbols_of(variant.lhs, variant.rhs) if each not in (self.time, self.frequency)
        ]

    def conditions(self, variant: Variant) -> list[str]:
        return [f"{each} > 0" for each in self.parameters(variant)]

    def is_matched(self, variant: Variant) -> bool:
        """The sides have the same parameters, and a rule for a derivative has its initial values."""
        left, right = (set(symbols_of(side)) - {self.time, self.frequency} for side in variant.sides)
        signal, image = self.sides(variant)
        at_rest = signal.has(sp.Derivative) and not any(
            name_of_head(each).islower() for each in image.atoms(AppliedUndef)
        )
        return left == right and not at_rest and not {each.name for each in left} & _SIGNALS

    def signs(self, variant: Variant) -> tuple[sp.Basic, ...]:
        return tuple(sp.Gt(each, 0) for each in (self.time, *self.parameters(variant)))

    def value(self, variant: Variant) -> sp.Basic | None:
        """What the right side of a Laplace transform, or of its inverse, should be."""
        (signal, image), later = self._prepared(variant), sp.Dummy(positive=True)
        found = (
            sp.inverse_laplace_transform(image, self.frequency, later)
            if self.said.inverse
            else self._transformed(signal)
        )
        back = {new: old for old, new in self._positive(variant).items()}
        names = {_FREQUENCY: self.frequency, later: self.time, **back}
        return (
            None
            if found is None
            else (
                found if self.said.inverse else sp.factor(sp.cancel(found) if found.has(sp.I) else found)
            ).xreplace(names)
        )

    def _positive(self, variant: Variant) -> dict[sp.Basic, sp.Basic]:
        return {
            each: sp.Symbol(each.name, positive=True, integer=each.is_integer or each.name == "n" or None)
            for each in self.parameters(variant)
        }

    def _prepared(self, variant: Variant) -> tuple[sp.Expr, sp.Expr]:
        names = self._positive(variant)
        signal, image = (side.xreplace(names).doit(integrals=False) for side in self.sides(variant))
        return signal, image

    def _transformed(self, side: sp.Expr, *, back: bool = False) -> sp.Expr | None:
        if (side, back) not in self._known:
            work = transforms.laplace if self.said.kind == "laplace" else transforms.fourier
            self._known[side, back] = work(side, self.frequency if back else self.time, _FREQUENCY)
        return self._known[side, back]

    def claim(self, variant: Variant, convention: _Convention | None) -> Claim | None:
        if not (is_scalar(variant.rhs) and is_modest(variant.rhs)) or _is_bare(variant):
            return None
        signal, image = self._prepared(variant)
        if signal.has(AppliedUndef) or image.has(AppliedUndef):
            return None if convention else self._for_an_example(signal, image)
        if convention is None:
            return self._compared(self._transformed(signal), image)
        if not image.has(sp.DiracDelta) and (found := self._transformed(signal)) is not None:
            there = found.xreplace({_FREQUENCY: convention.rate * self.frequency})
            return Claim(convention.factor * there, Relation.EQ, image)
        if signal.has(sp.DiracDelta) or (found := self._transformed(image, back=True)) is None:
            return None
        factor = abs(convention.rate) / (2 * sp.pi * convention.factor)
        return Claim(factor * found.xreplace({_FREQUENCY: -convention.rate * self.time}), Relation.EQ, signal)

    def _compared(self, found: sp.Expr | None, image: sp.Expr, instance: str | None = None) -> Claim | None:
        """Beyond every parameter, where the integral converges."""
        if found is None or image.has(sp.DiracDelta):
            return None
        others = (each for each in symbols_of(found, image) if each not in (_FREQUENCY, self.frequency))
        beyond = sp.Gt(self.frequency, sp.Add(*others), evaluate=False)
        return Claim(
            found.xreplace({_FREQUENCY: self.frequency}), Relation.EQ, image, (beyond,), instance=instance
        )

    def _for_an_example(self, signal: sp.Expr, image: sp.Expr) -> Claim | None:
        """A rule about any f and its transform F is tried on one f that has nothing special about it."""
        calls = sp.Tuple(signal, image).atoms(AppliedUndef)
        names = {name_of_head(each) for each in signal.atoms(AppliedUndef)}
        if any(len(each.args) != 1 or name_of_head(each).lower() not in names for each in calls):
            return None
        if not any(name_of_head(each).isupper() for each in calls):
            return None
        t, s = sp.Dummy(real=True), sp.Dummy()
        for number, name in enumerate(sorted(names), 2):
            example = (3 + number * t) * sp.exp(-number * t) + 2 * sp.exp(-7 * t)
            transform = 3 / (s + number) + number / (s + number) ** 2 + 2 / (s + 7)
            for head in {each.func for each in calls if name_of_head(each).lower() == name}:
                meaning = sp.Lambda(s, transform) if head.__name__.isupper() else sp.Lambda(t, example)
                signal, image = signal.replace(head, meaning), image.replace(head, meaning)
        found = self._transformed(sp.expand(signal.doit()))
        return self._compared(found, image.doit(), "one sum of exponentials")


def _is_bare(variant: Variant) -> bool:
    """`L{f} = F(s)` and `L{t^2} = G(s)` give a name."""
    return isinstance(variant.rhs, AppliedUndef) and all(each.is_Symbol for each in variant.rhs.args)
