import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from report_samples import SQUARE
from stepcheck.output.plot import BOTTOM, TOP, figure
from stepcheck.results import Math, Plot


def plot(xs, lhs, rhs, at=1.0, **more):
    return Plot(Math("x", "x"), at, tuple(xs), tuple(lhs), tuple(rhs), **more)


def test_the_marks_stand_at_the_values_of_the_counterexample():
    drawn = figure(SQUARE.plot)
    across, up = ({label: pixel for pixel, label in axis.ticks} for axis in (drawn.x, drawn.y))
    assert list(across) == ["0", "0.5", "1", "1.5", "2"]
    assert (drawn.at, drawn.lhs.mark, drawn.rhs.mark) == (across["1"], up["4"], up["2"])
    assert drawn.lhs.mark < drawn.rhs.mark


def test_a_gap_breaks_the_line():
    drawn = figure(plot(range(5), [0, 1, None, 3, 4], [1, 1, 1, math.inf, 1]))
    assert drawn.lhs.path.count("M") == 2
    assert (drawn.rhs.path.count("M"), len(drawn.rhs.dots)) == (1, 1)


def test_a_pole_neither_flattens_the_picture_nor_joins_its_branches():
    xs = [i / 10 + 1e-6 for i in range(-20, 21)]
    drawn = figure(plot(xs, [1 / x for x in xs], [2.0] * len(xs)))
    assert drawn.lhs.mark - drawn.rhs.mark > 5
    assert drawn.lhs.path.count("M") == 2


def test_an_integer_variable_gets_dots_and_whole_ticks():
    drawn = figure(plot([1, 2, 3], [1, 2, 3], [1, 4, 9], at=2, discrete=True))
    assert (drawn.lhs.path, len(drawn.lhs.dots)) == ("", 3)
    assert [label for _, label in drawn.x.ticks] == ["1", "2", "3"]


@pytest.mark.parametrize(
    "data", [plot([], [], []), plot([1], [1], [2]), plot([0, 1], [None] * 2, [None] * 2)]
)
def test_nothing_to_draw(data):
    assert figure(data) is None


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.lists(st.tuples(st.floats(), st.none() | st.floats(), st.floats()), min_size=2, max_size=9))
def test_any_numbers_give_a_finite_picture_with_distinct_labels(points):
    if drawn := figure(plot(*zip(*points, strict=True), at=points[0][0])):
        assert "n" not in drawn.lhs.path + drawn.rhs.path
        assert all(TOP <= mark <= BOTTOM for mark in (drawn.lhs.mark, drawn.rhs.mark) if mark is not None)
        for axis in (drawn.x, drawn.y):
            assert 0 < len(axis.ticks) == len({label for _, label in axis.ticks})
