"""The syntax of Typst's code, which follows a `#`."""

from __future__ import annotations

import re
from collections.abc import Callable

from stepcheck.documents.readers.typst.scanner import NAME, BadSyntax, Node, Scanner

LABEL = re.compile(r"<([\w:.-]+)>")
_NUMBER = re.compile(
    r"0[xob][0-9a-fA-F]+|(?:\d+(?:\.(?![^\W\d]|\.)\d*)?|\.\d+)(?:[eE][-+]?\d+)?(?:[a-z]+|%)?"
)
_FIELD = re.compile(rf"\.({NAME.pattern})")
_FIELD_FURTHER_ON = re.compile(rf"\s*\.({NAME.pattern})")
_OPERATOR = re.compile(r"[-+*/=!<>]=|=(?!>)|[-+*/<>]|(?:and|or|in|not\s+in)(?![\w-])")
_SIGN = re.compile(r"[-+]|not(?![\w-])")
_STRENGTH = {"*": 6, "/": 6, "+": 5, "-": 5, "and": 3, "or": 2}
_STRENGTH |= dict.fromkeys(("=", "+=", "-=", "*=", "/="), 1)
_COMPARISON, _PREFIX = 4, 7


class CodeParser:
    def __init__(self, scanner: Scanner, content: Callable[[], Node], equation: Callable[[], Node]) -> None:
        self.scanner = scanner
        self.content, self.equation = content, equation
        self._in_brackets = False
        """A new line does not end the expression."""
        self._in_block = False
        self._statements: dict[str, Callable[[int], Node]] = {
            "let": self._let,
            "set": self._set,
            "show": self._show,
            "import": self._import,
            "if": self._if,
            "for": self._for,
            "while": self._while,
        }

    def embedded(self) -> Node:
        """The expression after a `#`, which takes no operators."""
        scanner, start = self.scanner, self.scanner.position
        scanner.position += 1
        outer, self._in_brackets, self._in_block = (self._in_brackets, self._in_block), False, False
        try:
            code = self._postfixed(atomic=True)
        finally:
            self._in_brackets, self._in_block = outer
        scanner.take(";")
        return scanner.node("code", start, "", code)

    def _ahead(self, wanted: str | re.Pattern[str], *, lines: bool = False) -> str:
        """Take the next token if it is the one wanted, and otherwise stay."""
        scanner, before = self.scanner, self.scanner.position
        scanner.skip(lines=lines or self._in_brackets)
        if isinstance(wanted, re.Pattern):
            if found := scanner.match(wanted):
                return found[0]
        elif not wanted.isalpha() or ((name := scanner.peek(NAME)) and name[0] == wanted):
            if scanner.take(wanted):
                return wanted
        scanner.position = before
        return ""

    def _expect(self, wanted: str | re.Pattern[str]) -> str:
        if not (found := self._ahead(wanted)):
            raise self._unexpected()
        return found

    def _unexpected(self) -> BadSyntax:
        return BadSyntax("this code was not understood", self.scanner.position, damage=False)

    def _expression(self, least: int = 0) -> Node:
        scanner = self.scanner
        scanner.skip()
        start = scanner.position
        with scanner.nested():
            if sign := self._ahead(_SIGN):
                operand = self._expression(_COMPARISON if sign == "not" else _PREFIX)
                node = scanner.node("unary", start, sign, operand)
            else:
                node = self._postfixed(atomic=False)
            while True:
                before = scanner.position
                operator = self._ahead(_OPERATOR)
                strength = _STRENGTH.get(operator, _COMPARISON)
                if not operator or strength < least:
                    scanner.position = before
                    return node
                right = self._expression(strength + 1)
                node = scanner.node("assign" if strength == 1 else "binary", start, operator, node, right)

    def _postfixed(self, *, atomic: bool) -> Node:
        scanner, start = self.scanner, self.scanner.position
        node = self._primary(atomic)
        if not atomic and node.kind in ("name", "brackets") and self._ahead("=>"):
            body = self._expression()
            parameters = node.children if node.kind == "brackets" else (node,)
            return scanner.node("closure", start, "", *parameters, body)
        while node.kind not in self._statements:
            if scanner.at("(", "["):
                arguments = list(self._brackets().children) if scanner.at("(") else []
                while scanner.at("["):
                    arguments.append(self.content())
                node = scanner.node("call", start, "", node, *arguments)
            elif field := scanner.match(_FIELD_FURTHER_ON if self._may_go_on() and not atomic else _FIELD):
                node = scanner.node("field", start, field[1], node)
            else:
                break
        return node

    def _may_go_on(self) -> bool:
        return self._in_brackets or self._in_block

    def _primary(self, atomic: bool) -> Node:
        scanner, start = self.scanner, self.scanner.position
        if found := scanner.match(NAME):
            return self._named(found[0], start, atomic)
        if found := scanner.match(_NUMBER):
            return scanner.node("number", start, found[0])
        if found := scanner.match(LABEL):
            return scanner.node("label", start, found[1])
        readers = {"(": self._brackets, "{": self._block, "[": self.content, "$": self.equation}
        readers |= {'"': scanner.string, "`": scanner.raw}
        if reader := readers.get(scanner.text[start : start + 1]):
            return reader()
        raise self._unexpected()

    def _named(self, name: str, start: int, atomic: bool) -> Node:
        scanner = self.scanner
        if name in self._statements:
            return self._statements[name](start)
        if name in ("context", "include", "return"):
            scanner.skip(lines=False)
            if name == "return" and (scanner.ended() or scanner.at("\n", ";", "}", "]")):
                return scanner.node(name, start)
            with scanner.nested():
                operand = self._postfixed(atomic=True) if name == "context" and atomic else self._expression()
            return scanner.node(name, start, "", operand)
        return scanner.node("name", start, name)

    def _brackets(self) -> Node:
        """Arguments, parameters, an array, a dictionary or one expression. `text` is "," if it has one."""
        scanner, start = self.scanner, self.scanner.position
        scanner.position += 1
        outer, self._in_brackets = self._in_brackets, True
        try:
            items, mark = [], self._ahead(":")
            while not self._ahead(")"):
                items.append(self._item())
                if not self._ahead(","):
                    self._expect(")")
                    break
                mark = mark or ","
        except BadSyntax as error:
            if error.damage or scanner.text.count("(", start) <= scanner.text.count(")", start):
                raise
            raise BadSyntax("this ( is never closed", start) from None
        finally:
            self._in_brackets = outer
        return scanner.node("brackets", start, mark, *items)

    def _item(self) -> Node:
        scanner = self.scanner
        scanner.skip()
        start = scanner.position
        if scanner.take(".."):
            scanner.skip()
            spread = () if scanner.at(",", ")") else (self._expression(),)
            return scanner.node("spread", start, "", *spread)
        node = self._expression()
        if self._ahead(":"):
            value = self._expression()
            return scanner.node("named", start, node.text, value)
        return node

    def _block(self) -> Node:
        scanner, start = self.scanner, self.scanner.position
        scanner.position += 1
        outer, self._in_brackets, self._in_block = (self._in_brackets, self._in_block), False, True
        try:
            nodes = []
            while not self._ahead("}", lines=True):
                scanner.skip()
                if scanner.ended():
                    raise BadSyntax("this { is never closed", start)
                if not scanner.take(";"):
                    nodes.append(self._expression())
        finally:
            self._in_brackets, self._in_block = outer
        return scanner.node("block", start, "", *nodes)

    def _pattern(self) -> Node:
        scanner = self.scanner
        scanner.skip()
        start = scanner.position
        if scanner.at("("):
            return self._brackets()
        name = self._expect(NAME)
        return scanner.node("name", start, name)

    def _let(self, start: int) -> Node:
        scanner = self.scanner
        pattern = self._pattern()
        parameters = self._brackets() if scanner.at("(") else None
        value = self._expression() if self._ahead("=") else Node("name", start, start, "none")
        if parameters is not None:
            value = scanner.node("closure", start, pattern.text, *parameters.children, value)
        return scanner.node("let", start, "", pattern, value)

    def _set(self, start: int) -> Node:
        self.scanner.skip()
        rule = self._postfixed(atomic=True)
        condition = (self._expression(),) if self._ahead("if") else ()
        return self.scanner.node("set", start, "", rule, *condition)

    def _show(self, start: int) -> Node:
        if not self._ahead(":"):
            self._expression()
            self._expect(":")
        self._expression()
        return self.scanner.node("show", start)

    def _import(self, start: int) -> Node:
        """The source, and then a node for each name that is taken, which holds the name that it gets."""
        scanner = self.scanner
        source = self._expression()
        alias = self._expect(NAME) if self._ahead("as") else ""
        items = []
        if self._ahead(":"):
            outer, enclosed = self._in_brackets, bool(self._ahead("("))
            self._in_brackets |= enclosed
            try:
                while path := self._ahead("*") or self._ahead(NAME):
                    while field := scanner.match(_FIELD):
                        path += field[0]
                    name = self._expect(NAME) if self._ahead("as") else path.rpartition(".")[2]
                    items.append(scanner.node("item", start, path, scanner.node("name", start, name)))
                    if not self._ahead(","):
                        break
                if enclosed:
                    self._expect(")")
            finally:
                self._in_brackets = outer
        return scanner.node("import", start, alias, source, *items)

    def _body(self) -> Node:
        self.scanner.skip()
        if not self.scanner.at("{", "["):
            raise self._unexpected()
        return self._block() if self.scanner.at("{") else self.content()

    def _if(self, start: int) -> Node:
        with self.scanner.nested():
            parts = [self._expression(), self._body()]
            if self._ahead("else", lines=self._in_block):
                parts.append(self._if(start) if self._ahead("if") else self._body())
        return self.scanner.node("if", start, "", *parts)

    def _for(self, start: int) -> Node:
        pattern = self._pattern()
        self._expect("in")
        values, body = self._expression(), self._body()
        return self.scanner.node("for", start, "", pattern, values, body)

    def _while(self, start: int) -> Node:
        condition, body = self._expression(), self._body()
        return self.scanner.node("while", start, "", condition, body)
