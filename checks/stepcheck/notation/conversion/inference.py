"""Which names are matrices and vectors: by the context, by bold type, or by standing near a transpose."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import TYPE_CHECKING

from stepcheck.notation import tree
from stepcheck.notation.context import Shape
from stepcheck.notation.conversion.caching import cached_property
from stepcheck.notation.conversion.survey import CURL, DIVERGENCE, UNIT_VECTOR, is_vector_name
from stepcheck.notation.names import is_name, letter_of, moment_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

_CAPITAL = re.compile(r"(\\[a-z]+\{)*(\\[A-Z][a-z]+|[A-Z])\}*")
_USUAL_VECTORS = frozenset("buvwxyz")
IDENTITIES = ("I", r"\mathbf{I}", r"\mathrm{I}", r"\mathbb{I}", r"\mathbb{1}")
_OF_MATRICES = ("det", "trace", "rank", "transpose")


class Inference:
    def __init__(self, converter: Converter) -> None:
        self._converter = converter
        self._survey = converter.survey
        context = converter.context
        self._stated: dict[str, Shape] = {name: ("n", "n") for name, _ in context.properties}
        self._stated = {name: shape for name, shape in self._stated.items() if name not in context.vectors}
        self._stated |= dict(context.matrices)
        self._declared = self._stated.keys() | context.vectors

    @cached_property
    def _inferred(self) -> dict[str, bool]:
        """For each name that seems to be one, whether it is a vector, as against a square matrix."""
        context, survey = self._converter.context, self._survey
        if context.answer:
            return {}
        candidates = (node for root in survey.roots for node in _possible_seeds(root))
        seeds = [operand for node in candidates if (operand := self._matrix_operand(node))]
        has_bold = any(self._is_bold(tree.Name(letter)) for letter in survey.letters if "{" in letter)
        if not (seeds or has_bold or self._declared or survey.nablas or self._by_use):
            return {}
        names = [node for root in survey.roots for node in names_in(root)]
        are_fields = (
            self._has_cross or self._has_dotted_capital or bool(survey.nablas or survey.axes)
        ) and not seeds
        found = {canonical(node): are_fields or not is_capital(node) for node in names if self._is_bold(node)}
        if not found and any(not isinstance(seed, tree.Matrix) for seed in seeds):
            found = self._by_convention(seeds, names)
        if found.keys() - self._declared and has_bold and not are_fields:
            found |= {canonical(node): False for node in self._capitals_before(found)}
        found = self._beside_declared() | (found or self._by_use)
        for node in survey.nablas:
            if node.operator in (DIVERGENCE, CURL) and not any(map(self._is_bold, names_in(node.operand))):
                found |= {canonical(end): True for end in _ends(node.operand)}
        taken = context.letters | context.integers | context.positive | context.events | context.processes
        return {name: is_vector for name, is_vector in found.items() if name not in taken | self._declared}

    def _is_bold(self, node: Node) -> bool:
        letter = letter_of(node)
        if r"\mathbf{" in letter or r"\vec{" in letter or letter in self._survey.axes:
            return True
        return (
            letter.startswith(r"\hat")
            and self._survey.has_hatted_vectors
            and bool(UNIT_VECTOR.fullmatch(letter))
        )

    @cached_property
    def _by_use(self) -> dict[str, bool]:
        """The A and B of `AB - BA` do not commute, nor a and a†. The u and v of a norm or an inner product
        are vectors.
        """
        found: dict[str, bool] = {}
        for node in (each for root in self._survey.roots for each in _telling(root)):
            match node:
                case tree.Add((tree.Product((a, b), ("",)), tree.Product((c, d), ("",))), ("", "-")):
                    if (a, b) == (d, c) and all(
                        is_capital(each) or r"\hat" in letter_of(each) for each in (a, b)
                    ):
                        found |= {canonical(a): False, canonical(b): False}
                case tree.Postfix(operand, "†") if canonical(operand) in self._survey.bare:
                    found |= {canonical(operand): False, canonical(node): False}
                case tree.Group("‖", "‖", items) | tree.Group("⟨", "⟩", (_, _) as items):
                    ends = {canonical(end) for item in items for end in _ends(item)}
                    is_real = (
                        not self._survey.letters & {"i", r"\bar{z}"} and not self._converter.context.complexes
                    )
                    if is_real and ends <= set("uvw") and not ends & self._applied:
                        found |= dict.fromkeys(ends, True)
        return found

    @cached_property
    def _has_dotted_capital(self) -> bool:
        r"""The F of `\mathbf{v} \cdot \mathbf{F}` can be no matrix."""
        products = self._survey.of(tree.Product)
        return any(
            operator == "*"
            and all(map(self._is_bold, pair))
            and not is_capital(pair[0])
            and is_capital(pair[1])
            for node in products
            for operator, pair in zip(node.operators, pairwise(node.factors), strict=True)
        )

    @cached_property
    def _applied(self) -> set[str]:
        """Functions and their arguments."""
        uses = self._survey.applications
        return {
            *uses,
            *(canonical(item) for each in uses.values() for use in each for item in use.group.items),
        }

    def _beside_declared(self) -> dict[str, bool]:
        """Beside a stated matrix, a capital is one too, and a small letter that it multiplies is a vector."""
        matrices = {name for name, (_, columns) in self._stated.items() if columns != 1}
        found: dict[str, bool] = {}
        for node in self._survey.nodes if matrices else ():
            if isinstance(node, tree.Product | tree.Add | tree.Apply) and not moment_of(node):
                parts = [name for child in tree.children(node) for name in factor_names(child)]
                if any(canonical(part) in matrices for part in parts):
                    found |= {canonical(part): False for part in parts if is_capital(part)}
                    is_applied = isinstance(node, tree.Product) and node.operators[-1] != "/"
                    last = tree.children(node)[-1]
                    if is_applied and is_name(last) and letter_of(last) in _USUAL_VECTORS:
                        found[canonical(last)] = True
        if matrices & self._survey.letters:
            found |= {letter: False for letter in IDENTITIES if letter in self._survey.letters}
        return found

    def _matrix_operand(self, node: Node) -> Node | None:
        if isinstance(node, tree.Function) and node.name in _OF_MATRICES:
            return node.arguments[0]
        if isinstance(node, tree.Product) and _is_product_with_inverse(node):
            return node
        return tree.children(node)[0] if self._is_written_transpose(node) else None

    def _by_convention(self, seeds: list[Node], names: list[Node]) -> dict[str, bool]:
        """Capitals are matrices. A vector is transposed, follows a matrix, or is added to a vector."""
        entries = {canonical(name) for node in self._survey.of(tree.Matrix) for name in names_in(node)}
        found = {
            canonical(node): False for node in names if is_capital(node) and canonical(node) not in entries
        }
        ends = [end for seed in seeds for end in _ends(seed)]
        for node in self._survey.nodes:
            if isinstance(node, tree.Product | tree.Apply):
                factors = [part for factor in tree.children(node) for part in _opened(factor)]
                for before, after in pairwise(factors):
                    if self._is_written_transpose(before) or (letter_of(before) and is_capital(before)):
                        ends += _ends(after)
        vectors = {canonical(end) for end in ends} - found.keys() - entries
        for node in self._survey.nodes:
            if isinstance(node, tree.Add) and any(
                is_name(term) and canonical(term) in vectors for term in node.terms
            ):
                vectors |= {canonical(end) for end in _ends(node)} - found.keys()
        return found | dict.fromkeys(vectors, True)

    def _capitals_before(self, found: dict[str, bool]) -> list[Node]:
        r"""The A of `A\mathbf{v}` is a matrix, though it is not bold."""
        if any(not is_vector for is_vector in found.values()):
            return []
        leads: list[Node] = []
        for node in self._survey.nodes:
            if isinstance(node, tree.Product | tree.Apply):
                *before, last = tree.children(node)
                if isinstance(node, tree.Apply) and all(map(is_name, node.group.items)):
                    continue  # Nobody brackets a lone vector in order to multiply it.
                if any(canonical(end) in found for end in _ends(last)):
                    leads += [name for factor in before for name in names_in(factor) if is_capital(name)]
        return leads

    @cached_property
    def _has_cross(self) -> bool:
        """Some × has bold names on both sides."""
        for node in self._survey.nodes:
            if isinstance(node, tree.Product) and "×" in node.operators:
                cut = node.operators.index("×") + 1
                halves = node.factors[:cut], node.factors[cut:]
                if all(
                    any(self._is_vector(name) for each in half for name in names_in(each)) for half in halves
                ):
                    return True
        return False

    def _is_vector(self, node: Node) -> bool:
        text = canonical(node)
        return (
            self._is_bold(node)
            or text in self._converter.context.vectors
            or self._stated.get(text, "  ")[1] == 1
        )

    def _is_written_transpose(self, node: Node) -> bool:
        match node:
            case tree.Postfix(_, "⊤"):
                return True
            case tree.Postfix(_, "'"):
                return self._survey.primes_transpose
            case tree.Power(base, tree.Name("T")):
                if isinstance(base, tree.Matrix) or (is_name(base) and self._is_bold(base)):
                    return True
                if any(canonical(name) in self._declared for name in factor_names(base)):
                    return True
                if self._converter.context.answer or base == tree.Name("e") or not _may_be_matrix(base):
                    return False
                options = ("power", "transpose") if "T" in self._survey.bare else ("transpose", "power")
                return self._converter.choose("transpose", node, *options) == "transpose"
        return False

    def is_transpose(self, node: Node) -> bool:
        if isinstance(node, tree.Postfix) and node.operator == "'" and not self._survey.primes_transpose:
            names = names_in(node.operand)
            stated = dict(self._converter.context.dependent)
            if self._survey.has_vector_product or any(
                r"\vec" in letter_of(name) or canonical(name) in stated for name in names
            ):
                return False
            is_applied = canonical(node.operand) in self._survey.applications
            return isinstance(node.operand, tree.Matrix) or (
                not is_applied and any(map(self._is_known, names))
            )
        return self._is_written_transpose(node)

    def _is_known(self, node: Node) -> bool:
        return canonical(node) in self._declared or (
            canonical(node) in self._inferred and not self._survey.variables
        )


@tree.remembered
def _possible_seeds(root: Node) -> list[Node]:
    """The parts that may show something to be a matrix, whatever the other sides have."""
    found: list[Node] = []
    for node in tree.walk(root):
        match node:
            case tree.Postfix() | tree.Power(_, tree.Name("T")):
                found.append(node)
            case tree.Function(name) if name in _OF_MATRICES:
                found.append(node)
            case tree.Product() if _is_product_with_inverse(node):
                found.append(node)
    return found


@tree.remembered
def _telling(root: Node) -> list[Node]:
    """The differences of two terms, the adjoints, and the norms and inner products."""
    kinds = tree.by_kind(root)
    sums = [each for each in kinds.get(tree.Add, ()) if each.signs == ("", "-")]
    adjoints = [each for each in kinds.get(tree.Postfix, ()) if each.operator == "†" and is_name(each)]
    return sums + adjoints + [each for each in kinds.get(tree.Group, ()) if each.open in ("‖", "⟨")]


def factor_names(node: Node) -> list[Node]:
    """The names that are added or multiplied here: not in a function, bars or an exponent."""
    match node:
        case _ if is_name(node):
            return [node]
        case (
            tree.Power(inner)
            | tree.Postfix(inner)
            | tree.Fraction(inner)
            | tree.Group("(" | "[", _, (inner,))
        ):
            return factor_names(inner)
        case tree.Add() | tree.Product():
            return [name for child in tree.children(node) for name in factor_names(child)]
    return []


def is_capital(node: Node) -> bool:
    return bool(_CAPITAL.fullmatch(letter_of(node))) and r"\vec{" not in letter_of(node)


def _is_product_with_inverse(node: tree.Product) -> bool:
    """`B^{-1}A^{-1}` and `P^{-1}AP`. Numbers would have been written as a fraction."""
    bases = [factor.base if isinstance(factor, tree.Power) else factor for factor in node.factors]
    minus_one = tree.Add((tree.Number("1"),), ("-",))
    has_inverse = any(
        isinstance(factor, tree.Power) and factor.exponent == minus_one for factor in node.factors
    )
    return has_inverse and all(is_name(base) and is_capital(base) for base in bases)


def _may_be_matrix(base: Node) -> bool:
    """Not `2^T`, nor the `(1+r)^T` of compound interest."""
    inside = base.items[0] if isinstance(base, tree.Group) and len(base.items) == 1 else base
    terms = inside.terms if isinstance(inside, tree.Add) else (inside,)
    return not any(isinstance(term, tree.Number) for term in terms)


def _opened(factor: Node) -> list[Node]:
    return (
        [factor.head, factor.group] if isinstance(factor, tree.Apply) and not moment_of(factor) else [factor]
    )


@tree.remembered
def names_in(node: Node) -> list[Node]:
    """The names that could be matrices: not those in exponents, nor the E of an expectation."""
    match node:
        case tree.Postfix(inner, "'" | "''") | tree.Power(inner, tree.Name("T")):
            return names_in(inner)
        case _ if is_name(node):
            return [node]
        case tree.Apply(head, group) if (
            moment_of(node)
            or letter_of(head) == r"\Gamma"
            or (len(group.items) != 1 and not is_vector_name(head))
        ):
            return names_in(group)
    return [name for child in tree.children(node) for name in names_in(child)]


def _ends(node: Node) -> list[Node]:
    """The last name of each term, which has the shape of the whole, since scalars are written first."""
    match node:
        case tree.Group("(" | "[", _, (inner,)) | tree.Product((*_, inner)) | tree.Apply(_, inner):
            return _ends(inner)
        case tree.Add(terms):
            return [end for term in terms for end in _ends(term)]
    return [node] if is_name(node) else []
