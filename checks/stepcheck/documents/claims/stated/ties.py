"""What shows that a stated result comes from a formula: a label, words, or plain adjacency."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import dropwhile, takewhile

from stepcheck.documents import thresholds
from stepcheck.documents.context.model import SENTENCE, Premise, Reach, Where
from stepcheck.documents.context.origins import ORDERS, is_supposed
from stepcheck.documents.context.phrasing import Token
from stepcheck.documents.link import Link
from stepcheck.documents.words import FORMULA, Cue
from stepcheck.symbolic import trees

_EXTREMES = (Cue.MAXIMUM, Cue.MINIMUM, Cue.OPTIMUM)
_NOUN = thresholds.WORDS_OF_A_NOUN + 1


def tie(link: Link, premise: Premise, *topics: Cue) -> str:
    """In words, for `Failure.tie`; empty if it is in doubt.
    `topics` are the cues that name this kind of result.

    The caller has made sure that no nearer formula could be the source instead.
    """
    if premise.cited:
        return "its label, or a comment,"
    if premise.reach > Reach.OWN or link.words.find((Cue.SUPPOSE, Cue.IF), Where.CLAUSE):
        return ""
    adjacent = premise.reach is Reach.NEAR and premise.sentences <= thresholds.ADJACENT
    word = link.words.find(topics, *SENTENCE) if premise.reach is Reach.NEAR else None
    word = word or (link.words.find(Cue.CONSEQUENCE, Where.CLAUSE) if adjacent else None)
    return f"“{word.text}”" if word else ""


def is_offered(link: Link, *despite: Cue) -> bool:
    """Whether the words put it forward as true, and not as a trial, a case or something that fails.

    Words with one of the cues `despite` belong to this kind of result, as "in the long run" does to a rest.
    """
    fitting = {each.text for each in link.words if each.cue in despite}
    trials = (each for each in link.words if each.cue is Cue.TRIAL and each.where in SENTENCE)
    return not (is_denied(link) or is_supposed(link.words)) and all(each.text in fitting for each in trials)


def adjacency(link: Link, sources: Sequence[Premise], *topics: Cue) -> str:
    """The tie of a formula that is stated just after its source, with no word that binds the two.

    It counts only for a result in the right names that a small edit mends, which the caller must see to.
    """
    before = _unmarked(link.phrasing.before)
    if not before or any(each.above for each in link.rows):
        return ""  # Rows with no words between them may be a system.
    stated = link.phrasing.before[0].text in (":", ",")
    stated = stated or before[0].has(Cue.COPULA, Cue.CONSEQUENCE, Cue.GIVEN, *topics)
    reach = thresholds.ADJACENT + bool(
        link.words.find((Cue.CONSEQUENCE, *topics), Where.CLAUSE, Where.BEFORE)
    )
    near = all(each.reach is Reach.NEAR and each.sentences <= reach and not each.after for each in sources)
    other = link.words.find((Cue.OTHERWISE, Cue.ESTIMATE, Cue.NEGLECT, Cue.IF, Cue.CASE, Cue.SPECIAL))
    telling = trees.size(link.right.node) >= thresholds.TELLING or link.words.find(topics, Where.CLAUSE)
    large = telling and trees.variables(link.right.node)
    fair = stated and near and large and ends_its_clause(link) and not other
    return "its likeness to the right result" if fair else ""


def called(link: Link, *topics: Cue) -> str:
    """The word by which the sentence calls the formula such a result, as in "the roots of ... are",
    "is greatest at" and "... is a solution"; but not "the sum of the roots is" or "the solution at".
    """
    before = _unmarked(link.phrasing.before)
    words = list(dropwhile(lambda each: each.has(Cue.GIVEN) and not each.has(*topics), before))
    placed = bool(words) and words[0].has(Cue.AT) and not set(topics) <= {Cue.SOLUTION, Cue.ROOT}
    placed |= any(each.has(Cue.ROOT) and Cue.ROOT in topics for each in words[1:2]) and words[0].has(Cue.AT)
    placed |= (
        len(words) > 1
        and words[0].has(Cue.PREPOSITION)
        and not words[0].has(Cue.OF)
        and words[1].has(*_EXTREMES)
    )
    linked = placed or len(words) < len(before) or any(each.has(Cue.COPULA) for each in words[:1])
    for at, token in enumerate(words):
        if (
            not (at or linked)
            and token.has(Cue.SOLUTION)
            and token.has(Cue.SOLVE)
            and not token.has(Cue.PREPOSITION)
        ):
            break  # What something "satisfies" is an equation.
        if token.has(*topics):
            wordy = (
                placed
                and not token.has(*_EXTREMES)
                and sum(not each.has(Cue.COPULA) for each in words[1:at]) > 1
            )
            return "" if wordy or _is_governed(words[at + 1 :]) else token.text
        noun = any(each.has(*_EXTREMES) for each in words[at + 1 : at + 3]) and not token.has(Cue.AND, Cue.IF)
        if not linked or (
            at and token.has(Cue.CONSEQUENCE, Cue.AND, Cue.IF) and not (noun or token.has(Cue.GIVEN))
        ):
            break
    after = link.phrasing.after
    if after and after[0].has(Cue.COPULA, *topics):
        name = takewhile(lambda each: not (each.is_mark or each.has(Cue.PREPOSITION)), after[:_NOUN])
        return next((each.text for each in name if each.has(*topics)), "")
    return ""


def drawn(link: Link, *, directly: bool) -> str:
    """The word that draws the formula as a consequence: straight before it, or else before "the ... is"."""
    before = _unmarked(link.phrasing.before)
    if not ends_its_clause(link) or (directly and before and before[0].has(Cue.GIVEN)):
        return ""
    if not directly and before and before[0].has(Cue.COPULA, Cue.GIVEN):
        # The word before "is" ends a noun, though it be "yield".
        start = 2 if before[0].has(Cue.COPULA) and not before[0].has(Cue.CONSEQUENCE) else 0
        before = list(dropwhile(lambda each: not each.has(Cue.CONSEQUENCE), _clause(before)[start:]))
    if link.relation in ORDERS and before and before[0].has(Cue.IF):
        before = _unmarked(tuple(before[1:]))
    for token, earlier in zip(before, [*before[1:], Token("")], strict=False):
        if token.has(Cue.COPULA) and token.has(Cue.CONSEQUENCE) and earlier.has(Cue.CONSEQUENCE):
            return f"{earlier.text} {token.text}"
        if token.has(Cue.CONSEQUENCE, Cue.REARRANGE) and not token.has(Cue.COPULA):
            return token.text
        if not token.has(Cue.COMMON) or token.has(Cue.COPULA, Cue.PREPOSITION, Cue.ARTICLE):
            break
    return _introduced(link)


def _introduced(link: Link) -> str:
    """The first word of "solving for x, ..." or of "since ..., ..."."""
    before = link.phrasing.before
    if not before or before[0].text not in (",", ":"):
        return ""
    clause = _clause(before[1:])
    if (
        [each.text for each in clause[:1]] == [FORMULA]
        and clause[1:]
        and clause[1].has(Cue.GROUNDS)
        and not clause[2:]
    ):
        return clause[1].text
    return next((each.text for each in clause if each.has(Cue.REARRANGE, Cue.SUBSTITUTE)), "")


def ends_its_clause(link: Link) -> bool:
    """Unlike the subject of "so x = 0 gives ..."."""
    after = link.phrasing.after
    joining = (Cue.AND, Cue.OR, Cue.RELATIVE, Cue.RANGE, Cue.PREPOSITION)
    return not after or after[0].is_mark or after[0].text == FORMULA or after[0].has(*joining)


def _unmarked(tokens: tuple[Token, ...]) -> list[Token]:
    return list(dropwhile(lambda each: each.is_mark or _is_idle(each), tokens))


def _is_idle(token: Token) -> bool:
    return token.has(Cue.PLAINLY) and not token.has(Cue.CONSEQUENCE, Cue.GIVEN, Cue.EXACTLY)


def _clause(tokens: Iterable[Token]) -> list[Token]:
    return list(takewhile(lambda each: each.text not in tuple(",;."), tokens))


def _is_governed(earlier: list[Token]) -> bool:
    """Whether a noun is the object of "the sum of" or the like, given the words before it."""
    for token in earlier[:_NOUN]:
        if token.has(Cue.OF):
            return True
        if token.is_mark or token.text == FORMULA or token.has(Cue.CONSEQUENCE, Cue.COPULA, Cue.AND):
            break
    return False


def is_denied(link: Link) -> bool:
    """Whether a word such as "not" stands next to the formula."""
    near = (*_clause(link.phrasing.before), *_clause(link.phrasing.after[:_NOUN]))
    return any(each.has(Cue.NEGATION) for each in near)


def quoting(link: Link, sources: Sequence[Premise], word: str, *, named: bool) -> str:
    """The tie that a word makes, or a label. One that names the result reaches further than "so"."""
    if link.phrasing.commented and all(each.cited for each in sources):
        return "a comment"
    before = link.phrasing.before
    if all(each.cited for each in sources) and (word or (before and before[0].text == ",")):
        return "its label"
    reach = thresholds.SENTENCES_BACK - 1 if named else thresholds.ADJACENT
    near = all(each.reach is Reach.NEAR and each.sentences <= reach for each in sources)
    return f"“{word}”" if word and near else ""


def is_asserted(link: Link) -> bool:
    """Whether the formula is a clause of its own, and not the object of "at", "for" or the like."""
    before = link.phrasing.before
    return not (
        before
        and before[0].has(Cue.PREPOSITION, Cue.RANGE, Cue.SUBSTITUTE)
        and not before[0].has(Cue.GIVEN, Cue.CONSEQUENCE)
    )


def is_placed(link: Link) -> bool:
    """Whether the formula says where something happens: "at x = 2", "when x = 2"."""
    before = _unmarked(link.phrasing.before)
    return bool(before) and before[0].has(Cue.AT)


def as_equivalent(link: Link) -> str:
    """The words, such as "if and only if", that make the formula the same as the one before."""
    before = _unmarked(link.phrasing.before)
    return " ".join(
        each.text for each in reversed(list(takewhile(lambda each: each.has(Cue.EXACTLY), before)))
    )


def is_predicated(link: Link) -> bool:
    """Whether the formula is what something "is", and so no equation that is set up."""
    before = _unmarked(link.phrasing.before)
    named = not any(each.has(Cue.SOLVE) for each in _clause(before)[:_NOUN])
    return bool(before) and before[0].has(Cue.COPULA) and named
