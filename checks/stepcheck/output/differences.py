"""A printed formula and its correction, with what differs marked in each. This compares spelling only."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import groupby

from stepcheck.escaping import contained_latex
from stepcheck.output.mathml import LONGEST_LATEX, mathml
from stepcheck.results import Math

_TOKEN = re.compile(
    r"(?:\\(?:text|operatorname|math[a-z]+)\s*\{[^{}]*\}|\\(?:begin|end)\s*\{\w+\*?\}"
    r"|\\(?:left|right)\s*(?:\\[A-Za-z]+|\\.|[^A-Za-z])|\\[A-Za-z]+(?:\\limits)?|\{,\}|\\.|.)\s*",
    re.S,
)
_OPENER = re.compile(r"\{\s*$|\\begin|\\left[^A-Za-z]")
_CLOSER = re.compile(r"\}|\\end|\\right[^A-Za-z]")
_ARGUMENTS = dict.fromkeys(("^", "_", r"\sqrt", r"\bar", r"\hat", r"\tilde", r"\dot", r"\vec"), 1)
_ARGUMENTS |= dict.fromkeys((r"\frac", r"\tfrac", r"\dfrac", r"\binom"), 2)
_LAYOUT = {"&", "\\\\"}
_LEAST_LIKENESS = 0.5
"""Stretches that share less than this are marked whole, since what they share is chance."""


@dataclass(frozen=True)
class _Node:
    """A symbol, or a construct with rows inside it. The rows stand between the pieces of its frame."""

    frame: tuple[str, ...]
    rows: tuple[_Row, ...] = ()

    @property
    def shape(self) -> str:
        return "".join("".join(self.frame).split())

    def written(self, rows: list[str] | None = None) -> str:
        rows = list(map(_written, self.rows)) if rows is None else rows
        return "".join(piece + row for piece, row in zip(self.frame, [*rows, ""], strict=True))


_Row = tuple[_Node, ...]


def marked(printed: Math, corrected: Math) -> tuple[Math, Math]:
    r"""Each with its differences in `\boxed{}`, and in «» in its text.

    >>> [each.text for each in marked(Math("a - 1", "a - 1"), Math("a + 1", "a + 1"))]
    ['a «-» 1', 'a «+» 1']
    """
    texts, latex = _marked_texts(printed.text, corrected.text), (printed.latex, corrected.latex)
    first, second = (contained_latex(each) if len(each) <= LONGEST_LATEX else None for each in latex)
    if first and second and max(first.count("{"), second.count("{")) < 200:
        boxed = _marked_rows(*(_row(_TOKEN.findall(each)[::-1]) for each in (first, second)))
        latex = boxed if all(mathml(each, display=True) for each in boxed) else latex
    return Math(texts[0], latex[0]), Math(texts[1], latex[1])


def _marked_texts(first: str, second: str) -> tuple[str, str]:
    words = [re.findall(r"\s*(?:[^\W_]+|\S)", text) for text in (first, second)]
    marks = ["", ""]
    matcher = SequenceMatcher(None, list(map(str.strip, words[0])), list(map(str.strip, words[1])))
    for tag, *ends in matcher.get_opcodes():
        for side in (0, 1):
            piece = "".join(words[side][ends[2 * side] : ends[2 * side + 1]])
            marks[side] += piece if tag == "equal" else re.sub(r"\S.*", r"«\g<0>»", piece, flags=re.S)
    return marks[0], marks[1]


def _row(tokens: list[str]) -> _Row:
    """Up to whatever closes it. The tokens are in reverse, so that the next one is popped."""
    nodes = []
    while tokens and not _CLOSER.match(tokens[-1]):
        nodes.append(_node(tokens))
    return tuple(nodes)


def _node(tokens: list[str]) -> _Node:
    token = tokens.pop()
    if _OPENER.match(token):
        inside = _row(tokens)
        return _Node((token, tokens.pop() if tokens else ""), (inside,))
    rows: list[_Row] = []
    while len(rows) < _ARGUMENTS.get(token.strip(), 0) and tokens and not _CLOSER.match(tokens[-1]):
        argument = _node(tokens)
        rows.append(argument.rows[0] if argument.shape == "{}" else (argument,))
    if not rows:
        return _Node((token,))
    return _Node((token.strip() + "{", *["}{"] * (len(rows) - 1), "} "), tuple(rows))


def _written(row: _Row) -> str:
    return "".join(node.written() for node in row)


def _keys(row: _Row) -> list[str]:
    return ["".join(node.written().split()) for node in row]


def _marked_rows(first: _Row, second: _Row) -> tuple[str, str]:
    pieces: list[tuple[str, str]] = []
    for tag, a, b, c, d in SequenceMatcher(None, _keys(first), _keys(second), autojunk=False).get_opcodes():
        old, new = first[a:b], second[c:d]
        pieces += [(_written(old), _written(new))] if tag == "equal" else _changes(old, new)
    return "".join(old for old, _ in pieces), "".join(new for _, new in pieces)


def _changes(first: _Row, second: _Row) -> Iterator[tuple[str, str]]:
    """Of two stretches that differ, constructs of one shape are compared inside, and the rest is marked."""
    matcher = SequenceMatcher(None, [n.shape for n in first], [n.shape for n in second], autojunk=False)
    for tag, a, b, c, d in matcher.get_opcodes():
        if tag != "equal":
            yield _boxed(first[a:b]), _boxed(second[c:d])
            continue
        for old, new in zip(first[a:b], second[c:d], strict=True):
            if SequenceMatcher(None, _keys((old,))[0], _keys((new,))[0]).ratio() < _LEAST_LIKENESS:
                yield _boxed((old,)), _boxed((new,))
                continue
            rows = [_marked_rows(*pair) for pair in zip(old.rows, new.rows, strict=True)]
            yield old.written([row for row, _ in rows]), new.written([row for _, row in rows])


def _boxed(row: _Row) -> str:
    """A box cannot hold the edge of a cell, nor a script without its base."""
    pieces = []
    for is_layout, group in groupby(row, key=lambda node: node.shape in _LAYOUT):
        nodes = list(group)
        while nodes and nodes[0].shape in ("^{}", "_{}"):
            script = nodes.pop(0)
            pieces.append(script.written([_boxed(script.rows[0])]))
        rest = _written(tuple(nodes))
        pieces.append(rest if is_layout or not rest else rf"\boxed{{{rest.strip()}}}")
    return "".join(pieces)
