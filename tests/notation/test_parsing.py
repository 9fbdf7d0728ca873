"""Text to trees: spellings that mean the same, spans, and refusals."""

import subprocess
import sys
from fractions import Fraction

import pytest

from stepcheck.errors import NotationError
from stepcheck.notation import (
    canonical,
    detect_dialect,
    free_names,
    is_name,
    moment_of,
    parse,
    split_constant,
    split_order,
    tree,
)
from stepcheck.notation.tokens import MAX_DEPTH, MAX_LENGTH, MAX_SYMBOLS


def latex(text, **options):
    return parse(text, "latex", **options)


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("2x^2", "2x^2"),
        ("x**2", "x^2"),
        ("x² − 2·π", r"x^2 - 2 \cdot \pi"),
        ("x⁻¹ + y₁ + ½", r"x^{-1} + y_1 + \frac12"),
        ("sqrt(x) + √(x+1)", r"\sqrt x + \sqrt{x+1}"),
        ("e^{2x} + e^(2x) + e^-x", "e^{2x} + e^{2x} + e^{-x}"),
        ("2^3^2", "2^{3^2}"),
        ("e^2x", "e^{2} x"),
        ("sinxcosx", r"\sin x \cos x"),
        ("sec^2(x)", r"\sec^2(x)"),
        ("asin(x)", r"\arcsin(x)"),
        ("acosx + bsinx", r"a \cos x + b \sin x"),
        ("2pir + omegat", r"2 \pi r + \omega t"),
        ("log10(x) + log_2(x)", r"\log_{10}(x) + \log_2(x)"),
        ("x1 + v_max + a_(n+1)", r"x_1 + v_{\max} + a_{n+1}"),
        ("binomial(n,k) + 5C2", r"{n \choose k} + {}^5C_2"),
        ("[[1,2],[3,4]]", r"\begin{bmatrix} 1 & 2 \\ 3 & 4 \end{bmatrix}"),
        ("[1,2;3,4]", r"\left(\begin{array}{cc} 1 & 2 \\ 3 & 4 \end{array}\right)"),
        ("[1 -2; a 4]", r"\begin{pmatrix} 1 & -2 \\ a & 4 \end{pmatrix}"),
        ("[a - b] + [x_1, 2]", r"[a - b] + [x_1 \quad 2]"),
        ("{1,2}", r"\left\{1, 2\right\}"),
        ("(0,1) U [2,oo)", r"(0, 1) \cup [2, \infty)"),
        ("]0,1[", r"\left]0, 1\right["),
        ("x=1 or x=2", r"x = 1 \text{ or } x = 2"),
        ("x = +-2 => x != 0", r"x = \pm 2 \implies x \neq 0"),
        ("5!=120", "5! = 120"),
        ("1 < x <= 3", r"1 < x \le 3"),
        ("1.5 x 10^3", r"1.5 \times 10^3"),
        ("||x| - |y||", r"\left| |x| - \lvert y \rvert \right|"),
        ("dy/dx", r"\frac{\mathrm{d}y}{\mathrm{d}x}"),
        ("diff(y, x, 2)", r"\frac{d^2 y}{dx^2}"),
        ("int(x, x, 0, 1)", r"\int_0^1 x \, dx"),
        ("sum(k, k, 1, n)", r"\Sigma_{k=1}^n k"),
        ("limit(x, x, 0)", r"\lim\limits_{x \to 0} x"),
        (r"\pi*x^(1/2) + x^10 + \sqrt(x)", r"\pi \cdot x^{1/2} + x^{10} + \sqrt{x}"),
        (r"$\frac12$", r"{1 \over 2}"),
    ],
)
def test_the_dialects_give_the_same_tree(typed, written):
    assert parse(typed) == latex(written)


@pytest.mark.parametrize(
    ("decorated", "plain"),
    [
        (r"\displaystyle \textcolor{red}{a} + \underbrace{b}_{=0} \label{x} \tag{3}", "a + b"),
        (r"\boxed{\Bigl( a \Bigr)} \, \! \; b \phantom{x}.", "(a) b"),
        (r"x^2_i + \bar{x_i} + y'_1", r"x_i^2 + \overline{x}_i + y_1'"),
        (r"f^{\prime\prime}", "f''"),
        (r"\text{Var}(X) + {\rm Cov}(X, Y)", r"\operatorname{Var}(X) + Cov(X, Y)"),
        (r"\boldsymbol{\hat\beta}", r"\hat{\mathbf{\beta}}"),
        (r"\mathrm{e}^{x}", "e^x"),
        (r"x^23 + \frac123", r"x^{2} 3 + \frac{1}{2} 3"),
        (r"\int \frac{x\,dx}{1+x}", r"\int \frac{x}{1+x} \mathrm{d}x"),
        (r"\int dx \, x^2", r"\int x^2 dx"),
        (r"\left. x^2 \right|_0^1", r"\Big[ x^2 \Big]^1_0"),
        (r"E\left[Y \left| X \right.\right]", r"E[Y \mid X]"),
        ("<x^2>", r"\langle x^2 \rangle"),
        ("||x||", r"\|x\|"),
        (r"0.1\overline{6}", r"\frac{1}{6}"),
        ("a % a comment\n + b", "a + b"),
        (
            r"\left\{\begin{array}{ll} 1 & \mbox{if $x>0$} \\ 0 & \mbox{else} \end{array}\right.",
            r"\begin{cases} 1, & x>0 \\ 0, & \text{otherwise} \end{cases}",
        ),
    ],
)
def test_decoration_and_spelling_do_not_reach_the_tree(decorated, plain):
    assert latex(decorated) == latex(plain)
    assert latex(canonical(latex(decorated))) == latex(plain)


@pytest.mark.parametrize(
    ("text", "decimal_comma", "expected"),
    [
        ("0,5", None, "0.5"),
        ("3{,}14", False, "3.14"),
        ("0,5", False, "0, 5"),
        ("f(0,5)", None, "f(0, 5)"),
        ("(1 - 0,5)", True, "(1 - 0.5)"),
        ("(1 + 1,05)", None, "(1 + 1.05)"),
        ("[0,1]", True, "[0, 1]"),
        ("a_{1,2}", True, "a_{1, 2}"),
        ("0,1,2", True, "0, 1, 2"),
        ("k = 1,2", None, "k = 1, 2"),
        (r"1\,000 + 1,000,000 + 1,234.5", None, "1000 + 1000000 + 1234.5"),
        ("1,250", None, "1{,}250"),
        ("1.000.000 + 2.500 + 2.718", True, "1000000 + 2{,}500 + 2.718"),
        ("1,250", True, "1.250"),
    ],
)
def test_commas_between_digits(text, decimal_comma, expected):
    assert canonical(latex(text, decimal_comma=decimal_comma)) == expected


def test_a_number_keeps_its_printed_digits():
    assert parse("0.50") != parse("0.5")
    assert (parse("0.50").value, parse("0.50").unit) == (Fraction(1, 2), Fraction(1, 100))
    assert (parse("5.1e-2").value, parse("5.1e-2").unit) == (Fraction(51, 1000), Fraction(1, 1000))


def test_spans_point_at_the_source():
    text = r" \frac{a + 12}{\sigma_e^2} - \sin(x)"
    spans = {text[node.start : node.end] for node in tree.walk(latex(text))}
    assert {"a + 12", "12", r"\sigma_e", r"\sigma_e^2", r"\sin(x)", text.strip()} <= spans


def test_replace_rebuilds_a_tree():
    swapped = tree.replace(
        parse("x + sin(x)"), lambda node: tree.Name("y") if node == tree.Name("x") else None
    )
    assert swapped == parse("y + sin(y)")


@pytest.mark.parametrize(
    ("text", "cause", "place"),
    [
        ("(3-9) (5-15", "never closed", "("),
        ("x + 1)", "closes no bracket", ")"),
        ("(x + 1]", "is closed by", "(x + 1]"),
        ("2x +", "missing after", "+"),
        ("2 3", "no operator", "2 3"),
        ("3x4", "write * for times", "x"),
        ("no idea", "the word 'no'", "no"),
        ("foo(x)", "the word 'foo'", "foo"),
        ("x @ y", "the character @", "@"),
        ("a.b", "not expected", "."),
        ("[[1,2],[3]]", "differ in length", "[[1,2],[3]]"),
        ("int(x)", "write this as", "int(x)"),
        (r"a + \strange{b}", r"\strange is not known", r"\strange"),
        (r"\frac{a}{b", "never closed", "{"),
        (r"\alpha{a + b}^2", "not clear", "{a + b}"),
        (r"\frac{d^2 y}{dx^3}", "orders", r"\frac{d^2 y}{dx^3}"),
        (r"\begin{pmatrix} 1", "never ended", r"\begin{pmatrix}"),
        ("", "nothing", ""),
    ],
)
def test_a_refusal_says_where_and_why(text, cause, place):
    with pytest.raises(NotationError) as caught:
        parse(text)
    assert cause in caught.value.cause
    assert text[caught.value.start : caught.value.end] == place


@pytest.mark.parametrize(("opener", "closer"), [("(", ")"), (r"\sqrt{", "}"), ("2^", ""), ("", "!%")])
def test_nesting_is_limited(opener, closer):
    assert parse(opener * (MAX_DEPTH // 3) + "x" + closer * (MAX_DEPTH // 3))
    with pytest.raises(NotationError, match="nested more than"):
        parse(opener * 2000 + "x" + closer * 2000)


@pytest.mark.parametrize(
    "text", ["x" * (MAX_LENGTH + 1), "x+" * MAX_SYMBOLS + "x", "1" * 5000, "1e99999"], ids=len
)
def test_size_is_limited(text):
    with pytest.raises(NotationError, match=r"(longer|more) than"):
        parse(text)


def test_dialects_are_detected():
    assert [detect_dialect(text) for text in ("e^{2x}", r"\pi", r"R \ {0}")] == ["typed", "latex", "typed"]


def test_names():
    assert all(is_name(latex(text)) for text in ("x", r"\bar{x}_i", "x'", "x^*", "x^{(k)}", r"\Delta N"))
    assert not any(is_name(latex(text)) for text in ("x^2", "xy", "f(x)", "e^{(a+b)}", "n!"))
    assert free_names(latex(r"\sum_{i=1}^n a_i x + \int_0^t s \, ds")) == {"a_{i}", "n", "x", "t"}


def test_moments_are_known_in_their_spellings():
    texts = (
        "E[X]",
        r"\mathbb{E} X",
        r"\text{Var}(X)",
        "P(X > 0)",
        r"\Pr\{A\}",
        "P(t)",
        "E_n(x)",
        "Pr(1 - x)",
    )
    assert [moment_of(latex(text)) for text in texts] == ["E", "E", "Var", "Pr", "Pr", None, None, None]


def test_a_constant_of_integration_comes_off():
    assert split_constant(latex("x^2 - x + C_1")) == (latex("x^2 - x"), latex("C_1"))
    assert split_constant(latex("Cx + C")) == (latex("Cx + C"), None)


def test_an_order_term_comes_off():
    assert split_order(latex(r"1 + h + \mathcal{O}(h^2)")) == (latex("1 + h"), latex("h^2"), False)
    assert split_order(latex("o(h)")) == (latex("0"), latex("h"), True)
    assert split_order(latex("h O(h)"))[1] is None


def test_parsing_imports_no_sympy():
    script = "import sys, stepcheck.notation as n; n.parse_formula('a = b'); sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
