"""What people write around their mathematics: wrapping, line numbers and notes on what they did.

Each is replaced by as many spaces, so that a place in the result is the same place in the answer. Only
known kinds go. Any other words are left for `prose`.
"""

from __future__ import annotations

import re

from stepcheck.grading.text.wording import put

_ROWS = r"(?:align|aligned|gather|gathered|equation|split|eqnarray|multline)\*?"
_WRAPPING = re.compile(
    rf"(?<!\\)(?:\$|\\[][()])|\\(?:begin|end)\{{{_ROWS}\}}|&(?=\s*[=<>])|\*\*(?=[A-Za-z]{3}[^*\n]*\*\*)|(?<=[a-z:.]{2}[a-z:.])\*\*(?![\w(-])|(?<=[=<>])\s*&|[✓✔`∎]|\bQED\b"
    r"|\\(?:blacksquare|qed)\b"
)
_BOLD = re.compile(r"(?:[a-z]{2}|[:=]) (\*\*)[^\s*][^*\n]{0,200}(\*\*)(?![\w(-])")
_CONSTANT = re.compile(
    r"(?:,? {1,3}(?:where|with) |, {0,3}| {1,3}(\()(?:where )?)[A-DKck] "
    r"(?:is |being )?(?:an? |any |some |the )?"
    r"(?:arbitrary |real |integration )?constant(?: of integration)?(?(1)\))(?=[\s.]*$)"
)
_BULLET = re.compile(r"^[ \t]*(?:#{1,6}|[•◦]|[-*](?= +[A-Za-z][a-z]{2,} ))(?= )", re.MULTILINE)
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


_PRECISION = re.compile(
    r",? {0,3}\(?(?:(?:rounded|correct|accurate) )?(?:to )?(?:(?<![\d.])(?:\d\d?|one|two|three|four) ?"
    r"(?:d\.? ?p\b\.?|s\.? ?f\b\.?|decimal places?|decimals\b|sig\.? ?figs?\b\.?"
    r"|significant (?:figures?|digits?))"
    r"|(?:the )?nearest (?:whole |\d+ ?)?[a-z]+)\)?",
    re.IGNORECASE,
)
_DONE = r"[ \t]{{1,40}}([(\[] ?(?:{}) ?\d[\d./]*[a-z]? ?[)\]])[ \t\r]*$"
_SURELY_DONE = re.compile(
    r"[=<>≤≥][^\n=<>]{0,200}[^-+*/=\s]" + _DONE.format("[÷×*/:]|\\\\(?:div|times)"), re.MULTILINE
)
_PERHAPS_DONE = re.compile(r"[=<>≤≥][^\n=<>]{0,200}[^-+*/=×÷\s]" + _DONE.format("[-+−x]"), re.MULTILINE)
"""`3x = 12 (-5)` says what was done, unless it is a product."""
_LABEL = r"(?:\(\d\)|\[\d\]|[①-⑨])"
_REFERENCES = re.compile(
    rf"^[ \t]*((?:\d ?[×x*]? ?)?{_LABEL}(?: ?[-+−×x*] ?(?:(?:\d ?[×x*]? ?)?{_LABEL}|\d+))*"
    r" ?(?::|=>|⇒|->|→|(?=gives)))"
    rf"|(?<=[a-z]{{2}} )({_LABEL})(?=[:,.]|\s+[a-z]{{2}}|\s*$)|(?<=\s)([①-⑨]|\.{{3}} ?{_LABEL})[ \t\r]*$",
    re.MULTILINE,
)


def without_remarks(text: str, *, side_notes: bool = True) -> str:
    """`side_notes` says that a last bracket such as `(-5)` is a note."""
    if quoted := _QUOTED.fullmatch(text):
        text = _blanked(text, [quoted.span(1), quoted.span(2)])
    text = _blanked(text, [match.span(n) for match in _BOLD.finditer(text) for n in (1, 2)])
    text = _blanked(
        text, [match.span() for each in (_WRAPPING, _BULLET, _CONSTANT) for match in each.finditer(text)]
    )
    for numbering in _NUMBERINGS:
        found = list(numbering.finditer(text))
        if len(found) > 1 and all(int(match[2]) == number for number, match in enumerate(found, 1)):
            text = _blanked(text, [match.span(1) for match in found])
    text = _blanked(text, [m.span() for m in _PRECISION.finditer(text) if _follows_a_figure(m)])
    if not re.search("[=<>≤≥]", text):  # A lone value has no steps to explain.
        return text
    if "\n" in text.strip():
        text = _blanked(text, [match.span(match.lastindex or 0) for match in _REFERENCES.finditer(text)])
        for done in (_SURELY_DONE, _PERHAPS_DONE)[: 1 + side_notes]:
            text = _blanked(text, [match.span(1) for match in done.finditer(text)])
    text = _blanked(text, [match.span(1) for match in _ON_BOTH_SIDES.finditer(text)])
    return _blanked(text, [match.span() for match in _NOTES.finditer(text) if not _is_last(match)])


def _follows_a_figure(note: re.Match[str]) -> bool:
    """`2dp` alone is a product."""
    apart = note[0][0] in ", (" and note[0].count("(") == note[0].count(")")
    return (apart or " " in note[0]) and note.string[: note.start()].rstrip()[-1:] not in ("", *"+-*/=")


def _is_last(note: re.Match[str]) -> bool:
    """A closing line such as "add 3" may be part of the answer."""
    return note[0][-1] not in ")}" and not note.string[note.end() :].strip()


def _blanked(text: str, spans: list[tuple[int, int]]) -> str:
    return put(text, [(start, end, "") for start, end in spans])
