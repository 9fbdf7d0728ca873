import random

import pytest
import sympy as sp
from sympy import Rational

from stepcheck import UsageError
from stepcheck.theory.maps import Map, System, jury_conditions

x, y, a = sp.symbols("x y a", positive=True)
QUADRATIC = Map(x, a * x * (1 - x))
HENON = System([x, y], [1 - a * x**2 + y, 0.3 * x])


def test_the_ways_to_state_a_map_agree():
    model = Map.from_per_capita(x, 0.5 - x)
    assert model(2) == Map.from_growth(x, x / 2 - x**2)(2) == -1
    assert [each.subs(x, 2) for each in (model.growth, model.growth_factor, model.per_capita)] == [
        -3,
        Rational(-1, 2),
        Rational(-3, 2),
    ]


def test_per_capita_rate_has_a_value_at_zero():
    assert QUADRATIC.per_capita.subs(x, 0) == a - 1


def test_equilibria_include_zero_for_a_positive_variable():
    zero, other = QUADRATIC.equilibria()
    assert (zero, other.subs(a, 4)) == (0, Rational(3, 4))


def test_a_shift_has_no_equilibrium_and_the_identity_has_all():
    assert Map(x, x + 1).equilibria() == []
    assert Map(x, x).equilibria() == [x]


@pytest.mark.parametrize(
    ("value", "stable", "unstable"),
    [(0.5, False, True), (2.9, True, False), (3, False, False), (3.1, False, True)],
)
def test_the_equilibrium_is_stable_between_one_and_three(value, stable, unstable):
    point = {a: Rational(str(value))}
    assert bool(QUADRATIC.is_stable(1 - 1 / a).subs(point)) is stable
    assert bool(QUADRATIC.is_unstable(1 - 1 / a).subs(point)) is unstable


def test_two_cycle_has_the_known_multiplier():
    cycle = sp.roots(QUADRATIC.cycle_polynomial(2), x)
    assert sp.expand(QUADRATIC.multiplier(*cycle)) == 4 + 2 * a - a**2


def test_cycle_polynomials_count_the_points_of_each_least_period():
    square = Map(x, x**2)
    assert [sp.degree(square.cycle_polynomial(m), x) for m in range(1, 7)] == [2, 2, 6, 12, 30, 54]
    assert square.cycle_polynomial(2) == x**2 + x + 1


def test_orbits_are_exact():
    assert Map(x, 1 + 1 / x).orbit(1, 3) == [1, 2, Rational(3, 2), Rational(5, 3)]
    assert Map(x, 2 * x + 1).iterate(3).image == 8 * x + 7


def test_a_rounded_orbit_reaches_the_dottie_number():
    last = Map(x, sp.cos(x)).orbit(1, 80, digits=20)[-1]
    assert last.is_Rational
    assert float(last) == pytest.approx(0.7390851332151607, rel=1e-12)


def test_populations_are_updated_at_once():
    assert list(System([x, y], [y, x + y])([y, x])) == [x, x + y]
    assert list(System.from_growth([x, y], [y - x, x]).orbit([0, 1], 10)[-1]) == [55, 89]


def test_henon_map():
    assert HENON.jacobian().det() == Rational(-3, 10)
    classic = System([x, y], HENON.image.subs(a, Rational(7, 5)))
    assert sorted(float(p[0]) for p in classic.equilibria()) == pytest.approx([-1.131354477, 0.631354477])


@pytest.mark.parametrize(("value", "stable"), [("0.367", True), ("0.368", False)])
def test_henon_map_doubles_its_period_at_0_3675(value, stable):
    model = System([x, y], HENON.image.subs(a, Rational(value)))
    assert bool(model.is_stable(max(model.equilibria(), key=lambda point: point[0]))) is stable


def test_conditions_on_the_state():
    model = System([x, y], [x * y, y**2 - x + 2])
    conditions = (model.is_at_rest(), model.is_at([2, 1], [3, 3]))
    truth = [[bool(c.subs({x: i, y: j})) for c in conditions] for i, j in [(2, 1), (3, 3), (3, 1)]]
    assert truth == [[True, True], [False, True], [False, False]]


def test_a_line_of_equilibria_keeps_its_free_variable():
    assert [list(point) for point in System([x, y], [x + y, y / 2]).equilibria()] == [[x, 0]]


@pytest.mark.parametrize("size", [1, 2, 3, 4, 5])
def test_jury_conditions_agree_with_the_eigenvalues(size):
    draw, seen = random.Random(size), set()
    for _ in range(25):
        matrix = sp.Matrix(size, size, lambda i, j: Rational(draw.randint(-20, 20), 9 + 3 * size))
        inside = all(abs(root) < 1 - 1e-9 for root in matrix.charpoly().nroots())
        assert bool(jury_conditions(matrix)) == inside
        seen.add(inside)
    assert seen == {True, False}


@pytest.mark.parametrize("matrix", [[[0, -1], [1, 0]], [[-1, 0], [0, 0]], [[0, 0, 1], [1, 0, 0], [0, 1, 0]]])
def test_an_eigenvalue_on_the_unit_circle_is_not_stable(matrix):
    assert jury_conditions(matrix) is sp.false


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Map(x + 1, x), "symbols"),
        (lambda: Map(x, "x + 1"), "got str"),
        (lambda: System([x, x], [1, 2]), "different"),
        (lambda: System([x, y], [x]), "column of 2"),
        (lambda: QUADRATIC.orbit(1, a), "whole number"),
        (lambda: QUADRATIC.multiplier(), "needs an equilibrium"),
        (lambda: Map(x, sp.exp(x)).cycle_polynomial(2), "rational map"),
        (lambda: Map(x, sp.cos(x)).equilibria(), "no closed form"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(UsageError, match=message):
        call()
