"""Whether a right answer is written as asked. This looks at the syntax tree, where nothing is simplified.

Each form is a function that yields what is wrong with one expression.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import sympy as sp

from stepcheck.grading.answers import Answer, Statement, expressions, is_solved
from stepcheck.grading.forms.completed_square import completed_square
from stepcheck.grading.forms.evaluated import evaluated
from stepcheck.grading.forms.expanded import expanded
from stepcheck.grading.forms.factored import factored
from stepcheck.grading.forms.lowest_terms import long_ratio, lowest_terms
from stepcheck.grading.forms.scientific import scientific
from stepcheck.grading.forms.simplified import simplified
from stepcheck.grading.forms.writing import Writing, is_ratio
from stepcheck.grading.options import Form
from stepcheck.grading.text.leaves import Leaves
from stepcheck.grading.text.page import Page
from stepcheck.grading.text.syntax import is_label, unbracketed
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic.algebra import tidy

_FORMS: dict[Form, tuple[str, Callable[[Node, Writing], Iterator[str]]]] = {
    Form.FACTORED: ("factored", factored),
    Form.EXPANDED: ("expanded", expanded),
    Form.LOWEST_TERMS: ("in lowest terms", lowest_terms),
    Form.EVALUATED: ("evaluated", evaluated),
    Form.SIMPLIFIED: ("simplified", simplified),
    Form.COMPLETED_SQUARE: ("a completed square", completed_square),
    Form.SCIENTIFIC: ("in scientific notation", scientific),
}


def form_fault(
    forms: frozenset[Form],
    node: Node,
    answer: Answer,
    expected: Answer,
    leaves: Leaves,
    page: Page,
    model: Node | None,
) -> str | None:
    """A sentence on why the answer is not in these forms, or None if it is.

    `model` is the expected answer as it was written. Raises Unsure.
    """
    writing = Writing(leaves, page, tuple(map(tidy, expressions(expected))), model)
    for form, (words, faults) in _FORMS.items():
        if form in forms:
            found = (
                fault
                for part in _expressions(node)
                if not is_label(part)
                for fault in (long_ratio if is_ratio(part) and tree.children(part)[2:] else faults)(
                    part, writing
                )
            )
            if fault := _of_the_whole(form, answer, expected) or next(found, None):
                return f"It is equivalent to the expected answer, but not {words}: {fault}."
    return None


def _of_the_whole(form: Form, answer: Answer, expected: Answer) -> str | None:
    to_solve = form is Form.EVALUATED or not isinstance(expected, Statement) or is_solved(expected)
    if to_solve and isinstance(answer, Statement) and not is_solved(answer):
        return "it is not yet solved"
    if (
        form is Form.FACTORED
        and not to_solve
        and sp.S.Zero in set(expressions(expected)) - set(expressions(answer))
    ):
        return "one side should be zero"
    return None


def _expressions(node: Node) -> Iterator[Node]:
    """Those that equations, lists and matrices are made of."""
    node = unbracketed(node)
    is_collection = isinstance(node, tree.Group) and (len(node.items) != 1 or node.open in ("{", ""))
    if is_ratio(node):
        yield node
    elif is_collection or isinstance(node, tree.Chain | tree.Operation | tree.Matrix | tree.Cases):
        yield from (part for child in tree.children(node) for part in _expressions(child))
    elif not isinstance(node, tree.Text) and node not in (tree.Name(r"\emptyset"), tree.Name(r"\mathbb{R}")):
        yield node
