"""The steps of a student's working."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from stepcheck.errors import NotationError
from stepcheck.grading.answers import Answer, Ordered, Statement, Value, is_single, is_solved, names
from stepcheck.grading.text.leaves import Leaves
from stepcheck.grading.text.measured import in_base_units, units_of
from stepcheck.grading.text.measures import Measure
from stepcheck.grading.text.page import Page
from stepcheck.grading.text.reader import Link, Reader
from stepcheck.grading.text.syntax import gives_a_name, is_label, is_rewriting, unbracketed
from stepcheck.grading.text.wording import inside
from stepcheck.notation import free_names, is_name, tree
from stepcheck.notation.tree import Node
from stepcheck.solving.conditions import ALWAYS, alternatives, any_of
from stepcheck.solving.solver import is_impossible


@dataclass(frozen=True)
class Spot:
    """An answer at its place in the working."""

    answer: Answer
    line: int = 1
    source: str = ""
    label: str = ""
    """What to call it, if it is not written anywhere."""
    loose: bool = False
    """It was taken from a sentence."""
    units: tuple[Measure, ...] = ()
    in_base_units: Answer | None = None
    """Given only where the working has several units."""

    @property
    def is_mixed(self) -> bool:
        """Whether it is one quantity in several units, as `1 h 30 min` is."""
        return is_single(self.answer) and len({each.powers for each in self.units}) > 1

    def name(self, by_line: bool) -> str:
        if self.label:
            return self.label
        if by_line:
            return f"line {self.line}"
        return f'"{self.source}"' if len(self.source) <= 60 else f'"{self.source[:56]} ..."'


@dataclass(frozen=True)
class Rewrite:
    before: Spot
    after: Spot
    figure: Node | None = None
    """The figure that follows `≈`, whose last digit says how near it must be."""
    tentative: bool = False
    """The two may differ for a reason that the working does not give."""


@dataclass(frozen=True)
class Head:
    """The left side of `y = ...`, `dy/dx = ...` or `f'(2) = ...`."""

    name: str
    order: int = 0
    variable: sp.Symbol | None = None
    argument: sp.Expr | None = None


@dataclass(frozen=True)
class Step:
    """One statement: how it opens, how it is rewritten, and what it comes to."""

    opening: Spot
    result: Spot
    rewrites: tuple[Rewrite, ...] = ()
    node: Node | None = None
    """The result as it was written; None if it was given in SymPy."""
    head: Head | None = None

    def in_base_units(self) -> Step:
        opening, result = (
            replace(each, answer=each.in_base_units or each.answer) for each in (self.opening, self.result)
        )
        return replace(self, opening=opening, result=result)

    @staticmethod
    def of(answer: Answer) -> Step:
        return Step(Spot(answer), Spot(answer))


def read_steps(
    page: Page, leaves: Leaves, expected: Answer | None, same: Callable[[Answer, Answer], bool]
) -> list[Step]:
    """What is expected says whether `a = b` is an equation, or a rewritten as b."""
    maker = _Maker(page, leaves, expected, same)
    nodes = (part for each in page.statements for part in maker.parts(unbracketed(each)))
    steps = [step for node in nodes for step in maker.steps(node)]
    if (
        len(page.statements) == len(steps) == 1
        and isinstance(node := page.statements[0], tree.Group)
        and _runs_on(node, steps[0])
    ):
        return read_steps(replace(page, statements=node.items), leaves, expected, same)
    return steps


def _runs_on(node: tree.Group, step: Step) -> bool:
    """`x^2 = 9, x = 3` is an equation and its solution, where `x^2 = 9, x = 0` lists cases."""
    answer = step.result.answer
    if node.open or not isinstance(answer, Statement) or not all(map(is_rewriting, node.items)):
        return False
    first, *rest = alternatives(answer.condition)
    if not rest or is_solved(Statement(first)) or not is_solved(Statement(rest[-1])):
        return False
    return ";" in node.separators or not is_impossible(first, any_of(*rest))


@dataclass(frozen=True)
class _Maker:
    page: Page
    leaves: Leaves
    expected: Answer | None
    same: Callable[[Answer, Answer], bool]

    def parts(self, node: Node) -> Iterator[Node]:
        """Side work such as `u = x, dv = e^x dx` is several steps, and so is `y' = 2x - 4 = 0`."""
        if isinstance(node, tree.Chain) and is_rewriting(node) and _names_a_derivative(node):
            yield replace(node, sides=node.sides[1:], relations=node.relations[1:], start=node.sides[1].start)
            yield replace(node, sides=(node.sides[0], node.sides[-1]), relations=("=",))
        elif node is unbracketed(self.page.statements[-1]) or not any(
            map(_has_calculus, self.page.statements)
        ):
            yield node
        elif isinstance(node, tree.Group | tree.Operation) and _are_definitions(tree.children(node)):
            yield from tree.children(node)
        elif isinstance(node, tree.Chain) and is_rewriting(node) and self._sets_to_zero(node):
            yield replace(node, sides=node.sides[:-1], relations=node.relations[:-1], end=node.sides[-2].end)
            yield replace(node, sides=node.sides[-2:], relations=("=",), start=node.sides[-2].start)
        else:
            yield node

    def steps(self, node: Node) -> list[Step]:
        """In prose, what has no computable meaning is a step that says nothing, and the rest goes on."""
        try:
            return [self.step(node)]
        except NotationError:
            is_final = node.end >= self.page.statements[-1].end
            if not self.page.in_prose or (is_final and not is_rewriting(node)):
                raise
        blank = Spot(Statement(ALWAYS), self.page.line(node), self.page.source(node), loose=True)
        if not (is_final and isinstance(node, tree.Chain)):
            return [Step(blank, blank)]
        rest = replace(node, sides=node.sides[1:], relations=node.relations[1:], start=node.sides[1].start)
        return [Step(blank, blank), *self.steps(rest if rest.relations else rest.sides[0])]

    def step(self, node: Node) -> Step:
        reader = Reader(self.leaves)
        opening = final = node
        if isinstance(node, tree.Chain) and is_rewriting(node):
            if self._names_a_collection(node):
                opening, final = node.sides[1], reader.follow(node, 1)
            elif self._rewrites_a_value(node):
                opening, final = node.sides[0], reader.follow(node, 0)
            elif len(node.sides) > 2:
                opening, final = self._equation(node, reader)
        ending = final.sides[-1] if isinstance(final, tree.Chain) and final is not node else final
        result = replace(
            self._placed(reader.answer(final), final, ending),
            line=self.page.line(_last_side(final)),
            source=self.page.source(_ending(final, node)),
        )
        rewrites = tuple(map(self._rewrite, reader.links))
        head = self._head(final.sides[0]) if isinstance(final, tree.Chain) else None
        for place, span in self.page.places:
            match place:
                case tree.Chain((x, at), ("=",)) if head and inside(node.start, [span]) and is_name(x):
                    if head.argument is None and not free_names(at):
                        head = replace(head, variable=self.leaves.scalar(x), argument=self.leaves.scalar(at))
        return Step(result if opening is final else self._spot(opening), result, rewrites, final, head)

    def _spot(self, node: Node) -> Spot:
        return self._placed(Reader(self.leaves).answer(node), node, node)

    def _placed(self, answer: Answer, node: Node, measured: Node) -> Spot:
        page = self.page
        units = tuple(units_of(page, measured))
        converted = None
        if units and len({each.powers for each in page.units}) > 1:
            with suppress(NotationError):
                converted = Reader(self.leaves).answer(in_base_units(page, node))
        return Spot(answer, page.line(node), page.source(node), "", page.is_in_prose(node), units, converted)

    def _head(self, node: Node) -> Head | None:
        match node:
            case tree.Derivative(body, (x,), (tree.Number(order),)) if order.isdigit() and (
                inner := self._head(body)
            ):
                return Head(inner.name, inner.order + int(order), self.leaves.scalar(x))
            case tree.Apply(name, tree.Group(_, _, (item,))) if is_label(node) and (
                inner := self._head(name)
            ):
                at = self.leaves.scalar(item)
                return replace(inner, variable=at) if at.is_Symbol else replace(inner, argument=at)
            case tree.Postfix(name, "'" | "''" | "'''" as primes) if inner := self._head(name):
                return replace(inner, order=len(primes))
        return (
            Head(str(getattr(self.leaves.side(node), "name", "")))
            if is_name(node) and is_label(node)
            else None
        )

    def _rewrite(self, link: Link) -> Rewrite:
        return Rewrite(self._spot(link.before), self._spot(link.after), link.after if link.rounded else None)

    def _names_a_collection(self, chain: tree.Chain) -> bool:
        """`P = (1, 2)`, `S = {1, 2}` and `A = [[1, 2], [3, 4]]` are no equations in one number."""
        name, value = (self._spot(side).answer for side in chain.sides[:2])
        if (
            not isinstance(name, Value)
            or name.expr.is_Matrix
            or names(name) & names(value)
            or not names(name)
        ):
            return False
        if isinstance(value, Value):
            return bool(value.expr.is_Matrix)
        return isinstance(value, Ordered) or chain.sides[0] in [tree.Name(letter) for letter in "SLD"]

    def _rewrites_a_value(self, chain: tree.Chain) -> bool:
        expected, head = self.expected, chain.sides[0]
        sides = [self._spot(side).answer for side in chain.sides]
        own = set().union(*map(names, sides))
        alone = len(self.page.statements) == 1
        if not isinstance(expected, Value | Ordered):
            # Among equations, 2*3 = 6 is a sum on the side, while 1 = 2 says that there is no solution.
            return not own and (
                len(sides) > 2 or "≈" in chain.relations or (not alone and self._all_same(sides))
            )
        if gives_a_name(chain) and (alone or self.leaves.side(head) not in names(expected)):
            return False
        slopes = (
            each
            for line in self.page.statements
            for each in tree.walk(line)
            if _has_calculus(each) and is_label(each)
        )
        if any(tree.children(each)[0] in tree.walk(chain) for each in slopes) and not self._all_same(sides):
            return False  # A curve that is differentiated implicitly.
        concludes = chain is unbracketed(self.page.statements[-1])
        return (
            own <= names(expected) or self._all_same(sides) or (concludes and self.same(expected, sides[-1]))
        )

    def _all_same(self, sides: list[Answer]) -> bool:
        return all(self.same(sides[0], side) for side in sides[1:])

    def _equation(self, chain: tree.Chain, reader: Reader) -> tuple[Node, Node]:
        """In `x^2 - 1 = (x-1)(x+1) = 0`, one sign makes the equation and the others rewrite a side."""
        sides = chain.sides
        if is_label(sides[1]) and not gives_a_name(chain):
            return chain, chain
        answers = [self._spot(side).answer for side in sides]
        if self._sets_to_zero(chain):
            return self._equation(replace(chain, sides=sides[1:], relations=chain.relations[1:]), reader)
        pivots = (n for n in range(1, len(sides)) if not self.same(answers[n - 1], answers[n]))
        pivot = 1 if gives_a_name(chain) else next(pivots, 1)
        left = reader.follow(replace(chain, sides=sides[:pivot], relations=chain.relations[: pivot - 1]), 0)
        right = reader.follow(chain, pivot)
        opening = replace(chain, sides=(sides[0], sides[pivot]), relations=("=",), end=sides[pivot].end)
        return opening, replace(chain, sides=(left, right), relations=("=",))

    def _sets_to_zero(self, chain: tree.Chain) -> bool:
        """`f'(x) = 2x - 2 = 0` on the way to an answer asks where the slope is zero."""
        if chain is unbracketed(self.page.statements[-1]) or chain.sides[-1] != tree.Number("0"):
            return False
        if len(chain.sides) < 3 or not gives_a_name(chain):
            return False
        answers = [self._spot(side).answer for side in chain.sides[-2:]]
        return bool(names(answers[0])) and not self.same(*answers)


def _has_calculus(node: Node) -> bool:
    parts = tree.walk(node)
    return any(
        isinstance(each, tree.Derivative | tree.Integral)
        or (isinstance(each, tree.Postfix) and "'" in each.operator)
        for each in parts
    )


def _names_a_derivative(chain: tree.Chain) -> bool:
    """As `v = ds/dt = 3t^2` does."""
    first, second, *rest = chain.sides
    return bool(rest) and is_label(first) and is_label(second) and _has_calculus(second)


def _are_definitions(items: tuple[Node, ...]) -> bool:
    chains = [
        each for each in items if isinstance(each, tree.Chain) and is_rewriting(each) and gives_a_name(each)
    ]
    formulas = any(free_names(each.sides[-1]) for each in chains)
    return formulas and len({each.sides[0] for each in chains}) == len(items) > 1


def _last_side(node: Node) -> Node:
    return node.sides[-1] if isinstance(node, tree.Chain) else node


def _ending(final: Node, whole: Node) -> Node:
    return whole if isinstance(final, tree.Chain) else final
