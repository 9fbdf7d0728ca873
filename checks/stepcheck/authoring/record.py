"""The state behind a `Derivation`: what it has stated so far, and under what."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from stepcheck.authoring.calls import current_call
from stepcheck.authoring.formulas import Formula
from stepcheck.authoring.sides import Side, Spelling
from stepcheck.authoring.written import Abbreviations
from stepcheck.claims import Claim, Relation
from stepcheck.errors import UsageError
from stepcheck.results import Math, Place, Role, Severity, Unchecked


@dataclass(frozen=True)
class Block:
    """What the steps of a `printed`, `corrected` or `answer` block share."""

    role: Role = Role.STEP
    note: str = ""
    quotes: tuple[Math, Math] | None = None
    """The formula as printed and as corrected."""
    in_words: bool = False
    severity: Severity | None = None
    mistake: str = ""


@dataclass(frozen=True)
class Statement:
    claim: Claim
    left: Formula | None
    right: Formula | None
    """The sides by name or as typed, where that is known."""
    note: str
    block: Block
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
    model: list[Math] = field(default_factory=list)
    _block: Block = field(default_factory=Block)
    _abbreviations: Abbreviations = field(default_factory=dict)
    _errata: int = 0
    _uncorrected: Block | None = None

    def side(self, value: sp.Basic, position: int, keyword: str = "", name: Formula | None = None) -> Side:
        """A value that the file's call passes at a position or by a keyword, spelt by `name` or as typed."""
        return Side(value, name or self.spelling().of(value, position, keyword))

    def spelling(self) -> Spelling:
        return Spelling(current_call(self.code_file), self._abbreviations)

    def describe(self, part: object, position: int) -> None:
        self.model += self.spelling().model(part, position)

    def relate(self, left: Side, relation: Relation, right: Side, note: str, **more: Any) -> None:
        """State a step. `more` has further fields of its claim."""
        call = current_call(self.code_file)
        claim = Claim(
            left.value,
            relation,
            right.value,
            assumptions=self.assumptions,
            random=self.random,
            instance=self.instance,
            place=Place(self.file, call.line, call.end_line),
            **more,
        )
        note = ": ".join(filter(None, (self._block.note, note)))
        erratum = self._errata if self._block.role in (Role.PRINTED, Role.CORRECTED) else None
        self.statements.append(Statement(claim, left.spelt, right.spelt, note, self._block, erratum))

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
            self.relate(Side(sp.true), Relation.IMPLIES, Side(condition), note)

    @contextmanager
    def erratum_part(self, block: Block) -> Iterator[None]:
        if self._block.role is Role.ANSWER:
            raise UsageError("an erratum cannot stand inside `with d.answer():`")
        if self._block.role is not Role.STEP or bool(self._uncorrected) != (block.role is Role.CORRECTED):
            raise UsageError("each `with d.printed():` block must be followed by one `with d.corrected():`")
        if printed := self._uncorrected:
            block = replace(printed, role=block.role, note=block.note)
        self._errata += block.role is Role.PRINTED
        with self._inside(block):
            yield
        self._uncorrected = block if block.role is Role.PRINTED else None

    @contextmanager
    def answer(self, note: str) -> Iterator[None]:
        if self._block.role is not Role.STEP:
            raise UsageError(f"`with d.answer():` cannot stand inside `with d.{self._block.role.value}():`")
        with self._inside(Block(Role.ANSWER, note)):
            yield

    @contextmanager
    def _inside(self, block: Block) -> Iterator[None]:
        self._block, before = block, len(self.statements)
        yield
        if len(self.statements) == before:
            raise UsageError(f"the d.{block.role.value}() block states no step")
        self._block = Block()

    def finish(self) -> None:
        if self._uncorrected:
            raise UsageError("a `with d.printed():` block has no `with d.corrected():` after it")
        if not self.statements and not self.unchecked:
            raise UsageError("the derivation states no step; add one such as d.equal(a, b)")
