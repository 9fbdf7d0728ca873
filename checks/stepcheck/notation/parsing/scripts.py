"""What follows an atom: subscripts, superscripts, primes, factorials, and a name's bracket."""

from __future__ import annotations

from typing import TYPE_CHECKING

from stepcheck.errors import NotationError
from stepcheck.notation import tree
from stepcheck.notation.names import can_be_applied
from stepcheck.notation.tokens import Kind, Token
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.parsing.parser import Parser

_RAISED_MARKS = {"*": "*", "⋆": "*", "+": "+", "-": "-", "†": "†", "⊤": "⊤", "⊥": "⊥", "∘": "°", "°": "°"}
_FOLLOWERS = (Kind.SCRIPT, Kind.POSTFIX, Kind.OPEN)


def with_scripts(parser: Parser, node: Node, *, applied: bool) -> Node:
    if parser.token.kind not in _FOLLOWERS:
        return node
    for _ in parser.repeats(lambda: parser.token.kind in _FOLLOWERS):
        if parser.token.kind is Kind.SCRIPT:
            node = _scripted(parser, node)
        elif parser.token.kind is Kind.POSTFIX:
            node = _marked(node, parser.advance().text, parser.end)
        elif applied and parser.token.text in "([{" and can_be_applied(node) and not _is_evaluated(parser):
            group = parser.atom()
            if not isinstance(group, tree.Group):
                group = tree.Group("(", ")", (group,), start=group.start, end=group.end)
            node = tree.Apply(node, group, start=node.start, end=parser.end)
        else:
            break
    return node


def _is_evaluated(parser: Parser) -> bool:
    r"""The bracket of `\pi [F]_a^b` belongs to its limits, not to the name before it."""
    depth = 0
    for at in range(parser.at, len(parser.tokens)):
        token = parser.tokens[at]
        depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)
        if depth == 0:
            marks = {each.text for each in parser.tokens[at + 1 : at + 3] if each.kind is Kind.SCRIPT}
            return len(marks) == 2 or token.note == "bar"
    return False


def _marked(node: Node, mark: str, end: int) -> Node:
    if isinstance(node, tree.Postfix) and (
        mark[0] == node.operator[0] == "'" or mark == node.operator == "!"
    ):
        return tree.Postfix(node.operand, node.operator + mark, start=node.start, end=end)
    return tree.Postfix(node, mark, start=node.start, end=end)


def _scripted(parser: Parser, node: Node) -> Node:
    if parser.token.text == "_":
        return _subscripted(node, _subscript(parser), parser.end)
    tokens = parser.token.args[0] if parser.token.args else []
    is_degree = isinstance(node, tree.Number) and [each.text for each in tokens] == ["o"]
    marks = ["°"] if is_degree else _marks(tokens)
    if marks and len(marks) == len(tokens):
        parser.advance()
        for mark in marks[:9]:
            node = _marked(node, mark, parser.end)
        return node
    if marks and marks[0] in ("'", "*"):
        node = _marked(node, marks[0], tokens[0].end)
        exponent = parser.nested(tokens[1:], parser.advance())
    else:
        exponent = script(parser)
    if isinstance(node, tree.Subscript) and _is_bracket(node.base):
        return tree.Evaluation(node.base, node.index, exponent, start=node.start, end=parser.end)
    return tree.Power(node, exponent, start=node.start, end=parser.end)


def _marks(tokens: list[Token]) -> list[str]:
    """The primes and stars with which a superscript starts."""
    marks = []
    for token in tokens[:9]:
        if token.args or not (token.text in _RAISED_MARKS or token.matches(Kind.POSTFIX, "'")):
            break
        marks.append(_RAISED_MARKS.get(token.text, "'"))
    return marks


def _is_bracket(node: Node) -> bool:
    return isinstance(node, tree.Group) and node.open in ("[", "(", "{") and len(node.items) == 1


def _subscripted(node: Node, index: Node, end: int) -> Node:
    """A subscript goes under any superscript or prime that was written before it."""
    start = node.start
    if isinstance(node, tree.Power) and _is_bracket(node.base):
        return tree.Evaluation(node.base, index, node.exponent, start=start, end=end)
    if _is_bracket(node) and isinstance(index, tree.Chain) and index.relations == ("=",):
        return tree.Evaluation(node, index, start=start, end=end)
    if isinstance(node, tree.Power) and not isinstance(node.base, tree.Subscript):
        return tree.Power(_subscripted(node.base, index, end), node.exponent, start=start, end=end)
    if isinstance(node, tree.Postfix) and node.operator[0] != "!":
        return tree.Postfix(_subscripted(node.operand, index, end), node.operator, start=start, end=end)
    return tree.Subscript(node, index, start=start, end=end)


def _subscript(parser: Parser) -> Node:
    r"""A subscript that is not mathematics, such as the `i\cdot` of a row total, is still a label."""
    token, depth = parser.token, parser.depth
    try:
        return script(parser)
    except NotationError:
        tokens = token.args[0] if token.args else []
        if not tokens or any(each.kind is Kind.ERROR or each.args for each in tokens):
            raise
        parser.depth = depth
        words = "".join(each.text.lstrip("\\") for each in tokens).replace("{", "").replace("}", "")
        return tree.Text(words or "?", start=tokens[0].start, end=tokens[-1].end)


def script(parser: Parser) -> Node:
    """What the `^` or `_` here holds."""
    token = parser.advance()
    if not token.args:
        return parser.signed(lambda: _typed_script(parser, token))
    tokens = [
        Token(Kind.SEPARATOR, ",", each.start, each.end) if each.kind is Kind.ROW else each
        for each in token.args[0]
    ]
    if len(tokens) == 1 and tokens[0].kind in (Kind.FUNCTION, Kind.BIG):
        return tree.Name(rf"\mathrm{{{tokens[0].text}}}", start=tokens[0].start, end=tokens[0].end)
    return parser.nested(tokens, token)


def _typed_script(parser: Parser, mark: Token) -> Node:
    """Typed powers bind to the right, and the brackets of `x^(1/2)` only stand in for TeX's braces."""
    node = parser.factor(applied=False) if mark.text == "^" else parser.atom()
    if isinstance(node, tree.Group) and node.open + node.close == "()" and len(node.items) == 1:
        return node.items[0]
    return node


def limits(parser: Parser) -> tuple[Node | None, Node | None]:
    """The subscript and the superscript of an operator, in either order."""
    found: dict[str, Node] = {}
    while parser.token.kind is Kind.SCRIPT and parser.token.text not in found:
        mark = parser.token.text
        if parser.token.args == ([],):
            parser.advance()
        else:
            found[mark] = script(parser)
    return found.get("_"), found.get("^")
