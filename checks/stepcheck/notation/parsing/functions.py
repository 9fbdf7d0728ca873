r"""Standard functions, and how far the argument of `\sin 2x \cos x` reaches."""

from __future__ import annotations

from typing import TYPE_CHECKING

from stepcheck.errors import NotationError
from stepcheck.notation import tree
from stepcheck.notation.parsing import brackets, scripts
from stepcheck.notation.tokens import Kind, Token
from stepcheck.notation.tree import Node
from stepcheck.notation.vocabulary import CALLS

if TYPE_CHECKING:
    from stepcheck.notation.parsing.parser import Parser


def function(parser: Parser) -> Node:
    token = parser.advance()
    if token.text == "arg" and parser.token.matches(Kind.BIG, "max", "min"):
        parser.token.text, parser.token.start = f"arg{parser.token.text}", token.start
        return parser.atom()
    base, power = scripts.limits(parser)
    arguments, bare = arguments_of(parser)
    if token.text in CALLS:
        return _call(token, arguments, parser.end)
    return tree.Function(token.text, arguments, power, base, bare, start=token.start, end=parser.end)


def arguments_of(parser: Parser) -> tuple[tuple[Node, ...], bool]:
    """The arguments that start here, and whether they are without brackets."""
    if parser.token.matches(Kind.OPEN, "(", "[", "{"):
        group = parser.atom()
        if isinstance(group, tree.Group) and group.items and set(group.separators) <= {",", ";"}:
            return group.items, False
        return (group,), False
    if parser.token.matches(Kind.CONSTRUCT, "argument"):
        return (parser.factor(),), True
    return (parser.signed(lambda: parser.product(lambda factors: _ends_argument(parser, factors))),), True


def _ends_argument(parser: Parser, factors: list[Node]) -> bool:
    """An argument with no brackets is a run of numbers and letters, such as `2 \\pi f t`."""
    token, last = parser.token, factors[-1]
    if token.spaced and not isinstance(last, tree.Number):
        return True
    if isinstance(last, tree.Group | tree.Function | tree.Matrix) and not _is_root(last):
        return True
    if token.kind is Kind.NAME:
        is_exponential = token.text == "e" and parser.ahead().matches(Kind.SCRIPT, "^")
        is_differential = token.text == "d" and parser.ahead().kind is Kind.NAME
        return is_exponential or is_differential
    after_constants = all(isinstance(each, tree.Number) or each == tree.Name(r"\pi") for each in factors)
    return not (
        after_constants and (token.kind is Kind.OPEN or token.matches(Kind.CONSTRUCT, "frac", "sqrt"))
    )


def _is_root(node: Node) -> bool:
    return isinstance(node, tree.Function) and node.name == "sqrt" and not node.bare


def _call(token: Token, arguments: tuple[Node, ...], end: int) -> Node:
    """Calculus as calculators and computer algebra systems write it: `diff(f, x)`, `sum(k, k, 1, n)`."""
    start = token.start
    if token.text == "matrix":
        return _matrix(arguments, start, end)
    body, *rest = arguments
    if len(rest) == 1 and isinstance(rest[0], tree.Group) and len(rest[0].items) > 1:
        rest = list(rest[0].items)
    if rest and isinstance(rest[0], tree.Chain) and len(rest[0].sides) == 2:
        rest[:1] = rest[0].sides
    match token.text, rest:
        case "diff", [variable, *order] if len(order) <= 1:
            orders = tuple(order) or (tree.Number("1", start=end, end=end),)
            return tree.Derivative(body, (variable,), orders, start=start, end=end)
        case "int" | "integrate", [variable]:
            return tree.Integral(body, variable, start=start, end=end)
        case "int" | "integrate", [variable, lower, upper]:
            return tree.Integral(body, variable, lower, upper, start=start, end=end)
        case "sum" | "product", [index, lower, upper]:
            first = tree.Chain((index, lower), ("=",), start=index.start, end=lower.end)
            return tree.BigOperator(token.text[:4], body, first, upper, start=start, end=end)
        case "limit", [variable, point]:
            approach = tree.Chain((variable, point), ("->",), start=variable.start, end=point.end)
            return tree.BigOperator("lim", body, approach, start=start, end=end)
    raise NotationError(f"write this as {token.text}({_USAGE[token.text]})", start, end)


_USAGE = {
    "diff": "f, x",
    **dict.fromkeys(("int", "integrate"), "f, x, a, b"),
    **dict.fromkeys(("sum", "product"), "f, k, 1, n"),
    "limit": "f, x, a",
}


def _matrix(arguments: tuple[Node, ...], start: int, end: int) -> Node:
    if len(arguments) == 1 and isinstance(arguments[0], tree.Matrix):
        return tree.Matrix(arguments[0].rows, start=start, end=end)
    rows = [row.items if isinstance(row, tree.Group) else (row,) for row in arguments]
    return brackets.matrix(rows, start, end)
