import pytest


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"\num{1e3}+\num{1.5E-02}", r"1\times10^{3}+1.5\times10^{-2}"),
        (r"1/\num{2e3}-\num{e2}^2", r"1/\left(2\times10^{3}\right)-\left(10^{2}\right)^2"),
        (r"\num[round-mode=places]{12 345,6}", "12345.6"),
        (r"\num{1.2(3)}", r"\unknown{1u2e2u283u29}"),
        (r"\SI{3}{\metre\per\second}", r"3\,\text{m/s}"),
        (r"\qty{9.8}{m.s^{-2}}", r"9.8\,\text{ms⁻²}"),
        (r"\qty{2}{\kilo\gram\square\metre\per\second\squared}", r"2\,\text{kgm²/s²}"),
        (r"4\si{\per\micro\second}+\SI{5}{\percent}", r"4\,\text{1/µs}+5\%"),
        (r"\DeclareSIUnit\foot{ft}\SI{2}{\foot\cubed}", r"2\,\text{ft³}"),
        (r"\ang{30}+\ang{1;30;}", r"30^\circ+\left(1+30/60\right)^\circ"),
        (r"\sin[2](x)\log[2](x)", r"\sin^{2}(x)\log[2](x)"),
        (r"\IEEEeqnarraymulticol{3}{l}{a}\IEEEnonumber\hiderel{=}b", "a=b"),
        (r"2\Sexpr{a}", r"2\unknown{a}"),
    ],
)
def test_commands_of_packages(read, latex, expected):
    assert read("a.tex", rf"\[{latex}\]").latex == [expected]


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"\log[2](x)", r"\log^{2}(x)"),
        (r"\qty{a+b}{c}\qty{3}{m}", r"\left\{a+b\right\}{c}3\,\text{m}"),
        (r"\pqty{a}\bqty*{b}", r"\left(a\right)\left[b\right]"),
        (r"\eval{x}_0^1", r"\left.x\right|_0^1"),
        (r"\mqty(a&(b))", r"\begin{pmatrix}a&(b)\end{pmatrix}"),
        (r"\dd[2]{x}\dv*{f}{x}", r"\mathrm{d}^{2}{x}\dv{f}{x}"),
        (r"\div F", r"\nabla\cdotF"),
        (r"\braket{a}{b}", r"\left\langlea\midb\right\rangle"),
    ],
)
def test_physics(read, latex, expected):
    assert read("a.tex", rf"\usepackage{{physics}}\[{latex}\]").latex == [expected]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"$6\div 2$", [r"6\div2"]),
        (r"\begin{dmath}[label={a}]x=y\end{dmath}\begin{dmath*}[a,b]=c\end{dmath*}", ["x=y", "[a,b]=c"]),
        (r"\begin{empheq}[box=\fbox]{align*}a=b\end{empheq}", ["a=b"]),
        (r"\usepackage{cases}\begin{numcases}{f=}1&a\end{numcases}", [r"f=\begin{cases}1&a\end{cases}"]),
        (r"$v=$ \SI{3}{m}", ["v=", r"3\,\text{m}"]),
        (r"$P($two heads$)=1/4$ or $P($1$|$a$)$", [r"P(\text{twoheads})=1/4", r"P(1|\text{a})"]),
        (r"$[0,1)$ and $]0,1[$ or $(a$. So $b)$", ["[0,1)", "]0,1[", "(a", "b)"]),
    ],
)
def test_formulas_of_packages(read, text, expected):
    assert read("a.tex", text).latex == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("$2 `r d$a` = `r b`$", [r"2\unknown{rdu24a}=\unknown{rb}"]),
        ("$$a = `{python} b`$$", [r"a=\unknown{u7bpythonu7db}"]),
        ("$a=$ `r b` $+1$ in `code`", ["a=", r"\unknown{rb}", "+1"]),
        ("$a &lt; b$", ["a<b"]),
    ],
)
def test_inline_code_is_an_unknown(read, text, expected):
    assert read("a.Rmd", text).latex == expected
