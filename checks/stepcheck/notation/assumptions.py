r"""Assumptions as people write them: `k>0; n integer`, `0<p<1`, `a, b > 0`, `n \in \mathbb{N}`."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

from stepcheck.errors import NotationError
from stepcheck.notation import tree
from stepcheck.notation.context import Assumptions, Shape
from stepcheck.notation.names import free_names, is_name
from stepcheck.notation.printing import canonical
from stepcheck.notation.reading import parse
from stepcheck.notation.tree import Node

_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
_PROPERTIES = ("symmetric", "skew", "orthogonal", "diagonal", "idempotent", "definite")
_KINDS = {
    **dict.fromkeys(("integer", "int", "whole", "natural", "even", "odd"), "integers"),
    **dict.fromkeys(("real", "variable", "number", "scalar", "rational"), "letters"),
    **dict.fromkeys(("matrix", "matrices", "operator", "square", *_PROPERTIES), "matrices"),
    **dict.fromkeys(("process", "processes"), "processes"),
    "complex": "complexes",
    "constant": "constants",
    "event": "events",
    "function": "functions",
    "random": "random",
    "vector": "vectors",
}
_PHRASES = {
    r"(?:standard\s+)?(?:brownian\s+motions?|wiener\s+process(?:es)?)|stochastic\s+process(?:es)?": "process",
    r"positive[\s-]+definite": "definite",
    r"skew[\s-]*symmetric|anti-?symmetric": "skew",
}
"""Several words that say one thing."""
_SETS = {"N": "natural", "Z": "integer", "R": "real", "Q": "real", "C": "complex"}
_WORD = rf"(?:{'|'.join(_PHRASES)}|(?:non-?)?(?:{'|'.join([*_SIGNS, *_KINDS, 'zero'])})s?)\b"
_VARIABLE = r"(?:\\[a-zA-Z]+|[a-zA-Z]+)(?:_\w|_\{\w+\})?"
_DESCRIPTION = re.compile(
    rf"(?<=[^\s;,])(?<!\band)(?:\s*\\text\{{\s*|[\s:]+)(?:(?-i:is|are|an?)\s+){{0,2}}"
    rf"(?:(\w+)\s*[x×]\s*(\w+)\s+)?"
    rf"({_WORD}(?:[\s,]+(?:and\s+)?{_WORD}){{0,4}})"
    rf"(?:\s+of\s*\}}?\s*\(?({_VARIABLE}(?:\s*(?:,|\band\b)\s*{_VARIABLE}){{0,9}})\)?)?"
    rf"\s*\}}?(?:\s*,|\s+and\b|\s*$)",
    re.IGNORECASE,
)
_ORDERS = ("=", "!=", "<", "<=", ">", ">=")
_HELP = "write a condition such as x > 0, or a name and its kind, such as n integer"
_MAX_LENGTH = 2_000


def parse_assumptions(text: str) -> Assumptions:
    """Read conditions and kinds, parted by semicolons, commas, `and` or new lines."""
    if len(text) > _MAX_LENGTH:
        raise NotationError(f"these assumptions are longer than {_MAX_LENGTH:,} characters", 0, len(text))
    found = _Collector()
    text = text.replace("$", " ")
    for clause in re.finditer(r"(?:\\;|[^;\n])+", text):
        start = clause.start()
        for described in _DESCRIPTION.finditer(text, start, clause.end()):
            found.describe(found.read(_parse(text, start, described.start())), described)
            start = described.end()
        if text[start : clause.end()].strip() and (left := found.read(_parse(text, start, clause.end()))):
            raise NotationError(
                f"this says nothing about {canonical(left[0])}; {_HELP}", left[0].start, left[0].end
            )
    return found.result()


def _parse(text: str, start: int, end: int) -> Node:
    """Blanks in front keep the offsets those of the whole text."""
    try:
        return parse(" " * start + text[start:end], decimal_comma=False)
    except NotationError as error:
        raise NotationError(f"{error.cause}; {_HELP}", error.start, error.end) from None


def _items(node: Node) -> Iterator[Node]:
    match node:
        case tree.Group("", "", items) | tree.Operation("and", items):
            for item in items:
                yield from _items(item)
        case _:
            yield node


class _Collector:
    def __init__(self) -> None:
        self.conditions: list[Node] = []
        self.names: defaultdict[str, set[str]] = defaultdict(set)
        self.matrices: dict[str, Shape] = {}
        self.properties: list[tuple[str, str]] = []
        self.dependent: dict[str, tuple[str, ...]] = {}

    def result(self) -> Assumptions:
        kinds = {kind: frozenset(names) for kind, names in self.names.items()}
        kinds["vectors"] = kinds.get("vectors", frozenset()) - self.matrices.keys()
        return Assumptions(
            tuple(self.conditions),
            matrices=tuple(self.matrices.items()),
            properties=tuple(self.properties),
            dependent=tuple(self.dependent.items()),
            **kinds,
        )

    def read(self, node: Node) -> list[Node]:
        """Take in the conditions, and give back the names at the end that still wait for one."""
        waiting: list[Node] = []
        for item in _items(node):
            if isinstance(item, tree.Chain):
                for subject in (*waiting, item.sides[0]):
                    self._chain(
                        tree.Chain(
                            (subject, *item.sides[1:]), item.relations, start=subject.start, end=item.end
                        )
                    )
                waiting = []
            elif isinstance(item, tree.Operation) and item.operator in ("or", "not"):
                self.conditions.append(item)
            elif isinstance(item, tree.Group) and len(item.items) == 1 and item.open == "(":
                waiting += self.read(item.items[0])
            else:
                waiting.append(item)
        return waiting

    def _chain(self, chain: tree.Chain) -> None:
        subject, last = chain.sides[0], chain.sides[-1]
        if chain.relations == ("∈",) and not isinstance(last, tree.Group | tree.Operation):
            self._member(subject, last)
            return
        if not set(chain.relations) <= {*_ORDERS, "∈", "∉"}:
            raise NotationError(f"this relation cannot be assumed; {_HELP}", chain.start, chain.end)
        self.conditions.append(chain)
        # Only a name that stands alone is declared, so `x < e` leaves e the constant, and `e > 0` does not.
        subjects = chain.sides[1:-1] or [side for side in chain.sides if free_names(side)][:1]
        self.names["letters"] |= {canonical(side) for side in subjects if is_name(side)}

    def _member(self, subject: Node, group: Node) -> None:
        spelt = re.fullmatch(r"(?:\\math\w+\{)?([NZRQC])\1?\}?(.*)", canonical(group).replace(" ", ""))
        marks = re.sub(r"\\text|[{}_^]", "", spelt[2]) if spelt else ""
        size = re.fullmatch(r"(\w+?)(?:\\times(\w+))?", marks) if spelt and spelt[1] == "R" else None
        words = {"": [], "0": [], "+": ["positive"], ">0": ["positive"], "-": ["negative"], "*": ["nonzero"]}
        words |= {">=0": ["nonnegative"], "0+": ["nonnegative"]}
        if spelt and marks in words:
            self._declare(subject, [_SETS[spelt[1]], *words[marks]])
        elif size:
            self.matrices[canonical(subject)] = _size(size[1]), _size(size[2] or "1")
        else:
            raise NotationError(
                "this set is not known; use N, Z, R, C or an interval", group.start, group.end
            )

    def describe(self, subjects: list[Node], described: re.Match[str]) -> None:
        if not subjects:
            raise NotationError(f"no name stands before this; {_HELP}", *described.span(3))
        words = [_plain_word(word) for word in re.findall(_WORD, described[3].lower())]
        if described[4] and "function" not in words:
            raise NotationError("only a function is of variables, as in m function of t", *described.span(4))
        for subject in subjects:
            if described[1]:
                self.matrices[canonical(subject)] = _size(described[1]), _size(described[2])
            if described[4]:
                self._depend(subject, described)
            self._declare(subject, words, is_dependent=bool(described[4]))

    def _depend(self, subject: Node, described: re.Match[str]) -> None:
        listed = re.sub(r"\band\b", " , ", described[4], flags=re.IGNORECASE)
        listed = re.sub(r"\btime\b", "t   ", listed)
        variables = list(_items(_parse(" " * described.start(4) + listed, *described.span(4))))
        subject = subject.head if isinstance(subject, tree.Apply) else subject
        if not all(map(is_name, variables)) or subject in variables:
            raise NotationError("these are not the names of other variables", *described.span(4))
        self.dependent[canonical(subject)] = tuple(map(canonical, variables))

    def _declare(self, subject: Node, words: list[str], *, is_dependent: bool = False) -> None:
        if isinstance(subject, tree.Apply) and {"function", "process"} & set(words):
            subject = subject.head
        elif isinstance(subject, tree.Subscript) and "process" in words and canonical(subject.index) == "t":
            subject = subject.base
        name = canonical(subject)
        for word in words:
            if word not in _SIGNS and not (word in _KINDS and is_name(subject)):
                raise NotationError(f"{name} cannot be assumed {word}; {_HELP}", subject.start, subject.end)
            if _KINDS.get(word) == "matrices":
                if "vector" in words:
                    raise NotationError(
                        f"a vector cannot be assumed {word}; write u^T v = 0", subject.start, subject.end
                    )
                self.matrices.setdefault(name, ("n", "n"))
                self.properties += [(name, word)] * (word in _PROPERTIES)
            elif word in _KINDS and not (word == "function" and is_dependent):
                self.names[_KINDS[word]].add(name)
            self._condition(subject, word)
        if is_name(subject) and "function" not in words:
            self.names["letters"].add(name)

    def _condition(self, subject: Node, word: str) -> None:
        span = {"start": subject.start, "end": subject.end}
        if word in _SIGNS or word == "natural":
            self.conditions.append(
                tree.Chain((subject, tree.Number("0", **span)), (_SIGNS.get(word, ">="),), **span)
            )
        elif word in ("even", "odd"):
            remainder = tree.Operation("mod", (subject, tree.Number("2", **span)), **span)
            self.conditions.append(
                tree.Chain((remainder, tree.Number(str(int(word == "odd")), **span)), ("=",), **span)
            )


def _plain_word(word: str) -> str:
    word = next((plain for phrase, plain in _PHRASES.items() if re.fullmatch(phrase, word)), word).replace(
        "-", ""
    )
    word = "process" if word == "processes" else word
    return word if word in _KINDS else word.removesuffix("s")


def _size(text: str) -> int | str:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 9 else text
