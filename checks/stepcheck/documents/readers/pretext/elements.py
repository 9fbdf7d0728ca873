"""What the elements of PreTeXt are for, and how its files are told from other XML."""

from __future__ import annotations

import re

from stepcheck.documents.readers.project import Includes
from stepcheck.documents.source import BoundaryKind


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


ROOTS = _names("pretext mathbook")
LEVELS = {
    "part": 1,
    **dict.fromkeys(_names("chapter appendix preface"), 2),
    "section": 3,
    "subsection": 4,
    "subsubsection": 5,
}
DIVISIONS = _names(
    """exercises subexercises worksheet handout reading-questions solutions references glossary paragraphs
    slide"""
)
"""These lie one level below whatever holds them."""
BLOCKS = {
    **{name: name for name in _names("theorem lemma corollary proposition conjecture definition claim")},
    **{name: name for name in _names("example exercise question problem solution answer hint proof")},
    **dict.fromkeys(_names("fact identity algorithm"), "theorem"),
    **dict.fromkeys(_names("axiom principle hypothesis assumption heuristic"), "definition"),
    **dict.fromkeys(_names("activity exploration investigation project checkpoint"), "exercise"),
    **dict.fromkeys(_names("remark convention note observation warning insight aside assemblage"), "remark"),
    **{f"open{name}": name for name in _names("problem question conjecture")},
    **dict.fromkeys(_names("computation technology"), "example"),
}
LAYOUTS: dict[str, BoundaryKind] = {
    **dict.fromkeys(_names("li task case stage"), "item"),
    **dict.fromkeys(_names("choice premise response block area"), "option"),
    **dict.fromkeys(_names("delete stale"), "wrong option"),
    "fn": "footnote",
    "tabular": "table",
    "row": "row",
    "cell": "cell",
}
PARAGRAPHS = _names("p title subtitle caption statement blockquote line")
INLINE_MATH = "m"
DISPLAYS = _names("me men md mdn")
NOT_TEXT = _names(
    """c cd pre code program console sage datafile image latex-image latex-image-preamble asymptote sageplot
    prefigure slate script idx notation index-list shorttitle plaintitle setup pg-code pg-macros evaluation
    bibinfo mermaid doenetml"""
)
"""Code, pictures and what is not printed where it stands."""
SIGNS = {"nbsp": " ", "ndash": "–", "mdash": "—", "ellipsis": "…", "ie": "i.e.", "eg": "e.g.", "etc": "etc."}
SIGNS |= {"times": "×", "minus": "−", "plusminus": "±", "degree": "°"}

_FRAGMENTS = {*LEVELS, *DIVISIONS, *BLOCKS} | _names(
    """book article slideshow frontmatter backmatter introduction conclusion exercisegroup webwork task p
    figure table letter memo"""
)
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_ROOT = re.compile(r"<(?![?!])([\w:.-]+)([^>]*)")
_DOCTYPE = re.compile(r"<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>", re.DOTALL)
_OWN_ELEMENT = re.compile(r"<(?:m|men?|mdn?)[\s>]|<xi:include\s")
_OTHER_SCHEMAS = re.compile(r"<(?:para|simpara|sect1|sec)[\s/>]")
"""DocBook and JATS have books, chapters and articles too."""
_INCLUDE = re.compile(r"""<\w+:include\s[^<>]*?\bhref\s*=\s*["']([^"'<>]*)""")
_HEAD = 20_000


def _root(text: str) -> re.Match[str] | None:
    return _ROOT.search(_DOCTYPE.sub("", _COMMENT.sub("", text[:_HEAD]), count=1))


def is_book(text: str) -> bool:
    return (root := _root(text)) is not None and root[1] in ROOTS


def is_division(text: str) -> bool:
    return (root := _root(text)) is not None and root[1] in LEVELS


def may_be_pretext(text: str) -> bool:
    """Whether XML starts with one of PreTeXt's elements. It need not be well formed."""
    root = _root(text)
    if root is None or root[1] in ROOTS:
        return root is not None
    return (
        root[1] in _FRAGMENTS and not re.search(r"\sxmlns\s*=", root[2]) and not _OTHER_SCHEMAS.search(text)
    )


def is_pretext(text: str) -> bool:
    """Whether it is a book, or a part of one that has mathematics or includes."""
    return is_book(text) or (may_be_pretext(text) and _OWN_ELEMENT.search(text) is not None)


INCLUDES = Includes((".ptx", ".xml"), lambda text: _INCLUDE.findall(_COMMENT.sub("", text)), is_book)
