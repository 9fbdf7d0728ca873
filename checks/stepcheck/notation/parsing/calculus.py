"""Differentials, derivatives, sums, products and limits."""

from __future__ import annotations

from typing import TYPE_CHECKING

from stepcheck.errors import NotationError
from stepcheck.notation import tree
from stepcheck.notation.parsing import functions, scripts
from stepcheck.notation.tokens import OPERAND_STARTS, Kind, Token
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.parsing.parser import Parser

DIFFERENTIAL = r"\mathrm{d}"
_PARTIAL = r"\partial"
_BARE_MOMENTS = (r"\mathbb{E}", r"\mathrm{E}", r"\mathrm{Var}", r"\mathrm{var}")
"""These may go without brackets, as a function does."""
_MARKS = ("d", DIFFERENTIAL, _PARTIAL)


def name_or_prefix(parser: Parser) -> Node:
    token = parser.token
    if token.text in _MARKS and (derivative := _slashed_derivative(parser)):
        return derivative
    parser.advance()
    if token.kind is Kind.PREFIX:
        return _prefixed(parser, token)
    if token.text == r"\Delta" and parser.token.kind is Kind.NAME and not parser.token.spaced:
        return tree.Prefix(token.text, variable(parser), start=token.start, end=parser.end)
    name = tree.Name(token.text, start=token.start, end=token.end)
    if token.text in _BARE_MOMENTS and parser.token.kind in (Kind.NAME, Kind.BAR) and parser.starts_operand():
        operand, _ = functions.arguments_of(parser)
        group = tree.Group("[", "]", operand, start=operand[0].start, end=parser.end)
        return tree.Apply(name, group, start=token.start, end=parser.end)
    return name


def variable(parser: Parser) -> Node:
    """A name with its subscript, but without a power."""
    if parser.token.kind is not Kind.NAME:
        return parser.factor(applied=False)
    token = parser.advance()
    node: Node = tree.Name(token.text, start=token.start, end=token.end)
    if parser.token.matches(Kind.SCRIPT, "_"):
        node = tree.Subscript(node, scripts.script(parser), start=node.start, end=parser.end)
    if parser.token.matches(Kind.POSTFIX, "'"):
        node = tree.Postfix(node, parser.advance().text, start=node.start, end=parser.end)
    return node


def _prefixed(parser: Parser, token: Token) -> Node:
    r"""`\mathrm{d}x` and `\nabla f`. With scripts or nothing after it, the sign stands as a name."""
    if parser.token.kind not in OPERAND_STARTS:
        return tree.Name(token.text, start=token.start, end=token.end)
    operand = variable(parser) if token.text == DIFFERENTIAL else parser.factor()
    return tree.Prefix(token.text, operand, start=token.start, end=parser.end)


def _slashed_derivative(parser: Parser) -> Node | None:
    """`dy/dx`, `d^2y/dx^2` and `d/dx`."""
    tokens, mark = parser.tokens[parser.at : parser.at + 16], parser.token
    slash = next((at for at, token in enumerate(tokens) if token.matches(Kind.TIMES, "/")), 0)
    above = tokens[:slash]
    if not slash or [(each.kind, each.text) for each in tokens[slash + 1 : slash + 2]] != [
        (mark.kind, mark.text)
    ]:
        return None
    simple = all(each.kind in (Kind.NAME, Kind.SCRIPT, Kind.NUMBER) for each in above[1:])
    if not simple or sum(each.kind is Kind.NAME for each in above[1:]) > 1:
        return None
    last = slash + 3
    if parser.ahead(last - 1).kind is not Kind.NAME:
        return None
    while parser.ahead(last).kind is Kind.SCRIPT:
        last += 1 if parser.ahead(last).args else 2
    below = parser.tokens[parser.at + slash + 1 : min(parser.at + last, len(parser.tokens) - 1)]
    parser.move_to(parser.at + last)
    return leibniz(parser, Token(Kind.CONSTRUCT, "frac", mark.start, parser.end, (above, below)))


def is_leibniz(token: Token) -> bool:
    """Whether a fraction is a derivative: both parts start with d, and something follows the lower one."""
    if not token.matches(Kind.CONSTRUCT, "frac") or not token.args[0] or len(token.args[1]) < 2:
        return False
    above, below = token.args
    if above[0].text not in _MARKS or below[0].text not in _MARKS or below[1].kind not in OPERAND_STARTS:
        return False
    if len(above) > 1 and not (above[1].kind in (*OPERAND_STARTS, Kind.BAR) or above[1].text == "^"):
        return False
    return below[0].kind is Kind.PREFIX or not any(each.kind is Kind.SIGN for each in below)


def leibniz(parser: Parser, token: Token) -> Node:
    above, below = (parser.inner(part, token) for part in token.args)
    partial = above.advance().text == _PARTIAL
    total = _order(above)
    variables, orders = _variables(below, raised=total is not None)
    if total is not None and len(orders) == 1 and orders[0] != total:
        raise NotationError("the orders above and below this derivative differ", token.start, token.end)
    if above.token.kind is not Kind.END:
        body = above.whole()
    elif parser.token.kind in (*OPERAND_STARTS, Kind.BAR):
        body = parser.product(lambda factors: _next_is_derivative(parser))
    else:
        body = tree.Text("·", start=token.end, end=token.end)
    return tree.Derivative(body, variables, orders, partial, start=token.start, end=parser.end)


def _next_is_derivative(parser: Parser) -> bool:
    token = parser.ahead() if parser.token.kind is Kind.TIMES else parser.token
    return is_leibniz(token)


def _order(parser: Parser) -> Node | None:
    if not parser.token.matches(Kind.SCRIPT, "^"):
        return None
    return scripts.script(parser)


def _variables(below: Parser, *, raised: bool) -> tuple[tuple[Node, ...], tuple[Node, ...]]:
    r"""With no order above, the 2 of `\partial \sigma^2` is part of the variable."""
    variables, orders = [], []
    while below.token.text in _MARKS:
        below.advance()
        early = _order(below)
        variables.append(variable(below) if raised else below.factor())
        orders.append(early or _order(below) or tree.Number("1", start=below.end, end=below.end))
    if below.token.kind is not Kind.END:
        raise below.unexpected()
    return tuple(variables), tuple(orders)


def big_operator(parser: Parser) -> Node:
    """The body is the rest of the term. Whether it is meant to be less, or more, is an ambiguity."""
    token = parser.advance()
    lower, upper = scripts.limits(parser)
    if token.text in ("max", "min") and lower is None:
        if parser.token.kind not in (*OPERAND_STARTS, Kind.BAR):
            return tree.Name(rf"\mathrm{{{token.text}}}", start=token.start, end=token.end)
        arguments, bare = functions.arguments_of(parser)
        return tree.Function(token.text, arguments, upper, bare=bare, start=token.start, end=parser.end)
    body = parser.signed(parser.product)
    return tree.BigOperator(token.text, body, lower, upper, start=token.start, end=parser.end)
