import pytest
import sympy as sp

from stepcheck import notation
from stepcheck.symbolic.constants import Setting, added_constants, written_constant


@pytest.mark.parametrize(
    ("text", "anywhere", "integrating"),
    [
        ("x^2 + C", True, True),
        ("C_1 + x", True, True),
        (r"x + \text{const}", True, True),
        ("x + c", False, True),
        ("C x + C", False, False),
        ("x + A", False, False),
    ],
)
def test_a_written_constant(text, anywhere, integrating):
    node = notation.parse(text)
    assert (written_constant(node) is not None) == anywhere
    assert (written_constant(node, Setting.INTEGRATING) is not None) == integrating


def test_an_added_constant_occurs_once():
    x, c = sp.symbols("x C")
    assert (added_constants(x + c), added_constants(c * x + c)) == ([c], [])
