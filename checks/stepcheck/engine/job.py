"""A claim as a job for the runner."""

from __future__ import annotations

import hashlib
import pickle
from collections import Counter
from dataclasses import dataclass, fields, replace

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.repr import ReprPrinter

from stepcheck.claims import Claim
from stepcheck.display import show_assumptions, show_claim
from stepcheck.engine.verdicts import decide
from stepcheck.results import Outcome, Place, Role, Section, Step
from stepcheck.settings import Settings


@dataclass(frozen=True)
class ClaimJob:
    """The claim travels pickled, so that the process that hands out jobs never rebuilds it."""

    step: Step
    key: str
    pickled: bytes

    @property
    def claim(self) -> Claim:
        claim: Claim = pickle.loads(self.pickled)
        return claim

    def run(self, settings: Settings) -> Outcome:
        return decide(self.claim, settings, repair=self.step.role is not Role.PRINTED, search=True)


class _Exact(ReprPrinter):  # type: ignore[misc]
    """As `srepr`, with numbers in hexadecimal, since Python limits the length of decimal ones."""

    def _print_Rational(self, number: sp.Rational) -> str:
        return f"Rational({number.p:#x}, {number.q:#x})"

    _print_Integer = _print_Rational


def claim_key(claim: Claim) -> str:
    """Text that differs whenever two claims could get different verdicts."""
    placeless = replace(claim, place=None)
    values = [getattr(placeless, field.name) for field in fields(claim)]
    parts = [sorted(value) if isinstance(value, frozenset) else value for value in values]
    if claim.remainder is not None:
        parts.append(list(vars(claim.remainder).values()))
    # srepr omits the assumptions of undefined functions and of indexed bases.
    abstract = sp.Tuple(claim.lhs, claim.rhs, *claim.assumptions).atoms(AppliedUndef, sp.Indexed)
    signs = sorted(f"{a}{a.is_integer}{a.is_positive}{a.is_nonnegative}{a.is_negative}" for a in abstract)
    return f"{_Exact({'order': 'none'}).doprint(parts)}{signs}"


def claim_job(
    claim: Claim,
    *,
    section: Section | None = None,
    note: str = "",
    role: Role = Role.STEP,
    erratum: str | None = None,
    seen: Counter[str] | None = None,
) -> ClaimJob:
    """Describe a claim for reports. `seen` numbers the steps of a section that read the same."""
    lhs, relation, rhs = show_claim(claim)
    name = hashlib.sha256(f"{lhs}\n{relation}\n{rhs}".encode()).hexdigest()[:10]
    if seen is not None:
        seen[name] += 1
        name = name if seen[name] == 1 else f"{name}-{seen[name]}"
    step = Step(
        id=f"{section.id}::{name}" if section else name,
        place=claim.place or Place("<claim>", 1, 1),
        lhs=lhs,
        relation=relation,
        rhs=rhs,
        section=section.id if section else "",
        note=note,
        assumptions=show_assumptions(claim),
        source=section.source if section else None,
        role=role,
        erratum=erratum,
    )
    return ClaimJob(step, f"{role is Role.PRINTED}{claim_key(claim)}", pickle.dumps(claim))
