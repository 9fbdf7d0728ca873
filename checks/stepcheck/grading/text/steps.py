"""The steps of a student's working."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from stepcheck.grading.answers import Answer, Ordered, Statement, Value, is_solved, names
from stepcheck.grading.text.leaves import Leaves
from stepcheck.grading.text.lines import Page
from stepcheck.grading.text.reader import Link, Reader
from stepcheck.grading.text.syntax import gives_a_name, is_label, is_rewriting, unbracketed
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.solving.conditions import alternatives, any_of
from stepcheck.solving.solver import is_impossible


@dataclass(frozen=True)
class Spot:
    """An answer at its place in the working."""

    answer: Answer
    line: int = 1
    source: str = ""

    def name(self, by_line: bool) -> str:
        if by_line:
            return f"line {self.line}"
        return f'"{self.source}"' if len(self.source) <= 60 else f'"{self.source[:56]} ..."'


@dataclass(frozen=True)
class Rewrite:
    before: Spot
    after: Spot
    figure: Node | None = None
    """The figure that follows `≈`, whose last digit says how near it must be."""


@dataclass(frozen=True)
class Step:
    """One statement: how it opens, how it is rewritten, and what it comes to."""

    opening: Spot
    result: Spot
    rewrites: tuple[Rewrite, ...] = ()
    node: Node | None = None
    """The result as it was written; None if it was given in SymPy."""

    @staticmethod
    def of(answer: Answer) -> Step:
        return Step(Spot(answer), Spot(answer))


def read_steps(
    page: Page, leaves: Leaves, expected: Answer | None, same: Callable[[Answer, Answer], bool]
) -> list[Step]:
    """What is expected says whether `a = b` is an equation, or a rewritten as b."""
    maker = _Maker(page, leaves, expected, same)
    steps = [maker.step(unbracketed(node)) for node in page.statements]
    if len(steps) == 1 and isinstance(node := page.statements[0], tree.Group) and _runs_on(node, steps[0]):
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
        result = Spot(
            reader.answer(final), self.page.line(_last_side(final)), self.page.source(_ending(final, node))
        )
        rewrites = tuple(map(self._rewrite, reader.links))
        return Step(result if opening is final else self._spot(opening), result, rewrites, final)

    def _spot(self, node: Node) -> Spot:
        return Spot(Reader(self.leaves).answer(node), self.page.line(node), self.page.source(node))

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
        if gives_a_name(chain) and self._sets_to_zero(chain, answers):
            return self._equation(replace(chain, sides=sides[1:], relations=chain.relations[1:]), reader)
        pivots = (n for n in range(1, len(sides)) if not self.same(answers[n - 1], answers[n]))
        pivot = 1 if gives_a_name(chain) else next(pivots, 1)
        left = reader.follow(replace(chain, sides=sides[:pivot], relations=chain.relations[: pivot - 1]), 0)
        right = reader.follow(chain, pivot)
        opening = replace(chain, sides=(sides[0], sides[pivot]), relations=("=",), end=sides[pivot].end)
        return opening, replace(chain, sides=(left, right), relations=("=",))

    def _sets_to_zero(self, chain: tree.Chain, answers: list[Answer]) -> bool:
        """`f'(x) = 2x - 2 = 0` on the way to an answer asks where the slope is zero."""
        if chain is unbracketed(self.page.statements[-1]) or chain.sides[-1] != tree.Number("0"):
            return False
        return len(answers) > 2 and bool(names(answers[-2])) and not self.same(*answers[-2:])


def _last_side(node: Node) -> Node:
    return node.sides[-1] if isinstance(node, tree.Chain) else node


def _ending(final: Node, whole: Node) -> Node:
    return whole if isinstance(final, tree.Chain) else final
