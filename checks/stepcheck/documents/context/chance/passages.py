"""A sentence as a row of words and formulas, for the readers of laws and of diffusions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import takewhile

from stepcheck import notation
from stepcheck.documents.context.facts import origin_of
from stepcheck.documents.context.model import Premise
from stepcheck.documents.context.records import Site
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.sentences import cues_of
from stepcheck.documents.words import FORMULA, Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

_TOPICS = (
    *(Cue.SCALE_DENSITY, Cue.SPEED, Cue.SCALE_FUNCTION, Cue.STATIONARY, Cue.DRIFT, Cue.NOISE),
    *(Cue.MGF, Cue.PGF, Cue.CHARACTERISTIC, Cue.GENERATING, Cue.CDF, Cue.DENSITY),
    *(Cue.DEVIATION, Cue.VARIANCE, Cue.MEAN),
)
"""What words may call a formula. Where two phrases overlap, the first here counts."""
_LINKING = {Cue.COPULA, Cue.PREPOSITION, Cue.ARTICLE, Cue.CONSEQUENCE, Cue.FUNCTION, Cue.DISTRIBUTED}


_OPENING = {*_LINKING, *_TOPICS, Cue.HAS, Cue.WITH, Cue.AND, Cue.STEADY, Cue.RELATIVE}


def premise_of(chain: Chain) -> Premise:
    ends = [member.math.text for member in chain.members if member]
    sign = {"~": r"\sim"}.get(chain.relations[-1], chain.relations[-1]) if chain.relations else ""
    text = f"{ends[0]} {sign} {ends[-1]}" if sign else ends[0]
    return Premise(
        tuple(chain.nodes), tuple(chain.relations), text, origin_of(chain, range(len(chain.relations)))
    )


class Passage:
    def __init__(self, sites: Sequence[Site]) -> None:
        self.all_sites, self.sentence = sites, sites[0].chain.sentence
        self.words = self.sentence.words
        self.said = {phrase.cue for phrase in self.sentence.phrases}
        self.sites: dict[int, list[Site]] = {}
        for site in sites:
            self.sites.setdefault(site.chain.position, []).append(site)

    @cached_property
    def cues(self) -> dict[int, set[Cue]]:
        """At each word."""
        found: dict[int, set[Cue]] = defaultdict(set)
        for cue, start, end in self.sentence.phrases:
            for at in range(start, end):
                found[at].add(cue)
        return found

    def has(self, *cues: Cue) -> bool:
        return not self.said.isdisjoint(cues)

    def cues_in(self, text: str) -> set[Cue]:
        return {phrase.cue for phrase, _ in cues_of(text, self.sentence.lexicon)}

    def quote(self, start: int, end: int) -> str:
        parts = (
            " ".join(self.sentence.formulas[at].latex.text.split()) if word == FORMULA else word
            for at, word in enumerate(self.words[start:end], start)
        )
        return " ".join(parts).replace(" . ", ".").replace(" ,", ",")

    def value_at(self, at: int) -> tuple[Node | None, int]:
        """The formula or the plain number at a word, and the word after it. Of `m = 3` it is the 3."""
        if at in self.sites:
            chain = self.sites[at][0].chain
            return (chain.nodes[-1] if set(chain.relations) <= {"="} else None), at + 1
        end = at + (self.words[at : at + 1] == ["-"])
        if not "".join(self.words[end : end + 1]).isdecimal():
            return None, at + 1
        end += 3 if self._joined(end, ".") else 1
        if self._joined(end - 1, ",") or "".join(self.words[end : end + 1]).strip("%").isdecimal():
            return None, end
        if self.words[end : end + 1] == ["%"] or not "".join(self.words[at:end]).isascii():
            return None, end
        return notation.parse("".join(self.words[at:end]), "latex"), end

    def _joined(self, at: int, mark: str) -> bool:
        return self.words[at + 1 : at + 2] == [mark] and "".join(self.words[at + 2 : at + 3]).isdecimal()

    def lists(self) -> Iterator[tuple[int, int]]:
        """The stretches such as "X, Y and Z" of formulas that name something, and at most define it."""
        named = [at for at, sites in self.sites.items() if _names_something(sites[0].chain)]
        while named:
            first = last = named.pop(0)
            while named and not self.sites[last][0].chain.relations and self._are_listed(last, named[0]):
                last = named.pop(0)
            yield first, last + 1

    def _are_listed(self, one: int, other: int) -> bool:
        between = range(one + 1, other)
        heads = self.cues[one - 1] & {*_TOPICS, Cue.RATE, Cue.PARAMETER, Cue.SUCCESS, Cue.SCALE}
        return not heads and all(self.words[at] == "," or Cue.AND in self.cues[at] for at in between)

    def names_before(self, site: Site) -> list[str]:
        """The names that the sentence mentions, defines or gives a law before a formula."""
        firsts = (each.chain.nodes[0] for each in self.all_sites if each.order < site.order)
        return [notation.canonical(node) for node in firsts if trees.is_variable(node)]

    def concludes(self, site: Site) -> bool:
        """Whether it is the main clause of "If ..., its mean is ...", which has no "then"."""
        position = site.chain.position
        comma = max((at for at in range(position) if self.words[at] == ","), default=0)
        opening = self.cues[comma + 1] & {Cue.AND, Cue.WITH, Cue.RANGE, Cue.IF, Cue.SUPPOSE}
        later = any(
            Cue.CONSEQUENCE in self.cues[at] or at in self.sites
            for at in range(position + 1, len(self.words))
        )
        return Cue.IF in self.cues[0] and comma > 0 and not (opening or later)

    def is_narrowed(self, site: Site) -> bool:
        after = range(site.chain.position + 1, len(self.words))
        if after and self.cues[after[0]] & {Cue.RANGE, Cue.IF} and not any(at in self.sites for at in after):
            return not self.cues[after[0]] & {Cue.GROUNDS}
        start = int(Cue.CONSEQUENCE in self.cues[0])
        start += self.words[start] == ","
        opening = self.cues[start] & {Cue.RANGE, Cue.IF, Cue.WITH, Cue.PREPOSITION, Cue.SUPPOSE}
        clause = list(takewhile(lambda at: self.words[at] != ",", range(start, site.chain.position)))
        known = {
            Cue.GROUNDS,
            Cue.ITO,
            Cue.BAYES,
            Cue.BROWNIAN,
            Cue.ANY,
            Cue.INDEPENDENT,
            Cue.GENERAL,
            Cue.DEFINE,
        }
        return bool(opening and clause) and not any(
            at in self.sites or self.cues[at] & known for at in clause
        )

    def topic(self, site: Site) -> Cue | None:
        """What the words just before a formula call it: "the variance of Y is", "has the density".

        It is QUALIFIED if they call it something else, such as a sample mean or a survival function.
        """
        chain = site.chain
        if chain.words or self.sites[chain.position][0].chain is not chain:
            return next((cue for cue in _TOPICS if cue in self.cues_in(chain.words)), None)
        for at in reversed(range(chain.position)):
            if found := next((cue for cue in _TOPICS if cue in self.cues[at]), None):
                start = next(each for each in range(at, -2, -1) if not self.cues[each] & {found, Cue.PDF})
                bare = start < 0 or self.cues[start] & _OPENING or not self.words[start].isalpha()
                return found if bare and Cue.QUALIFIED not in self.cues[at] else Cue.QUALIFIED
            is_name = at in self.sites and _names_something(self.sites[at][0].chain)
            if is_name and Cue.PREPOSITION in self.cues[at - 1]:
                continue
            if not (self.cues[at] & {*_LINKING, Cue.PROCESS, Cue.RANDOM} or self.words[at] in ",:()"):
                named = any(Cue.COPULA in self.cues[each] for each in range(at + 1, chain.position))
                return Cue.QUALIFIED if named and at not in self.sites else None
        return None


def _names_something(chain: Chain) -> bool:
    first = chain.nodes[0]
    if isinstance(first, tree.Function) and first.name in ("ln", "log"):
        first = first.arguments[0]
    listed = isinstance(first, tree.Group) and not first.open
    return (listed or trees.is_variable(first)) and set(chain.relations) <= {"=", ":="}
