"""The spellings of Maxima, MathLive, MathQuill, Word and Mathpix, as the notation package knows them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction

from stepcheck.symbolic.units import spelling

_Change = tuple[str, str | Callable[[re.Match[str]], str]]

_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_BRACKETED = r"(?:[^()]|\((?:[^()]|\([^()]*\))*\))*"
_END = r"(?![a-zA-Z])"
_LONGEST_PERIOD = 12
_RATIO = r"[\d.]{1,20}(?: ?: ?[\d.]{1,20}){1,9}"
_TIMES_UNIT = re.compile(
    r"(?:(?<=[\d)])|(?<=pi))\*(?!pi\b)(\(?[a-zA-Z][a-zA-Z*/^()\d-]{0,40})$", re.MULTILINE
)


def _word_matrix(found: re.Match[str]) -> str:
    rows = [row.split("&") for row in found["rows"].split("@")]
    return "[" + ",".join(f"[{','.join(row)}]" for row in rows) + "]"


def _recurring(found: re.Match[str]) -> str:
    """`0.1666...` is a sixth, while `1.414...` is merely cut off."""
    whole, digits = found["whole"] or "0", found["digits"]
    for start in range(len(digits)):
        for size in range(1, _LONGEST_PERIOD + 1):
            block, rest = digits[start : start + size], digits[start:]
            enough = 1 if found["said"] and size == 1 else 3 if size == 1 and start else 2
            if len(rest) >= size * enough and (block * len(rest)).startswith(rest):
                tail = Fraction(int(block), 10**size - 1)
                value = int(whole) + (int(digits[:start] or 0) + tail) / 10**start
                return f"({value})" if value.denominator > 1 else str(value)
    return f"{whole}.{digits}"


def _dotted(found: re.Match[str]) -> str:
    return rf"{found[1]}\overline{{{found[2].replace(chr(0x307), '')}}}"


_MAXIMA: tuple[_Change, ...] = (
    (r"(?<![\d\\])%(pi|e|i)\b", r"\1"),
    (r"\bminf\b", "-oo"),
    (r"(?<=[\w) ])#(?=[-\w( ])", "!="),
    (r"\bnoun(or|and|diff|int|limit)\b", r"\1"),
    (r"(?<![\w)'])'(diff|integrate|int|limit|sum)(?=\()", r"\1"),
    (r"\^\^", "^"),
    (rf"\bmatrix\((\s*\[{_BRACKETED})\)", r"[\1]"),
    (rf"\bstackunits\(({_BRACKETED}),([^,]*)\)\s*$", r"\1 \2"),
    (rf"\bset\(({_BRACKETED})\)", r"{\1}"),
    (r"\bntuple\(", "("),
    (
        rf"(?<![\w\\])([oc])([oc])\(({_BRACKETED},{_BRACKETED})\)",
        lambda m: f"{'(['[m[1] == 'c']}{m[3]}{')]'[m[2] == 'c']}",
    ),
    (r"%?\bunion\((.*)\)\s*$", lambda m: re.sub(r"(?<=[\])}])\s*,\s*(?=[(\[{])", " U ", m[1])),
    (r"^\s*\[([^][=]*=[^][]*)\]\s*$", r"\1"),
    (r"%([ck]\d?)\b", lambda m: m[1].upper()),
)
_MATHLIVE: tuple[_Change, ...] = (
    (rf"\\imaginaryI{_END}", " i "),
    (rf"\\imaginaryJ{_END}", " j "),
    (rf"\\exponentialE{_END}", " e"),
    (rf"\\(?:capitalD|d)ifferentialD{_END}\s*", " d"),
    (r"\\placeholder(?:\[\w*\])?\{([^{}]+)\}", r"{\1}"),
    (rf"\\displaylines\s*\{{((?:[^{{}}]|{_BRACED})*)\}}", r"\1"),
    (rf"\^\{{?\\doubleprime{_END}\}}?", "''"),
    (rf"\\lor{_END}|\\vee{_END}", " or "),
    (rf"\\land{_END}|\\wedge{_END}", " and "),
)
_MATHQUILL_AND_MATHPIX: tuple[_Change, ...] = (
    (r"\\operatorname\{(or|and)\}", r" \1"),
    (r"(?<!\\)\\(?= |$)", " "),
    (
        r"\\mathrm\{~*([a-ce-zA-Z])\}(?<!\\mathrm\{[PE]\})",
        lambda m: m[0] if _follows_number(m) else f" {m[1]}",
    ),
    (r"(?<=\d)\\[,;]?\\%|\\%", "%"),
    (r"\\mathrm\{~?d\}\s*(?=[a-z](?![a-z])|\\theta)", " d"),
    (r"\\\$", "＄"),
    (rf"\\(?:pounds|textsterling){_END}", "£"),
    (rf"\\(?:text)?euro{_END}", "€"),
    (r"^\s*\\\[\s*\\begin\{array\}\{[lcr]+\}([^&]*=[^&]*)\\end\{array\}\s*\\\]\s*$", r"\1"),
    (
        r"^\s*\$*\\begin\{array\}\{[lcr]+\}((?:(?!\\end).)*=.*)\\end\{array\}\$*\s*$",
        lambda m: m[1].replace("&", " "),
    ),
    (r"\\(?:section|subsection)\*?\{[^{}]*\}|\\(?:begin|end)\{(?:enumerate|itemize|center)\}|\\item\b", " "),
)
_WORD: tuple[_Change, ...] = (
    ("[\u2061\u200b\u2060]", ""),
    ("▒〖([^〖〗]*d[a-z])〗", r" \1"),
    ("▒", " "),
    ("[〖├]", "("),
    ("[〗┤]", ")"),
    (rf"(?:\(■\((?P<rows>{_BRACKETED})\)\))", _word_matrix),
    (rf"(?:\[■\((?P<rows>{_BRACKETED})\)\])", _word_matrix),
    (rf"[■⒨ⓢ]\((?P<rows>{_BRACKETED})\)", _word_matrix),
    (rf"█\(({_BRACKETED})\)", lambda m: m[1].replace("@", "\n").replace("&", "")),
    (rf"√\((\w+)&({_BRACKETED})\)", r"root(\2,\1)"),
    (r"\((\w+)¦(\w+)\)", r"binomial(\1,\2)"),
    (r"\blim┬\(([^()]*)\)", r"lim_(\1) "),
    (r"\^('+)", r"\1"),
    ("[ⅆⅇⅈⅉ\U0001d434-\U0001d467\U0001d6fc-\U0001d714ℎ]", lambda m: unicodedata.normalize("NFKC", m[0])),
    ("’", "'"),
)
_FIGURES: tuple[_Change, ...] = (
    (r"(?<![\d./])(\d{1,9}(?: ?[½⅓⅔¼¾⅛⅜⅝⅞]| \d\d?/\d\d?| ?\\[dt]?frac\{?\d\}?\{?\d\}?))(?= ?[%°])", r"(\1)"),
    (
        r"(?<![\d.])(\d{1,3})° ?(\d\d?(?:\.\d{1,9})?)['′](?: ?(\d\d?(?:\.\d{1,9})?)(?:''|[″\"]))?",
        lambda m: f"({m[1]}+{m[2]}/60{f'+{m[3]}/3600' if m[3] else ''})°",
    ),
    (rf"(?<![^\n]){_RATIO}(?:\s{{0,3}}= ?{_RATIO})+(?![^\n])", lambda m: m[0].replace("=", "⇒")),
    (r"(\d\.\d*?)(\d\u0307(?:\d*\u0307)?)", _dotted),
    (
        r"(?<![\d.])(?P<whole>\d{0,30})\.(?P<digits>\d{1,60})"
        r"(?:\.{3,}|…|\s*\\[lc]?dots\b|(?P<said>\s*\(?(?:recurring|repeating)\)?))(?!\s*\d)",
        _recurring,
    ),
    (
        rf"~~[^~\n]*~~|<(s|del|strike)>.*?</\1>|\\sout{_BRACED}"
        rf"|(?<![^\n]) {{0,9}}\\[bx]?cancel{_BRACED}\s*(?![^\n])",
        " ",
    ),
)
_CHANGES = tuple(
    (re.compile(pattern, re.DOTALL), change)
    for changes in (_MAXIMA, _MATHLIVE, _MATHQUILL_AND_MATHPIX, _WORD, _FIGURES)
    for pattern, change in changes
)


def _follows_number(found: re.Match[str]) -> bool:
    """There an upright letter may be a unit."""
    return found[1] not in "xyz" and bool(
        re.search(r"[\d}](?:\s|\\[,; ]|~)*$", found.string[: found.start()][-9:])
    )


def respelt(text: str) -> str:
    r"""
    >>> respelt("matrix([%pi,1],[0,1])"), respelt("sin\u2061〖2x〗"), respelt("0.1666...")
    ('[[pi,1],[0,1]]', 'sin(2x)', '(1/6)')
    """
    for pattern, change in _CHANGES:
        text = pattern.sub(change, text)
    return text


def with_spaced_units(text: str) -> str:
    """STACK writes a unit as a factor, which is one only where units are asked for.

    >>> with_spaced_units("9.81*m/s^2"), with_spaced_units("2*x")
    ('9.81 m/s^2', '2*x')
    """
    return _TIMES_UNIT.sub(lambda m: f" {m[1]}" if spelling(m[1]) else m[0], text)


def with_ratios(text: str) -> str:
    """`3 to 4`, where a ratio is expected."""
    return re.sub(r"(?<=\d) to (?=\d)", " :  ", text)
