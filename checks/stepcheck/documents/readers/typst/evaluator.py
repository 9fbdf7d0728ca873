"""Evaluates as much of Typst as macros are made of. Whatever else there is gives an unknown."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Protocol

from stepcheck.documents.readers.typst import functions, library, symbols
from stepcheck.documents.readers.typst.markup import Markup
from stepcheck.documents.readers.typst.scanner import Node
from stepcheck.documents.readers.typst.values import (
    Arguments,
    Builtin,
    Closure,
    Content,
    Equation,
    Length,
    Part,
    Scope,
    Shown,
    Site,
    Unknown,
    Value,
    printed,
)
from stepcheck.errors import InputError

MAX_CALLS = 30
"""Within one another."""
MAX_WORK = 300_000
"""The steps that evaluation may take, beyond five for each character that is read."""

_EMS = {"em": 1.0, "pt": 1 / 11, "mm": 0.26, "cm": 2.6, "in": 6.5}
_NUMBER = re.compile(r"([\d.]{1,18})([a-z]*)")
_CHANGING = ("push", "pop", "insert", "remove")


class Modules(Protocol):
    def imported(self, name: str, scope: Scope, site: Site) -> dict[str, Value] | None: ...
    def included(self, name: str, scope: Scope, site: Site) -> Content: ...
    def remark(self, site: Site, text: str) -> None: ...


class _Return(Exception):
    def __init__(self, value: Value) -> None:
        self.value = value


class Evaluator:
    def __init__(self, modules: Modules) -> None:
        self.modules = modules
        self.given: dict[str, Value] = {}
        """What `--macros` defines, for the names that a file does not."""
        self.unknown: Counter[str] = Counter()
        self.first_unknown: Site | None = None
        self.allowance = MAX_WORK
        self.settings: dict[str, Arguments] = {}
        """What `set` rules say of a function. It holds to the end of the block, in included files too."""
        self.call_site: Site | None = None
        """Of the outermost call of a macro, while its body is evaluated."""
        self._calls = 0
        self._markup = Markup(self)
        self._kinds: dict[str, Callable[[Node, Scope], Value]] = {
            "content": lambda node, scope: self._in_markup(node, scope.inner()),
            "equation": self._markup.formula,
            "broken": self._markup.formula,
            "name": lambda node, scope: self._name(node.text, scope),
            "number": lambda node, _: _number(node.text),
            "string": lambda node, _: node.text,
            "label": lambda node, _: node.text,
            "closure": lambda node, scope: Closure(node, replace(scope.inner(), outer=None)),
            "context": lambda node, scope: self.evaluate(node.children[0], scope),
            "field": lambda node, scope: _field(self.evaluate(node.children[0], scope), node.text),
            "brackets": self._brackets,
            "block": self._block,
            "call": self._call,
            "unary": self._unary,
            "binary": self._binary,
            "assign": self._assign,
            "let": self._let,
            "set": self._set,
            "if": self._if,
            "for": self._loop,
            "while": self._loop,
            "return": self._return,
            "import": self._import,
            "include": self._include,
        }

    def evaluate(self, node: Node, scope: Scope) -> Value:
        self.spend(1, scope.site(node))
        kind = self._kinds.get(node.kind)
        return kind(node, scope) if kind else None

    def document(self, node: Node, scope: Scope) -> Content:
        """The content of a file. Its definitions are left in `scope`."""
        outer, self._calls, self.call_site = (self._calls, self.call_site), 0, None
        try:
            return self._in_markup(node, scope)
        finally:
            self._calls, self.call_site = outer

    def _in_markup(self, node: Node, scope: Scope) -> Content:
        settings = self.settings
        try:
            return self._markup.content(node.children, scope)
        finally:
            self.settings = settings

    def spend(self, amount: int, site: Site) -> None:
        self.allowance -= amount
        if self.allowance < 0:
            self.allowance = MAX_WORK // 10  # For the other files.
            raise InputError(
                site.origin.file, "its macros produce too much; is one recursive?", site.place.line
            )

    def math_name(self, name: str, scope: Scope, site: Site) -> Value:
        head, *fields = name.split(".")
        if head not in scope.names and head not in self.given and _is_mathematical(head):
            value: Value = Builtin(f"math.{head}")
        else:
            value = self._name(head, scope)
        for each in fields:
            value = _field(value, each)
        if isinstance(value, Unknown):
            self.unknown[name] += 1
            self.first_unknown = self.first_unknown or site
        return value

    def _name(self, name: str, scope: Scope) -> Value:
        for names in (scope.names, self.given, library.CONSTANTS):
            if name in names:
                return names[name]
        return Builtin(name) if name in library.NAMES else Unknown(name)

    def _block(self, node: Node, scope: Scope) -> Value:
        inner, settings = scope.inner(), self.settings
        values: list[Value] = []
        try:
            for child in node.children:
                values.append(self.evaluate(child, inner))
        except _Return as returned:
            returned.value = (
                library.joined(values, scope.site(node)) if returned.value is None else returned.value
            )
            raise
        finally:
            self.settings = settings
        return library.joined(values, scope.site(node))

    def _return(self, node: Node, scope: Scope) -> Value:
        if self._calls:
            raise _Return(self.evaluate(node.children[0], scope) if node.children else None)
        return None

    def _brackets(self, node: Node, scope: Scope) -> Value:
        items = self._arguments(node.children, scope)
        if items.named or node.text == ":":
            return items.named
        alone = not node.text and len(node.children) == 1 and node.children[0].kind != "spread"
        return items.positional[0] if alone else items.positional

    def _arguments(self, nodes: Sequence[Node], scope: Scope) -> Arguments:
        positional: list[Value] = []
        named: dict[str, Value] = {}
        for node in nodes:
            wrapped = node.kind in ("named", "spread") and node.children
            value = self.evaluate(node.children[0] if wrapped else node, scope)
            if node.kind == "named":
                named[node.text] = value
            elif node.kind == "spread" and isinstance(value, Arguments):
                positional, named = [*positional, *value.positional], named | value.named
            elif node.kind == "spread" and isinstance(value, dict):
                named |= value
            else:
                positional += value if node.kind == "spread" and isinstance(value, tuple) else [value]
            self.spend(_size(value), scope.site(node))
        return Arguments(tuple(positional), named)

    def _call(self, node: Node, scope: Scope) -> Value:
        callee, site = node.children[0], scope.site(node)
        target = self.evaluate(callee.children[0] if callee.kind == "field" else callee, scope)
        arguments = self._arguments(node.children[1:], scope)
        if callee.kind != "field":
            return self.call(target, arguments, scope, site)
        name = callee.text
        if name in _CHANGING:
            _forget(callee, scope)
        if isinstance(target, Closure) and name == "with":
            return replace(target, bound=target.bound.then(arguments))
        if isinstance(target, tuple) and name == "map" and len(arguments.positional) == 1:
            return tuple(
                self.call(arguments.positional[0], Arguments((each,)), scope, site) for each in target
            )
        if (isinstance(target, dict) and name in target) or (isinstance(target, Builtin) and name != "with"):
            return self.call(_field(target, name), arguments, scope, site)
        result = library.method(target, name, arguments, site)
        self.spend(_size(result), site)
        return result

    def call(self, function: Value, arguments: Arguments, scope: Scope, site: Site) -> Value:
        if isinstance(function, Builtin):
            given = self.settings.get(function.name, Arguments()).then(function.bound).then(arguments)
            return library.call(function, given, site)
        if not isinstance(function, Closure):
            return Unknown(
                function.name if isinstance(function, Unknown) else "", arguments, printed(arguments)
            )
        result = self._run(function, function.bound.then(arguments), site)
        given_text = printed(arguments)
        if _formula_parts(given_text) <= _formula_parts(printed(result)):
            return result
        # A template that is beyond us, or that hides solutions, must not keep them from being checked.
        return Content((Shown(given_text, result),))

    def _run(self, closure: Closure, arguments: Arguments, site: Site) -> Value:
        *parameters, body = closure.node.children
        scope, values, named = closure.scope.inner(), list(arguments.positional), dict(arguments.named)
        if self._calls >= MAX_CALLS:
            return Unknown(closure.node.text)
        scope.names[closure.node.text] = replace(closure, bound=Arguments())
        for each in (each for each in parameters if each.kind == "named"):
            given = each.text in named
            scope.names[each.text] = named.pop(each.text) if given else self.evaluate(each.children[0], scope)
        plain = [each for each in parameters if each.kind != "named"]
        for index, each in enumerate(plain):
            if each.kind == "spread":
                count = max(len(values) - len(plain) + index + 1, 0)
                sink, values = Arguments(tuple(values[:count]), named), values[count:]
                scope.names |= dict.fromkeys(_bound_by(each), sink)
            else:
                _bind(each, values.pop(0) if values else Unknown(each.text), scope)
        outer, self.call_site = self.call_site, self.call_site or site
        self._calls += 1
        try:
            return self.evaluate(body, scope)
        except _Return as returned:
            return returned.value
        finally:
            self.call_site = outer
            self._calls -= 1

    def _unary(self, node: Node, scope: Scope) -> Value:
        value = self.evaluate(node.children[0], scope)
        if node.text == "not":
            return not value if isinstance(value, bool) else Unknown()
        if isinstance(value, Length):
            return Length(-value.ems) if node.text == "-" else value
        return library.binary(node.text, 0, value, scope.site(node))

    def _binary(self, node: Node, scope: Scope) -> Value:
        left, right = (self.evaluate(child, scope) for child in node.children)
        result = library.binary(node.text, left, right, scope.site(node))
        self.spend(_size(result), scope.site(node))
        return result

    def _assign(self, node: Node, scope: Scope) -> Value:
        _forget(node, scope)
        return None

    def _let(self, node: Node, scope: Scope) -> Value:
        value = self.evaluate(node.children[1], scope)
        self.spend(_size(value), scope.site(node))
        _bind(node.children[0], value, scope)
        return None

    def _set(self, node: Node, scope: Scope) -> Value:
        rule = node.children[0]
        function = self.evaluate(rule.children[0], scope) if rule.kind == "call" else None
        if isinstance(function, Builtin) and function.name.startswith("math."):
            named = self._arguments(rule.children[1:], scope).named
            holds = self.evaluate(node.children[1], scope) if node.children[1:] else True
            if holds is not False:
                said = Arguments((), named if holds is True else dict.fromkeys(named, Unknown()))
                before = self.settings.get(function.name, Arguments())
                self.settings = self.settings | {function.name: before.then(said)}
        return None

    def _if(self, node: Node, scope: Scope) -> Value:
        condition, *branches = node.children
        holds = self.evaluate(condition, scope)
        if isinstance(holds, bool):
            chosen = branches[:1] if holds else branches[1:]
            passed = branches[1:] if holds else branches[:1]
            if not self._calls and any("$" in scope.origin.text[each.start : each.end] for each in passed):
                self.modules.remark(
                    scope.site(passed[0]), "this branch is not typeset, so it was not checked"
                )
            return self.evaluate(chosen[0], scope) if chosen else None
        return self._perhaps(branches, scope)

    def _loop(self, node: Node, scope: Scope) -> Value:
        """The body is read once, with the loop's variables unknown."""
        inner = scope.inner()
        _forget(node, inner)
        values = self.evaluate(node.children[-2], inner)
        if node.kind == "for":
            inner.names |= {name: Unknown(name) for name in _bound_by(node.children[0])}
        return Unknown(body=printed((values, self._perhaps(node.children[-1:], inner))))

    def _perhaps(self, branches: Sequence[Node], scope: Scope) -> Unknown:
        try:
            return Unknown(body=printed(tuple(self.evaluate(each, scope) for each in branches)))
        except _Return:
            raise _Return(Unknown()) from None

    def _include(self, node: Node, scope: Scope) -> Value:
        name, site = self.evaluate(node.children[0], scope), scope.site(node)
        if isinstance(name, str):
            return self.modules.included(name, scope, site)
        self.modules.remark(site, "the name of this included file is worked out by code, so it was not read")
        return None

    def _import(self, node: Node, scope: Scope) -> Value:
        source, *items = node.children
        module, alias = self.evaluate(source, scope), node.text
        if isinstance(module, str):
            stem = re.sub(r"^.*/|\.typ$|:.*", "", module)
            names = self.modules.imported(module, scope, scope.site(node))
            module, alias = self.given if names is None else names, alias or ("" if items else stem)
        if alias:
            scope.names[alias] = module
        for item in items:
            if item.text != "*":
                value: Value = module
                for each in item.text.split("."):
                    value = _field(value, each)
                scope.names[item.children[0].text] = value
            elif isinstance(module, dict):
                scope.names |= module
            elif module in (Builtin("math"), Builtin("sym")):
                scope.names |= {name: Builtin(f"math.{name}") for name in symbols.HEADS | functions.FUNCTIONS}
        return None


def _is_mathematical(name: str) -> bool:
    return name in symbols.HEADS or name in functions.FUNCTIONS


def _field(value: Value, name: str) -> Value:
    if isinstance(value, dict) and name in value:
        return value[name]
    if not isinstance(value, Builtin):
        return Unknown(f"{value.name}.{name}" if isinstance(value, Unknown) else name)
    if value.name == "std" or (value.name, name) == ("math", "text"):
        return Builtin(name)
    return Builtin(f"{'math' if value.name == 'sym' else value.name}.{name}")


def _number(text: str) -> Value:
    found = _NUMBER.fullmatch(text)
    if found is None or (found[2] and found[2] not in _EMS):
        return Unknown()
    if found[2]:
        return Length(float(found[1]) * _EMS[found[2]])
    return float(text) if "." in text else int(text)


def _size(value: Value) -> int:
    if isinstance(value, Arguments):
        value = (*value.positional, value.named)
    if isinstance(value, tuple | dict):
        return 1 + sum(map(_size, value.values() if isinstance(value, dict) else value))
    return sum(1 for _ in printed(value).walk()) // 8


def _formula_parts(content: Content) -> set[Part]:
    return {part for each in content.walk() if isinstance(each, Equation) for part in each.parts}


def _bound_by(pattern: Node) -> Iterator[str]:
    if pattern.kind == "name":
        yield pattern.text
    for child in pattern.children:
        yield from _bound_by(child)


def _bind(pattern: Node, value: Value, scope: Scope) -> None:
    if pattern.kind == "name":
        scope.names[pattern.text] = value
    elif isinstance(value, tuple) and [each.kind for each in pattern.children] == ["name"] * len(value):
        scope.names |= {each.text: part for each, part in zip(pattern.children, value, strict=True)}
    else:
        scope.names |= {name: Unknown(name) for name in _bound_by(pattern)}


def _forget(node: Node, scope: Scope) -> None:
    """Assignments are not carried out: a variable that some code changes is unknown from there on."""
    if node.kind == "assign" or (node.kind == "field" and node.text in _CHANGING):
        for name in _bound_by(node.children[0]):
            scope.change(name)
    for child in node.children:
        _forget(child, scope)
