"""The syntax between Typst's dollars. What binds how tightly is tested against Typst itself."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace

from stepcheck.documents.readers.typst.scanner import BadSyntax, Node, Scanner, unescaped
from stepcheck.documents.readers.typst.symbols import HEADS, SHORTHANDS

_FRACTION, _SCRIPT = 1, 2
_ROOTS = {"√": "", "∛": "3", "∜": "4"}
_LETTER, _LETTER_OR_DIGIT = r"[^\W\d_²³¹⁰-₟¼-¾]", r"[^\W_²³¹⁰-₟¼-¾]"
_TOKEN = re.compile(
    rf"""(?P<name>{_LETTER}{_LETTER_OR_DIGIT}+(?:\.{_LETTER}{_LETTER_OR_DIGIT}*)*)
    | (?P<number>\d+(?:\.\d+)?)
    | (?P<shorthand>{"|".join(map(re.escape, sorted(SHORTHANDS, key=len, reverse=True)))})
    | (?P<break>\\(?=\s|/[/*]|\Z))
    | (?P<escape>\\(?:u\{{[0-9a-fA-F]{{1,6}}\}}|.))
    | (?P<align>&)
    | (?P<primes>'+)
    | (?P<character>.[\u0300-\u036f\u20d0-\u20ef\ufe00-\ufe0f]*)""",
    re.VERBOSE | re.DOTALL,
)
_PRIMES = re.compile("'+")
_NAMED = re.compile(r"([^\W\d_][\w-]*):(?!:?=)")
_SPREAD = re.compile(r"\.\.(?![.\s,;)])")
_NEXT_PARAGRAPH = re.compile(r"[^\S\n]*\n\s*\n[^\S\n]*([^\n$\"]*)")
_THREE_WORDS = re.compile(r"(?=\b([A-Za-z]{2,}),? ([A-Za-z]+),? ([A-Za-z]{2,})\b)")


class MathParser:
    def __init__(self, scanner: Scanner, embedded: Callable[[], Node]) -> None:
        self.scanner = scanner
        self.embedded = embedded
        """Reads the code that starts with `#`."""

    def sequence(self, stops: Callable[[], bool] = bool) -> list[Node]:
        """Up to a dollar, a paragraph of prose or the end of the text, if it does not stop before."""
        nodes = []
        while not self._prose_follows():
            self.scanner.skip()
            if self._ended() or stops():
                break
            nodes.append(self._expression(0))
        return nodes

    def _ended(self) -> bool:
        return self.scanner.ended() or self.scanner.at("$")

    def _prose_follows(self) -> bool:
        """So a dollar that was left open costs one formula."""
        if not (found := self.scanner.peek(_NEXT_PARAGRAPH)):
            return False
        runs = _THREE_WORDS.findall(found[1])
        return found[1].startswith("== ") or any(HEADS.isdisjoint(words) for words in runs)

    def _opens(self) -> bool:
        character = self.scanner.text[self.scanner.position : self.scanner.position + 1]
        return bool(character) and unicodedata.category(character) == "Ps"

    def _closes(self) -> bool:
        return self.scanner.at("|]") or unicodedata.category(self.scanner.text[self.scanner.position]) == "Pe"

    def _expression(self, least: int, leave: str = "") -> Node:
        """`leave` is the mark of a script that belongs to the base further out."""
        scanner = self.scanner
        with scanner.nested():
            node = self._primary()
            if least <= _SCRIPT and self._opens() and _takes_brackets(node):
                node = self._joined("run", node, self._group())
            while True:
                end = scanner.position
                if scanner.at("!") and not scanner.at("!="):
                    node = self._joined("run", node, self._token())
                    continue
                primed = scanner.at("'")
                scanner.skip()
                if least <= _SCRIPT and (primed or (scanner.at("^", "_") and not scanner.at(leave or "\0"))):
                    node = self._attached(node)
                elif least <= _FRACTION and scanner.take("/"):
                    node = self._joined("fraction", node, self._operand(_SCRIPT))
                else:
                    scanner.position = end
                    return node

    def _joined(self, kind: str, first: Node, *rest: Node) -> Node:
        return self.scanner.node(kind, first.start, "", first, *rest)

    def _operand(self, least: int, leave: str = "") -> Node:
        sign = self.scanner.position - 1
        self.scanner.skip()
        if self._ended():
            raise BadSyntax(f"nothing follows {self.scanner.text[sign]}", sign)
        return self._expression(least, leave)

    def _attached(self, base: Node) -> Node:
        scanner, marks, parts = self.scanner, "^_", []
        if found := scanner.match(_PRIMES):
            parts.append(scanner.node("primes", found.start(), found[0]))
        while True:
            end = scanner.position
            scanner.skip()
            if not scanner.at(*marks):
                scanner.position = end
                return self._joined("attach", base, *parts)
            start, mark = scanner.position, scanner.text[scanner.position]
            scanner.position, marks = start + 1, marks.replace(mark, "")
            script = self._operand(_SCRIPT, marks)
            parts.append(scanner.node("script", start, mark, script))

    def _primary(self) -> Node:
        scanner, start = self.scanner, self.scanner.position
        if scanner.at("#"):
            return self.embedded()
        if scanner.at('"'):
            return scanner.string()
        if self._opens():
            return self._group()
        node = self._token()
        if node.kind == "character" and node.text in _ROOTS:
            radicand = self._operand(_SCRIPT)
            return scanner.node("root", start, _ROOTS[node.text], radicand)
        if node.kind == "name" and scanner.at("("):
            return self._joined("call", node, self._arguments())
        return node

    def _token(self) -> Node:
        found = self.scanner.match(_TOKEN)
        assert found is not None and found.lastgroup is not None
        text = unescaped(found[0]) if found.lastgroup == "escape" else found[0]
        return Node(found.lastgroup, *found.span(), text)

    def _group(self) -> Node:
        opener = self._token()
        inside = self.sequence(self._closes)
        if self._ended() or not self._closes():
            return self._joined("run", opener, *inside)
        return self._joined("group", opener, *inside, self._token())

    def _arguments(self) -> Node:
        """The brackets of a call: arguments, with the commas and semicolons between them."""
        scanner = self.scanner
        parts = [self._token()]
        while parts[-1].text != ")":
            scanner.skip()
            start = scanner.position
            named, spread = scanner.match(_NAMED), scanner.match(_SPREAD)
            nodes = self.sequence(lambda: scanner.at(",", ";", ")"))
            if not scanner.at(",", ";", ")"):
                raise BadSyntax("a bracket is never closed", parts[0].start)
            argument = scanner.node("spread" if spread else "argument", start, "", *nodes)
            parts += [replace(argument, text=named[1]) if named else argument, self._token()]
        return self._joined("group", *parts)


def _takes_brackets(node: Node) -> bool:
    """A letter or a word holds on to the brackets after it: `f(x)/2` is half of f(x)."""
    return node.kind in ("name", "string", "escape") or (node.kind == "character" and node.text.isalpha())
