"""A paragraph's markup as plain words with emphasis. No tag, link or image of the author's survives."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import Literal

from markdown_it import MarkdownIt
from markupsafe import Markup, escape

from stepcheck.escaping import one_line

Syntax = Literal["latex", "markdown", "typst"]
_Run = tuple[str, frozenset[str]]
"""Words, and the tags that are in force."""

_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_SILENT = r"label|index|[vh]space|include\w*|input|set(?:length|counter)|addcontentsline|color|begin|end"
_LATEX = re.compile(
    rf"(?P<silent>\\(?:{_SILENT})\b\*?(?:\[[^\]]*\]|{_GROUP})*|\\(?:href|textcolor){_GROUP})"
    rf"|\\(?:[A-Za-z]*ref|cite[a-z]*)\*?(?:\[[^\]]*\])?\{{(?P<reference>[^{{}}]*)\}}"
    r"|\\(?P<accent>['`^\"~])\{?(?P<letter>[A-Za-z])(?:(?<=\{.)\})?"
    r"|\\(?P<command>[A-Za-z@]+)\*?(?P<argument>\{)?|\\(?P<escaped>.)|(?P<brace>[{}])|(?P<sign>---?|``|''|[~&])"
    r"|(?P<words>[^\\{}~&`'-]+|.)",
    re.DOTALL,
)
_TAGS = dict.fromkeys(("emph", "textit", "textsl", "em", "it", "itshape"), "em")
_TAGS |= dict.fromkeys(("textbf", "bf", "bfseries"), "strong") | {"footnote": "small"}
_WORDS = {"ldots": "…", "dots": "…", "LaTeX": "LaTeX", "TeX": "TeX", "S": "§", "ss": "ß", "o": "ø", "aa": "å"}
_SIGNS = {"--": "–", "---": "—", "``": "“", "''": "”", "~": "\xa0", "&": " "}
_ACCENTS = {"'": "\u0301", "`": "\u0300", "^": "\u0302", '"': "\u0308", "~": "\u0303"}
_LAYOUT = re.compile(r"^[ \t]*(?:#+ |=+ |:::.*|[-=*_]{3,}[ \t]*$)|\{[#.][^{}\n]*\}", re.MULTILINE)
_REFERENCE = re.compile(r"\\(?:eq)?ref\{([^{}]*)\}")
_TYPST_CODE = re.compile(
    r"#[\w.-]+(?:\((?:[^()]|\([^()]*\))*\))?\[?|^[ \t]*\][ \t]*$|<[\w:.-]+>", re.MULTILINE
)


def typeset_prose(text: str, syntax: Syntax) -> Markup:
    if syntax == "typst":
        text = _TYPST_CODE.sub("", text)
    runs = _latex(text) if syntax == "latex" else _markdown(_REFERENCE.sub(r"[\1]", _LAYOUT.sub("", text)))
    return Markup("".join(_tagged(*run) for run in runs).strip())


def _tagged(words: str, tags: frozenset[str]) -> str:
    html = str(escape(one_line(f"[{words}]")[1:-1]))
    for tag in sorted(tags - {""}):
        html = f"<{tag}>{html}</{tag}>"
    return html


@cache
def _parser() -> MarkdownIt:
    return MarkdownIt("commonmark")


def _markdown(text: str) -> Iterator[_Run]:
    tags: list[str] = []
    for token in _parser().parseInline(text)[0].children or ():
        if token.tag in ("em", "strong"):
            tags = [*tags, token.tag] if token.nesting > 0 else tags[:-1]
        elif token.type in ("text", "text_special", "code_inline", "image"):
            yield token.content, frozenset(tags)
        elif token.type.endswith("break"):
            yield " ", frozenset()
        elif token.type == "html_inline" and not token.content.isprintable():
            yield token.content, frozenset(tags)  # It only looks like a tag: a formula stands in it.


def _latex(text: str) -> Iterator[_Run]:
    groups = [""]
    for found in _LATEX.finditer(text):
        words, name = "", found["command"]
        if found["argument"] or found["brace"] == "{":
            groups.append(_TAGS.get(name, ""))
            words = _WORDS.get(name, "")
        elif found["brace"]:
            groups = groups[:-1] or [""]
        elif name:
            groups[-1], words = _TAGS.get(name, groups[-1]), _WORDS.get(name, "")
        elif found["reference"] is not None:
            words = f"[{found['reference']}]"
        elif found["accent"]:
            words = unicodedata.normalize("NFC", found["letter"] + _ACCENTS[found["accent"]])
        elif found["escaped"]:
            words = found["escaped"] if found["escaped"] in "%$&#_{}" else " "
        elif found["silent"]:
            words = "".join(re.findall("\ue000\\d+\ue001", found[0]))
        else:
            words = _SIGNS.get(found[0], found[0])
        if words:
            yield words, frozenset(groups)
