"""A formula's syntax tree as LaTeX, each part of which knows the Typst that it stands for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

from stepcheck.documents.readers.typst import functions
from stepcheck.documents.readers.typst.functions import Parts, parts_of
from stepcheck.documents.readers.typst.scanner import Node
from stepcheck.documents.readers.typst.symbols import SHORTHANDS, listed_as
from stepcheck.documents.readers.typst.values import (
    Arguments,
    Builtin,
    Closure,
    Content,
    Equation,
    Part,
    Scope,
    Site,
    Unknown,
    Value,
)

_CHARACTERS = {
    **{sign: f"\\{sign}" for sign in "{}%#$&_"},
    "\\": r"\backslash ",
    "^": r"\wedge ",
    "~": r"\sim ",
}
_MARKS = {"break": r"\\ ", "align": "&"}


class Evaluator(Protocol):
    call_site: Site | None

    def evaluate(self, node: Node, scope: Scope) -> Value: ...
    def math_name(self, name: str, scope: Scope, site: Site) -> Value: ...
    def call(self, function: Value, arguments: Arguments, scope: Scope, site: Site) -> Value: ...
    def spend(self, amount: int, site: Site) -> None: ...


class Translator:
    def __init__(self, evaluator: Evaluator, scope: Scope) -> None:
        self.evaluator = evaluator
        self.scope = scope

    def sequence(self, nodes: Sequence[Node]) -> Parts:
        parts: Parts = []
        for index, node in enumerate(nodes):
            if index and nodes[index - 1].end < node.start:
                parts.append(Part(" ", Site(self.scope.origin, nodes[index - 1].end, node.start)))
            parts += self._parts(node)
        return parts

    def _parts(self, node: Node) -> Parts:
        site = self.scope.site(node)
        match node.kind:
            case "run" | "group" | "argument" | "spread":
                return self.sequence(node.children)
            case "fraction":
                above, below = map(self._bare, node.children)
                return [Part(r"\frac{", site), *above, Part("}{", site), *below, Part("}", site)]
            case "root":
                opener = rf"\sqrt[{node.text}]{{" if node.text else r"\sqrt{"
                return [Part(opener, site), *self._bare(node.children[0]), Part("}", site)]
            case "attach":
                return self._attached(node)
            case "name" | "code":
                return self._placed(self._value(node), site)
            case "call":
                return self._call(node)
        return [Part(_token(node), site)]

    def _bare(self, node: Node) -> Parts:
        """Round brackets around an operand only say how far it reaches."""
        if node.kind == "group" and (node.children[0].text, node.children[-1].text) == ("(", ")"):
            return self.sequence(node.children[1:-1])
        return self._parts(node)

    def _attached(self, node: Node) -> Parts:
        base, *rest = node.children
        parts = self._parts(base) + [p for each in rest if each.kind == "primes" for p in self._parts(each)]
        scripts = [
            (e.text, self._bare(e.children[0]), self.scope.site(e)) for e in rest if e.kind == "script"
        ]
        return functions.attached(parts, scripts, self.scope.site(node))

    def _value(self, node: Node) -> Value:
        if node.kind == "code":
            return self.evaluator.evaluate(node.children[0], self.scope)
        return self.evaluator.math_name(node.text, self.scope, self.scope.site(node))

    def _placed(self, value: Value, site: Site) -> Parts:
        """What a definition brings is put down to the name or the call that stands here.

        A blank at either end lets a stretch that leaves an argument take the whole call.
        """
        parts = parts_of(value, site)
        self.evaluator.spend(len(parts), site)
        if self.evaluator.call_site is not None:
            return parts
        parts = put_down_to(site, parts)
        if not parts or parts[0].site != site or parts[-1].site != site:
            return [Part(" ", site), *parts, Part(" ", site)]
        return parts

    def _call(self, node: Node) -> Parts:
        name, brackets = node.children
        function, site = self._value(name), self.scope.site(node)
        if isinstance(function, Unknown) and brackets.children[3:] and not brackets.children[-2].children:
            brackets = replace(brackets, children=(*brackets.children[:-3], brackets.children[-1]))  # `f(a;)`
        if not _is_function(function):
            return self._placed(function, self.scope.site(name)) + self._parts(brackets)
        return self._placed(self.evaluator.call(function, self._arguments(brackets), self.scope, site), site)

    def _arguments(self, brackets: Node) -> Arguments:
        """Semicolons gather the arguments before them into arrays."""
        rows: list[Value] = []
        row: list[Value] = []
        named: dict[str, Value] = {}
        for argument, after in zip(brackets.children[1::2], brackets.children[2::2], strict=True):
            value = self._argument(argument.children)
            if argument.text:
                named[argument.text] = value
            elif argument.kind == "spread" and isinstance(value, Arguments):
                row, named = [*row, *value.positional], named | value.named
            elif argument.kind == "spread":
                row += value if isinstance(value, tuple) else [Unknown()]
            elif argument.children or after.text == ",":
                row.append(value)
            if after.text == ";":
                rows, row = [*rows, tuple(row)], []
        return Arguments(tuple([*rows, tuple(row)] if rows and row else rows or row), named)

    def _argument(self, nodes: Sequence[Node]) -> Value:
        """A name or code on its own keeps its value, which may be a setting or a function."""
        if len(nodes) == 1 and nodes[0].kind in ("name", "code"):
            value = self._value(nodes[0])
            if not isinstance(value, Content | Unknown):
                return value
            parts = self._placed(value, self.scope.site(nodes[0]))
        elif len(nodes) == 1 and nodes[0].kind == "string":
            return nodes[0].text
        else:
            parts = self.sequence(nodes)
        return Content((Equation(tuple(parts)),))


def put_down_to(site: Site, parts: Parts) -> Parts:
    """The parts, with `site` for those that were written elsewhere."""
    return [part if site.holds(part.site) else Part(part.latex, site) for part in parts]


def _is_function(value: Value) -> bool:
    """An unknown name is not called: it is followed by its brackets, just as they are written."""
    if not isinstance(value, Builtin):
        return isinstance(value, Closure)
    module, _, name = value.name.partition(".")
    return module != "math" or listed_as(name) in functions.FUNCTIONS


def _token(node: Node) -> str:
    if node.kind == "string":
        return functions.text(node.text)
    if node.kind == "shorthand":
        return functions.command(SHORTHANDS[node.text])
    return _MARKS.get(node.kind) or _CHARACTERS.get(node.text, node.text)
