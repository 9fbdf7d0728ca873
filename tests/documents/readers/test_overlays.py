import pytest

from stepcheck.documents.source import Prose


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"a=\alert<2>{b}", r"a=\alert{b}"),
        (r"a=\alert<handout:0| 2-3>{b}\color<+->{red}", r"a=\alert{b}\color{red}"),
        (r"a&=b\\\uncover<2->{&=c}\pause\\\onslide<4->&=d", r"a&=b\\&=c\\&=d"),
        (r"a=\uncover<2->{b}\visible<3->{+c}\invisible<1>{+d}", "a=b+c+d"),
        (r"a=\uncover<1>{b}\uncover<2>{c}", "a=cframe(a=b)"),
        (r"a=\onslide<1>b\onslide<2>c", "a=cframe(a=b)"),
        (r"a&=\alt<1>{b}{c}\\\uncover<3->{&=d}", r"a&=c\\&=dframe(a&=b)"),
        (
            r"\begin{array}{rl}a&=\alt<1>{b}{c}\\\pause&=d\end{array}",
            r"\begin{array}{rl}a&=c\\&=d\end{array}frame(a&=b)",
        ),
        (r"a=\only<handout:0|-\the\numexpr 3-1\relax>{b}\only<3->{c}", "a=cframe(a=b)"),
        (r"a=\only<\value{n}>{?}\only<\value{m}->{b}", "a=b"),
        (r"a=\alt<1>{\dots}{b}", "a=b"),
        (r"a=x^\only<2->{10}", "a=x^{10}"),
        (r"a=b\only<2->{+c}\only<3->{+d}", "a=b+c+d"),
        (r"a=b\only<+->{+c}\only<+->{+d}", "a=b+c+d"),
        (r"a=\only<2>{b}", "a=b"),
        (r"a=\only<1>{b}\only<2>{c}", "a=cframe(a=b)"),
        (r"a=\only{b}<1>\only{c}<2->", "a=cframe(a=b)"),
        (r"a=\only<+>{b}\only<+>{c}", "a=cframe(a=b)"),
        (r"a=\begin{onlyenv}<1>b\end{onlyenv}\onslide*<2>{c}", "a=cframe(a=b)"),
        (r"a=\alt<2->{c}{b}", "a=cframe(a=b)"),
        (r"\alt<2->{A}{a}=\alt<2->{B}{b}", "A=Bframe(a=b)"),
        (r"a=\temporal<2>{b}{c}{d}", "a=dframe(a=c)frame(a=b)"),
        (r"a=\alt<3->{d}{\alt<2>{c}{b}}", "a=dframe(a=c)frame(a=b)"),
        (r"a=\alt<2>{\color{red}b}{b}", "a=b"),
        (r"a=\only<2>{\color{red}}b", "a=b"),
        (r"a=\only<1>{\alert<1>{\textbf{?}}}\only<2->{b}", "a=b"),
        (r"a=\alt<1>{\phantom{\frac{1}{2}}}{b}", "a=b"),
        (r"a=\uncover<1>{\rlap{?}}\uncover<2->{b}", "a=b"),
        (r"p&=q\\a&=b\\&=\alt<1>{c}{d}\\r&=s", r"p&=q\\a&=b\\&=d\\r&=sframe(a&=b\\&=c)"),
        (r"a=\only<\n>{b}\only<\m->{c}", r"a=cframe(a=\unknown{overlay})"),
        (r"\alert{a}<2>b", r"\alert{a}<2>b"),
    ],
)
def test_each_slide_shows_its_own_formula(read, latex, expected):
    found = read("a.tex", rf"\begin{{align*}}{latex}\end{{align*}}")
    assert (found.sketch, found.messages) == (expected, [])


@pytest.mark.parametrize(
    ("latex", "finished"),
    [
        (r"a=\alt<1>{b}{c}+\frac{\only<2->{1}}{2}", r"a=c+\frac{1}{2}"),
        (r"1+2\uncover<3->{+4}=\only<-2>{3}\only<3->{7}", "1+2+4=7"),
        (r"a&=\alt<1>{b}{c}\\\uncover<2->{&+d}", r"a&=c\\&+d"),
    ],
)
def test_an_unfinished_slide_is_no_claim(read, latex, finished):
    found = read("a.tex", rf"\[{latex}\]")
    assert found.latex == [finished]
    assert "no finished slide" in found.messages[0]


@pytest.mark.parametrize(
    "text",
    [
        r"\newcommand<>{\h}[1]{\only#2{#1}}$a=\h<1>{b}\h{c}<2>$",
        r"\newcommand{\h}[3]{\alt<#1->{#3}{#2}}$a=\h{2}{b}{c}$",
        r"\NewDocumentCommand\h{D<>{1-} m}{\only<#1>{#2}}$a=\h<1>{b}\h<2>{c}$",
    ],
)
def test_macros_with_overlays(read, text):
    assert read("a.tex", text).sketch == "a=cframe(a=b)"


def test_alternatives_in_the_text_stand_apart(read):
    found = read("a.tex", r"$a$ \alt<2>{$+b$}{$+c$} \only<1>{$d$} \only<2->{$e$}")
    assert found.sketch == "aframe(+b)frame(+c)frame(d)e"
    assert not any("<" in item.text for item in found.source.items if isinstance(item, Prose))


def test_a_fix_keeps_the_overlay(read):
    latex = read("a.tex", r"$a = \uncover<2->{b + 3}$").formulas[0].latex
    assert latex.rewritten(0, len(latex.text), latex.text.replace("3", "2")) == r"a = \uncover<2->{b + 2}"
