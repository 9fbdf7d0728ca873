"""What a check finds, as plain data.

Nothing here imports SymPy: reports do no mathematics, and the cache stores outcomes as JSON.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal

from stepcheck.escaping import contained_latex, markdown_code, markdown_text, one_line

_MOST_SHOWN = 20
"""How many findings a report shows in a notebook."""


class Verdict(StrEnum):
    """What is known of one step."""

    PROVED = "proved"
    TESTED = "tested"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    ASSUMED = "assumed"
    UNREAD = "unread"

    @property
    def holds(self) -> bool:
        return self in (Verdict.PROVED, Verdict.TESTED)


@dataclass(frozen=True)
class Math:
    """A piece of mathematics, written for a terminal and for typesetting."""

    text: str
    latex: str

    def __str__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str | None:
        latex = contained_latex(self.latex)
        return None if latex is None else rf"$\displaystyle {latex}$"

    def _repr_markdown_(self) -> str:
        return self._repr_latex_() or markdown_code(self.text)


@dataclass(frozen=True)
class Place:
    """Where a step stands. Lines are 1-based lines of the file itself, in a notebook too."""

    file: str
    line: int
    end_line: int
    cell: int | None = None
    where: str | None = None
    """For a file without lines: the heading, the paragraph and its opening words."""


@dataclass(frozen=True)
class Span:
    """A stretch of the author's text, in characters of the decoded file or of one cell of a notebook."""

    file: str
    cell: int | None
    start: int
    end: int


@dataclass(frozen=True)
class Spans:
    """Where the parts of a step are written. A side has several spans if comments or rows part it."""

    lhs: tuple[Span, ...]
    relation: Span
    rhs: tuple[Span, ...]
    formula: Span
    """The inside of the formula that holds the relation sign."""
    sign: tuple[int, int]
    """Where the sign stands in that formula's LaTeX, once macros are expanded."""


@dataclass(frozen=True)
class Document:
    """A document that was checked, and what it takes to read it again."""

    path: str
    shown: str
    macros: tuple[str, ...] = ()


@dataclass(frozen=True)
class Work:
    """A text that derivations cite."""

    key: str
    title: str = ""
    credit: str = ""

    def at(self, place: str) -> Citation:
        """Cite an exercise, a section or an equation of this text."""
        return Citation(self, place)


@dataclass(frozen=True)
class Citation:
    work: Work
    at: str


@dataclass(frozen=True)
class Topic:
    """A heading under which reports gather derivations. Lower ranks come first, and then those without."""

    title: str
    rank: int | None = None


@dataclass(frozen=True)
class Plot:
    """Both sides as one variable moves through a counterexample. None marks a gap in a curve."""

    variable: Math
    at: float
    xs: tuple[float, ...]
    lhs: tuple[float | None, ...]
    rhs: tuple[float | None, ...]
    discrete: bool = False


@dataclass(frozen=True)
class Counterexample:
    """A point that meets a claim's assumptions, with the value of each side there."""

    point: tuple[tuple[Math, Math], ...]
    """Pairs of a name and its value; empty when the claim has no variables."""
    lhs: Math
    rhs: Math
    certified: bool = True
    """False when it rests on quadrature, a series or a limit that two precisions agree on."""
    plot: Plot | None = None

    @property
    def assignments(self) -> tuple[Math, ...]:
        """The point, as `x = 1` for each variable."""
        return tuple(Math(f"{name} = {value}", f"{name.latex} = {value.latex}") for name, value in self.point)


@dataclass(frozen=True)
class Fix:
    """A replacement for one side, under which the step was checked and holds."""

    side: Literal["lhs", "rhs"]
    replacement: Math
    edit: str
    """The change in words, such as "change the sign of 2*x"."""
    others: tuple[str, ...] = ()
    """Other edits that mend the step as well, in words."""


@dataclass(frozen=True)
class Outcome:
    """A verdict with its evidence."""

    verdict: Verdict
    reason: str
    strategy: str | None = None
    points: int = 0
    """How many spot checks agreed."""
    digits: int | None = None
    """The fewest digits to which they agreed; None when all were exact."""
    counterexample: Counterexample | None = None
    fix: Fix | None = None
    notes: tuple[str, ...] = ()
    """What else a reader must know: conditions, definitions used, a comment that would help."""
    reading: str | None = None
    """For a step that came from text, how that text was read."""
    limited: bool = False
    """A time limit cut the work short, so more time might give a stronger verdict."""
    rules: tuple[str, ...] = ()
    """The codes of the rules that decided a step of a document."""
    suspect: bool = False
    """The step is undecided, but it fails as read and a small edit mends it."""
    conditions: tuple[str, ...] = ()
    """What the text does not state, and the step needs in order to hold, such as "x > 0"."""
    unchecked_result: bool = False
    """The step is assumed, and the text gives it as a result rather than as a definition or a premise."""
    slip: str | None = None
    """The id of the step that reports the same slip, if this one only borders on it."""
    examples: int = 0
    """How many examples Hypothesis tried in its search for a counterexample; 0 if there was no search."""
    fault: str | None = None
    """An error in stepcheck itself that struck while the step was checked. It fails the run."""
    rests_on: tuple[tuple[str, str], ...] = ()
    """For each fact that was used, its text and the digest in the id of a step that states it."""
    constructs: tuple[str, ...] = ()
    """The notation that a decided step uses, by which a document's misreadings are told from its slips."""


class Role(StrEnum):
    """The part that a step plays in a derivation file."""

    STEP = "step"
    PRINTED = "printed"
    CORRECTED = "corrected"
    ANSWER = "answer"
    """The result that the text arrives at, which may hold although its working has errata."""


class Severity(StrEnum):
    """What a recorded mistake does to the text, from the gravest."""

    ERROR = "error"
    """A result is wrong as printed."""
    SLIP = "slip"
    """A row of the working is wrong, and the result stands."""
    LOOSE = "loose"
    """Notation or wording is loose, or an edge case is left out, where the meaning is plain."""
    ROUNDING = "rounding"
    """The last digits of a figure are off."""


@dataclass(frozen=True)
class Step:
    """A step as a reader sees it."""

    id: str
    """Unique in a run, and the same when lines move or the text around the step changes."""
    place: Place
    lhs: Math
    relation: Math
    rhs: Math
    section: str = ""
    """The id of the `Section` that it belongs to."""
    note: str = ""
    assumptions: tuple[Math, ...] = ()
    source: Citation | None = None
    role: Role = Role.STEP
    erratum: str | None = None
    """Shared by the printed and the corrected steps of one erratum."""
    checked: tuple[Math, Math, Math] | None = None
    """The sides and relation as the engine got them, if they are shown by name or in another order."""
    quote: Math | None = None
    """For a part of an erratum: the formula in the text's own order and symbols."""
    in_words: bool = False
    """The text says it in words, so the quote is their meaning and not their form."""
    mistake: str | None = None
    """Shared by the errata that one mistake causes. It arises in the first, and the others inherit it."""
    severity: Severity | None = None
    instance: str | None = None
    """The case of a general statement that the step checks, such as "four age classes"."""
    spans: Spans | None = field(default=None, compare=False, repr=False)

    @property
    def identity(self) -> tuple[Math, Math, Math]:
        """The left side, relation and right side by which a baseline knows the step, however it is shown."""
        return self.checked or (self.lhs, self.relation, self.rhs)

    def statement(self, fix: Fix | None = None) -> Math:
        """The whole step, with `fix` in place of one side if it is given."""
        sides = {"lhs": self.lhs, "rhs": self.rhs} | ({fix.side: fix.replacement} if fix else {})
        parts = (sides["lhs"], self.relation, sides["rhs"])
        return Math(
            " ".join(part.text for part in parts if part.text),
            " ".join(part.latex for part in parts if part.latex),
        )


@dataclass(frozen=True)
class Result:
    """A step with its outcome."""

    step: Step
    outcome: Outcome
    known: bool = False
    """A recorded erratum, or a step that the baseline holds with this verdict."""
    alert: str | None = None
    """Why the step fails the run whatever its verdict, as when an erratum no longer checks out."""
    change: str | None = None
    """How the step differs from the baseline."""

    @property
    def verdict(self) -> Verdict:
        return self.outcome.verdict

    @property
    def holds(self) -> bool:
        return self.outcome.verdict.holds

    @property
    def reason(self) -> str:
        return self.outcome.reason

    @property
    def counterexample(self) -> Counterexample | None:
        return self.outcome.counterexample

    @property
    def fix(self) -> Fix | None:
        return self.outcome.fix

    def __bool__(self) -> bool:
        """True when the step holds, so that `assert verify(...)` can fail."""
        return self.holds

    def fails(self, *, strict: bool = False) -> bool:
        """Whether this step makes the run exit with 1."""
        if self.alert is not None or self.outcome.fault is not None:
            return True
        unsettled = self.verdict in (Verdict.UNDECIDED, Verdict.UNREAD)
        return not self.known and (self.verdict is Verdict.REFUTED or (strict and unsettled))

    def __str__(self) -> str:
        lines = self._lines(lambda formula: one_line(formula.text), one_line)
        return "\n  ".join([f"{self.verdict}: {one_line(self.step.statement().text)}", *lines])

    def __repr__(self) -> str:
        return f"<Result {'; '.join(line.strip() for line in str(self).splitlines())}>"

    def _repr_markdown_(self) -> str:
        """Jupyter typesets this."""
        whole = self.step.statement()
        shown = markdown_code(whole.text) if self.verdict is Verdict.UNREAD else whole._repr_markdown_()
        lines = self._lines(Math._repr_markdown_, markdown_text)
        return "\n".join([f"**{self.verdict}**: {shown}", "", *(f"- {line}" for line in lines)])

    def _lines(self, formula: Callable[[Math], str], words: Callable[[str], str]) -> list[str]:
        """The evidence, with mathematics and words each written by the function given."""
        lines = [words(self.reason)]
        if self.step.assumptions:
            lines.append(f"given {'; '.join(map(formula, self.step.assumptions))}")
        if example := self.counterexample:
            at = f"at {', '.join(map(formula, example.assignments))}, " if example.point else ""
            lines.append(f"{at}the left side is {formula(example.lhs)} and the right {formula(example.rhs)}")
        if self.fix:
            lines.append(f"fix: {formula(self.step.statement(self.fix))}")
        reading = self.outcome.reading and f"read as {self.outcome.reading}"
        needs = (f"holds only if {condition}" for condition in self.outcome.conditions)
        remarks = (reading, *needs, *self.outcome.notes, self.outcome.fault, self.alert)
        return lines + [words(each) for each in remarks if each]


@dataclass(frozen=True)
class Unchecked:
    """A statement that a derivation declares to be out of reach."""

    statement: str
    reason: str


@dataclass(frozen=True)
class Section:
    """A derivation, or a section of a document."""

    id: str
    title: str
    file: str
    line: int = 1
    topic: str = ""
    summary: str = ""
    source: Citation | None = None
    unchecked: tuple[Unchecked, ...] = ()
    model: tuple[Math, ...] = ()
    """The equations that a derivation starts from."""
    rank: int | None = None
    """That of its `Topic`."""


@dataclass(frozen=True)
class Message:
    """Something to say of a file rather than of a step."""

    file: str
    line: int | None
    text: str

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.text}"


@dataclass(frozen=True)
class Report:
    """Everything that one run found, in the order of its input."""

    steps: tuple[Result, ...] = ()
    sections: tuple[Section, ...] = ()
    errors: tuple[Message, ...] = ()
    """Input that could not be used. Any of these makes the run exit with 2."""
    notices: tuple[Message, ...] = ()
    """Remarks that do not fail the run, such as a file without mathematics."""
    documents: tuple[Document, ...] = ()

    @property
    def summary(self) -> dict[str, int]:
        counts = Counter(result.verdict for result in self.steps)
        return {verdict.value: counts[verdict] for verdict in Verdict}

    def exit_code(self, *, strict: bool = False) -> int:
        if self.errors:
            return 2
        return int(any(result.fails(strict=strict) for result in self.steps))

    def __str__(self) -> str:
        counts = [f"{number} {verdict}" for verdict, number in self.summary.items() if number]
        errors = [f"{len(self.errors)} error{'s' * (len(self.errors) > 1)}"] if self.errors else []
        return ", ".join((counts or ["no steps"]) + errors)

    def __repr__(self) -> str:
        return f"<Report: {self}>"

    def _repr_markdown_(self) -> str:
        """Jupyter typesets this: the totals, then every step if they are few, or else the findings."""
        shown = list(self.steps)
        if len(shown) > _MOST_SHOWN:
            found = [result for result in shown if result.verdict is Verdict.REFUTED or result.alert]
            shown = sorted(found, key=lambda result: not result.fails())
        blocks = [f"**{self}**", *(markdown_text(str(each)) for each in (*self.errors, *self.notices))]
        for result in shown[:_MOST_SHOWN]:
            place = markdown_code(f"{result.step.place.file}:{result.step.place.line}")
            blocks.append(f"{place} {'(known) ' * result.known}{result._repr_markdown_()}")
        if len(shown) > _MOST_SHOWN:
            blocks.append(f"`steps` holds {len(shown) - _MOST_SHOWN} more.")
        return "\n\n".join(blocks)
