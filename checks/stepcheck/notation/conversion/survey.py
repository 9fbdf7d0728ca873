"""What the nodes of a step show about its names, before any of them is converted."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from stepcheck.notation import tree
from stepcheck.notation.context import Context
from stepcheck.notation.conversion.caching import cached_property
from stepcheck.notation.names import (
    USUAL_VARIABLES,
    bound_names,
    free_names,
    is_label,
    is_name,
    letter_of,
    moment_of,
)
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

T = TypeVar("T", bound=Node)

GRADIENT, DIVERGENCE, CURL, LAPLACIAN = NABLAS = r"\nabla", r"\nabla \cdot", r"\nabla \times", r"\nabla^{2}"
UNIT_VECTOR = re.compile(r"\\hat\{(?:\\mathbf\{)?(?:[xyzrnuvetTNB]|\\(?:theta|phi|varphi|rho))\}+")
_AXIS = re.compile(r"(?:\\(?:hat|vec|mathbf|underline)\{)+\\?([ijk])(math)?\}+")
_HATTED_AXIS = re.compile(r"\\hat\{(?:\\mathbf\{)?([xyz])\}+")
_VECTOR = re.compile(r"\\(?:mathbf|vec)\{(?:[a-zA-Z]|\\[a-z]+)\}(?:_\{\d\})?")
_COUNTERS = {*"ijklmnMN", r"\kappa", r"\mu", r"\nu"}
_KRONECKER = re.compile(r"\\delta_\{[i-n],? [i-n]\}")
_FREQUENCY = re.compile(r"\((?:e\^\{)?-?(?:[ij]|\\mathrm\{j\}) \\[oO]mega(?:_\{\w\})?\}?\)")
_USUAL_FUNCTIONS = frozenset("fghuvy")
_FIELD = re.compile(r"\\(?:mathbf|vec)\{[A-Zruv]\}")
_GREEK_CONSTANTS = {r"\alpha", r"\beta", r"\lambda", r"\mu"}


class Survey:
    def __init__(self, nodes: Sequence[Node], context: Context) -> None:
        self.roots = nodes
        self.context = context
        self._kinds = list(map(tree.by_kind, nodes))

    @cached_property
    def nodes(self) -> list[Node]:
        return [each for root in self.roots for each in tree.walk(root)]

    def of(self, kind: type[T]) -> list[T]:
        """The nodes of one class, in their order."""
        return [each for kinds in self._kinds if kind in kinds for each in kinds[kind]]

    @cached_property
    def letters(self) -> set[str]:
        return {node.text for node in self.of(tree.Name)}

    @cached_property
    def bare(self) -> set[str]:
        """The names that stand somewhere as values: with no bracket after them, and in no subscript."""
        return set[str]().union(*map(_bare, self.roots))

    @cached_property
    def moduli(self) -> set[str]:
        """What stands between bars, alone or as the only name there."""
        insides = [node.items[0] for node in self.of(tree.Group) if node.open == "|" and node.items]
        lone = (names for each in insides if len(names := free_names(each)) == 1)
        return set(map(canonical, insides)).union(*lone)

    @cached_property
    def applications(self) -> dict[str, list[tree.Apply]]:
        found: dict[str, list[tree.Apply]] = {}
        for node in self.of(tree.Apply):
            found.setdefault(canonical(stem(node.head)), []).append(node)
        return found

    @cached_property
    def indices(self) -> set[str]:
        """The letters that a sum, a product or a limit runs over, or that are used as if one did."""
        operators = self.of(tree.BigOperator)
        found = {canonical(name) for node in operators for name in bound_names(node)}
        found |= {index for node in operators if node.lower is None for index in subscript_letters(node.body)}
        for node in self.of(tree.Subscript):
            if isinstance(node.index, tree.Add) and len(node.index.terms) > 1:
                found |= free_names(node.index)
        return found | self.context.integers | self.counters

    @cached_property
    def indexed(self) -> dict[str, int]:
        """For each base whose subscripts are indices, how many it takes."""
        subscripts = [node for node in self.of(tree.Subscript) if is_name(node)]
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
        for row in (*self.of(tree.Add), *self.of(tree.Product)) if self.of(tree.Dots) else ():
            if tree.Dots() in tree.children(row):
                for node in tree.walk(row):
                    if isinstance(node, tree.Subscript):
                        seen.setdefault(canonical(node.base), set()).add(node.index)
        return {base for base, subscripts in seen.items() if len(subscripts) > 1}

    @cached_property
    def integration_variables(self) -> list[Node]:
        found = (node.variable for node in self.of(tree.Integral))
        return list(dict.fromkeys(name for name in found if name and is_name(name)))

    @cached_property
    def variables(self) -> list[Node]:
        """What is integrated over or differentiated by."""
        derivatives = self.of(tree.Derivative)
        found = [name for node in derivatives for name in _variable_names(node)]
        return list(dict.fromkeys([*found, *self.integration_variables]))

    @cached_property
    def primes_transpose(self) -> bool:
        """`X'X` and `(y - Xb)'(y - Xb)` show that a prime is a transpose."""
        pairs = (pair for node in self.of(tree.Product) for pair in pairwise(node.factors))
        squared = [right for left, right in pairs if left == tree.Postfix(right, "'")]
        has_capital = any(name[0].isupper() for node in squared for name in free_names(node))
        return has_capital and not self.variables

    @cached_property
    def has_vector_product(self) -> bool:
        """A dot or a cross stands between two vectors, so that a prime is no transpose."""
        products = self.of(tree.Product)
        return any(
            operator in ("*", "×") and all(map(self._is_vector, pair))
            for node in products
            for operator, pair in zip(node.operators, pairwise(node.factors), strict=True)
        )

    def _is_vector(self, node: Node) -> bool:
        letter = letter_of(node.head if isinstance(node, tree.Apply) else node)
        return letter in self.context.vectors or bool(re.match(r"\\vec|\\mathbf\{[a-z]\}", letter))

    @cached_property
    def primed_groups(self) -> list[Node]:
        primed = (node for node in self.of(tree.Postfix) if node.operator[0] == "'")
        return [] if self.primes_transpose else [node.operand for node in primed if not is_name(node.operand)]

    @cached_property
    def prime_variable(self) -> Node | None:
        """What a prime differentiates by, if the step shows that primes do."""
        if not (self.primed_groups or self.of(tree.Derivative)):
            return None
        if self.variables and not self.context.variable:
            return self.variables[0]
        primed = self._primed_names().union(*map(free_names, self.primed_groups))
        stated = {own for name, own in self.context.dependent if name in primed}
        if len(stated) == 1 and len(own := stated.pop()) == 1:
            return tree.Name(own[0])
        if any(name.startswith((r"\vec", r"\mathbf")) for name in primed) and "s" not in self.letters:
            return tree.Name(self.context.variable or "t")
        names = frozenset[str]().union(*map(free_names, self.primed_groups)) - self._primed_names() - {"e"}
        candidates = (
            ("x", "t") if self._primed_names() else (*USUAL_VARIABLES, *(names if len(names) == 1 else ()))
        )
        usual = [name for name in candidates if name in names]
        return tree.Name(self.context.variable or next(iter(usual), "x"))

    def _primed_names(self) -> set[str]:
        primed = (node for node in self.of(tree.Postfix) if node.operator[0] == "'")
        return {canonical(node.operand) for node in primed if is_name(node.operand)}

    @cached_property
    def sequences(self) -> set[str]:
        """The x of `x[n]`, `x[0]` or `x[n - 1]`. Nobody brackets a lone name in order to multiply by it."""
        return {
            name
            for name, uses in self.applications.items()
            if name not in self.context.letters
            and any(is_term(use) and (name not in self.bare or is_name(use.group.items[0])) for use in uses)
        }

    @cached_property
    def complex_functions(self) -> set[str]:
        r"""The H of `H(j\omega)`, and the x of `x^*(t)` in a step that has such an argument or an ω."""
        found = {name for name, uses in self.applications.items() if any(map(is_on_frequency, uses))}
        if found or (self.letters & {"i", "j"} - self.indices and self.letters & {r"\omega", r"\Omega"}):
            found |= {name for name in self.applications if name.endswith("^{*}")}
        return {name.removesuffix("^{*}") for name in found}

    @cached_property
    def counters(self) -> set[str]:
        """The names that number the terms of those sequences, or stand under Kronecker's δ."""
        terms = (use for name in self.sequences for use in self.applications[name] if is_term(use))
        deltas = (
            each
            for each in self.of(tree.Subscript)
            if r"\delta" in self.letters and _KRONECKER.fullmatch(canonical(each))
        )
        parts = [*(use.group for use in terms), *(each.index for each in deltas)]
        return {name for part in parts for name in free_names(part)}

    @cached_property
    def processes(self) -> frozenset[str]:
        """Those that are stated, and the W or B of `dW_t`, or of a `dW` that is added to a `dt`."""
        found = set(self.context.processes)
        for node in self.nodes if not self.letters.isdisjoint("WBZ") else ():
            if isinstance(node, tree.Integral) and node.variable:
                found |= _noises([node.variable])
            elif isinstance(node, tree.Prefix) and node.operator == r"\mathrm{d}":
                found |= _noises([node.operand])
            elif isinstance(node, tree.Add) and r"\mathrm{d} t" in (text := canonical(node)):
                found |= {letter for letter in "WBZ" if rf"\mathrm{{d}} {letter}" in text}
        return frozenset(found - (self.context.letters - self.context.processes))

    @cached_property
    def nablas(self) -> list[tree.Prefix]:
        """Each gradient, divergence, curl and Laplacian."""
        return [node for node in self.of(tree.Prefix) if node.operator in NABLAS]

    def arguments(self, name: str) -> list[Node]:
        """The variables that a name is stated to depend on, or that it is applied to, as in `f(x, y)`."""
        for each, variables in reversed(self.context.dependent):
            if each == name:
                return [tree.Name(variable) for variable in variables]
        lists = (list(use.group.items) for use in self.applications.get(name, []) if use.group.open == "(")
        plain = [items for items in lists if items and all(isinstance(item, tree.Name) for item in items)]
        distinct = [items for items in plain if len(set(items)) == len(items)]
        return min(distinct, key=lambda items: sum(canonical(item) in "abce" for item in items), default=[])

    @cached_property
    def dependents(self) -> dict[str, list[Node]]:
        """The y of dy/dx is a function of x all through the step. Its variables are in their order."""
        found: dict[str, list[Node]] = {}
        for name, variables in self._dependences():
            known = found.setdefault(name, [])
            known += [each for each in variables if each not in known]
        if variable := self.prime_variable:
            time = tree.Name("t") if tree.Name("t") in self.variables else variable
            dotted = {letter[letter.index("{") + 1 : -1] for letter in self.letters if is_dotted(letter)}
            primed = {
                name for name in self._primed_names() if name not in self.applications or name in self.bare
            }
            primed |= {name for name in self._primed_names() if _VECTOR.fullmatch(name)}
            for name in (primed | dotted) - {canonical(variable)}:
                found.setdefault(name, [variable if name in primed else time])
        for name, variables in found.items():
            own = self.arguments(name)
            is_stated = name in dict(self.context.dependent)
            first = own if is_stated or set(variables) <= set(own) else []
            variables[:] = [*first, *sorted(set(variables) - set(first), key=canonical)]
        return {name: each for name, each in found.items() if each and name not in self.context.constants}

    def _dependences(self) -> Iterator[tuple[str, list[Node]]]:
        """What is stated does not count where the name is itself the variable, as in `v dv`."""
        variables = set(map(canonical, self.variables))
        for name, stated in self.context.dependent:
            if name not in variables or variables.intersection(stated):
                yield name, self.arguments(name)
        for node in self.of(tree.Derivative):
            yield from ((name, _variable_names(node)) for name in _differentiated(node, self.variables))
        for name, uses in self.applications.items():
            if _VECTOR.fullmatch(name) and (own := self.arguments(name)) and not any(map(_is_shifted, uses)):
                yield name, own
            if name in _USUAL_FUNCTIONS and (name in self.bare or f"{name}'" in self.bare):
                if (
                    (own := self.arguments(name))
                    and set(own) <= set(self.variables)
                    and name not in variables
                ):
                    yield name, own
        for nabla in self.nablas:
            for name in _fields(nabla.operand) - set(map(canonical, self.coordinates)):
                yield name, self.arguments(name) or self.coordinates

    @cached_property
    def coordinates(self) -> list[Node]:
        """What ∇ differentiates by: the arguments of the fields under it, or else x, y and z."""
        names = sorted({name for node in self.nablas for name in _heads(node.operand)})
        lists = [[each for each in self.arguments(name) if each != tree.Name("t")] for name in names]
        own = max(lists, key=len, default=[])
        space: list[Node] = [tree.Name(letter) for letter in "xyz"]
        if not set(own) <= set(space):
            return own
        lengths = {len(node.items) for node in self.roots if isinstance(node, tree.Group)} - {1}
        lengths |= {len(node.rows) for node in self.of(tree.Matrix)}
        is_space = bool(self.axes) or any(node.operator == CURL for node in self.nablas) or 3 in lengths
        is_plane = "z" not in self.letters and (2 in lengths or bool(own) or "y" in self.letters)
        return space[:2] if is_plane and not is_space else space

    @cached_property
    def axes(self) -> dict[str, int]:
        """The unit vectors i, j and k, in a step that has two of them or one that can be nothing else."""
        found = {letter: axis for letter in self.letters if (axis := _AXIS.fullmatch(letter))}
        found = {letter: axis for letter, axis in found.items() if letter not in self.context.letters}
        is_sure = self.context.answer or any(axis[2] for axis in found.values())
        if len(found) > 1 or is_sure:
            return {letter: "ijk".index(axis[1]) for letter, axis in found.items()}
        hats = {letter: axis for letter in self.letters if (axis := _HATTED_AXIS.fullmatch(letter))}
        if len(hats) > (1 if self.has_hatted_vectors else 2 if all("mathbf" in each for each in hats) else 3):
            return {letter: "xyz".index(axis[1]) for letter, axis in hats.items()}
        return {}

    @cached_property
    def has_hatted_vectors(self) -> bool:
        """A hat marks a unit vector beside an arrow or a ∇, or where two such are crossed or dotted."""
        hatted = {letter for letter in self.letters if UNIT_VECTOR.fullmatch(letter)}
        if not hatted or self.nablas or any(letter.startswith(r"\vec") for letter in self.letters):
            return bool(hatted)
        products = self.of(tree.Product)
        return any(
            operator in ("*", "×") and canonical(left) in hatted and canonical(right) in hatted
            for node in products
            for operator, (left, right) in zip(node.operators, pairwise(node.factors), strict=True)
        )


@tree.remembered
def _bare(node: Node) -> frozenset[str]:
    match node:
        case _ if is_name(node):
            return frozenset({canonical(node)})
        case tree.Apply(_, inner) | tree.Power(inner, tree.Name("T")):
            return _bare(inner)
        case tree.Derivative(body) if is_name(body):
            return frozenset()
    return frozenset[str]().union(*map(_bare, tree.children(node)))


def _noises(variables: list[Node]) -> set[str]:
    timed = (re.fullmatch(r"([WB])(?:_\{[tsu]\}|\([tsu]\))", canonical(each)) for each in variables)
    return {each[1] for each in timed if each}


def _is_shifted(use: tree.Apply) -> bool:
    """`n(t + 1)` is the next term of a sequence."""
    return any(isinstance(item, tree.Add) and len(item.terms) > 1 for item in use.group.items)


def _heads(node: Node) -> set[str]:
    return {canonical(each) for each in tree.walk(node) if is_name(each)}


def _fields(operand: Node) -> set[str]:
    """The names under a ∇ that vary in space. Beside written coordinates, only the usual ones do."""
    if isinstance(operand, tree.Prefix) and operand.operator in NABLAS:
        return set()
    if isinstance(operand, tree.Apply) or is_name(operand):
        return {canonical(operand.head if isinstance(operand, tree.Apply) else operand)}
    names = set(free_names(operand) - subscript_letters(operand))
    if names & set("xyz"):
        return {name for name in names if name in ("f", "g", "r") or _FIELD.fullmatch(name)}
    return {name for name in names if not _AXIS.fullmatch(name)} - set("abcekmnt") - _GREEK_CONSTANTS


def is_on_frequency(node: tree.Apply) -> bool:
    return bool(_FREQUENCY.fullmatch(canonical(node.group)))


def is_term(node: tree.Apply) -> bool:
    """A square bracket that holds only sums of whole numbers and of the usual letters for them."""
    if node.group.open + node.group.close != "[]" or len(node.group.items) != 1 or moment_of(node):
        return False
    inside = node.group.items[0]
    is_sum = all(
        isinstance(each, tree.Name | tree.Number | tree.Add | tree.Product) for each in tree.walk(inside)
    )
    is_numbered = (
        bool(free_names(inside)) or isinstance(inside, tree.Number) or len(tree.children(inside)) == 1
    )
    is_whole = not any(mark in canonical(inside) for mark in ("/", ".", r"\pi"))
    return is_sum and is_numbered and is_whole and free_names(inside) <= _COUNTERS and is_name(node.head)


def is_vector_name(node: Node) -> bool:
    return bool(_VECTOR.fullmatch(letter_of(node)))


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
        is_constant = canonical(node.body) in (r"\pi", "e") and node.body.end == node.end
        return frozenset(() if is_constant else {canonical(node.body)}) - variables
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
