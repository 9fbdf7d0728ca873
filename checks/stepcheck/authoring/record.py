"""The state behind a `Derivation`: what it has stated so far, and under what."""

from __future__ import annotations

import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.errors import UsageError
from stepcheck.results import Place, Role, Unchecked


@dataclass(frozen=True)
class Statement:
    claim: Claim
    note: str
    role: Role
    erratum: int | None


@dataclass
class Record:
    """`code_file` is the path that Python ran, and `file` the one that reports show."""

    code_file: str
    file: str
    assumptions: tuple[sp.Basic, ...] = ()
    random: frozenset[str] = frozenset()
    instance: str | None = None
    statements: list[Statement] = field(default_factory=list)
    unchecked: list[Unchecked] = field(default_factory=list)
    _role: Role = Role.STEP
    _note: str = ""
    _errata: int = 0
    _awaits_correction: bool = False

    def add(self, claim: Claim, note: str) -> None:
        claim = replace(
            claim,
            assumptions=self.assumptions,
            random=self.random,
            instance=self.instance,
            place=self._place(),
        )
        erratum = None if self._role is Role.STEP else self._errata
        self.statements.append(
            Statement(claim, ": ".join(filter(None, (self._note, note))), self._role, erratum)
        )

    def add_range_check(self, variable: sp.Symbol, value: sp.Expr, note: str) -> None:
        """State that `value` meets all that is assumed of `variable`, unless that is evident."""
        own = [
            (variable.is_positive, sp.Gt),
            (variable.is_negative, sp.Lt),
            (variable.is_nonnegative, sp.Ge),
            (variable.is_nonpositive, sp.Le),
        ]
        needs = [compare(value, 0) for applies, compare in own if applies][:1]
        if variable.is_integer:
            needs.append(sp.Eq(sp.floor(value), value))
        needs += [each.subs(variable, value) for each in self.assumptions if each.has(variable)]
        if (condition := sp.And(*needs)) is not sp.true:
            self.add(Claim(sp.true, Relation.IMPLIES, condition), note)

    @contextmanager
    def erratum_part(self, role: Role, note: str) -> Iterator[None]:
        if self._role is not Role.STEP or self._awaits_correction != (role is Role.CORRECTED):
            raise UsageError("each `with d.printed():` block must be followed by one `with d.corrected():`")
        self._errata += role is Role.PRINTED
        self._role, self._note, before = role, note, len(self.statements)
        yield
        if len(self.statements) == before:
            raise UsageError(f"the d.{role.value}() block states no step")
        self._role, self._note, self._awaits_correction = Role.STEP, "", role is Role.PRINTED

    def finish(self) -> None:
        if self._awaits_correction:
            raise UsageError("a `with d.printed():` block has no `with d.corrected():` after it")
        if not self.statements and not self.unchecked:
            raise UsageError("the derivation states no step; add one such as d.equal(a, b)")

    def _place(self) -> Place:
        """The lines of the innermost call that the derivation's own file is making."""
        frame = inspect.currentframe()
        while frame is not None and frame.f_code.co_filename != self.code_file:
            frame = frame.f_back
        if frame is None:
            return Place(self.file, 1, 1)
        positions = inspect.getframeinfo(frame, context=0).positions
        end = positions.end_lineno if positions is not None else None
        return Place(self.file, frame.f_lineno, end or frame.f_lineno)
