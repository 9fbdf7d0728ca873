"""The expressions inside an answer, in SymPy."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck.errors import NotationError
from stepcheck.grading.algebra import substituted
from stepcheck.grading.scope import Scope
from stepcheck.notation import canonical, is_name, tree
from stepcheck.notation.conversion import convert
from stepcheck.notation.tree import Node


@dataclass
class Leaves:
    scope: Scope
    _seen: dict[Node, sp.Basic] = field(default_factory=dict)

    def value(self, node: Node) -> sp.Basic:
        """Raises NotationError."""
        if node not in self._seen:
            expr = convert([node], self.scope.context).exprs[0]
            if not (expr.is_Matrix or (isinstance(expr, sp.Expr) and not expr.has(sp.Set))):
                raise NotationError(
                    "a number, an expression or a matrix is needed here", node.start, node.end
                )
            self._seen[node] = self.scope.adopted(expr)
        return self._seen[node]

    def side(self, node: Node) -> sp.Basic:
        """A side of an equation, in which f(x), v(t) and dy/dx are unknowns like any other."""
        if isinstance(node, tree.Apply) and is_label(node):
            return sp.Symbol(re.sub(r"\\left|\\right|[\\{} ]", "", canonical(node)), real=True)
        expr = self.value(node)
        if not expr.has(AppliedUndef):
            return expr
        expr = expr.replace(lambda part: isinstance(part, sp.Derivative), lambda part: part.doit())
        parts = expr.atoms(sp.Derivative, AppliedUndef)
        return substituted(expr, {part: name for part in parts if (name := _unknown(part)) is not None})

    def scalar(self, node: Node) -> sp.Expr:
        expr = self.value(node)
        if expr.is_Matrix:
            raise NotationError("a number or an expression is needed here", node.start, node.end)
        return expr


def _unknown(part: sp.Expr) -> sp.Symbol | None:
    call = part.expr if isinstance(part, sp.Derivative) else part
    if not (isinstance(call, AppliedUndef) and all(arg.is_Atom for arg in call.args)):
        return None
    name, order = call.name, part.derivative_count if part is not call else 0
    if name in ("f", "g", "h") or len(call.args) > 1:
        name = name + "'" * order + f"({call.args[0]})" if len(call.args) == 1 else str(part)
    elif order and str(call.args[0]) != "x":
        name = f"{'d' * order}{name}/d{call.args[0]}"
    else:
        name += "'" * order
    return sp.Symbol(name, real=True)


def is_label(node: Node) -> bool:
    """Whether this only names a quantity: `y`, `f(x)`, `f'(2)`, `dy/dx`."""
    match node:
        case tree.Name("e" | "i" | r"\pi" | r"\infty"):
            return False
        case tree.Derivative(body):
            return is_label(body)
        case tree.Apply(head, group):
            return is_name(head) and all(
                is_name(item) or isinstance(item, tree.Number) for item in group.items
            )
    return is_name(node)
