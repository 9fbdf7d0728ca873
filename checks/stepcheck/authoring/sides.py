"""How the sides of a step are shown: by name, as typed, or else as SymPy holds them."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from stepcheck.authoring.calls import Call
from stepcheck.authoring.formulas import OR, Binding, Formula, applied, connected, of_value, related
from stepcheck.authoring.typed import typed
from stepcheck.authoring.written import Abbreviations, as_written
from stepcheck.claims import Claim, Relation, as_sympy
from stepcheck.display import show
from stepcheck.errors import UsageError
from stepcheck.results import Math, Step

_EQUALS, _COMMA = Math("=", "="), Math("and", r",\;")
_DERIVED = Math("the derived value", r"\text{the derived value}")


@dataclass(frozen=True)
class Side:
    value: sp.Basic
    spelt: Formula | None = None
    """Its name, or the form in which it was typed."""

    @property
    def formula(self) -> Formula:
        return self.spelt or of_value(self.value)

    def under(self, operator: Callable[[sp.Basic], sp.Basic]) -> Side:
        """Its limit, integral or sum."""
        return Side(operator(self.value), self.spelt and applied(operator, self.spelt))


def names_of(name: object, sides: int) -> list[Formula | None]:
    """One name is that of the first side. Several go to the sides in order, and "" passes one over."""
    listed = list(name) if isinstance(name, tuple | list) else [name]
    if len(listed) > sides:
        raise UsageError(f"got {len(listed)} names for {sides} side{'s' * (sides > 1)}")
    names = [None if each in ("", None) else _name(typed(each, "a name")) for each in listed]
    return names + [None] * (sides - len(names))


def _name(name: Math) -> Formula:
    outermost = name.text
    while (inner := re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", outermost)) != outermost:
        outermost = inner
    binding = Binding.PRODUCT if re.search("[ /]", outermost) else Binding.ATOM
    return Formula(name.text, name.latex, Binding.SUM if re.search("[+-]", outermost) else binding)


@dataclass(frozen=True)
class Spelling:
    """The arguments of one call, as the file spells them."""

    call: Call
    abbreviations: Abbreviations

    def of(self, value: sp.Basic, position: int, keyword: str = "") -> Formula | None:
        return as_written(self.call, self.call.argument(position, keyword), value, self.abbreviations)

    def repeats(self, position: int) -> bool:
        """Whether an argument is typed just as the next one is."""
        first, second = self.call.argument(position), self.call.argument(position + 1)
        return first is not None and second is not None and ast.dump(first) == ast.dump(second)

    def solution(self, values: Mapping[Any, Any], position: int, keyword: str) -> Formula:
        """`x = 1 and y = 2`."""
        entries = self._entries(values, self.call.argument(position, keyword))
        return connected(_COMMA, [related(of_value(as_sympy(key)), _EQUALS, f) for key, _, _, f in entries])

    def roots(self, variable: sp.Symbol, values: Sequence[sp.Basic], position: int, keyword: str) -> Formula:
        """`x = 1 or x = 2`."""
        node = self.call.argument(position, keyword)
        nodes = dict(enumerate(node.elts if isinstance(node, ast.List | ast.Tuple) else ()))
        spelt = (
            as_written(self.call, nodes.get(index), value, self.abbreviations) or of_value(value)
            for index, value in enumerate(values)
        )
        return connected(OR, [related(of_value(variable), _EQUALS, each) for each in spelt])

    def model(self, part: Any, position: int) -> Iterator[Math]:
        """One argument of `d.model`, as equations. A variable that it names becomes an abbreviation."""
        if isinstance(part, str):
            yield typed(part, "a line of a model")
            return
        equations = part if isinstance(part, Mapping) else getattr(part, "equations", None)
        if not isinstance(equations, Mapping):
            raise UsageError(
                "model() takes a model of stepcheck.theory, a dict from names to expressions or a string of "
                f"LaTeX, not {type(part).__name__}"
            )
        for key, value, node, formula in self._entries(equations, self.call.argument(position)):
            name = _name(typed(key, "a name"))
            yield related(name, _EQUALS, formula).math
            if isinstance(node, ast.Name):
                self.abbreviations[node.id] = (value, name)

    def _entries(
        self, mapping: Mapping[Any, Any], node: ast.expr | None
    ) -> Iterator[tuple[Any, sp.Basic, ast.expr | None, Formula]]:
        nodes = dict(enumerate(node.values if isinstance(node, ast.Dict) else ()))
        for index, (key, value) in enumerate(mapping.items()):
            value, own = as_sympy(value), nodes.get(index)
            yield key, value, own, as_written(self.call, own, value, self.abbreviations) or of_value(value)


def shown(step: Step, claim: Claim, left: Formula | None, right: Formula | None) -> Step:
    """The step with its sides spelt as given. It keeps its id, and remembers the form that was checked."""
    lhs, relation, rhs = left.math if left else step.lhs, step.relation, step.rhs
    if right and claim.relation is not Relation.ROUNDS_TO:
        plain = show(claim.rhs)  # After it may come a constant of integration or a remainder.
        rhs = Math(right.text + rhs.text[len(plain.text) :], right.latex + rhs.latex[len(plain.latex) :])
    if claim.lhs is sp.true and claim.relation is Relation.IMPLIES and not left:
        lhs, relation, rhs = rhs, Math("", ""), Math("", "")
    elif lhs.text == rhs.text or (claim.lhs == claim.rhs and not (left and right) and _alike(lhs, rhs)):
        # SymPy has worked one side out to the other, and nothing names it.
        lhs, rhs = (lhs, _DERIVED) if left and not right else (_DERIVED, rhs)
    before = (step.lhs, step.relation, step.rhs)
    checked = None if (lhs, relation, rhs) == before else before
    return replace(step, lhs=lhs, relation=relation, rhs=rhs, checked=checked)


def _alike(first: Math, second: Math) -> bool:
    """Whether they have the same names and numbers, in whatever order."""
    return sorted(re.findall(r"\w+", first.text)) == sorted(re.findall(r"\w+", second.text))
