"""The expressions inside an answer, in SymPy."""

from __future__ import annotations

from dataclasses import dataclass, field

import sympy as sp

from stepcheck.errors import NotationError
from stepcheck.grading.scope import Scope
from stepcheck.notation import is_name, tree
from stepcheck.notation.conversion import convert
from stepcheck.notation.tree import Node


@dataclass
class Leaves:
    scope: Scope
    _seen: dict[Node, sp.Basic] = field(default_factory=dict)

    def value(self, node: Node) -> sp.Basic:
        """Raises NotationError."""
        if node not in self._seen:
            self._seen[node] = self.scope.adopted(convert([node], self.scope.context).exprs[0])
        return self._seen[node]

    def scalar(self, node: Node) -> sp.Expr:
        expr = self.value(node)
        if not isinstance(expr, sp.Expr) or expr.is_Matrix:
            raise NotationError("a number or an expression is needed here", node.start, node.end)
        return expr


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
