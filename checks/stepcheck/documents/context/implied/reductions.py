r"""Row reduction: matrices joined by `\sim`, an arrow or words, and the equations read off from one."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby, pairwise

from stepcheck import notation
from stepcheck.documents.context.implied.model import (
    ROW_EQUIVALENT,
    Augmented,
    Given,
    Implied,
    Placed,
    Reduction,
    gap_before,
    shape_of,
    standing_for,
)
from stepcheck.documents.context.implied.wording import cues_at
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.members import Member
from stepcheck.documents.structure.relations import TENDS
from stepcheck.documents.structure.sentences import Sentence
from stepcheck.documents.words import Cue
from stepcheck.errors import NotationError
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.results import Math
from stepcheck.symbolic import trees

_SIGN = Math("~", r"\sim")
_REDUCED = tuple(tree.Name(rf"\mathrm{{{name}}}") for name in ("rref", "RREF", "ref", "REF"))
_ROW = re.compile(r"(?<![A-Za-z])[RrLZF]\s*_?\s*\{?(\d)\}?")
_COLUMN = re.compile(r"(?<![A-Za-z])[CcKS]\s*_\s*\{?\d")
_BRACED = r"\{((?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*)\}"
_LABEL = re.compile(rf"\\(?:x[a-z]+arrow|overset|underset|stackrel)\s*(?:\[([^\]]*)\])?\s*{_BRACED}")
_STACK = re.compile(rf"\\substack\s*{_BRACED}|\\begin\{{\w+\}}(?:\{{[lcr]\}})?(.*)\\end\{{\w+\}}", re.DOTALL)
_ASSIGNS = re.compile(r"\\(?:to|gets|mapsto|(?:long)?(?:left|right)arrow)(?![a-z])|:?=")
_SWAPS = re.compile(r"\\(?:long)?[lL]eftrightarrow")


def find(chains: Sequence[Placed]) -> Iterator[Implied | Given]:
    for entry, chain in chains:
        for left, relation, right in zip(chain.members, chain.relations, chain.members[1:], strict=False):
            if relation in (ROW_EQUIVALENT, TENDS) and left and right and _may_reduce(left, right):
                yield from _step((entry, chain), left, right, tilde=relation == ROW_EQUIVALENT)
    for (before, first), (entry, chain) in pairwise(chains):
        left, right = first.members[-1], chain.members[0]
        if left and right and before.unit == entry.unit and shape_of(left.node) and _may_reduce(left, right):
            if chain.joiner in ("=>", "<=>") and "=" not in chain.relations:
                yield from _step((entry, chain), left, right)
            elif not chain.relations and first.formula is not chain.formula and _says(chain.sentence):
                if first.sentence.layout.items == chain.sentence.layout.items:
                    yield from _step((entry, chain), left, right, in_words=True)
    yield from _by_name(chains)
    yield from _read_off(chains)


def _by_name(chains: Sequence[Placed]) -> Iterator[Implied]:
    """ "The reduced form of A is ...", and `rref(A) = ...`."""
    for (_, first), (entry, chain) in pairwise([*chains[:1], *chains]):
        left, right = chain.members[0], chain.members[-1]
        if chain.relations == ["="] and left and left.node and right:
            match left.node:
                case tree.Apply(head, tree.Group(_, _, (body,))) | tree.Product((head, body), ("",)):
                    inside = standing_for(left, notation.canonical(body)) if head in _REDUCED else None
                    if inside and _may_reduce(inside, right):
                        said = Reduction((), (), inside.math.text, tie="its name")
                        yield Implied(entry, inside, ROW_EQUIVALENT, right, (said,), _SIGN)
        elif not (chain.relations or first.relations) and first.sentence is chain.sentence:
            name, sentence = first.members[0], chain.sentence
            said_of = Cue.PREPOSITION in cues_at(sentence, first.position - 1) and _says(sentence)
            is_it = chain.position == first.position + 2 and Cue.COPULA in cues_at(
                sentence, first.position + 1
            )
            if said_of and is_it and name and name.node and notation.is_name(name.node) and right:
                yield from _step((entry, chain), name, right) if _may_reduce(name, right) else ()


def _may_reduce(left: Member, right: Member) -> bool:
    shape, own = shape_of(right.node), shape_of(left.node)
    if shape is None or min(shape) < 2 or left.node is None:
        return False
    return own[1] == shape[1] if own else any(map(trees.is_capital, tree.walk(left.node)))


def _says(*sentences: Sentence | None, cue: Cue = Cue.ROW_OPERATION) -> str:
    said = (each.quote(phrase) for each in sentences if each for phrase in each.phrases if phrase.cue is cue)
    return next(said, "")


def _step(
    placed: Placed, left: Member, right: Member, *, tilde: bool = False, in_words: bool = False
) -> Iterator[Implied]:
    entry, sentence = placed[0], placed[1].sentence
    labels = [] if in_words else [a for pair in _LABEL.findall(gap_before(left, right)) for a in pair[::-1]]
    label = r"\\".join(filter(None, labels))
    if _COLUMN.search(label) or _says(sentence, sentence.previous, cue=Cue.SIMILAR):
        return
    shape, word = shape_of(right.node), _says(sentence, sentence.previous)
    oblong = tilde and shape is not None and shape[0] != shape[1]
    tie = "its label" if _ROW.search(label) else f"“{word}”" if word else "the sign ∼" if oblong else ""
    if tie or tilde or _share_a_row(left.node, right.node):
        said = Reduction(_operations(label), (), left.math.text, tie=tie, in_words=in_words)
        yield Implied(entry, left, ROW_EQUIVALENT, right, (said,), _SIGN)


def _share_a_row(left: Node | None, right: Node | None) -> bool:
    both = isinstance(left, tree.Matrix) and isinstance(right, tree.Matrix)
    return both and not set(left.rows).isdisjoint(right.rows)  # type: ignore[union-attr]


def _operations(label: str) -> tuple[Node, ...]:
    """Each as a chain of one or two sides in the rows `R_1`, `R_2`, ... None, unless all are read."""
    label = _STACK.sub(lambda found: found[1] or found[2] or "", label).replace("&", "")
    found = []
    for text in filter(str.strip, re.split(r"\\\\|(?<!\\)[,;]", _ROW.sub(r" R_{\1} ", label))):
        swap = _SWAPS.search(text)
        with suppress(NotationError):
            sides = tuple(
                notation.parse(each, "latex") for each in (_SWAPS if swap else _ASSIGNS).split(text)
            )
            if len(sides) <= 2 and all("R_" in trees.mentions(each) for each in sides):
                found.append(tree.Chain(sides, ("<=>" if swap else TENDS,) * (len(sides) - 1)))
                continue
        return ()
    return tuple(found)


def _read_off(chains: Sequence[Placed]) -> Iterator[Given]:
    """The equations of a sentence, each against the last matrix of that sentence or of the one before."""
    last: tuple[int, Chain, Member] | None = None
    for sentence, group in groupby(chains, key=lambda placed: placed[1].sentence):
        equations: list[Chain] = []
        for entry, chain in group:
            end = chain.members[-1]
            if end and (shape := shape_of(end.node)) and shape[1] > 1:
                last, equations = None if "=" in chain.relations[-1:] else (entry.unit, chain, end), []
            elif last and last[0] == entry.unit and chain.relations == ["="] and chain.is_whole:
                equations.append(chain)
        if last and 0 <= sentence.number - last[1].sentence.number <= 2:
            if last[1].sentence.layout.items == sentence.layout.items:
                for _, shown in groupby(equations, key=lambda each: each.formula if each.display else None):
                    yield from _system(last[2], list(shown))


def _system(matrix: Member, equations: list[Chain]) -> Iterator[Given]:
    shape = shape_of(matrix.node)
    assert shape is not None and matrix.node is not None
    names = {name for each in equations for node in each.nodes for name in notation.free_names(node)}
    stems = {name.partition("_")[0] for name in names}
    unknowns: list[Node] = [tree.Name(letter) for letter in "xyz"[: shape[1] - 1]]
    if len(stems) == 1 and all("_" in name for name in names):
        stem = tree.Name(stems.pop())
        unknowns = [tree.Subscript(stem, tree.Number(str(at + 1))) for at in range(shape[1])]
    if names and names <= set(map(notation.canonical, unknowns)):
        for chain in equations:
            others = tuple((each.nodes[0], each.nodes[1]) for each in equations if each is not chain)
            said = Augmented((matrix.node,), (), matrix.math.text, unknowns=tuple(unknowns), others=others)
            yield Given(chain, 0, said)
