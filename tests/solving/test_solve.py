import pytest
import sympy as sp

from stepcheck.solving import Comparison, all_of, follows, intervals, same_solutions, solve

x, y, a, b = sp.symbols("x y a b", real=True)


def zero(*gaps):
    return all_of(*(Comparison(sp.S(gap), "==") for gap in gaps))


@pytest.mark.parametrize(
    ("gaps", "wanted", "points"),
    [
        ([x**2 - 4], [x], {(2,), (-2,)}),
        ([x**2 + 4], [x], set()),
        ([sp.sqrt(x + 2) - x], [x], {(2,)}),
        ([a * x - b], [x], {(b / a,)}),
        ([sp.exp(a * x) - 2], [x], {(sp.log(2) / a,)}),
        ([a * x * (1 - x / b)], [x], {(0,), (b,)}),
        ([x + y - 3, x * y - 2], [x, y], {(1, 2), (2, 1)}),
        ([x * (1 - y), y * (x - 2)], [x, y], {(0, 0), (2, 1)}),
        ([x + y - 1, x + y - 2], [x, y], set()),
        ([x + y - 1], [x, y], None),
        ([sp.sin(x)], [x], None),
        ([sp.Abs(x) - x], [x], None),
    ],
)
def test_solve(gaps, wanted, points):
    found = solve(zero(*gaps), wanted)
    assert (None if found is None else {tuple(at[each] for each in wanted) for at in found}) == points


def test_what_is_given_rules_out_solutions():
    assert solve(zero(x**2 - 4), [x], given=Comparison(x, ">")) == [{x: 2}]


def test_intervals():
    [piece] = intervals(Comparison(x**2, "<", sp.S(4)), x)
    assert (piece.low, piece.high, piece.has_low) == (-2, 2, False)
    assert intervals(Comparison(sp.sin(x), ">"), x) is None


def test_squaring_follows_one_way_only():
    root, square = zero(x - 2), zero(x**2 - 4)
    assert follows(root, square).argument
    assert [each.at for each in follows(square, root).witnesses] == [{x: -2}]
    assert same_solutions(root, square).witnesses
    assert same_solutions(root, square, given=Comparison(x, ">")).argument


def test_an_equation_follows_from_a_system():
    system = zero(x + y - 3, x - y - 1)
    assert follows(system, zero(2 * x - 4)).argument
    assert follows(system, zero(2 * x - 2)).witnesses
