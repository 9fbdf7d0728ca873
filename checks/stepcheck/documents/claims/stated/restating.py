"""A link posed in other terms, so that the engine and the search for a fix can work on it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

import sympy as sp

from stepcheck.documents import thresholds
from stepcheck.documents.context.model import Fact, Premise, Reach, Reliance
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.errors import SYMPY_REFUSALS
from stepcheck.limits import time_limit
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.results import Outcome
from stepcheck.symbolic.expressions import vocabulary
from stepcheck.symbolic.figures import rounded

P = TypeVar("P", bound=Premise)
T = TypeVar("T")


class Restated(Check):
    """The check of a link with another left side, whose right side is cut down by `trim` after each edit."""

    def __init__(
        self, check: Check, link: Link, left: Node, trim: Callable[[Node], Node] = lambda node: node
    ) -> None:
        self._trim = trim
        sides = replace(link.left, node=left), replace(link.right, node=trim(link.right.node))
        link = choosing(link, "column", "vector") if isinstance(left, tree.Matrix) else link
        super().__init__(replace(link, left=sides[0], right=sides[1]), check.settings)

    def readings(self, facts: tuple[Fact, ...]) -> Iterator[Variant]:
        """What the kind of claim has settled, such as that `u(t)` is a step, is no longer ambiguous."""
        settled = dict(self.link.context.choices)
        for variant in super().readings(facts):
            still = tuple(each for each in variant.reading.ambiguities if each.key not in settled)
            yield replace(variant, reading=replace(variant.reading, ambiguities=still))

    def reread(self, variant: Variant, left: Node, right: Node) -> Variant | None:
        return super().reread(variant, left, self._trim(right))

    def reading(self, variant: Variant) -> str:
        """Its sides are not those that the text has."""
        return ""

    def edited(self, variant: Variant, on_left: bool, node: Node) -> Variant | None:
        return super().edited(variant, on_left, node if on_left else self._trim(node))


def premise_of(link: Link, kind: type[P]) -> P | None:
    return next((each for each in link.premises if isinstance(each, kind)), None)


def choosing(link: Link, key: str, option: str) -> Link:
    return replace(link, context=link.context.choosing(key, option))


def with_definitions(check: Check, keeping: Collection[str] = (), *, shared: bool = False) -> Variant:
    """The likeliest reading, with the nearest definition put for each name that only one side has,
    or with `shared` for every name.

    The names in `keeping` are variables, whatever values the text has given them.
    """
    facts = tuple(
        each for each in check.link.facts if each.reach <= Reach.OWN and each.reliance < Reliance.SPECIAL_CASE
    )
    variant = next(check.readings(facts))
    usable = [each for each in variant.available if each.name in ("value", "formula") and not each.local]
    for each in usable * thresholds.DEFINITION_DEPTH:
        unshared = vocabulary(variant.lhs) ^ vocabulary(variant.rhs)
        if (shared or each.needs <= unshared) and each.needs.isdisjoint(keeping) and each not in variant.used:
            variant = variant.applying(each) or variant
    return variant


def in_time(check: Check, work: Callable[[], T], share: float = thresholds.SHARE_FOR_A_TRANSFORM) -> T | None:
    """None if SymPy takes too long over it, or cannot do it."""
    with time_limit(check.settings.timeout * share):
        try:
            return work()
        except (*SYMPY_REFUSALS, sp.PoleError):
            return None
    return None


def noted(outcome: Outcome, *notes: str) -> Outcome:
    return replace(outcome, notes=(*notes, *outcome.notes))


def verbatim(latex: str) -> sp.Basic:
    """A value for a fix that is printed just so: a figure with its digits, or terms in their order."""
    return sp.Symbol(latex)


def to_places_of(unit: Fraction, number: float) -> sp.Basic:
    """A value for a fix, to the place of a figure's last digit."""
    return verbatim(rounded(Fraction(number), len(str(unit.denominator)) - 1))
