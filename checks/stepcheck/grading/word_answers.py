"""Answers that are words: `DNE`, `diverges`, `true`, `maximum`. None of this needs SymPy."""

from __future__ import annotations

import re
from dataclasses import dataclass

from stepcheck.grading.text import english

DNE, DIVERGES = "does not exist", "diverges"

_SPELLINGS = {
    DNE: r"d\.?n\.?e\.?|undefined|und|non-?existent|no limit|∄|\\nexists",
    "exists": "exists?|defined",
    DIVERGES: "diverges?|divergent",
    "converges": "converges?|convergent",
    "converges absolutely": "converges? absolutely|absolutely convergent",
    "converges conditionally": "converges? conditionally|conditionally convergent",
    "true": "true|yes",
    "false": r"false|untrue|no(?=\s*(?:[,.!;:]|$|because|since|as\b|it\b))",
    "maximum": "maximum|maxima|max",
    "minimum": "minimum|minima|min",
    **{word: word for word in ("increasing", "decreasing", "even", "odd", "parallel", "perpendicular")},
}
_OPPOSITES = {"exists": DNE, "converges": DIVERGES, DIVERGES: "converges", "true": "false", "false": "true"}
_KINDS = (
    {DNE, "exists"},
    {DIVERGES, "converges", "converges absolutely", "converges conditionally"},
    {"true", "false"},
    {"maximum", "minimum"},
    {"increasing", "decreasing"},
    {"even", "odd"},
    {"parallel", "perpendicular"},
)
_MEANINGS = sorted(_SPELLINGS, key=len, reverse=True)
_SAID = re.compile(rf"(?<![\w\\])(?:{'|'.join(f'({_SPELLINGS[each]})' for each in _MEANINGS)})(?![\w(])")
_WRAPPING = re.compile(r"\\(?:text\w*|math\w+|operatorname|boxed)\b|\\[ ,;()\[\]]|[{}$*\"“”]")
_CLAUSE = re.compile(r"[,;:\n]|\.(?=\s)|\b(?=(?:but|so|because|since|and|therefore|hence|thus)\b)")
_SHORT = {"t": "true", "f": "false", "y": "true", "n": "false"}


@dataclass(frozen=True)
class Said:
    meaning: str | None
    """None if the words say two things, or deny one that has no opposite."""
    rest: bool = False
    """There is more in the answer, which was not checked."""


def bare(text: str) -> str:
    return " ".join(_WRAPPING.sub(" ", text.replace("’", "'")).lower().split(" ")).strip(" .!\n")


def meaning_of(text: str) -> str | None:
    """What an expected answer means, if it is one of the known words and no more."""
    said = conclusion(text, None)
    return said.meaning if said is not None and not said.rest else None


def conclusion(text: str, expected: str | None) -> Said | None:
    """What an answer says in words of the same kind as the expected one, or else of any kind.

    >>> conclusion("It does not converge.", DIVERGES).meaning, conclusion("true or false", "true").meaning
    ('diverges', None)
    """
    text = " ".join(bare(text).replace("\n", ";").split())
    if expected in ("true", "false") and text in _SHORT:
        return Said(_SHORT[text])
    found: list[tuple[str, str | None]] = []
    for clause in _CLAUSE.split(text):
        words = re.findall(r"[a-z']+", _SAID.sub(" ", clause))
        denials = sum(word in english.NEGATIONS for word in words)
        for each in _SAID.finditer(clause) if english.REASONS.isdisjoint(words) else ():
            meaning = _MEANINGS[(each.lastindex or 1) - 1]
            if _is_qualified(clause, each):
                found.append((meaning, None))
                continue
            found.append(
                (meaning, meaning if not denials else _OPPOSITES.get(meaning) if denials == 1 else None)
            )
    kind = next((kind for kind in _KINDS if expected in kind), set())
    meanings = {meant for word, meant in found if word in kind} or {meant for _, meant in found}
    if not meanings:
        return None
    others = set(re.findall(r"[^\s.,;:!]+", _SAID.sub(" ", text))) - {
        "it",
        "is",
        "does",
        "not",
        "doesn't",
        "a",
    }
    unsure = (
        len(meanings) > 1
        or english.WITHDRAWAL.search(text)
        or re.search(r"\bor not\b|\bif\b|\bunless\b", text)
    )
    return Said(None if unsure or _is_denied_later(text) else meanings.pop(), bool(others))


def _is_qualified(clause: str, said: re.Match[str]) -> bool:
    """As in "almost parallel", "I was told it diverges" and "increasing then constant"."""
    before, after = (re.findall(r"[a-z']+", each) for each in (clause[: said.start()], clause[said.end() :]))
    return bool(
        english.QUALIFIERS.intersection((*before, *after))
        or english.DISTANCING.search(clause.strip())
        or after[:1] in (["then"], ["or"], ["except"], ["until"])
    )


def _is_denied_later(text: str) -> bool:
    """As in "True. Not really"."""
    last = [each for each in _CLAUSE.split(text) if each.strip()][-1]
    words = re.findall(r"[a-z']+", last)
    brief = len(words) < 3 or words[0] in english.CONTRASTS
    return not _SAID.search(last) and brief and not english.NEGATIONS.isdisjoint(words)


def contradicts(expected: str, meaning: str) -> bool:
    """Whether both cannot be meant. "Converges" may do for "converges absolutely", and "diverges" for DNE."""
    same_kind = any({expected, meaning} <= kind for kind in _KINDS)
    return same_kind and not (expected.startswith(meaning) or meaning.startswith(expected))
