"""Declarations, and the context of the converter that they amount to."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from stepcheck.documents.context.model import Basis, Declaration, Kind, Where, Words
from stepcheck.documents.words import Cue
from stepcheck.notation import Context

_SETS = {
    Kind.INTEGER: "integers",
    Kind.COMPLEX: "complexes",
    Kind.LETTER: "letters",
    Kind.FUNCTION: "functions",
    Kind.RANDOM: "random",
    Kind.VECTOR: "vectors",
    Kind.PROCESS: "processes",
    Kind.EVENT: "events",
    Kind.SEQUENCE: "indexed",
    Kind.CONSTANT: "constants",
}
_RIVALS = (
    {Kind.SCALAR, Kind.MATRIX, Kind.VECTOR},
    {Kind.REAL, Kind.INTEGER, Kind.COMPLEX},
    {Kind.LETTER, Kind.FUNCTION},
    {Kind.CONSTANT, Kind.RANDOM, Kind.PROCESS, Kind.DEPENDENT},
)
_CHOICES = {
    Cue.NATURAL_LOG: ("base:log", "e"),
    Cue.COMMON_LOG: ("base:log", "10"),
    Cue.BINARY_LOG: ("base:log", "2"),
    Cue.DEGREES: ("angle", "degrees"),
    Cue.RADIANS: ("angle", "radians"),
}


def declared(context: Context) -> Iterator[Declaration]:
    """What comments have said of names."""
    for kind, field in _SETS.items():
        yield from (Declaration(name, kind, Basis.COMMENT) for name in sorted(getattr(context, field)))
    yield from (
        Declaration(name, Kind.MATRIX, Basis.COMMENT, shape) for name, shape in reversed(context.matrices)
    )
    yield from (Declaration(name, Kind.PROPERTY, Basis.COMMENT, (what,)) for name, what in context.properties)
    yield from (Declaration(name, Kind.DEPENDENT, Basis.COMMENT, of) for name, of in context.dependent)


def prevailing(declarations: Iterable[Declaration]) -> tuple[Declaration, ...]:
    """Of those that contradict each other, the first."""
    chosen: dict[tuple[str, object], Declaration] = {}
    for each in declarations:
        rivals = next((number for number, kinds in enumerate(_RIVALS) if each.kind in kinds), each.kind)
        first = chosen.setdefault((each.name, rivals), each)
        if first.kind is each.kind is Kind.MATRIX and each.detail and not first.detail:
            chosen[each.name, rivals] = each
    matrices = {each.name for each in chosen.values() if each.kind is Kind.MATRIX}
    return tuple(each for each in chosen.values() if each.kind is not Kind.PROPERTY or each.name in matrices)


def as_context(declarations: Sequence[Declaration], words: Words) -> Context:
    def of(kind: Kind) -> list[Declaration]:
        return [each for each in declarations if each.kind is kind]

    sets = {field: frozenset(each.name for each in of(kind)) for kind, field in _SETS.items()}
    sizes = {size for each in of(Kind.MATRIX) for size in each.detail[:1]}
    usual = sizes.pop() if len(sizes) == 1 else "n"
    return Context(
        matrices=tuple(
            (each.name, (each.detail[0], each.detail[1]) if each.detail else (usual, usual))
            for each in of(Kind.MATRIX)
        ),
        properties=tuple((each.name, str(each.detail[0])) for each in of(Kind.PROPERTY)),
        dependent=tuple((each.name, tuple(map(str, each.detail))) for each in of(Kind.DEPENDENT)),
        choices=tuple(
            _CHOICES[word.cue] for word in words if word.where is Where.PASSAGE and word.cue in _CHOICES
        ),
        **sets,  # type: ignore[arg-type]
    )
