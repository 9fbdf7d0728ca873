"""The search for a reading, and for facts in scope, under which a link holds."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, count, islice, takewhile

from stepcheck import notation
from stepcheck.documents import shapes
from stepcheck.documents.judge import conditions
from stepcheck.documents.judge.accidents import is_accident
from stepcheck.documents.judge.conventions import conventions
from stepcheck.documents.judge.rules import Rule
from stepcheck.documents.judge.terms import in_moments, moments, vocabulary
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.documents.link import APPROXIMATELY, Fact, Position
from stepcheck.errors import NotationError
from stepcheck.notation import tree
from stepcheck.results import Outcome, Verdict

_VERSIONS_OF_FIRST_READING = 20
_VERSIONS_OF_OTHER_READINGS = 4
_MOST_RULES = 8
_MIXED = Outcome(Verdict.REFUTED, "the terms outside the integrals differ")


@dataclass
class Findings:
    holding: Version | None = None
    complete: bool = True
    """False if versions are left that might have held."""
    stale: Version | None = None
    """A version that holds only by a fact that may not apply."""
    failures: list[tuple[Version, Outcome]] = field(default_factory=list)
    """Versions that were refuted or undecided, those whose sides have most in common first."""

    def best(self) -> list[tuple[Version, Outcome]]:
        """The failures whose sides have most in common."""
        return list(takewhile(lambda pair: pair[0].mismatch == self.failures[0][0].mismatch, self.failures))


def search(trial: Trial) -> Findings:
    findings = Findings()
    seen = set()
    for version in _versions(trial):
        if (version.lhs, version.rhs, version.reading.random) in seen or _is_more_general(
            version, trial.plain
        ):
            continue
        seen.add((version.lhs, version.rhs, version.reading.random))
        version, outcome = _tried(trial, version)
        if outcome.verdict.holds and is_accident(trial, version):
            findings.failures += [] if version.used or not version.likeliest else [(version, _MIXED)]
            continue
        if outcome.verdict.holds and version.is_doubtful:
            findings.stale = findings.stale or version
            continue
        if outcome.verdict.holds:
            findings.holding = version
            break
        findings.failures.append((version, outcome))
        if outcome.limited or (
            outcome.verdict is Verdict.UNDECIDED and not (version.mismatch or version.used)
        ):
            findings.complete = False
            break
    findings.failures.sort(key=lambda pair: _rank(pair[0]))
    return findings


def _tried(trial: Trial, version: Version) -> tuple[Version, Outcome]:
    """For all values first, so that no condition is named that is not needed."""
    if version.has_matrices and conditions.matter(trial, version):
        version = conditions.gentle(trial, version)  # Hardly any other matrices would give a real value.
        return version, trial.sound_out(version)
    outcome = trial.sound_out(version)
    if outcome.verdict.holds or outcome.limited or len(version.one_sided) > 3:
        return version, outcome
    gentle = conditions.gentle(trial, version)
    return gentle, trial.sound_out(gentle)


def _rank(version: Version) -> tuple[bool, bool, int, bool, int]:
    """An equation solved for a name may save a link, but says little of one that still fails."""
    solved = any(rule.solves for rule in version.used) and not all(version.names)
    return solved, version.contrived, version.mismatch, not version.likeliest, len(version.used)


def _versions(trial: Trial) -> Iterator[Version]:
    yield trial.plain
    facts = usable_facts(trial)
    naming = trial.naming
    try:
        readings = (each for each in trial.readings(facts) if _plausible(trial, each))
        for first in islice(readings, 1 if facts else 0):
            yield from islice(with_facts(first), _VERSIONS_OF_FIRST_READING // (3 if naming else 1))
        yield from (each for each in trial.readings(()) if _plausible(trial, each))
        for other in readings if facts and not naming else ():
            yield from islice(with_facts(other), _VERSIONS_OF_OTHER_READINGS)
    except NotationError:  # Facts that each make sense may still clash in what they take a name to be.
        yield from (each for each in trial.readings(()) if _plausible(trial, each))


def _is_more_general(version: Version, plain: Version) -> bool:
    """What fails for the constant e, or for the factor r, fails for any letter e and any function r."""
    if version.likeliest or version.used:
        return False
    wider = version.names[0] | version.names[1] > plain.names[0] | plain.names[1]
    return wider or (version.abstract and not plain.abstract)


def usable_facts(trial: Trial) -> tuple[Fact, ...]:
    link = trial.link
    facts = (fact for fact in link.facts if link.relation == APPROXIMATELY or not fact.approximate)
    if link.position is not Position.LATER and not shapes.is_quantity(link.left.node):
        # To say something again is no proof of it, and to say otherwise may be another case.
        facts = (fact for fact in facts if fact.ordered or fact.left != link.left.node)
    return () if link.asserted else (*facts, *conventions(link))


def _plausible(trial: Trial, version: Version) -> bool:
    """`f(a + b) = f(a) + f(b)` is not saved by reading f as a factor, unless f is a factor somewhere."""
    if version.likeliest:
        return True
    turned = {
        each.key.partition(":")[2]
        for each in version.reading.ambiguities
        if each.kind == "call" and each.chosen == "product" and each.options[0] != "product"
    }
    link = trial.link
    nodes = (link.left.node, link.right.node, *link.earlier, *(fact.right for fact in link.facts))
    return turned <= frozenset(chain.from_iterable(map(_factors, nodes)))


def _factors(node: tree.Node) -> Iterator[str]:
    """The names that stand in a tree with no bracket after them."""
    if notation.is_name(node):
        yield notation.canonical(node)
    else:
        below = [node.group] if isinstance(node, tree.Apply) else tree.children(node)
        for child in below:
            yield from _factors(child)


def with_facts(start: Version) -> Iterator[Version]:
    """Versions with more and more facts put in, those whose sides have most in common first."""
    tick = count()
    pending = [(0, 0, next(tick), start)]
    seen = {(start.lhs, start.rhs)}
    while pending:
        version = heapq.heappop(pending)[-1]
        yield version
        if len(version.used) >= _MOST_RULES:
            continue
        for rule in version.rules:
            changed = version.applying(rule) if _allowed(rule, version) else None
            if (
                changed is not None
                and rule.name == "value"
                and version.reading.random
                and _freezes(version, changed)
            ):
                continue
            if changed is not None and (changed.lhs, changed.rhs) not in seen:
                seen.add((changed.lhs, changed.rhs))
                if rule.name not in ("same", "formula", "recurrence") and not rule.needs <= version.one_sided:
                    changed = replace(changed, contrived=True)
                stale = sum(each.fact.superseded for each in changed.used)
                heapq.heappush(
                    pending, (changed.mismatch + 4 * stale, len(changed.used), next(tick), changed)
                )


def _is_zero_or_contested(fact: Fact) -> bool:
    return fact.contested or fact.right == tree.Number("0")


def _freezes(before: Version, after: Version) -> bool:
    """Whether a random variable was replaced by names that are not known to be random."""
    random = before.reading.random
    sure = [sum(not vocabulary(each) & random for each in moments(v.lhs, v.rhs)) for v in (before, after)]
    return sure[1] > sure[0]


def _allowed(rule: Rule, version: Version) -> bool:
    """A special value must not make a false identity look true, as x = 0 would (x + 1)^2 = x^2 + 1."""
    left, right = version.names
    if rule.fact.ordered or not (rule.needs <= left or rule.needs <= right):
        return False
    if rule.particular and rule.name != "same" and rule.needs & in_moments(version.lhs, version.rhs):
        return False
    if rule.particular and rule.name == "value" and not rule.fact.near and _is_zero_or_contested(rule.fact):
        return False
    if version.used.count(rule) >= (1 if rule.name == "same" else 2):
        return False
    if rule.name == "same" and rule.particular:
        return rule.fact.own and any(rule.applied(side) is side for side in (version.lhs, version.rhs))
    if rule.name in ("same", "formula", "recurrence"):
        return rule.fact.own or rule.name != "recurrence"
    if rule.needs <= version.one_sided:
        return rule.fact.own or not rule.particular
    return rule.fact.own and not rule.particular
