import pickle

import pytest
import sympy as sp

from stepcheck.errors import UsageError
from stepcheck.grading.marking import grade, mark
from stepcheck.grading.marks import Mark, Question
from stepcheck.settings import Settings

x, y = sp.symbols("x y")
k = sp.Symbol("k", positive=True)
n = sp.Symbol("n", integer=True)


@pytest.mark.parametrize(
    ("expected", "answer", "words"),
    [
        ("(x+3)^2", "x^2+9", "At x = 2, your answer is 13, but the expected answer is 25."),
        ("(x+3)^2", "x^2+9", "add 6*x"),
        ("x^3+2x", "x^2+2x", "write 3 for 2"),
        ("a-b", "b-a", "The sign is wrong"),
        ("x^2/2", "x^2", "2 times"),
        ("2pi r", "r", "1/(2*pi) times"),
        ("x^2+1", "x^2", "too small by 1"),
        ("a/b^2", "b/a^2", "a and b are swapped"),
        ("v t", "u t", "You wrote u where v belongs"),
        ("x+1", "X+1", "X is not x"),
        ("x", "sqrt(x^2)", "right only if x >= 0"),
        ("1000-x", "|x-1000|", "right only if x <= 1000"),
        ("0", "sin(pi n)", "if n is an integer"),
        ("(-x)^n", "(-1)^n x^n", "if n is an integer"),
        ("x^2+C", "x^2+sign(x)+C", "is 1 at x = 1/2, but -1 at x = -1/2"),
        ("x>=2", "x=>2", "write >="),
        ("1/3", "0.333", "decimals count as exact"),
        ("pi/6", "30", "degrees"),
        ("x^2+C", "x^2", "constant of integration is missing"),
        ("sin(x)+C", "-sin(x)+C", "derivative"),
        ("1/(2x)", "1/2x", "was read as"),
        ("x=2 or x=3", "x=2", "A root is lost: the expected answer has 3"),
        ("x=3", "x^2=9", "A root is gained: x = -3"),
        ("x>3", "-2x>-6", "points the wrong way"),
        ("x>3", "x>=3", "boundary"),
        ("x=1, y=2", "x=1, y=3", "The y of your answer is 3"),
        ("[[1,2],[3,4]]", "[[1,3],[2,4]]", "rows and columns are swapped"),
        ("x=cos(x)", "x=sin(x)+1", "x ≈ 0.739085"),
        ("x+1", "(x^2-1)/(x-1)", "The domains differ: at x = 1 only the expected answer"),
        ("y=1/x", "xy=1", "no value where x = 0"),
        ("3", "1+\n2)", "line 2, character 2"),
        ("3", "", "No answer"),
        ("(3", "3", "the expected answer could not be read"),
    ],
)
def test_feedback(expected, answer, words):
    assert words in grade(expected, answer).feedback


@pytest.mark.parametrize(
    ("expected", "answer", "line", "words"),
    [
        ("x=3", "2x+4=10\n2x=14\nx=7", 2, "The rest follows from it."),
        ("x=3", "2x+4=10\n\n2x=14\nx=6", 2, "another error at line 3"),
        ("x=3", "2x+4=10\n2x=14\nx=3", 2, "The final answer is right"),
        ("x=3", "2x=8\nx=4", 1, "The rest follows from it."),
        ("x=0 or x=5", "x^2=5x\nx=5", 2, "A root is lost: x = 0"),
        ("x=2", "sqrt(x+2)=x\nx+2=x^2\nx=2 or x=-1", 2, "A root is gained: x = -1"),
        ("x=2", "sqrt(x+2)=x\nx+2=x^2\nx^2+x-2=0", 3, "first wrong line is line 3"),
        ("x=2, y=1", "x+y=3\nx-y=1\n2x=2\nx=1\ny=2", 3, "first wrong line is line 3"),
        ("x^2-1", "(x-1)(x+1)\n= x^2+x-x+1\n= x^2+1", 2, "The rest follows from it."),
        ("x=0 or x=±1", "x^4=x^2\nu=x^2\nu^2=u\nu=1\nx=±1", 4, "A root is lost: x = 0"),
        ("x=4", "1. x+y=7\n2. x-y=1\n3. 2x=6\n4. x=3", 3, "contradicts the lines above"),
        ("x=3", "x^2=9\nx=3", None, "Line 2 drops a root"),
        ("-2<x<2", "(-oo,-2) U (2,oo)\n|x|<2", 2, "The final answer is right"),
        ("x=a+1", "x=3\nx=a+1", None, "Taken as given: line 2."),
        ("12", "b=6\nh=4\nA=bh/2=12", None, "Taken as given: line 1, line 2."),
        ("x^2-1", "(x-1)(x+1) = x^2+1", 1, 'first wrong step is "x^2+1"'),
        ("x=2", "sqrt(x+2)=x\nx+2=x^2\nx=2 or x=-1\nx=2", None, "Line 2 gains a root"),
    ],
)
def test_working(expected, answer, line, words):
    result = grade(expected, answer)
    assert (result.line, result.correct) == (line, line is None)
    assert words in result.feedback


@pytest.mark.parametrize(
    ("expected", "answer", "fault"),
    [
        ("x=3", "2x+4=10\n2x=14\nx=7", "slip"),
        ("17", "3*4 = 13\n13+5 = 18", "slip"),
        ("x=2", "y=x^2-4x\ndy/dx=2x-6\n2x-6=0\nx=3", "slip"),
        ("17", "1+1 = 3\n3+1 = 4", "possible slip"),
        ("x=3", "2x+4=10\n2x=14\nx=6", None),
        ("x=3", "2x+4=10\nx=99", None),
        ("x=3", "2x=8\nx=4", None),
        ("x=3", "2x+4=10\n2x=14\nx=3", None),
    ],
)
def test_only_one_slip_that_is_followed_through_may_earn_points(expected, answer, fault):
    result = grade(expected, answer)
    assert (result.outcome, result.fault) == ("incorrect", fault)


@pytest.mark.parametrize(
    ("expected", "answer", "every"),
    [
        ("x=2", "y=x^2-4x\ny'=2x-4\n2x-4=0\nx=2", True),
        ("x=2", "y=x^2\n2x-4=0\nx=2", False),
        ("2x", "z=x^3\ny'=2x", False),
        ("x=4", "2x=8\nif 1=2 then\nx=4", False),
    ],
)
def test_every_step_is_said_to_follow_only_if_each_was_checked(expected, answer, every):
    result = grade(expected, answer)
    assert (result.correct, "Every step follows" in result.feedback) == (True, every)


@pytest.mark.parametrize(
    ("expected", "answer"),
    [("ln|x|", "ln(x)"), ("ln(x)+C", "ln|x|+C"), ("1", "(x-777)/(x-777)"), ("x", "sqrt(x)^2")],
)
def test_a_difference_of_domain_is_mentioned(expected, answer):
    assert "The domains differ" in grade(expected, answer).feedback


@pytest.mark.parametrize(
    ("expected", "right", "wrong"),
    [
        ((x + 1) ** 2, "x^2+2x+1", x**2 + 1),
        (sp.Rational(1, 10), 0.1, 0.1000001),
        (k, "sqrt(k^2)", "-sqrt(k^2)"),
        (0, "sin(pi n)", "sin(pi n/2)"),
        (sp.Abs(x), sp.sqrt(x**2), x),
        (sp.Symbol("e") ** 2, "e*e", "exp(2)"),
        (sp.Symbol("alpha") + sp.Symbol("x_1"), r"x_1+\alpha", r"x_2+\alpha"),
        (sp.Eq(y, 2 * x), "2x-y=0", sp.Eq(x, 2 * y)),
        (x > 1, sp.Interval.open(1, sp.oo), sp.Interval(1, sp.oo)),
        (sp.Interval.Ropen(0, 1), "0<=t<1", "[0,1]"),
        (sp.FiniteSet(1, 2), [2, 1], [1]),
        (sp.EmptySet, "no solution", "0"),
        ((1, 2), "(1,2)", (2, 1)),
        ([sp.Eq(x, 1), sp.Eq(y, 2)], "y=2, x=1", "x=2, y=1"),
        (sp.Matrix([[1, x], [0, 1]]), "[[1,x],[0,1]]", sp.eye(2)),
        (sp.Integral(x, x), "x^2/2+C", x**2),
    ],
)
def test_sympy_objects(expected, right, wrong):
    assuming = [sp.Q.integer(sp.Symbol("n"))] if expected == 0 else []
    assert grade(expected, right, assuming=assuming).outcome is Mark.CORRECT
    assert grade(expected, wrong, assuming=assuming).outcome is Mark.INCORRECT


def test_assumptions_of_either_kind():
    assert grade(x, "sqrt(x^2)", assuming=x > 0)
    assert grade("x y", "sqrt(x^2 y^2)", assuming=[x > 0, "y > 0"])
    assert grade(sp.cos(2 * n * sp.pi, evaluate=False), "cos(4 pi n)")
    assert not grade("x y", "sqrt(x^2 y^2)", assuming=[x > 0])


def test_form_and_tolerance_of_sympy_objects():
    assert grade(x**2 - 1, (x - 1) * (x + 1), form="factored")
    assert not grade(x**2 - 1, x**2 - 1, form="factored")
    assert grade(sp.pi, 3.14, tolerance=0.01)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"tolerance": "a bit"}, "0.01, 1%"),
        ({"tolerance": -1}, "tolerance"),
        ({"form": "pretty"}, "choose from"),
        ({"assuming": "x >"}, "not understood"),
        ({"assuming": x}, "condition"),
    ],
)
def test_bad_options_raise(options, words):
    with pytest.raises(UsageError, match=words):
        grade("x", "x", **options)


def test_a_bad_option_in_a_sheet_costs_only_its_row():
    result, _ = mark(Question("x", form="pretty"), "x", Settings())
    assert result.outcome is Mark.UNREAD
    assert "no fault of the answer" in result.feedback


def test_a_result_is_plain_data():
    result = grade("x", "2x")
    assert b"sympy" not in pickle.dumps(result)
    assert (result.counterexample.lhs.text, result.counterexample.rhs.text) == ("2", "4")


def test_running_out_of_time_is_undecided():
    result = grade("x=1", "x=" + "sqrt(x+" * 12 + "x" + ")" * 12, settings=Settings(timeout=0.01))
    assert result.outcome is Mark.UNDECIDED


@pytest.mark.parametrize(
    ("expected", "alike", "unlike"),
    [
        ("x", ["2x+2", "2(1+x)", r"\frac{4x+4}{2}"], ["2x+3", "2|x|+2", "2y+2"]),
        ("x=0 or x=5", ["x=5", "5", "2x=10", "x^2=5x\nx=5"], ["x=-5", "x=±5"]),
        ("x^2+C", ["x^3+C", "k+x^3", "x^3+1+c"], ["x^3", "2x^3+C"]),
        ("y=x", ["y=2x+1", "4x-2y=-2"], ["y=2x-1", "y>2x+1"]),
        ("x>0", ["x<1", "-x>-1", "(-oo,1)"], ["x<=1", "x>1"]),
    ],
)
def test_equivalent_wrong_answers_share_a_key(expected, alike, unlike):
    def keys(answers):
        return {mark(Question(expected), answer, Settings())[1] for answer in answers}

    assert len(keys(alike)) == 1
    assert len(keys(alike + unlike)) == 1 + len(unlike)
