"""The scanner's loop: TeX's groups and arguments, and one token at a time."""

from __future__ import annotations

import re
import unicodedata

from stepcheck.errors import NotationError
from stepcheck.notation.scanning import delimiters, numerals, words
from stepcheck.notation.scanning.commands import COMMANDS
from stepcheck.notation.tokens import (
    MAX_DEPTH,
    MAX_LENGTH,
    OPERAND_ENDS,
    TOO_DEEP,
    Kind,
    Token,
    outside_brackets,
)
from stepcheck.notation.vocabulary import SYMBOLS, TYPED_SYMBOLS

_BLANK = re.compile(r"[\s\u200b-\u200f\u2060-\u2063\ufeff]*")
_LATEX = re.compile(r"\\[a-zA-Z]+|\\.|:=|=:|<=|>=|\.\.\.+|.", re.DOTALL)
_TYPED = re.compile(
    r"\\[a-zA-Z]+|\\[{}|,;!%\\]|%(?:pi|e|i)\b|<==?>|==>|=/=|\+/-|-/\+|\*\*|[<>!=:~]=|<>|=[<>]|->|&&|~~|\+-|\.\.\.+|.",
    re.DOTALL,
)
_RAISED = re.compile("[⁰¹²³⁴-⁹⁺⁻⁽⁾ⁿⁱˣʸᵀᵃᵇᵏᵐᵗ]+")
_LOWERED = re.compile("[₀-₉₊₋₍₎ₐₑₓᵢⱼₖₘₙₜ]+")
_TYPED_EXPONENT = re.compile(r"\s*(\(|[-+]\s*[\w(\\]|\d[\d.]+(?![\d^]))")
_SCRIPT_NEXT = re.compile(r"\s*[_^]")


class Scanner:
    """`typed` text has words and no TeX arguments. `lenient` LaTeX also takes `x^10` and `x**2`."""

    def __init__(self, text: str, *, typed: bool, lenient: bool, decimal_comma: bool | None) -> None:
        self.text = text
        self.typed = typed
        self.lenient = lenient or typed
        self.decimal_comma = decimal_comma
        self.at = 0
        self.limit = len(text)
        self.out: list[Token] = []
        self.brackets = 0
        self.in_subscript = False
        self.spaces = 0
        self._depth = 0

    def scan(self) -> list[Token]:
        if len(self.text) > MAX_LENGTH:
            return [Token(Kind.ERROR, f"this is longer than {MAX_LENGTH:,} characters", 0, len(self.text))]
        return delimiters.settle(self.between(0, len(self.text)))

    def between(self, start: int, end: int) -> list[Token]:
        """The tokens of a stretch of the text. The scanner stays where it is."""
        if self._depth > MAX_DEPTH:
            return [Token(Kind.ERROR, TOO_DEEP, start, end)]
        saved = self.at, self.limit, self.out
        self.at, self.limit, self.out = start, end, []
        self._depth += 1
        while self.skip_blanks():
            begun = self.at
            try:
                self._step()
            except NotationError as error:
                self.at = max(self.at, begun + 1)
                self.out.append(Token(Kind.ERROR, error.cause, error.start, error.end))
        tokens = self.out
        self._depth -= 1
        self.at, self.limit, self.out = saved
        return _with_infix(tokens)

    def enclosed(self, start: int, end: int) -> list[Token]:
        """The tokens of a stretch that is read on its own, such as a numerator."""
        saved = self.brackets, self.spaces
        self.brackets = self.spaces = 0
        tokens = delimiters.settle(self.between(start, end))
        self.brackets, self.spaces = saved
        return tokens

    def skip_blanks(self) -> bool:
        """Move to the next character that counts, and say whether there is one."""
        is_plain = self.at < self.limit and " " < self.text[self.at] <= "~"
        if not is_plain and self.take(_BLANK) and self.typed:
            self.spaces = 1
        return self.at < self.limit

    def peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.text, self.at, self.limit)

    def take(self, pattern: re.Pattern[str]) -> str:
        found = pattern.match(self.text, self.at, self.limit)
        if found is None:
            return ""
        self.at = found.end()
        return found[0]

    def emit(self, kind: Kind, text: str, start: int, *args: list[Token]) -> Token:
        if self.spaces > 1 and not self.typed:
            self.out.append(Token(Kind.GAP, "narrow", start, start))
        spaced = self.spaces > 0 or (bool(self.out) and self.out[-1].kind is Kind.GAP)
        token = Token(kind, text, start, self.at, args, spaced)
        self.spaces = 0
        if kind is Kind.OPEN or (text == "]" and not (self.out and self.out[-1].kind in OPERAND_ENDS)):
            self.brackets += 1
        elif kind is Kind.CLOSE and self.brackets:
            self.brackets -= 1
        self.out.append(token)
        return token

    def argument_span(self) -> tuple[int, int]:
        """Pass over one TeX argument, and give the span of what is in it."""
        before = self.at
        self.take(_BLANK)
        start = self.at
        if start >= self.limit or self.text[start] in "}&^_":
            raise NotationError("an argument is missing here", max(before - 1, 0))
        if self.text[start] == "{":
            self.at = self._closing_brace(start) + 1
            return start + 1, self.at - 1
        command = COMMANDS.get(self.take(_LATEX))
        for _ in range(command.arity if command else 0):
            self._nested_argument()
        return start, self.at

    def _nested_argument(self) -> None:
        if self._depth > MAX_DEPTH:
            raise NotationError(TOO_DEEP, self.at - 1)
        self._depth += 1
        try:
            self.argument_span()
        finally:
            self._depth -= 1

    def argument(self) -> list[Token]:
        return self.enclosed(*self.argument_span())

    def dissolve(self, tokens: list[Token], start: int) -> None:
        """Add the tokens of something invisible, such as braces or colour, that began at `start`."""
        if tokens and not any(token.kind in (Kind.RELATION, Kind.ROW, Kind.ARROW) for token in tokens):
            first, last = tokens[0], tokens[-1]
            first.outer = start, (first.outer or (0, first.end))[1]
            last.outer = (last.outer or (last.start, 0))[0], self.at
        self.out.extend(tokens)

    def _closing_brace(self, start: int) -> int:
        depth = 0
        for found in _BRACES.finditer(self.text, start, self.limit):
            depth += {"{": 1, "}": -1}.get(found[0], 0)
            if depth == 0:
                return found.start()
            if depth > 2 * MAX_DEPTH:
                self.at = self.limit
                raise NotationError(TOO_DEEP, start, found.end())
        self.at = start + 1
        raise NotationError("this { is never closed", start)

    def _step(self) -> None:
        start = self.at
        char = self.text[start]
        if char.isascii() and char.isalpha():
            return words.scan_letters(self)
        if char in "0123456789." and numerals.scan_number(self):
            return None
        if char in "{^_" and words.scan_combinations(self):
            return None
        spelt = self.take(_TYPED if self.typed else _LATEX)
        if spelt in COMMANDS and not (self.typed and spelt in TYPED_SYMBOLS and len(spelt) == 1):
            return COMMANDS[spelt].scan(self, start)
        if char in "^_":
            return self._script(char, start)
        if spelt == "*" and self.lenient and self.take(_STAR):
            return self._add((Kind.SCRIPT, "^"), start)
        if char == "{" and not self.typed:
            return self._braces(start)
        if spelt == "!=" and self._is_factorial(start):
            self.at, spelt = start + 1, "!"
        spelt = "..." if spelt.startswith("...") else spelt
        if symbol := (TYPED_SYMBOLS if self.typed else SYMBOLS).get(spelt):
            self.emit(*symbol, start).note = "" if self.lenient else _NOTES.get(spelt, "")
            return None
        return self._unusual(spelt, start)

    def _is_factorial(self, start: int) -> bool:
        """`5!=120` and `n!=n(n-1)!` are about factorials, and `x!=0` is not."""
        if self.spaces or not self.out:
            return False
        has_names = any(token.kind is Kind.NAME for token in self.out[-99:])
        return not has_names or bool(_FACTORIAL.search(self.text, max(start - 999, 0), start + 999))

    def _add(self, symbol: tuple[Kind, str], start: int) -> None:
        self.emit(*symbol, start)

    def _script(self, mark: str, start: int) -> None:
        if self.lenient and not self.peek(_BRACE_NEXT):
            if mark == "_" and self.typed and words.scan_label(self, start):
                return
            if (self.typed and not self.peek(_MARK_NEXT)) or (mark == "^" and self.peek(_TYPED_EXPONENT)):
                self.emit(Kind.SCRIPT, mark, start)
                return
        outer, self.in_subscript = self.in_subscript, mark == "_" or self.in_subscript
        try:
            tokens = self.argument()
        finally:
            self.in_subscript = outer
        if len(tokens) == 1 and tokens[0].matches(Kind.SCRIPT, mark) and tokens[0].args:
            tokens = tokens[0].args[0]  # `x_{_{i}}` only sets it lower.
        if not tokens and self.out and self.out[-1].kind in (Kind.NAME, Kind.SCRIPT, Kind.NUMBER):
            return
        self.emit(Kind.SCRIPT, mark, start, tokens)
        _greek_operator(self.out)

    def _braces(self, start: int) -> None:
        """TeX's braces do not show, so they group nothing, unless they hold a function's argument."""
        self.at = start
        span = self.argument_span()
        after_function = self._after_function()
        tokens = self.between(*span)
        if after_function and tokens and tokens[0].kind not in (Kind.OPEN, Kind.SCRIPT):
            self.emit(Kind.CONSTRUCT, "argument", start, delimiters.settle(tokens))
        elif self.peek(_SCRIPT_NEXT) and not self._takes_script(tokens):
            raise NotationError("it is not clear what the script after these braces is on", start, self.at)
        else:
            self.dissolve(tokens, start)

    def _after_function(self) -> bool:
        kinds = [token.kind for token in self.out[-3:] if token.kind is not Kind.SCRIPT]
        return bool(kinds) and kinds[-1] is Kind.FUNCTION

    def _takes_script(self, tokens: list[Token]) -> bool:
        if not tokens:
            return bool(self.out) and self.out[-1].kind in (Kind.SCRIPT, Kind.POSTFIX, Kind.NUMBER)
        return not any(token.kind is Kind.SIGN for token in outside_brackets(tokens)[1:])

    def _unusual(self, spelt: str, start: int) -> None:
        """Raised and lowered characters, other forms of known ones, and what is not known."""
        self.at = start
        for mark, pattern in (("^", _RAISED), ("_", _LOWERED)):
            if run := self.take(pattern):
                self.emit(Kind.SCRIPT, mark, start, self._plain_form(run, start))
                return
        self.at = start + len(spelt)
        if unicodedata.normalize("NFKC", spelt) != spelt:
            tokens = self._plain_form(spelt, start)
            if len(tokens) == 3 and tokens[1].text == "/":
                self.emit(Kind.CONSTRUCT, "frac", start, tokens[:1], tokens[2:])
            else:
                self.out.extend(tokens)
        elif spelt[0] == "\\" and len(spelt) > 1:
            raise NotationError(f"the command {spelt} is not known", start, self.at)
        elif spelt == "}":
            raise NotationError("this } closes nothing", start)
        else:
            shown = spelt if spelt.isprintable() else f"U+{ord(spelt[0]):04X}"
            raise NotationError(f"the character {shown} is not understood", start, self.at)

    def _plain_form(self, text: str, start: int) -> list[Token]:
        plain = unicodedata.normalize("NFKC", text)
        tokens = Scanner(plain, typed=True, lenient=True, decimal_comma=False).scan()
        for token in tokens:
            token.start, token.end = start, self.at
        return tokens


_NOTES = {"*": "star", r"\ast": "star", "∗": "star", r"\square": "blank", r"\Box": "blank", "?": "blank"}
_BRACES = re.compile(r"\\.|[{}]", re.DOTALL)
_BRACE_NEXT = re.compile(r"\s*\{")
_MARK_NEXT = re.compile(r"\*|[-+](?=\s*($|[),]))")
_FACTORIAL = re.compile("!(?!=)")
_STAR = re.compile(r"\*")


def _greek_operator(tokens: list[Token]) -> None:
    r"""`\Sigma_{i=1}^n` is a sum."""
    heads = [token for token in tokens[-3:] if token.kind is not Kind.SCRIPT]
    if heads and heads[-1].matches(Kind.NAME, r"\Sigma", r"\Pi") and tokens[-1].text == "_":
        if any(token.kind is Kind.RELATION for token in tokens[-1].args[0]):
            heads[-1].kind, heads[-1].text = Kind.BIG, "sum" if heads[-1].text == r"\Sigma" else "prod"


def _with_infix(tokens: list[Token]) -> list[Token]:
    for at, token in enumerate(tokens):
        if token.kind is Kind.INFIX:
            parts = delimiters.settle(tokens[:at]), delimiters.settle(tokens[at + 1 :])
            return [Token(Kind.CONSTRUCT, token.text, tokens[0].start, tokens[-1].end, parts)]
    return tokens
