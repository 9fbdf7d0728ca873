"""What the words say that a name is: "matrices A and B", "the rate s is negative", "for all real x"."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import takewhile

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context.attributes import (
    FIELDS,
    NOUNS,
    OF_TIME,
    PROPERTIES,
    RANGES,
    Description,
    Said,
    bounded,
    records_of,
    subjects_of,
)
from stepcheck.documents.context.cues import clause_start
from stepcheck.documents.context.model import Basis, Declaration
from stepcheck.documents.context.records import Extent, Site
from stepcheck.documents.structure.sentences import Sentence
from stepcheck.documents.words import FORMULA, Cue, Phrase, tokens_of
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

_COMPARISONS = {Cue.AT_LEAST: r"\geq", Cue.AT_MOST: r"\leq", Cue.ABOVE: ">", Cue.BELOW: "<"}
_NUMERALS = {Cue.ZERO: "0", Cue.ONE: "1"}
_IDENTITIES = ("I", r"\mathbf{I}")
_TELLING = {*NOUNS, *RANGES, *FIELDS, *PROPERTIES, *OF_TIME, Cue.ANY}
_NUMERICAL = {*RANGES, *FIELDS, Cue.NUMBER, Cue.SCALAR, Cue.INTEGER}
_ADJECTIVES = {*RANGES, *FIELDS, *PROPERTIES, Cue.SQUARE, Cue.ANY}
_RELATING = {*_COMPARISONS, Cue.BETWEEN, Cue.INTERVAL, Cue.DEPENDS}
_MATRIX_LETTERS = "ABCDFGHJKLMPQRSUVWXYZ"
"""E, I, N and T have other duties among matrices."""
_STOPS = {Cue.PREPOSITION, Cue.RELATIVE, Cue.COPULA, Cue.CONSEQUENCE, Cue.IF, Cue.SUPPOSE}


def described(sites: Sequence[Site]) -> Iterator[Said]:
    by_sentence: dict[Sentence, dict[int, list[Site]]] = defaultdict(lambda: defaultdict(list))
    for site in sites:
        chain = site.chain
        by_sentence[chain.sentence][chain.position].append(site)
        if chain.words or (chain.remark and not chain.relations):
            yield from _within_formula(site)
    for sentence, formulas in by_sentence.items():
        yield from _of_capitals(sentence, formulas[min(formulas)][0])
        if sentence.has(*_TELLING, *_RELATING) or (sentence.has(Cue.SUPPOSE) and sentence.has(Cue.COPULA)):
            yield from _Reader(sentence, formulas).records()


def _within_formula(site: Site) -> Iterator[Said]:
    r"""The words of `\text{for negative } x` and `x \text{ is negative}` are a sentence of their own."""
    chain = site.chain
    before = tokens_of(chain.words)
    words = [*before, FORMULA, *tokens_of(chain.remark)]
    own = replace(chain.sentence, words=words, formulas={len(before): chain.formula})
    for record in _Reader(own, {len(before): [site]}).of_names():
        yield replace(record, extent=Extent.SENTENCE)


def _of_capitals(sentence: Sentence, site: Site) -> Iterator[Said]:
    """ "Capital letters denote matrices", said here or in the prose since the last formula."""
    earlier: Sentence | None = sentence
    while earlier is not None and (earlier is sentence or not earlier.formulas):
        cues = {phrase.cue for phrase in earlier.phrases}
        if {Cue.CAPITALS, Cue.MATRIX} <= cues and Cue.RANDOM not in cues:
            letters = [tree.Name(letter) for letter in _MATRIX_LETTERS]
            yield from records_of(
                Description(frozenset({Cue.MATRIX})), letters, site, Extent.UNIT, Basis.INFERRED
            )
        earlier = earlier.previous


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
        said = list(self.of_names())
        yield from said
        if not any(isinstance(each.said, Declaration) and each.said.kind in NOUNS.values() for each in said):
            yield from self._of_unnamed()
            yield from self._of_hats()
        yield from self._on_interval()

    def of_names(self) -> Iterator[Said]:
        last = Description()
        for first, end in self._lists():
            sites = [site for at in range(first, end) for site in self.formulas.get(at, ())]
            subjects = subjects_of(sites)
            before, start = self._before(first)
            if Cue.NEGATION in self._cues[first - 1]:
                continue
            after = self._said_of(start, first, end, last, bare=not sites[-1].chain.relations)
            last = after or last
            if before and self._is_restricted(start, end):
                before = replace(before, cues=before.cues - {Cue.ANY})
            if before and Cue.AT in self._cues[start - 1] | self._cues[start]:  # "for negative x"
                before = replace(before, local=True)
            if after and start == first and all(map(trees.is_capital, subjects)) and after.suits_matrices:
                after = replace(after, cues=after.cues | {Cue.MATRIX})
            for description in filter(None, (before, after)):
                yield from records_of(description, subjects, sites[0], self._extent(first, description))

    def _said_of(
        self, start: int, first: int, end: int, last: Description, *, bare: bool
    ) -> Description | None:
        """What follows the names from `first` to `end`, whose noun phrase opens at `start`."""
        if Cue.LIKEWISE in self._cues[first - 1]:
            return last
        if not bare:
            return None
        found = None
        if Cue.PREPOSITION not in self._cues[start - 1] or Cue.RELATIVE in self._cues[start - 1]:
            # "the work W done by friction"
            participle = start < first - 1 and not self._cues[end] and Cue.PREPOSITION in self._cues[end + 1]
            found = self._after(end + (participle and self.words[end].isalpha()))
            if {Cue.SUPPOSE, Cue.COPULA} <= self._cues[first - 1]:  # "Seien A und B Matrizen"
                found = found or self._predicate(end)
        if self.words[end : end + 3 : 2] == ["(", ")"]:
            found = found or self._predicate(end + 1)
        return found or self._apposed(start, first, end, again=last != Description())

    def _phrase(self, at: int, cues: Collection[Cue]) -> Phrase | None:
        """The longest that starts here."""
        found = (each for each in self.sentence.phrases if each.start == at and each.cue in cues)
        return max(found, key=lambda each: each.end, default=None)

    def _node(self, at: int) -> Node | None:
        """The formula here, if it is one expression."""
        nodes = [node for site in self.formulas.get(at, ()) for node in site.chain.nodes]
        return nodes[0] if len(nodes) == 1 else None

    def _ends_clause(self, at: int) -> bool:
        stops = {Cue.AND, Cue.CONSEQUENCE, Cue.RELATIVE}
        return at >= len(self.words) or self.words[at] in ",;:.)" or bool(self._cues[at] & stops)

    def _apposed(self, start: int, first: int, end: int, *, again: bool) -> Description | None:
        """What is said with no verb: "with x a random variable", "take x negative", "and y positive"."""
        if Cue.SIGNLESS in self._cues[first - 1]:
            return Description(frozenset({Cue.SIGNLESS}))
        opener = self._cues[start - 1] | self._cues[first - 1]
        elided = again and Cue.AND in self._cues[first - 1]
        if not (elided or opener & {Cue.RANGE, Cue.SUPPOSE, Cue.IF}):
            return None
        stop = self._end_of_noun(end)
        led = elided or opener & {Cue.SUPPOSE, Cue.WITH}
        if Cue.ARTICLE in self._cues[end] and not led:  # "For x the vector is ..."
            return None
        whole = self._ends_clause(stop + (Cue.COPULA in self._cues[stop]))  # "da x negativ ist"
        return self._compared(end) or (self._predicate(end) if whole else None)

    def _is_restricted(self, start: int, end: int) -> bool:
        """ "All large x" are not all, nor are "all x with ...", unless the formula merely bounds them."""
        limiting = {Cue.LIMITED, *_COMPARISONS}
        words = (*range(start, end), *takewhile(lambda at: not self._ends_clause(at), (end, end + 1)))
        if any(self._cues[at] & limiting for at in words) and not self._compared(end):
            return True
        if not self._cues[end] & {Cue.WITH, Cue.RELATIVE} and not self._phrase(end, {Cue.SOLVE}):
            return False
        sites = self.formulas.get(end + 1) or self.formulas.get(end + 2) or ()
        return any(site.chain.relations and not subjects_of([site]) for site in sites)

    def _compared(self, at: int) -> Description | None:
        """ "less than zero", "between -1 and 0"."""
        if (phrase := self._phrase(at, {*_COMPARISONS, Cue.BETWEEN})) is None:
            return None
        first = self._end_of_noun(phrase.end) if Cue.ARTICLE in self._cues[phrase.end] else phrase.end
        last = first + 2 * (phrase.cue is Cue.BETWEEN)
        low, high = self._limit(first), self._limit(last)
        if not (low and high and self._ends_clause(last + 1)) or Cue.NEGATION in self._cues[at - 1]:
            return None
        if phrase.cue is Cue.BETWEEN:
            return Description(bound=f"{low} < @ < {high}") if Cue.AND in self._cues[last - 1] else None
        return Description(bound=f"@ {_COMPARISONS[phrase.cue]} {low}")

    def _dependence(self, at: int) -> Description | None:
        """ "depends on x"."""
        phrase = self._phrase(at, {Cue.DEPENDS})
        node = self._node(phrase.end) if phrase else None
        if node is None or not trees.is_variable(node):
            return None
        return Description(variables=(notation.canonical(node),))

    def _limit(self, at: int) -> str:
        if (node := self._node(at)) is not None:
            return notation.canonical(node) if trees.is_value(node) or trees.is_variable(node) else ""
        word = "".join(self.words[at : at + 1])
        figure = word.isascii() and word.isdigit() and not "".join(self.words[at + 2 : at + 3]).isdigit()
        return word if figure else next((_NUMERALS[cue] for cue in self._cues[at] if cue in _NUMERALS), "")

    def _on_interval(self) -> Iterator[Said]:
        """An interval that opens a sentence is the range of the one variable that the sentence has."""
        phrase = self._phrase(0, {Cue.INTERVAL})
        interval = self._node(phrase.end) if phrase else None
        if phrase and isinstance(interval, tree.Group) and len(interval.items) == 2:
            nodes = (node for sites in self.formulas.values() for site in sites for node in site.chain.nodes)
            if len(names := frozenset().union(*map(trees.variables, nodes))) == 1:
                text = rf"{min(names)} \in {notation.canonical(interval)}"
                yield from bounded(text, min(names), self.formulas[phrase.end][0], Extent.SENTENCE)

    def _of_hats(self) -> Iterator[Said]:
        """In a sentence about operators, they are the letters with hats."""
        cues = {phrase.cue for phrase in self.sentence.phrases}
        if Cue.OPERATOR in cues and not cues & {Cue.ESTIMATE, Cue.ESTIMATOR, Cue.RANDOM, Cue.VARIANCE}:
            for site in (site for sites in self.formulas.values() for site in sites):
                parts = (
                    part for node in site.chain.nodes for part in tree.walk(node) if notation.is_name(part)
                )
                hatted = [part for part in parts if notation.canonical(part).startswith(r"\hat{")]
                description = Description(frozenset({Cue.OPERATOR}))
                yield from records_of(description, hatted, site, Extent.UNIT, Basis.INFERRED)

    def _lists(self) -> Iterator[tuple[int, int]]:
        """The stretches such as "x, y and z" of formulas that each open with a name."""
        named = [at for at, sites in self.formulas.items() if subjects_of(sites)]
        while named:
            first = last = named.pop(0)
            while named and all(self._joins(at) for at in range(last + 1, named[0])) and named[0] > last + 1:
                last = named.pop(0)
            yield first, last + 1

    def _joins(self, at: int) -> bool:
        return self.words[at] == "," or Cue.AND in self._cues[at]

    def _before(self, first: int) -> tuple[Description | None, int]:
        """The noun phrase that ends at a name, and where it starts."""
        if (
            Cue.VALUES in self._cues[first - 2] and Cue.OF in self._cues[first - 1]
        ):  # "for negative values of x"
            found, start = self._before(first - 1)
            opener = self._cues[start - 1] | self._cues[start]
            if found and opener & {Cue.RANGE, Cue.SUPPOSE}:
                return found, start
        start = first
        while first - start < thresholds.WORDS_OF_A_NOUN and start and self._is_of_a_noun(start - 1):
            start -= 1
            if self._cues[start] & {Cue.ARTICLE, Cue.ANY}:
                break
        return self._described(range(start, first)), start

    def _after(self, end: int) -> Description | None:
        """What is predicated of a name: "is a positive number", "of the rocket varies with time"."""
        if (adverb := self._phrase(end, {Cue.ADVERB})) is not None:
            end = adverb.end
            if Cue.COPULA in self._cues[end - 1]:
                return self._predicate(end)
        if {Cue.RELATIVE, Cue.POINTER} <= self._cues[end + 1] and self.words[end] in ",(":  # ", which is"
            return None if Cue.CONTRAST in self._cues[end + 1] else self._after(end + 2)
        verb = takewhile(
            lambda at: not self._ends_clause(at) and self.words[at] != FORMULA, range(end, end + 4)
        )
        if any(Cue.SIGNLESS in self._cues[at] for at in verb):
            revoked = any(each.cue is Cue.CONTRAST and each.start > end for each in self.sentence.phrases)
            return None if revoked else Description(frozenset({Cue.SIGNLESS}))
        if compared := self._compared(end) or self._dependence(end):
            return compared
        if Cue.TAKES in self._cues[end] and Cue.VALUES in self._cues[self._end_of_noun(end + 1) - 1]:
            return self._predicate(end + 1)  # "takes complex values"
        ahead = range(end, min(end + thresholds.WORDS_OF_A_NOUN + 1, len(self.words)))
        for at in ahead if Cue.PREPOSITION in self._cues[end] else ahead[:1]:
            if self.words[at] in (FORMULA, ",", ";") or Cue.RELATIVE in self._cues[at]:
                break
            if Cue.VARYING in self._cues[at]:
                return Description(frozenset({Cue.VARYING}))
            if Cue.COPULA in self._cues[at]:
                return self._predicate(at + 1)
        return (
            self._predicate(end)
            if Cue.SUPPOSE in self._cues[end - 2] | self._cues[0] and Cue.ARTICLE in self._cues[end]
            else None
        )

    def _predicate(self, start: int) -> Description | None:
        if Cue.NEGATION in self._cues[start - 2]:
            return None
        if (adverb := self._phrase(start, {Cue.ADVERB})) and not self._cues[start] & _TELLING:
            start = adverb.end
        if compared := self._compared(start):
            return compared
        end = self._end_of_noun(start)
        if Cue.OR in self._cues[end]:
            return None
        for at in range(start + 1, end + 1):  # "a number less than 2"
            if self._cues[at - 1] & _NUMERICAL and (compared := self._compared(at)):
                return replace(self._described(range(start, at)) or compared, bound=compared.bound)
        while end > start and Cue.ADVERB in self._cues[end - 1]:
            end -= 1
        found = self._described(range(start, end))
        if (
            found and Cue.RANGE in self._cues[end] and self._cues[end] & {Cue.AT, Cue.IF}
        ):  # "negative for a sink"
            found = replace(found, local=True)
        if found and Cue.FUNCTION in found.cues and (sites := self.formulas.get(end + 1)):
            variables = () if sites[0].chain.relations else tuple(map(notation.canonical, subjects_of(sites)))
            return Description(found.cues, variables=variables)
        return found

    def _end_of_noun(self, start: int) -> int:
        stretch = range(start, start + thresholds.WORDS_OF_A_NOUN + 2)
        return next((at for at in stretch if not self._is_of_a_noun(at)), stretch.stop)

    def _is_of_a_noun(self, at: int) -> bool:
        if at >= len(self.words):
            return False
        cues = self._cues[at]
        if Cue.SQUARE in cues:
            return True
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

    def _described(self, stretch: range) -> Description | None:
        """Only adjectives may follow the noun. A sign is said of a number, not of "feedback" or "part"."""
        every = {cue for at in stretch for cue in self._cues[at]}
        if not stretch or every & {Cue.NEGATION, Cue.NEGLECT}:
            return None
        head = self._cues[stretch[-1]]
        noun = next((self._cues[at] for at in reversed(stretch) if not self._cues[at] & _ADJECTIVES), head)
        if noun & {Cue.MATRIX, Cue.VECTOR, Cue.OPERATOR} and head & _ADJECTIVES:
            head = noun
        cues = (head & (NOUNS.keys() | OF_TIME)) | (every & {Cue.ANY, Cue.OF_TIME})
        if head & _NUMERICAL:
            cues |= every & FIELDS.keys()
            for at in reversed(stretch):
                if not self._cues[at] & _NUMERICAL:
                    break
                cues |= self._cues[at] & RANGES.keys()
        if head & {Cue.MATRIX, *PROPERTIES}:
            cues |= every & set(PROPERTIES)
        size = next(filter(None, map(self._size, stretch)), ())
        return Description(frozenset(cues), size) if cues or (size and len(stretch) == 1) else None

    def _extent(self, position: int, description: Description) -> Extent:
        start = clause_start(self.sentence, position)
        clause = {cue for at in range(start, position) for cue in self._cues[at]}
        if Cue.SUPPOSE not in clause and Cue.ANY in description.cues and not description.cues & NOUNS.keys():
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
                yield from records_of(
                    Description(frozenset(kinds)), fitting, site, Extent.SENTENCE, Basis.INFERRED
                )
