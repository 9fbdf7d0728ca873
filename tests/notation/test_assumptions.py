import pytest

from stepcheck.errors import NotationError
from stepcheck.notation import Context, canonical, parse, parse_assumptions
from stepcheck.notation.conversion import to_sympy


@pytest.mark.parametrize(
    ("text", "conditions", "integers"),
    [
        ("k>0; n integer", ["k > 0"], {"n"}),
        ("0<p<1", ["0 < p < 1"], set()),
        ("a, b > 0", ["a > 0", "b > 0"], set()),
        ("a>0,b<1 and c != 2", ["a > 0", "b < 1", r"c \neq 2"], set()),
        ("m, n are positive integers, x real", ["m > 0", "n > 0"], {"m", "n"}),
        ("x > 1, n is a non-negative integer", ["x > 1", r"n \geq 0"], {"n"}),
        (r"$n \in \mathbb{N}$", [r"n \geq 0"], {"n"}),
        (r"k \text{ integer}; \sigma_e > 0", [r"\sigma_{e} > 0"], {"k"}),
        ("n in Z; x in (0, 1]", [r"x \in (0, 1]"], {"n"}),
        (r"x \in \mathbb{R}^+; y \in \mathbb{R}_{\geq 0}", ["x > 0", r"y \geq 0"], set()),
        ("n odd", [r"n \bmod 2 = 1"], {"n"}),
        ("x < 0 or x > 1", [r"x < 0 \lor x > 1"], set()),
        (" ; ", [], set()),
    ],
)
def test_conditions_and_whole_numbers(text, conditions, integers):
    found = parse_assumptions(text)
    assert [canonical(each) for each in found.conditions] == conditions
    assert found.integers == integers


def test_other_kinds():
    found = parse_assumptions(r"f function; X, Y random; z complex; A 2x3 matrix; v \in \mathbb{R}^3")
    assert (found.functions, found.random, found.complexes) == ({"f"}, {"X", "Y"}, {"z"})
    assert dict(found.matrices) == {"A": (2, 3), "v": (3, 1)}


def test_kinds_that_are_no_numbers():
    found = parse_assumptions(
        "v vector; Q is an orthogonal matrix, A event; f, g functions of x and y; m function of time, m > 0; "
        "W_t standard Brownian motion; c constant"
    )
    assert (found.vectors, found.events, found.processes, found.constants) == ({"v"}, {"A"}, {"W"}, {"c"})
    assert found.properties == (("Q", "orthogonal"),)
    assert dict(found.dependent) == {"f": ("x", "y"), "g": ("x", "y"), "m": ("t",)}
    assert len(found.conditions) == 1


@pytest.mark.parametrize(("text", "is_variable"), [("e > 0", True), ("e variable", True), ("x < e", False)])
def test_an_assumption_about_e_makes_it_a_variable(text, is_variable):
    context = Context(answer=True).assuming(parse_assumptions(text))
    assert to_sympy(parse("e"), context).is_Symbol == is_variable


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("x > 0; n intger", "intger"),
        ("x", "x"),
        ("x > ", ">"),
        ("x in S", "S"),
        ("x ~ 1", "x ~ 1"),
        ("2x integer", "2x"),
        ("m function of m", "m"),
        ("v vector of t", "t"),
        ("u orthogonal vector", "u"),
    ],
)
def test_what_is_not_understood_is_an_error(text, place):
    with pytest.raises(NotationError) as caught:
        parse_assumptions(text)
    assert text[caught.value.start : caught.value.end] == place
