"""What every format says of a step and of a run, so that they all say the same."""

from __future__ import annotations

import contextlib
import re
import unicodedata
from collections.abc import Sequence

from stepcheck.output.findings import is_suspect, sift
from stepcheck.output.text import count, listing, one_line, shorten
from stepcheck.results import Citation, Outcome, Place, Report, Result, Role, Unchecked, Verdict

MEANINGS = {
    Verdict.PROVED: "A symbolic argument shows it, and no spot check contradicts that.",
    Verdict.TESTED: "There is no proof, but it agrees at every admissible point tried.",
    Verdict.REFUTED: "It fails at a point that meets its assumptions.",
    Verdict.UNDECIDED: "It was understood, but neither shown nor refuted.",
    Verdict.ASSUMED: "It is not a claim: a definition, a premise or an equation to solve.",
    Verdict.UNREAD: "Its notation was not understood.",
}
SUSPECTS = "Each fails as read and a small edit mends it, but the text may mean something else."
UNSETTLED = (Verdict.UNDECIDED, Verdict.UNREAD)
UNCERTIFIED = "the values are numerical: two precisions agree on them, but they are not certified"
_LONGEST_DETAIL = 1000
# A word of two letters may be a product of symbols, and one before an operator is a name.
_OPENER = re.compile(r"(an?|a[st]|by|i[fnt]|no|o[fnr]|so|to|up|[a-z][a-z'-]{2,})[,:]? (?![-+*/=<>≈≤≥])")
_FUNCTIONS = {"cos", "det", "exp", "lambda", "lim", "log", "max", "min", "sin", "sqrt", "tan"}


def where(place: Place) -> str:
    return f"{place.file}:{place.line}"


def line(place: Place, within: str) -> str:
    """A place, for a reader who knows that it is in the file `within`, unless that includes another."""
    if place.file != within:
        return where(place)
    if place.where is not None:
        return place.where
    return f"line {place.line}" if place.cell is None else f"cell {place.cell}, line {place.line}"


def sentence(words: str) -> str:
    """With a full stop, and a capital unless the first word may be a symbol's name."""
    if (first := _OPENER.match(words)) and not _is_symbol(first[1], words[first.end() :]):
        words = words[0].upper() + words[1:]
    return words + ("" if words[-1:] in ".?!" else ".")


def _is_symbol(word: str, rest: str) -> bool:
    if word == "a":
        return rest.startswith(("is ", "and ", "or ", "has ", "must ", "should ", "for "))
    with contextlib.suppress(KeyError):
        return bool(unicodedata.lookup(f"GREEK SMALL LETTER {word}"))
    return word in _FUNCTIONS


def excuse(unchecked: Unchecked) -> str:
    """What was not checked, and why."""
    return f"{sentence(unchecked.statement)} Reason: {unchecked.reason.removesuffix('.')}."


def cite(source: Citation) -> str:
    return f"{source.work.title or source.work.key}, {source.at}"


def label(result: Result) -> str:
    """The verdict, and whether it was known before."""
    if not result.known or result.holds or result.verdict is Verdict.ASSUMED:
        return kind(result)
    return "known erratum" if result.step.erratum else f"known, {kind(result)}"


def kind(result: Result) -> str:
    """The verdict, or `suspect`."""
    return "suspect" if is_suspect(result) else result.verdict.value


def evidence(outcome: Outcome) -> str:
    """The reason, with what it leaves out: the strategy, the spot checks and the codes of the rules."""
    codes = ", ".join(code for code in outcome.rules if code not in outcome.reason)
    return _grounds(outcome) + (f" [{codes}]" if codes else "")


def _grounds(outcome: Outcome) -> str:
    if not outcome.verdict.holds:
        return outcome.reason
    # The verdict always stands just before it.
    parts = [outcome.reason.removeprefix(f"{outcome.verdict} ")]
    if outcome.strategy and outcome.strategy.casefold() not in outcome.reason.casefold():
        parts.append(f"strategy: {outcome.strategy}")
    # A step without variables has one point, which adds nothing to a proof.
    if outcome.points > bool(outcome.strategy) and str(outcome.points) not in outcome.reason.split():
        precision = "exactly" if outcome.digits is None else f"to {count(outcome.digits, 'digit')}"
        parts.append(f"agrees {precision} at {count(outcome.points, 'point')}")
    return "; ".join(filter(None, parts))


def remarks(outcome: Outcome) -> list[str]:
    """The outcome's notes, and the caveats that its flags stand for unless they are already said."""
    said = " ".join((outcome.reason, *outcome.notes))
    repeated = f"Checked for {', '.join(outcome.conditions)}."
    notes = (note for note in outcome.notes if note != repeated)
    found = [*filter(None, (proviso(outcome), alternatives(outcome))), *notes]
    if outcome.counterexample and not outcome.counterexample.certified and "certified" not in said:
        found.append(UNCERTIFIED)
    if outcome.limited and "--timeout" not in said:
        found.append("a limit cut the work short; a larger --timeout may give a stronger verdict")
    return found


def proviso(outcome: Outcome) -> str:
    """The conditions that the step needs; empty if it needs none."""
    conditions = listing([f"`{each}`" for each in outcome.conditions])
    return conditions and f"It needs {conditions}, which the text does not state."


def alternatives(outcome: Outcome) -> str:
    """The edits that would do instead of the fix; empty if there are none."""
    others = outcome.fix.others if outcome.fix else ()
    return f"{count(len(others) + 1, 'edit')} fit. Instead: {'; or '.join(others)}." if others else ""


def also(result: Result) -> str:
    """Of a step that is folded into a finding."""
    return f"The same slip breaks {where(result.step.place)}: `{result.step.statement().text}`"


def details(result: Result, bordering: Sequence[Result] = ()) -> list[tuple[str, str]]:
    """All that is known of a step, and of the steps folded into it, as labelled lines of safe plain text."""
    step, outcome = result.step, result.outcome
    quoted = "correct" if step.role is not Role.PRINTED else "says" if step.in_words else "prints"
    rows = [
        ("step", step.statement().text),
        ("cell", str(step.place.cell) if step.place.cell is not None else ""),
        ("where", step.place.where or ""),
        ("about", step.note),
        (quoted, step.quote.text if step.quote else ""),
        ("checked", _checked(result)),
        ("source", cite(step.source) if step.source else ""),
        ("read as", outcome.reading or ""),
        ("given", "; ".join(map(str, step.assumptions))),
    ]
    if example := outcome.counterexample:
        at = ", ".join(map(str, example.assignments))
        rows += [("at", at), ("left", example.lhs.text), ("right", example.rhs.text)]
    if fix := outcome.fix:
        rows += [("fix", step.statement(fix).text), ("edit", fix.edit)]
    rows += [("note", remark) for remark in remarks(outcome)]
    rows += [("also", also(each)) for each in bordering]
    rows += [("fault", outcome.fault or ""), ("alert", result.alert or ""), ("baseline", result.change or "")]
    return [(name, shorten(one_line(value), _LONGEST_DETAIL)) for name, value in rows if value]


def _checked(result: Result) -> str:
    """The form that the engine got, in whose symbols a counterexample is."""
    parts = result.step.checked
    return " ".join(map(str, parts)) if parts and not result.holds and parts[0] != parts[2] else ""


def headline(result: Result) -> str:
    """One safe line: the verdict and its reason."""
    return one_line(f"{label(result)}: {evidence(result.outcome)}")


def explain(result: Result, bordering: Sequence[Result] = ()) -> str:
    """The headline, then the details a line each."""
    rows = details(result, bordering)
    return "\n".join([headline(result), *(f"{name}: {value}" for name, value in rows)])


def totals(report: Report) -> str:
    """`12 steps: 9 proved, 3 refuted (2 known)`."""
    if not report.steps:
        return "No steps were checked."
    known = sum(result.known and result.verdict is Verdict.REFUTED for result in report.steps)
    share = "all" if 1 < known == report.summary[Verdict.REFUTED] else f"{known:,}"
    suspects = sum(map(is_suspect, report.steps))
    asides: dict[str, str] = {
        Verdict.REFUTED: f" ({share} known)" if known else "",
        Verdict.UNDECIDED: f" ({suspects:,} suspect)" if suspects else "",
    }
    parts = [f"{n:,} {verdict}{asides.get(verdict, '')}" for verdict, n in report.summary.items() if n]
    conditional = sum(result.holds and bool(result.outcome.conditions) for result in report.steps)
    caveat = f"{count(conditional, 'step holds', 'steps hold')} only under conditions that are not stated."
    return f"{count(len(report.steps), 'step')}: {', '.join(parts)}." + (f" {caveat}" if conditional else "")


def unchecked_results(report: Report) -> int:
    """How many of the assumed steps the text gives as results, not as definitions or premises."""
    return sum(each.verdict is Verdict.ASSUMED and each.outcome.unchecked_result for each in report.steps)


def not_checked(report: Report) -> str:
    """What the run says nothing about; empty when it covers everything."""
    summary = report.summary
    declared = sum(len(section.unchecked) for section in report.sections)
    results = unchecked_results(report)
    gaps = [
        (summary[Verdict.UNDECIDED], "undecided step", "undecided steps"),
        (summary[Verdict.UNREAD], "unread step", "unread steps"),
        (results, "stated result", "stated results"),
        (summary[Verdict.ASSUMED] - results, "definition or premise", "definitions or premises"),
        (declared, "statement declared out of reach", "statements declared out of reach"),
        (len(report.errors), "input that could not be used", "inputs that could not be used"),
    ]
    parts = [count(*gap) for gap in gaps if gap[0]]
    return f"Not checked: {listing(parts)}." if parts else ""


def conclusion(report: Report, *, strict: bool = False) -> str:
    """Why the run passes or fails, in a sentence."""
    # A fault is among the errors.
    failing = [r for r in report.steps if r.fails(strict=strict) and not (r.outcome.fault and report.errors)]
    alerts = sum(result.alert is not None for result in failing)
    refuted = sum(result.alert is None and result.verdict is Verdict.REFUTED for result in failing)
    unsettled = len(failing) - alerts - refuted
    known = any(result.known and result.verdict is Verdict.REFUTED for result in report.steps)
    sifted = sift(report, strict=strict)
    slips = sum(
        r.fails() and r.alert is None and r.verdict is Verdict.REFUTED and not r.outcome.fault
        for r in sifted.steps
    )
    broken = count(refuted, "newly refuted step" if known else "refuted step")
    causes = [
        (refuted, broken if slips == refuted else f"{count(slips, 'slip')} ({broken})"),
        (alerts, count(alerts, "alert")),
        (unsettled, f"{count(unsettled, 'step')} undecided or unread (--strict)"),
        (len(report.errors), count(len(report.errors), "error")),
    ]
    if found := [words for number, words in causes if number]:
        return f"Failed: {listing(found)}."
    if suspects := sum(not result.known for result in sifted.suspects):
        return f"Nothing {'new ' * known}is refuted, but {count(suspects, 'step is', 'steps are')} suspect."
    if known:
        return "Nothing new is refuted."
    holding = sum(result.holds for result in report.steps)
    if not holding:
        return "Nothing is refuted, but nothing was shown to hold."
    outright = all(result.holds and not result.outcome.conditions for result in report.steps)
    return "Every step holds." if outright else "Nothing is refuted."


def title(texts: list[str]) -> str:
    """What a report is about, given the titles of its texts."""
    if len(texts) > 2:
        return f"The mathematics of {count(len(texts), 'text')}"
    return listing(texts) or "Nothing was checked"
