"""Words that tell what a formula is for.

They are only ever a reason to hold back an accusation or to look for a later derivation, so a text in a
language that is missing here is still checked.
"""

from __future__ import annotations

import re

from stepcheck.documents.link import Cue


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![\w\\])(?:{'|'.join(patterns)})(?!\w)", re.IGNORECASE)


_SOLVE = _any_of(
    r"solv(?:e|es|ing)|equations?|roots?|satisf\w+|such that|requir\w+",
    r"equat(?:e|ing)|intersect\w*|solutions? (?:of|to)|for which",
    r"løs(?:e|er)?|lös(?:e|en)?|li[gk]ning\w*|ekvation\w*|\w*gleichung\w*|vergelijking\w*|oplossen",
    r"r[eé]s(?:oudre|olv\w+|uelv\w+)|risolv\w+|[eé][qc]ua(?:tions?|ci[oó]n(?:es)?|zion[ei]|ç[ãõ]\w+)",
)
_IF = _any_of(
    r"if|when(?:ever)?|suppose|assum\w+|we (?:want|need)",
    r"hvis|dersom|når|wenn|falls|indien|lorsque|cuando|quando",
)
_SHOW = _any_of(
    r"show|prove|verify|theorem|lemma|proposition|corollary|claim",
    r"vis|visa|bevis|zeigen?|beweisen?|satz|toon|bewijs|stelling|s[æe]tning",
    r"(?:d[eé])?montre[rz]|th[eé]or[eè]me|(?:de)?m(?:ue|o)str(?:e|ar|a)|pruebe|probar|dimostra\w*|teorema",
)
_DENIED = _any_of(
    r"wrong(?:ly)?|false|incorrect(?:ly)?|mistakes?|mistaken(?:ly)?|erroneous(?:ly)?|fallac\w+|nonsense",
    r"absurd\w*|contradi\w+|impossible|tempt\w+|not (?:true|hold|valid|correct|the case|write)|never",
    r"can(?: ?not|'t) (?:\w+ ){0,2}(?:say|conclude|write|claim|assume|deduce)",
    r"formal(?:ly)?|neglect\w*|ignoring|meaningless|pretend\w*|naive\w*",
    r"feil|fejl|forkert|galt|falsch|fehler|widerspruch|fout|onjuist|faux|fausse|erreur|fals[oa]|err[oó]ne[oa]",
)
_MODULAR = _any_of(
    r"mod|modulo|modular|congruen\w+|binary|octal|hexadecimal|base[ -](?:\d+|two)|boolean|finite field",
    r"floating[ -]point|machine (?:precision|arithmetic)|digit arithmetic",
    r"remainder(?=\s+_)|characteristic\s+(?:two|\d|_)",
)
_OTHER_ARITHMETIC = re.compile(
    r"(?i:\b(?:modulo|modular|congruen\w+|boolean|finite fields?|residue class\w*)\b)"
    r"|\\[pb]mod\b|\\mathbb\s*\{?[ZF]\}?\s*(?:_\{?[2-9pnmq]|/)|\bGF\s*\("
)
_ANALYSIS = re.compile(r"\d\.\d|\\(?:int|lim|sin|cos|tan|ln|exp|pi)(?![a-z])")
_BINARY = _any_of(r"bin(?:ary|aire|ari[oa]|[aäæ]i?re?)|base[ -](?:2|two)|bits?|mantissas?|floating[ -]point")
_BITS = re.compile(r"(?<![\d.,])[01]\.?[01]+(?![\d.,])")
_ESTIMATE = _any_of(
    r"approximat(?:e|es|ing|ions?)|estimat\w+|roughly|taylor\w*|simpson\w*|newton\w*|euler\w*|trapez\w+",
    r"errors?|truncat\w+|midpoint|lineari[sz]\w+|tiln[æe]rm\w+|\w*näherung\w*|benader\w+|apro[xs]+ima[cçz]\w+",
)
_CONTINUES = _any_of(
    r"solutions?|soln?|answers?|proofs?|hints?|derivation",
    r"svar|l[øö]sning\w*|be[vw](?:is|eis|ijs)|lösung|antwort|antwoord|oplossing|uitwerking",
    r"preuve|r[eé]ponse|corrig[eé]|d[eéi]mo(?:n)?stra\w+|solu(?:ci[oó]n|zione|ção)|respuesta|prueba",
)
_NEW_PARAGRAPH = re.compile(r"[^\S\n]*\n\s*\n")
_SENTENCE_END = re.compile(r"[.!?](?:\s|$)|\n\s*\n")


def last_sentence(text: str) -> str:
    return _SENTENCE_END.split(text.rstrip().rstrip(":."))[-1]


def first_sentence(text: str) -> str:
    """The rest of a sentence. One that starts afresh on the same line may still be about the formula."""
    if _NEW_PARAGRAPH.match(text) and not text.lstrip()[:1].islower():
        return ""
    return _SENTENCE_END.split(text.lstrip(), maxsplit=1)[0]


def cues_in(before: str, after: str) -> set[Cue]:
    """The cues in the words of a formula's sentence."""
    sentence = f"{before} {after}"
    tests = (
        (Cue.SOLVE, _SOLVE, before),
        (Cue.IF, _IF, before),
        (Cue.SHOW, _SHOW, before),
        (Cue.ESTIMATE, _ESTIMATE, sentence),
        (Cue.DENIED, _DENIED, sentence),
        (Cue.MODULAR, _MODULAR, sentence),
    )
    return {cue for cue, pattern, words in tests if pattern.search(words)}


def sets_another_arithmetic(text: str) -> bool:
    """Whether words or a formula open a passage about residues or truth values."""
    return _OTHER_ARITHMETIC.search(text) is not None


def may_be_modular(latex: str) -> bool:
    return _ANALYSIS.search(latex) is None


def speaks_of_binary(words: str) -> bool:
    return _BINARY.search(words) is not None


def may_be_binary(latex: str) -> bool:
    return _BITS.search(latex) is not None


def announces(title: str) -> bool:
    """Whether a block or a heading states something that is proved afterwards."""
    return _SHOW.match(title.strip("*_ ")) is not None


def continues(title: str) -> bool:
    """Whether a block or a heading works on what the one before it set out."""
    return len(title.split()) <= 3 and _CONTINUES.match(title.strip("*_ ")) is not None
