"""Cutting an answer into its statements. Each is then parsed whole, and what was skipped is recorded."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from stepcheck.errors import NotationError
from stepcheck.grading.text.draft import Draft, draft_of
from stepcheck.grading.text.editors import respelt
from stepcheck.grading.text.page import Page
from stepcheck.grading.text.prose import read_prose
from stepcheck.grading.text.stretches import Piece, Stretch
from stepcheck.grading.text.wording import Word, inside, put
from stepcheck.notation import parse, tree
from stepcheck.notation.tree import Node

MAX_LENGTH = 20_000
_MAX_STATEMENTS = 200
_MARKS = re.compile(
    r"(?P<open>\\begin\b|\{)|(?P<close>\\end\b|\})|(?P<row>\r\n?|\n|\\\\(?:\[\d+\w\w\])?|\\newline\b)"
    r"|(?P<arrow><==?>|==?>|[⇒⇔⟹⟺∴]|\\(?:implies|iff|therefore|Rightarrow|Leftrightarrow|Long\w+arrow)\b"
    r"|(?:\\text\s*\{\s*|\b)(?:so|therefore|hence|thus)\b(?:\s*\})?"
    r"|(?<![. ])(?<!\bi\.e)(?<!\be\.g)(?<!\\right) {0,2}[.?] {0,2}(?= +[^\s.]))|\\.",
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
    r"\mathbb{R}": r"(?:for )?(?:all|any|every) (?:the )?real(?: number| value)?s?(?: [a-z]\b)?",
}


_PHRASE = re.compile(
    rf"\b(?:{'|'.join(_PHRASES.values())})\b(?! (?!because|since|as |to |for |exist)[a-z]+ )", re.IGNORECASE
)
_AND_SO = re.compile(r"[\d)][a-z]? *=[^\n,=]{1,80}(, +and)(?= +[a-z] *=)")
"""In `2x = 8, and x = 4` the second follows from the first."""
_LINE = re.compile(r"(?:^|(?<=\\\\))[^\S\n]*\S", re.MULTILINE)
_SIDE_WORK = re.compile(r"[\s(]*(?:[uvwt]\s*=|.*(?<![a-zA-Z])d[uvxt](?![a-zA-Z]))")
_INTEGRAL = re.compile(r"∫|\\int|\bint(?:egrate)?\(")


def read_pages(text: str, variables: frozenset[str] = frozenset()) -> list[Page]:
    """The readings of an answer, the likeliest first. `variables` are the question's. Raises NotationError.

    A comma may be a decimal one, and a seeming note or unit, as in `12 (-5)` and `5g`, may be a factor.
    """
    if len(text) > MAX_LENGTH:
        raise NotationError(f"it is longer than {MAX_LENGTH:,} characters", MAX_LENGTH)
    text = respelt(text)
    commas: tuple[bool | None, ...] = (None,)
    if re.search(r"\d,\d", text):
        bracketed = re.search(r"[(\[{][^)\]};]*\d,\d", text) and ";" not in text
        thousands = re.search(r"(?<![\d.])[1-9]\d{0,2},\d{3}\b", text)
        commas = (None, False, *(() if bracketed or thousands else (True,)))
    pages, errors = [], []
    first = draft_of(text, variables, literal=False)
    twofold = first.units or first.words or "\n" in text
    for draft in dict.fromkeys([first, draft_of(text, variables, literal=True)] if twofold else [first]):
        for decimal_comma in commas:
            try:
                pages.append(_page(draft, decimal_comma))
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
    text = text if len(text) > MAX_LENGTH else respelt(text)
    start = min(error.start, max(len(text) - 1, 0))
    lines = (text[:start] + ".").splitlines()
    line = f"line {sum(bool(each.strip()) for each in lines)}, " if len(text.strip().splitlines()) > 1 else ""
    near = text[start : start + 12].partition("\n")[0].strip()
    return f'at {line}character {len(lines[-1])} ("{near}"): {error.cause}'


def _page(draft: Draft, decimal_comma: bool | None) -> Page:
    bare = draft.text
    if sign := _BACKWARDS.fullmatch(bare):
        raise NotationError("=> is an arrow; write >= for 'at least', or = for 'equals'", sign.start(1))
    pieces = list(_pieces(bare))
    if len(pieces) > _MAX_STATEMENTS:
        raise NotationError(f"it has more than {_MAX_STATEMENTS} lines", pieces[_MAX_STATEMENTS].start)
    phrases = [each.span() for each in _PHRASE.finditer(bare) if not _is_denied(each)]
    words = [
        word
        for word in draft.words
        if inside(word.start, [(p.start, p.end) for p in pieces]) and not inside(word.start, phrases)
    ]
    reading = read_prose(bare, pieces, words, [(each.start, each.end) for each in draft.units])
    reading.steps = [
        replace(each, in_prose=True) if words and inside(each.end - 1, draft.maths) else each
        for each in reading.steps
    ]
    statements: list[Node] = []
    kept: list[Stretch] = []
    for stretch in reading.steps:
        sign = _CONTINUES.match(bare, stretch.start)
        try:
            node = _parsed(draft, sign.end() if sign else stretch.start, stretch.end, decimal_comma)
        except NotationError:
            if not any(each.in_prose for each in reading.steps):
                raise
            # Of a chain that cannot all be read, the end may still give its result.
            signs = (
                each.end() for each in re.compile(r"(?<![<>!\\])=").finditer(bare, stretch.start, stretch.end)
            )
            endings = [replace(stretch, start=at) for at in signs if stretch is reading.steps[-1]]
            if (ending := next(_readable(draft, endings, decimal_comma), None)) is not None:
                node, sign, stretch = ending, None, replace(stretch, start=ending.start, in_prose=True)
            elif stretch is reading.steps[-1]:
                raise
            else:
                continue
        if sign and statements:
            above = statements.pop(_continued_line(draft, statements))
            node = _continued(above, "=" if sign[1] == "=" else "≈", node)
        statements.append(node)
        kept.append(stretch)
    if not statements:
        raise NotationError("there is no mathematics in it", 0, len(bare))
    return Page(
        draft.shown,
        tuple(statements),
        tuple(each.start() for each in _LINE.finditer(bare))
        if words
        else tuple(p.start for p in pieces if p.new_line),
        draft.units,
        tuple((each.start, each.end) for each in draft.names),
        _skipped(draft, pieces, kept, words),
        tuple((each.start, each.end) for each in kept if each.in_prose),
        tuple(_readable(draft, reading.denied, decimal_comma)),
        tuple(_readable(draft, reading.rivals, decimal_comma)),
        tuple(
            (node, (b.start, b.end))
            for a, b in reading.places
            for node in _readable(draft, [a], decimal_comma)
        ),
        reading.doubt,
        reading.branches,
        reading.wording,
        reading.label,
    )


def _is_denied(phrase: re.Match[str]) -> bool:
    return bool(re.search(r"(?:not|n't)\W+(?:\w+\W+){0,3}$", phrase.string[: phrase.start()][-40:]))


def _parsed(draft: Draft, start: int, end: int, decimal_comma: bool | None) -> Node:
    piece = " " * start + draft.text[start:end].replace("\n", " ")
    # Dollars tell the parser that this is LaTeX, and it then still allows what people type.
    fenced = f"${piece[1:]}$" if draft.latex and piece.startswith(" ") else piece
    node = _phrase(draft.text, start, end) or parse(fenced, decimal_comma=decimal_comma)
    names = {each.letter: rf"\mathrm{{{each.name}}}" for each in draft.names}

    def named(part: Node) -> Node | None:
        return (
            replace(part, text=names[part.text])
            if isinstance(part, tree.Name) and part.text in names
            else None
        )

    return tree.replace(node, named) if names else node


def _readable(draft: Draft, stretches: list[Stretch], decimal_comma: bool | None) -> Iterator[Node]:
    for each in stretches:
        with suppress(NotationError):
            yield _parsed(draft, each.start, each.end, decimal_comma)


def _continued_line(draft: Draft, statements: list[Node]) -> int:
    """A line that opens with `=` carries on an integral, past the lines that set up a substitution."""
    for at in reversed(range(len(statements))):
        source = draft.shown[statements[at].start : statements[at].end + 1]
        if _INTEGRAL.search(source) and not re.match(r"\s*v\s*=", source):
            return at
        if not (isinstance(statements[at], tree.Chain | tree.Group) and _SIDE_WORK.match(source)):
            break
    return -1


def _skipped(draft: Draft, pieces: list[Piece], kept: list[Stretch], words: list[Word]) -> tuple[str, ...]:
    """What was not read as a step, sentence by sentence."""
    rest = put(draft.shown, [(each.start, each.end, "…") for each in kept])
    found = [" ".join(rest[piece.start : piece.end].split()).strip("… .,:") for piece in pieces if words]
    return tuple(
        dict.fromkeys(
            each for each in (*found, *(noun.text for noun in draft.nouns)) if re.search(r"\w", each)
        )
    )


def _pieces(text: str) -> Iterator[Piece]:
    start, new_line, opening = 0, True, ""
    for end, after, is_row in (*_breaks(text), (len(text), len(text), True)):
        goes_on = _UNFINISHED.search(text, max(start, end - 40), end) or _JOINED.match(text, after)
        if is_row and end < len(text) and goes_on and text[end] != "\\":
            continue
        if lead := _LEAD.match(text, start, end):
            start, opening = lead.end(), opening + lead[0]
        if text[start:end].strip(" \t\r\n.;:"):
            yield Piece(start, end, new_line, opening.strip())
            new_line, opening = False, ""
        start, new_line = after, new_line or is_row


def _breaks(text: str) -> list[tuple[int, int, bool]]:
    found, depth = [], 0
    for mark in _MARKS.finditer(text):
        depth += (mark.lastgroup == "open") - (mark.lastgroup == "close")
        if depth <= 0 and mark.lastgroup in ("row", "arrow"):
            found.append((mark.start(), mark.end(), mark.lastgroup == "row"))
    if "lim" not in text and re.search("[=<>]", _PLAIN_ARROW.sub("", text)):
        found += [(*arrow.span(), False) for arrow in _PLAIN_ARROW.finditer(text)]
    found += [(*each.span(1), False) for each in _AND_SO.finditer(text)]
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
