"""Differentials, and stochastic processes with their values and integrals."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp

from stepcheck.nodes import Differential, Process, StochasticIntegral
from stepcheck.notation import tree
from stepcheck.notation.conversion import arithmetic, symbols
from stepcheck.notation.conversion.arithmetic import Meaningless
from stepcheck.notation.conversion.spelling import symbol_name
from stepcheck.notation.names import is_name
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

_USUAL_VARIABLES = frozenset("fguvwxyzt")
_TIMES = ("t", "s", "u", r"\tau")


def differential(converter: Converter, node: tree.Prefix) -> sp.Expr:
    """A usual variable that is written under the d varies, so `d(xy) = x dy` does not hold y fixed."""
    value = converter.value(node.operand)
    if value.is_Matrix:
        converter.doubt(node, "the differential of a vector is not understood")
        return sp.MatrixSymbol(f"{{{canonical(node)}}}", *value.shape)
    if is_name(node.operand):
        return Differential(value)
    names = _USUAL_VARIABLES - converter.context.constants
    return Differential(value, *sorted((each for each in value.free_symbols if str(each) in names), key=str))


def _name_and_time(converter: Converter, node: Node) -> tuple[Node, Node | None] | None:
    processes = converter.survey.processes
    if not processes:
        return None
    if canonical(node) in processes:
        return node, None
    match node:
        case tree.Subscript(name, time) | tree.Apply(name, tree.Group("(", ")", (time,))):
            is_product = isinstance(node, tree.Apply) and isinstance(time, tree.Add) and not _is_time(time)
            if canonical(name) in processes and not is_product:
                return name, time
    return None


def _is_time(node: tree.Add) -> bool:
    """`N(t + h)`, unlike `N(1 - N/K)`."""
    return canonical(node.terms[0]) in _TIMES


def is_process(converter: Converter, node: Node) -> bool:
    return _name_and_time(converter, node) is not None


def process(converter: Converter, node: Node) -> sp.Expr | None:
    """`W_t` and `W(t)` are `W[t]`. So is a bare W, in a step that also has it with a time."""
    found = _name_and_time(converter, node)
    if found is None:
        return None
    name, time = found
    label = symbol_name(name)
    converter.random.add(label)
    if time is None and not _is_timed(converter, name):
        converter.symbols[canonical(node)] = Process(label, real=True)
    else:
        time = time or tree.Name(next((each for each in _TIMES if each in converter.bound), "t"))
        converter.symbols[canonical(node)] = sp.IndexedBase(Process(label))[symbols.index(converter, time)]
    return converter.symbols[canonical(node)]


def _is_timed(converter: Converter, name: Node) -> bool:
    """A value such as `N_0` alone does not count: it is a constant beside a bare N."""
    for node in converter.survey.nodes:
        found = _name_and_time(converter, node)
        if found and found[0] == name and found[1] and not isinstance(found[1], tree.Number):
            return True
        if isinstance(node, tree.Integral) and node.upper and name in tree.walk(node):
            return True
    return False


def stochastic_integral(converter: Converter, node: tree.Integral) -> sp.Expr | None:
    """An integral against anything that holds a process. Its ends are times."""
    assert node.variable is not None
    found = [each for part in tree.walk(node.variable) if (each := _name_and_time(converter, part))]
    if not found:
        return None
    time = found[0][1] or tree.Name("t")
    if not is_name(time) or bool(node.lower) != bool(node.upper):
        raise Meaningless("this stochastic integral is not understood")
    ends = [converter.scalar(end) for end in (node.lower, node.upper) if end]
    variable = symbols.variable(converter, time, real=True)
    with converter.binding({canonical(time): variable}):
        body, driver = converter.scalar(node.body), converter.scalar(node.variable)
    return StochasticIntegral(body, arithmetic.evaluated(driver), variable, *ends)
