"""A failure, written out for a reader."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from contextlib import suppress

import sympy as sp
from flint import acb, arb, fmpq

from stepcheck.claims import LOGICAL
from stepcheck.display import show
from stepcheck.engine.comparison import BITS, Comparison, Missing, Observation, value_of
from stepcheck.engine.evaluation import Evaluator, Point, Slot, name_of
from stepcheck.engine.evaluation.conditions import entry_pairs
from stepcheck.engine.evaluation.matrix_values import Matrix, scalar
from stepcheck.engine.evaluation.point import OUTCOMES, WEIGHT
from stepcheck.engine.evaluation.values import Failure, Infinity, Value, ball, exact, is_real, log2, precision
from stepcheck.engine.problem import ABSTRACT, Problem
from stepcheck.engine.sampling.domains import rational
from stepcheck.engine.sampling.models import COEFFICIENT
from stepcheck.engine.sampling.sampler import Sampler
from stepcheck.results import Counterexample, Math, Plot
from stepcheck.subexpressions import parts_of

_DIGITS, _MOST_DIGITS = 6, 130


def counterexample(seen: Observation, problem: Problem, plot: Plot | None = None) -> Counterexample:
    digits = _digits_to_tell_apart(seen)
    lhs, rhs = (written(value, digits) for value in (seen.lhs, seen.rhs))
    return Counterexample(described(seen.point, problem), lhs, rhs, certified=not seen.estimated, plot=plot)


def _digits_to_tell_apart(seen: Observation) -> int:
    with suppress(Failure, TypeError, ValueError), precision(BITS):
        pairs = entry_pairs(seen.lhs, seen.rhs) or []
        hidden = min(max(log2(a), log2(b)) - log2(a - b) for a, b in pairs if not ball(a - b).contains(0))
        return int(min(max(_DIGITS, hidden * math.log10(2) + 3), _MOST_DIGITS))
    return _DIGITS


def written(value: Value, digits: int = _DIGITS) -> Math:
    """A value: as a fraction if that is short, otherwise in decimals."""
    if isinstance(value, Missing | bool):
        word = value.value if isinstance(value, Missing) else str(value).lower()
        return Math(word, rf"\text{{{word}}}")
    if isinstance(value, Infinity):
        return show(value.sign * sp.oo)
    if isinstance(value, Matrix):
        rows = [[written(entry, digits) for entry in row] for row in value.rows]
        text = ", ".join(f"[{', '.join(entry.text for entry in row)}]" for row in rows)
        latex = r" \\ ".join(" & ".join(entry.latex for entry in row) for row in rows)
        return Math(f"[{text}]", rf"\left[\begin{{matrix}}{latex}\end{{matrix}}\right]")
    if type(value) is acb and not is_real(value):
        real, imaginary, joint = (
            written(value.real, digits),
            written(abs(value.imag), digits),
            "-+"[value.imag > 0],
        )
        return Math(f"{real.text} {joint} {imaginary.text}i", f"{real.latex} {joint} {imaginary.latex}i")
    value = exact(value.real if type(value) is acb else value)
    if type(value) is fmpq and (value.height_bits() < 20 or (value.q == 1 and value.height_bits() < 70)):
        return show(rational(value))
    with precision(4 * _MOST_DIGITS):
        return _decimal(arb(value), digits)


def _decimal(value: Value, digits: int) -> Math:
    if value.contains(0):
        if log2(value) < -40:
            return Math("0", "0")
        bound = _decimal(value.abs_upper(), 2)
        return Math(f"0 ± {bound.text}", rf"0 \pm {bound.latex}")
    known = max(1, min(digits, int(value.rel_accuracy_bits() * math.log10(2))))
    mantissa, _, exponent = value.mid().str(known, radius=False).partition("e")
    mantissa = re.sub(r"\.?0*$", "", mantissa) if "." in mantissa else mantissa
    if not exponent:
        return Math(mantissa, mantissa)
    exponent = exponent.removeprefix("+")
    return Math(f"{mantissa}e{exponent}", rf"{mantissa} \cdot 10^{{{exponent}}}")


def _coordinate(value: Value) -> Math:
    """A coordinate is exact where it can be, so that the point can be tried again."""
    return show(rational(value)) if type(value) is fmpq else written(value, 15)


def described(point: Point, problem: Problem) -> tuple[tuple[Math, Math], ...]:
    """Each variable, entry, model and distribution that the point gave a value."""
    everything = sp.Tuple(problem.lhs, problem.rhs, *problem.sides, *problem.conditions)
    symbols = {name_of(each): each for each in parts_of(everything, sp.Symbol, sp.MatrixSymbol)}
    laws: dict[Slot, list[Value]] = defaultdict(lambda: [None] * OUTCOMES)
    entries: dict[str, dict[tuple[Value, ...], Value]] = defaultdict(dict)
    found: dict[sp.Basic, Math] = {}
    for slot, value in list(point.values.items()):
        if COEFFICIENT in slot.name:
            continue
        if slot.outcome is not None:
            laws[slot._replace(outcome=None)][slot.outcome] = value
        elif slot.indices:
            entries[slot.name][slot.indices] = value
        elif slot.name in symbols:
            found[symbols[slot.name]] = _coordinate(value)
    with precision(BITS):
        for name in point.definitions.keys() & symbols.keys() - point.random:
            if COEFFICIENT not in name:
                found[symbols[name]] = _defined(point, name)
        for name, values in entries.items():
            found.update(_entries(symbols[name], values))
        for (function, _), model in problem.models.items():
            known = {c: point.scope[c.name] for c in model.free_symbols}
            body = model.expr.xreplace({c: _as_expression(value) for c, value in known.items()})
            found[function(*model.variables)] = show(body)
    idle = _idle_symbols(problem)
    pairs = [(show(name), found[name]) for name in sorted(found, key=str) if name not in idle]
    return (*pairs, *_distribution(laws, symbols, point))


def _idle_symbols(problem: Problem) -> set[sp.Basic]:
    """Those of the assumptions that no chain of assumptions ties to the sides."""
    if problem.is_abstract:
        return set()
    groups = [set(map(name_of, each.free_symbols)) for each in problem.conditions if not each.has(*ABSTRACT)]
    used = set(map(name_of, problem.sides.free_symbols))
    for _ in groups:
        used = used.union(*(group for group in groups if group & used))
    names = set[str]().union(*groups) - used
    return {
        each
        for each in parts_of(sp.Tuple(problem.sides, *problem.conditions), sp.Symbol)
        if name_of(each) in names
    }


def _as_expression(value: Value) -> sp.Expr:
    return rational(value) if type(value) is fmpq else sp.Float(float(value.real), 8)


def _defined(point: Point, name: str) -> Math:
    formula, value = point.definitions[name][0], value_of(lambda there: there.scope[name], point)
    if type(value) is fmpq:
        return _coordinate(value)
    return show(formula) if formula.is_number and not formula.has(sp.CRootOf) else written(value, 10)


def _entry(symbol: sp.Basic, indices: tuple[Value, ...]) -> sp.Basic:
    return (
        sp.IndexedBase(symbol.name)[tuple(rational(fmpq(index)) for index in indices)] if indices else symbol
    )


def _entries(symbol: sp.Basic, values: dict[tuple[Value, ...], Value]) -> dict[sp.Basic, Math]:
    if not isinstance(symbol, sp.MatrixSymbol):
        return {_entry(symbol, indices): _coordinate(value) for indices, value in values.items()}
    rows, columns = (int(max(at[axis] for at in values)) + 1 for axis in (0, 1))
    return {symbol: written(Matrix.of(rows, columns, lambda i, j: values[i, j]))}


def _distribution(
    laws: dict[Slot, list[Value]], symbols: dict[str, sp.Basic], point: Point
) -> list[tuple[Math, Math]]:
    """The joint distribution as lists that run over the outcomes."""
    weights = [point.values.get(Slot(WEIGHT, (), outcome), fmpq(0)) for outcome in range(OUTCOMES)]
    total, rows = sum(weights), []
    for slot, values in sorted(laws.items(), key=lambda item: item[0][:2]):
        if slot.name != WEIGHT:
            drawn = [point.draw(slot._replace(outcome=k)) if v is None else v for k, v in enumerate(values)]
            shown = show(sp.Tuple(*map(rational, drawn))) if total else _coordinate(drawn[0])
            rows.append((show(_entry(symbols[slot.name], slot.indices)), shown))
    if total and rows:
        name = Math("probabilities", r"\text{probabilities}")
        rows.append((name, show(sp.Tuple(*(rational(weight / total) for weight in weights)))))
    return rows


def plot(seen: Observation, comparison: Comparison, sampler: Sampler) -> Plot | None:
    """Both sides along the variable that best shows how they part."""
    problem, space = comparison.problem, sampler.space
    if comparison.relation in LOGICAL or not seen.point.is_rational:
        return None
    sides = sp.Tuple(comparison.lhs, comparison.rhs)
    slots = [
        slot
        for slot in sampler.free(seen.point)
        if COEFFICIENT not in slot.name and space.symbols[slot.name] in sides.free_symbols
    ]
    if not slots:
        return None
    remainder = problem.claim.remainder
    slot = min(slots, key=lambda s: (space.domains[s.name].integer, -sides.count(space.symbols[s.name])))
    slot = slot if remainder is None else Slot(name_of(remainder.variable))
    centre, discrete = seen.point.values[slot], space.domains[slot.name].integer
    reach = 4 if discrete else 5 if seen.estimated else 20
    step = fmpq(1) if discrete else max(abs(centre), fmpq(int(centre == 0))) * fmpq(19, 20 * reach)
    xs, curves = [], []
    with precision(192):
        for x in (centre + k * step for k in range(-reach, reach + 1)):
            if space.allows(slot, x) and (point := sampler.settled(seen.point.moved({slot: x}))) is not None:
                xs.append(_float(x))
                point.effort = -1  # A curve needs few digits.
                curves.append([_height(side, point, seen) for side in comparison.sides])
    if None in xs or sum(pair != [None, None] for pair in curves) < 3:
        return None
    lhs, rhs = zip(*curves, strict=True)
    return Plot(
        show(space.symbols[slot.name]), float(arb(centre)), tuple(x or 0.0 for x in xs), lhs, rhs, discrete
    )


def _height(side: Evaluator, point: Point, seen: Observation) -> float | None:
    """A side's value; of a matrix, the entry in which the two differ most."""
    with suppress(Failure, IndexError):
        value = side(point)
        if isinstance(value, Matrix) and (pairs := entry_pairs(seen.lhs, seen.rhs)):
            value = value.entries[max(range(len(pairs)), key=lambda i: log2(pairs[i][0] - pairs[i][1]))]
        return _float(scalar(value))
    return None


def _float(value: Value) -> float | None:
    if isinstance(value, Infinity) or not is_real(value) or log2(value) > 900:
        return None
    return float(f"{float(ball(value).real.mid()):.6g}")
