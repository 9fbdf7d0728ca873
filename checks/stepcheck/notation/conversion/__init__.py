"""Trees to SymPy, under a context. This is the only part of the notation that imports SymPy."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import sympy as sp

from stepcheck.errors import NotationError
from stepcheck.limits import time_limit
from stepcheck.notation.context import Ambiguity, Context
from stepcheck.notation.conversion import arithmetic
from stepcheck.notation.conversion.arithmetic import ShapeError
from stepcheck.notation.conversion.converter import Converter
from stepcheck.notation.tokens import TOO_DEEP
from stepcheck.notation.tree import Node

__all__ = ["Reading", "convert", "readings", "to_sympy"]

_SECONDS = 10.0
_PLAIN = Context()
_NOT_ALTERNATIVES = ("sign", "matrices")
"""Both signs of ± must hold, and scalars are only a special case of matrices. So neither saves a step."""


@dataclass(frozen=True)
class Reading:
    """One way to read the nodes of a step."""

    nodes: tuple[Node, ...]
    exprs: tuple[sp.Basic, ...]
    ambiguities: tuple[Ambiguity, ...]
    opaque: tuple[str, ...]
    """LaTeX of the parts whose meaning is not captured. With any, a difference proves nothing."""
    guessed: tuple[str, ...]
    """In words, what was inferred and not written: a pattern behind dots, which names are matrices."""
    random: frozenset[str]
    symbols: Mapping[str, sp.Basic]
    context: Context
    also: Callable[[Node], sp.Basic] = field(compare=False, repr=False)
    """Converts another tree with what these nodes showed of their names. It is quick for an edit of one."""
    conditions: tuple[sp.Basic, ...] = ()
    """What a claim has to assume: the `properties` of these matrices, the range of a free index."""


def convert(nodes: Sequence[Node], context: Context = _PLAIN) -> Reading:
    """Convert the nodes of one step together, so that a name is the same thing in each."""
    span = (nodes[0].start, nodes[0].end) if nodes else (0, 0)
    with time_limit(_SECONDS):
        try:
            return _fitting(nodes, context)
        except RecursionError:
            raise NotationError(TOO_DEEP, *span) from None
    raise NotationError("this is too large to work with", *span)


def _fitting(nodes: Sequence[Node], context: Context) -> Reading:
    """Where the inferred shapes do not fit, try square ones, and then leave the misfits opaque."""
    for attempt in ("inferred", "square"):
        try:
            return _read(Converter(nodes, context, attempt), nodes)
        except ShapeError:
            if context.answer:
                raise
    return _read(Converter(nodes, context, "opaque"), nodes)


def _read(converter: Converter, nodes: Sequence[Node]) -> Reading:
    exprs = tuple(map(converter.whole, nodes))
    return Reading(
        tuple(nodes),
        tuple(map(arithmetic.evaluated, exprs)) if converter.context.evaluate else exprs,
        tuple(converter.ambiguities.values()),
        tuple(converter.opaque_parts),
        tuple(converter.guesses),
        frozenset(converter.random),
        dict(converter.symbols),
        converter.context,
        converter.whole,
        tuple(converter.conditions),
    )


def readings(
    nodes: Sequence[Node],
    context: Context = _PLAIN,
    limit: int = 16,
    *,
    varying: Container[str] | None = None,
    likeliest: Reading | None = None,
) -> Iterator[Reading]:
    """The likeliest reading, then those that differ from it in one choice, in two, and so on.

    `varying` has the keys of the only ambiguities to vary. `likeliest` is the first, if it is at hand.
    """
    pending, queued = deque([context]), {frozenset(context.choices)}
    seen: set[object] = set()
    for _ in range(4 * limit):
        if not pending or len(seen) == limit:
            return
        current = pending.popleft()
        try:
            reading = likeliest if likeliest and current is context else convert(nodes, current)
        except NotationError:
            if current is context:
                raise
            continue
        if (reading.exprs, reading.random) not in seen:
            seen.add((reading.exprs, reading.random))
            yield reading
        for other in _neighbours(reading, varying):
            if frozenset(other.choices) not in queued:
                queued.add(frozenset(other.choices))
                pending.append(other)


def _neighbours(reading: Reading, varying: Container[str] | None) -> Iterator[Context]:
    settled = {*dict(reading.context.choices), *_NOT_ALTERNATIVES}
    for ambiguity in reading.ambiguities:
        if not settled & {ambiguity.key, ambiguity.kind} and (varying is None or ambiguity.key in varying):
            yield from (reading.context.choosing(ambiguity.key, option) for option in ambiguity.options[1:])


def to_sympy(node: Node, context: Context = _PLAIN) -> sp.Basic:
    """The likeliest reading of one tree."""
    return convert([node], context).exprs[0]
