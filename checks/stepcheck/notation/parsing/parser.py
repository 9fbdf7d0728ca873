"""The grammar, from the loosest binding to the tightest.

arrows < lists < or < and < not < relations < set operations < sums < products < scripts < atoms
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from stepcheck.errors import NotationError
from stepcheck.notation import tree
from stepcheck.notation.names import free_names
from stepcheck.notation.parsing import brackets, calculus, constructs, functions, integrals, scripts
from stepcheck.notation.tokens import LAYOUT, MAX_DEPTH, MAX_SYMBOLS, OPERAND_STARTS, TOO_DEEP, Kind, Token
from stepcheck.notation.tree import Node

Stop = Callable[[list[Node]], bool]
"""Given the factors so far, whether a product ends before the next token."""

_LEAVES: dict[Kind, type[tree.Name | tree.Number]] = {Kind.NAME: tree.Name, Kind.NUMBER: tree.Number}


class Parser:
    def __init__(self, tokens: list[Token], source: str, span: tuple[int, int], depth: int = 0) -> None:
        self.tokens = [token for token in tokens if token.kind not in LAYOUT]
        if len(self.tokens) > MAX_SYMBOLS:
            raise NotationError(f"this has more than {MAX_SYMBOLS:,} symbols", *span)
        self.source = source
        self.depth = depth
        self.at = 0
        self.in_bars = False
        """The innermost open bracket is a plain bar, which the next bar closes."""
        self.tokens.append(Token(Kind.END, "", *span))
        self.token = self.tokens[0]

    def advance(self) -> Token:
        token = self.token
        if token.kind is not Kind.END:
            self.at += 1
            self.token = self.tokens[self.at]
        return token

    def move_to(self, at: int) -> None:
        self.at = min(at, len(self.tokens) - 1)
        self.token = self.tokens[self.at]

    def ahead(self, steps: int = 1) -> Token:
        return self.tokens[min(self.at + steps, len(self.tokens) - 1)]

    @property
    def end(self) -> int:
        """Where the last token that was read ends."""
        return self.tokens[self.at - 1].end

    def inner(self, tokens: list[Token], around: Token) -> Parser:
        return Parser(tokens, self.source, (around.start, around.end), self.depth)

    def nested(self, tokens: list[Token], around: Token) -> Node:
        if len(tokens) == 1 and tokens[0].kind in _LEAVES:  # Half of all arguments, so worth a short cut.
            return _LEAVES[tokens[0].kind](tokens[0].text, start=tokens[0].start, end=tokens[0].end)
        return self.inner(tokens, around).whole()

    def shown(self, token: Token) -> str:
        return self.source[token.start : token.end][:30]

    def unexpected(self) -> NotationError:
        token = self.token
        if token.kind is Kind.ERROR:
            return NotationError(token.text, token.start, token.end)
        if token.kind is Kind.END and self.at == 0:
            return NotationError("there is nothing to read here", token.start, token.end)
        if token.kind is Kind.END:
            last = self.tokens[self.at - 1]
            return NotationError(f"something is missing after {self.shown(last)}", last.start, last.end)
        cause = (
            "closes no bracket" if token.kind is Kind.CLOSE and self._unopened() else "is not expected here"
        )
        return NotationError(f"{self.shown(token)} {cause}", token.start, token.end)

    def _unopened(self) -> bool:
        kinds = [token.kind for token in self.tokens[: self.at]]
        return kinds.count(Kind.OPEN) <= kinds.count(Kind.CLOSE)

    def whole(self) -> Node:
        node = self.statement()
        if self.token.kind is not Kind.END:
            raise self.unexpected()
        return node

    def statement(self) -> Node:
        node = self.listing()
        for _ in self.repeats(lambda: self.token.kind is Kind.ARROW):
            arrow = self.advance().text
            operands = [node, self.listing()]
            while self.token.matches(Kind.ARROW, arrow):
                self.advance()
                operands.append(self.listing())
            node = tree.Operation(arrow, tuple(operands), start=node.start, end=self.end)
        return node

    def repeats(self, more: Callable[[], bool]) -> Iterator[None]:
        """Loop while there is more. Each turn wraps a node in another, and so counts as nesting."""
        turns = 0
        while more():
            turns += 1
            if self.depth + turns > MAX_DEPTH:
                raise NotationError(TOO_DEEP, self.token.start, self.token.end)
            yield

    def listing(self) -> Node:
        items, separators = [self._joined("or")], []
        while separator := brackets.take_separator(self):
            separators.append(separator)
            items.append(self._joined("or"))
        if not separators:
            return items[0]
        return tree.Group("", "", tuple(items), tuple(separators), start=items[0].start, end=self.end)

    def _joined(self, word: str) -> Node:
        operands = []
        while True:
            operands.append(self._joined("and") if word == "or" else self._chain())
            if self.token.text == "," and self.ahead().matches(Kind.LOGIC, word):
                self.advance()
            if not self.token.matches(Kind.LOGIC, word):
                break
            self.advance()
        if len(operands) == 1:
            return operands[0]
        return tree.Operation(word, tuple(operands), start=operands[0].start, end=self.end)

    def _chain(self) -> Node:
        negation = self.advance() if self.token.matches(Kind.LOGIC, "not") else None
        sides, relations = [self._operations()], []
        while self.token.kind is Kind.RELATION:
            relations.append(self.advance().text)
            sides.append(self._operations())
        node = sides[0]
        if relations:
            node = tree.Chain(tuple(sides), tuple(relations), start=node.start, end=self.end)
        return tree.Operation("not", (node,), start=negation.start, end=self.end) if negation else node

    def _operations(self) -> Node:
        node = self.sum()
        if self.token.kind is not Kind.OPERATION:
            return node
        for _ in self.repeats(lambda: self.token.kind is Kind.OPERATION):
            operator = self.token.text
            operands = [node]
            while self.token.matches(Kind.OPERATION, operator):
                self.advance()
                operands.append(self.sum())
            node = tree.Operation(operator, tuple(operands), start=node.start, end=self.end)
        return node

    def sum(self) -> Node:
        start, first = self.token.start, self.at
        signs = [self.advance().text if self.token.kind is Kind.SIGN else ""]
        terms = [self.signed(self.product)]
        while self.token.kind is Kind.SIGN:
            if self.ahead().kind in (Kind.END, Kind.CLOSE) and self._may_end_in_sign(first):
                sign = self.advance()
                if not isinstance(terms[-1], tree.Dots):
                    terms[-1] = tree.Postfix(terms[-1], sign.text, start=terms[-1].start, end=sign.end)
                break
            signs.append(self.advance().text)
            terms.append(self.signed(self.product))
        if signs == [""]:
            return terms[0]
        return tree.Add(tuple(terms), tuple(signs), start=start, end=self.end)

    def _may_end_in_sign(self, first: int) -> bool:
        r"""As do `1 - x + \cdots +` and the `0+` of a limit from one side."""
        is_approached = first > 0 and self.tokens[first - 1].text == "->" and self.token.text in "+-"
        return is_approached or self.tokens[self.at - 1].kind is Kind.DOTS

    def signed(self, operand: Callable[[], Node]) -> Node:
        """An operand that may have signs of its own, as in `2 * -3`."""
        if self.token.kind is not Kind.SIGN:
            return operand()
        signs = [self.advance() for _ in self.repeats(lambda: self.token.kind is Kind.SIGN)]
        node = operand()
        for sign in reversed(signs):
            node = tree.Add((node,), (sign.text,), start=sign.start, end=self.end)
        return node

    def product(self, stop: Stop | None = None, first: Node | None = None) -> Node:
        factors, operators = [first or self.factor()], []
        while not (stop and stop(factors)):
            if self.token.kind is Kind.TIMES:
                sign = self.advance()
                factors.append(self.signed(self.factor))
                is_between_signals = sign.note == "star" and _are_signals(*factors[-2:])
                operators.append("∗" if is_between_signals else sign.text)
            elif brackets.at_evaluation_bar(self):
                factors, operators = [brackets.evaluation_bar(self, _product(factors, operators))], []
            elif self.starts_operand() and not brackets.at_union_letter(self):
                self._refuse_adjacent_numbers()
                operators.append("")
                factors.append(self.factor())
            else:
                break
        return _product(factors, operators)

    def starts_operand(self) -> bool:
        """Whether a further factor starts here, just after one has ended."""
        kind = self.token.kind
        return kind in OPERAND_STARTS or (kind is Kind.BAR and brackets.bar_opens(self))

    def _refuse_adjacent_numbers(self) -> None:
        last, token = self.tokens[self.at - 1], self.token
        if last.kind is token.kind is Kind.NUMBER:
            in_script = self.at > 1 and self.tokens[self.at - 2].kind is Kind.SCRIPT
            is_mixed = self.ahead().text == "/" and self.ahead(2).kind is Kind.NUMBER
            if not (is_mixed or (in_script and not self.tokens[self.at - 2].args)):
                raise NotationError("two numbers have no operator between them", last.start, token.end)

    def factor(self, *, applied: bool = True) -> Node:
        """An atom with its scripts. Unless `applied`, a bracket after a name is left for the caller."""
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise NotationError(TOO_DEEP, self.token.start, self.token.end)
        node = scripts.with_scripts(self, self.atom(), applied=applied)
        self.depth -= 1
        return node

    def atom(self) -> Node:
        token = self.token
        if token.kind is Kind.NAME or token.kind is Kind.PREFIX:
            return calculus.name_or_prefix(self)
        read = _ATOMS.get(token.kind)
        if read is None:
            raise self.unexpected()
        return read(self)


def parse_tokens(tokens: list[Token], source: str, span: tuple[int, int]) -> Node:
    try:
        return Parser(tokens, source, span).whole()
    except RecursionError:
        raise NotationError(TOO_DEEP, *span) from None


def _product(factors: list[Node], operators: list[str]) -> Node:
    if not operators:
        return factors[0]
    return tree.Product(tuple(factors), tuple(operators), start=factors[0].start, end=factors[-1].end)


def _are_signals(left: Node, right: Node) -> bool:
    """Whether a star between these may be a convolution."""
    names = [free_names(left), free_names(right)]
    are_functions = all(isinstance(each, tree.Name) and each.text in "fgh" for each in (left, right))
    has_call = isinstance(left, tree.Apply) or isinstance(right, tree.Apply)
    return are_functions or "t" in names[0] & names[1] or (has_call and bool(names[0] & names[1] & set("nk")))


def _leaf(parser: Parser) -> Node:
    token = parser.advance()
    if token.kind is Kind.DOTS:
        return tree.Dots(start=token.start, end=token.end)
    kind = tree.Number if token.kind is Kind.NUMBER else tree.Text
    return kind(token.text, start=token.start, end=token.end)


_ATOMS: dict[Kind, Callable[[Parser], Node]] = {
    Kind.NUMBER: _leaf,
    Kind.TEXT: _leaf,
    Kind.DOTS: _leaf,
    Kind.OPEN: brackets.group,
    Kind.BAR: brackets.bars,
    Kind.CLOSE: brackets.outward_interval,
    Kind.FUNCTION: functions.function,
    Kind.BIG: calculus.big_operator,
    Kind.INTEGRAL: integrals.integral,
    Kind.CONSTRUCT: constructs.construct,
}
