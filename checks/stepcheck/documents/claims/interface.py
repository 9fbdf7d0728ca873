"""What a kind of claim is, and what it may find."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto
from functools import cached_property
from typing import Protocol

import sympy as sp

from stepcheck.claims import Claim
from stepcheck.documents.context.model import Fact, Premise, Reliance
from stepcheck.documents.link import Link
from stepcheck.documents.variants import conditions, relations
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.repairs import Builder, Repair, Repairs
from stepcheck.documents.variants.substitutions import Substitution
from stepcheck.documents.variants.vacuous import is_vacuous
from stepcheck.documents.variants.variant import Variant
from stepcheck.fixes.edits import Edit
from stepcheck.fixes.search import Which
from stepcheck.results import Outcome, Verdict
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import abstractions, computes


class Form(StrEnum):
    """What was claimed, as far as the rules tell it apart."""

    REWRITING = auto()
    VALUE = auto()
    """A named quantity that is worked out from a definition, as `f'(2)` is."""
    FIGURE = auto()
    APPROXIMATION = auto()
    INEQUALITY = auto()
    ARROW = auto()
    ROW = auto()
    ANNOUNCED = auto()
    RESULT = auto()
    """A stated result, against the formula that it comes from."""


@dataclass(frozen=True)
class Unsettled:
    """What the step is, unless another kind of claim settles it."""

    outcome: Outcome


@dataclass(eq=False)
class Failure:
    """A claim that the engine has found false. Whether that is reported is for the gate."""

    check: Check
    variant: Variant
    form: Form
    otherwise: Outcome | None = None
    """What the step is if it is not reported. By default, undecided."""
    claim: Claim | None = None
    """By default, that the variant's sides are related as the link says."""
    build: Builder | None = None
    """Makes the claim again for an edited side, if it is not the default one."""
    sources: tuple[Premise, ...] = ()
    """What it was checked against."""
    reason: str = ""
    """In place of "the sides differ"."""
    tie: str = ""
    """What shows that a result comes from its sources, such as “hence”. Empty if that is in doubt."""
    value: sp.Basic | None = None
    """What the right side should be, if that is known."""
    own_side: Which | None = None
    """If the other side is from another formula, so that no edit may touch it."""
    doubted: bool = False
    """A rule has left a doubt, so that it can be a suspect at most."""
    _found: dict[object, Repair | None] = field(default_factory=dict)

    @property
    def link(self) -> Link:
        return self.check.link

    @cached_property
    def repairs(self) -> Repairs:
        variant = self.variant if self.build else conditions.lenient(self.check, self.variant)
        return Repairs(self.check, variant, self.build)

    @cached_property
    def change_of_variable(self) -> Fact | None:
        return relations.change_of_variable(self.check, self.variant)

    @cached_property
    def restates_a_substitution(self) -> bool:
        """Whether it is about the variables of a substitution nearby, or about their values at one place."""
        formulas = [each for each in self.variant.facts if trees.variables(each.right)]
        ends = self.form is Form.VALUE and self.variant.closed and len(formulas) == 1
        ends = ends and all(each.together for each in self.variant.facts if each not in formulas)
        fact = formulas[0] if ends else self.change_of_variable
        if fact is None or (self.link.supposition and not ends and not fact.together):
            return False
        return self.link.is_substitution(fact) or (not ends and self.link.is_drawn_from(fact))

    def repair(
        self, wanted: Callable[[Failure, Edit], bool] | None = None, *, long: bool = False
    ) -> Repair | None:
        """A small edit after which the claim holds, among those that are wanted."""
        if wanted not in self._found:
            chosen = None if wanted is None else lambda edit: wanted(self, edit)
            self._found[wanted] = self.repairs.small(self._sides(any_edit=wanted is None), chosen, long=long)
        return self._found[wanted]

    def offer(self, repair: Repair) -> None:
        """Take an edit that the kind of claim has found by itself."""
        self._found[None] = repair

    @property
    def was_searched(self) -> bool:
        return bool(self._found)

    @property
    def found_repair(self) -> Repair | None:
        return next(filter(None, self._found.values()), None)

    @cached_property
    def is_passed_by(self) -> bool:
        """Whether the left side equals the member after the right, by all of the same facts and no fewer."""
        link, variant, following = self.link, self.variant, self.link.following
        if self.form is not Form.REWRITING or self.own_side or following is None:
            return False
        unknown = variant.opaque or abstractions(variant.lhs) != abstractions(variant.rhs)
        unknown = unknown or (self.check.plain.has_matrices and not variant.closed)
        # A number among formulas makes an equation of the chain.
        equation = trees.is_value(following) or (variant.names[0] and not variant.names[1])
        if unknown or equation or following == link.left.node or not variant.likeliest:
            return False

        def passes(used: tuple[Substitution, ...]) -> bool:
            passing = self.check.reread(replace(variant, used=used), link.left.node, following)
            if passing is None or (used == variant.used and not variant.names[1] <= passing.all_names):
                return False
            return self.check.holds(conditions.usual(self.check, passing)) and not is_vacuous(
                self.check, passing
            )

        fewer = (tuple(each for each in variant.used if each.fact != fact) for fact in variant.facts)
        return (
            variant.reliance < Reliance.SPECIAL_CASE and passes(variant.used) and not any(map(passes, fewer))
        )

    @cached_property
    def inherits(self) -> bool:
        """Whether the right side agrees with the member before the left, so that the slip is in the left."""
        skipping = (
            self.check.reread(self.variant, each, self.link.right.node) for each in self.link.earlier[-1:]
        )
        return self.build is None and any(map(self.check.holds, skipping))

    def _sides(self, *, any_edit: bool) -> tuple[Which, ...]:
        variant = self.variant
        if self.own_side:
            return (self.own_side,)
        if self.form in (Form.RESULT, Form.ANNOUNCED, Form.VALUE):
            return ("rhs",)
        if not (any_edit or all(variant.names) or variant.closed or computes(variant.lhs)):
            # An edit that makes the unknowns cancel would only do away with an equation.
            return ("rhs",) if variant.names[0] else ("lhs",)
        return ("lhs", "rhs") if self.inherits else ("rhs", "lhs")


Finding = Outcome | Unsettled | Failure
"""An outcome settles the step, and no further kind is tried."""


class ClaimKind(Protocol):
    def recognises(self, link: Link) -> bool:
        """Whether the link may be a claim of this kind, by its trees and words alone."""

    def examine(self, check: Check) -> Iterator[Finding]: ...


def undecided(reason: str, *notes: str) -> Outcome:
    return Outcome(Verdict.UNDECIDED, reason, notes=notes)
