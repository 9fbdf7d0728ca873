"""What the words say that a name is: "matrices A and B", "the rate s is negative", "for all real x"."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context.cues import clause_start
from stepcheck.documents.context.model import Basis, Condition, Declaration, Kind
from stepcheck.documents.context.records import Extent, Record, Site
from stepcheck.documents.structure.sentences import Sentence, cues_of
from stepcheck.documents.words import FORMULA, Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

_NOUNS = {
    Cue.MATRIX: Kind.MATRIX,
    Cue.OPERATOR: Kind.MATRIX,
    Cue.VECTOR: Kind.VECTOR,
    Cue.SCALAR: Kind.SCALAR,
    Cue.CONSTANT: Kind.CONSTANT,
    Cue.INTEGER: Kind.INTEGER,
    Cue.RANDOM: Kind.RANDOM,
    Cue.PROCESS: Kind.PROCESS,
    Cue.EVENT: Kind.EVENT,
    Cue.FUNCTION: Kind.FUNCTION,
}
_RANGES = {
    Cue.POSITIVE: "@ > 0",
    Cue.NEGATIVE: "@ < 0",
    Cue.NONNEGATIVE: r"@ \geq 0",
    Cue.NONPOSITIVE: r"@ \leq 0",
    Cue.ACUTE: r"0 < @ < \pi/2",
    Cue.OBTUSE: r"\pi/2 < @ < \pi",
}
_FIELDS = {Cue.REAL: Kind.REAL, Cue.COMPLEX: Kind.COMPLEX}
_PROPERTIES = (Cue.SKEW, Cue.SYMMETRIC, Cue.ORTHOGONAL, Cue.DIAGONAL, Cue.IDEMPOTENT, Cue.DEFINITE)
_OF_TIME = {Cue.VARYING, Cue.OF_TIME}
_TELLING = {*_NOUNS, *_RANGES, *_FIELDS, *_PROPERTIES, *_OF_TIME, Cue.ANY}
_STOPS = {Cue.PREPOSITION, Cue.RELATIVE, Cue.COPULA, Cue.CONSEQUENCE, Cue.IF, Cue.SUPPOSE}

Said = Record[Declaration] | Record[Condition]


def described(sites: Sequence[Site]) -> Iterator[Said]:
    by_sentence: dict[Sentence, dict[int, list[Site]]] = defaultdict(lambda: defaultdict(list))
    for site in sites:
        chain = site.chain
        by_sentence[chain.sentence][chain.position].append(site)
        if chain.words and any(
            each.cue is Cue.ANY for each, _ in cues_of(chain.words, chain.sentence.lexicon)
        ):
            yield from _records(_Description(frozenset({Cue.ANY})), _subjects([site]), site, Extent.SENTENCE)
    for sentence, formulas in by_sentence.items():
        if any(phrase.cue in _TELLING for phrase in sentence.phrases):
            yield from _Reader(sentence, formulas).records()


@dataclass(frozen=True)
class _Description:
    cues: frozenset[Cue] = frozenset()
    size: tuple[int | str, ...] = ()
    variables: tuple[str, ...] = ()
    """What it is a function of."""


class _Reader:
    def __init__(self, sentence: Sentence, formulas: dict[int, list[Site]]) -> None:
        self.sentence, self.words, self.formulas = sentence, sentence.words, formulas

    @cached_property
    def _cues(self) -> dict[int, set[Cue]]:
        """At each word. Of two telling phrases the longer counts, so "positive definite" gives no sign."""
        found: dict[int, set[Cue]] = defaultdict(set)
        spans = [(each.start, each.end) for each in self.sentence.phrases if each.cue in _TELLING]
        for cue, start, end in self.sentence.phrases:
            if not any(a <= start and end <= b and b - a > end - start for a, b in spans):
                for at in range(start, end):
                    found[at].add(cue)
        return found

    def records(self) -> Iterator[Said]:
        last = _Description()
        named = False
        for first, end in self._lists():
            sites = [site for at in range(first, end) for site in self.formulas.get(at, ())]
            before, start = self._before(first)
            is_subject = Cue.PREPOSITION not in self._cues[start - 1] and not sites[-1].chain.relations
            after = (
                last if Cue.LIKEWISE in self._cues[first - 1] else self._after(end) if is_subject else None
            )
            if {Cue.SUPPOSE, Cue.COPULA} <= self._cues[first - 1] and is_subject:  # "Seien A und B Matrizen"
                after = after or self._predicate(end)
            last = after or last
            for description in filter(None, (before, after)):
                named |= bool(description.cues & _NOUNS.keys())
                yield from _records(description, _subjects(sites), sites[0], self._extent(first, description))
        if not named:
            yield from self._of_unnamed()

    def _lists(self) -> Iterator[tuple[int, int]]:
        """The stretches such as "x, y and z" of formulas that each open with a name."""
        named = [at for at, sites in self.formulas.items() if _subjects(sites)]
        while named:
            first = last = named.pop(0)
            while named and all(self._joins(at) for at in range(last + 1, named[0])) and named[0] > last + 1:
                last = named.pop(0)
            yield first, last + 1

    def _joins(self, at: int) -> bool:
        return self.words[at] == "," or Cue.AND in self._cues[at]

    def _before(self, first: int) -> tuple[_Description | None, int]:
        """The noun phrase that ends at a name, and where it starts."""
        start = first
        while first - start < thresholds.WORDS_OF_A_NOUN and start and self._is_of_a_noun(start - 1):
            start -= 1
            if self._cues[start] & {Cue.ARTICLE, Cue.ANY}:
                break
        return self._described(range(start, first)), start

    def _after(self, end: int) -> _Description | None:
        """What is predicated of a name: "is a positive number", "of the rocket varies with time"."""
        ahead = range(end, min(end + thresholds.WORDS_OF_A_NOUN + 1, len(self.words)))
        for at in ahead if Cue.PREPOSITION in self._cues[end] else ahead[:1]:
            if self.words[at] in (FORMULA, ",", ";") or Cue.RELATIVE in self._cues[at]:
                break
            if Cue.VARYING in self._cues[at]:
                return _Description(frozenset({Cue.VARYING}))
            if Cue.COPULA in self._cues[at]:
                return self._predicate(at + 1)
        return (
            self._predicate(end)
            if Cue.SUPPOSE in self._cues[end - 2] | self._cues[0] and Cue.ARTICLE in self._cues[end]
            else None
        )

    def _predicate(self, start: int) -> _Description | None:
        end = start
        while (
            end < len(self.words)
            and end - start <= thresholds.WORDS_OF_A_NOUN + 1
            and self._is_of_a_noun(end)
        ):
            end += 1
        if Cue.OR in self._cues[end] or Cue.NEGATION in self._cues[start - 2]:
            return None
        found = self._described(range(start, end))
        if found and Cue.FUNCTION in found.cues and (sites := self.formulas.get(end + 1)):
            variables = () if sites[0].chain.relations else tuple(map(notation.canonical, _subjects(sites)))
            return _Description(found.cues, variables=variables)
        return found

    def _is_of_a_noun(self, at: int) -> bool:
        cues = self._cues[at]
        if self.words[at] == FORMULA:
            return bool(self._size(at))
        return self.words[at][0].isalnum() and (
            bool(cues & _TELLING) or not cues & {*_STOPS, Cue.AND, Cue.OR}
        )

    def _size(self, at: int) -> tuple[int | str, ...]:
        match [node for site in self.formulas.get(at, ()) for node in site.chain.nodes]:
            case [tree.Product((tree.Name() | tree.Number() as a, tree.Name() | tree.Number() as b), ("×",))]:
                return tuple(int(each.text) if each.text.isdigit() else each.text for each in (a, b))
        return ()

    def _described(self, stretch: range) -> _Description | None:
        """The noun must end the phrase. A sign must be said of a number, not of "feedback" or "part"."""
        every = {cue for at in stretch for cue in self._cues[at]}
        if not stretch or Cue.NEGATION in every:
            return None
        head = self._cues[stretch[-1]]
        cues = (head & (_NOUNS.keys() | _OF_TIME)) | (every & {Cue.ANY, Cue.OF_TIME})
        if head & {*_RANGES, *_FIELDS, Cue.NUMBER, Cue.SCALAR, Cue.INTEGER}:
            cues |= every & _FIELDS.keys()
            for at in reversed(stretch):
                if not self._cues[at] & {*_RANGES, *_FIELDS, Cue.NUMBER, Cue.SCALAR, Cue.INTEGER}:
                    break
                cues |= self._cues[at] & _RANGES.keys()
        if head & {Cue.MATRIX, *_PROPERTIES}:
            cues |= every & set(_PROPERTIES)
        size = next(filter(None, map(self._size, stretch)), ())
        return _Description(frozenset(cues), size) if cues else None

    def _extent(self, position: int, description: _Description) -> Extent:
        start = clause_start(self.sentence, position)
        clause = {cue for at in range(start, position) for cue in self._cues[at]}
        if Cue.SUPPOSE not in clause and Cue.ANY in description.cues and not description.cues & _NOUNS.keys():
            return Extent.SENTENCE
        if Cue.IF in clause:
            return Extent.PARAGRAPH
        return Extent.UNIT if self.formulas[position][0].entry.block else Extent.SECTION

    def _of_unnamed(self) -> Iterator[Said]:
        """ "For any vectors, ..." speaks of the letters of the formula that follows."""
        for at in range(1, min(self.formulas)):
            kinds = self._cues[at] & {Cue.MATRIX, Cue.VECTOR}
            if (
                kinds
                and self._cues[0] & {Cue.RANGE, Cue.IF}
                and self.words[at] != self.words[at].rstrip("sn")
            ):
                site = self.formulas[min(self.formulas)][0]
                letters = (
                    part
                    for node in site.chain.nodes
                    for part in tree.walk(node)
                    if isinstance(part, tree.Name)
                )
                fitting = [
                    each
                    for each in letters
                    if each.text.isalpha() and each.text.isupper() == (Cue.MATRIX in kinds)
                ]
                yield from _records(
                    _Description(frozenset(kinds)), fitting, site, Extent.SENTENCE, Basis.INFERRED
                )


def _subjects(sites: Sequence[Site]) -> list[Node]:
    """The names that some formulas open with: `A`, `x, y`, the f of `f(x) = ...` and the x of `0 < x < 1`."""
    found: list[Node] = []
    for site in sites:
        nodes = site.chain.nodes
        first = nodes[1] if len(nodes) == 3 and trees.is_literal(nodes[0]) else next(iter(nodes), None)
        for each in (
            first.items if isinstance(first, tree.Group) and not first.open else filter(None, [first])
        ):
            name = each.head if isinstance(each, tree.Apply) and not notation.moment_of(each) else each
            found += [each] if notation.is_name(name) else []
    return found


def _records(
    description: _Description,
    subjects: Sequence[Node],
    site: Site,
    extent: Extent,
    basis: Basis = Basis.STATED,
) -> Iterator[Said]:
    cues = description.cues
    for subject in subjects:
        applied = isinstance(subject, tree.Apply)
        name = notation.canonical(subject.head if isinstance(subject, tree.Apply) else subject)
        kinds = [(kind, description.size) for cue, kind in (_NOUNS | _FIELDS).items() if cue in cues]
        if applied:
            kinds = [pair for pair in kinds if pair[0] in (Kind.FUNCTION, Kind.PROCESS, Kind.RANDOM)]
        elif variables := description.variables or (("t",) if cues & _OF_TIME else ()):
            kinds = [(Kind.DEPENDENT, variables)]
        elif properties := [
            cue for cue in _PROPERTIES if cue in cues and (Cue.MATRIX in cues or not subjects[1:])
        ]:
            if Cue.MATRIX in cues or trees.is_capital(subject):
                kinds = [(Kind.MATRIX, description.size), (Kind.PROPERTY, (properties[0].value,))]
        for kind, detail in kinds:
            yield Record(Declaration(name, kind, basis, detail), frozenset({name}), site, extent)
        ranges = [] if applied else [_RANGES[cue].replace("@", name) for cue in _RANGES if cue in cues]
        if Cue.ANY in cues and not (ranges or applied):
            yield Record(
                Declaration(name, Kind.ARBITRARY, basis),
                frozenset({name}),
                site,
                min(extent, Extent.PARAGRAPH),
            )
        for text in ranges[:1]:
            condition = Condition(notation.parse(text, "latex"), text)
            yield Record(condition, frozenset({name}), site, min(extent, Extent.UNIT))
