"""The derivation API, from a file on disk to settled results."""

import textwrap

import pytest

from stepcheck import InputError
from stepcheck.authoring.errata import settle_errata
from stepcheck.authoring.loading import derivation_names, plan_derivation
from stepcheck.results import Result
from stepcheck.settings import Settings

HEADER = """\
from sympy import *
from stepcheck import E, Var, Work, derivation
x, y = symbols("x y")
r, t, K = symbols("r t K", positive=True)
k = Symbol("k", integer=True, nonnegative=True)
N, u = Function("N"), IndexedBase("u")
@derivation(Work("notes").at("2.1"))
def entry(d):
"""
FIRST_LINE = HEADER.count("\n") + 1


@pytest.fixture
def plan(tmp_path):
    def make(body):
        path = tmp_path / "notes.py"
        path.write_text(HEADER + textwrap.indent(textwrap.dedent(body).strip(), "    ") + "\n")
        return plan_derivation(path, "notes.py", "entry")

    return make


@pytest.fixture
def results(plan):
    def check(body):
        planned = plan(body)
        assert not planned.errors
        return settle_errata(Result(job.step, job.run(Settings(explain=False))) for job in planned.steps)

    return check


KINDS = [
    ("d.equal((x + 1)**2, (x + 1)*(1 + x), {})", "x**2 + 2*x + 1", "x**2 + 1"),
    ("d.equal(Matrix([[1, x]]) * Matrix([x, 1]), Matrix([{}]))", "2*x", "x"),
    ("d.inequality(0, '<', exp(-r), '<', {})", "1", "0.99"),
    ("d.holds(cosh(x) >= {})", "1", "1 + x"),
    ("d.equivalent(abs(1 - r) < 1, r < {})", "2", "3"),
    ("d.implies(x > 2, x**2 > {})", "4", "5"),
    ("d.limit(sin(r*x)/x, x, 0, {})", "r", "1"),
    ("d.limit(abs(x)/x, x, 0, 1, side={})", "'+'", "'+-'"),
    ("d.integral(exp(-r*x), (x, 0, oo), {})", "1/r", "r"),
    ("d.antiderivative(2*x, x, {})", "x**2 + 7", "x**2 + x"),
    ("d.sum(r**k/factorial(k), (k, 0, oo), {})", "exp(r)", "exp(r) - 1"),
    ("d.solves(Eq(r*x*(1 - x/K), 0), {{x: {}}})", "K", "K/2"),
    ("d.solves(Eq(N(t).diff(t), r*N(t)), {{N(t): {}}}, initial={{N(0): K}})", "K*exp(r*t)", "exp(r*t)"),
    ("d.solves(Eq(u[k + 1], r*u[k] + 1), {{u[k]: {}}})", "(r**k - 1)/(r - 1)", "r**k"),
    ("d.solutions(Eq(x**3, x), x, {})", "[-1, 0, 1]", "[0, 1]"),
    ("d.maximum(r*x*(1 - x/K), x, at=K/2, value={})", "r*K/4", "r*K/2"),
    ("d.maximum({}, x, at=0)", "-x**2", "x**3"),
    ("d.assume(x >= {}); d.minimum(x**2, x, at=0)", "-1", "1"),
    ("d.approx(1/(1 - x), {}, x, order=2)", "1 + x + x**2", "1 + x"),
    ("d.approx(sqrt(t**2 + 1)/t, {}, t, around=oo, order=2)", "1 + 1/(2*t**2)", "1 + 1/t**2"),
    ("d.rounded(log(2), '{}')", "0.6931", "0.6930"),
    ("d.rounded(Matrix([pi, 200*pi]), ['3.14', '{}'])", "628", "629"),
    ("d.random(x); d.equal(Var(r*x), {} * Var(x))", "r**2", "r"),
]


@pytest.mark.parametrize(("template", "right", "wrong"), KINDS, ids=[kind[0][:40] for kind in KINDS])
def test_every_kind_of_step_holds(results, template, right, wrong):
    assert all(result.holds for result in results(template.format(right)))


@pytest.mark.parametrize(("template", "right", "wrong"), KINDS, ids=[kind[0][:40] for kind in KINDS])
def test_every_kind_of_step_catches_a_near_miss(results, template, right, wrong):
    assert any(result.verdict == "refuted" for result in results(template.format(wrong)))


def test_assuming_ends_with_its_block(results):
    body = """
        with d.assuming(x > 0):
            d.equal(abs(x), x)
        d.equal(abs(x), x)
    """
    assert [result.holds for result in results(body)] == [True, False]


def test_steps_carry_their_lines_citation_and_distinct_ids(plan):
    first, second = (job.step for job in plan("d.equal(x, y)\nd.equal(x,\n    y)").steps)
    assert (first.place.line, second.place.line, second.place.end_line) == (
        FIRST_LINE,
        FIRST_LINE + 1,
        FIRST_LINE + 2,
    )
    assert (first.source.work.key, first.source.at) == ("notes", "2.1")
    assert first.id != second.id


def test_an_erratum_is_known_and_its_correction_is_the_fix(results):
    printed, corrected = results("d.erratum((x + 1)**2, printed=x**2 + 1, corrected=x**2 + 2*x + 1)")
    assert printed.known and not printed.fails() and corrected.holds
    assert printed.fix.replacement == corrected.step.rhs


@pytest.mark.parametrize(
    ("printed", "corrected"), [("x + x", "2*x"), ("x", "3*x"), ("mathieuc(1, 2, x)", "2*x")]
)
def test_an_erratum_that_does_not_check_out_fails_the_run(results, printed, corrected):
    settled = results(f"d.erratum(2*x, printed={printed}, corrected={corrected})")
    assert any(result.fails() for result in settled) and not any(result.known for result in settled)


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("raise SystemExit(0)", "SystemExit"),
        ("d.holds(x + 1 == y)", "write Eq(a, b)"),
        ("d.equal(x)", "at least two sides"),
        ("d.equal(x > 0, y)", "conditions go to holds()"),
        ("d.rounded(pi, 3.10)", "as a string"),
        ("d.solves(Eq(x, 1), {y: 1})", "none of the solution's unknowns"),
        ("with d.corrected(): d.equal(x, x)", "d.printed()"),
    ],
)
def test_a_mistake_is_reported_with_its_line_and_earlier_steps_are_kept(plan, mistake, cause):
    planned = plan(f"d.equal(x, y)\n{mistake}")
    assert len(planned.steps) == 1
    assert planned.errors[0].line == FIRST_LINE + 1 and cause in planned.errors[0].text


def test_a_derivation_without_steps_is_an_error(plan):
    assert "states no step" in plan("pass").errors[0].text


def test_a_syntax_error_names_its_line(tmp_path):
    (tmp_path / "broken.py").write_text("import stepcheck\n\ndef (:\n")
    with pytest.raises(InputError, match=r"broken\.py:3: SyntaxError"):
        derivation_names(tmp_path / "broken.py", "broken.py")


def test_neighbours_of_the_same_name_stay_apart_and_namesakes_are_all_checked(tmp_path):
    entry = "@derivation\ndef entry(d):\n    d.equal(VALUE, 0)\n"
    values = []
    for value in (1, 2):
        (folder := tmp_path / str(value)).mkdir()
        (folder / "helpers.py").write_text(f"VALUE = {value}\n")
        (path := folder / "notes.py").write_text(
            f"from stepcheck import derivation\nfrom helpers import VALUE\n{entry * 2}"
        )
        assert derivation_names(path, "notes.py") == ["entry", "entry-2"]
        planned = plan_derivation(path, "notes.py", "entry")
        assert str(folder / "helpers.py") in planned.files
        values.append(planned.steps[0].step.lhs.text)
    assert values == ["1", "2"]


def test_an_answer_is_marked_and_belongs_to_no_erratum(plan):
    planned = plan("""
        d.erratum(2 * x, printed=x, corrected=x + x)
        with d.answer("the total"):
            d.equal((x + 1) ** 2 - x**2, 2 * x + 1)
    """)
    last = planned.steps[-1].step
    assert (last.role, last.erratum, last.note) == ("answer", None, "the total")


@pytest.mark.parametrize("blocks", ["d.printed(), d.answer()", "d.answer(), d.printed()"])
def test_answers_and_errata_do_not_nest(plan, blocks):
    (error,) = plan(f"with {blocks}:\n    d.equal(x, y)").errors
    assert "cannot stand inside" in error.text


def test_very_long_numbers_can_be_stated(results):
    found = results("d.equal(factorial(3000, evaluate=False), factorial(3000), factorial(3000) + 1)")
    assert [each.verdict for each in found] == ["proved", "refuted"]
