r"""Transform pairs: `e^{at} \leftrightarrow \frac{1}{s - a}`, and "the Laplace transform of ... is ..."."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context.implied.model import Implied, Placed, gap_before, standing_for
from stepcheck.documents.context.implied.wording import leads_to
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.members import Member
from stepcheck.documents.structure.outline import Entry
from stepcheck.documents.structure.relations import TENDS
from stepcheck.documents.structure.sentences import Sentence, cues_of
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.symbolic import trees

_LETTER = re.compile(r"\\math(?:cal|scr|frak)\s*\{?\s*([LF])")
_LETTERS = {Cue.LAPLACE: "L", Cue.FOURIER: "F"}
_FREQUENCIES = {"L": {"s", "p"}, "F": {r"\omega", r"\xi", r"\nu", "k", "f"}}


def find(chains: Sequence[Placed]) -> Iterator[Implied]:
    for entry, chain in chains:
        if chain.relations in ([TENDS], ["↦"]) and (left := chain.members[0]) and (right := chain.members[1]):
            if marked := _LETTER.search(gap_before(left, right)):
                yield from pair(entry, left, right, marked[1])
    for (_, first), (entry, chain) in pairwise(chains):
        left, right = first.members[-1], chain.members[0]
        if left and (value := chain.members[-1]) and _names_the_transform(first, chain):
            yield from pair(entry, left, value, letter_near(entry, chain.sentence))
        if left is None or right is None or first.sentence is not chain.sentence or chain.relations:
            continue
        if chain.joiner == "<=>" and not first.relations:
            marked = _LETTER.search(gap_before(left, right))
            yield from pair(entry, left, right, marked[1] if marked else letter_near(entry, chain.sentence))
        elif set(first.relations) <= {"="} and _is_said(chain.sentence, first.position, chain.position):
            yield from pair(entry, left, right, letter_near(entry, chain.sentence))


def _names_the_transform(first: Chain, chain: Chain) -> bool:
    """ "Let f(t) = .... Its Laplace transform is F(s) = ...."""
    if not all(each.relations == ["="] and each.is_whole for each in (first, chain)):
        return False
    signal, image, sentence = first.nodes[0], chain.nodes[0], chain.sentence
    named = all(isinstance(each, tree.Apply) and trees.has_parameters(each) for each in (signal, image))
    cues = (each for each in sentence.phrases if each.cue is Cue.TRANSFORM and each.end <= chain.position)
    near = sentence.number - first.sentence.number <= thresholds.ADJACENT
    capital = trees.stem(signal) != trees.stem(image) == trees.stem(signal).upper()
    return named and near and capital and any(leads_to(sentence, each, chain.position) for each in cues)


def _is_said(sentence: Sentence, first: int, second: int) -> bool:
    """ "... transform of _ is _", or "_ has the Laplace transform _"."""
    ends = {(each.cue, each.end) for each in sentence.phrases}
    of = {(Cue.TRANSFORM, first - 1), (Cue.PREPOSITION, first), (Cue.COPULA, second)} <= ends
    has = {(Cue.POSSESSION, first + 2), (Cue.TRANSFORM, second)} <= ends
    return (of and second == first + 2) or (has and second <= first + 5)


def letter_near(entry: Entry, sentence: Sentence) -> str:
    """`L` or `F`, by the nearest words that name just one of the transforms."""
    sentences = (sentence, sentence.previous, *sentence.layout.leads[::-1])
    titles = (entry.block, entry.part.section.title)
    for cues in (
        *({each.cue for each in said.phrases} for said in sentences if said),
        *({each.cue for each, _ in cues_of(title, sentence.lexicon)} for title in titles),
    ):
        if named := [letter for cue, letter in _LETTERS.items() if cue in cues]:
            return "" if named[1:] else named[0]
    return ""


def pair(entry: Entry, left: Member, right: Member, letter: str) -> Iterator[Implied]:
    """The step for a signal and its transform, in either order."""
    if not letter or left.node is None or right.node is None:
        return
    if trees.is_quantity(left.node) and trees.is_quantity(right.node):
        return
    first, second = (trees.mentions(node) for node in (left.node, right.node))
    own = _FREQUENCIES[letter]
    forward = "t" not in second and (second & own or ("t" in first and trees.is_value(right.node)))
    inverse = "t" not in first and first & own and not second & own
    if forward or inverse:
        power = "" if forward else "^{-1}"
        latex = rf"\mathcal{{{letter}}}{power}\left\{{{notation.canonical(left.node)}\right\}}"
        yield Implied(entry, standing_for(left, latex), "=", right)
