"""Why a link stays undecided, and the comment that would settle it."""

from __future__ import annotations

import sympy as sp

from stepcheck.display import show
from stepcheck.documents import shapes
from stepcheck.documents.judge.terms import abstractions
from stepcheck.documents.judge.trial import Version
from stepcheck.documents.link import Cue, Link
from stepcheck.nodes import Moment
from stepcheck.results import Outcome, Verdict

IGNORE = "If the step is right as it stands, the comment `stepcheck: ignore` before it says so."
_LONGEST_NAME = 40


def undecided(reason: str, *notes: str) -> Outcome:
    return Outcome(Verdict.UNDECIDED, reason, notes=notes or (IGNORE,))


def assume(conditions: tuple[sp.Basic, ...]) -> str:
    text = "; ".join(show(each).text for each in conditions)
    return f"If that is meant, add the comment `stepcheck: assume {text}`."


def on_failure(link: Link, version: Version) -> Outcome:
    """For sides that differ as they stand, when that is not enough to accuse them."""
    if Cue.DENIED in link.cues:
        return undecided("the sides differ, but the words around it suggest that it is meant to be false")
    if Cue.MODULAR in link.cues:
        return undecided(
            "the sides differ as real numbers, but the words around it speak of another arithmetic"
        )
    if Cue.CASES in link.cues:
        return undecided("the sides differ, but each has a condition, as two cases of a definition would")
    if Cue.BINARY in link.cues and version.closed:
        return undecided("the sides differ as decimal numbers, but the passage speaks of binary ones")
    if version.opaque:
        return undecided(f"it depends on what {_listed(list(version.opaque))} means")
    if names := _spelt(version, version.one_sided):
        reason = f"only one side has {_listed(names)}, and nothing in scope accounts for the difference"
        return undecided(
            reason, f"A comment such as `stepcheck: let {names[0]} = ...` would supply what is meant."
        )
    unshared = abstractions(version.lhs) ^ abstractions(version.rhs)
    if lone := sorted(unshared, key=lambda part: (len(str(part)), str(part))):
        notes = [f"A comment such as `stepcheck: let {show(lone[0]).text} = ...` would supply it."]
        if version.lhs.has(Moment) or version.rhs.has(Moment):
            notes.append("`stepcheck: random X, Y` says which names are random variables.")
        return undecided(
            f"it depends on what is known of {_listed([show(each).text for each in lone])}", *notes
        )
    if version.used:
        fact = version.facts[0]
        reason = f"the sides differ if `{fact.text}` still applies, which is not certain"
        return undecided(reason, f"The comment `stepcheck: let {fact.text}` would say that it does.")
    names = _spelt(version, version.names[0])
    example = (
        " or ".join(
            f"`stepcheck: {word} {names[0]} {sign} ...`" for word, sign in (("let", "="), ("assume", ">"))
        )
        if names
        else ""
    )
    reason = (
        "the sides are not equal in general, but it may be an equation or rest on something said in words"
    )
    return (
        undecided(reason, f"A comment such as {example} would supply that.") if example else undecided(reason)
    )


def on_silence(link: Link, outcome: Outcome) -> tuple[str, ...]:
    """The notes for a link on which the engine came to no verdict."""
    applied = [part for side in (link.left, link.right) for part in shapes.applications(side.node)]
    if outcome.limited:
        return ("A larger `--timeout` may settle it.", IGNORE)
    if applied:
        return (f"A comment such as `stepcheck: let {applied[0]} = ...` would say what the function is.",)
    return ("A comment such as `stepcheck: assume x > 0` narrows the values that are tried.", IGNORE)


def _spelt(version: Version, names: frozenset[str]) -> list[str]:
    """Names as a comment would spell them."""
    spellings = {str(symbol): name for name, symbol in version.reading.symbols.items()}
    return sorted(spellings.get(name, name) for name in names)


def _listed(names: list[str]) -> str:
    short = (name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name in names[:3])
    quoted = [f"`{name}`" for name in short] + (["others"] if names[3:] else [])
    return " and ".join(filter(None, (", ".join(quoted[:-1]), quoted[-1])))
