"""An equilibrium of a differential equation, of a map or of a system of them."""

from __future__ import annotations

from collections.abc import Iterator

from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated import choice, stability, ties
from stepcheck.documents.claims.stated.frame import leniently
from stepcheck.documents.claims.stated.models import at_rest, coupled, is_rest, model_of
from stepcheck.documents.claims.stated.unknowns import companions, gives_a_value, problems
from stepcheck.documents.claims.stated.zeros import by_likeness, quoted
from stepcheck.documents.context.model import Premise, Where
from stepcheck.documents.context.origins import evolving
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.notation.tree import Node
from stepcheck.symbolic import states

_CALLED = (Cue.EQUILIBRIUM, Cue.FIXED_POINT)


def recognises(link: Link) -> bool:
    if not gives_a_value(link) or ties.is_denied(link):
        return False
    said = link.words.find(
        (*_CALLED, Cue.STABLE, Cue.UNSTABLE), Where.CLAUSE, Where.BEFORE, Where.AFTER, Where.PREVIOUS
    )
    return bool(said or states.is_marked(link.left.node) or link.phrasing.commented or _is_set_to_rest(link))


def _conditions(link: Link) -> tuple[list[Premise], list[tuple[Node, Node]]]:
    """The models, and the equations that hold when they are at rest."""
    names = states.named_by(link.left.node)
    models: list[Premise] = []
    for name in names:
        if (found := model_of(link, name)) is not None:
            models += [each for each in coupled(link, found[0]) if each not in models]
    return models, [(at_rest(each.left, models), at_rest(each.right, models)) for each in models]


def _is_set_to_rest(link: Link) -> bool:
    return any(
        is_rest(each) and not each.after and each.sentences <= thresholds.ADJACENT for each in link.premises
    )


@leniently
def examine(check: Check) -> Iterator[Finding]:
    link = check.link
    models, equations = _conditions(link)
    changing = [state for each in models for state in evolving(each)]
    found = list(problems(check, models, equations, changing)) if models else []
    for problem in found:
        if (outcome := problem.upheld(f"it is an equilibrium of {quoted(models)}")) is not None:
            trivial = ties.called(link, Cue.POSITIVE) and problem.frame.values == [0]
            if not choice.is_the_one(problem):
                yield from filter(None, [choice.misnamed(problem)])
            elif not (trivial or stability.is_misnamed(check)):
                yield outcome
            return
    if (
        not found
        or not ties.is_offered(link, Cue.STEADY)
        or link.phrasing.unread < min(each.sentences for each in models)
    ):
        return
    word, spoken = ties.called(link, *_CALLED), link.words.find(_CALLED, Where.CLAUSE, Where.BEFORE)
    if not word and spoken and states.is_marked(link.left.node) and ties.is_asserted(link):
        word = spoken.text
    if not word and (spoken or _is_set_to_rest(link)):
        word = ties.drawn(link, directly=True)
    tie = ties.quoting(link, models, word, named=True)
    adjacent = "" if tie or not states.is_marked(link.left.node) else ties.adjacency(link, models, *_CALLED)
    unknowns = [
        each
        for node in (*states.named_by(link.left.node), *(other.left for other in companions(link)))
        for each in states.bases(node)
    ]
    rivals = [each for each in link.premises if each not in models and set(evolving(each)) & set(changing)]
    if not (word or tie or adjacent) or found[0].frame.is_in_doubt(models, (*unknowns, *changing)):
        return
    if any(each.sentences == models[0].sentences and not is_rest(each) for each in rivals):
        tie = adjacent = ""
    failure = found[0].refuted(f"it is no equilibrium of {quoted(models)}", tie or adjacent)
    yield from filter(None, [by_likeness(failure, named=bool(word)) if adjacent else failure])
