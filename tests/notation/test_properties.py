"""Printed expressions read back as themselves, and arbitrary text raises only our own error."""

import pickle
from contextlib import suppress

import sympy as sp
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from stepcheck.errors import NotationError
from stepcheck.notation import Context, canonical, parse, parse_assumptions, parse_formula, tree
from stepcheck.notation.conversion import readings, to_sympy
from stepcheck.notation.scanning.commands import COMMANDS
from stepcheck.notation.tree import walk
from stepcheck.notation.vocabulary import TYPED_SYMBOLS, TYPED_WORDS


def seeded(examples):
    checks = list(HealthCheck)
    return settings(
        max_examples=examples, derandomize=True, database=None, deadline=None, suppress_health_check=checks
    )


SYMBOLS = sp.symbols("x y N alpha sigma_e x_1", real=True)
POINT = {symbol: sp.Rational(at + 3, 7) for at, symbol in enumerate(SYMBOLS)}
FUNCTIONS = (
    sp.sin,
    sp.cos,
    sp.atan,
    sp.tanh,
    sp.exp,
    sp.Abs,
    lambda a: sp.log(1 + a**2),
    lambda a: sp.sqrt(2 + a**2),
)


def grow(parts):
    return st.one_of(
        st.builds(lambda a, b: a + b, parts, parts),
        st.builds(lambda a, b: a - b, parts, parts),
        st.builds(lambda a, b: a * b, parts, parts),
        st.builds(lambda a, b: a / (3 + b**2), parts, parts),
        st.builds(lambda a, n: a**n, parts, st.sampled_from([-2, -1, 2, 3])),
        st.builds(lambda a, b: a ** sp.sin(b), st.sampled_from(SYMBOLS), parts),
        st.builds(lambda function, a: function(a), st.sampled_from(FUNCTIONS), parts),
    )


numbers = st.builds(sp.Rational, st.integers(1, 12), st.integers(1, 4))
expressions = st.recursive(st.sampled_from([*SYMBOLS, sp.pi]) | numbers, grow, max_leaves=8)


def assert_reads_back(expr, text, dialect):
    assume(not expr.has(sp.zoo, sp.nan))
    read = to_sympy(parse(text, dialect), Context(answer=True))
    expected, found = (each.xreplace(POINT).evalf(25) for each in (expr, read))
    assert abs(expected - found) <= 1e-15 * (1 + abs(expected)), text


@seeded(150)
@given(expressions)
def test_printed_latex_reads_back(expr):
    assert_reads_back(expr, sp.latex(expr), "latex")


@seeded(150)
@given(expressions, st.sampled_from(["**", "^"]))
def test_printed_text_reads_back(expr, power):
    assert_reads_back(expr, str(expr).replace("**", power).replace("E", "e"), "typed")


@seeded(100)
@given(expressions)
def test_canonical_text_gives_the_same_tree(expr):
    node = parse(sp.latex(expr), "latex")
    assert parse(canonical(node), "latex") == node
    copy = pickle.loads(pickle.dumps(node))
    assert [(each, each.start, each.end) for each in walk(copy)] == [
        (each, each.start, each.end) for each in walk(node)
    ]


_COMMON = r"""x y d e i n E P f T 1 2 0.5 , + - = < ( ) [ ] { } ^ _ | ! ' / & \\ \frac \int \sum \lim \to
    \cdots \left \right . \sin \mathbf{A} dx _{i=1}^n _0^1 (x) {x} \begin{cases} \end{cases}
    \begin{pmatrix} \end{pmatrix} \text{a} \infty \frac{d}{dx} \Delta \quad"""
COMMON = _COMMON.split()
RARE = sorted({*COMMANDS, *TYPED_SYMBOLS, *TYPED_WORDS})
pieces = st.one_of(*[st.sampled_from(COMMON)] * 3, st.sampled_from(RARE), st.characters())
texts = st.builds(str.join, st.sampled_from(["", " "]), st.lists(pieces, max_size=12))


def assert_inside(thing, text):
    assert 0 <= thing.start <= thing.end <= len(text) + 1


@seeded(800)
@given(texts, st.sampled_from(["latex", "typed", None]), st.booleans())
def test_any_text_gives_a_tree_or_our_error(text, dialect, answer):
    try:
        node = parse(text, dialect)
        for part in tree.walk(node):
            assert_inside(part, text)
        assert canonical(node)
        assert list(readings([node], Context(answer=answer), limit=3))
    except NotationError as error:
        assert_inside(error, text)
        assert error.cause


@seeded(400)
@given(texts)
def test_any_formula_has_sides_that_are_read_or_say_why_not(text):
    for statement in parse_formula(text).statements:
        assert len(statement.sides) - len(statement.signs) in (0, 1)
        for side in statement.sides:
            assert (side.node is None) != (side.error is None)
            assert_inside(side, text)


@seeded(200)
@given(
    st.lists(pieces | st.sampled_from(["integer", "positive", "2x2 matrix", ";", r"\in", "R"]), max_size=6)
)
def test_any_assumptions_are_trees_or_our_error(parts):
    with suppress(NotationError):
        assert all(isinstance(each, tree.Node) for each in parse_assumptions(" ".join(parts)).conditions)
