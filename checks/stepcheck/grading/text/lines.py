"""Cutting an answer into its statements. Each is then parsed whole, so that nothing in it is skipped."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace

from stepcheck.errors import NotationError
from stepcheck.grading.text.remarks import without_remarks
from stepcheck.notation import detect_dialect, parse, tree
from stepcheck.notation.tree import Node

MAX_LENGTH = 20_000
_MAX_STATEMENTS = 200
_MARKS = re.compile(
    r"(?P<open>\\begin\b|\{)|(?P<close>\\end\b|\})|(?P<row>\r\n?|\n|\\\\(?:\[\d+\w\w\])?|\\newline\b)"
    r"|(?P<arrow><==?>|==?>|[⇒⇔⟹⟺∴]|\\(?:implies|iff|therefore|Rightarrow|Leftrightarrow|Long\w+arrow)\b"
    r"|(?:\\text\s*\{\s*|\b)(?:so|therefore|hence|thus)\b(?:\s*\})?)|\\.",
    re.IGNORECASE,
)
_PLAIN_ARROW = re.compile(r"--?>|→|\\(?:to|rightarrow)\b")
_LEAD = re.compile(
    r"(?:[\s&,]|(?:\\text\s*\{\s*)?(?:(?:the\s+)?(?:final\s+)?(?:answers?|ans|solutions?|roots?)"
    r"\s*(?::|=|is\b|are\b)|(?:step|case)\s*\d+\s*[:.)]|\d\d?\)(?=\s)"
    r"|(?:then|now|let(?=\s+[^-+*/=\s])|check(?:ing)?|we (?:get|have)|(?:which|this) gives|giving)\b:?)"
    r"(?:\s*\})?)*",
    re.IGNORECASE,
)
_BACKWARDS = re.compile(r"\s*[a-zA-Z]\s*(=>)[^=<>]*")
_CONTINUES = re.compile(r"(=(?![=>])|≈|\\approx\b)[\s&]*")
_JOINED = re.compile(r"\s*(?:\\text\s*\{\s*)?(?:or|and)\b")
_UNFINISHED = re.compile(r"(?:[-+*/=(\[]|\b(?:or|and)\s*\}?|\\cdot|\\times)\s*$")
_LOOSE = re.compile(r"/\s*[\d.]+(?!e[-+]?\d)[a-zA-Zπ(]|(?:e|\d)\^-?\d+[a-zA-Z]|\^(?:1/\d|3/2|2/3)")
_PHRASES = {
    r"\emptyset": r"(?:there (?:are|is) )?no (?:real )?(?:solution|root|zero|value)s?"
    r"|none|(?:the )?empty set",
    r"\mathbb{R}": r"(?:for )?(?:all|any|every) (?:the )?real(?: number| value)?s?(?: [a-z])?",
}


@dataclass(frozen=True)
class Page:
    """The statements of an answer. A line that opens with `=` is part of the statement above it."""

    text: str
    statements: tuple[Node, ...]
    starts: tuple[int, ...]
    """Where each line that is not blank begins."""

    def line(self, node: Node) -> int:
        return bisect_right(self.starts, node.start) or 1

    def source(self, node: Node) -> str:
        return " ".join(self.text[node.start : node.end].split())


def read_pages(text: str) -> list[Page]:
    """The readings of an answer: one, or two if a comma may be a decimal one. Raises NotationError."""
    if not re.search(r"\d,\d", text):
        return [_page(text, None)]
    bracketed = re.search(r"[(\[{][^)\]};]*\d,\d", text) and ";" not in text
    thousands = re.search(r"(?<![\d.])[1-9]\d{0,2},\d{3}\b", text)
    pages, errors = [], []
    for decimal_comma in (None, False, *(() if bracketed or thousands else (True,))):
        try:
            pages.append(_page(text, decimal_comma))
        except NotationError as error:
            errors.append(error)
    if not pages:
        raise errors[0]
    return list(dict.fromkeys(pages))


def is_easily_misread(page: Page) -> bool:
    """Whether a short answer has something like 1/2x or e^2x, which its writer may mean another way."""
    return len(page.text) < 200 and len(page.statements) == 1 and bool(_LOOSE.search(page.text))


def unread_place(text: str, error: NotationError) -> str:
    """Where and why, to follow "could not be read"."""
    start = min(error.start, max(len(text) - 1, 0))
    lines = (text[:start] + ".").splitlines()
    line = f"line {sum(bool(each.strip()) for each in lines)}, " if len(text.strip().splitlines()) > 1 else ""
    near = text[start : start + 12].partition("\n")[0].strip()
    return f'at {line}character {len(lines[-1])} ("{near}"): {error.cause}'


def _page(text: str, decimal_comma: bool | None) -> Page:
    if len(text) > MAX_LENGTH:
        raise NotationError(f"it is longer than {MAX_LENGTH:,} characters", MAX_LENGTH)
    dialect = detect_dialect(text)
    bare = without_remarks(text)
    if sign := _BACKWARDS.fullmatch(bare):
        raise NotationError("=> is an arrow; write >= for 'at least', or = for 'equals'", sign.start(1))
    statements: list[Node] = []
    starts: list[int] = []
    for start, end, new_line in _pieces(bare):
        if len(statements) == _MAX_STATEMENTS:
            raise NotationError(f"it has more than {_MAX_STATEMENTS} lines", start)
        starts += [start] if new_line else []
        sign = _CONTINUES.match(bare, start)
        piece = " " * (at := sign.end() if sign else start) + bare[at:end].replace("\n", " ")
        # Dollars tell the parser that this is LaTeX, and it then still allows what people type.
        fenced = f"${piece[1:]}$" if dialect == "latex" and piece.startswith(" ") else piece
        node = _phrase(bare, at, end) or parse(fenced, decimal_comma=decimal_comma)
        if sign and statements:
            node = _continued(statements.pop(), "=" if sign[1] == "=" else "≈", node)
        statements.append(node)
    if not statements:
        raise NotationError("there is no mathematics in it", 0, len(text))
    return Page(bare, tuple(statements), tuple(starts))


def _pieces(text: str) -> Iterator[tuple[int, int, bool]]:
    """The start and end of each statement, and whether it is the first on its line."""
    start, new_line = 0, True
    for end, after, is_row in (*_breaks(text), (len(text), len(text), True)):
        goes_on = _UNFINISHED.search(text, max(start, end - 40), end) or _JOINED.match(text, after)
        if is_row and end < len(text) and goes_on and text[end] != "\\":
            continue
        lead = _LEAD.match(text, start, end)
        start = lead.end() if lead else start
        if text[start:end].strip(" \t.;"):
            yield start, end, new_line
            new_line = False
        start, new_line = after, new_line or is_row


def _breaks(text: str) -> list[tuple[int, int, bool]]:
    found, depth = [], 0
    for mark in _MARKS.finditer(text):
        depth += (mark.lastgroup == "open") - (mark.lastgroup == "close")
        if depth <= 0 and mark.lastgroup in ("row", "arrow"):
            found.append((mark.start(), mark.end(), mark.lastgroup == "row"))
    if "lim" not in text and re.search("[=<>]", _PLAIN_ARROW.sub("", text)):
        found += [(*arrow.span(), False) for arrow in _PLAIN_ARROW.finditer(text)]
    return sorted(found)


def _phrase(text: str, start: int, end: int) -> Node | None:
    words = " ".join(re.sub(r"\\(?:text|mathrm)|[{}.]", " ", text[start:end]).lower().split())
    name = next((name for name, pattern in _PHRASES.items() if re.fullmatch(pattern, words)), None)
    return None if name is None else tree.Name(name, start=start, end=end)


def _continued(before: Node, relation: str, after: Node) -> Node:
    """`before`, then the relation, then `after`. Of a list such as `3 or 1`, the first item goes on."""
    if isinstance(after, tree.Operation) and after.operator in ("or", "and"):
        first, *rest = after.operands
        return replace(after, operands=(_continued(before, relation, first), *rest), start=before.start)
    left, right = (
        each if isinstance(each, tree.Chain) else tree.Chain((each,), ()) for each in (before, after)
    )
    relations = (*left.relations, relation, *right.relations)
    return tree.Chain((*left.sides, *right.sides), relations, start=before.start, end=after.end)
