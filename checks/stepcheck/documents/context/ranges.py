"""The signs and ranges that formulas state, and how long each stays in force."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context.model import Condition, Where, Words
from stepcheck.documents.context.records import Extent, Index, Record, Site
from stepcheck.documents.structure.relations import INEQUALITIES
from stepcheck.documents.structure.sentences import Sentence
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.vocabulary import LINKING_WORDS
from stepcheck.symbolic import trees

_OPERATORS = (tree.BigOperator, tree.Integral, tree.Dots, tree.Text)
_HALF_LINE = re.compile(r"\\mathbb[RQZ]\*?(.+?)\*?")
_HALF_LINES = {"+": ">", ">0": ">", "-": "<", "<0": "<", ">=0": ">=", "<=0": "<=", "≥0": ">=", "≤0": "<="}


def ranges_of(site: Site, words: Words) -> Iterator[Record[Condition]]:
    """Inequalities and ranges that are small enough to be conditions, with `0 < x < 1` as one."""
    chain = site.chain
    if chain.aside and not chain.relations:
        yield from _in_brackets(site)
    if chain.relations == ["->"] and chain.is_whole and notation.canonical(chain.nodes[1]) == r"-\infty":
        far = tree.Chain((chain.nodes[0], tree.Number("0")), ("<",))
        yield from _record(far, notation.canonical(far), site, Extent.SENTENCE)
    if chain.display and not chain.aside and len(chain.relations) > 2:
        return
    bounding = [relation in (*INEQUALITIES, "∈") for relation in chain.relations]
    whole = [(0, len(bounding))] if all(bounding) else [(i, i + 1) for i, each in enumerate(bounding) if each]
    for first, last in whole if bounding else ():
        members = [member for member in chain.members[first : last + 1] if member and member.node]
        if len(members) <= last - first:
            continue
        relations = tuple(chain.relations[first:last])
        nodes = [member.node for member in members if member.node]
        texts = [member.math.text for member in members]
        at = replace(site, order=members[-1].order)
        for subject in (*chain.listed * (first == 0), *trees.listed(nodes[0])):
            signed = (f"{sign} {text}" for sign, text in zip(relations, texts[1:], strict=True))
            text = " ".join([texts[0] if subject is nodes[0] else notation.canonical(subject), *signed])
            yield from _record(tree.Chain((subject, *nodes[1:]), relations), text, at, _extent(site, words))


def _in_brackets(site: Site) -> Iterator[Record[Condition]]:
    """The `(x, y < 0)` after a formula."""
    for group in (node for node in site.chain.nodes if isinstance(node, tree.Group)):
        listed: list[tree.Node] = []
        for item in group.items:
            if isinstance(item, tree.Chain) and set(item.relations) <= {*INEQUALITIES, "∈"}:
                for subject in (*listed, item.sides[0]):
                    node = tree.Chain((subject, *item.sides[1:]), item.relations)
                    yield from _record(node, notation.canonical(node), site, Extent.SENTENCE)
            listed = [*listed, item] if notation.is_name(item) else []


def _record(node: tree.Chain, text: str, site: Site, extent: Extent) -> Iterator[Record[Condition]]:
    bare = tree.Chain(tuple(map(_without_words, node.sides)), node.relations)
    if bare != node and site.chain.aside:
        node, text = bare, notation.canonical(bare)
    if node.relations == ("∈",):
        marks = _HALF_LINE.fullmatch(re.sub(r"[\s{}_^]|\\text", "", notation.canonical(node.sides[1])))
        if marks and marks[1] in _HALF_LINES:
            node = tree.Chain((node.sides[0], tree.Number("0")), (_HALF_LINES[marks[1]],))
    names = frozenset(name for name in trees.variables(node) if not name.startswith(r"\mathbb"))
    if trees.size(node) <= thresholds.LARGEST_CONDITION and not any(
        isinstance(part, _OPERATORS) for part in tree.walk(node)
    ):
        yield Record(Condition(node, text), names, site, extent)


def _without_words(side: tree.Node) -> tree.Node:
    r"""The x of `(\text{since } x`, and the 0 of `0 \text{)}`."""
    match side:
        case tree.Product((tree.Text(words), rest)) if words.strip() in LINKING_WORDS:
            return rest
        case tree.Product((rest, tree.Text(words))) if not words.strip(" ).,"):
            return rest
    return side


def _extent(site: Site, words: Words) -> Extent:
    if site.chain.sentence.previous is None and words.find(Cue.CASE, Where.CLAUSE):
        return Extent.UNIT  # A title.
    if words.find((Cue.IF, Cue.CASE), Where.CLAUSE):
        return Extent.PARAGRAPH
    if words.find(Cue.SUPPOSE, Where.CLAUSE):
        return Extent.UNIT
    return Extent.PARAGRAPH if _is_built_on(site.chain.sentence, words) else Extent.SENTENCE


def _is_built_on(sentence: Sentence, words: Words) -> bool:
    """The sentence says just this, and the next draws a conclusion: "We have x < 0. So ..."."""
    drawn = sentence.next is not None and sentence.next.opens_with(Cue.CONSEQUENCE)
    hedged = sentence.has(Cue.NEGATION, Cue.WRONG, Cue.OR, Cue.SOLVE, Cue.CONTRAST)
    return drawn and len(sentence.formulas) == 1 and not (hedged or words.find(Cue.AT, Where.CLAUSE))


def ranges_at(index: Index[Condition], site: Site, names: frozenset[str]) -> tuple[Condition, ...]:
    """The conditions on these names, the nearest first. A later one on the same names ends an earlier one."""
    found: dict[tree.Node, Condition] = {}
    latest: dict[frozenset[str], Record[Condition]] = {}
    for record in index.around(site, names, ahead=site.chain.sentence_end):
        if not record.subject <= names or (record.site.chain is site.chain and site.chain.relations):
            continue
        sentence = record.site.chain.sentence
        binding = (
            record.covers(site) and latest.setdefault(record.subject, record).site.chain.sentence is sentence
        )
        reach = thresholds.ADJACENT if record.extent >= Extent.UNIT else 0
        near = binding and site.sentences_after(record.site) <= reach
        found.setdefault(record.said.node, replace(record.said, binding=binding, near=near))
    return tuple(sorted(found.values(), key=lambda each: not each.binding))[: thresholds.MOST_CONDITIONS]
