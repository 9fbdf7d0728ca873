"""The differential equations and maps that a text has set up, for their equilibria."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from stepcheck.documents import thresholds
from stepcheck.documents.context.model import SENTENCE, Premise, Reach, Where
from stepcheck.documents.context.origins import defined, evolving, whole
from stepcheck.documents.link import Link
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import states, trees


def is_rest(premise: Premise) -> bool:
    """`dN/dt = 0` or `N_{t+1} = N_t`, which asks for an equilibrium."""
    changing = evolving(premise)
    first, *others = (states.occurrence(each, changing) for each in premise.members) if changing else (None,)
    if first is None:
        return False
    return (
        premise.right == tree.Number("0") and len(first.by) == 1
        if first.by
        else bool(others[0] and not others[0].by)
    )


def models_of(link: Link) -> list[Premise]:
    """The nearest first. Where the text speaks of fixed points, a function of one variable is a map."""
    found = [each for each in link.premises if is_model(each)]
    if found or not link.words.find((Cue.FIXED_POINT, Cue.MULTIPLIER), *SENTENCE, Where.PREVIOUS):
        return found
    return [
        _as_map(each, each.left.group.items[0])
        for each in link.premises
        if each.is_equation
        and isinstance(each.left, tree.Apply)
        and defined(each)
        and len(each.left.group.items) == 1
        and each.reach is Reach.NEAR
    ]


def _as_map(premise: Premise, state: Node) -> Premise:
    time = next(
        each for each in map(tree.Name, sorted(trees.INDICES)) if each not in states.names_in(whole(premise))
    )
    law = states.with_occurrences(premise.right, [state], lambda _: tree.Subscript(state, time))
    later = tree.Subscript(state, tree.Add((time, tree.Number("1")), ("", "+")))
    return replace(premise, members=(later, law), relations=("=",))


def is_model(premise: Premise) -> bool:
    """An equation that says how something changes, unlike `f'(x) = 2x`, `N'(0) = 1` and `N' = 0`."""
    changing = evolving(premise)
    if (
        not changing
        or (premise.reach > Reach.OWN and not premise.cited)
        or (states.spreading(whole(premise)) == changing and not states.stepping(whole(premise)))
    ):
        return False
    found = list(states.occurrences(whole(premise), changing))
    if is_rest(premise) and (len(premise.members) == 2 or not found[0].by):
        return False
    setting = len(premise.members) == 2 and premise.right == tree.Number("0") and len(found) == 1
    variables = {name for each in found for name in each.by}
    return (
        not setting
        and len(variables) <= 1
        and all(states.names_in(place) for each in found for place in each.at)
    )


def model_of(link: Link, name: Node) -> tuple[Premise, Node] | None:
    """The nearest model of the state that a name stands for, and that state."""
    for premise in models_of(link):
        if state := next((each for each in states.bases(name) if each in evolving(premise)), None):
            return premise, state
    return None


def coupled(link: Link, model: Premise) -> list[Premise]:
    """A model, and the nearest ones for the other states that it depends on."""
    found = [model]
    for premise in [each for each in link.premises if is_model(each)] * thresholds.DEFINITION_DEPTH:
        known = {state for each in found for state in evolving(each)}
        own = evolving(premise)
        needed = any(next(states.occurrences(whole(each), own), None) for each in found)
        if (
            needed
            and known.isdisjoint(own)
            and abs(premise.sentences - model.sentences) <= thresholds.ADJACENT
        ):
            found.append(premise)
    return found


def at_rest(side: Node, models: Sequence[Premise]) -> Node:
    """With every rate zero, and every state the same at all times."""
    changing = [state for each in models for state in evolving(each)]
    placed = (each for model in models for each in states.occurrences(whole(model), changing))
    times = {
        "t",
        *(
            shift[0]
            for each in placed
            if each.at and (shift := states.shift_of(each.at[0])) and (shift[1] or each.by)
        ),
    }

    def change(found: states.Occurrence) -> Node | None:
        if found.by:
            return tree.Number("0")
        shift = states.shift_of(found.at[0]) if found.indexed else None
        return None if shift and shift[0] not in times else found.state

    return states.with_occurrences(side, changing, change)
