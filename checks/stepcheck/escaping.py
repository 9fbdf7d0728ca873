"""Keeping users' text as text: on a terminal, in Markdown and inside typeset mathematics."""

from __future__ import annotations

import re
from collections.abc import Iterator

# Control characters drive a terminal, direction overrides reorder what a reader sees, and XML or
# UTF-8 cannot hold the rest.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_BREAK = re.compile(r"[ \t\r\n]{2,}|[\t\r\n]")

_MARKUP = re.compile(r"[\\`*\[\]<>|~$#&]|(?<![^\W_])_|_(?![^\W_])|^[-+=]")
_NUMBERED = re.compile(r"^(\d+)([.)](?: |$))")
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}
# No two of these may touch, or their fences would run together.
_AS_CODE = re.compile(r"(?<![^\s(])(`[^`\s][^`]*(?<! )`(?![^\s.,:;)])|(?<!\S)\S*(?:://|www\.|@|\$)\S*)", re.I)

_TOKEN = re.compile(r"\\\\\[[\d.]+[a-z]{2}\]|\\[A-Za-z]+|\\.|%[^\n]*|.", re.DOTALL)
_BOOKKEEPING = re.compile(r"\\(?:label|tag\*?)\s*\{[^{}]*\}|\\(?:nonumber|notag)\b")
_TEXT_WITH_MATH = re.compile(r"\\(?:text|mbox)\{([^{}$]*(?:\$[^{}$]+\$[^{}$]*)+)\}")
# Commands of common packages, which typesetters for the web know by another name or not at all.
_SYNONYMS = {
    r"\nicefrac": r"\tfrac",
    r"\sfrac": r"\tfrac",
    r"\bm": r"\boldsymbol",
    r"\mathbbm": r"\mathbb",
    r"\mathds": r"\mathbb",
    r"\mbox": r"\text",
    r"\ensuremath": " ",
    # A control space at the end would be stripped to a backslash, which escapes the delimiter.
    **dict.fromkeys(("\\ ", "\\\n", "\\\r", "\\\t"), r"\;"),
}
# These define macros, link, load or restyle, so their effect would reach beyond the formula.
_ACTIVE = re.compile(
    r"\\(?:[egx]?def|let|(?:re)?new(?:command|environment)|providecommand|Declare\w+|definecolor|require"
    r"|href|url|style|class|cssId|data|html\w*|unicode|bbox|mmlToken|input|include\w*)$"
)


def one_line(text: str) -> str:
    r"""`text` on one line, with each control character spelt out, as in `\x1b`."""
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], _BREAK.sub(" ", text).strip(" "))


def markdown_text(text: str) -> str:
    """Markdown that shows `text` as it is, but that a quotation in backticks becomes code.

    Renderers make links, mentions and mathematics even of escaped text, so such words become code too.
    """
    pieces = _AS_CODE.split(one_line(text))
    pieces[::2] = [_MARKUP.sub(lambda m: _ENTITIES.get(m[0], f"\\{m[0]}"), each) for each in pieces[::2]]
    pieces[1::2] = [markdown_code(re.sub("^`([^`]+)`$", r"\1", each)) for each in pieces[1::2]]
    return _NUMBERED.sub(r"\1\\\2", "".join(pieces))


def markdown_code(text: str) -> str:
    """A Markdown code span that holds `text`."""
    text = one_line(text)
    fence = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    return f"{fence} {text} {fence}" if "`" in text or not text else f"`{text}`"


def contained_latex(latex: str) -> str | None:
    """`latex` on one line, fit to stand between delimiters; None if it could act outside them."""
    tokens = list(_tokens(_TEXT_WITH_MATH.sub(_lifted, _BOOKKEEPING.sub(" ", latex))))
    depth = 0
    for token in tokens:
        depth += (token == "{") - (token == "}")
        if depth < 0 or token in ("$", "#", "\\", r"\(", r"\)", r"\[", r"\]") or _ACTIVE.match(token):
            return None
    # A space after `<` keeps an HTML parser from seeing a tag.
    text = re.sub(r"<(?! )", "< ", _BREAK.sub(" ", "".join(tokens))).strip()
    return None if depth or not text or "`" in text or _UNSAFE.search(text) else text


def _lifted(match: re.Match[str]) -> str:
    r"""`\text{if $x$}` as `\text{if }{x}`, since a dollar would end the formula."""
    pieces = enumerate(match[1].split("$"))
    return "".join(f"{{{piece}}}" if n % 2 else rf"\text{{{piece}}}" for n, piece in pieces if piece)


def _tokens(latex: str) -> Iterator[str]:
    """Without comments, and without the row breaks of the display that a step was cut from."""
    nesting = 0
    for token in _TOKEN.findall(latex):
        nesting += (token in ("{", r"\begin")) - (token in ("}", r"\end"))
        if token.startswith(("&", r"\\")) and not nesting:
            yield " "
        elif token[0] != "%":
            yield _SYNONYMS.get(token, token)
