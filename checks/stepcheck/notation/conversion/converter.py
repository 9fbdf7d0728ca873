"""The state of one conversion: its choices, its bound variables, and what it could not capture."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import sympy as sp

from stepcheck.errors import SYMPY_REFUSALS, NotationError
from stepcheck.notation import tree
from stepcheck.notation.context import Ambiguity, Context
from stepcheck.notation.conversion import (
    applications,
    calculus,
    conditions,
    derivatives,
    functions,
    groups,
    powers,
    products,
    sums,
    symbols,
)
from stepcheck.notation.conversion.arithmetic import Meaningless, ShapeError
from stepcheck.notation.conversion.shapes import Shapes
from stepcheck.notation.conversion.survey import Survey
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node


class Converter:
    def __init__(self, nodes: Sequence[Node], context: Context, attempt: str) -> None:
        self.context = context
        self.attempt = attempt
        self.survey = Survey(nodes, context)
        self.ambiguities: dict[str, Ambiguity] = {}
        self.opaque_parts: dict[str, None] = {}
        self.guesses: dict[str, None] = {}
        self.random: set[str] = set()
        self.symbols: dict[str, sp.Basic] = {}
        self.bound: dict[str, sp.Expr] = {}
        self.random_here: frozenset[str] | None = None
        """Inside an E, Var, Cov or Pr, the letters that are random."""
        self._choices = dict(context.choices)
        self._values: dict[object, sp.Expr] = {}
        self.shapes = Shapes(self)

    def whole(self, node: Node) -> sp.Basic:
        if not conditions.is_condition(node):
            return self.value(node)
        try:
            return conditions.condition(self, node)
        except (Meaningless, *SYMPY_REFUSALS) as error:
            raise NotationError(_cause(error), node.start, node.end) from None

    def value(self, node: Node) -> sp.Expr:
        """A scalar or a matrix. The smallest part that has no computable meaning becomes opaque."""
        key = node, self.random_here, *self.bound.items()
        if key not in self._values:
            self._values[key] = self._converted(node)
        return self._values[key]

    def _converted(self, node: Node) -> sp.Expr:
        try:
            return _CONVERTERS[type(node)](self, node)
        except ShapeError as error:
            if self.attempt != "opaque":
                raise ShapeError(
                    error.cause, *((error.start, error.end) if error.end else (node.start, node.end))
                ) from None
            return self.opaque(node, error.cause)
        except (Meaningless, *SYMPY_REFUSALS) as error:
            return self.opaque(node, _cause(error))

    def scalar(self, node: Node) -> sp.Expr:
        value = self.value(node)
        if value.is_Matrix:
            raise ShapeError("a matrix stands where a number is needed", node.start, node.end)
        return value

    def choose(self, key: str, node: Node, *options: str) -> str:
        """The option that the context takes for an ambiguity, or else the first."""
        chosen = self._choices.get(key) or self._choices.get(key.partition(":")[0])
        chosen = chosen if chosen in options else options[0]
        if len(options) > 1:
            self.ambiguities.setdefault(key, Ambiguity(key, options, chosen, node.start, node.end))
        return chosen

    def has_chosen(self, key: str) -> bool:
        return key in self._choices

    def doubt(self, node: Node, cause: str = "this has no computable meaning") -> None:
        """Record that what this converts to leaves out some of its meaning."""
        if self.context.answer:
            raise NotationError(cause, node.start, node.end)
        self.opaque_parts[canonical(node)] = None

    def opaque(self, node: Node, cause: str) -> sp.Expr:
        """An unknown that is named by its own LaTeX, and depends on the variables bound around it."""
        self.doubt(node, cause)
        name = rf"{{{canonical(node)}}}"
        if self.random_here is not None:
            self.random.add(name)
        variables = sorted({each for value in self.bound.values() for each in value.free_symbols}, key=str)
        return sp.Function(name, real=True)(*variables) if variables else sp.Symbol(name, real=True)

    @contextmanager
    def binding(self, variables: Mapping[str, sp.Expr]) -> Iterator[None]:
        outer, self.bound = self.bound, {**self.bound, **variables}
        try:
            yield
        finally:
            self.bound = outer


def _cause(error: Exception) -> str:
    return str(error) if isinstance(error, Meaningless) and error.args else "this has no computable meaning"


def _meaningless(converter: Converter, node: Node) -> sp.Expr:
    raise Meaningless


_CONVERTERS: dict[type[Node], Callable[[Converter, Any], sp.Expr]] = {
    tree.Number: symbols.number,
    tree.Name: symbols.name,
    tree.Subscript: groups.subscript,
    tree.Prefix: symbols.prefix,
    tree.Text: _meaningless,
    tree.Dots: _meaningless,
    tree.Chain: _meaningless,
    tree.Add: sums.add,
    tree.Product: products.product,
    tree.Fraction: products.fraction,
    tree.Power: powers.power,
    tree.Postfix: powers.postfix,
    tree.Apply: applications.apply,
    tree.Function: functions.function,
    tree.Operation: functions.operation,
    tree.Group: groups.group,
    tree.Matrix: groups.matrix,
    tree.Cases: conditions.cases,
    tree.BigOperator: calculus.big_operator,
    tree.Integral: calculus.integral,
    tree.Evaluation: calculus.evaluation,
    tree.Derivative: derivatives.derivative,
}
