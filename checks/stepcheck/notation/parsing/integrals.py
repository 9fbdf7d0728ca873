"""Integrals: finding the differential that ends each one."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from stepcheck.notation import tree
from stepcheck.notation.names import free_names
from stepcheck.notation.parsing import calculus, scripts
from stepcheck.notation.tokens import OPERAND_STARTS, Kind, Token
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.parsing.parser import Parser

_FOLDS = {"int": 1, "oint": 1, "iint": 2, "iiint": 3}
_MAX_FOLD = 12
"""So many integral signs further on, the search for a differential stops."""
_ENDS = (Kind.RELATION, Kind.ARROW, Kind.SEPARATOR, Kind.LOGIC, Kind.END)


def integral(parser: Parser) -> Node:
    token = parser.advance()
    lower, upper = scripts.limits(parser)
    if token.text == "oint":
        lower = lower or tree.Text("closed curve", start=token.start, end=token.end)
    places = _level(parser.tokens, parser.at)
    at = _own_differential(parser.tokens, places)
    if at is None:
        body, variable = parser.signed(parser.product), None
    elif parser.tokens[at].kind is Kind.CONSTRUCT:
        body, variable = _in_numerator(parser, at, places, token)
    else:
        body, variable = _up_to(parser, at, token)
    for _ in range(_FOLDS[token.text] - 1):
        body, variable = tree.Integral(body, variable, start=token.start, end=parser.end), None
        if _is_differential(parser.tokens, parser.at):
            variable = _variable(parser)
    if token.text != "int":
        lower = lower or tree.Text("region", start=token.start, end=token.end)
    return tree.Integral(body, variable, lower, upper, start=token.start, end=parser.end)


def _level(tokens: list[Token], first: int) -> list[int]:
    """The places, from `first` to the end of the expression, that no further bracket encloses."""
    places, depth, signs = [], 0, 0
    for at in range(first, len(tokens)):
        kind = tokens[at].kind
        depth -= kind is Kind.CLOSE
        signs += kind is Kind.INTEGRAL
        if depth < 0 or (depth == 0 and (kind in _ENDS or signs > _MAX_FOLD)):
            break
        if depth == 0:
            places.append(at)
        depth += kind is Kind.OPEN
    return places


def _is_differential(tokens: list[Token], at: int) -> bool:
    if tokens[at].matches(Kind.PREFIX, calculus.DIFFERENTIAL):
        return True
    if not tokens[at].matches(Kind.NAME, "d") or at + 1 >= len(tokens):
        return False
    after = tokens[at + 1]
    if after.matches(Kind.SCRIPT, "^") and at + 2 < len(tokens):
        after = tokens[at + 2]
    is_exponential = after.text == "e" and at + 2 < len(tokens) and tokens[at + 2].text == "^"
    is_set_apart = tokens[at].spaced and after.kind in (Kind.OPEN, Kind.FUNCTION)
    return is_set_apart or (after.kind is Kind.NAME and after.text != "d" and not is_exponential)


def _numerator_differential(token: Token) -> int | None:
    if not token.matches(Kind.CONSTRUCT, "frac") or calculus.is_leibniz(token):
        return None
    above = token.args[0]
    return next((at for at in reversed(_level(above, 0)) if _is_differential(above, at)), None)


def _own_differential(tokens: list[Token], places: list[int]) -> int | None:
    """The first differential that no integral sign in between takes for itself."""
    found = [at for at in places if _is_differential(tokens, at) and not _is_slashed(tokens, at)]
    signs = {at: _FOLDS[tokens[at].text] for at in places if tokens[at].kind is Kind.INTEGRAL}
    if any(tokens[at].kind is Kind.PREFIX for at in found) and len(found) > 1 + sum(signs.values()):
        found = [at for at in found if tokens[at].kind is Kind.PREFIX]
    if len(found) <= sum(signs.values()):
        found += [at for at in places if _numerator_differential(tokens[at]) is not None]
    waiting = 0
    for at in sorted({*found, *signs}):
        if at not in signs and waiting == 0:
            return at
        waiting += signs.get(at, -1)
    return None


def _is_slashed(tokens: list[Token], at: int) -> bool:
    """Either d of `dy/dx`."""
    texts = [token.text for token in tokens[max(at - 3, 0) : at + 4]]
    mark = tokens[at].text
    return any(texts[i] == texts[i + 3] == mark and texts[i + 2] == "/" for i in range(len(texts) - 3)) and (
        tokens[at - 1].text == "/" or (at + 2 < len(tokens) and tokens[at + 2].text == "/")
    )


def _variable(parser: Parser) -> Node:
    """What follows a d. With a power (`d^3x`) or an argument (`dF(x)`), it is no plain variable."""
    mark = parser.advance()
    power = scripts.script(parser) if parser.token.matches(Kind.SCRIPT, "^") else None
    node = calculus.variable(parser)
    if parser.token.matches(Kind.SCRIPT, "^"):
        power = scripts.script(parser)
    if power is not None:
        return tree.Power(node, power, start=mark.start, end=parser.end)
    is_measure = isinstance(node, tree.Name) and (node.text[-1].isupper() or node.text in (r"\mu", r"\nu"))
    if is_measure and parser.token.text == "(" and not parser.token.spaced:
        return scripts.with_scripts(parser, node, applied=True)
    return node


def _up_to(parser: Parser, at: int, sign: Token) -> tuple[Node, Node]:
    tokens = parser.tokens[parser.at : at]
    if tokens and tokens[-1].matches(Kind.TIMES, "*", "×"):
        tokens.pop()
    parser.move_to(at)
    one = Token(Kind.NUMBER, "1", parser.token.start, parser.token.start)
    variable = _variable(parser)
    has_body = any(token.kind is not Kind.SIGN for token in tokens)
    body = parser.nested(tokens if has_body else [*tokens, one], sign)
    if has_body:
        return (_with_divisor(parser, body, variable) if parser.token.text == "/" else body), variable
    if parser.token.kind is Kind.TIMES or (
        parser.token.kind in OPERAND_STARTS and not _is_differential(parser.tokens, parser.at)
    ):
        leads = parser.token.kind is not Kind.TIMES and not tokens
        return parser.product(first=None if leads else body), variable
    return body, variable


def _with_divisor(parser: Parser, body: Node, variable: Node) -> Node:
    """In `x dx / (1 + x^2)` the divisor is part of the integrand."""
    slash = parser.at
    if parser.ahead().kind is Kind.INTEGRAL or parser.depth > 8:
        return body
    parser.advance()
    divisor = parser.factor()
    if free_names(variable) & free_names(divisor):
        return tree.Fraction(body, divisor, start=body.start, end=parser.end)
    parser.move_to(slash)
    return body


def _in_numerator(parser: Parser, at: int, places: list[int], sign: Token) -> tuple[Node, Node]:
    r"""`\int \frac{x \, dx}{1 + x^2}`"""
    fraction = parser.tokens[at]
    above = parser.inner(fraction.args[0], fraction)
    mark = max(each for each in _level(above.tokens, 0) if _is_differential(above.tokens, each))
    above.move_to(mark)
    variable = _variable(above)
    rest = above.tokens[:mark]
    if rest and rest[-1].kind is Kind.TIMES:
        rest.pop()
    if all(token.kind is Kind.SIGN for token in rest):
        rest.append(Token(Kind.NUMBER, "1", above.tokens[mark].start, above.tokens[mark].start))
    rest += above.tokens[above.at : -1]
    ends = (Kind.SIGN, Kind.INTEGRAL)
    later = [each for each in places if each > at]
    stops = [
        each for each in later if parser.tokens[each].kind in ends or _is_differential(parser.tokens, each)
    ]
    bars = [each for each in later if parser.tokens[each].kind is Kind.BAR]
    if len(bars) == 1 and parser.tokens[bars[0] + 1].matches(Kind.SCRIPT, "_"):
        stops = sorted((*stops, bars[0]))  # It evaluates the whole integral.
    last = stops[0] if stops else places[-1] + 1
    if parser.tokens[last - 1].kind is Kind.TIMES:
        last -= 1
    tokens = parser.tokens[parser.at : last]
    tokens[at - parser.at] = replace(fraction, args=(rest, fraction.args[1]))
    parser.move_to(last)
    return parser.nested(tokens, sign), variable
