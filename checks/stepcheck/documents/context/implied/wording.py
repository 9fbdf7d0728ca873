"""Whether a word of a sentence is said of a formula in it."""

from __future__ import annotations

import re
from itertools import takewhile

from stepcheck.documents.structure.sentences import Sentence
from stepcheck.documents.words import FORMULA, Cue, Phrase

_WHOLE = re.compile(r"(?:- ?)?[0-9]+\b(?! [.,/] [0-9])")
_SAYING = frozenset({Cue.COPULA, Cue.POSSESSION})
FILLERS = _SAYING | {Cue.AND, Cue.OR, Cue.ARTICLE, Cue.PREPOSITION, Cue.CONSEQUENCE, Cue.MATRIX, Cue.ROUNDED}


def leads_to(sentence: Sentence, cue: Phrase, position: int, *also: Cue) -> bool:
    """Whether only small words part the two, and the word is not that of "the sum of the eigenvalues"."""
    between = range(cue.end, position)
    words = sentence.words
    allowed = (
        FILLERS
        | {Cue.SOURCE, Cue.PLAINLY, *also}
        | ({Cue.EIGENVALUE, Cue.ASSOCIATED} if cue.cue is Cue.EIGENVECTOR else set())
    )
    numbered = cue.cue is Cue.EIGENVECTOR and plain_eigenvalue(sentence) is not None
    small = [at for at in between if words[at] not in (FORMULA, ",", ":")]
    small = [at for at in small if not ((numbered and words[at].strip("-").isdecimal()) or words[at] == "-")]
    if not all(cues_at(sentence, at) & allowed for at in small):
        return False
    cues = [cues_at(sentence, at) for at in between]
    if cues and Cue.PREPOSITION in cues[-1] and not cues[-1] & _SAYING:
        return False
    says = any(each & _SAYING for each in cues)
    noun = takewhile(lambda at: at >= 0 and words[at] != FORMULA, range(cue.start - 1, cue.start - 4, -1))
    governed = any(Cue.PREPOSITION in cues_at(sentence, at) for at in noun)
    return not (says and governed) and (says or not any(Cue.PREPOSITION in c for c in cues))


def plain_eigenvalue(sentence: Sentence) -> str | None:
    """The whole number of "for the eigenvalue 5", if the sentence names just one in that way."""
    texts = (
        " ".join(sentence.words[each.end : each.end + 4])
        for each in sentence.phrases
        if each.cue is Cue.EIGENVALUE
    )
    found = [number[0].replace(" ", "") for text in texts if (number := _WHOLE.match(text))]
    return found[0] if len(found) == 1 else None


def cues_at(sentence: Sentence, position: int) -> set[Cue]:
    return {each.cue for each in sentence.phrases if each.start <= position < each.end}
