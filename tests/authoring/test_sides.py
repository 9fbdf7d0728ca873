"""How the steps of a derivation file are shown: by name, as typed, and never as a formula equal to itself."""

import random
import textwrap

import pytest
import sympy as sp

from stepcheck.authoring.loading import plan_derivation
from stepcheck.authoring.typed import quoted, typed
from stepcheck.display import show_claim

HEADER = """\
from sympy import *
from stepcheck import Topic, derivation
from stepcheck.theory.diffusions import Diffusion
x, y, r, K, t = symbols("x y r K t", positive=True)
N = Function("N")
@derivation(topic=Topic("Growth", rank=2))
def entry(d):
"""


@pytest.fixture
def plan(tmp_path):
    def make(body, name="notes.py"):
        path = tmp_path / name
        path.write_text(HEADER + textwrap.indent(textwrap.dedent(body).strip(), "    ") + "\n", "utf-8")
        return plan_derivation(path, "notes.py", "entry")

    return make


def shown(planned):
    assert not planned.errors
    return [job.step.statement().text for job in planned.steps]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("d.equal(r * x * (1 - x / K), x * r - r * x**2 / K)", ["r*x*(1 - x/K) = x*r - r*x^2/K"]),
        ("a = y + x\nd.equal(2 * a, a + a)", ["2*(y + x) = y + x + (y + x)"]),
        ("a = y + x\na = a.diff(x) + r\nd.equal(a * K, K + K * r)", ["(r + 1)*K = K + K*r"]),
        ("d.equal(diff(x**2, x), 2 * x)", ["the derived value = 2*x"]),
        ("d.equal(y + x, (x * (x + 2 * y) / 2).expand().diff(x))", ["y + x = the derived value"]),
        ("d.equal(*[diff(x**2, x), 2 * x])", ["the derived value = 2*x"]),
        ("d.equal(diff(x**2, x), 2 * x, name=r'\\mu(x)')", ["μ(x) = 2*x"]),
        ("d.equal(x, x + 0, x * 1, name=('a', '', 'c'))", ["a = x + 0", "x + 0 = c"]),
        ("d.inequality(0, '<', exp(x).diff(x), name=('', 'f'))", ["0 < f"]),
        ("d.limit(x.diff(x) / x, x, oo, 0, name='f - g')", ["limit((f - g), x -> oo) = 0"]),
        ("d.antiderivative(x * r, x, x**2 * r / 2)", ["Integral(x*r, x) = x^2*r/2 + C"]),
        ("d.equal(Rational('0.25') * x, x / 4)", ["0.25*x = x/4"]),
        ("d.equal(x * (1 / 4), x / 4)", ["the derived value = x/4"]),
        ("d.holds((x > 1) | (x < 2), name='P')", ["P"]),
        ("s = r - K\nd.model({'s': s})\nd.equal(s * x, r * x - K * x)", ["s*x = r*x - K*x"]),
        (
            "s = r - K\nd.model({'s': s})\ns = r + K\nd.equal(s * x, x * s.expand())",
            ["(r + K)*x = the derived value"],
        ),
        (
            "d.solves(Eq(N(t).diff(t), r), {N(t): r * t}, initial={N(0): 0})",
            ["Derivative(N(t), t) = r for N(t) = r*t", "N(0) = 0"],
        ),
        (
            "d.maximum(x * (K - x), x, at=K / 2, value=K**2 / 4, name='Y')",
            ["Y <= (Y at x = K/2)", "(Y at x = K/2) = K^2/4"],
        ),
    ],
)
def test_a_side_is_shown_by_name_or_as_typed(plan, body, expected):
    assert shown(plan(body)) == expected


@pytest.mark.parametrize(
    ("code", "latex"),
    [
        ("r - x**2 / 2", r"r - \frac{x^{2}}{2}"),
        ("-(x + y) / K", r"-\frac{x + y}{K}"),
        ("x * 2", r"x \cdot 2"),
        ("2 * (x / y)", r"2 \cdot \frac{x}{y}"),
        ("x ** (-r / (K * y))", r"x^{-r/\left(K y\right)}"),
        ("(-x) ** 2", r"\left(-x\right)^{2}"),
        ("exp(x) ** r", r"{\left(e^{x}\right)}^{r}"),
        ("factorial(y + x)", r"\left(y + x\right)!"),
        ("Sum(y + x, (x, 1, 3)) * r", r"\left(\sum_{x=1}^{3} \left(y + x\right)\right) r"),
    ],
)
def test_brackets_stand_where_they_are_needed(plan, code, latex):
    assert plan(f"d.inequality({code}, '!=', t)").steps[0].step.lhs.latex == latex


def test_what_is_shown_has_the_value_that_is_checked(plan):
    chance = random.Random(1)

    def code(depth):
        if not depth:
            return chance.choice(["x", "y", "r"])
        shape = chance.choice(
            ["({} + {})", "({} - {})", "({} * {})", "({} / {})", "(-{})", "({} ** 2)", "(3 * {})"]
        )
        return shape.format(code(depth - 1), code(chance.randrange(depth)))

    planned = plan("\n".join(f"d.inequality({code(4)}, '!=', t)" for _ in range(80)))
    point = {"x": sp.Rational(2, 7), "y": sp.Rational(11, 3), "r": sp.Rational(13, 5)}
    assert sum(job.step.checked is not None for job in planned.steps) > 60
    for job in planned.steps:
        value = job.claim.lhs.subs({each: point[each.name] for each in job.claim.lhs.free_symbols})
        assert sp.sympify(job.step.lhs.text, locals=point) == value, job.step.lhs.text


def test_a_side_compared_with_its_own_copy_is_called_that(plan):
    planned = plan("d.equal(diff(x * y, x), y, y)")
    assert ["typed alike" in job.step.note for job in planned.steps] == [False, True]


def test_no_function_of_the_file_runs_twice(plan, capsys):
    plan("def f():\n    print('called')\n    return x\na = f() + 1\nd.equal(a * 2, f() * 2 + 2)")
    assert capsys.readouterr().err.count("called") == 2


def test_names_and_order_change_neither_the_id_nor_what_a_baseline_records(plan):
    (plain,) = plan("d.equal(*[diff(x**2 * r, x), 2 * r * x])").steps
    (named,) = plan("d.equal(diff(x**2 * r, x), x * r * 2, name='f')", "other.py").steps
    assert (named.step.id, named.key) == (plain.step.id, plain.key)
    assert named.step.identity == plain.step.identity == show_claim(plain.claim)


def test_a_model_is_shown_and_states_nothing(plan):
    planned = plan("""
        d.model(Diffusion(x, drift=r * x, variance=x), r"Y = \\ln X", {"s": r - K / 2})
        d.equal(x + x, 2 * x)
    """)
    (section,) = planned.sections
    assert [each.text for each in section.model] == ["μ(x) = r*x", "ν(x) = x", "Y = ln X", "s = r - K/2"]
    assert (section.topic, section.rank, len(planned.steps)) == ("Growth", 2, 1)


def test_both_parts_of_an_erratum_know_its_quote_and_its_mistake(plan):
    planned = plan("""
        d.erratum(x + x, printed=x, corrected=2 * x, severity="slip", mistake="m",
                  quote=r"z + z = \\fix{}{2} z")
        d.erratum(y + y, printed=y, corrected=2 * y, mistake="m")
        d.erratum(r + r, printed=r, corrected=2 * r)
    """)
    steps = [job.step for job in planned.steps]
    assert [(step.quote.latex, step.severity) for step in steps[:2]] == [
        ("z + z = z", "slip"),
        ("z + z = 2 z", "slip"),
    ]
    assert [step.mistake == steps[0].mistake for step in steps] == [True] * 4 + [False] * 2


def test_a_command_does_not_run_into_the_letter_after_it():
    assert [each.latex for each in quoted(r"\fix{\alpha}{\frac{a}{b}}x")] == [r"\alpha x", r"\frac{a}{b}x"]


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"\operatorname{Var}[\Delta N]", "Var[Δ N]"),
        (r"\frac{a + b}{c} x", "((a + b)/c) x"),
        (r"\left(\sqrt{n} \sigma\right)^{k-1}", "(sqrt(n) σ)^(k-1)"),
        (r"\begin{pmatrix} 1 & 0 \\ 0 & 1 \end{pmatrix}", "[1, 0; 0, 1]"),
    ],
)
def test_latex_has_a_form_for_terminals(latex, text):
    assert typed(latex, "a name").text == text


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("d.equal(x, y, name=x)", "a name is a string of LaTeX"),
        ("d.equal(x, y, name='\\beta')", "write it as a raw string"),
        ("d.equal(x, y, name='$x$')", "no dollar signs"),
        ("d.equal(x, y, name='x^{2')", "balanced braces"),
        ("d.equal(x, y, name=('a', 'b', 'c'))", "3 names for 2 sides"),
        ("d.model(x + y)", "model() takes a model"),
        ("d.erratum(x, printed=y, corrected=x, quote='x = y')", "needs at least one"),
        ("d.erratum(x, printed=y, corrected=x, quote=r'x = \\fix{y}')", "needs at least one"),
        ("d.erratum(x, printed=y, corrected=x, severity='minor')", "'error', 'slip', 'loose', 'rounding'"),
    ],
)
def test_a_bad_name_or_quote_is_an_error_at_its_line(plan, body, cause):
    (error,) = plan(body).errors
    assert cause in error.text and error.line == HEADER.count("\n") + 1
