"""Arithmetic in running text, such as "18 x 3 = 54".

Digits and signs also spell dates, scores, ranges, versions and the keys of codes, and may be a part of
something longer. Whatever could be one of those stays prose.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from stepcheck.documents.readers.delimiters import Found
from stepcheck.documents.readers.splicing import spliced
from stepcheck.documents.readers.tex import MASK, blanked
from stepcheck.documents.source import Excerpt

_SET_SIGN = r"\$ ?(?:[-+=]|\\(?:times|cdot|div|approx)) ?\$"
"""A sign that is set as mathematics between plain numbers."""
_LONE_SIGN = re.compile(_SET_SIGN)
_BLANK = r"[ \t~\xa0\u2009\u202f]*+(?:\n[ \t]*+(?![-+*] ))?+"
_CURRENCY = r"(?:\\?\$|[€£¥])"
_NUMBER = r"(?:\d{1,3}(?:,\d{3})++(?!\d)|\d++)(?:\.\d++)?+"
_OPERATOR = rf"(?:[-+−–xX×*·⋅/÷^]|\\\*|&times;|(?!\$ ?(?:=|\\a)){_SET_SIGN})"
_RELATION = r"(?:[=≈]|\$ ?(?:=|\\approx) ?\$)"
_OPERAND = rf"\(*+[-−]?+{_CURRENCY}?+{_NUMBER}(?: ?\\?%)?+\)*+"
_SIDE = rf"{_OPERAND}(?:{_BLANK}{_OPERATOR}{_BLANK}{_OPERAND})*+"
_CHAIN = re.compile(rf"{_SIDE}(?:{_BLANK}{_RELATION}{_BLANK}(?:\*\*)?+{_SIDE})++")
_ANCHOR = re.compile(r"[=≈](?=\$?[\s~*(−-]{0,6}(?:\\?\$|[€£¥])?\d)|\$ ?\\approx")
_SIGN = re.compile(rf"{_SET_SIGN}|\*\*|\\\*|&times;|\\?%|{_CURRENCY}|\^[-−]?[\d.]+|[−–xX×*·⋅÷≈~]")
_LATEX = {
    **dict.fromkeys(("x", "X", "×", "*", r"\*", "&times;"), r"\times "),
    **dict.fromkeys("·⋅", r"\cdot "),
    **dict.fromkeys("−–", "-"),
    **dict.fromkeys(("%", r"\%"), r"\%"),
    "÷": r"\div ",
    "≈": r"\approx ",
}
_REACH = 300

# Words next to which the numbers are not the whole of the calculation, or are names.
_OPERATES = (
    "of|times|plus|minus|over|by|than|mod|modulo|log|ln|lg|exp|sqrt|root|sin|cos|tan|twice|half|double"
    "|negative|squared?|cubed?|choose|base"
)
_NAMES = (
    "versions?|v|release|steps?|pages?|pp?|figures?|figs?|tables?|chapters?|sections?|equations?|eqs?"
    "|examples?|exercises?|questions?|problems?|items?|codes?|rooms?|levels?|days?|weeks?|ages?|no|tel|phone"
)
_SCALES = (
    r"hundreds?|thousands?|\w+illions?|bn|dozens?|tens|per ?cent|pi|π|[a-zA-Z]\b(?<![aAI])"
    r"|(?:four|fif|six|seven|eigh|nin|ten|hundred|thousand)ths?|halves|thirds?|quarters?"
    r"|rem|remainder|rest|with \w+ (?:left|remainder|\d)|and an? (?:half|third|quarter)|and \d+/|or so"
)
_BEFORE = re.compile(
    r"""(?:[\w.,:)\]}/\\^_#%°'"“‘«$@&?–—-]|\d\*+|(?:[-+−–×·⋅/÷^√±<>≤≥]|\s[xX*]|\\\*)\s*"""
    rf"|[\d%)\]{MASK}][ ~]*|\d\\,|(?<!\\)\b(?:{_OPERATES}|{_NAMES})\.?[\s~]+)\Z",
    re.IGNORECASE,
)
_AFTER = re.compile(
    rf"""[\w(\[{{^°'′"”!%]|[.,:]\d|\.\.|…|\\[,lc]|\*+\d|[ ~]*(?:[\d½¼¾⅓⅔√{MASK}]|\((?:mod|base|[\d(]))"""
    rf"|[ ~]*(?:[-+−–×·⋅/÷±^]|\* |\\\*|(?:{_OPERATES}|{_SCALES})\b(?<!\bof))|\s*\n\s*(?:[×·/÷]|x )"
)
_ENUMERATOR = re.compile(
    r"(?:\A|\n)[ \t>]*(?:[-+*]|\(?\w{1,3}[.)])[ \t]+\Z|<\w+>\s*\Z"
    r"|(?<![\w)])\([a-z]{1,3}\)[ ~]+\Z|\\item\[[^]]*\]\s*\Z"
)
_LEADS_IN = re.compile(
    r"(?:\A|[^\w\s]|\n|\b(?:so|since|as|because|that|then|thus|hence|and|have|get))\s*\Z", re.I
)


def with_arithmetic(text: str, formulas: list[Found]) -> list[Found]:
    """The formulas of a text in order, with those that are not marked as such."""
    marked = [each for each in formulas if not _LONE_SIGN.fullmatch(text, each.start, each.end)]
    plain = list(_calculations(blanked(text, [(each.start, each.end) for each in marked], MASK)))
    result: list[Found] = []
    for each in sorted([*plain, *formulas], key=lambda each: each.start) if plain else formulas:
        if not (result and result[-1].plain and each.start < result[-1].end):
            result.append(each)
    return result


def as_latex(plain: Excerpt) -> Excerpt:
    return spliced(plain, [(*found.span(), [_latex(found[0])]) for found in _SIGN.finditer(plain.text)])


def _latex(sign: str) -> str:
    if sign[0] == "^":
        return f"^{{{sign[1:].replace('−', '-')}}}"
    return _LATEX.get(sign) or (sign[1:-1] + " " if len(sign) > 2 else " ")


def _calculations(text: str) -> Iterator[Found]:
    position = 0
    while anchor := _ANCHOR.search(text, position):
        low, position = max(position, anchor.start() - _REACH), anchor.end()
        chains = _CHAIN.finditer(text, low, position + _REACH)
        chain = next((each for each in chains if each.end() > anchor.start()), None)
        if chain and chain.start() < anchor.start():
            position = chain.end()
            start, end = _without_extras(text, *chain.span())
            if _stands_alone(text, start, end) and _is_calculation(text, start, end):
                yield Found(start, start, end, end, display=False, plain=True)


def _without_extras(text: str, start: int, end: int) -> tuple[int, int]:
    """Leave out the brackets of an aside, and the number in "day 1 = 3 + 4 = 7"."""
    name = re.match(rf"\d+{_BLANK}={_BLANK}(?=[^=]*=)", text[start:end])
    start += name.end() if name else 0
    while text[start] == "(" and _depths(text[start:end])[-1] > 0:
        start += 1
    while text[end - 1] == ")" and _depths(text[start:end])[-1] < 0:
        end -= 1
    if text[start] == "(" and text[end - 1] == ")" and min(_depths(text[start : end - 1])) > 0:
        return start + 1, end - 1
    return start, end


def _depths(text: str) -> list[int]:
    depth = 0
    return [depth := depth + (each == "(") - (each == ")") for each in text]


def _stands_alone(text: str, start: int, end: int) -> bool:
    before = text[max(start - 40, 0) : start]
    if re.search(r"[^\n]\d\.\n[ \t]*\Z", before):
        return False  # A decimal that is broken across two lines.
    if before.endswith("(") and not text.startswith(")", end):
        return False
    if before.endswith("("):
        return not before[-2:-1].isalnum() and not re.match(r"\) ?[-+*/^=]", text[end : end + 3])
    return bool(_ENUMERATOR.search(before) or not _BEFORE.search(before)) and not _AFTER.match(text, end)


def _is_calculation(text: str, start: int, end: int) -> bool:
    written = text[start:end]
    sides = [side.strip(" \t\n~*") for side in re.split(_RELATION, written)]
    first, last = sides[0], sides[-1]
    if any(_depths(side)[-1] or min(_depths(side)) < 0 for side in sides):
        return False
    if re.search(r"(?<![\d.,])0[\dxX]|\S[xX]\s|\s[xX]\S|\d–\d|\d\s+[-−]\d|\^\(|\^[^^\s]*\^", written):
        return False  # A code, an unknown called x, a range, a list of numbers or a tower of powers.
    if re.search(r"\d[xX]\d", written):  # It may be a size, or an exponent that has lost its place.
        if re.search(r"[-+]", written) or re.match(r" \w", text[end : end + 2]):
            return False
    if not _units_agree(first, last):
        return False
    if re.fullmatch(_OPERAND, first):
        led = _LEADS_IN.search(text[max(start - 12, 0) : start])
        return bool(led and re.search(r"[\d)]\s*(?:[+×*·^]|x |\$)", last))
    return not _is_name(first, last)


def _units_agree(first: str, last: str) -> bool:
    """Not so in "4 x 25 = $1", "50 + 10% = 55" or "3/4 x 100 = 75%"."""
    if re.match(_CURRENCY + r"\d", last) and not re.search(_CURRENCY + r"\d", first):
        return False
    if "%" not in first + last:
        return True
    if re.search(r"\s[-−]|\+", first):
        return "%" in last and first.count("%") == len(re.findall(_NUMBER, first))
    return "%" not in last or (
        bool(re.search("[%/÷]", first)) and not re.search(r"[^/\s]\s*\b100\b(?! ?\\?%)", first)
    )


def _is_name(first: str, last: str) -> bool:
    """Whether the left side may be a date, a score, a range or a telephone number."""
    if re.fullmatch(r"[\d.,]+(?:-[\d.,]+)+|\d+(?:/\d+){2,}", first):
        return True
    if re.fullmatch(r"\d+/\d+", first):
        return not re.search(r"[./%]", last)
    if ends := re.fullmatch(r"([\d.]+)%? +[-–] +([\d.]+)%?", first.replace(",", "")):
        return float(ends[1]) < float(ends[2]) and not last.startswith(("-", "−"))
    return False
