"""LaTeX to MathML that is safe to put in a page.

latex2mathml copies its input into its output unescaped, and passes over what it does not know. So
its tree is rebuilt here from a fixed set of elements and attributes, and whatever does not fit is
refused, for the caller to show as source.
"""

from __future__ import annotations

import re
from functools import lru_cache
from html import escape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from latex2mathml.symbols_parser import convert_symbol

from stepcheck.escaping import contained_latex, one_line
from stepcheck.output.typography import clauses, polish, split, width

LONGEST_LATEX = 8000

_TOKENS = {"mi", "mn", "mo", "mtext", "mspace"}
_ROWS = {"mrow", "mstyle", "msqrt", "mphantom", "mpadded", "menclose", "mtable", "mtr", "mtd"}
_ARITY = dict.fromkeys(("mfrac", "mroot", "msub", "msup", "munder", "mover"), 2)
_ARITY |= dict.fromkeys(("msubsup", "munderover"), 3)
_FLAG, _LENGTH = "true|false", r"0(pt|in)?|\d(\.\d+)?e[mx]"
_ATTRIBUTES = {
    **dict.fromkeys(("stretchy", "accent", "accentunder", "displaystyle", "movablelimits"), _FLAG),
    **dict.fromkeys(("width", "minsize", "maxsize", "linethickness"), _LENGTH),
    "form": "prefix|infix|postfix",
    "scriptlevel": "[012]",
    "columnalign": "left|right",
    "mathvariant": "[a-z-]+",
    "notation": "[a-z ]+",
}
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{1,5});")
_RESPELLINGS = (
    (r"(\\i+nt)\s*\\limits", r"\1"),
    (r"\\(begin|end)\s*\{aligned\}", r"\\\1{align*}"),
    (r"\\(begin|end)\s*\{gathered\}", r"\\\1{matrix}"),
    (r"\\mathop\s*\{\\(?:mathrm|text)\{(\w+)\}\}", r"\\operatorname{\1}"),
    # In a group of its own, a matrix can take a power, and its brackets stretch to it alone.
    (r"\\begin\s*\{[pbBvV]matrix\}", r"{\g<0>"),
    (r"\\end\s*\{[pbBvV]matrix\}", r"\g<0>}"),
    # The converter takes a bracket here for an option, and drops the first entry.
    (r"\\begin\s*\{(\w?matrix|cases)\}(?=\s*\[)", r"\g<0>{}"),
    (r"\\not\s*=", r"\\neq "),
    (r"\\sim(?![A-Za-z])", "∼"),
    (r"(?<=\d)\{,\}(?=\d)", r"\\text{,}"),
)
_WIDE_EM = (30, 40, 55, 75)


class _Unfit(Exception):
    """The converter's tree is not MathML that shows the formula faithfully."""


@lru_cache(maxsize=4096)
def mathml(latex: str, *, display: bool = False) -> str | None:
    """One or more `<math>` elements, between which a line may break; None if `latex` does not convert."""
    source = contained_latex(latex) if len(latex) <= LONGEST_LATEX else None
    if source is None or re.search(r"&\\?#", source):
        return None
    for pattern, replacement in _RESPELLINGS:
        source = re.sub(pattern, replacement, source)
    try:
        row = _rebuild(convert_to_element(source, display="block" if display else "inline")[0])
        polish(row)
        return _breakable(split(row), display) or None
    except Exception:  # The converter's own errors have no common base, and it raises built-in ones too.
        return None


def _breakable(pieces: list[Element], display: bool) -> str:
    groups = clauses(pieces)
    if len(groups) == 1:
        return "<wbr>".join(_math(piece, display) for piece in pieces)
    return "".join(f'<span class="clause">{_breakable(group, display)}</span>' for group in groups)


def _rebuild(element: Element) -> Element:
    tag = element.tag
    if tag not in _TOKENS and tag not in _ROWS and _ARITY.get(tag) != len(element):
        raise _Unfit
    allowed = {k: v for k, v in element.items() if k in _ATTRIBUTES and re.fullmatch(_ATTRIBUTES[k], v)}
    copy = Element(tag, allowed)
    if tag in _TOKENS:
        copy.text = _text(element)
        # The converter marks `\mathrm{d}` only by writing the letter as a character reference.
        if tag == "mi" and copy.text.isascii() and copy.text.isalpha() and copy.text != element.text:
            copy.set("mathvariant", "normal")
    else:
        copy.extend([_rebuild(child) for child in element])
    return copy


def _text(token: Element) -> str:
    text = token.text or ""
    if token.tag == "mtext":
        text = re.sub(r"\\([&%_#{}])", r"\1", text)
    elif token.tag == "mo" and text.startswith("\\") and (code := convert_symbol(text)):
        text = chr(int(code, 16))
    # What is left of these is a command or an alignment that the converter did not know.
    if len(token) or "\\" in text or "$" in text or (token.tag == "mi" and text in ("&", "{", "}")):
        raise _Unfit
    text = one_line(_REFERENCE.sub(lambda match: chr(int(match[1], 16)), text))
    # The stroke of `\not` is a character that fonts may lack, and without it the sense is reversed.
    if "⧸" in text:
        raise _Unfit
    return text


def _math(line: Element, display: bool) -> str:
    """`data-wide` lets the style sheet shrink what a printed page could not hold."""
    size = width(line)
    wide = sum(size > limit for limit in _WIDE_EM)
    attributes = (' displaystyle="true"' if display else "") + (f' data-wide="{wide}"' if wide else "")
    return f"<math{attributes}>{''.join(map(_serialise, line))}</math>"


def _serialise(element: Element) -> str:
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in element.items())
    content = escape(element.text or "") + "".join(map(_serialise, element))
    return f"<{element.tag}{attributes}>{content}</{element.tag}>"
