"""The expressions inside an answer, in SymPy."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck.errors import NotationError
from stepcheck.grading.conventions import Convention
from stepcheck.grading.scope import Scope
from stepcheck.grading.text.syntax import is_label
from stepcheck.notation import canonical, tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic.algebra import substituted


@dataclass
class Leaves:
    scope: Scope
    convention: Convention = field(default_factory=Convention)
    _seen: dict[Node, sp.Basic] = field(default_factory=dict)

    def value(self, node: Node) -> sp.Basic:
        """Raises NotationError."""
        if node not in self._seen:
            expr = self.convention.value(node, self.scope.context)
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
