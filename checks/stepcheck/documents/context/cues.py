"""The words that bear on a formula: those of its sentence, its neighbours, its headings and its passage."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, takewhile

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context.model import Where, Word, Words
from stepcheck.documents.context.records import Site
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.outline import Part
from stepcheck.documents.structure.sentences import Sentence, cues_of
from stepcheck.documents.words import FORMULA, UNITS, Cue, Lexicon, Phrase
from stepcheck.symbolic import trees

_GRAMMAR = frozenset(
    {Cue.COMMON, Cue.AND, Cue.OR, Cue.COPULA, Cue.NEGATION, Cue.ARTICLE, Cue.PREPOSITION, Cue.RELATIVE}
    | {Cue.LIKEWISE, Cue.POINTER, Cue.ABBREVIATION, Cue.NUMBER, Cue.CONTINUES, Cue.EXAMPLE}
    | {Cue.ABOVE, Cue.BELOW, Cue.AT_LEAST, Cue.AT_MOST, Cue.BETWEEN, Cue.ZERO, Cue.ONE, Cue.ADVERB}
    | {Cue.VALUES, Cue.HERE, Cue.TAKES, Cue.PLAINLY, Cue.SOURCE, Cue.POINT}
    | {Cue.HAS, Cue.WITH, Cue.DISTRIBUTED, Cue.PARAMETER}
)
_LOGARITHMS = frozenset({Cue.NATURAL_LOG, Cue.COMMON_LOG, Cue.BINARY_LOG})
_ANGLES = frozenset({Cue.DEGREES, Cue.RADIANS})
_SETTINGS = (
    _LOGARITHMS,
    _ANGLES,
    {Cue.ARITHMETIC},
    {Cue.BINARY},
    {Cue.PROCESS, Cue.ITO},
    {Cue.STRATONOVICH},
    {Cue.MATRIX, Cue.OPERATOR},
)
"""The cues that stay in force. Within each set, the latest ends the one before."""
_RESIDUES = re.compile(r"\\[pb]mod\b|\\mathbb\s*\{?[ZF]\}?\s*(?:_\{?[2-9pnmq]|/)|\bGF\s*\(")
_BASES = {r"\ln": Cue.NATURAL_LOG, "e": Cue.NATURAL_LOG, "10": Cue.COMMON_LOG, "2": Cue.BINARY_LOG}
_SAME_LOG = re.compile(r"\\log(\(?[a-z]\)?|)(:?=|\\equiv|)(?:(\\ln)|\\log_\{?(e|10|2)\}?)\1\.?")
_CROSS = re.compile(r"[✗✘❌↯]|\\(?:xmark|lightning)\b|^\s*\\[xb]?cancel(?=\{[^{}]*=)")
_SIGN = re.compile(r"[=<>]|\\(?:[lg]eq?|in|sim|approx|neq?)\b")


def words_of(sites: Sequence[Site], passage: Passage) -> dict[Chain, Words]:
    found = {}
    for number, site in enumerate(sites):
        if not site.entry.part.borrowed:
            passage.advance(site)
        if site.chain.relations or site.chain.words:
            joined = any(each.chain.joiner == "or" for each in sites[number : number + 2])
            alternative = [Word(Cue.OR, Cue.OR.value, Where.CLAUSE)] if joined else []
            found[site.chain] = Words(dict.fromkeys((*_around(site), *alternative, *passage.words(site))))
    return found


def unit_after(chain: Chain) -> Word | None:
    """What follows a number in the prose, and may be its unit."""
    sentence, at = chain.sentence, chain.position + 1
    if not (chain.nodes and trees.is_value(chain.nodes[-1])):
        return None
    listed = [each for each in sentence.phrases if each.cue in UNITS and each.start == chain.position]
    known = {place for each in sentence.phrases for place in range(each.start, each.end)}
    following = takewhile(
        lambda place: place not in known and sentence.words[place].isalpha(), range(at, len(sentence.words))
    )
    if listed:
        return Word(listed[0].cue, sentence.quote(listed[0]), Where.AFTER)
    text = " ".join(sentence.words[place] for place in islice(following, 2))
    return Word(Cue.UNIT, text, Where.AFTER) if text else None


def clause_start(sentence: Sentence, position: int) -> int:
    """Where the clause of a formula starts. Formulas in a list, as in "if a = 1, b = 2", share one."""
    cues = {(phrase.cue, phrase.start) for phrase in sentence.phrases}
    listing = not sentence.formulas[position].display
    for at in reversed(range(position)):
        word = sentence.words[at]
        if (Cue.CONSEQUENCE, at) in cues:
            return at
        if word == ";" or (word == "," and (Cue.AND, at + 1) in cues and not listing):
            return at + 1
        if word == FORMULA and not listing and _SIGN.search(sentence.formulas[at].latex.text):
            return at + 1
        listing &= word in (",", FORMULA) or (Cue.AND, at) in cues
    return 0


def _around(site: Site) -> Iterator[Word]:
    chain = site.chain
    sentence, position = chain.sentence, chain.position
    start = clause_start(sentence, position)
    if _is_main_clause(chain):
        start = position
        yield Word(Cue.CONSEQUENCE, sentence.words[0], Where.CLAUSE)
    for phrase in sentence.phrases:
        if phrase.cue is Cue.IF and phrase.end == position and not chain.joiner:
            yield Word(Cue.SUPPOSE, sentence.quote(phrase), Where.CLAUSE)  # It is itself the hypothesis.
    yield from _in_text(chain.words, sentence.lexicon, Where.CLAUSE)
    for phrase in reversed(sentence.phrases):
        if phrase.cue not in _GRAMMAR:
            where = Where.BEFORE if phrase.start < start else Where.CLAUSE
            yield Word(phrase.cue, sentence.quote(phrase), Where.AFTER if phrase.start > position else where)
        elif (phrase.cue is Cue.COPULA and start <= phrase.start < position) or (
            phrase.cue is Cue.OR and abs(phrase.start - position) <= 2 and _joins_formulas(sentence, phrase)
        ):
            yield Word(phrase.cue, sentence.quote(phrase), Where.CLAUSE)
    yield from filter(None, [unit_after(chain)])
    if cross := _CROSS.search(chain.formula.latex.text):
        yield Word(Cue.WRONG, cross[0], Where.AFTER)
    yield from _in_text(chain.remark, sentence.lexicon, Where.AFTER)
    if sentence.previous is not None:
        yield from _in_sentence(sentence.previous, Where.PREVIOUS)
    if sentence.next is not None and sentence.next.layout.items == sentence.layout.items:
        yield from _pointing_back(sentence.next)
    yield from (word for word in _column_head(sentence) if word.cue is Cue.WRONG)
    if not position and (task := sentence.previous) and not task.formulas and task.opens_with(Cue.SOLVE):
        yield from _in_sentence(task, Where.HEADING)  # "Solve the following."
    for lead in sentence.layout.leads:
        yield from _in_sentence(lead, Where.HEADING)
    for title in (site.entry.block, site.entry.part.section.title if site.entry.part.parent else ""):
        yield from _in_text(title, sentence.lexicon, Where.HEADING)


def _column_head(sentence: Sentence) -> Iterator[Word]:
    if (cell := sentence.layout.cell) is None:
        return
    earlier = sentence.previous
    while earlier is not None and earlier.layout.cell is not None:
        if earlier.layout.cell == (cell[0], 0, cell[2]):
            yield from _in_sentence(earlier, Where.HEADING)
        earlier = earlier.previous


def _is_main_clause(chain: Chain) -> bool:
    """In "When t = 3, 5t = 15." the last formula is a conclusion, though no word says so."""
    sentence, at = chain.sentence, chain.position
    words = sentence.words
    if at < 3 or words[at - 1] not in ",:" or words[at + 1 :] not in ([], ["."]):
        return False
    if chain.joiner or not chain.nodes or notation.is_name(chain.nodes[0]) or sentence.has(Cue.SOLVE):
        return False
    if words[at - 2] != FORMULA or "=" not in sentence.formulas[at - 2].latex.text:
        return False
    list_is_over = words[at - 1] == ":" or (Cue.AND, at - 3, at - 2) in sentence.phrases
    return list_is_over or sentence.opens_with(Cue.IF, Cue.RANGE, Cue.SUBSTITUTE)


def _joins_formulas(sentence: Sentence, phrase: Phrase) -> bool:
    before, after = sentence.words[max(phrase.start - 2, 0) : phrase.start], sentence.words[phrase.end :][:2]
    return FORMULA in before and FORMULA in after


@lru_cache(maxsize=64)
def _in_sentence(sentence: Sentence, where: Where) -> list[Word]:
    return [
        Word(each.cue, sentence.quote(each), where) for each in sentence.phrases if each.cue not in _GRAMMAR
    ]


@lru_cache(maxsize=64)
def _in_text(text: str, lexicon: Lexicon, where: Where) -> list[Word]:
    return [
        Word(each.cue, quote, where) for each, quote in cues_of(text, lexicon) if each.cue not in _GRAMMAR
    ]


def _pointing_back(sentence: Sentence) -> Iterator[Word]:
    """The verdict that a sentence passes on the one before, as in "This is false"."""
    own = next(
        (at for at, each in sentence.formulas.items() if _SIGN.search(each.latex.text)), len(sentence.words)
    )
    phrases = [phrase for phrase in sentence.phrases if phrase.start < own]
    short = len(sentence.words) <= thresholds.WORDS_OF_A_NOUN and not sentence.formulas
    if not sentence.formulas:
        asking = (each for each in phrases if each.cue is Cue.QUIZ and sentence.words[-1] == "?")
        yield from (
            Word(each.cue, sentence.quote(each), Where.NEXT) for each in asking if each.end >= own - 1
        )
    pointers = [each.start for each in phrases if each.cue in (Cue.POINTER, Cue.HERE)]
    # "The mistake here", "why this is wrong".
    beside = any(each.cue is Cue.WRONG and {each.start - 2, each.end} & set(pointers) for each in phrases)
    opening = any(each.cue is Cue.POINTER and each.start < thresholds.WORDS_OF_A_NOUN for each in phrases)
    if short or opening or (beside and not sentence.formulas):
        yield from (
            Word(each.cue, sentence.quote(each), Where.NEXT) for each in phrases if each.cue is Cue.WRONG
        )


def _ends_in_contrast(words: Sequence[Word]) -> bool:
    """Whether a "but" takes back the base that was named."""
    telling = [word.cue for word in words if word.cue is Cue.CONTRAST or word.cue in _LOGARITHMS]
    return telling[-1:] == [Cue.CONTRAST]


class Passage:
    """The conventions in force: another arithmetic, the base of `log`, the unit of angles."""

    def __init__(self, lasting: Sequence[tuple[str, str]] = ()) -> None:
        self._seen: set[Sentence] = set()
        self._bases: dict[Cue, int] = {}
        self._latest: dict[int, tuple[Word, float, Part | None]] = {}
        """For each setting: its word, the last formula that it covers, and the section that it ends with."""
        for word in (Word(Cue(cue), text, Where.PASSAGE) for cue, text in lasting):
            number = next(at for at, setting in enumerate(_SETTINGS) if word.cue in setting)
            self._latest[number] = (word, float("inf"), None)

    def lasting(self) -> tuple[tuple[str, str], ...]:
        """The conventions that are to hold throughout, each as its cue and its words."""
        return tuple((word.cue.value, word.text) for word, _, part in self._latest.values() if part is None)

    def advance(self, site: Site) -> None:
        fresh = []
        sentence: Sentence | None = site.chain.sentence
        while sentence is not None and sentence not in self._seen:
            self._seen.add(sentence)
            fresh.append(sentence)
            sentence = sentence.previous
        if sentence is None:
            title = site.entry.part.section.title if site.entry.part.parent else ""
            self._note(_in_text(title, site.chain.sentence.lexicon, Where.PASSAGE), "", site)
        for each in reversed(fresh):
            latex = " ".join(formula.latex.text for formula in each.formulas.values())
            words = _in_sentence(each, Where.PASSAGE)
            if residues := _RESIDUES.search(latex):
                words = [*words, Word(Cue.ARITHMETIC, residues[0], Where.PASSAGE)]
            same = _SAME_LOG.fullmatch("".join(latex.split()))
            if same and (same[2] or any(word.cue in (Cue.DEFINE, Cue.MEAN) for word in words)):
                words, latex = [*words, Word(_BASES[same[3] or same[4]], latex, Where.PASSAGE)], r"\log"
            self._note(words, latex, site)

    def _note(self, words: list[Word], latex: str, site: Site) -> None:
        said = {word.cue for word in words}
        of_log = (r"\log" in latex or Cue.LOGARITHMS in said) and not _ends_in_contrast(words)
        for number, setting in enumerate(_SETTINGS):
            found = {word.cue: word for word in words if word.cue in setting}
            if not found or (setting is _LOGARITHMS and (r"\ln" in latex or not of_log)):
                continue
            exclusive = setting in (_LOGARITHMS, _ANGLES)
            if setting is _LOGARITHMS:
                # A passage that names several bases compares conventions, and sets none.
                self._bases = {
                    cue: at for cue, at in self._bases.items() if site.order[0] - at <= thresholds.NEAR
                }
                self._bases |= dict.fromkeys(found, site.order[0])
            if exclusive and len(self._bases if setting is _LOGARITHMS else found) > 1:
                self._latest.pop(number, None)
                continue
            length = thresholds.NEAR if setting is _ANGLES else thresholds.PASSAGE
            extent = (
                (float("inf"), None)
                if Cue.THROUGHOUT in said and exclusive
                else (site.order[0] + length, site.entry.part)
            )
            self._latest[number] = (next(iter(found.values())), *extent)

    def words(self, site: Site) -> Iterator[Word]:
        for word, last, part in self._latest.values():
            if site.order[0] <= last and part in (None, site.entry.part, site.entry.part.parent):
                yield word
