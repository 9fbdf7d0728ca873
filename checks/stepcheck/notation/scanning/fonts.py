r"""Fonts, accents and `\text`: which letters make a name, a function, or words."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from stepcheck.notation.tokens import Kind, Token
from stepcheck.notation.vocabulary import CONJUNCTIONS, FUNCTION_WORDS, LINKING_WORDS, SYMBOLS

if TYPE_CHECKING:
    from stepcheck.notation.scanning.scanner import Scanner

UPRIGHT = r"\mathrm"
FONTS = {
    UPRIGHT: r"\mathrm \operatorname \mathsf \mathtt \mathit \mathup",
    r"\mathbf": r"\mathbf \boldsymbol \bm \pmb \bold \mathbfit \symbf \vb \vectorbold",
    r"\mathbb": r"\mathbb \Bbb \mathds \mathbbm",
    r"\mathcal": r"\mathcal \mathscr",
    r"\mathfrak": r"\mathfrak",
}
SWITCHES = {r"\rm": UPRIGHT, r"\sf": UPRIGHT, r"\tt": UPRIGHT, r"\bf": r"\mathbf", r"\cal": r"\mathcal"}
ACCENTS = {
    r"\bar": r"\bar \overline",
    r"\hat": r"\hat \widehat",
    r"\tilde": r"\tilde \widetilde",
    r"\vec": r"\vec \overrightarrow",
    **{
        name: name
        for name in (r"\dot", r"\ddot", r"\dddot", r"\check", r"\breve", r"\mathring", r"\acute", r"\grave")
    },
}

_STAR = re.compile(r"\*")
_SPACES = re.compile(r"\\[ ,;:!]|~|\\q?quad\b|\s")
_WORD = re.compile(r"[^\W\d_][^\W_]*(?:(?:-|\\_)[^\W_]+)*")
_UNKNOWN = re.compile(r"\?[\w.-]*")
_INLINE = re.compile(r"\$([^$]*)\$|\\\((.*?)\\\)", re.DOTALL)
_SWITCHED = re.compile(r"[^&]*?(?=\\\\|&|$)", re.DOTALL)
_SPACE_NEXT = re.compile(r"\s*(?:\\[ ;]|~|\\q?quad)")
_NUMERAL = re.compile(r"[0-9]+(?:[.,][0-9]+)?")


def scan_font(font: str, scanner: Scanner, start: int) -> None:
    scanner.take(_STAR)
    first, last = scanner.argument_span()
    if last == first + 1 and scanner.text.startswith(r"\mathit", start):
        scanner.dissolve(scanner.between(first, last), start)
    else:
        _in_font(font, scanner, start, (first, last))


def scan_switch(font: str, scanner: Scanner, start: int) -> None:
    r"""`\rm` holds to the end of its group."""
    first = scanner.at
    _in_font(font, scanner, start, (first, first + len(scanner.take(_SWITCHED))))


def _in_font(font: str, scanner: Scanner, start: int, span: tuple[int, int]) -> None:
    content = scanner.text[span[0] : span[1]]
    phrase = _SPACES.sub(" ", content).split()
    if font == UPRIGHT and _UNKNOWN.fullmatch(content):
        scanner.emit(Kind.NAME, rf"\operatorname{{{content}}}", start)
    elif font == UPRIGHT and phrase and all(map(_WORD.fullmatch, phrase)):
        joined = "".join(phrase)
        if len(phrase) == 1 or rf"\{joined}" in SYMBOLS:
            _upright_word(scanner, joined, start)
        else:
            scanner.emit(Kind.TEXT, " ".join(phrase), start)
    elif font != UPRIGHT and re.fullmatch("[A-Z][a-z]{2,}|[A-Z]{3,}|[01]", content.strip()):
        scanner.emit(Kind.NAME, f"{font}{{{content.strip()}}}", start)
    else:
        tokens = scanner.between(*span)
        for token in tokens:
            if token.kind is Kind.NAME:
                token.kind, token.text = _letter(font, token.text)
        if len(tokens) == 1:
            tokens[0].start, tokens[0].end = start, scanner.at
        scanner.dissolve(tokens, start)


def _letter(font: str, letter: str) -> tuple[Kind, str]:
    if font == UPRIGHT and letter == "d":
        return Kind.PREFIX, r"\mathrm{d}"
    if letter.startswith(font) or (font == UPRIGHT and (letter in ("e", "i", "T") or len(letter) > 1)):
        return Kind.NAME, letter
    if (accented := re.fullmatch(r"(\\[a-z]+)\{(.*)\}", letter)) and accented[1] in ACCENTS:
        return Kind.NAME, f"{accented[1]}{{{font}{{{accented[2]}}}}}"
    return Kind.NAME, f"{font}{{{letter}}}"


def _upright_word(scanner: Scanner, word: str, start: int) -> None:
    symbol = SYMBOLS.get(rf"\{word}")
    if len(word) == 1:
        scanner.emit(*_letter(UPRIGHT, word), start)
    elif word in FUNCTION_WORDS:
        scanner.emit(Kind.FUNCTION, FUNCTION_WORDS[word], start)
    elif symbol and symbol[0] is Kind.BIG:
        scanner.emit(*symbol, start)
    elif word == "mod":
        scanner.emit(Kind.OPERATION, word, start)
    elif word.lower() in LINKING_WORDS and not scanner.in_subscript:
        _words(scanner, word, start)
    elif re.fullmatch("d[r-z]", word) and not scanner.in_subscript:
        scanner.emit(Kind.PREFIX, r"\mathrm{d}", start)
        scanner.emit(Kind.NAME, word[1], start)
    else:
        scanner.emit(Kind.NAME, rf"\mathrm{{{word}}}", start)


def scan_text(scanner: Scanner, start: int) -> None:
    """One word with no space around it is a name. Other text is words, with any mathematics set free."""
    first, last = scanner.argument_span()
    content = scanner.text[first:last]
    set_apart = scanner.spaces and scanner.peek(_SPACE_NEXT) and len(content) > 1
    if _WORD.fullmatch(content) and not set_apart:
        if scanner.text.startswith(r"\textbf", start) and len(content) == 1:
            scanner.emit(Kind.NAME, rf"\mathbf{{{content}}}", start)
        else:
            _upright_word(scanner, content, start)
    elif _NUMERAL.fullmatch(content.strip()) or content.strip() in ("-", "+", "=", "%", r"\%"):
        scanner.dissolve(scanner.between(first, last), start)
    else:
        _prose(scanner, start, first, last)


def _prose(scanner: Scanner, start: int, first: int, last: int) -> None:
    end = scanner.at
    for inline in _INLINE.finditer(scanner.text, first, last):
        scanner.at = inline.start()
        _words(scanner, scanner.text[first : inline.start()], start)
        scanner.out.extend(scanner.between(*inline.span(1 if inline[1] is not None else 2)))
        start = first = inline.end()
    scanner.at = end
    _words(scanner, scanner.text[first:last], start)


def _words(scanner: Scanner, source: str, start: int) -> None:
    words = " ".join(re.sub(r"[{}$\\]", "", _SPACES.sub(" ", source)).split())
    if not words:
        scanner.spaces += bool(source)
    elif words.lower().strip(", ") in CONJUNCTIONS:
        scanner.emit(Kind.LOGIC, CONJUNCTIONS[words.lower().strip(", ")], start)
    elif words in (",", ";", "."):
        scanner.emit(*SYMBOLS[words], start)
    else:
        scanner.emit(Kind.TEXT, words, start)


def scan_accent(accent: str, scanner: Scanner, start: int) -> None:
    r"""An accented letter is a name, and `\bar{x_i}` is `\bar{x}_i`."""
    tokens = scanner.argument()
    if tokens and tokens[0].kind is Kind.NAME and all(each.matches(Kind.SCRIPT, "_") for each in tokens[1:]):
        scanner.emit(Kind.NAME, f"{accent}{{{tokens[0].text}}}", start)
        scanner.out.extend(
            Token(each.kind, each.text, each.start, scanner.at, each.args) for each in tokens[1:]
        )
    else:
        scanner.emit(Kind.CONSTRUCT, accent, start, tokens)
