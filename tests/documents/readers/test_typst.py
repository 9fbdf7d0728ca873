import pytest

from checking_documents import check_text, verdicts
from stepcheck.documents.readers.typst import evaluator
from stepcheck.documents.source import BLOCK, Boundary, Heading, Prose
from stepcheck.errors import InputError


def layout(reading):
    edges = (item for item in reading.source.items if isinstance(item, Boundary | Heading))
    return " ".join("/" * item.closes + item.kind for item in edges)


@pytest.mark.parametrize(
    ("typst", "latex"),
    [
        ("(a+b)/2 dot x^(n-1)", r"\frac{a+b}{2}\cdot x^{n-1}"),
        (r"1\/2 <= pi != oo", r"1/2\leq\pi\neq\infty"),
        ("integral_0^1 x dif x", r"\int_{0}^{1}x\mathrm{d}x"),
        ("root(3, x) + abs(y) + binom(n, k)", r"\sqrt[3]{x}+\left|y\right|+\binom{n}{k}"),
        ("dot(x) + x dot (y) + dot.double(x)", r"\dot{x}+x\cdot(y)+\ddot{x}"),
        ("arrow.double.r arrow.r.double", r"\Rightarrow\Rightarrow"),
        ("mat(1, 2; 3, 4)", r"\begin{pmatrix}1&2\\3&4\end{pmatrix}"),
        ('mat(delim: "|", a, b; c, d;)', r"\begin{vmatrix}a&b\\c&d\end{vmatrix}"),
        ("vec(1, (2, 3),)", r"\begin{pmatrix}1\\(2,3)\end{pmatrix}"),
        ('cases(1 &"if" x > 0, 0 &"else")', r"\begin{cases}1&\text{if}x>0\\0&\text{else}\end{cases}"),
        ('bold(upright(v)) + op("Var")(X) + bb("R")', r"\mathbf{v}+\operatorname{Var}(X)+\mathbb{R}"),
        ('a =^"def" b', r"a\overset{\text{def}}{=}b"),
        ("a &= b \\\n &= c", r"a&=b\\&=c"),
        ("#text(red)[$x$] #h(2em) {50%}", r"x\quad\{50\%\}"),
        ("attach(x, t: 2, b: i) + accent(y, hat)", r"x_{i}^{2}+\hat{y}"),
        ('"a } \\\\ $ b"', r"\text{ab}"),
        ("grid2(1; 2;) none2()", r"\operatorname{?grid2}(1;2)\operatorname{?none2}()"),
        ("frac(1, 2, 3)", r"\operatorname{?frac}(1,2,3)"),
        ("suit.heart + arrow.r.squiggly", r"\operatorname{?suit.heart}+\operatorname{?arrow.r.squiggly}"),
    ],
)
def test_mathematics_becomes_latex(read, typst, latex):
    assert read("a.typ", f"${typst}$").latex == ["".join(latex.split())]


@pytest.mark.parametrize(
    ("code", "typst", "latex"),
    [
        ("#let sq(x) = $(#x)^2$", "sq(a + b)", "(a+b)^{2}"),
        ("#let pw(base, n: 2) = $base^#n$", "pw(x) pw(y, n: #3)", "x^{2}y^{3}"),
        ("#let row(..xs) = $(#xs.pos().join($,$))$", "row(1, 2)", "(1,2)"),
        ('#let dm(..xs) = math.mat(delim: "|", ..xs)', "dm(1; 2)", r"\begin{vmatrix}1\\2\end{vmatrix}"),
        ('#let bm = math.mat.with(delim: "[")', "bm(1, 2)", r"\begin{bmatrix}1&2\end{bmatrix}"),
        ('#set math.mat(delim: "|")', "mat(1, 2)", r"\begin{vmatrix}1&2\end{vmatrix}"),
        ('#[#set math.mat(delim: "|")]', "mat(1, 2)", r"\begin{pmatrix}1&2\end{pmatrix}"),
        ("#let pm = sym.plus.minus", "1 pm 2", r"1\pm2"),
        ("#let vec = math.arrow", "vec(v)", r"\vec{v}"),
        ("#let n = 2 * 3 + 1", "n + #n", "n+7"),
        ("#let aa = $1$\n#let bb() = aa\n#let aa = $2$", "bb() + aa", "1+2"),
        ("#let ff(x) = {\n  if x == none { return $0$ }\n  x\n}", "ff(#none) + ff(y)", "0+y"),
        ("#let n = 1\n#for i in range(3) { n += 1 }", "#n", r"\operatorname{?n}"),
        ("#let xx = if sys.inputs.a { $1$ } else { $2$ }", "xx", r"\operatorname{?}"),
        ("#let rec(x) = rec(x)", "rec(1)", r"\operatorname{?rec}"),
        ("#[#let kk = $1$]", "kk", r"\operatorname{?kk}"),
    ],
)
def test_macros(read, code, typst, latex):
    assert read("a.typ", f"{code}\n${typst}$").latex == [latex]


def test_lines_sections_labels_and_references(read):
    reading = read("a.typ", "= One <s>\n\nSee @eq-a.\n== Two $x$\n$ a &= b \\\n  &= c $ <eq-a>\n")
    assert [(each.title, each.level, each.place.line) for each in reading.headings] == [
        ("One", 1, 1),
        ("Two $x$", 2, 4),
    ]
    inline, display = reading.formulas
    assert (inline.display, display.display, display.label) == (False, True, "eq-a")
    assert (display.place.line, display.place.end_line) == (5, 6)
    assert display.latex.place(display.latex.text.index("c")).line == 6
    assert any(r"See \eqref{eq-a}." in i.text for i in reading.source.items if isinstance(i, Prose))


def test_code_comments_and_escapes_are_not_mathematics(read):
    text = '`$a$` \\$b // $c$\n/* /* $d$ */ $e$ */ https://x.org/a $f$ #link("$g$")\n```py\n$h$\n```'
    assert read("a.typ", text + "\n#let unused = $i$\n#show: it => [$j$]").latex == ["f"]


def test_a_solution_lies_within_its_exercise(read):
    reading = read("a.typ", '#exercise(title: "Roots")[$a$] <e>\n\n#soln[$b$]\n\nText #hl[$c$] #proof[$d$]')
    assert layout(reading) == "exercise solution /solution /exercise proof /proof"
    assert (reading.headings[0].title, reading.headings[0].level) == ("Roots", BLOCK)


def test_a_template_that_hides_its_body_is_still_checked(read):
    assert read("a.typ", "#let solution(body) = if false { body }\n#solution[$a = b$]").latex == ["a=b"]


def test_lists_footnotes_and_tables_have_boundaries(read):
    reading = read(
        "a.typ", "+ $a$\n  - $b$#footnote[$c$]\n+ d\n#table(columns: 2, $e$, [f], table.hline(), [g])"
    )
    table = "table row cell /cell cell /cell /row row cell /cell /row /table"
    assert layout(reading) == f"item item footnote /footnote /item /item item /item {table}"
    assert reading.latex == ["a", "b", "c", "e"]


def test_includes_and_imports(read):
    others = {
        "lib/m.typ": "#let half = $1/2$\n#let third = $1/3$\n$never = printed$",
        "ch/one.typ": '#import "../lib/m.typ": half as hf\n#import "/lib/m.typ"\n\n$hf + #m.third$',
    }
    reading = read(
        "main.typ", '#import "lib/m.typ": *\n$half$\n#include "ch/one.typ"\n#include "ch/one.typ"', others
    )
    assert reading.latex == [r"\frac{1}{2}", r"\frac{1}{2}+\frac{1}{3}"]
    assert (reading.formulas[1].place.file, reading.formulas[1].place.line) == ("ch/one.typ", 4)
    assert [path.name for path in reading.source.files] == ["main.typ", "m.typ", "one.typ"]


def test_a_name_from_a_package_is_an_unknown_until_macros_define_it(read):
    text = '#import "@preview/things:1.0.0": bf, pm\n$bf(x) pm 1$'
    reading = read("a.typ", text)
    assert reading.latex == [r"\operatorname{?bf}(x)\operatorname{?pm}1"]
    assert "a.typ:2: packages are not read (@preview/things:1.0.0)" in reading.messages[0]
    assert "unknowns: bf, pm;" in reading.messages[0]
    defined = read("a.typ", text, {"m.typ": "#let bf = math.bold\n#let pm = $plus.minus$"}, ["m.typ"])
    assert (defined.latex, defined.messages) == ([r"\mathbf{x}\pm1"], [])


def test_what_is_left_out_is_told(read):
    reading = read("a.typ", '#include "gone.typ"\n#include name + ".typ"\n#if false [$a$]\n$b$')
    assert [message.split(": ")[0] for message in reading.messages] == ["a.typ:1", "a.typ:2", "a.typ:3"]
    assert reading.latex == ["b"]


def test_an_open_dollar_costs_one_formula(read):
    reading = read("a.typ", "$a = b\n\nAnd here the text goes on with $c$ and $sqrt(d$ and $e$.")
    assert [each.cause for each in reading.broken] == ["$ is never closed", "a bracket is never closed"]
    assert reading.latex == ["c", "e"]


@pytest.mark.parametrize("damage", ["#box[", "#f(1,", "#{", "]", "/*", "`", '#"'])
def test_damage_is_an_error_with_its_line(read, damage):
    reading = read("a.typ", f"$a$\n{damage}\n")
    assert [(each.line, "clos" in each.text) for each in reading.source.errors] == [(2, True)]
    assert reading.latex == ["a"]


def test_a_cycle_is_an_error_that_costs_no_formula(read):
    reading = read("a.typ", '$a$ #include "b.typ"\n$c$', {"b.typ": '$b$\n#include "a.typ"'})
    assert list(map(str, reading.source.errors)) == [
        "b.typ:2: the includes are recursive: a.typ -> b.typ -> a.typ"
    ]
    assert reading.latex == ["a", "b", "c"]


@pytest.mark.parametrize("double", ["$aa aa$", "(aa, aa)", "[#aa #aa]", "aa + aa"])
def test_macros_that_explode_are_refused(read, monkeypatch, double):
    monkeypatch.setattr(evaluator, "MAX_WORK", 5000)
    with pytest.raises(InputError, match="macros produce too much"):
        read("a.typ", "#let aa = $x$\n" + f"#let aa = {double}\n" * 60)


def test_a_fix_is_in_the_authors_typst():
    (result,) = check_text("#let bf = math.bold\nExpanding,\n$ (x + 1)^2/2 = (x^2 - 2x + 1)/2 $", "a.typ")
    assert (result.verdict, result.step.place.line, result.step.lhs.text) == ("refuted", 3, "(x + 1)^2/2")
    assert result.step.statement(result.fix).text in (
        "(x + 1)^2/2 = (x^2 + 2x + 1)/2",
        "(x - 1)^2/2 = (x^2 - 2x + 1)/2",
    )


def test_a_name_that_a_fix_brings_is_typsts():
    results = check_text("Differentiating,\n$ dif/(dif x) sin(x^2) = 2x sin(x^2) $", "a.typ")
    assert [(each.fix.replacement.text, each.verdict) for each in results] == [("2x cos(x^2)", "refuted")]


def test_comments_settle_steps():
    false = "(x + 1)^2 = x^2 + 3x + 1"
    text = f"// stepcheck: ignore\n$ {false} $\n$ {false} /* stepcheck: ignore */ $\n"
    text += f"${false}$ // stepcheck: ignore"
    assert (
        verdicts(check_text(f"{text}\n\nExpanding, $ (y + 2)^2 = y^2 - 4y + 4 $", "a.typ"))
        == "assumed assumed assumed refuted"
    )


def test_an_unknown_never_gets_a_step_refuted():
    results = check_text("Expanding,\n$ (x + 1)^2 = x^2 plusop 2x + 1 $\n$ 2 + 2 = twice(2) + 0 $", "a.typ")
    assert [(each.verdict in ("undecided", "assumed"), each.outcome.suspect) for each in results] == [
        (True, False)
    ] * 2


@pytest.mark.parametrize(
    ("side", "old", "new", "fix"),
    [
        ("sq(x + 1) + 4", "1", "3", "sq(x + 3) + 4"),
        ("sq(x + 1) + 4", "^{2}", "^{3}", "(x + 1)^3 + 4"),
        ("1/2 x", "{2}", "{2 y}", "1/(2 y) x"),
        (r"2\/5", "5", "7", r"2\/7"),
        ("e^x sin(x)", r"\sin", r"\cos", "e^x cos(x)"),
        ("2 + #box[$ -4/15 $]", "-", "", "2 + #box[$ 4/15 $]"),
    ],
)
def test_an_edit_leaves_the_rest_as_it_was_written(read, side, old, new, fix):
    latex = read("a.typ", f"#let sq(x) = $(#x)^2$\n${side}$").formulas[0].latex
    assert latex.rewritten(0, len(latex.text), latex.text.replace(old, new)) == fix


def test_a_formula_that_a_macro_prints_stands_at_the_call(read):
    (formula,) = read("a.typ", "#let same(a, b) = $#a = #b$\n\n#same($1 + 1$, 3)").formulas
    assert (formula.latex.text, formula.place.line, formula.latex.written(0, 5)) == ("1 + 1 = 3", 3, "1 + 1")


@pytest.mark.parametrize("text", ["- " * 500, "#a[" * 500, "$" + "a/" * 2000 + "a$"], ids=range(3))
def test_deep_nesting_is_refused(read, text):
    with pytest.raises(InputError, match="nested"):
        read("a.typ", text)
