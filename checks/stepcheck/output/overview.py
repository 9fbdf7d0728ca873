"""The answer to "which derivations hold?": the words and formulas with which the reports give it."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from stepcheck.output import wording
from stepcheck.output.differences import marked
from stepcheck.output.outline import Finding, Outline, Part, Standing
from stepcheck.output.text import count, listing
from stepcheck.results import Math, Report, Result, Role, Severity, Step, Verdict

QUESTION = "Which derivations hold?"
STANDINGS = {
    Standing.HOLDS: "holds",
    Standing.SLIP: "holds, with a slip in the working",
    Standing.WRONG: "wrong as printed",
    Standing.OPEN: "not settled",
    Standing.UNCHECKED: "not checked",
}
BRIEFLY = STANDINGS | {Standing.HOLDS: "hold", Standing.SLIP: "with a slip", Standing.WRONG: "wrong"}
SEVERITIES = {
    Severity.ERROR: ("Errors that change a result", "A result is wrong as printed."),
    Severity.SLIP: ("Slips in the working", "A row is wrong, and the result stands."),
    Severity.LOOSE: ("Loose notation and wording", "Read literally it fails, but the meaning is plain."),
    Severity.ROUNDING: ("Rounding", "The last digits of a figure are off."),
}
ROLES = {Role.PRINTED: "As printed", Role.CORRECTED: "Corrected", Role.ANSWER: "Result"}
ANSWER_HOLDS = "The working has errata, but the answer that the text prints is right."
MISTAKES = (
    "Each mistake is counted once, with the rows that inherit it. The printed form fails at the point shown, "
    "the correction was checked and holds, and what differs between them is marked."
)
TITLES = "Each mark is about the text as it is printed. The title beside it may state the corrected result."
CONDITIONS = "Each of these steps holds only under a condition that the text does not state."
_MISTAKES = {
    Severity.ERROR: ("error that changes a result", "errors that change a result"),
    Severity.SLIP: ("slip in the working", "slips in the working"),
    Severity.LOOSE: ("case of loose notation or wording", "cases of loose notation or wording"),
    Severity.ROUNDING: ("figure rounded wrongly", "figures rounded wrongly"),
}
_MOST_FORMULAS, _MOST_ERRORS, _LONGEST_CASE = 4, 2, 140


@dataclass(frozen=True)
class Line:
    """A formula that holds, with what it takes for granted."""

    formula: Math
    given: tuple[Math, ...]
    instance: str | None


def formulas(part: Part) -> list[Line]:
    """What a derivation arrives at: its answer, or else its last step, unless an error takes its place."""
    steps = [result.step for result in part.results if result.holds and result.step.role is Role.ANSWER]
    if not steps and not errors(part):
        holding = [result.step for result in part.results if result.holds]
        steps = [step for step in holding if step.place == holding[-1].place]
    lines: list[Line] = []
    before = None
    for step in _one_case_each(steps):
        formula = step.statement()
        if before and (before.place, before.rhs) == (step.place, step.lhs):
            chain = lines.pop().formula
            parts = chain, step.relation, step.rhs
            formula = Math(" ".join(each.text for each in parts), " ".join(each.latex for each in parts))
        lines.append(Line(formula, step.assumptions, step.instance))
        before = step
    return lines[:_MOST_FORMULAS]


def _one_case_each(steps: list[Step]) -> list[Step]:
    """Of the cases that one line of a file runs through, the last that is short stands for all."""
    cases: dict[int, list[Step]] = defaultdict(list)
    for step in steps:
        cases[step.place.line].append(step)
    kept = []
    for group in cases.values():
        # A lone condition beside other steps is a side condition, such as that a maximum lies in range.
        group = [step for step in group if step.rhs.text] or group
        short = [step for step in group if len(step.statement().text) <= _LONGEST_CASE]
        chosen = short[-1] if short else group[0]
        kept += [step for step in group if step.instance == chosen.instance]
    return kept


def errors(part: Part) -> list[Finding]:
    """What makes it wrong as printed. The last rows are the nearest to its result."""
    recorded = [erratum for erratum in part.errata if erratum.severity is Severity.ERROR]
    refuted = [finding for finding in part.findings if finding.first.verdict is Verdict.REFUTED]
    return (recorded + refuted)[-_MOST_ERRORS:]


def versions(erratum: Finding) -> tuple[Math, Math]:
    """The formula as printed and as corrected, with the difference marked."""
    wrong, right = erratum.first.step, erratum.corrected[0].step
    return marked(wrong.quote or wrong.statement(), right.quote or right.statement())


def prints(step: Step) -> str:
    if step.quote is None:
        return "Recorded as printed"
    return "The text says, in words" if step.in_words else "The text prints"


def grounds(part: Part) -> str:
    """How far the checks go, and what lesser mistakes they found."""
    holding = [result for result in part.results if result.holds]
    proved = sum(result.verdict is Verdict.PROVED for result in holding)
    cases = sum(result.step.instance is not None for result in holding)
    lesser = Counter(each.severity for each in part.errata if each.severity not in (Severity.ERROR, None))
    refuted = sum(result.verdict is Verdict.REFUTED for result in part.results)
    gaps = sum(result.verdict in wording.UNSETTLED for result in part.results)
    parts = [
        proved and f"{count(proved, 'step')} proved",
        len(holding) - proved - cases > 0 and f"{len(holding) - proved - cases:,} tested",
        cases and f"{cases:,} checked on instances only",
        refuted and f"{refuted:,} refuted",
        gaps and f"{gaps:,} undecided",
        lesser[Severity.LOOSE] and "loose notation or wording",
        lesser[Severity.ROUNDING] and "last digits off",
        part.section.unchecked and f"{count(len(part.section.unchecked), 'statement')} not checked",
        part.broken and "stopped by an error",
    ]
    return ", ".join(each for each in parts if isinstance(each, str))


def standing(part: Part) -> str:
    return STANDINGS[part.standing] + (" (on instances)" if _on_instances(part) else "")


def _on_instances(part: Part) -> bool:
    """Whether it holds, but each of the formulas that it arrives at is only a case of a general statement."""
    return part.standing in (Standing.HOLDS, Standing.SLIP) and all(line.instance for line in formulas(part))


def answer(contents: Outline) -> str:
    """`Of 9 results, 7 hold, 1 holds with a slip in the working and 1 is wrong as printed.`"""
    verbs = {
        Standing.HOLDS: ("holds", "hold"),
        Standing.SLIP: ("holds with a slip in the working", "hold with a slip in the working"),
        Standing.WRONG: ("is wrong as printed", "are wrong as printed"),
        Standing.OPEN: ("is not settled", "are not settled"),
        Standing.UNCHECKED: ("is not checked", "are not checked"),
    }
    standings = contents.standings
    parts = [count(standings[key], *words) for key, words in verbs.items() if standings[key]]
    cases = sum(_on_instances(part) for part in contents.parts if part.is_derivation)
    caveat = f" Of those that hold, {count(cases, 'was', 'were')} checked on instances only." if cases else ""
    return f"Of {count(standings.total(), 'result')}, {listing(parts)}.{caveat}"


def filters(standings: Counter[Standing]) -> dict[Standing, str]:
    """The words on the buttons that show the derivations of one standing, if there is a choice."""
    chosen = (Standing.HOLDS, Standing.SLIP, Standing.WRONG) if len(standings) > 1 else ()
    return {each: BRIEFLY[each] for each in chosen if standings[each]}


def label(result: Result) -> str:
    """The verdict, but that a stated result is told from a definition."""
    stated = result.verdict is Verdict.ASSUMED and result.outcome.unchecked_result
    return "stated result, not checked" if stated else wording.label(result)


def mistakes(counts: Counter[str]) -> str:
    """`3 mistakes, in 5 rows: 1 error that changes a result and 2 slips in the working.`"""
    parts = [count(counts[key], *words) for key, words in _MISTAKES.items() if counts[key]]
    rows = f", in {counts['errata']:,} rows" if counts["errata"] != counts["mistakes"] else ""
    return f"{count(counts['mistakes'], 'mistake')}{rows}: {listing(parts)}." if parts else ""


def searches(report: Report) -> str:
    """What Hypothesis did; empty if it did nothing."""
    tried = [result.outcome.examples for result in report.steps if result.outcome.examples]
    words = f"Hypothesis tried {count(sum(tried), 'example')} on {count(len(tried), 'step')}"
    return f"{words}, in search of a counterexample." if tried else ""


def worked_out(result: Result) -> list[tuple[str, Math | None]]:
    """What stands behind a side that is shown by name, each with the words that lead up to it."""
    step = result.step
    lhs, _, rhs = step.identity
    hidden = [not _spells(shown, own) for shown, own in ((step.lhs, lhs), (step.rhs, rhs))]
    if not step.rhs.text:  # A lone condition is shown on the left.
        return [] if _spells(step.lhs, rhs) else [("In full", rhs)]
    if lhs == rhs and any(hidden):
        return [
            ("Both sides work out to", rhs) if all(hidden) else ("The derivation gives this very form", None)
        ]
    sides = zip(("The left side is", "The right side is"), (lhs, rhs), hidden, strict=True)
    return [(words, own) for words, own, is_hidden in sides if is_hidden]


def _spells(shown: Math, checked: Math) -> bool:
    """Whether they have the same names, so that the one only rearranges the other."""
    names = [set(re.findall(r"[^\W\d]\w*", each.text)) for each in (shown, checked)]
    return names[0] == names[1]


def tally(counts: Counter[str]) -> str:
    """`4 proved, 1 erratum`."""
    parts = [f"{counts[verdict]:,} {verdict}" for verdict in Verdict if counts[verdict]]
    parts += [f"{count(counts['stated'], 'stated result')} not checked"] if counts["stated"] else []
    parts += [count(counts["errata"], "erratum", "errata")] if counts["errata"] else []
    parts += [f"{counts['unchecked']:,} not checked"] if counts["unchecked"] else []
    return ", ".join(parts)


def preface(counts: Counter[str]) -> str:
    """The opening of an errata sheet, for an author who has never heard of stepcheck."""
    holding = counts[Verdict.PROVED] + counts[Verdict.TESTED]
    unsettled = counts[Verdict.REFUTED] + sum(counts[verdict] for verdict in wording.UNSETTLED)
    sentences = [
        f"From this text, {count(counts['results'], 'result')} went through a check by computer algebra, "
        f"in which {count(holding, 'step')} held."
    ]
    if counts["mistakes"]:
        sentences += [
            f"This sheet lists {mistakes(counts)} {MISTAKES}",
            "An error may also have come in when the text was copied or converted.",
        ]
    else:
        sentences.append("No erratum is confirmed.")
    if unsettled:
        sentences.append(f"The sheet leaves out {count(unsettled, 'step')} that the check did not settle.")
    return " ".join(sentences)
