"""What the nodes of a step show about its names, before any of them is converted."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from stepcheck.notation import tree
from stepcheck.notation.context import Context
from stepcheck.notation.names import USUAL_VARIABLES, bound_names, free_names, is_label, is_name, letter_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node


class Survey:
    def __init__(self, nodes: Sequence[Node], context: Context) -> None:
        self.roots = nodes
        self.context = context
        self.nodes = [each for node in nodes for each in tree.walk(node)]

    @cached_property
    def letters(self) -> set[str]:
        return {node.text for node in self.nodes if isinstance(node, tree.Name)}

    @cached_property
    def bare(self) -> set[str]:
        """The names that stand somewhere as values: with no bracket after them, and in no subscript."""
        found: set[str] = set()
        pending = list(self.roots)
        while pending:
            node = pending.pop()
            if is_name(node):
                found.add(canonical(node))
            elif isinstance(node, tree.Apply):
                pending.append(node.group)
            elif isinstance(node, tree.Power) and node.exponent == tree.Name("T"):
                pending.append(node.base)
            elif not (isinstance(node, tree.Derivative) and is_name(node.body)):
                pending += tree.children(node)
        return found

    @cached_property
    def applications(self) -> dict[str, list[tree.Apply]]:
        found: dict[str, list[tree.Apply]] = {}
        for node in self.nodes:
            if isinstance(node, tree.Apply):
                found.setdefault(canonical(stem(node.head)), []).append(node)
        return found

    @cached_property
    def indices(self) -> set[str]:
        """The letters that a sum, a product or a limit runs over, or that are used as if one did."""
        operators = [node for node in self.nodes if isinstance(node, tree.BigOperator)]
        found = {canonical(name) for node in operators for name in bound_names(node)}
        found |= {index for node in operators if node.lower is None for index in subscript_letters(node.body)}
        for node in self.nodes:
            if (
                isinstance(node, tree.Subscript)
                and isinstance(node.index, tree.Add)
                and len(node.index.terms) > 1
            ):
                found |= free_names(node.index)
        return found | self.context.integers

    @cached_property
    def indexed(self) -> dict[str, int]:
        """For each base whose subscripts are indices, how many it takes."""
        subscripts = [node for node in self.nodes if isinstance(node, tree.Subscript) and is_name(node)]
        bases = {
            canonical(node.base)
            for node in subscripts
            if free_names(node.index) & self.indices and not is_word(node.index)
        }
        bases |= self.context.indexed | self._bases_near_dots()
        counts: dict[str, int] = {}
        for node in subscripts:
            base = canonical(node.base)
            if base in bases:
                counts[base] = max(counts.get(base, 1), _index_count(node.index))
        return counts

    def _bases_near_dots(self) -> set[str]:
        """Those whose subscript differs between the terms of a row with dots."""
        seen: dict[str, set[Node]] = {}
        for row in self.nodes:
            if isinstance(row, tree.Add | tree.Product) and tree.Dots() in tree.children(row):
                for node in tree.walk(row):
                    if isinstance(node, tree.Subscript):
                        seen.setdefault(canonical(node.base), set()).add(node.index)
        return {base for base, subscripts in seen.items() if len(subscripts) > 1}

    @cached_property
    def integration_variables(self) -> list[Node]:
        found = (node.variable for node in self.nodes if isinstance(node, tree.Integral))
        return list(dict.fromkeys(name for name in found if name and is_name(name)))

    @cached_property
    def variables(self) -> list[Node]:
        """What is integrated over or differentiated by."""
        derivatives = (node for node in self.nodes if isinstance(node, tree.Derivative))
        found = [name for node in derivatives for name in _variable_names(node)]
        return list(dict.fromkeys([*found, *self.integration_variables]))

    @cached_property
    def primes_transpose(self) -> bool:
        """`X'X` and `(y - Xb)'(y - Xb)` show that a prime is a transpose."""
        pairs = (
            pair for node in self.nodes if isinstance(node, tree.Product) for pair in pairwise(node.factors)
        )
        squared = [right for left, right in pairs if left == tree.Postfix(right, "'")]
        has_capital = any(name[0].isupper() for node in squared for name in free_names(node))
        return has_capital and not self.variables

    @cached_property
    def primed_groups(self) -> list[Node]:
        primed = (node for node in self.nodes if isinstance(node, tree.Postfix) and node.operator[0] == "'")
        return [] if self.primes_transpose else [node.operand for node in primed if not is_name(node.operand)]

    @cached_property
    def prime_variable(self) -> Node | None:
        """What a prime differentiates by, if the step shows that primes do."""
        if not (self.primed_groups or any(isinstance(node, tree.Derivative) for node in self.nodes)):
            return None
        if self.variables and not self.context.variable:
            return self.variables[0]
        names = frozenset[str]().union(*map(free_names, self.primed_groups)) - self._primed_names() - {"e"}
        candidates = (
            ("x", "t") if self._primed_names() else (*USUAL_VARIABLES, *(names if len(names) == 1 else ()))
        )
        usual = [name for name in candidates if name in names]
        return tree.Name(self.context.variable or next(iter(usual), "x"))

    def _primed_names(self) -> set[str]:
        primed = (node for node in self.nodes if isinstance(node, tree.Postfix) and node.operator[0] == "'")
        return {canonical(node.operand) for node in primed if is_name(node.operand)}

    @cached_property
    def dependents(self) -> dict[str, list[Node]]:
        """The y of dy/dx is a function of x all through the step."""
        found: dict[str, list[Node]] = {}
        for node in self.nodes:
            if isinstance(node, tree.Derivative):
                for name in _differentiated(node, self.variables):
                    known = found.setdefault(name, [])
                    known += [each for each in _variable_names(node) if each not in known]
        if variable := self.prime_variable:
            dotted = {letter[letter.index("{") + 1 : -1] for letter in self.letters if is_dotted(letter)}
            primed = {
                name for name in self._primed_names() if name not in self.applications or name in self.bare
            }
            for name in (primed | dotted) - {canonical(variable)}:
                found.setdefault(name, [variable])
        return {name: variables for name, variables in found.items() if variables}


def is_dotted(letter: str) -> bool:
    return letter.startswith((r"\dot{", r"\ddot{", r"\dddot{"))


def underlying_name(variable: Node) -> Node | None:
    r"""The name that a derivative is really by: the σ of `\partial \sigma^2`, the x of `d \ln x`."""
    match variable:
        case _ if is_name(variable):
            return variable
        case tree.Power(inner, tree.Number()) | tree.Function(_, (inner,)) | tree.Group("(", ")", (inner,)):
            return underlying_name(inner)
    return None


def _variable_names(node: tree.Derivative) -> list[Node]:
    return [name for variable in node.variables if (name := underlying_name(variable))]


def _differentiated(node: tree.Derivative, all_variables: list[Node]) -> frozenset[str]:
    """If the variable is not in the body, then the body's names depend on it, but for the usual constants."""
    variables = set(map(canonical, _variable_names(node)))
    if is_name(node.body):
        return frozenset({canonical(node.body)}) - variables
    names = free_names(node.body)
    if names & variables:
        return frozenset()
    return names - set("emckab") - subscript_letters(node.body) - set(map(canonical, all_variables))


def stem(head: Node) -> Node:
    """The function in `f'`, `f^2` and `f^{(n)}`."""
    match head:
        case tree.Power(base, exponent) if not is_label(exponent) or isinstance(exponent, tree.Group):
            return stem(base)
        case tree.Postfix(base, mark) if mark[0] == "'":
            return stem(base)
    return head


def subscript_letters(node: Node) -> set[str]:
    subscripts = (each.index for each in tree.walk(node) if isinstance(each, tree.Subscript))
    return {name for index in subscripts if not is_word(index) for name in free_names(index)}


def is_word(index: Node) -> bool:
    r"""A subscript such as `max` or `\text{eff}`, which only tells names apart."""
    if isinstance(index, tree.Product):
        letters = [letter_of(factor) for factor in index.factors]
        return len(letters) > 2 and all(letters) and not set(letters) <= set("ijklmnpqrs")
    return isinstance(index, tree.Text) or (
        isinstance(index, tree.Name) and index.text.startswith(r"\mathrm")
    )


def _index_count(index: Node) -> int:
    """`a_{ij}` and `a_{i1}` have two indices, but `a_{2n}` has one."""
    if isinstance(index, tree.Group) and not index.open:
        return len(index.items)
    if not isinstance(index, tree.Product) or any(index.operators) or is_word(index):
        return 1
    first = index.factors[0]
    is_multiple = isinstance(first, tree.Number) and first.text not in ("0", "1")
    return 1 if is_multiple else len(index.factors)
