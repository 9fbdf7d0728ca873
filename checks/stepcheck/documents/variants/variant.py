"""A variant of a link: one reading of it, with some facts put in and under some conditions."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from stepcheck.documents.context.model import Fact, Reliance
from stepcheck.documents.variants import building
from stepcheck.documents.variants.substitutions import Substitution
from stepcheck.nodes import Moment
from stepcheck.notation import canonical, conversion
from stepcheck.notation.conversion.caching import cached_property
from stepcheck.symbolic.expressions import OPERATORS, abstractions, vocabulary
from stepcheck.symbolic.operators import carry_out, is_carried_out


@dataclass(frozen=True)
class Variant:
    reading: conversion.Reading
    lhs: sp.Basic
    rhs: sp.Basic
    assumed: tuple[sp.Basic, ...] = ()
    available: tuple[Substitution, ...] = ()
    used: tuple[Substitution, ...] = ()
    conditions: tuple[sp.Basic, ...] = ()
    """Conditions that the text states or leaves unsaid, besides those assumed."""
    convergent: bool = False
    """Points at which a series or an integral diverges do not count."""
    likeliest: bool = True
    """False for any reading but the first."""
    uses: tuple[Reliance, ...] = ()
    """How far each substitution, as it was used, can be relied on."""

    @cached_property
    def sides(self) -> tuple[sp.Basic, sp.Basic]:
        """With differentials, gradients and the like worked out, now that the facts are in."""
        if is_carried_out(self.lhs) and is_carried_out(self.rhs):
            return self.lhs, self.rhs
        lhs, rhs = carry_out(sp.Tuple(self.lhs, self.rhs))
        return lhs, rhs

    @cached_property
    def names(self) -> tuple[frozenset[str], frozenset[str]]:
        return vocabulary(self.sides[0]), vocabulary(self.sides[1])

    @cached_property
    def unshared(self) -> frozenset[str]:
        """As `one_sided`, but before anything is worked out."""
        return self.one_sided | (vocabulary(self.lhs) ^ vocabulary(self.rhs))

    @property
    def is_evaluable(self) -> bool:
        return all(map(is_carried_out, self.sides))

    @cached_property
    def all_names(self) -> frozenset[str]:
        return self.names[0] | self.names[1]

    @cached_property
    def one_sided(self) -> frozenset[str]:
        """The names that only one side has. Something unsaid about them could explain any difference."""
        return (self.names[0] ^ self.names[1]) - building.arbitrary_constants(self.lhs, self.rhs)

    @property
    def closed(self) -> bool:
        return not self.all_names

    @cached_property
    def abstract(self) -> bool:
        """It may rest on what is known of a function, a sequence or a random variable.

        Values such as `f(x)` and `a_n` that both sides have, and merely compute with, are no more than names.
        """
        left, right = map(abstractions, self.sides)
        return left != right or (bool(left) and sp.Tuple(self.lhs, self.rhs).has(*OPERATORS, Moment))

    @cached_property
    def opaque(self) -> tuple[str, ...]:
        """The parts with no computable meaning, but for those of facts that are not used."""
        nodes = [*self.reading.nodes[:2], *(fact.right for fact in self.facts)]
        texts = [canonical(node) for node in nodes] if self.reading.opaque else []
        defined = [canonical(fact.left) for fact in self.facts] if texts else []
        present = (part for part in self.reading.opaque if any(part in text for text in texts))
        return tuple(part for part in present if not any(text.startswith(part) for text in defined))

    @property
    def has_matrices(self) -> bool:
        """Matrices that are given by name alone."""
        return any(isinstance(symbol, sp.MatrixSymbol) for symbol in self.reading.symbols.values())

    @cached_property
    def mismatch(self) -> int:
        return 2 * len(self.one_sided) + bool(abstractions(self.sides[0]) ^ abstractions(self.sides[1]))

    @property
    def special(self) -> list[Substitution]:
        """The substitutions that fix a value or solve an equation, but for those of `let` comments."""
        return [each for each in self.used if each.particular and not each.fact.declared]

    @cached_property
    def facts(self) -> tuple[Fact, ...]:
        return tuple(dict.fromkeys(each.fact for each in self.used))

    @property
    def reliance(self) -> Reliance:
        """That of the weakest fact, or use of a fact, that it rests on."""
        return max((*self.uses, *(fact.reliance for fact in self.facts)), default=Reliance.DECLARED)

    @property
    def weakest(self) -> Fact:
        return max(
            zip(self.uses, self.used, strict=True), key=lambda pair: max(pair[0], pair[1].fact.reliance)
        )[1].fact

    def spelt(self, names: frozenset[str]) -> list[str]:
        """Names as the text spells them."""
        spellings = {str(symbol): name for name, symbol in self.reading.symbols.items()}
        return sorted(spellings.get(name, name) for name in names)

    def applying(self, substitution: Substitution) -> Variant | None:
        """With one more substitution made, unless that changes nothing."""
        lhs, rhs = substitution.applied(self.lhs), substitution.applied(self.rhs)
        if lhs is self.lhs and rhs is self.rhs:
            return None
        assumed = tuple(map(substitution.applied, self.assumed))
        used, uses = (*self.used, substitution), (*self.uses, self._use(substitution))
        return replace(self, lhs=lhs, rhs=rhs, assumed=assumed, used=used, uses=uses)

    def _use(self, substitution: Substitution) -> Reliance:
        if substitution.fact.declared:
            return Reliance.DECLARED
        if substitution.local or self._merges(substitution):
            return Reliance.SPECIAL_CASE
        return (
            Reliance.SOLE if substitution.by_form or substitution.needs <= self.unshared else Reliance.FORCED
        )

    def _merges(self, each: Substitution) -> bool:
        """Whether `x = a` would make one name of two that a side tells apart, with no word of it nearby."""
        near = each.fact.adjacent or (each.fact.near and each.needs <= self.unshared)
        if each.target is None or (near and not self.used):
            return False
        return any(each.needs <= vocabulary(side) and side.has(each.target) for side in (self.lhs, self.rhs))

    def under(self, *conditions: sp.Basic) -> Variant:
        return replace(self, conditions=conditions)
