"""What a description amounts to: declarations and conditions on the names that it is said of."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from stepcheck import notation
from stepcheck.documents.context.model import Basis, Condition, Declaration, Kind
from stepcheck.documents.context.records import Extent, Record, Site
from stepcheck.documents.words import Cue
from stepcheck.errors import NotationError
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

NOUNS = {
    Cue.MATRIX: Kind.MATRIX,
    Cue.OPERATOR: Kind.MATRIX,
    Cue.VECTOR: Kind.VECTOR,
    Cue.SCALAR: Kind.SCALAR,
    Cue.CONSTANT: Kind.CONSTANT,
    Cue.INTEGER: Kind.INTEGER,
    Cue.RANDOM: Kind.RANDOM,
    Cue.PROCESS: Kind.PROCESS,
    Cue.EVENT: Kind.EVENT,
    Cue.FUNCTION: Kind.FUNCTION,
}
RANGES = {
    Cue.POSITIVE: "@ > 0",
    Cue.NEGATIVE: "@ < 0",
    Cue.NONNEGATIVE: r"@ \geq 0",
    Cue.NONPOSITIVE: r"@ \leq 0",
    Cue.ACUTE: r"0 < @ < \pi/2",
    Cue.OBTUSE: r"\pi/2 < @ < \pi",
    Cue.THIRD_QUADRANT: r"\pi < @ < 3\pi/2",
    Cue.FOURTH_QUADRANT: r"3\pi/2 < @ < 2\pi",
}
FIELDS = {Cue.REAL: Kind.REAL, Cue.SIGNLESS: Kind.REAL, Cue.COMPLEX: Kind.COMPLEX}
PROPERTIES = (Cue.SKEW, Cue.SYMMETRIC, Cue.ORTHOGONAL, Cue.DIAGONAL, Cue.IDEMPOTENT, Cue.DEFINITE)
OF_TIME = {Cue.VARYING, Cue.OF_TIME}

Said = Record[Declaration] | Record[Condition]


@dataclass(frozen=True)
class Description:
    cues: frozenset[Cue] = frozenset()
    size: tuple[int | str, ...] = ()
    variables: tuple[str, ...] = ()
    """What it is a function of."""
    bound: str = ""
    """A range, with @ for the name."""
    local: bool = False
    """The range is that of one case, and ends with the sentence."""

    @property
    def suits_matrices(self) -> bool:
        """It has a size or a property and no noun. Two vectors may be orthogonal as well."""
        properties = self.cues & (set(PROPERTIES) - {Cue.ORTHOGONAL})
        return bool(self.size or properties) and self.cues.isdisjoint(NOUNS)


def subjects_of(sites: Sequence[Site]) -> list[Node]:
    """The names that some formulas open with: `A`, `x, y`, the f of `f(x) = ...` and the x of `0 < x < 1`."""
    found: list[Node] = []
    for site in sites:
        nodes = site.chain.nodes
        first = nodes[1] if len(nodes) == 3 and trees.is_literal(nodes[0]) else next(iter(nodes), None)
        for each in (
            first.items if isinstance(first, tree.Group) and not first.open else filter(None, [first])
        ):
            name = each.head if isinstance(each, tree.Apply) and not notation.moment_of(each) else each
            found += [each] if notation.is_name(name) else []
    return found


def records_of(
    description: Description,
    subjects: Sequence[Node],
    site: Site,
    extent: Extent,
    basis: Basis = Basis.STATED,
) -> Iterator[Said]:
    cues = description.cues
    for subject in subjects:
        applied = isinstance(subject, tree.Apply)
        name = notation.canonical(subject.head if isinstance(subject, tree.Apply) else subject)
        kinds = [(kind, description.size) for cue, kind in (NOUNS | FIELDS).items() if cue in cues]
        if applied:
            kinds = [pair for pair in kinds if pair[0] in (Kind.FUNCTION, Kind.PROCESS, Kind.RANDOM)]
        elif variables := description.variables or (("t",) if cues & OF_TIME else ()):
            kinds = [(Kind.DEPENDENT, variables)]
        elif properties := [
            cue for cue in PROPERTIES if cue in cues and (Cue.MATRIX in cues or not subjects[1:])
        ]:
            if Cue.MATRIX in cues or trees.is_capital(subject):
                kinds = [(Kind.MATRIX, description.size), (Kind.PROPERTY, (properties[0].value,))]
        identity = trees.stem(subject) in ("I", r"\mathbf{I}")
        for kind, detail in (each for each in kinds if not (identity and each[0] is Kind.MATRIX)):
            yield Record(Declaration(name, kind, basis, detail), frozenset({name}), site, extent)
        if Cue.ANY in cues and not applied:
            yield Record(
                Declaration(name, Kind.ARBITRARY, basis),
                frozenset({name}),
                site,
                min(extent, Extent.PARAGRAPH),
            )
        bound = next((RANGES[cue] for cue in RANGES if cue in cues), description.bound)
        if bound and not applied:
            yield from bounded(
                bound.replace("@", name),
                name,
                site,
                min(extent, Extent.SENTENCE if description.local else Extent.UNIT),
            )


def bounded(text: str, name: str, site: Site, extent: Extent) -> Iterator[Said]:
    with suppress(NotationError):
        node = notation.parse(text, "latex")
        yield Record(Condition(node, text), trees.variables(node) | {name}, site, extent)
