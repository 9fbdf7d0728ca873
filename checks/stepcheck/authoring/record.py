"""The state behind a `Derivation`: what it has stated so far, and under what."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import sympy as sp

from stepcheck.authoring.calls import argument_text, current_call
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

    def add(self, claim: Claim, note: str, *, argument: int | None = None) -> None:
        """`argument` is the position, in the file's call, of the code that computes the left side."""
        call = current_call(self.code_file)
        line = call.lineno or 1
        claim = replace(
            claim,
            assumptions=self.assumptions,
            random=self.random,
            instance=self.instance,
            place=Place(self.file, line, call.end_lineno or line),
        )
        note = ": ".join(filter(None, (self._note, note)))
        if claim.lhs == claim.rhs:
            # SymPy has worked the left side out, so only its code shows what is being checked.
            code = None if argument is None else argument_text(self.code_file, call, argument)
            origin = f"the left side is the value of {code}" if code else "both sides work out to this"
            note = "; ".join(filter(None, (note, origin)))
        erratum = self._errata if self._role in (Role.PRINTED, Role.CORRECTED) else None
        self.statements.append(Statement(claim, note, self._role, erratum))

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
        if self._role is Role.ANSWER:
            raise UsageError("an erratum cannot stand inside `with d.answer():`")
        if self._role is not Role.STEP or self._awaits_correction != (role is Role.CORRECTED):
            raise UsageError("each `with d.printed():` block must be followed by one `with d.corrected():`")
        self._errata += role is Role.PRINTED
        with self._block(role, note):
            yield
        self._awaits_correction = role is Role.PRINTED

    @contextmanager
    def answer(self, note: str) -> Iterator[None]:
        if self._role is not Role.STEP:
            raise UsageError(f"`with d.answer():` cannot stand inside `with d.{self._role.value}():`")
        with self._block(Role.ANSWER, note):
            yield

    @contextmanager
    def _block(self, role: Role, note: str) -> Iterator[None]:
        self._role, self._note, before = role, note, len(self.statements)
        yield
        if len(self.statements) == before:
            raise UsageError(f"the d.{role.value}() block states no step")
        self._role, self._note = Role.STEP, ""

    def finish(self) -> None:
        if self._awaits_correction:
            raise UsageError("a `with d.printed():` block has no `with d.corrected():` after it")
        if not self.statements and not self.unchecked:
            raise UsageError("the derivation states no step; add one such as d.equal(a, b)")
