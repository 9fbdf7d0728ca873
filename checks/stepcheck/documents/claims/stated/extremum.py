r"""A maximum or a minimum that is written as one: `\max_x f(x)` and `\arg\min_{x > 0} f(x)`."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from stepcheck.claims import Relation
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated import extremes
from stepcheck.documents.claims.stated.frame import Frame, frames, is_plain, leniently, names_of
from stepcheck.documents.claims.stated.objectives import BENDS
from stepcheck.documents.claims.stated.zeros import solved
from stepcheck.documents.context.model import Premise
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import has_decimals
from stepcheck.documents.words import Cue
from stepcheck.notation import canonical, tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees
from stepcheck.symbolic.algebra import tidy

_SENSES = {"max": Cue.MAXIMUM, "argmax": Cue.MAXIMUM, "min": Cue.MINIMUM, "argmin": Cue.MINIMUM}


def recognises(link: Link) -> bool:
    left = link.left.node
    written = isinstance(left, tree.BigOperator) and left.name in _SENSES and _range(left.lower)
    return link.relation == "=" and bool(written) and not link.supposition


def _range(lower: Node | None) -> tuple[Node, ...]:
    """The variable; then 0 if it is positive, or the ends of its closed interval."""
    match lower:
        case tree.Chain((name, tree.Number("0") as zero), (">",)) if trees.is_variable(name):
            return name, zero
        case tree.Chain((low, name, high), ("<=", "<=")) if trees.is_variable(name):
            return name, low, high
        case tree.Chain((name, tree.Group("[", "]", (low, high))), ("∈",)) if trees.is_variable(name):
            return name, low, high
    return (lower,) if lower is not None and trees.is_variable(lower) else ()


@leniently
def examine(check: Check) -> Iterator[Finding]:
    link, left = check.link, check.link.left.node
    assert isinstance(left, tree.BigOperator)
    span, sense = _range(left.lower), _SENSES[left.name]
    for frame in frames(check, [left.body, *span], unknowns=span[:1]):
        function, x, *ends = frame.exprs
        if not (x.is_Symbol and is_plain(function, *frame.values)) or frame.values[1:]:
            return
        frame.expand(function, x)
        frame.reconcile([function], [*frame.values, x])
        function = frame.put(function)
        places = _places(frame, function, x, ends, sense)
        if not places or (places[1:] and left.name.startswith("arg")):
            return
        right = places[0] if left.name.startswith("arg") else tidy(function, {x: places[0]})
        source = Premise((left,), (), canonical(left))
        trial = frame.equality(right, source)
        if trial.holds:
            yield trial.outcome("it was worked out")
        # Without a range of its own, the variable may have one from the text.
        elif (
            trial.fails and names_of(right) == names_of(frame.put(frame.values[0])) and not has_decimals(link)
        ):
            if (ends or not (link.stated or link.words.find(Cue.BOUNDARY))) and not frame.is_in_doubt(
                [], span[:1]
            ):
                yield trial.failure(f"it is not the {sense.value}", "its notation", right)
        return


def _places(frame: Frame, function: sp.Expr, x: sp.Symbol, ends: list[sp.Expr], sense: Cue) -> list[sp.Expr]:
    """A smooth function with one stationary point has its extreme there, if it bends the right way."""
    if ends[1:]:
        numbers = all(each.is_number for each in ends) and names_of(function) == {x.name}
        best = extremes.within(frame, function, x, sense, sp.Interval(*ends)) if numbers else None
        return best.places if best else []
    singular = [each.base for each in function.atoms(sp.Pow) if not each.exp.is_Integer or each.exp < 0]
    singular += [each.args[0] for each in function.atoms(sp.log)]
    if any(each.has(x) and not (ends and each == x) for each in singular):
        return []
    if not all(isinstance(each, sp.exp | sp.log) for each in function.atoms(sp.Function)):
        return []
    places = [at[x] for at in solved(frame, [function.diff(x)], [x]) or ()]
    places = [each for each in places if not (ends and frame.is_always(each, Relation.LE))]
    sole = len(places) == 1 and (not ends or frame.is_always(places[0], Relation.GT))
    return places if sole and frame.is_always(tidy(function.diff(x, 2), {x: places[0]}), BENDS[sense]) else []
