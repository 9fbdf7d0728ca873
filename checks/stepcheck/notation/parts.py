"""The parts of notation that is a statement about something: a law, a congruence, a transform, a residue.

Each function takes a tree in any of the usual spellings, and gives None for anything else.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

from stepcheck.notation import tree
from stepcheck.notation.names import free_names, is_name, letter_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

_FONTS = re.compile(r"\\(?:math[a-z]+|text|operatorname)|[\\{}\s_-]")
_MINUS_ONE = tree.Add((tree.Number("1"),), ("-",))
_TRANSFORMS = {"L": "laplace", "F": "fourier", "Z": "z"}


@dataclass(frozen=True)
class Law:
    name: str
    r"""Without fonts and blanks, in its own case: `N`, `Poisson`, `NegativeBinomial`, `chi2`, `Gamma`."""
    parameters: tuple[Node, ...]
    labels: tuple[str | None, ...]
    """For each parameter the name that it was given, as in `p = 0.5`."""


@dataclass(frozen=True)
class Transform:
    kind: str
    """`laplace`, `fourier` or `z`."""
    body: Node
    inverse: bool = False
    point: Node | None = None
    r"""The s of `\mathcal{L}\{f\}(s)`."""


@dataclass(frozen=True)
class Residue:
    body: Node
    point: Node
    variable: Node | None = None


def _factors(node: Node) -> list[Node]:
    """What stands side by side, with a name and its bracket apart."""
    if isinstance(node, tree.Product) and not any(node.operators):
        return [part for factor in node.factors for part in _factors(factor)]
    return [node.head, node.group] if isinstance(node, tree.Apply) else [node]


def law_of(node: Node) -> Law | None:
    r"""The right side of `X \sim N(0, 1)`, `Bin(n, p)`, `\text{Exp}(\lambda)`, `\chi^2_n` or `t_{n-1}`."""
    *heads, last = _factors(node)
    match node:
        case tree.Function(word, arguments) if word in ("exp", "binomial"):
            return _law(word, arguments)
        case tree.Power(tree.Subscript(tree.Name(r"\chi"), index), tree.Number("2")):
            return _law("chi2", (index,))
        case tree.Subscript(tree.Name(letter), index) if _FONTS.sub("", letter) in ("t", "F", "T"):
            return _law(_FONTS.sub("", letter), index.items if isinstance(index, tree.Group) else (index,))
    if not heads or not isinstance(last, tree.Group) or last.open not in ("(", "[", "{"):
        return None
    if heads == [tree.Power(tree.Name(r"\chi"), tree.Number("2"))]:
        return _law("chi2", last.items)
    if not all(isinstance(head, tree.Name | tree.Text) for head in heads):
        return None
    return _law(_FONTS.sub("", "".join(map(canonical, heads))), last.items)


def _law(name: str, items: tuple[Node, ...]) -> Law:
    pairs = [
        (canonical(item.sides[0]), item.sides[1])
        if isinstance(item, tree.Chain) and item.relations == ("=",)
        else (None, item)
        for item in items
    ]
    return Law(name, tuple(value for _, value in pairs), tuple(label for label, _ in pairs))


def split_modulus(node: Node) -> tuple[Node, Node | None]:
    r"""The b and the n of the side `b \pmod n`, `b \ (\text{mod } n)` or `b \text{ mod } n`."""
    if isinstance(node, tree.Operation) and node.operator == "mod" and len(node.operands) == 2:
        return node.operands[0], node.operands[1]
    return node, None


def transform_of(node: Node) -> Transform | None:
    r"""`\mathcal{L}\{f(t)\}`, `\mathcal{L}^{-1}[F]` or `\mathcal{F}\{x\}(\omega)`, and nothing around it."""
    head, *groups = _factors(node)
    inverse = isinstance(head, tree.Power) and head.exponent == _MINUS_ONE
    head = head.base if isinstance(head, tree.Power) and inverse else head
    insides = [each.items[0] for each in groups if isinstance(each, tree.Group) and len(each.items) == 1]
    kind = _TRANSFORMS.get(_FONTS.sub("", head.text)) if isinstance(head, tree.Name) else None
    if kind is None or not 0 < len(insides) == len(groups) <= 2:
        return None
    first = groups[0]
    assert isinstance(first, tree.Group)
    is_script = letter_of(head).startswith((r"\mathcal", r"\mathfrak"))
    if not (first.open == "{" or (is_script and (first.open == "[" or free_names(first) & set("ts")))):
        return None
    return Transform(kind, insides[0], inverse, insides[1] if len(insides) == 2 else None)


def residue_of(node: Node) -> Residue | None:
    r"""`\operatorname{Res}_{z=a} f`, `\operatorname{Res}(f, a)` or `\operatorname{Res}[f; z = a]`."""
    head, *rest = node.factors if isinstance(node, tree.Product) else (node,)
    operators = node.operators if isinstance(node, tree.Product) else ()
    if isinstance(head, tree.Apply):
        rest, operators = [head.group, *rest], ("", *operators)
        head = head.head
    if letter_of(head).lower() != r"\mathrm{res}" or not rest or operators[0]:
        return None
    body = (
        rest[0]
        if len(rest) == 1
        else tree.Product(tuple(rest), operators[1:], start=rest[0].start, end=node.end)
    )
    match head, body:
        case tree.Subscript(_, place), _:
            pass
        case tree.Name(), tree.Group(_, _, (body, place)):
            pass
        case _:
            return None
    if isinstance(place, tree.Chain) and len(place.sides) == 2 and is_name(place.sides[0]):
        return Residue(body, place.sides[1], place.sides[0])
    return Residue(body, place)


def split_unit(node: Node) -> tuple[Node, str | None]:
    r"""Take the upright unit off the end of a side: `9.8\,\mathrm{m/s^2}` is 9.8 and `m/s^2`.

    The unit is plain text with `*`, `/` and `^`. Whether it names a unit at all is for the caller to find.
    """
    if isinstance(node, tree.Add) and len(node.terms) == 1:
        value, unit = split_unit(node.terms[0])
        return (
            (tree.Add((value,), node.signs, start=node.start, end=value.end), unit) if unit else (node, None)
        )
    if not isinstance(node, tree.Product):
        return node, None
    texts = [_unit_text(factor) for factor in node.factors]
    first = len(texts)
    while first > 1 and texts[first - 1]:
        first -= 1
    is_letter = [factor in (tree.Name(r"\mu"), tree.Name(r"\Omega")) for factor in node.factors[first:]]
    if first == len(texts) or node.operators[first - 1] or texts[-1] == "µ":
        return node, None
    factors = list(node.factors[:first])
    if is_letter[0] and any(map(free_names, factors)):
        return node, None
    marks = _marks(node)[first:]
    unit = "".join(mark + (text or "") for mark, text in zip(("", *marks), texts[first:], strict=True))
    unit = re.sub(r"µ\*|(?<=[kM])\*(?=Ω)", lambda found: found[0].rstrip("*"), unit)
    if isinstance(factors[-1], tree.Postfix) and factors[-1].operator == "°" and unit in ("C", "F"):
        factors[-1], unit = factors[-1].operand, f"°{unit}"
    if first == 1:
        return factors[0], unit
    return tree.Product(
        tuple(factors), node.operators[: first - 1], start=node.start, end=factors[-1].end
    ), unit


def _unit_text(node: Node) -> str | None:
    match node:
        case tree.Text(words):
            return words
        case tree.Name(r"\mu" | r"\Omega" as letter):
            return "µ" if letter == r"\mu" else "Ω"
        case tree.Name(text) if text.startswith(r"\mathrm{"):
            return text[8:-1].replace("\\", "")
        case tree.Power(base, tree.Number() | tree.Add((tree.Number(),)) as exponent):
            unit = _unit_text(base)
            return unit and f"{unit}^{canonical(exponent)}"
        case tree.Fraction(above, below) if (top := _unit_text(above)) and (bottom := _unit_text(below)):
            return f"({top}/({bottom}))"
        case tree.Product(factors, operators) if "/" not in operators and all(map(_unit_text, factors)):
            pairs = zip(("", *_marks(node)), map(_unit_text, factors), strict=True)
            return "".join(f"{mark}{text}" for mark, text in pairs)
    return None


def _marks(node: tree.Product) -> list[str]:
    r"""What stands between the factors of a unit. The k and m of `\mathrm{km/h}` touch, and make one word."""
    return [
        "/" if operator == "/" else "" if _is_letter(left) and left.end == right.start else "*"
        for left, operator, right in zip(node.factors, node.operators, node.factors[1:], strict=False)
    ]


def _is_letter(node: Node) -> bool:
    return isinstance(node, tree.Name) and node.text.startswith(r"\mathrm{") and node.end - node.start == 1
