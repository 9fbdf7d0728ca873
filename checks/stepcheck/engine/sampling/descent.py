"""Going downhill from a point, by Newton's method on differences, to find a narrow dip below zero."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from flint import arb, arb_mat, fmpq

from stepcheck.engine.evaluation import Evaluator, Point
from stepcheck.engine.evaluation.values import Failure, Value, log2, midpoint, precision
from stepcheck.engine.sampling.sampler import Sampler

_MOST_VARIABLES = 6
_LARGEST_BITS = 100


def descend(height: Evaluator, start: Point, sampler: Sampler, *, roughly: bool) -> Iterator[Point]:
    """The lowest admissible point reached, if the height falls at all. `roughly` suits an estimate."""
    slots = [slot for slot in sampler.free(start) if not sampler.space.domains[slot.name].integer]
    slots = slots[: 2 if roughly else _MOST_VARIABLES]
    if not slots or not start.is_rational:
        return

    def at(xs: list[Value]) -> Value:
        return height(start.moved(dict(zip(slots, xs, strict=True)))).mid()

    def admitted(xs: list[Value]) -> tuple[Point, Value] | None:
        with suppress(Failure):
            if max(map(log2, xs)) < (7 if roughly else _LARGEST_BITS):
                changes = {
                    slot: _rounded(x, 30 if roughly else 200) for slot, x in zip(slots, xs, strict=True)
                }
                if (point := sampler.settled(start.moved(changes))) is not None:
                    return point, height(point).mid()
        return None

    point = start
    with suppress(Failure):
        level = height(start.moved({})).mid()
        for _ in range(5 if roughly else 30):
            xs = [arb(point.values[slot]) for slot in slots]
            step = _newton_step(at, xs, level, 16 if roughly else 110)
            if (found := _along(admitted, xs, step, level, 3 if roughly else 12)) is None:
                break
            point, before, level = found[0], level, found[1]
            if level < 0 or level > before * fmpq(9999, 10000):
                break
    if point is not start:
        yield point.moved({})


def _rounded(x: Value, bits: int) -> Value:
    with precision(bits):
        return midpoint(+x)


def _newton_step(f: Callable[[list[Value]], Value], xs: list[Value], level: Value, bits: int) -> list[Value]:
    """Newton's step, turned towards the gradient as far as is needed to make it lead down."""
    size, h = len(xs), arb(2) ** -bits

    def moved(*shifts: tuple[int, int]) -> Value:
        return f([x + h * sum(k for axis, k in shifts if axis == i) for i, x in enumerate(xs)])

    above, below = ([moved((i, k)) for i in range(size)] for k in (1, -1))
    slope = [(up - down) / (2 * h) for up, down in zip(above, below, strict=True)]
    curvature = arb_mat(size, size)
    for i in range(size):
        curvature[i, i] = (above[i] + below[i] - 2 * level) / h**2
        for j in range(i):
            curvature[i, j] = curvature[j, i] = (moved((i, 1), (j, 1)) - above[i] - above[j] + level) / h**2
    steepness = sum((each * each for each in slope), arb(0)).sqrt().mid()
    for damping in (arb(2) ** -40, 0.01, 1, 100):
        damped = curvature.mid()
        for i in range(size):
            damped[i, i] += steepness * damping
        with suppress(ZeroDivisionError):
            step = [-each.mid() for each in damped.solve(arb_mat(size, 1, slope)).entries()]
            if sum((a * b for a, b in zip(step, slope, strict=True)), arb(0)) < 0:
                reach = max(map(log2, step)) - max(*map(log2, xs), 0) - 1
                return [each / 2 ** int(min(reach, 1000)) for each in step] if reach > 1 else step
    return [(-each / steepness).mid() for each in slope]


def _along(
    admitted: Callable[[list[Value]], tuple[Point, Value] | None],
    xs: list[Value],
    step: list[Value],
    level: Value,
    tries: int,
) -> tuple[Point, Value] | None:
    """The first lower point, as the step is shortened."""
    for shortening in range(tries):
        found = admitted([x + each / 3**shortening for x, each in zip(xs, step, strict=True)])
        if found is not None and found[1] < level:
            return found
    return None
