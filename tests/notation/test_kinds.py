"""From text to a verdict: true steps hold and their near misses fail, under what is stated of the names."""

from dataclasses import replace

import pytest
import sympy as sp

from stepcheck import engine
from stepcheck.claims import Claim, Relation, freeze
from stepcheck.display import show
from stepcheck.nodes import Differential, Process, StochasticIntegral
from stepcheck.notation import Context, canonical, parse, parse_assumptions
from stepcheck.notation.conversion import convert, readings
from stepcheck.settings import Settings
from stepcheck.symbolic.operators import carry_out, held_fixed, is_carried_out

QUICK = Settings(explain=False)


def context_of(said):
    """Assumptions, or a choice written `key:=option`."""
    if ":=" in said:
        return Context().choosing(*said.split(":="))
    return Context().assuming(parse_assumptions(said))


def read(*texts, said=""):
    return convert([parse(text, "latex") for text in texts], context_of(said))


def verdict(left, right, said):
    reading = read(left, right, said=said)
    sides = carry_out(sp.Tuple(*reading.exprs))
    assert is_carried_out(sides) and not reading.opaque
    assert all(show(side).latex and freeze(side) for side in reading.exprs)
    claim = Claim(sides[0], Relation.EQ, sides[1], reading.conditions, reading.random)
    return engine.decide(claim, QUICK, repair=False).verdict


STEPS = [
    ("", "d(fg)", r"f\,dg + g\,df", r"f\,dg"),
    ("", r"\mathrm{d}(ax^2)", r"2ax\,dx", r"ax\,dx"),
    ("", r"\nabla(x^2y)", "(2xy, x^2)", "(x^2, 2xy)"),
    ("", r"\nabla\cdot(f\vec F)", r"f\nabla\cdot\vec F + \vec F\cdot\nabla f", r"f\nabla\cdot\vec F"),
    ("", r"\operatorname{curl}(-y\mathbf i + x\mathbf j)", r"2\mathbf k", r"-2\mathbf k"),
    ("", r"\nabla^2(x^3 - y^2)", "6x - 2", "6x + 2"),
    ("", r"\nabla_{\mathbf x}(\mathbf x^T A \mathbf x)", r"(A + A^T)\mathbf x", r"2A\mathbf x"),
    ("", r"\frac{\partial \ln\det\mathbf A}{\partial \mathbf A}", r"(\mathbf A^{-1})^T", r"\mathbf A^{-1}"),
    ("", r"\frac{\partial(r\cos t, r\sin t)}{\partial(r, t)}", "r", "-r"),
    ("", r"(\vec p\cdot\vec p)'", r"2\vec p\,'\cdot\vec p", r"\vec p\,'\cdot\vec p"),
    ("", r"\hat x\times\hat y", r"\hat z", r"-\hat z"),
    ("", "3i - 2j", "(3, -2)", "(3, 2)"),
    ("", r"\|(1, -2, 3)\|_1", "6", "2"),
    ("", "a w_{xy} + b w_{yx}", "(a + b) w_{xy}", "2a w_{xy}"),
    ("", r"[y^3/3]_{y=0}^2", "8/3", "0"),
    ("", r"\int_0^1 \left. x^2y \right|_1^3 dy", "4", "2/3"),
    ("", r"(-8)^{1/3} + \sqrt[3]{-x^3}", "-2 - x", "-2 - |x|"),
    ("", r"\frac{\pi}{6}\cdot\frac{180}{\pi}", r"30^\circ", r"60^\circ"),
    ("", r"95 \div 40", r"2 \text{ R } 15", r"2 \text{ R } 16"),
    ("", r"3~\frac17", "22/7", "3/7"),
    ("", "u[n] - u[n-1]", r"\delta[n]", r"\delta[n-1]"),
    ("", r"\int_{-\infty}^\infty t^2\delta(2t-4)\,dt", "2", "4"),
    ("", r"\sum_{j=1}^3\delta_{ij}a_j", "a_i", "3a_i"),
    ("", r"e^{j\omega t}", r"\cos\omega t + j\sin\omega t", r"\cos\omega t - j\sin\omega t"),
    ("", r"P(D \mid +)P(+)", r"P(+ \mid D)P(D)", r"P(+ \mid D)"),
    ("", r"\senh x", r"\sinh x", r"\sen x"),
    ("", r"|H(j\omega)|^2", r"H^*(j\omega) H(j\omega)", r"H(j\omega)^2"),
    ("", r"\frac{d}{dx}(f(x)g(x))", "f'g + fg'", "f'g'"),
    ("", "D_x(x^3)", "3x^2", "2x^2"),
    ("", "C_n^2", r"\frac{n!}{2(n-2)!}", r"\frac{n!}{(n-2)!}"),
    ("", "(x - K)^+", r"(x - K) \mathbb{1}_{\{x > K\}}", "(x - K) I(x < K)"),
    ("angle:=degrees", r"\sin 30 + \arctan 1", "45.5", r"0.5 + \arctan 2"),
    ("range:acot:=positive", r"\operatorname{arccot}(-1)", r"3\pi/4", r"-\pi/4"),
    ("base:log:=3", r"\log 9", "2", r"\ln 9"),
    ("division:=whole", r"95 \div 40", "2", "3"),
    ("star:=convolution", "t * e^t", "e^t - t - 1", "t e^t"),
    ("special:u:=special", r"\int_0^3 u(t-2)\,dt", "1", "3"),
    ("A, B events", r"P(A \cup B^c)", r"1 - P(\bar A \cap B)", r"P(A) + P(B')"),
    ("A matrix", "(A + B)(A - B)", "A^2 - AB + BA - B^2", "A^2 - B^2"),
    ("A symmetric", "(AB)^T", "B^T A", "A B^T"),
    ("A skew-symmetric", "(A + I)^T", "I - A", "I + A"),
    ("a, b vectors", r"a \times b", r"-b \times a", r"b \times a"),
    ("u, v vectors", r"\|u + v\|^2", r"u^2 + 2\langle u, v\rangle + |v|^2", "|u|^2 + |v|^2"),
    ("m, v functions of t", r"\frac{d}{dt}(mv)", r"\dot m v + m v'", r"m\frac{dv}{dt}"),
    ("f function of x, y", "f_{xy}", r"\partial_x f_y", "f_{xx}"),
    ("z complex", "|z|^2", r"z\bar z", "z^2"),
    ("z complex", "z + z^*", r"2\Re z", r"2\Im z"),
    ("x, y random", "E[xy + y]", "E[yx] + E[y]", "y E[x] + E[y]"),
    ("X > 0; a constant", "E[X^2] + E[a]", r"\mathrm{Var}(X) + E[X]^2 + a", "E[X]^2 + a"),
    ("e random", "E[2e]", "2E[e]", "2e"),
]


@pytest.mark.parametrize(("said", "left", "right", "wrong"), STEPS)
def test_a_step_holds_and_its_near_miss_fails(said, left, right, wrong):
    assert verdict(left, right, said).holds
    assert verdict(left, wrong, said) == "refuted"


@pytest.mark.parametrize(
    ("said", "left", "right"),
    [
        ("A, B matrices", "(AB)^T", "A^T B^T"),
        ("A, B matrices", "e^A e^B", "e^B e^A"),
        ("A matrix", "A^* A", "A A^*"),
        ("", r"\hat x\hat p - \hat p\hat x", "0"),
        ("", r"AB|\psi\rangle", r"BA|\psi\rangle"),
        ("", r"\mathcal{L}\{t f(t)\}", r"t \mathcal{L}\{f(t)\}"),
        ("", r"\operatorname{proj}_u v", r"v \operatorname{proj}_u"),
        ("", r"\mathbb{E}_t x y", r"x \mathbb{E}_t y"),
        ("", r"h(t - \tau)", r"h t - h \tau"),
        ("", "x[n-1]", "x[n] - x[1]"),
        ("", "x(t) * h(t)", "x(t) h(t)"),
        ("", "d(x^2)", r"x^2 \cdot \frac{dx}{x}"),
        ("X random", r"\mathrm{Var}(X + Y)", r"\mathrm{Var}(X)"),
    ],
)
def test_no_reading_makes_these_alike(said, left, right):
    for reading in readings([parse(left, "latex"), parse(right, "latex")], context_of(said)):
        lhs, rhs = (side.doit() for side in reading.exprs)
        assert lhs != rhs and (lhs.is_Matrix or sp.expand(lhs - rhs) != 0)
        assert reading.random in (frozenset(), {"X", "Y"})


def test_a_guess_leaves_no_moment_without_a_random_name():
    texts = "E[X] E[w] + w", "1"
    assert all({"X", "w"} <= each.random for each in readings([parse(text, "latex") for text in texts]))


@pytest.mark.parametrize(
    ("texts", "is_letter"),
    [
        (("e", "1"), True),
        ((r"\pi", "0.002"), True),
        ((r"\pi", "3.15"), False),
        ((r"\frac{d\pi}{dq}", "a"), True),
        ((r"\frac{d}{dq}\pi", "0"), False),
        ((r"\pi(1 - \pi)", "v"), True),
    ],
)
def test_e_and_pi_as_letters(texts, is_letter):
    assert read(*texts).exprs[0].has(sp.pi, sp.E) != is_letter


@pytest.mark.parametrize(
    ("texts", "is_differential"),
    [
        (("du", r"2x\,dx"), True),
        (("dx", "0.1"), True),
        (("ds^2", "dx^2 + dy^2"), True),
        ((r"\frac{dN}{dt}", "bN - dN"), False),
        (("ad - bc", "dx"), False),
        (("df", "n - 1"), False),
        (("d(x, y)", "dx"), False),
    ],
)
def test_a_plain_d_is_a_differential_only_where_it_can_be(texts, is_differential):
    assert sp.Tuple(*read(*texts).exprs).has(Differential) == is_differential


def test_definitions_go_in_before_operators_are_carried_out():
    du, right, u, value = read("du", r"a\,dx", "u", "ax + b").exprs
    sides = sp.Tuple(du.subs(u, value), right)
    assert sp.expand(sp.Add(*carry_out(sides)) - 2 * carry_out(right)) == 0
    assert set(map(str, held_fixed(sides))) == {"a", "b"}
    at_point, call, formula = read(r"\nabla f(1, 2)", "f(x, y)", "x^2 y").exprs
    assert list(carry_out(at_point.subs(call, formula))) == [4, 1]
    speed, name, curve = read(r"\mathbf r'(0)", r"\mathbf r(t)", r"\langle t^2, 3t \rangle").exprs
    assert list(carry_out(speed.subs(name, curve))) == [0, 3]


@pytest.mark.parametrize(
    ("texts", "value"),
    [((r"\nabla^2 f", "f"), "r^2 + x"), ((r"\nabla f", "f"), "a"), (("du", "u", "dx"), "2")],
)
def test_what_cannot_be_worked_out_is_left(texts, value):
    operator, name, *_ = read(*texts).exprs
    assert not is_carried_out(carry_out(operator.subs(name, read(value).exprs[0])))


def test_showing_a_vector_works_nothing_out():
    (involute,) = read(r"\vec r(t) - \vec r'(t) \int_0^t \|\vec r'(u)\| du").exprs
    assert "Integral" in show(involute).text and r"\int" in show(involute).latex


def test_polar_coordinates_are_not_taken_for_cartesian():
    assert read(r"\nabla f", r"f(r, \theta)").opaque


@pytest.mark.parametrize(
    ("said", "text"),
    [
        ("", r"\int_0^T W_t\,dW_t"),
        ("W Brownian motion", r"\int W\,dW"),
        ("S process", r"\int_0^1 t\,d(\ln S_t)"),
    ],
)
def test_an_integral_against_a_process_is_no_ordinary_one(said, text):
    (integral,) = read(text, said=said).exprs
    assert isinstance(integral, StochasticIntegral) and not is_carried_out(carry_out(integral))


def test_the_differentials_of_a_process_are_left():
    sides = sp.Tuple(*read("d(N^2)", r"2N\,dN + 0\,dt", said="N process").exprs)
    assert sides.has(Process) and carry_out(sides) == sides
    assert len(set(read("W", "W_t", "W(t)", said="W Wiener process").exprs)) == 1


@pytest.mark.parametrize(
    ("said", "condition"),
    [
        ("A orthogonal matrix", "Q.orthogonal(A)"),
        ("A is skew-symmetric", "A.T = -A"),
        ("A positive definite", "Q.positive_definite(A)"),
        ("A idempotent", "A^2 = A"),
    ],
)
def test_properties_become_conditions(said, condition):
    assert [show(each).text for each in read("A^T", said=said).conditions] == [condition]
    assert not read("B^T", said=said).conditions


def test_what_is_opaque_is_named_by_a_part_of_the_side():
    node = parse(r"x(t) * h(t) + d(\|f\|_p) + \operatorname{div} g + dx", "latex")
    opaque = convert([node]).opaque
    assert opaque and all(part in canonical(node) for part in opaque)


def test_a_side_with_an_unknown_name_is_unknown_as_a_whole():
    reading = read(r"2 \unknown{r x} + 1", r"2 \operatorname{?r-x} + 1")
    assert reading.exprs[0] == reading.exprs[1] and reading.exprs[0].is_Symbol and reading.opaque


def test_an_answer_has_unit_vectors_and_real_roots():
    answer = Context(answer=True)
    plane = convert([parse("3i - 2j")], answer.choosing("axes", "plane")).exprs[0]
    assert list(plane.doit()) == [3, -2]
    assert list(convert([parse(r"2\mathbf{k}")], answer).exprs[0].doit()) == [0, 0, 2]
    root = convert([parse("cbrt(x)")], replace(answer, choices=(("root", "real"),))).exprs[0]
    assert root.subs(sp.Symbol("x", real=True), -8).doit() == -2
