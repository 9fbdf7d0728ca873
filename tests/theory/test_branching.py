import pytest
import sympy as sp

from stepcheck import UsageError
from stepcheck.theory.branching import Count, GaltonWatson, MultiType
from stepcheck.theory.leslie import Leslie

R = sp.Rational
s, u, v = sp.symbols("s u v")


def test_a_die_whose_generating_function_has_a_hole_at_one():
    die = Count(s, s * (1 - s**6) / (6 * (1 - s)))
    assert (die.mean, die.variance) == (R(7, 2), R(35, 12))
    assert [die.probability(value) for value in (0, 3, 7)] == [0, R(1, 6), 0]


def test_critical_geometric_offspring():
    process = GaltonWatson(s, 1 / (2 - s))
    assert [process.extinct_by(n) for n in range(5)] == [R(n, n + 1) for n in range(5)]
    assert (process.generation(4).mean, process.generation(4).variance) == (1, 8)


@pytest.mark.parametrize(
    ("pgf", "chance"),
    [
        ((1 + s**3) / 2, (sp.sqrt(5) - 1) / 2),
        ((1 + s) ** 3 / 8, sp.sqrt(5) - 2),
        (1 / (4 - 3 * s), R(1, 3)),
        (0.5 + 0.5 * s**2, 1),
        ((3 + s**2) / 4, 1),
        (s**2, 0),
        (s, 0),
        (1, 1),
    ],
)
def test_extinction_probability(pgf, chance):
    assert GaltonWatson(s, pgf).extinction_probability == chance


def test_fibonacci_rabbits_have_no_spread():
    rabbits = MultiType({u: v, v: u * v})
    assert rabbits.mean_matrix.tolist() == [[0, 1], [1, 1]]
    assert list(rabbits.mean([1, 0], 7)) == [8, 13]
    assert rabbits.covariance([1, 0], 4).is_zero_matrix
    assert rabbits.extinct_by([1, 0], 3) == 0


def test_one_child_of_either_type_is_multinomial():
    process = MultiType({u: (u + 3 * v) / 4, v: v})
    assert process.covariance([16, 0]).tolist() == [[3, -3], [-3, 3]]


def test_age_classes_as_types():
    process = MultiType.from_leslie(Leslie([1, 3], [0.5]), [u, v])
    assert list(process.mean([4, 2])) == [10, 2]
    assert process.covariance([4, 2]).tolist() == [[10, 0], [0, 1]]
    assert process.extinct_by([1, 1]) == sp.exp(-4) / 2


def test_survivors_may_stay_in_the_last_class():
    process = MultiType.from_leslie(Leslie([0, 2], [0.5, 0.25]), [u, v])
    assert process.mean_matrix.tolist() == [[0, 2], [R(1, 2), R(1, 4)]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Count(s, 1 + s), "is 1 at 1"),
        (lambda: Count(s, "s"), "SymPy object"),
        (lambda: GaltonWatson(s, s).generation(-1), "whole number"),
        (lambda: GaltonWatson(s, sp.exp(2 * (s - 1))).extinction_probability, "fixed point"),
        (lambda: GaltonWatson(s, u + (1 - u) * s**2).extinction_probability, "rational"),
        (lambda: MultiType({}), "at least one type"),
        (lambda: MultiType({u: u}).mean([1, 2]), "1 entries"),
        (lambda: MultiType.from_leslie(Leslie([1, 1], [1]), [u, u]), "different variables"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(UsageError, match=message):
        call()
