"""Which matrix a sentence gives the eigenvalues, the eigenvectors or the inverse of."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context.facts import origin_of
from stepcheck.documents.context.implied.model import (
    Given,
    Implied,
    Placed,
    Spectrum,
    entries_of,
    shape_of,
    standing_for,
)
from stepcheck.documents.context.implied.wording import FILLERS, cues_at, leads_to, plain_eigenvalue
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.outline import Entry
from stepcheck.documents.structure.relations import APPROXIMATELY
from stepcheck.documents.structure.sentences import Sentence
from stepcheck.documents.words import FORMULA, Cue, Phrase
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

_DESCRIBING = FILLERS | {
    Cue.DOMINANT,
    Cue.MAXIMUM,
    Cue.MINIMUM,
    Cue.LEFT,
    Cue.RIGHT,
    Cue.ASSOCIATED,
    Cue.REAL,
    Cue.COMPLEX,
    Cue.POSITIVE,
    Cue.NEGATIVE,
}
_HYPOTHETICAL = (Cue.SUPPOSE, Cue.IF)
_LAMBDA = r"\lambda"


@dataclass(frozen=True)
class _Matrix:
    node: Node
    """With every name written out."""
    text: str
    chain: Chain
    origin: tuple[str, ...] = ()


def find(chains: Sequence[Placed]) -> Iterator[Implied | Given]:
    for _, unit in groupby(chains, key=lambda placed: placed[0].unit):
        reader = _Reader()
        for sentence, group in groupby(unit, key=lambda placed: placed[1].sentence):
            yield from reader.sentence(sentence, list(group))


class _Reader:
    def __init__(self) -> None:
        self.named: dict[Node, _Matrix] = {}
        self.recent: list[tuple[int, _Matrix | None]] = []
        """Each mention of a matrix, under the number of its formula. None for one that is not known."""
        self.values: dict[Node, tuple[int, Node]] = {}
        """The eigenvalue that each subscript stands for, under the number of its sentence."""
        self.latest: tuple[int, Node] | None = None
        """The eigenvalue of the last sentence on the subject, if it gave just one."""

    def sentence(self, sentence: Sentence, group: list[Placed]) -> Iterator[Implied | Given]:
        own = [(chain, self._matrix(chain)) for _, chain in group if self._is_mention(chain)]
        cues = {phrase.cue for phrase in sentence.phrases}
        if not cues & {Cue.NEGATION, Cue.GENERALISED} and (subject := self._subject(sentence, group, own)):
            yield from self._claims(sentence, group, *subject)
        if Cue.INVERSE in cues and Cue.NEGATION not in cues and len(group) == 2:
            yield from _inverse(sentence, group[0][1], *group[1])
        if own:
            self.values = {key: each for key, each in self.values.items() if each[0] == sentence.number}
        self.recent = [*self.recent[-thresholds.NEAR :], *((chain.number, each) for chain, each in own)]

    def _is_mention(self, chain: Chain) -> bool:
        """Whether a formula is a square matrix, or is made of capitals. `A - λI` is only a means."""
        nodes = chain.nodes
        if not nodes or entries_of(nodes[-1]) or any(map(_is_shift, nodes)):
            return False
        head = nodes[0]
        shape = shape_of(head)
        if shape is not None:
            return shape[0] == shape[1]
        parts = [part for part in tree.walk(head) if isinstance(part, tree.Name | tree.Function)]
        capitals = [part for part in parts if isinstance(part, tree.Name) and trees.is_capital(part)]
        written = any(isinstance(part, tree.Matrix) for node in nodes for part in tree.walk(node))
        return bool(capitals) and (len(capitals) == len(parts) or (written and trees.is_quantity(head)))

    def _matrix(self, chain: Chain) -> _Matrix | None:
        head, last = chain.nodes[0], chain.nodes[-1]
        ends = [member.math.text for member in chain.members if member]
        if not chain.is_whole or set(chain.relations) - {"=", ":="}:
            return None
        if shape_of(head) or (chain.relations and _is_written(last)):
            text = " = ".join(dict.fromkeys((ends[0], ends[-1])))
            found = _Matrix(last, text, chain, origin_of(chain, range(len(chain.relations))))
            self.named[head] = found
            return found
        if chain.relations:
            return None
        if any(phrase.cue in _HYPOTHETICAL for phrase in chain.sentence.phrases):
            if head in self.named and self.named[head].chain.sentence is not chain.sentence:
                del self.named[head]  # "Suppose that A is ..." may be about a new one.
        used = [self.named[part] for part in tree.walk(head) if part in self.named]
        if not used:
            return None
        node = tree.replace(head, lambda part: self.named[part].node if part in self.named else None)
        return replace(used[0], node=node, text=used[0].text if head in self.named else ends[0])

    def _subject(
        self, sentence: Sentence, group: list[Placed], own: list[tuple[Chain, _Matrix | None]]
    ) -> tuple[_Matrix, bool] | None:
        """The matrix that a sentence speaks of, and whether that is beyond doubt."""
        number = group[0][1].number
        near = [each for at, each in self.recent if number - at <= thresholds.NEAR]
        found = [each for _, each in own] or near
        if not found or (matrix := found[0] if own else found[-1]) is None:
            return None
        source = matrix.chain.sentence
        items = source.layout.items
        apart = (
            sentence.layout.items[: len(items)] != items or number - matrix.chain.number > thresholds.PASSAGE
        )
        supposed = source is not sentence and any(each.cue in _HYPOTHETICAL for each in sentence.phrases)
        alone = all(each is not None and each.node == matrix.node for each in found)
        fresh = bool(own) or sentence.number - source.number <= thresholds.SENTENCES_BACK
        return matrix, alone and fresh and not (apart or supposed)

    def _claims(
        self, sentence: Sentence, group: list[Placed], matrix: _Matrix, sure: bool
    ) -> Iterator[Implied | Given]:
        base = Spectrum((matrix.node,), (), matrix.text, matrix.origin)
        values: list[tuple[Entry, Chain, Spectrum]] = []
        vectors: list[tuple[Entry, Chain, Spectrum]] = []
        listed: Counter[Node] = Counter()
        names: set[Node] = set()
        for entry, chain in group:
            if not chain.is_whole or set(chain.relations) - {"=", APPROXIMATELY}:
                continue
            named, value = chain.nodes[0] if chain.relations else None, _value(chain)
            if named is not None and not trees.is_quantity(named):
                continue
            is_vector = vector_of(value) is not None
            cue = _cue_of(sentence, chain, Cue.EIGENVECTOR if is_vector else Cue.EIGENVALUE, named)
            if (cue is None and not _may_go_on(sentence, named, is_vector)) or self._is_mention(chain):
                continue
            if named is None and not (is_vector or trees.variables(value) <= {"i", "j"}):
                continue
            tied = cue is not None and sure and not _is_of_another(sentence, cue)
            said = replace(base, vector=is_vector, tie=f"“{sentence.quote(cue)}”" if cue and tied else "")
            kind = Cue.EIGENVECTOR if is_vector else Cue.EIGENVALUE
            nouns = [each for each in sentence.phrases if each.cue is kind and each.end <= chain.position]
            if noun := cue or next(reversed(nouns), None):
                first = not (vectors if is_vector else values)
                said = replace(
                    said, dominant=first and _is_dominant(sentence, noun), side=_side(sentence, noun)
                )
            if not is_vector and isinstance(named, tree.Subscript) and named not in names:
                listed[value] += 1
                names.add(named)
                said = replace(said, times=listed[value])
                self.values[named.index] = sentence.number, value
            (vectors if is_vector else values).append((entry, chain, said))
        for at, (entry, chain, said) in enumerate(vectors):
            only = _value(values[0][1]) if len(values) == len(vectors) == 1 else None
            if not values and len(vectors) == 1 and (plain := plain_eigenvalue(sentence)):
                only = notation.parse(plain, "latex")
            only = only or (self._pointed_to(sentence) if not values and len(vectors) == 1 else None)
            vectors[at] = entry, chain, replace(said, value=only or self._by_index(sentence, chain))
        self.latest = (sentence.number, _value(values[0][1])) if len(values) == 1 else None
        for entry, chain, said in (*values, *vectors):
            if chain.relations:
                yield Given(chain, 0, said)
            elif said.tie and (member := chain.members[0]) is not None:
                name = standing_for(member, r"\text{eigenvector}" if said.vector else r"\text{eigenvalue}")
                yield Implied(entry, name, "=", member, (said,))

    def _pointed_to(self, sentence: Sentence) -> Node | None:
        """The one of "for this eigenvalue"."""
        nouns = (each for each in sentence.phrases if each.cue is Cue.EIGENVALUE)
        pointed = any(Cue.POINTER in cues_at(sentence, each.start - 1) for each in nouns)
        just = self.latest and sentence.number - self.latest[0] == thresholds.ADJACENT
        return self.latest[1] if self.latest and pointed and just else None

    def _by_index(self, sentence: Sentence, chain: Chain) -> Node | None:
        name = chain.nodes[0]
        found = self.values.get(name.index) if isinstance(name, tree.Subscript) else None
        return found[1] if found and sentence.number - found[0] <= thresholds.ADJACENT else None


def vector_of(node: Node) -> tuple[Node, ...] | None:
    """The entries of a vector, without any factor in front of it."""
    if isinstance(node, tree.Product) and "/" not in node.operators:
        scaled = not any(
            isinstance(part, tree.Matrix) for each in node.factors[:-1] for part in tree.walk(each)
        )
        return entries_of(node.factors[-1]) if scaled else None
    return entries_of(node)


def _value(chain: Chain) -> Node:
    return chain.nodes[min(1, len(chain.relations))]


def _is_shift(node: Node) -> bool:
    node = trees.unwrapped(node)
    return _LAMBDA in trees.mentions(node) or (
        isinstance(node, tree.Add) and bool({"I", "I_"} & trees.mentions(node))
    )


def _is_written(node: Node) -> bool:
    """A matrix, or a multiple of one."""
    if isinstance(node, tree.Product) and not any(map(shape_of, node.factors[:-1])):
        return not any(map(trees.is_capital, node.factors[:-1])) and _is_written(node.factors[-1])
    return shape_of(node) is not None


def _cue_of(sentence: Sentence, chain: Chain, cue: Cue, named: Node | None) -> Phrase | None:
    """The word that makes a formula an eigenvalue, an eigenvector or an inverse."""
    phrases = [each for each in sentence.phrases if each.cue is cue]
    before = [each for each in phrases if each.end <= chain.position]
    if before and leads_to(sentence, before[-1], chain.position):
        return before[-1]
    after = next((each for each in phrases if each.start > chain.position), None)
    if after is not None and cue is not Cue.INVERSE:
        between = [cues_at(sentence, at) for at in range(chain.position + 1, after.start)]
        wording = (Cue.ARTICLE, Cue.DOMINANT, Cue.LEFT, Cue.RIGHT)
        if between and Cue.COPULA in between[0] and all(each & {*wording} for each in between[1:]):
            return None if Cue.PREPOSITION in cues_at(sentence, chain.position - 1) else after
    is_lambda = cue is Cue.EIGENVALUE and named is not None and trees.stem(named) == _LAMBDA
    paired = [each for each in sentence.phrases if each.cue is Cue.EIGENVECTOR]
    verbs = {Cue.COPULA, Cue.CONSEQUENCE, Cue.POSSESSION}
    said = [
        each
        for each in before[-1:]
        if any(cues_at(sentence, at) & verbs for at in range(each.end, chain.position))
    ]
    return next(iter((*said, *paired)), None) if is_lambda else None


def _is_of_another(sentence: Sentence, cue: Phrase) -> bool:
    """As in "the eigenvalues of its square", "the transpose of A has ..." and "the new eigenvalues"."""

    def past_articles(places: range) -> int:
        skipped = {Cue.ARTICLE, Cue.MATRIX, Cue.DOMINANT, Cue.MAXIMUM, Cue.LEFT, Cue.RIGHT, Cue.ASSOCIATED}
        return next((at for at in places if not cues_at(sentence, at) & skipped), -1)

    words = sentence.words
    if any(each.cue in (Cue.INVERSE, Cue.DESIRED, Cue.QUIZ) for each in sentence.phrases):
        return True
    before = cues_at(sentence, cue.start - 1)
    if cue.start and words[cue.start - 1] not in (FORMULA, ",", ":", "(") and not before & _DESCRIBING:
        return True
    if Cue.PREPOSITION in cues_at(sentence, cue.end):
        at = past_articles(range(cue.end + 1, len(words)))
        if words[at] != FORMULA and not cues_at(sentence, at) & {Cue.EIGENVALUE, *FILLERS}:
            return True
    verb = past_articles(range(cue.start - 1, -1, -1))
    if Cue.POSSESSION not in cues_at(sentence, verb):
        return False
    if words[verb - 1] == FORMULA:
        return Cue.PREPOSITION in cues_at(sentence, past_articles(range(verb - 2, -1, -1)))
    return words[verb - 1] != "," and not cues_at(sentence, verb - 1) & {Cue.POINTER, Cue.COMMON, *FILLERS}


def _may_go_on(sentence: Sentence, named: Node | None, is_vector: bool) -> bool:
    """Whether a named value may be what the sentence before, or this one, set out to find."""
    if named is None or not (is_vector or trees.stem(named) == _LAMBDA):
        return False
    earlier = (sentence, sentence.previous, *sentence.layout.leads)
    cue = Cue.EIGENVECTOR if is_vector else Cue.EIGENVALUE
    return any(phrase.cue is cue for each in earlier if each for phrase in each.phrases)


def _is_dominant(sentence: Sentence, cue: Phrase) -> bool:
    """ "The largest eigenvalue" is, but "the second largest" is not."""
    if not cues_at(sentence, cue.start - 1) & {Cue.DOMINANT, Cue.MAXIMUM}:
        return False
    return cue.start < 2 or bool(cues_at(sentence, cue.start - 2) & FILLERS)


def _side(sentence: Sentence, cue: Phrase) -> str:
    before = cues_at(sentence, cue.start - 1) | cues_at(sentence, cue.start) | cues_at(sentence, cue.end)
    both = {Cue.LEFT, Cue.RIGHT} <= {each.cue for each in sentence.phrases}
    joined = both and Cue.AND in cues_at(sentence, cue.start - 2)
    return "" if joined else next((each.value for each in (Cue.LEFT, Cue.RIGHT) if each in before), "")


def _inverse(sentence: Sentence, first: Chain, entry: Entry, chain: Chain) -> Iterator[Implied]:
    """ "The inverse of A is ..." and "A has the inverse ..."."""
    source, right = first.members[0], chain.members[0]
    if source is None or source.node is None or right is None or chain.relations or not shape_of(right.node):
        return
    square = shape_of(source.node) or (notation.is_name(source.node) and trees.is_capital(source.node))
    if square and _cue_of(sentence, chain, Cue.INVERSE, None):
        yield Implied(entry, standing_for(source, f"{notation.canonical(source.node)}^{{-1}}"), "=", right)
