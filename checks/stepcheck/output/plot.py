"""The geometry of a small plot of both sides through a counterexample."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

from stepcheck.results import Plot

WIDTH, HEIGHT = 300, 170
LEFT, RIGHT, TOP, BOTTOM = 48, 288, 10, 146
_LARGEST = 1e150


@dataclass(frozen=True)
class Axis:
    """Maps the values from `low` to `high` onto the pixels from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float
    whole: bool = False

    def pixel(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return round(self.start + max(-20.0, min(20.0, share)) * (self.end - self.start), 1)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        """A few round values, as pixels and labels."""
        rough = (self.high - self.low) / 6
        power = 10.0 ** math.floor(math.log10(rough))
        gap = max(next(each * power for each in (1, 2, 5, 10) if each * power >= rough), float(self.whole))
        values = [n * gap for n in range(math.ceil(self.low / gap), math.floor(self.high / gap) + 1)]
        return [(self.pixel(value), _label(value, gap)) for value in values]


@dataclass(frozen=True)
class Curve:
    path: str
    dots: list[tuple[float, float]]
    """Points that no line reaches: all of them, when the variable is an integer."""
    mark: float | None
    """The height at the counterexample."""


@dataclass(frozen=True)
class Figure:
    x: Axis
    y: Axis
    at: float
    lhs: Curve
    rhs: Curve


def figure(plot: Plot) -> Figure | None:
    """None when there is nothing to draw."""
    if not _usable(plot.at) or not len(plot.xs) == len(plot.lhs) == len(plot.rhs):
        return None
    sides = [
        sorted(
            ((x, y if _usable(y) else None) for x, y in zip(plot.xs, ys, strict=True) if _usable(x)),
            key=lambda point: point[0],
        )
        for ys in (plot.lhs, plot.rhs)
    ]
    xs = [x for x, _ in sides[0]]
    values = sorted(y for side in sides for _, y in side if y is not None)
    if not values or not _apart(xs[0], xs[-1]):
        return None
    marks = [_height(side, plot.at) for side in sides]
    x = Axis(min(xs[0], plot.at), max(xs[-1], plot.at), LEFT + 6, RIGHT - 6, plot.discrete)
    y = Axis(*_range(values, [mark for mark in marks if mark is not None]), BOTTOM, TOP)
    lhs, rhs = (_curve(side, mark, x, y, plot.discrete) for side, mark in zip(sides, marks, strict=True))
    return Figure(x, y, x.pixel(plot.at), lhs, rhs)


def _usable(value: float | None) -> bool:
    return value is not None and abs(value) < _LARGEST


def _apart(low: float, high: float) -> bool:
    return high - low > 1e-9 * max(abs(low), abs(high), 1 / _LARGEST)


def _height(side: list[tuple[float, float | None]], at: float) -> float | None:
    for (x0, y0), (x1, y1) in pairwise(side):
        if at in (x0, x1):
            return y0 if at == x0 else y1
        if x0 < at < x1 and y0 is not None and y1 is not None:
            return y0 + (y1 - y0) * (at - x0) / (x1 - x0)
    return None


def _range(values: list[float], marks: list[float]) -> tuple[float, float]:
    """The heights to show. The few values near a pole would flatten the rest, so they are cut off."""
    trim = len(values) // 8
    core = [values[trim], values[-1 - trim], *marks]
    low, high = min(core), max(core)
    reach = high - low if _apart(low, high) else math.inf
    low, high = min(low, max(values[0], low - reach)), max(high, min(values[-1], high + reach))
    margin = (high - low) * 0.08 if _apart(low, high) else max(abs(high) / 10, 1.0)
    return low - margin, high + margin


def _curve(side: list[tuple[float, float | None]], mark: float | None, x: Axis, y: Axis, dots: bool) -> Curve:
    runs: list[list[tuple[float, float]]] = [[]]
    for across, up in side:
        height = None if up is None else y.pixel(up)
        # A leap across the whole picture is a pole, and a line there would show values never taken.
        if height is None or dots or (runs[-1] and _leaps(runs[-1][-1][1], height)):
            runs.append([])
        if height is not None:
            runs[-1].append((x.pixel(across), height))
    path = "".join("M" + " ".join(f"{a:g},{b:g}" for a, b in run) for run in runs if len(run) > 1)
    return Curve(path, [run[0] for run in runs if len(run) == 1], None if mark is None else y.pixel(mark))


def _leaps(before: float, after: float) -> bool:
    return abs(after - before) > BOTTOM - TOP and min(before, after) < BOTTOM and max(before, after) > TOP


def _label(value: float, gap: float) -> str:
    """With enough digits to tell it from the next tick."""
    if value == 0:
        return "0"
    digits = math.floor(math.log10(abs(value)) + 1e-9) - math.floor(math.log10(gap) + 1e-9) + 1
    mantissa, _, exponent = f"{value:.{max(digits, 5)}g}".partition("e")
    return (f"{mantissa}e{int(exponent)}" if exponent else mantissa).replace("-", "−")
