"""What people write around their mathematics: wrapping, line numbers and notes on what they did.

Each is replaced by as many spaces, so that a place in the result is the same place in the answer. Only
known kinds go. Any other word could change the meaning, as "not" and "million" do, and stays unread.
"""

from __future__ import annotations

import re

_ROWS = r"(?:align|aligned|gather|gathered|equation|split|eqnarray|multline)\*?"
_WRAPPING = re.compile(
    rf"(?<!\\)(?:\$|\\[][()])|\\(?:begin|end)\{{{_ROWS}\}}|&(?=\s*[=<>])|(?<=[=<>])\s*&|[✓✔`]|\bQED\b"
)
_QUOTED = re.compile(r'\s*(\*\*|["“„])(?:(?!\1).)+?(\1|[”“])[\s.]*', re.DOTALL)
_NUMBERINGS = (
    re.compile(r"^[ \t]*(\(?(\d\d?)[.:)])(?=[ \t]+[^\s=])", re.MULTILINE),
    re.compile(r"(?<=[ \t])(\((\d\d?)\))[ \t\r]*$", re.MULTILINE),
)
_DOING = (
    r"(?:(?:add|subtract|multiply|expand|factor|simplify|collect|cancell?|apply)(?:ing)?"
    r"|(?:divid|factori[sz]|combin|rearrang|mov|squar|tak|substitut|solv|us|complet|distribut|isolat"
    r"|differentiat|integrat)(?:e|ing))\b[^=<>≤≥\r\n\\(){}:]{0,80}"
)
_WORD = r"(?:reject(?:ed)?|extraneous|not valid|invalid)"
_STRUCK = rf"[a-zA-Z] ?= ?[^\s=,;]{{1,40}} {{0,9}}(?:\({_WORD}\)|\\text\{{ ?\(?{_WORD}\)? ?\}})"
_NOTES = re.compile(
    rf"\({_DOING}\)|&{{0,2}} ?\\text\{{ ?\(?{_DOING}\)?:? ?\}}|^[ \t]{{0,9}}{_DOING}(?::|\r?$)"
    rf"|(?:,|\bor\b) ?{_STRUCK}|{_STRUCK}(?: ?(?:,|or\b))?",
    re.IGNORECASE | re.MULTILINE,
)
_ON_BOTH_SIDES = re.compile(r"^[^|=<>\n]+[=<>][^|\n]+(\| ?[-+*/:·×÷−][^|=\n]+)$(?=\s*\S)", re.MULTILINE)
"""`3x = 12 | :3`, as it is written in much of Europe."""


def without_remarks(text: str) -> str:
    if quoted := _QUOTED.fullmatch(text):
        text = _blanked(text, [quoted.span(1), quoted.span(2)])
    text = _blanked(text, [match.span() for match in _WRAPPING.finditer(text)])
    for numbering in _NUMBERINGS:
        found = list(numbering.finditer(text))
        if len(found) > 1 and all(int(match[2]) == number for number, match in enumerate(found, 1)):
            text = _blanked(text, [match.span(1) for match in found])
    if not re.search("[=<>≤≥]", text):  # A lone value has no steps to explain.
        return text
    text = _blanked(text, [match.span(1) for match in _ON_BOTH_SIDES.finditer(text)])
    return _blanked(text, [match.span() for match in _NOTES.finditer(text) if not _is_last(match)])


def _is_last(note: re.Match[str]) -> bool:
    """A closing line such as "add 3" may be part of the answer."""
    return note[0][-1] not in ")}" and not note.string[note.end() :].strip()


def _blanked(text: str, spans: list[tuple[int, int]]) -> str:
    characters = list(text)
    for start, end in spans:
        characters[start:end] = " " * (end - start)
    return "".join(characters)
