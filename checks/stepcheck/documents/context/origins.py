"""Which formulas a solution, an equilibrium or an optimum could come from, by their trees alone."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from itertools import takewhile

from stepcheck.documents import thresholds
from stepcheck.documents.context.model import Premise, Where, Word, Words
from stepcheck.documents.structure.relations import INEQUALITIES
from stepcheck.documents.words import Cue
from stepcheck.notation import is_name, tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import states, trees

ORDERS = INEQUALITIES[:4]
_EXTREMES = {"max": Cue.MAXIMUM, "min": Cue.MINIMUM, "opt": Cue.OPTIMUM}


def whole(premise: Premise) -> Node:
    return _listed(premise.members)


@lru_cache(maxsize=256)  # The tree remembers what is asked of it.
def _listed(members: tuple[Node, ...]) -> Node:
    return tree.Group("", "", members)


def sides_of(premise: Premise) -> tuple[Node, Node]:
    """The equation that a chain comes to: the `2x - 4 = 0` of `f'(x) = 2x - 4 = 0`."""
    return (premise.left if trees.is_value(premise.left) else premise.members[-2]), premise.right


def defined(premise: Premise) -> Node | None:
    """The name, or the function, that an equation defines."""
    left = premise.left
    if isinstance(left, tree.Apply):
        name = left.head if trees.has_parameters(left) and not trees.has_rate(left) else None
    elif (
        isinstance(left, tree.Power)
        and left.exponent == tree.Number("2")
        and not trees.is_value(premise.right)
    ):
        name = left.base
    else:
        name = None if trees.has_rate(left) else left
    posed = len(premise.members) > 2 and premise.right == tree.Number("0")
    if (
        name is None
        or posed
        or not (trees.is_variable(name) or isinstance(left, tree.Apply))
        or name in states.names_in(premise.right)
    ):
        return None
    if isinstance(left, tree.Apply) and (trees.is_value(premise.right) or not is_name(left.head)):
        return None
    return None if states.stepping(whole(premise)) else name


def unknown_in(premise: Premise, name: Node) -> Node | None:
    """What a formula calls the unknown that a result names: the N of `N^*`."""
    present = frozenset().union(*map(states.names_in, premise.members))
    return next((each for each in states.bases(name) if each in present), None)


def is_result_for(premise: Premise, name: Node) -> bool:
    """Whether it gives a value to the same unknown, as another root does."""
    named = [
        each for each in states.named_by(premise.left) if set(states.bases(each)) & set(states.bases(name))
    ]
    implicit = any(each in states.names_in(premise.right) for each in (*named, name))
    return bool(named) and not implicit and premise.relations[:1] in (("=",), ("≈",))


def evolving(premise: Premise) -> tuple[Node, ...]:
    """The states of a differential equation or a recurrence."""
    return _evolving(whole(premise)) if premise.is_equation else ()


@tree.remembered
def _evolving(equation: Node) -> tuple[Node, ...]:
    return states.stepping(equation) or states.changing(equation) or states.spreading(equation)


def extreme_of(name: Node) -> Cue | None:
    r"""What the subscript of `Y_{\max}` says."""
    word = trees.stem(name.index) if isinstance(name, tree.Subscript) else ""
    return _EXTREMES.get(word.removeprefix(r"\mathrm{").removesuffix("}"))


def is_bound(premise: Premise) -> bool:
    """Whether it only gives a range, as `0 < x < 1` does."""
    simple = all(trees.is_variable(each) or trees.is_value(each) for each in premise.members)
    return simple and bool(premise.relations) and not premise.is_equation


def is_supposed(words: Words) -> bool:
    """Whether a formula is a hypothesis or a definition. The "given" of "is given by" makes it neither."""
    phrase = words.find(Cue.GIVEN, Where.CLAUSE)
    # In "setting it to zero and solving", what is set is done with before the formula.
    clause = (each for each in words if each.where is Where.CLAUSE)
    since = takewhile(lambda each: each.cue is not Cue.REARRANGE or not _is_solving(words, each), clause)
    supposing = (each for each in since if each.cue in (Cue.SUPPOSE, Cue.IF, Cue.DEFINE))
    return any(phrase is None or each.text not in phrase.text.split() for each in supposing)


def _is_solving(words: Words, word: Word) -> bool:
    return replace(word, cue=Cue.SOLVE) in words


def may_lead_to(premise: Premise, left: Node, relation: str, right: Node, words: Words) -> bool:
    close = premise.sentences <= thresholds.ADJACENT and not premise.after
    if relation in ORDERS:
        solvable = (
            close
            and set(premise.relations) <= set(ORDERS)
            and bool(premise.relations)
            and not is_bound(premise)
        )
        return solvable and any(
            trees.is_variable(side) and unknown_in(premise, side) for side in (left, right)
        )
    if not premise.is_equation or premise.left == left or is_supposed(words):
        return False
    for name in states.named_by(left):
        if extreme_of(name) or (close and not is_result_for(premise, name) and unknown_in(premise, name)):
            return True
    function = isinstance(premise.left, tree.Apply) and defined(premise)
    if close and function and states.is_marked(left) and unknown_in(premise, left):
        return True
    own = states.occurrence(left)
    if own and not own.by and not set(states.bases(own.state)).isdisjoint(evolving(premise)):
        return True
    if close and words.find(Cue.SUBSTITUTE) and states.names_in(premise.right) & states.names_in(right):
        return True
    if close and states.changing(whole(premise)) and words.find(Cue.INTEGRATE):
        return True
    worked = words.find((Cue.SUBSTITUTE, Cue.REARRANGE)) or states.changing(left)
    return bool(
        close
        and worked
        and not states.names_in(whole(premise)).isdisjoint(map(_state, states.occurrences(left)))
    )


def _state(occurrence: states.Occurrence) -> Node:
    return occurrence.state
