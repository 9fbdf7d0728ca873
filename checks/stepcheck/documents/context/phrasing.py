"""The words next to a formula, in their order, and the whole of the statement that it makes."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NamedTuple

from stepcheck.documents import thresholds
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.words import FORMULA, Cue, Lexicon, tokens_of
from stepcheck.notation.tree import Node

_WORKING = re.compile(r"[^=<>]*(?:[^=<>_^{,][-+]|\\frac|\\sum)[^=<>]*=")
"""An equation with something to work out on its left, which is no member of a list of results."""


class Token(NamedTuple):
    """A word, a punctuation mark or a formula, with the cues of the phrases that it is part of."""

    text: str
    cues: tuple[Cue, ...] = ()
    new: bool = False
    """It is neither earlier in its sentence nor in the one before."""

    def has(self, *cues: Cue) -> bool:
        return any(cue in cues for cue in self.cues)

    @property
    def is_mark(self) -> bool:
        return self.text in tuple(",;:.!?()")


@dataclass(frozen=True)
class Phrasing:
    before: tuple[Token, ...] = ()
    """The nearest first. The formulas of a list, as in "roots x = 1 and x = 2", share the words round it."""
    after: tuple[Token, ...] = ()
    members: tuple[Node, ...] = ()
    """Those of its chain, if all were read."""
    relations: tuple[str, ...] = ()
    unread: int = thresholds.SENTENCES_BACK + 1
    """How many sentences earlier a relation stands that could not be read."""
    listed: bool = False
    """It is one of several formulas in a list."""
    commented: bool = False
    """A comment says what it solves, or what it follows from."""


def phrasing_of(chain: Chain, unread: int, *, commented: bool) -> Phrasing:
    sentence, at, most = chain.sentence, chain.position, thresholds.WORDS_OF_A_TIE
    cues: list[list[Cue]] = [[] for _ in sentence.words]
    for phrase in sentence.phrases:
        for position in range(phrase.start, phrase.end):
            cues[position].append(phrase.cue)
    known = sentence.previous.words if sentence.previous else []
    tokens = [
        Token(word, tuple(cues[place]), word not in known and word not in sentence.words[:place])
        for place, word in enumerate(sentence.words)
    ]
    working = [
        place for place, each in sentence.formulas.items() if place < at and _WORKING.match(each.latex.text)
    ]
    before = [*_tokens(chain.words, sentence.lexicon)[::-1], *tokens[:at][::-1]]
    after = [*_tokens(chain.remark, sentence.lexicon), *tokens[at + 1 :]]
    members = tuple(chain.nodes) if chain.is_whole else ()
    reach = len(before) - max(working, default=-1) - 1
    left, right = _unlisted(before, reach), _unlisted(after, len(after))
    listed = len(left) + len(right) < len(before) + len(after) or bool(chain.joiner in (",", "and", "or"))
    return Phrasing(left[:most], right[:most], members, tuple(chain.relations), unread, listed, commented)


def _tokens(text: str, lexicon: Lexicon) -> list[Token]:
    words = tokens_of(text)
    phrases = list(lexicon.phrases(words))
    return [
        Token(word, tuple(each.cue for each in phrases if each.start <= at < each.end))
        for at, word in enumerate(words)
    ]


def _unlisted(tokens: list[Token], reach: int) -> tuple[Token, ...]:
    """Without the other formulas of a list."""
    start = 0
    for at, token in enumerate(tokens[:reach]):
        if token.text == FORMULA and at > start:
            start = at + 1
        elif token.text != "," and not token.has(Cue.AND, Cue.OR):
            break
    return tuple(tokens[start:])
