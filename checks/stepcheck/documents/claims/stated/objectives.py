"""What the words say of an optimum: of which function it is, which kind, and within what bounds."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import takewhile

from stepcheck.claims import Relation
from stepcheck.documents.claims.stated import ties
from stepcheck.documents.claims.stated.models import is_model
from stepcheck.documents.context.model import SENTENCE, Premise, Reach, Where
from stepcheck.documents.context.origins import (
    defined,
    evolving,
    extreme_of,
    is_bound,
    is_supposed,
)
from stepcheck.documents.link import Link
from stepcheck.documents.words import FORMULA, Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import states, trees

TOPICS = (Cue.MAXIMUM, Cue.MINIMUM, Cue.OPTIMUM, Cue.ESTIMATOR)
BENDS = {Cue.MAXIMUM: Relation.LT, Cue.MINIMUM: Relation.GT}


@dataclass(frozen=True)
class Objective:
    premise: Premise
    name: Node | None
    parameters: tuple[Node, ...]


def worked_out(link: Link) -> str:
    """The word by which "differentiating ... gives" draws a starred value."""
    marked = states.is_marked(link.left.node) and link.words.find(Cue.DIFFERENTIATE)
    between = next((each for each in link.premises if not each.after and each.relations), None)
    return ties.drawn(link, directly=True) if marked and between and defined(between) else ""


def objectives_of(link: Link) -> list[Objective]:
    """The functions at hand, the nearest first: definitions, bare expressions and rates of growth."""
    found = []
    for premise in link.premises:
        if premise.reach > Reach.OWN or trees.is_value(premise.right):
            continue
        left = premise.left
        logarithm = (
            isinstance(left, tree.Function)
            and left.name in ("ln", "log")
            and trees.is_quantity(left.arguments[0])
        )
        left = left.arguments[0] if logarithm and isinstance(left, tree.Function) else left
        if not premise.relations or (
            is_model(premise)
            and trees.has_rate(left)
            and trees.is_quantity(left)
            and not states.names_in(premise.right).isdisjoint(evolving(premise))
        ):
            found.append(Objective(premise, None, ()))
        elif premise.is_equation and (logarithm or defined(premise)) and not isinstance(left, tree.Power):
            name, parameters = (left.head, left.group.items) if isinstance(left, tree.Apply) else (left, ())
            found.append(Objective(premise, None if logarithm else name, parameters))
    return found


def sense_of(link: Link) -> Cue | None:
    """Which of the two the text says, if it plainly says one."""
    if (own := extreme_of(link.left.node)) in BENDS:
        return own
    said = [cue for cue in BENDS if link.words.find(cue)]
    if not said and ties.called(link, Cue.OPTIMUM):  # "We minimise C. The optimum is ..."
        said = [cue for cue in BENDS if link.words.find(cue, Where.PREVIOUS)]
    nearest = [cue for cue in said if ties.called(link, cue) == ties.called(link, *BENDS) != ""]
    return said[0] if len(said) == 1 else nearest[0] if nearest and not link.phrasing.listed else None


def is_bounded(link: Link, objective: Objective, *, place: bool = False) -> bool:
    """Whether the text speaks of a range or a constraint, so that the optimum may lie at its edge."""
    wheres = (*SENTENCE, Where.PREVIOUS, Where.HEADING)
    spoken = link.words.find(Cue.BOUNDARY, *wheres) or objective.premise.words.find(Cue.BOUNDARY, *wheres)
    if spoken and place and are_ends_known(link, objective):
        spoken = None
    ranges = [each.node for each in link.stated] + [
        node
        for each in link.premises
        if is_bound(each) or (not each.relations and each is not objective.premise)
        for node in each.members
    ]
    return (
        bool(spoken)
        or any(part == link.right.node for node in ranges for part in tree.walk(node))
        or link.phrasing.unread <= objective.premise.sentences
    )


def are_ends_known(link: Link, objective: Objective) -> bool:
    """Whether the only range that is spoken of is an interval of numbers, so that its ends can be told."""
    words = (*link.words, *objective.premise.words)
    spoken = {each.text for each in words if each.cue is Cue.BOUNDARY and each.where is not Where.PASSAGE}
    intervals = {each.text for each in words if each.cue is Cue.INTERVAL}
    ranges = [each.node for each in link.stated]
    shown = ranges or any(trees.is_closed_interval(each.left) for each in link.premises)
    numbers = shown and all(len(trees.variables(each)) == 1 for each in ranges)
    plain = all(text.endswith(("…", FORMULA)) or any(text in each for each in intervals) for text in spoken)
    return bool(numbers) and plain and trees.is_value(link.right.node)


def is_about_another(link: Link, objective: Objective) -> bool:
    """Whether "... is greatest" has a subject that is new to the passage, and that the function's letter
    does not stand for.
    """
    before = link.phrasing.before
    at = next((at for at, each in enumerate(before) if each.has(*BENDS)), len(before))
    verb = next(
        (place for place in range(at + 1, min(at + 3, len(before) - 1)) if before[place].has(Cue.COPULA)),
        None,
    )
    subject = None if verb is None else before[verb + 1]
    letter = trees.stem(objective.name).lstrip("\\")[:1].lower() if objective.name else ""
    return (
        subject is not None
        and subject.new
        and not subject.cues
        and not subject.is_mark
        and subject.text[0] not in (letter, FORMULA)
    )


def tie_to(link: Link, objective: Objective, rivals: list[Objective]) -> str:
    word = (
        ties.called(link, *TOPICS)
        or worked_out(link)
        or ("its subscript" if extreme_of(link.left.node) else "")
    )
    used = {part for node in objective.premise.members for part in tree.walk(node)}
    clear = all(
        each.name in used or each.premise.sentences > 2 * objective.premise.sentences for each in rivals
    )
    clear = clear and (
        objective.name in states.bases(link.left.node) or not is_about_another(link, objective)
    )
    return ties.quoting(link, [objective.premise], word, named=True) if clear else ""


def adjacency_to(link: Link, objective: Objective) -> str:
    spoken = link.words.find(TOPICS, Where.CLAUSE, Where.BEFORE) and not is_supposed(link.words)
    return ties.adjacency(link, [objective.premise], *TOPICS, Cue.AT) if spoken else ""


def is_its_value(link: Link) -> bool:
    """Whether the noun of "the maximum sustainable yield is" has been used of the function before."""
    noun = list(takewhile(lambda each: not each.has(*BENDS), link.phrasing.before))
    return len(noun) < len(link.phrasing.before) and not any(each.new and not each.cues for each in noun[:2])
