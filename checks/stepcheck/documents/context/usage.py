"""What the formulas themselves show of their names."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context.model import Basis, Declaration, Kind
from stepcheck.documents.context.records import Extent, Record, Site
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees
from stepcheck.symbolic.figures import figure_of

_SETS = {"N": Kind.INTEGER, "Z": Kind.INTEGER, "R": Kind.REAL, "C": Kind.COMPLEX}
_MATRIX_SETS = frozenset(
    {"M", r"\mathcal{M}", r"\mathrm{M}", r"\mathrm{Mat}", r"\mathrm{GL}", r"\mathrm{SL}"}
)
_ARGUMENTS = frozenset({"x", "t", r"\theta"})
_CONSTANTS = {"e": math.e, r"\pi": math.pi}


@dataclass
class Usage:
    """How one stretch of text uses its names, wherever in it."""

    applied: set[str] = field(default_factory=set)
    """Defined as `f(x) = ...`, or given a prime."""
    plain: set[str] = field(default_factory=set)
    """Added, multiplied or raised to a power, with no bracket after it."""
    changing: dict[str, str] = field(default_factory=dict)
    """The names whose derivatives open a formula, each with its variable."""
    has_normal: bool = False
    """It applies Φ, so that its φ is the normal density."""
    kinds: dict[str, set[Kind]] = field(default_factory=lambda: defaultdict(set))


def usages(sites: Sequence[Site]) -> dict[int, Usage]:
    """The usage of each unit."""
    found: dict[int, Usage] = defaultdict(Usage)
    for site in sites:
        usage = found[site.entry.unit]
        for node in site.chain.nodes:
            plain, applied, has_normal = _uses(node)
            if (
                isinstance(node, tree.Derivative | tree.Postfix)
                and trees.has_rate(node)
                and trees.stem(node) == "I"
            ):
                usage.kinds["I"].add(Kind.SCALAR)  # What changes is no identity matrix.
            if isinstance(node, tree.Derivative) and notation.is_name(node.body) and not node.partial:
                usage.changing[notation.canonical(node.body)] = notation.canonical(node.variables[0])
            usage.plain |= plain
            usage.applied |= applied
            usage.has_normal |= has_normal
        for left, relation, right in _relations(site):
            _note_relation(usage, left, relation, right)
    return found


@tree.remembered
def _uses(root: Node) -> tuple[set[str], set[str], bool]:
    plain, applied, has_normal = set[str](), set[str](), False
    for node in tree.walk(root):
        match node:
            case tree.Add() | tree.Product() | tree.Fraction() | tree.Power():
                plain.update(
                    notation.canonical(part) for part in tree.children(node) if notation.is_name(part)
                )
            case tree.Apply(tree.Postfix(head, "'" | "''" | "'''")) if notation.is_name(head):
                applied.add(notation.canonical(head))
            case tree.Apply(tree.Name(r"\Phi")):
                has_normal = True
    return plain, applied, has_normal


def _relations(site: Site) -> Iterator[tuple[Node, str, Node | None]]:
    nodes = [member.node if member else None for member in site.chain.members]
    triples = zip(nodes, site.chain.relations, nodes[1:], strict=False)
    return ((left, relation, right) for left, relation, right in triples if left is not None)


def _note_relation(usage: Usage, left: Node, relation: str, right: Node | None) -> None:
    if isinstance(left, tree.Apply) and trees.is_quantity(left) and not notation.moment_of(left):
        if relation in ("=", ":=") and trees.stem(left) not in ("P", "E"):
            usage.applied.add(notation.canonical(left.head))
    elif relation == "=" and right is not None and (state := trees.driven_state(left, right)):
        usage.kinds[state].add(Kind.PROCESS)
    elif notation.is_name(left) and right is not None:
        name = notation.canonical(left)
        if relation == "~" and isinstance(right, tree.Apply):
            for each in {name, trees.stem(left)} if isinstance(left, tree.Subscript) else {name}:
                usage.kinds[each].add(Kind.RANDOM)
        elif _counts(right):
            usage.kinds[name].add(Kind.INTEGER)
        elif relation == "∈" and (kind := _kind_of_set(right)) in (Kind.INTEGER, Kind.COMPLEX) and kind:
            usage.kinds[name].add(kind)


def _counts(node: Node) -> bool:
    r"""Whether this is a list such as `0, 1, 2, \dots`."""
    if not isinstance(node, tree.Group) or not any(isinstance(item, tree.Dots) for item in node.items):
        return False
    return isinstance(first := node.items[0], tree.Number) and first.text.isdigit()


def _kind_of_set(node: Node) -> Kind | None:
    kind = _SETS.get(trees.stem(node).removeprefix(r"\mathbb{").removesuffix("}"))
    whole = isinstance(node, tree.Name) or (kind is Kind.INTEGER and not isinstance(node, tree.Power))
    return kind if whole and trees.stem(node).startswith(r"\mathbb") else None


def shown(sites: Sequence[Site]) -> Iterator[Record[Declaration]]:
    r"""The kinds that hold from one formula on: `x \in \mathbb{R}^n`, `A = (...)`, `e = 0.2`."""
    for site in sites:
        for left, relation, right in _relations(site):
            if isinstance(left, tree.Apply) and relation in ("=", ":=") and notation.is_name(left.head):
                if trees.has_parameters(left) and not notation.moment_of(left):
                    name, variables = notation.canonical(left.head), tuple(map(trees.stem, left.group.items))
                    yield Record(
                        Declaration(name, Kind.DEPENDENT, Basis.INFERRED, variables), frozenset({name}), site
                    )
            for subject in (*site.chain.listed * (relation == "∈"), *trees.listed(left)):
                if notation.is_name(subject) and right is not None:
                    name = notation.canonical(subject)
                    for kind, basis, detail in _kinds(name, relation, right):
                        name = trees.stem(subject) if kind is Kind.SEQUENCE else name
                        yield Record(
                            Declaration(name, kind, basis, detail), frozenset({name}), site, Extent.UNIT
                        )


def _kinds(name: str, relation: str, right: Node) -> Iterator[tuple[Kind, Basis, tuple[int | str, ...]]]:
    match relation, right:
        case "∈", _ if shape := _shape_of_set(right):
            yield Kind.MATRIX, Basis.STATED, (_size(shape[0]), _size(shape[1]))
        case "∈", tree.Power(tree.Name(r"\mathbb{R}"), tree.Name() | tree.Number("2" | "3" | "4")):
            yield Kind.VECTOR, Basis.STATED, ()
        case "∈", _ if kind := _kind_of_set(right):
            yield kind, Basis.STATED, ()
        case "=" | ":=", tree.Matrix(rows) if not any(
            isinstance(each, tree.Dots) for each in tree.walk(right)
        ):
            yield Kind.MATRIX, Basis.STATED, (len(rows), len(rows[0]) if rows else 0)
        case "=" | ":=", tree.Group("(" | "⟨", _, (_, _, _), (",", ",")) if len(name) == 1 and trees.is_value(
            right
        ):
            yield Kind.VECTOR, Basis.INFERRED, ()
        case "=", _ if (figure := figure_of(right)) and figure.value:
            yield Kind.SCALAR, Basis.INFERRED, ()
            if (name == "i" and not figure.whole) or (
                name in _CONSTANTS
                and abs(figure.value - _CONSTANTS[name]) > 2 * thresholds.NEAR_MISS * _CONSTANTS[name]
            ):
                yield Kind.LETTER, Basis.INFERRED, ()
        case "=", tree.Add((_, tree.Product(factors))) if _is_imaginary(name, factors):
            yield Kind.COMPLEX, Basis.INFERRED, ()
        case "=", _ if len(moving := trees.mentions(right) & _ARGUMENTS - {name}) == 1 and len(name) == 1:
            yield Kind.DEPENDENT, Basis.INFERRED, tuple(moving)
        case "=", _ if (index := name.partition("_")[2].strip("{}")) in trees.INDICES & trees.mentions(right):
            yield Kind.SEQUENCE, Basis.INFERRED, (index,)
        case "=", tree.Number() | tree.Postfix(tree.Number(), "'" | "''") if name in _CONSTANTS:
            yield Kind.LETTER, Basis.INFERRED, ()


def _is_imaginary(name: str, factors: Sequence[Node]) -> bool:
    """A plain i may be an interest rate or a counter, unless it helps to make up a z or a w."""
    usual = name.partition("_")[0] in ("z", "w") and "i" not in name
    return tree.Name(r"\mathrm{i}") in factors or (usual and tree.Name("i") in factors)


def _shape_of_set(node: Node) -> tuple[Node, Node] | None:
    r"""The rows and columns of `\mathbb{R}^{m \times n}`, `M_n(F)` and `GL_n(F)`."""
    match node:
        case tree.Power(tree.Name(), tree.Product((rows, columns), ("×",))):
            return rows, columns
        case tree.Apply(tree.Subscript(tree.Name(name), size)) if name in _MATRIX_SETS:
            match size:
                case tree.Product((rows, columns), ("×",)) | tree.Group(items=(rows, columns)):
                    return rows, columns
                case tree.Name() | tree.Number():
                    return size, size
    return None


def _size(node: Node) -> int | str:
    return (
        int(node.text) if isinstance(node, tree.Number) and node.text.isdigit() else trees.stem(node) or "n"
    )
