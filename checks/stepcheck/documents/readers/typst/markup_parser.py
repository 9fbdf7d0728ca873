"""The syntax of a Typst file: markup, with mathematics and code in it."""

from __future__ import annotations

import re

from stepcheck.documents.readers.typst.code_parser import LABEL, CodeParser
from stepcheck.documents.readers.typst.math_parser import MathParser
from stepcheck.documents.readers.typst.scanner import BadSyntax, Node, Scanner, unescaped
from stepcheck.errors import InputError

MAX_FAULTS = 100

_TEXT = re.compile(r"(?:https?://[^\s\[\]<>]*|[^\n\\$#`<@/\[\]h]|h)++|.")
_ESCAPE = re.compile(r"\\(?:u\{[0-9a-fA-F]{1,6}\}|\S)?")
_REFERENCE = re.compile(r"@([\w-]+(?:[:.]+[\w-]+)*)")
_NEW_LINES = re.compile(r"\n(\s*\n)?([^\S\n]*)")
_MARKER = re.compile(r"[^\S\n]*(?:(=+)|([-+/]|\d+\.))(?=\s|\Z)")
_PARAGRAPH_END = re.compile(r"\n[^\S\n]*\n|\Z")
_EMPHASIS = re.compile(r"(?<![^\W_])[*_]+|[*_]+(?![^\W_])")


class MarkupParser:
    """A fault costs the formula or the code that it is in."""

    def __init__(self, text: str, shown: str) -> None:
        self.shown = shown
        self._failures = 0
        self.scanner = Scanner(text)
        self.code = CodeParser(self.scanner, self._content, self._equation)
        self.math = MathParser(self.scanner, self.code.embedded)
        self.faults: dict[int, BadSyntax] = {}
        """By the offset at which reading failed, so that it is not tried again."""

    def document(self) -> Node:
        """Raises InputError if there are too many faults to go on."""
        scanner = self.scanner
        try:
            nodes = self._markup()
            while scanner.take("]"):
                self._fault(scanner.position - 1, BadSyntax("this ] closes nothing", scanner.position - 1))
                nodes += self._markup()
        except BadSyntax as error:
            raise self._refusal(error.offset, error.cause) from None
        return scanner.node("content", 0, "", *nodes)

    def _refusal(self, offset: int, cause: str) -> InputError:
        return InputError(self.shown, cause, self.scanner.text.count("\n", 0, offset) + 1)

    def _fault(self, start: int, error: BadSyntax) -> None:
        self.faults[start] = error
        self._spend(error.offset, error.cause)

    def _spend(self, offset: int, cause: str) -> None:
        """Each fault has some text read again, so their number is bounded."""
        self._failures += 1
        if self._failures > MAX_FAULTS:
            cause = f"more than {MAX_FAULTS} parts cannot be read (here, {cause}); is this Typst?"
            raise self._refusal(offset, cause)

    def _content(self) -> Node:
        scanner, start = self.scanner, self.scanner.position
        scanner.position += 1
        with scanner.nested():
            nodes = self._markup()
        if not scanner.take("]"):
            self._fault(start, BadSyntax("this [ is never closed", start))
        return scanner.node("content", start, "", *nodes)

    def _markup(self, *, column: int = -1, one_line: bool = False) -> list[Node]:
        """Up to a closing bracket, or a line that is indented no further than `column`."""
        scanner, depth, fresh = self.scanner, 0, not one_line
        nodes = scanner.new_comments()
        while not scanner.ended() and not (depth == 0 and scanner.at("]")):
            if lines := scanner.peek(_NEW_LINES):
                if depth == 0 and (one_line or len(lines[2]) <= column):
                    break
                scanner.position, fresh = lines.end(), True
                nodes.append(scanner.node("paragraph" if lines[1] else "text", lines.start(), " "))
                continue
            if fresh and (marker := scanner.match(_MARKER)):
                node: Node | None = self._marked(marker)
            else:
                depth += scanner.at("[") - scanner.at("]")
                node = self._inline()
            fresh = False
            nodes += [*scanner.new_comments(), *([node] if node else [])]
        return nodes

    def _marked(self, marker: re.Match[str]) -> Node:
        scanner, start = self.scanner, marker.start(marker.lastindex or 0)
        with scanner.nested():
            if marker[1]:
                title = self._markup(one_line=True)
                return scanner.node("heading", start, marker[1], *title)
            body = self._markup(column=start - scanner.text.rfind("\n", 0, start) - 1)
        return scanner.node("item", start, "", *body)

    def _inline(self) -> Node | None:
        scanner, start = self.scanner, self.scanner.position
        if start not in self.faults:
            try:
                if scanner.comment():
                    return None
                if scanner.at("$"):
                    return self._equation()
                if scanner.at("`"):
                    return scanner.raw()
                if scanner.at("#"):
                    return self.code.embedded()
            except BadSyntax as error:
                self._fault(start, error)
                scanner.position = start
        if found := scanner.match(LABEL):
            return scanner.node("label", start, found[1])
        if found := scanner.match(_REFERENCE):
            return scanner.node("reference", start, found[1])
        if found := scanner.match(_ESCAPE):
            return scanner.node("text", start, unescaped(found[0]) if found[0][1:] else "\n")
        found = scanner.match(_TEXT)
        assert found is not None
        return scanner.node("text", start, _EMPHASIS.sub("", found[0]).replace("~", " "))

    def _equation(self) -> Node:
        """Its children are its comments, and then its parts."""
        scanner, start = self.scanner, self.scanner.position
        scanner.position += 1
        try:
            with scanner.nested():
                nodes = self.math.sequence()
            if scanner.take("$"):
                return scanner.node("equation", start, "", *scanner.new_comments(start), *nodes)
            cause = "$ is never closed"
        except BadSyntax as error:
            cause = error.cause
        end = _PARAGRAPH_END.search(scanner.text, start)
        assert end is not None
        scanner.position = scanner.text.find("$", start + 1, end.start()) + 1 or end.start()
        self._spend(start, cause)
        return scanner.node("broken", start, cause)
