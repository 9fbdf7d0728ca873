import pytest
from flint import arb, arb_mat

from stepcheck.engine.evaluation.values import Infinity, NoValue


@pytest.mark.parametrize(("divisor", "sign"), [(arb(2), 1), (arb(-0.5), -1)])
def test_infinity_over_a_number_takes_its_sign(divisor, sign):
    assert (Infinity(1) / divisor).sign == sign


@pytest.mark.parametrize("other", [arb(0), Infinity(1), arb_mat([[1, 2]])])
def test_infinity_over_anything_else_has_no_value(other):
    with pytest.raises(NoValue):
        Infinity(1) / other
