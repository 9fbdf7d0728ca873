"""Reports of real files with outcomes given by hand, so that no test of positions waits for the engine."""

from pathlib import Path

from stepcheck.documents import plan_document
from stepcheck.results import Document, Fix, Math, Outcome, Report, Result, Verdict


def report_of(name, fixes=(), **more):
    """Every step holds, but for one whose right side is a key of `fixes`: it is refuted, with that fix."""
    plan, fixes = plan_document(Path(name).absolute(), name), dict(fixes)
    results = []
    for planned in plan.steps:
        step = planned[0] if isinstance(planned, tuple) else planned.step
        outcome = Outcome(Verdict.PROVED, "by algebra")
        if (text := fixes.get(step.rhs.text)) is not None:
            fields = {"verdict": Verdict.REFUTED, "fix": Fix("rhs", Math(text, text), "mend it")} | more
            outcome = Outcome(reason="the sides differ", **fields)
        results.append(Result(step, outcome))
    return Report(tuple(results), plan.sections, documents=(Document(str(Path(name).absolute()), name),))
