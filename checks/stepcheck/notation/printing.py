"""A tree written as LaTeX, in one way."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from stepcheck.notation import tree
from stepcheck.notation.tokens import Kind
from stepcheck.notation.tree import Node
from stepcheck.notation.vocabulary import FUNCTIONS, spelling

_DELIMITERS = {
    "{": r"\{",
    "}": r"\}",
    "‖": r"\|",
    "⟨": r"\langle ",
    "⟩": r"\rangle",
    "⌊": r"\lfloor ",
    "⌋": r"\rfloor",
    "⌈": r"\lceil ",
    "⌉": r"\rceil",
}
_SEPARATORS = {",": ", ", ";": "; ", ":": " : ", "|": r" \mid ", "‖": r" \| "}
_TIMES = {"": " ", "*": r" \cdot ", "∗": r" \cdot ", "×": r" \times ", "/": " / "}
_POSTFIXES = {"%": r"\%", "°": r"^{\circ}", "†": r"^{\dagger}", "⊤": r"^{\top}", "⊥": r"^{\perp}"}
_POSTFIXES |= {mark: f"^{{{mark}}}" for mark in "*+-"}
_TEX_FUNCTIONS = {
    *("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "exp", "ln", "log")
}
_TEX_FUNCTIONS |= {"arcsin", "arccos", "arctan", "lg", "det", "gcd", "arg", "max", "min"}


@tree.remembered
def canonical(node: Node) -> str:
    r"""LaTeX for a tree, which spacing, sizes and colour do not change: `\sigma_{e}^{2}`."""
    return _PRINTERS[type(node)](node)


def _between(nodes: Sequence[Node], marks: Iterable[str]) -> str:
    return "".join(mark + canonical(node) for mark, node in zip(("", *marks), nodes, strict=False))


def _scripts(lower: Node | None, upper: Node | None) -> str:
    return "".join(f"{mark}{{{canonical(node)}}}" for mark, node in (("_", lower), ("^", upper)) if node)


def _add(node: tree.Add) -> str:
    signs = [spelling(Kind.SIGN, sign) if sign else "" for sign in node.signs]
    first = signs[0] + " " * (len(signs[0]) > 1)
    return first + _between(node.terms, (f" {sign} " for sign in signs[1:]))


def _base(node: Node) -> str:
    text = canonical(node)
    return (
        f"{{{text}}}" if isinstance(node, tree.Power) or text.endswith(tuple(_POSTFIXES.values())) else text
    )


def _postfix(node: tree.Postfix) -> str:
    operand = canonical(node.operand) if node.operator[0] in "!%" else _base(node.operand)
    return operand + _POSTFIXES.get(node.operator, node.operator)


def _prefix(node: tree.Prefix) -> str:
    if node.operator == r"\nabla_":
        return r"\nabla_{{{}}} {}".format(*map(canonical, tree.children(node.operand)))
    if node.operator.startswith((r"\Delta", r"\partial", r"\nabla", r"\mathrm{d}", r"\angle", r"\#")):
        return f"{node.operator} {canonical(node.operand)}"
    return f"{node.operator}{{{canonical(node.operand)}}}"


def _group(node: tree.Group) -> str:
    inside = _between(node.items, (_SEPARATORS[mark] for mark in node.separators))
    opener, closer = (_DELIMITERS.get(mark, mark) for mark in (node.open, node.close))
    if node.open in ("|", "‖", "]") or node.close in ("|", "["):
        return rf"\left{opener}{inside}\right{closer}"
    return opener + inside + closer


def _function(node: tree.Function) -> str:
    parts = [canonical(argument) for argument in node.arguments]
    if not (node.power or node.base or node.bare):
        match node.name, parts:
            case "sqrt", [radicand]:
                return rf"\sqrt{{{radicand}}}"
            case "root", [radicand, index]:
                return rf"\sqrt[{index}]{{{radicand}}}"
            case "binomial", [above, below]:
                return rf"\binom{{{above}}}{{{below}}}"
    word = FUNCTIONS.get(node.name, node.name).split()[0]
    head = (rf"\{word}" if word in _TEX_FUNCTIONS else rf"\operatorname{{{word}}}") + _scripts(
        node.base, node.power
    )
    return f"{head} {parts[0]}" if node.bare else f"{head}({', '.join(parts)})"


def _integral(node: tree.Integral) -> str:
    differential = rf" \, \mathrm{{d}} {canonical(node.variable)}" if node.variable else ""
    return rf"\int{_scripts(node.lower, node.upper)} {canonical(node.body)}{differential}"


def _derivative(node: tree.Derivative) -> str:
    mark = r"\partial" if node.partial else r"\mathrm{d}"
    powers = [None if order == tree.Number("1") else order for order in node.orders]
    pairs = zip(node.variables, powers, strict=True)
    below = " ".join(f"{mark} {canonical(name)}{_scripts(None, power)}" for name, power in pairs)
    total = _scripts(None, powers[0])
    if len(powers) > 1:
        orders = [canonical(order) for order in node.orders]
        total = f"^{{{sum(map(int, orders)) if all(map(str.isdigit, orders)) else ' + '.join(orders)}}}"
    return rf"\frac{{{mark}{total} {canonical(node.body)}}}{{{below}}}"


def _evaluation(node: tree.Evaluation) -> str:
    is_bracket = isinstance(node.body, tree.Group) and node.body.open == "[" and node.upper
    return canonical(node.body) + ("" if is_bracket else r" \Big|") + _scripts(node.lower, node.upper)


def _environment(name: str, rows: Iterable[Iterable[str]]) -> str:
    body = r" \\ ".join(" & ".join(row) for row in rows)
    return rf"\begin{{{name}}} {body} \end{{{name}}}"


def _cases(node: tree.Cases) -> str:
    conditions = (canonical(each) if each else r"\text{otherwise}" for each in node.conditions)
    return _environment("cases", zip(map(canonical, node.values), conditions, strict=True))


def _operation(node: tree.Operation) -> str:
    kind = Kind.LOGIC if node.operator in ("and", "or", "not") else Kind.OPERATION
    mark = spelling(Kind.ARROW if "=" in node.operator else kind, node.operator)
    if len(node.operands) == 1:
        return f"{mark} {canonical(node.operands[0])}"
    return f" {mark} ".join(map(canonical, node.operands))


_PRINTERS: dict[type[Node], Callable[[Any], str]] = {
    tree.Number: lambda node: node.text.replace(",", "{,}"),
    tree.Name: lambda node: node.text,
    tree.Text: lambda node: rf"\text{{ {node.words} }}",
    tree.Dots: lambda node: r"\cdots",
    tree.Add: _add,
    tree.Product: lambda node: _between(node.factors, (_TIMES[mark] for mark in node.operators)),
    tree.Fraction: lambda node: rf"\frac{{{canonical(node.numerator)}}}{{{canonical(node.denominator)}}}",
    tree.Power: lambda node: _base(node.base) + _scripts(None, node.exponent),
    tree.Subscript: lambda node: canonical(node.base) + _scripts(node.index, None),
    tree.Postfix: _postfix,
    tree.Prefix: _prefix,
    tree.Group: _group,
    tree.Apply: lambda node: canonical(node.head) + canonical(node.group),
    tree.Function: _function,
    tree.BigOperator: lambda node: rf"\{node.name}{_scripts(node.lower, node.upper)} {canonical(node.body)}",
    tree.Integral: _integral,
    tree.Derivative: _derivative,
    tree.Evaluation: _evaluation,
    tree.Matrix: lambda node: _environment("pmatrix", (map(canonical, row) for row in node.rows)),
    tree.Cases: _cases,
    tree.Chain: lambda node: _between(
        node.sides, (f" {spelling(Kind.RELATION, mark)} " for mark in node.relations)
    ),
    tree.Operation: _operation,
}
