"""Telling words from products of letters, and reading those words that are mathematics.

Nothing here moves a character, so a place in the result is the same place in the answer.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from stepcheck.errors import NotationError
from stepcheck.grading.text import english
from stepcheck.notation import parse
from stepcheck.notation.vocabulary import CALLS, FUNCTION_WORDS, TYPED_WORDS

Span = tuple[int, int]

_DELIMITED = re.compile(
    r"\$\$.+?\$\$|\\\[.+?\\\]|\\\(.+?\\\)|(?<!\\)\$(?=[^\s$])[^$\n]*(?<=[^\s\\])\$(?!\d)|(?<!\\)\$ [^$\n]* \$"
    r"|\\begin\{([a-z]+\*?)\}.*?\\end\{\1\}",
    re.DOTALL,
)
_TEXT = re.compile(r"(?<![_^])(?<![_^]\{)\\(?:text(?:rm|bf|it)?|mbox|emph)\s*\{([^{}]*)\}(?![(_])")
_RUN = re.compile(
    r"(?<![\\_^\w'])(?<![_^]\{)(?:i\.e\.|e\.g\.|[xyz]-(?:intercept|axis|coordinate|value)s?|[a-zA-ZÀ-ÖØ-öø-ÿ]+(?:'(?:s|t|ve|ll|m|d|re)\b)?)(?![^\W²³])"
)
_NESTED = re.compile(
    r"\\begin\{(cases|[pbv]?matrix|array)\}.*?\\end\{\1\}|\\(?:math\w+|operatorname|begin|end)\*?\{[^{}]*\}",
    re.DOTALL,
)
_SIGNS = "=+*/^×÷·−<>≤≥≈-"
_OPERAND_END = r"(?:[\d)%°π²³]|(?<![a-zA-Z'])[b-zB-HJ-Z])"
_OPERAND = r"(?:[-\d(π√£＄€]|\.\d|\\[a-z]|[b-zB-HJ-Z](?![a-zA-Z])|(?:sqrt|pi|sin|cos|tan|ln|log)\b)"
_VARIABLE = (
    r"(?:(?:^|(?<=[\n,.;:])) {0,9}"
    r"|\b(?i:so|then|and|or|that|therefore|hence|thus|think|value of)\s+)[b-zB-HJ-Zθ]\s+"
)
_TIMES = re.compile(
    r"(?:[\d)%°π²³]|\bpi|\b[a-z]{3,})( *)([xX])( *)(?=([\d.£＄€]|[(π√]|-\d|pi\b|sqrt|[a-z]{3}))"
)
_INTEGER = re.compile(
    r",? {0,3}\(?(?:(?:where|with)\s+([knm])\s+is\s+(?:an|any)\s+integer"
    r"|for\s+(?:any\s+|all\s+|some\s+)?integers?\s+([knm])"
    r"|([knm])\s+(?:an|any|is an)\s+integer)\b\)?"
)
_MAY_HAVE_WORDS = re.compile(r"[a-zA-Z]{5}|[a-z]{2}\s|\s[a-z]{2}")
_DIFFERENTIATING = re.compile(
    r"\bdifferentiating(?: this| it)?,? (?:gives|yields|we get|I get)(?= [^=\n]*$)",
    re.IGNORECASE | re.MULTILINE,
)
_ALL_BUT = re.compile(
    r"^(?:all|any) real(?: number| value)?s?,? (?:except(?: for)?|but|apart from|other than) "
    r"(?:[a-z] ?= ?)?(-?[\d./]*\d(?:, ?-?[\d./]*\d)*)\.?$",
    re.IGNORECASE,
)
_DIFFERENTIAL = re.compile(r"(?<![a-zA-Z\\])d([a-zθ]|\\theta)(?![a-zA-Z])|(?<=[\dxtu])d([xtuθ])(?![a-zA-Z])")
_QUOTIENT = re.compile(r"d\^?\d?[a-zA-Zθ]?\}?\s*(?:/|\{)\s*\(?d[a-zθ]|∫|\\int|\bint")
_SEGMENT = re.compile(
    r"(?:^|(?<=[a-z]{2} )|(?<=[\n,.]) ?)([A-Z]{2,3})"
    r"(?=\s*[=≈]\s*(?:[\d√.]|sqrt|\\sqrt)[^a-zA-Z=\n]*(?:$|[=\n,]|\s[a-z]))"
)
_ALSO_ENGLISH = ("root", "sum", "limit", "product", "sign", "min", "max", "floor", "trace", "infinity")
_SPARE = "QWZYJMGOVSBLXH"


@dataclass(frozen=True)
class Word:
    start: int
    end: int
    text: str
    """In small letters."""


@dataclass(frozen=True)
class Named:
    """A quantity whose name is longer than a letter. The parser sees a spare letter in its place."""

    start: int
    end: int
    name: str
    letter: str = ""


def put(text: str, changes: Sequence[tuple[int, int, str]]) -> str:
    """Each stretch replaced, and filled up with spaces."""
    characters = list(text)
    for start, end, new in changes:
        characters[start:end] = new.ljust(end - start)[: end - start]
    return "".join(characters)


def delimited(text: str) -> list[Span]:
    """What dollars or the like mark as mathematics. In `$5 and $6` they do not."""
    return [
        each.span() for each in _DELIMITED.finditer(text) if not re.match(r"\$[\d.,]+ [a-z]{2,} ", each[0])
    ]


def unwrapped(text: str) -> tuple[str, list[Span]]:
    r"""The text without the `\text{ }` around its words, and where those stand."""
    nested = [each.span() for each in _NESTED.finditer(text)]
    found = [
        each
        for each in _TEXT.finditer(text)
        if not inside(each.start(), nested) and (re.search("[a-z]{2}", each[1]) or not each[1].strip(" ,."))
    ]
    wrappers = [
        (*span, "") for each in found for span in ((each.start(), each.start(1)), (each.end(1), each.end()))
    ]
    return put(text, wrappers), [each.span(1) for each in found]


def inside(at: int, spans: Sequence[Span]) -> bool:
    return any(start <= at < end for start, end in spans)


def with_signs(text: str, variables: frozenset[str]) -> str:
    """`15% of 80`, `3 x 4`, `x is 5` and `2 million` in symbols."""
    if _MAY_HAVE_WORDS.search(text):
        text = _words_as_signs(text)
    crosses = list(_TIMES.finditer(text))
    if not crosses:
        return text
    elsewhere = "x" in variables or re.search(
        r"(?<![a-zA-Z])x(?![a-zA-Z])", put(text, [(*m.span(2), "") for m in crosses])
    )
    return put(text, [(*each.span(2), "×") for each in crosses if _is_times(each, bool(elsewhere))])


def _words_as_signs(text: str) -> str:
    text = _INTEGER.sub(lambda m: f", {m[m.lastindex or 0]} ∈ Z".ljust(len(m[0])), text)
    text = _DIFFERENTIATING.sub(lambda m: "derivative =".ljust(len(m[0])), text)
    text = _ALL_BUT.sub(lambda m: f"ℝ - {{{m[1]}}}".ljust(len(m[0])), text)
    for word, sign in english.SUFFIXES.items():
        text = re.sub(rf"(?<=[\d)xy]) *{word}", lambda m, sign=sign: sign.ljust(len(m[0])), text)  # type: ignore[misc]
    for word, sign in english.MULTIPLES.items():
        text = re.sub(rf"(?<=\d) +{word}\b", lambda m, sign=sign: sign.ljust(len(m[0])), text)  # type: ignore[misc]
    text = _signed(text, "plus or minus", "±", r"(?:^|=|\bis)\s*", rf"\s+{_OPERAND}")
    text = _signed(text, r"(?i:(?:the )?square root of)", "√", "", r"\s*[\d(]")
    text = _signed(
        text, r"(?i:negative|minus)", "-", r"(?:^|[=,\n]|\b(?:is|it's|got|get|or|and))\s*\b", r"\s+\d"
    )
    text = _signed(text, "of", "×", r"(?:%|\d/\d+|[½¼¾⅓⅔]|\d\}\{\d+\})\s+", r"\s+[\d(£＄€$]")
    for words, sign in english.ARITHMETIC.items():
        text = _signed(text, words, sign, _OPERAND_END + r"\s+", rf"\s+{_OPERAND}")
    for words, sign in english.OPERATORS.items():
        text = _signed(text, words, sign, _VARIABLE, rf"\s+{_OPERAND}")
    return text


def _signed(text: str, words: str, sign: str, before: str, after: str) -> str:
    if not re.search(words, text):
        return text
    return put(
        text, [(*m.span("word"), sign) for m in re.finditer(rf"{before}(?P<word>{words})(?={after})", text)]
    )


def _is_times(cross: re.Match[str], is_variable: bool) -> bool:
    spaced, before, after = bool(cross[1] and cross[3]), cross[0].split()[0], cross[4]
    if before.isalpha() and before != "pi" and before != "π":
        known = before in english.KNOWN or before in TYPED_WORDS or after in english.KNOWN
        return spaced and not (is_variable or known)
    return (
        (spaced or not is_variable) if after[0].isdigit() else spaced and not is_variable and after[0] != "-"
    )


def words_of(
    text: str, maths: Sequence[Span], worded: Sequence[Span], variables: frozenset[str]
) -> list[Word]:
    """`maths` are the stretches marked as mathematics, and `worded` those within them marked as text."""
    nested = [each.span() for each in _NESTED.finditer(text)]
    runs = [
        each
        for each in _RUN.finditer(text)
        if not inside(each.start(), nested)
        and (inside(each.start(), worded) or not inside(each.start(), maths))
    ]
    sure = [_is_word(each, variables) for each in runs]
    for order in (range(len(runs)), reversed(range(len(runs)))):
        for at in order:
            beside = (n for n in (at - 1, at + 1) if 0 <= n < len(runs) and sure[n])
            if sure[at] is None and any(
                _touch(runs[min(at, n)], runs[max(at, n)], sure[n] and n > at) for n in beside
            ):
                sure[at] = True
    return [Word(*each.span(), each[0].lower()) for each, word in zip(runs, sure, strict=True) if word]


def _touch(first: re.Match[str], second: re.Match[str], leans_right: bool | None) -> bool:
    if len(first[0]) == 1 and second[0] in ("is", "and", "or", "must", "equals", "in", "be", "to", "by"):
        return False  # The variable of "a is 3".
    if len(second[0]) == 1 and not leans_right:
        return False  # An article has a word after it.
    return not first.string[first.end() : second.start()].strip(" ,")


def _is_word(run: re.Match[str], variables: frozenset[str]) -> bool | None:
    """None if it is one only beside another."""
    text, lower = run[0], run[0].lower()
    before, after = run.string[: run.start()].rstrip(" ")[-1:], run.string[run.end() :].lstrip(" ")[:1]
    signed = any(each and each in _SIGNS for each in (before, after))
    called = run.string.startswith("(", run.end())
    if len(text) == 1:
        return None if text in "aAI" and not signed and not called else False
    if text in ("or", "and", "in", "not", "mod") and not called:
        return True if text == "not" and not re.match(r"[^\n,.]*[=<>]", run.string[run.end() :]) else None
    if text in TYPED_WORDS or ((lower in FUNCTION_WORDS or lower in CALLS or text == "In") and called):
        return None if lower in _ALSO_ENGLISH and not called else False
    if lower in ("sin", "cos", "tan", "ln", "log", "sqrt"):
        return False
    if lower in english.KNOWN or not text.isalpha():
        if len(text) > 3 or (lower == "the" or not (signed or called or set(text) <= variables)):
            return True
        negative = bool(re.match(r" +[-−]\S", run.string[run.end() :])) and not (before and before in _SIGNS)
        return (
            True if negative and not set(text) <= variables else None if len(text) > 2 or negative else False
        )
    if set(text) <= variables:
        return False
    if _is_no_product(text):
        return not called or len(text) > 5 or None
    return (
        None
        if re.search("[aeiouy]", lower) and text[1:].islower() and not (signed and len(text) < 4)
        else False
    )


@lru_cache(maxsize=4096)
def _is_no_product(run: str) -> bool:
    if not run.isascii():
        return True
    try:
        parse(run, "typed")
    except NotationError as error:
        return "the word" in error.cause
    functions = re.search("sin|cos|tan|sec|log|ln|exp|sqrt|abs|pi|theta|alpha|beta|omega|lambda", run)
    return (
        len(run) > 3 and run[1:].islower() and len(re.findall("[aeiou]", run.lower())) > 1 and not functions
    )


def names_in(text: str, words: list[Word], variables: frozenset[str]) -> tuple[list[Named], list[Word]]:
    """The quantities that are named in words, and the nouns that merely count: `3 pens + 2 pens`."""
    names, nouns = [], []
    for phrase in _phrases(text, words):
        start, end = phrase[0].start, phrase[-1].end
        before, after = text[:start].rstrip(" "), text[end:].lstrip(" ")
        opens = bool(re.match(r"[=≈+*/×÷^²]|[-−] ", after))
        content = [each.text for each in phrase if each.text not in ("the", "a", "an", "of")]
        name = "".join(filter(str.isalpha, "".join(content[:1] + [each.title() for each in content[1:]])))
        name = re.sub("[^a-zA-Z]", "", name)
        said = re.match(rf"(is|are)\s+{_OPERAND}", after)
        if before[-1:].isdigit():
            nouns += phrase if opens else []
        elif len(name) > 1 and (
            opens
            or re.search(r"(?:[=≈+*/×÷]|\S [-−])$", before)
            or (said and name in (*variables, "derivative"))
        ):
            names.append(Named(start, end, name))
    for run in {each[1] for each in _SEGMENT.finditer(text) if not set(each[1]) & variables}:
        names += [
            Named(*each.span(), run) for each in re.finditer(rf"(?<![a-zA-Z\\]){run}(?![a-zA-Z])", text)
        ]
    names += _differentials(text)
    spare = [letter for letter in _SPARE if letter not in text]
    letters = dict(zip(dict.fromkeys(each.name for each in names), spare, strict=False))
    return [Named(n.start, n.end, n.name, letters[n.name]) for n in names if n.name in letters], nouns


def _phrases(text: str, words: list[Word]) -> Iterator[list[Word]]:
    """Each run of words that are free to be a name."""
    phrase: list[Word] = []
    for word in (*words, None):
        free = word is not None and (word.text not in english.KNOWN or word.text in english.IN_NAMES)
        if phrase and (word is None or not free or text[phrase[-1].end : word.start].strip(" ")):
            yield phrase
            phrase = []
        phrase += [word] if word is not None and free else []


def _differentials(text: str) -> Iterator[Named]:
    """Those of a line such as `du = 2x dx`, which has two and is neither an integral nor a derivative."""
    for line in re.finditer(r"(?:\\[^\\\n]|[^\n;,\\])+", text.replace("\\\\", "\n\n")):
        found = list(_DIFFERENTIAL.finditer(text, *line.span()))
        if "=" in line[0] and len({each[0] for each in found}) > 1 and not _QUOTIENT.search(line[0]):
            yield from (
                Named(*each.span(), each[0].replace("θ", "theta").replace("\\", "")) for each in found
            )
