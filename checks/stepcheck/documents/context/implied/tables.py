"""Tables whose heads say how two cells are related: values, derivatives, antiderivatives, transforms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context.implied import pairs
from stepcheck.documents.context.implied.model import TABULATED, Column, Implied, Placed, standing_for
from stepcheck.documents.source import Boundary, Formula, Item, Prose
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.members import Member
from stepcheck.documents.structure.sentences import cues_of
from stepcheck.documents.words import Cue, Lexicon
from stepcheck.errors import NotationError
from stepcheck.notation import tree
from stepcheck.notation.names import USUAL_VARIABLES
from stepcheck.notation.tree import Node
from stepcheck.results import Math
from stepcheck.symbolic import trees

_EQUALS = Math("=", "=")
_FEWEST_ROWS = 3


@dataclass
class _Cell:
    chains: list[Placed] = field(default_factory=list)
    prose: list[Prose] = field(default_factory=list)

    @property
    def words(self) -> str:
        return " ".join(each.text for each in self.prose).strip()

    @property
    def member(self) -> Member | None:
        """Its expression, or the last side of its equation. Remarks such as a range may follow."""
        if not self.chains or set(self.chains[0][1].relations) - {"="}:
            return None
        member = self.chains[0][1].members[-1]
        return member if member and member.node else None

    @property
    def head(self) -> Node | None:
        return next(iter(self.chains[0][1].nodes), None) if self.chains else None

    def figure(self, beside: Member) -> Member | None:
        """Its number, as a formula or in plain text."""
        if self.chains:
            alone = len(self.chains) == 1 and not self.chains[0][1].relations and not self.words
            member = self.member
            return member if alone and member and member.node and trees.is_value(member.node) else None
        said = [each for each in self.prose if each.text.strip()]
        if len(said) != 1 or (excerpt := said[0].figure) is None:
            return None
        with suppress(NotationError):
            node = notation.parse(excerpt.text, "latex")
            return Member(
                node, None, Formula(excerpt, False, plain=True), beside.number, 0, len(excerpt.text)
            )
        return None


_Grid = list[list[_Cell]]


def find(chains: Sequence[Placed], items: Sequence[Item]) -> Iterator[Implied]:
    for grid in _grids(chains, items):
        width = max(map(len, grid), default=0)
        rows = [row for row in grid if len(row) == width]
        placed = next((each for row in rows for cell in row for each in cell.chains), None)
        if placed is not None and width > 1:
            columns = [list(column) for column in zip(*rows, strict=True)]
            steps = list(_steps(columns, placed[1])) or _steps(rows, placed[1])
            defined = _defined(chains, placed)
            yield from (each for each in steps if _has_a_formula(each, defined))


def _defined(chains: Sequence[Placed], table: Placed) -> set[str]:
    """The letters that have been given a formula, not far before a table."""
    near = (
        chain
        for entry, chain in chains
        if entry.unit == table[0].unit and 0 <= table[1].number - chain.number <= thresholds.FRESH
    )
    formulas = (each.nodes for each in near if each.is_whole and each.relations[:1] in (["="], [":="]))
    return {
        trees.stem(left)
        for left, right, *_ in formulas
        if trees.is_quantity(left) and not trees.is_value(right)
    }


def _has_a_formula(step: Implied, defined: set[str]) -> bool:
    """A column of data, under a name that nothing defines, makes no steps."""
    if step.relation != TABULATED:
        return True
    head = step.premises[0].right
    return not trees.has_moment(head) and (not trees.is_quantity(head) or trees.stem(head) in defined)


def _grids(chains: Sequence[Placed], items: Sequence[Item]) -> Iterator[_Grid]:
    own: dict[int, list[Placed]] = {}
    for placed in chains:
        if placed[1].sentence.layout.cell:
            own.setdefault(id(placed[1].formula), []).append(placed)
    grids: list[_Grid] = []
    cell: _Cell | None = None
    for item in items if own else ():
        if isinstance(item, Boundary) and item.kind in ("table", "row", "cell"):
            cell = None
            if item.kind == "table":
                yield from [grids.pop()] if item.closes and grids else ()
                grids += [] if item.closes else [[]]
            elif grids and not item.closes and item.kind == "row":
                grids[-1].append([])
            elif grids and not item.closes and grids[-1]:
                grids[-1][-1].append(cell := _Cell())
        elif cell is not None and isinstance(item, Formula):
            cell.chains += own.get(id(item), [])
        elif cell is not None and isinstance(item, Prose):
            cell.prose.append(item)


def _steps(lines: _Grid, first: Chain) -> Iterator[Implied]:
    """Each line, under its head, against the nearest line before it that it can be worked out from."""
    for at, line in enumerate(lines):
        for source in reversed(lines[:at]):
            if found := list(_values(source, line)) or list(_calculus(source, line, first.sentence.lexicon)):
                yield from found
                break


def _values(arguments: list[_Cell], line: list[_Cell]) -> Iterator[Implied]:
    variable, head = arguments[0].head, line[0].member
    if variable is None or head is None or head.node is None or not trees.is_variable(variable):
        return
    if arguments[0].chains[0][1].relations or head.node == variable or trees.is_value(head.node):
        return
    if not notation.is_name(head.node) and notation.canonical(variable) not in trees.mentions(head.node):
        return
    cells = [(a.figure(head), b.figure(head)) for a, b in zip(arguments[1:], line[1:], strict=True)]
    known = [(a.node, b.node, b) for a, b in cells if a and b and a.node and b.node]
    nodes = tuple((argument, value) for argument, value, _ in known)
    for own, (argument, _, cell) in enumerate(known if len(known) >= _FEWEST_ROWS else ()):
        text = f"{notation.canonical(variable)} = {notation.canonical(argument)}"
        said = Column((variable, head.node), (), text, pairs=nodes, own=own)
        left = standing_for(cell, rf"\left. {notation.canonical(head.node)} \right|_{{{text}}}")
        yield Implied(line[0].chains[0][0], left, TABULATED, cell, (said,), _EQUALS)


def _calculus(source: list[_Cell], line: list[_Cell], lexicon: Lexicon) -> Iterator[Implied]:
    operation = _operation(source[0], line[0], lexicon)
    for a, b in zip(source[1:], line[1:], strict=True) if operation else ():
        left, right = a.member, b.member
        if left is None or right is None or left.node is None or right.node is None:
            continue
        if notation.is_name(left.node) and notation.is_name(right.node):
            continue
        if any(name.startswith(r"\mathbb") for name in trees.mentions(left.node)):
            continue
        entry = b.chains[0][0]
        if operation in ("L", "F"):
            yield from pairs.pair(entry, left, right, operation)
        elif variable := _variable(source[0], line[0], left.node, right.node):
            body = rf"\left({notation.canonical(left.node)}\right)"
            latex = rf"\frac{{d}}{{d{variable}}}{body}" if operation == "'" else rf"\int {body}\,d{variable}"
            with suppress(NotationError):
                yield Implied(entry, standing_for(left, latex), "=", right)


def _operation(source: _Cell, target: _Cell, lexicon: Lexicon) -> str:
    """`'`, `∫`, or the letter of a transform, by two heads."""
    given, cues = ({each.cue for each, _ in cues_of(cell.words, lexicon)} for cell in (source, target))
    function, result = source.head, target.head
    if function is not None and not trees.is_quantity(function) and not notation.transform_of(function):
        return ""
    if function is None and Cue.FUNCTION not in given:
        return ""
    for node in (node for cell in (target, source) for _, chain in cell.chains for node in chain.nodes):
        if (transform := notation.transform_of(node)) and transform.kind != "z":
            return transform.kind[0].upper()
    if cues & {Cue.LAPLACE, Cue.FOURIER}:
        return "L" if Cue.LAPLACE in cues else "F"
    if function is not None and result is not None:
        return _by_symbols(function, result, target) or _by_words(cues, given)
    return _by_words(cues, given) or ("∫" if isinstance(result, tree.Integral) and not result.lower else "")


def _by_words(cues: set[Cue], given: set[Cue]) -> str:
    if given & {Cue.PRIMITIVE, Cue.DIFFERENTIATE} or not cues <= {
        *(Cue.PRIMITIVE, Cue.INTEGRATE, Cue.DIFFERENTIATE, Cue.ARTICLE, Cue.COMMON, Cue.FUNCTION)
    }:
        return ""
    return "∫" if Cue.PRIMITIVE in cues else "'" if Cue.DIFFERENTIATE in cues else ""


def _by_symbols(function: Node, result: Node, target: _Cell) -> str:
    name, own = (each.head if isinstance(each, tree.Apply) else each for each in (function, result))
    match own:
        case tree.Postfix(base, "'") if base == name:
            return "'"
        case tree.Derivative(body, (_,), (tree.Number("1"),)) if trees.unwrapped(body) in (function, name):
            return "'"
        case tree.Integral(body, _, None) if trees.unwrapped(body) in (function, name):
            return "∫"
    both = isinstance(function, tree.Apply) and isinstance(result, tree.Apply)
    if both and trees.stem(function).lower() == trees.stem(result).lower() and function.group != result.group:  # type: ignore[attr-defined]
        entry, chain = target.chains[0]
        variables = trees.mentions(function) | trees.mentions(result)
        return pairs.letter_near(entry, chain.sentence) or ("L" if {"t", "s"} <= variables else "")
    return ""


def _variable(source: _Cell, target: _Cell, left: Node, right: Node) -> str:
    for part in (part for head in (target.head, source.head) if head for part in tree.walk(head)):
        match part:
            case (
                tree.Derivative(_, (tree.Name(name),))
                | tree.Integral(_, tree.Name(name))
                | tree.Apply(_, tree.Group(_, _, (tree.Name(name),)))
            ):
                return name
    names = trees.variables(left) | trees.variables(right)
    usual = [name for name in USUAL_VARIABLES if name in names]
    return usual[0] if len(usual) == 1 else "" if names & set(USUAL_VARIABLES) else "x"
