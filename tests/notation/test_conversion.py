"""Trees to SymPy: what each construct means, its other readings, and what stays opaque."""

import pickle

import pytest
import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.display import show
from stepcheck.errors import NotationError
from stepcheck.nodes import Bracket, Cov, E, NormalCdf, NormalPdf, Pr, Var
from stepcheck.notation import Context, parse
from stepcheck.notation.conversion import convert, readings, to_sympy

a, b, c, h, n, r, t, x, y, K, N, X, Y = sp.symbols("a b c h n r t x y K N X Y", real=True)
i, j, k = sp.symbols("i j k", integer=True)
f, u, v = (sp.Function(name, real=True) for name in "fuv")
xs, cs = (sp.IndexedBase(sp.Symbol(name)) for name in "xc")
WORKED = Context(evaluate=True)
ANSWER = Context(answer=True, evaluate=True)


def nodes(*texts):
    return [parse(text, "latex") for text in texts]


def read(*texts, context=WORKED):
    return convert(nodes(*texts), context)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("r(1-N/K)^2", r * (1 - N / K) ** 2),
        ("f(x) + f(1-x) f", f(x) + sp.Symbol("f", real=True) ** 2 * (1 - x)),
        (r"1011_2 + (0.11)_2 + (12 : 4) + \sin 30^o", sp.Rational(61, 4)),
        (r"\begin{pmatrix} n \\ 2 \end{pmatrix} n!", sp.binomial(n, 2) * sp.factorial(n)),
        ("n(n-1) + f(x)^2", n * (n - 1) + f(x) ** 2),
        (r"\sin^2 x \cos 2x", sp.sin(x) ** 2 * sp.cos(2 * x)),
        (r"\sin^{-1} x + \ln n + \log_2 x", sp.asin(x) + sp.log(n) + sp.log(x) / sp.log(2)),
        (r"\sin(n+1)x + \sin(x)y", sp.sin((n + 1) * x) + sp.sin(x) * y),
        (r"\sqrt[3]{-8} + \lfloor x \rfloor + |y|", -2 + sp.floor(x) + abs(y)),
        (r"\binom{n}{2} + 2n! + 50\% + 90^\circ", sp.binomial(n, 2) + 2 * sp.factorial(n) + (1 + sp.pi) / 2),
        (r"e^{i t} + \max\{a, b\}", sp.exp(sp.I * t) + sp.Max(a, b)),
        (r"\Gamma(n) \Phi(x) \phi(x)", sp.gamma(n) * NormalCdf(x) * NormalPdf(x)),
        (r"\int_0^1 x^2 + 1 \, dx + 1", sp.Integral(x**2 + 1, (x, 0, 1)) + 1),
        (r"\int \frac{dx}{x}", sp.Integral(1 / x, x)),
        (r"\int_0^1 \int_0^x y \, dy \, dx", sp.Integral(y, (y, 0, x), (x, 0, 1))),
        (r"\int_{\mathbb{R}} f(x) dx", sp.Integral(f(x), (x, -sp.oo, sp.oo))),
        (r"\pi [a x^2]_0^b", sp.pi * Bracket(a * x**2, x, 0, b)),
        (r"x^2 + x \Big|_0^1", Bracket(x**2 + x, x, 0, 1)),
        (r"\lim_{x \to 0^+} x \ln x", sp.Limit(x * sp.log(x), x, 0, "+")),
        (r"\lim_{x \to -1-} x + x^2", sp.Limit(x + x**2, x, -1, "-")),
        (r"\lim_{h \to 0} h + 1", sp.Limit(h, h, 0, "+-") + 1),
        (r"\sum_{i=1}^n x_i + x_1", sp.Sum(xs[i], (i, 1, n)) + xs[1]),
        (r"\sum_{i,j=1}^n c_{ij}", sp.Sum(cs[i, j], (j, 1, n), (i, 1, n))),
        (r"\sum_{0 \le k < n} x_{2k}", sp.Sum(xs[2 * k], (k, 0, n - 1))),
        (r"\prod_{i=1}^n x_i \cdot a", sp.Product(xs[i], (i, 1, n)) * a),
        (r"\frac{d^2}{dx^2} x^3", sp.Derivative(x**3, x, 2)),
        (r"\frac{d}{dx}[x^2] \sin x", sp.Derivative(x**2, x) * sp.sin(x)),
        (r"f'(x) + \dot{u}(t)", f(x).diff(x) + u(t).diff(t)),
        (r"\frac{df}{dx}(0)", sp.Subs(f(x).diff(x), x, 0)),
        ("(au)' - u'", sp.Derivative(a * u(x), x) - u(x).diff(x)),
        (
            r"\begin{cases} 0 & \text{else} \\ x & \text{if } 0 < x \le 1 \end{cases}",
            sp.Piecewise((x, (x > 0) & (x <= 1)), (0, True)),
        ),
        ("E[X^2] - E[X]^2", E(X**2) - E(X) ** 2),
        ("E(X - a)^2", E((X - a) ** 2)),
        (r"\mathrm{Var}(X \mid Y = 1) + \text{Cov}(X, Y)", Var(X, given=sp.Eq(Y, 1)) + Cov(X, Y)),
        ("P(X > x | Y)", Pr(sp.Gt(X, x), given=Y)),
        (r"x \in (0, 1] \cup [2, \infty)", ((x > 0) & (x <= 1)) | (x >= 2)),
    ],
)
def test_meanings(text, expected):
    reading = read(text)
    assert reading.exprs == (expected,)
    assert not reading.opaque


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x(y-1) + xy", x * (y - 1) + x * y),
        ("1/2x + a/bc", x / 2 + a * c / b),
        ("2 1/2", sp.Rational(5, 2)),
        ("e^(i*pi) + log(e)", 0),
        (
            "gamma*E(x) + I",
            sp.Symbol("gamma", real=True) * sp.Symbol("E", real=True) * x + sp.Symbol("I", real=True),
        ),
        ("sin(x+1)^2 + √2x", sp.sin(x + 1) ** 2 + sp.sqrt(2) * x),
        ("0.1 + 5.1e-2", sp.Rational(151, 1000)),
    ],
)
def test_answers(text, expected):
    assert to_sympy(parse(text), ANSWER) == expected


@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        ("u(x+1)", sp.Symbol("u", real=True) * (x + 1), u(x + 1)),
        ("a/bc", a / (b * c), a * c / b),
        (r"\sin x y", sp.sin(x * y), sp.sin(x) * y),
        (r"\ln x/2", sp.log(x) / 2, sp.log(x / 2)),
        (r"\ln(1+x)^2", sp.log(1 + x) ** 2, sp.log((1 + x) ** 2)),
        (r"\log x", sp.log(x), sp.log(x) / sp.log(10)),
        (r"\delta x^2", sp.Symbol("delta", real=True) * x**2, sp.Symbol(r"\delta x", real=True) ** 2),
        ("1,250", 1250, sp.Rational(5, 4)),
        (r"2\frac12", 1, sp.Rational(5, 2)),
        ("e", sp.E, sp.Symbol("e", real=True)),
        ("x^{(2)}", sp.Symbol("x^{(2)}", real=True), x**2),
    ],
)
def test_readings_come_likeliest_first(text, first, second):
    assert [each.exprs[0] for each in readings(nodes(text), WORKED, limit=2)] == [first, second]


@pytest.mark.parametrize(
    "texts", [("f(x+y)", "f(x) + f(y)"), (r"\Phi(-x)", r"-\Phi(2x)/2"), ("V(2X)", "2V(X)")]
)
def test_no_reading_makes_a_plain_function_linear(texts):
    assert all(sp.expand(each.exprs[0] - each.exprs[1]) != 0 for each in readings(nodes(*texts), WORKED))


def test_the_context_settles_a_reading():
    assert read("r(1-x)", context=Context(functions=frozenset("r"))).exprs[0].func.name == "r"
    reading = read("f(x) e", context=Context(letters=frozenset("fe"), evaluate=True))
    assert reading.exprs[0].is_Mul and len(reading.exprs[0].free_symbols) == 3
    assert not reading.ambiguities


def test_plus_or_minus_needs_a_choice():
    assert read(r"a \pm b").opaque
    both = [
        read(r"a \pm b \mp c", context=WORKED.choosing("sign", side)).exprs[0] for side in ("upper", "lower")
    ]
    assert both == [a + b - c, a - b + c]


def test_names_stay_apart_and_print_as_written():
    texts = [
        "x",
        "X",
        r"\bar{x}",
        r"\hat{x}",
        r"\mathbf{x}",
        "x'",
        "x^{*}",
        "x_{1}",
        r"\Delta x",
        r"\sigma_{e}",
        r"\gamma",
        "I",
    ]
    symbols = read(*texts).exprs
    assert len(set(symbols)) == len(texts)
    printed = [show(symbol).latex.replace("boldsymbol", "mathbf") for symbol in symbols]
    assert nodes(*printed) == nodes(*texts)


def test_a_name_is_the_same_thing_on_both_sides():
    assert read(r"\frac{du}{dx}", "2u").exprs == (u(x).diff(x), 2 * u(x))
    assert read(r"\sum_{i=1}^2 x_i", "x_1 + x_2").exprs[1] == xs[1] + xs[2]
    assert read(r"\int_0^1 a x \, da", "[a^2 x]_0^1").exprs[1] == Bracket(a**2 * x, a, 0, 1)


@pytest.mark.parametrize(
    ("texts", "random"),
    [
        ((r"\text{Var}(aX + b)", r"a^2 \text{Var}(X)"), {"X"}),
        (("E[N w]", "N E[w]"), {"w"}),
        ((r"E[(X - \mu)^2]", r"E[X^2] - \mu^2"), {"X"}),
        ((r"E[\sum_{i=1}^n X_i]", "n E[X_1]"), {"X"}),
        ((r"P(X \le x)", "1"), {"X"}),
    ],
)
def test_random_names_are_inferred(texts, random):
    assert read(*texts).random == random


def test_no_reading_leaves_a_moment_without_a_random_name():
    assert [each.random for each in readings(nodes("E[X^2] + X", "E[X]^2 + X"))] == [{"X"}]


def test_declared_random_names_are_not_added_to():
    assert read("E[A x]", context=Context(random=frozenset("x"))).random == {"x"}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (r"1 + 2 + \cdots + n", 15),
        (r"1 + 3 + \dots + (2n-1)", 25),
        (r"1 + 2 + 3 + \cdots + 100", 5050),
        (r"1 + x + x^2 + \cdots + x^{n-1}", sp.Rational(31, 16)),
        (r"1 + x + x^2 + \cdots", 2),
        (r"7 + \frac12 + \frac14 + \frac18 + \cdots", 8),
        (r"1 - x + x^2 - x^3 + \cdots", sp.Rational(2, 3)),
        (r"\frac1n + \frac2n + \cdots + \frac{n}{n}", 3),
        (r"n(n-1) \cdots 2 \cdot 1", 120),
        (r"1 \cdot 3 \cdot 5 \cdots (2n-1)", 945),
        (r"x_2 + \cdots + x_n", xs[2] + xs[3] + xs[4] + xs[5]),
        (r"x_n \cdots x_4 x_3 a", xs[3] * xs[4] * xs[5] * a),
    ],
)
def test_regular_dots(text, value):
    reading = read(text)
    assert reading.exprs[0].xreplace({n: 5, x: sp.S.Half}).doit() == value
    assert reading.guessed and not reading.opaque


def test_vectors():
    crossed = read(
        r"\langle 1, 2, 3 \rangle \times (4, 5, 6)", r"(\hat{i} + 2\hat{j}) \cdot \hat{j}", context=Context()
    )
    assert [each.doit() for each in crossed.exprs] == [sp.ImmutableMatrix([-3, 6, -3]), 2]


def test_a_cross_binds_before_a_dot():
    texts = r"(1, 0, 0) \cdot (0, 1, 0) \times (0, 0, 1)", r"(1, 0, 0) \times 2 (1, 0, 0)"
    assert [each.doit() for each in read(*texts, context=Context()).exprs] == [1, sp.zeros(3, 1)]


def test_written_out_matrices():
    square, column = r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}", r"\begin{pmatrix} 1 \\ 1 \end{pmatrix}"
    reading = read(f"{square}^T {column}", rf"\det({square} - 2I)", f"{column}^T {column}", context=Context())
    explicit = [
        each.replace(lambda part: isinstance(part, sp.Identity), sp.Identity.as_explicit)
        for each in reading.exprs
    ]
    assert [each.doit() for each in explicit] == [sp.ImmutableMatrix([4, 6]), -8, 2]


@pytest.mark.parametrize(
    "texts",
    [
        ("(AB)^T", "A^T B^T"),
        ("(AB)^{-1}", "A^{-1} B^{-1}"),
        (r"\mathbf{A}\mathbf{B}", r"\mathbf{B}\mathbf{A}"),
    ],
)
def test_matrices_do_not_commute_unless_read_as_scalars(texts):
    left, right = read(*texts).exprs
    assert left.is_Matrix and left.doit() != right.doit()
    left, right = read(*texts, context=WORKED.choosing("matrices", "scalars")).exprs
    assert left == right
    assert all(
        each.exprs[0].is_Matrix
        for each in readings(nodes(*texts))
        if "transpose" not in dict(each.context.choices)
    )


@pytest.mark.parametrize(
    "text", [r"(x - \mu)^T \Sigma^{-1} (x - \mu)", "(y - Xb)'(y - Xb)", r"\vec{a} \cdot \vec{b}"]
)
def test_a_quadratic_form_is_a_number(text):
    reading = read(text, context=Context())
    assert isinstance(reading.exprs[0], sp.Trace)
    assert not reading.opaque


@pytest.mark.parametrize(
    "text",
    [
        "p(y|x)",
        r"\mathrm{KL}[P || Q]",
        r"\mathcal{N}(x; 0, 1)",
        r"\Pr(\text{no birth})",
        r"\|f\|_\infty",
        r"(v \cdot \nabla) u",
        r"\sum_i x_i",
        r"\int x",
        r"1 + 2 + 5 + \cdots",
        r"1 + \frac12 + \cdots",
        r"x + \cdots + x",
        r"2x \, dx",
        r"3 \text{ kg}",
        "(f + g)(x)",
        "f^{-1}(x)",
        "1 + O(h)",
        r"\Delta(uv) - u \Delta v",
        "[A]_0^2",
        r"\Delta(x^2)",
        "E_t[x_t]",
        r"\frac{\partial S}{\partial T}\Big|_V",
        r"\begin{pmatrix} 1 & 2 \end{pmatrix} + 1",
        r"\frac{dy}{du} \frac{du}{dx}",
        "9^{9^{9^9}}",
        "(10^9)!",
    ],
)
def test_what_has_no_computable_meaning_is_opaque(text):
    assert read(text).opaque


def test_an_opaque_part_depends_on_the_variable_around_it():
    assert read(r"\int_0^1 \|x\|_p \, dx").exprs[0].function.has(x)


@pytest.mark.parametrize(
    "text", ["9^9^9^9", "(10^9)!", "{1,2} + 1", "x = ±1", "[[1,2]] + [[1],[2]]", "sin(1,2)"]
)
def test_an_answer_without_a_meaning_is_an_error(text):
    with pytest.raises(NotationError):
        to_sympy(parse(text), ANSWER)


@pytest.mark.parametrize("text", ["x/x", "sqrt(x)^2", "1/x^-1", "exp(log(x))", "0*log(x)"])
def test_domains_are_kept(text):
    expr = to_sympy(parse(text), Context(answer=True))
    assert any(
        part.func is sp.log or (part.is_Pow and not (part.exp.is_Integer and part.exp > 0))
        for part in sp.preorder_traversal(expr)
    )


@pytest.mark.parametrize("text", ["(x-a)^59999", "(2x)^(10^30)", "(1+1/10^9)^(10^9)"])
def test_large_powers_are_not_worked_out(text):
    assert to_sympy(parse(text), ANSWER).is_Pow


def test_a_claim_survives_pickling():
    claim = Claim(*read(r"\int_0^1 f'(2x) dx + \sum_{i=1}^n x_i", context=Context()).exprs, Relation.EQ, x)
    assert sp.latex(pickle.loads(pickle.dumps(claim)).lhs) == sp.latex(claim.lhs)
