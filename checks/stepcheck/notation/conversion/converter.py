"""The state of one conversion: its choices, its bound variables, and what it could not capture."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from operator import is_not
from typing import Any

import sympy as sp

from stepcheck.errors import SYMPY_REFUSALS, NotationError
from stepcheck.nodes import MatrixFunction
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
from stepcheck.notation.conversion.rewriting import Rewriter
from stepcheck.notation.conversion.shapes import Shapes
from stepcheck.notation.conversion.survey import Survey
from stepcheck.notation.names import has_unknown
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node


class Converter:
    def __init__(self, nodes: Sequence[Node], context: Context, attempt: str) -> None:
        self.context = context
        self.attempt = attempt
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
        self.conditions: dict[sp.Basic, None] = {}
        self._written: Node | None = None
        self.survey = Survey(nodes, context)
        self._rewriter = Rewriter(self)
        roots = [self._rewriter.rewritten(node) for node in nodes]
        self._roots = {id(node): root for node, root in zip(nodes, roots, strict=True)}
        if any(map(is_not, roots, nodes)):
            self.survey = Survey(roots, context)
        self.shapes = Shapes(self)

    def whole(self, written: Node) -> sp.Basic:
        self._written = written
        node = self._roots.get(id(written)) or self._rewriter.rewritten(written)
        if has_unknown(node) and not conditions.is_condition(node):
            return self.opaque(node, "this has a name whose meaning is not known")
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

    def stated(self, key: str) -> str | None:
        """The option that the context takes, whether or not this step would have offered it."""
        return self._choices.get(key)

    def doubt(self, node: Node, cause: str = "this has no computable meaning") -> None:
        """Record that what this converts to leaves out some of its meaning.

        The text that is recorded is always part of a node's canonical text.
        """
        if self.context.answer:
            raise NotationError(cause, node.start, node.end)
        text, whole = canonical(node), canonical(self._written or node)
        self.opaque_parts[text if text in whole else whole] = None

    def opaque(self, node: Node, cause: str) -> sp.Expr:
        """An unknown that is named by its own LaTeX, and depends on the variables bound around it."""
        self.doubt(node, cause)
        name = rf"{{{canonical(node)}}}"
        if self.random_here is not None:
            self.random.add(name)
        variables = sorted({each for value in self.bound.values() for each in value.free_symbols}, key=str)
        if shape := self.shapes.of_unknown(node):
            return MatrixFunction(name, *shape, variables) if variables else sp.MatrixSymbol(name, *shape)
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
