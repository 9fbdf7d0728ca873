"""What a comparison works under, and what it finds."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from functools import cached_property

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.display import show
from stepcheck.engine import decide
from stepcheck.grading.marks import Mark
from stepcheck.grading.options import Form, Tolerance
from stepcheck.limits import Limit, remaining, time_limit
from stepcheck.results import Counterexample
from stepcheck.settings import Settings
from stepcheck.solving.conditions import Condition, all_of, from_sympy
from stepcheck.solving.problem import Finding
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import in_order, tidy

_LONGEST = 80
_HINT_SECONDS = 0.5


@dataclass(frozen=True)
class Rules:
    settings: Settings
    assumptions: tuple[sp.Basic, ...] = ()
    real: bool = True
    """False when `i` occurs."""
    tolerance: Tolerance | None = None
    forms: frozenset[Form] = frozenset()
    theirs: str = "the expected answer"
    yours: str = "your answer"
    within_working: bool = False
    """The two are lines of working, and not the expected and the final answer."""
    quotes_sides: bool = True
    """False when the conditions have been rewritten, so that their sides would mean nothing to a student."""

    @cached_property
    def given(self) -> Condition:
        """Raises Unsure."""
        return all_of(*map(from_sympy, self.assumptions))

    @property
    def quick(self) -> Rules:
        """For comparisons whose feedback is not wanted."""
        return replace(self, settings=replace(self.settings, explain=False))

    def claim(self, expected: sp.Basic, answer: sp.Basic) -> Claim:
        return Claim(expected, Relation.EQ, answer, self.assumptions, real_only=self.real)

    def suggests(self, claim: Claim) -> bool:
        """Whether spot checks support a claim, which is enough for a hint."""
        return decide(claim, replace(self.settings, prove=False, explain=False), repair=False).verdict.holds


@dataclass(frozen=True)
class Judgement:
    """How one answer stands to another. The remarks are whole sentences."""

    outcome: Mark
    remarks: tuple[str, ...] = ()
    counterexample: Counterexample | None = None
    proved: bool = False
    finding: Finding | None = None
    """For conditions, the solutions lost and gained."""

    @property
    def right(self) -> bool:
        return self.outcome is Mark.CORRECT

    @property
    def wrong(self) -> bool:
        return self.outcome is Mark.INCORRECT

    def adding(self, *remarks: str | None) -> Judgement:
        return replace(self, remarks=(*self.remarks, *filter(None, remarks)))

    def after(self, remark: str) -> Judgement:
        return replace(self, remarks=(remark, *self.remarks))


def right(*remarks: str, proved: bool = True) -> Judgement:
    return Judgement(Mark.CORRECT, remarks, proved=proved)


def wrong(*remarks: str) -> Judgement:
    return Judgement(Mark.INCORRECT, remarks)


def unsure(*remarks: str) -> Judgement:
    return Judgement(Mark.UNDECIDED, remarks)


def together(judgements: Iterable[Judgement]) -> Judgement:
    """The first that is wrong, or else undecided; right if all are."""
    seen = []
    for each in judgements:
        if each.wrong:
            return each
        seen.append(each)
    remarks = dict.fromkeys(remark for each in seen for remark in each.remarks)
    return next(
        (each for each in seen if not each.right), right(*remarks, proved=all(j.proved for j in seen))
    )


def hint_time() -> AbstractContextManager[Limit]:
    """A limit for work that only adds to the feedback, so that it can never cost the mark."""
    return time_limit(min(_HINT_SECONDS, remaining() / 4))


def sentence(words: str) -> str:
    """A capital and a full stop, for words that do not begin with mathematics."""
    return f"{words[:1].upper()}{words[1:].removesuffix('.')}."


def brief(expr: sp.Basic) -> str:
    """An expression for a sentence: a long or unfamiliar number is rounded."""
    if expr.is_number and expr.has(sp.CRootOf, sp.Float):
        return f"about {show(expr.evalf(6)).text}"
    text = with_decimals(show(expr).text)
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST // 2]} ... {text[-_LONGEST // 4 :]}"


def with_decimals(text: str) -> str:
    """A number that was surely typed as a decimal, as one again.

    >>> with_decimals("-333/1000"), with_decimals("3/4")
    ('-0.333', '3/4')
    """
    match = re.fullmatch(r"(-?\d{1,60})/(\d{1,59}[05])", text)
    if match is None or 10**60 % int(match[2]):
        return text
    return f"{Context(prec=200).divide(Decimal(match[1]), Decimal(match[2])):f}"


def point_text(at: probes.At) -> str:
    return ", ".join(f"{x.name} = {brief(at[x])}".replace("= about", "≈") for x in in_order(at))


def value_text(expr: sp.Basic, at: probes.At) -> str:
    """Raises Unsure."""
    number = tidy(expr, at)
    if number.has(sp.CRootOf, sp.Float) or sp.count_ops(number) > 6 or len(str(number)) > 30:
        return (
            f"about {show(sp.Float(probes.rational(expr, at), 6)).text}"
            if probes.is_real(expr, at)
            else brief(number)
        )
    return brief(number)
