import pytest
import sympy as sp

from stepcheck import UsageError
from stepcheck.theory.life_tables import LifeTable
from stepcheck.theory.matrix_models import dominant_eigenvalue

TABLE = LifeTable(alive=[40, 20, 5], offspring=[0, 60, 80])


def test_rates_are_ratios_of_counts():
    assert TABLE.fecundity == (0, 3, 16)
    assert TABLE.survival == (sp.Rational(1, 2), sp.Rational(1, 4))
    assert TABLE.survivorship == (1, sp.Rational(1, 2), sp.Rational(1, 8))


def test_summary_figures():
    assert TABLE.net_reproductive_rate == sp.Rational(140, 40)
    assert TABLE.cohort_generation_time == sp.Rational(2 * 60 + 3 * 80, 140)


def test_a_cohort_that_just_replaces_itself_is_stationary():
    assert dominant_eigenvalue(LifeTable([10, 7, 3], [1, 5, 4]).matrix) == 1


def test_counts_from_decimal_rates_are_exact():
    table = LifeTable.from_rates([0, 3, 16], [0.5, 0.25], cohort=40)
    assert (table.alive, table.offspring) == ((40, 20, 5), (0, 60, 80))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: LifeTable([10, 5], [1]), "column of 2"),
        (lambda: LifeTable([10, 0], [1, 0]), "last age"),
        (lambda: LifeTable([10, 11], [1, 0]), "cannot grow"),
        (lambda: LifeTable.from_rates([1, 2], [0.5, 0.5]), "1 survival rates"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(UsageError, match=message):
        call()
