"""Markup as content: words, formulas, headings, lists, and the blocks that functions make."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from stepcheck.documents.readers.blocks import block_kind
from stepcheck.documents.readers.tex import directive_in
from stepcheck.documents.readers.typst import library
from stepcheck.documents.readers.typst.scanner import Node
from stepcheck.documents.readers.typst.translation import Evaluator, Translator, put_down_to
from stepcheck.documents.readers.typst.values import (
    Block,
    Content,
    Element,
    Equation,
    Laid,
    Scope,
    Section,
    Words,
    content_of,
)
from stepcheck.documents.source import Broken, Directive

_LONGEST_SHOWN = 200
_LINE_END = re.compile(r"[^\S\n]*(?:<[\w:.-]+>[^\S\n]*)?(?:\n|\Z)")


class Markup:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator

    def content(self, nodes: Sequence[Node], scope: Scope) -> Content:
        elements: list[Element] = []
        for node in nodes:
            if node.kind == "label":
                _label(elements, node.text)
            else:
                elements += self._elements(node, scope)
        return Content(tuple(elements))

    def _elements(self, node: Node, scope: Scope) -> Sequence[Element]:
        site = scope.site(node)
        match node.kind:
            case "text" | "paragraph":
                return [Words(node.text if node.kind == "text" else "\n\n", site)]
            case "reference":
                return [library.reference(node.text, site)]
            case "comment":
                return _directives([node], scope, inside=False)
            case "equation" | "broken":
                return self.formula(node, scope).elements
            case "heading":
                return [Section(len(node.text), self.content(node.children, scope), site)]
            case "item":
                return [Laid("item", self.content(node.children, scope), site)]
            case "code":
                return self._code(node, scope)
        return []

    def formula(self, node: Node, scope: Scope) -> Content:
        text = scope.origin.text[node.start : node.end]
        if node.kind == "broken":
            beginning = " ".join(text[:_LONGEST_SHOWN].split())
            return Content((Broken(beginning, node.text, scope.site(node).place, text[1:2].isspace()),))
        parts = Translator(self.evaluator, scope).sequence([c for c in node.children if c.kind != "comment"])
        if self.evaluator.call_site is not None:
            parts = put_down_to(self.evaluator.call_site, parts)
        comments = _directives(node.children, scope, inside=True)
        return Content((Equation(tuple(parts), text[1].isspace() and text[-2].isspace(), comments),))

    def _code(self, node: Node, scope: Scope) -> Sequence[Element]:
        code, site = node.children[0], scope.site(node)
        content = content_of(self.evaluator.evaluate(code, scope), site)
        self.evaluator.spend(sum(1 for _ in content.walk()) // 8, site)
        if code.kind != "call" or not any(each.kind == "content" for each in code.children[1:]):
            return content.elements
        name = code.children[0].text
        if name in library.NAMES or [type(each) for each in content.elements] == [Block]:
            return content.elements
        if name.endswith("slide"):
            return [Laid("frame", content, site)]
        kind = block_kind(name) or (name.lower() if _stands_apart(node, scope, content) else None)
        return [Block(kind, _title(code, scope), content, site)] if kind else content.elements


def _directives(nodes: Sequence[Node], scope: Scope, *, inside: bool) -> tuple[Directive, ...]:
    said = ((node, directive_in(node.text)) for node in nodes if node.kind == "comment")
    return tuple(Directive(text, scope.site(node).place, inside) for node, text in said if text is not None)


def _label(elements: list[Element], label: str) -> None:
    for index in reversed(range(len(elements))):
        element = elements[index]
        if isinstance(element, Equation):
            elements[index] = replace(element, label=label)
        if not isinstance(element, Directive) and not (isinstance(element, Words) and element.text.isspace()):
            return


def _stands_apart(node: Node, scope: Scope, content: Content) -> bool:
    """A function that sets prose on lines of its own is a block, as an environment is in LaTeX."""
    text = scope.origin.text
    before = text[text.rfind("\n", 0, node.start) + 1 : node.start]
    alone = not before.strip() and _LINE_END.match(text, node.end) and "\n" in text[node.start : node.end]
    return bool(alone) and any(map(str.isalpha, content.words()))


def _title(call: Node, scope: Scope) -> str:
    for argument in call.children[1:-1]:
        if argument.kind == "named" and argument.text in ("title", "name"):
            argument = argument.children[0]
        if argument.kind in ("string", "content"):
            return scope.origin.text[argument.start + 1 : argument.end - 1]
    return ""
