"""A syntax tree as an answer. The notation package converts the expressions inside it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise

import sympy as sp

from stepcheck.engine.evaluation.values import Unsure
from stepcheck.errors import NotationError
from stepcheck.grading.answers import (
    MEMBER,
    RATIO,
    Answer,
    Listing,
    Ordered,
    Region,
    Statement,
    Value,
    are_roots,
    as_set,
    enumerated,
    interval,
    is_equation,
    renamed,
    solutions,
)
from stepcheck.grading.text.leaves import Leaves
from stepcheck.grading.text.syntax import (
    carried,
    error_at,
    gives_a_name,
    is_interval,
    is_list,
    is_logical,
    is_reals,
    is_rewriting,
    rows,
    unbracketed,
    with_signs,
)
from stepcheck.notation import canonical, is_name, tree
from stepcheck.notation.tree import Node
from stepcheck.solving.conditions import (
    ALWAYS,
    Comparison,
    Condition,
    all_of,
    any_of,
    negation,
)
from stepcheck.symbolic.algebra import explicit

_OPERATORS = {
    "=": "==",
    ":=": "==",
    "≈": "==",
    "≡": "==",
    "!=": "!=",
    "<": "<",
    "<=": "<=",
    ">": ">",
    ">=": ">=",
}


@dataclass(frozen=True)
class Link:
    """Two sides of a chain, of which the second should be the first rewritten."""

    before: Node
    after: Node
    rounded: bool = False


@dataclass
class Reader:
    """Reads one statement, and keeps what it met on the way. Raises NotationError."""

    leaves: Leaves
    links: list[Link] = field(default_factory=list)
    integers: set[str] = field(default_factory=set)

    def answer(self, node: Node) -> Answer:
        node = unbracketed(node)
        if is_logical(node):
            condition = self._condition(node)
            return Statement(condition, frozenset(self.integers))
        if (found := self._set(node)) is not None:
            return found
        items = [item for each in with_signs(node) for item in self._items(each)]
        return items[0] if len(items) == 1 else Listing(tuple(items))

    def _items(self, node: Node) -> list[Value | Ordered]:
        match node:
            case tree.Group("", _, items, separators) if len(items) > 2 and set(separators) == {":"}:
                return [Ordered(tuple(map(self.leaves.scalar, items)), RATIO)]
            case tree.Group("(" | "[" | "⟨", _, items, separators) if len(items) > 1 and is_list(separators):
                brackets = node.open + node.close if node.open != "⟨" else "⟨⟩"
                return [Ordered(tuple(map(self.leaves.scalar, items)), brackets)]
        return [Value(self.leaves.value(node))]

    def _set(self, node: Node) -> Listing | Region | None:
        match node:
            case tree.Name(r"\emptyset"):
                return Listing(())
            case tree.Name(r"\mathbb{R}"):
                return Region(ALWAYS)
            case tree.Group("{", "}", (subject, *conditions), ("|" | ":", *_)):
                return self._built(subject, conditions)
            case tree.Group("{" | "", _, items, separators) if is_list(separators):
                return self._listing(items)
            case tree.Operation("or" | "and", operands):
                return self._listing(operands)
            case tree.Group("(" | "[" | "]", ")" | "]" | "[", (low, high)) if is_interval(node):
                return Region(
                    interval(self.leaves.scalar(low), self.leaves.scalar(high), node.open + node.close)
                )
            case tree.Operation("∪" | "∩" | "∖" as operator, operands):
                first, *rest = map(self._members, operands)
                if operator == "∖":
                    return Region(all_of(first, *map(negation, rest)))
                return Region((any_of if operator == "∪" else all_of)(first, *rest))
            case tree.Add((whole, tree.Group("{") as part), ("", "-")) if is_reals(whole):
                return Region(negation(self._members(part)))
        return None

    def _listing(self, nodes: Iterable[Node]) -> Listing | Region:
        nodes = list(nodes)
        parts = [self.answer(node) for node in nodes]
        if any(isinstance(part, Region) for part in parts):
            return Region(any_of(*map(self._members, nodes)))
        items: list[Value | Ordered] = []
        for node, part in zip(nodes, parts, strict=True):
            if isinstance(part, Statement | Region) or (isinstance(node, tree.Group) and node.open == "{"):
                raise error_at("only values and points can be listed", node)
            items += part.items if isinstance(part, Listing) else (part,)
        return Listing(tuple(items))

    def _members(self, node: Node, x: sp.Expr = MEMBER) -> Condition:
        if is_reals(node):
            return ALWAYS
        answer = self.answer(node)
        if isinstance(answer, Value | Statement) or (condition := as_set(answer, x)) is None:
            raise error_at("a set or an interval is needed here", node)
        return condition

    def _built(self, subject: Node, conditions: list[Node]) -> Region:
        name = subject.sides[0] if isinstance(subject, tree.Chain) else subject
        if not is_name(name):
            raise error_at("a single variable is needed here", subject)
        parts = [*conditions, *([subject] if subject is not name else [])]
        return Region(renamed(all_of(*map(self._condition, parts)), {self.leaves.scalar(name): MEMBER}))

    def _condition(self, node: Node) -> Condition:
        match node := unbracketed(node):
            case tree.Chain():
                return self._chain(node)
            case tree.Cases() | tree.Matrix() if is_logical(node):
                return all_of(*map(self._condition, rows(node)))
            case tree.Operation("not", (operand,)):
                return negation(self._condition(operand))
            case tree.Operation("or", operands):
                return any_of(*map(self._condition, carried(operands)))
            case tree.Operation("and", operands):
                parts = [self._condition(each) for each in carried(operands)]
                listing = are_roots(parts) and solutions(Statement(any_of(*parts)))
                return any_of(*parts) if listing else all_of(*parts)
            case tree.Group(_, _, items, separators) if items and is_list(separators):
                return self._enumerated(node)
        raise error_at("an equation or an inequality is needed here", node)

    def _enumerated(self, node: tree.Group) -> Condition:
        """A comma is `or` between the roots of one variable, and mostly `and` otherwise."""
        runs: list[list[Node]] = [[]]
        for item in node.items:
            first, *rest = (
                item.operands if isinstance(item, tree.Operation) and item.operator == "or" else (item,)
            )
            runs[-1].append(first)
            runs += [[each] for each in rest]
        parts = [self._condition(item) for item in carried(node.items)] if len(runs) == 1 else []
        if len(runs) > 1:
            # In `x = 1, y = 2 or x = 2, y = 1` the comma binds first; in `x < 0 or x > 1, x != 5` last.
            groups = [self._enumerated(replace(node, items=tuple(run))) for run in runs]
            if all(map(is_equation, groups)):
                return any_of(*groups)
            parts = [self._condition(item) for item in node.items]
        return enumerated([part for part in parts if part != ALWAYS])

    def _chain(self, chain: tree.Chain) -> Condition:
        if is_rewriting(chain) and len(chain.sides) > 2 and gives_a_name(chain):
            return self._chain(self.shortened(chain))
        if len(variants := with_signs(chain)) > 1:
            return (all_of if chain.relations == ("!=",) else any_of)(*map(self._condition, variants))
        pairs = zip(pairwise(chain.sides), chain.relations, strict=True)
        return all_of(*(self._relation(left, relation, right) for (left, right), relation in pairs))

    def shortened(self, chain: tree.Chain) -> tree.Chain:
        """`x = 6/2 = 3` as `x = 3`, with the link kept for checking."""
        last = self.follow(chain, 1)
        return replace(chain, sides=(chain.sides[0], last), relations=("=",))

    def follow(self, chain: tree.Chain, start: int) -> Node:
        """Keep the links from one side on, and give the last side that is exact."""
        sides, relations = chain.sides[start:], chain.relations[start:]
        self.links += [
            Link(a, b, sign == "≈") for (a, b), sign in zip(pairwise(sides), relations, strict=True)
        ]
        return sides[relations.index("≈")] if "≈" in relations else sides[-1]

    def _relation(self, left: Node, relation: str, right: Node) -> Condition:
        if relation in ("∈", "∉"):
            if relation == "∈" and is_name(left) and canonical(right) in ("Z", r"\mathbb{Z}"):
                self.integers.add(self.leaves.scalar(left).name)
                return ALWAYS
            condition = self._members(right, self.leaves.scalar(left))
            return condition if relation == "∈" else negation(condition)
        if relation not in _OPERATORS:
            raise NotationError(f"the relation {relation} cannot be graded", left.end, right.start)
        a, b = self.answer(left), self.answer(right)
        a, b = (_as_entries(each) for each in (a, b))
        if isinstance(a, Value) and isinstance(b, Value):
            return Comparison(self.leaves.side(left), _OPERATORS[relation], self.leaves.side(right))
        if (
            relation == "="
            and isinstance(a, Ordered)
            and isinstance(b, Ordered)
            and len(a.items) == len(b.items)
            and a.labels == b.labels
        ):
            return all_of(*(Comparison(p, "==", q) for p, q in zip(a.items, b.items, strict=True)))
        if relation == "=" and isinstance(a, Value) and isinstance(b, Listing | Region):
            return self._members(right, self.leaves.side(left))
        raise error_at("these two sides cannot be compared", tree.Node(start=left.start, end=right.end))


def _as_entries(side: Answer) -> Answer:
    """An equation between matrices is one for each entry."""
    if not (isinstance(side, Value) and side.expr.is_Matrix):
        return side
    if not isinstance(matrix := explicit(side.expr), sp.MatrixBase):
        raise Unsure
    return Ordered(tuple(matrix), labels=() if matrix.cols == 1 else (str(matrix.shape),))
