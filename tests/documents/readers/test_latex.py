from itertools import pairwise

import pytest

from stepcheck.documents.source import Directive, Formula, Prose
from stepcheck.errors import InputError


@pytest.mark.parametrize("star", ["", "*"])
@pytest.mark.parametrize(
    "name", ["equation", "align", "gather", "multline", "eqnarray", "flalign", "displaymath", "alignat"]
)
def test_display_environments(read, name, star):
    columns = "{2}" * (name == "alignat")
    body = rf"\begin{{{name}{star}}}{columns} a&=b\\[2pt]&=c \end{{{name}{star}}}"
    found = read("a.tex", rf"\begin{{subequations}}{body}\end{{subequations}}")
    assert (found.latex, found.formulas[0].environment, found.headings) == ([r"a&=b\\[2pt]&=c"], name, [])


@pytest.mark.parametrize(
    "hidden",
    [
        "% $x$",
        r"\\% $x$",
        r"\verb|$x%|",
        r"\url{a%20$b}",
        r"\$5 or 5\%",
        r"\begin{verbatim}$x$ \input{a}\end{verbatim}",
        r"\begin{comment}$x$\end{comment}",
        r"\begin{tikzpicture}\node{$x=1$};\end{tikzpicture}",
        r"\iffalse $x \iff y$ \ifx\a\b $z$ \fi $w$ \fi",
        r"\iftrue \else $x$ \fi",
        r"\newif\ifdraft \ifdraft $x$ \fi \drafttrue \ifdraft \else $y$ \fi",
        r"\def\show{n}\def\remark#1{\if\show y #1\fi}\remark{$x$}",
        r"\newcommand{\unused}{$x$}",
        r"\begin{tabular}{>{$}c<{$}}\end{tabular}",
    ],
)
def test_what_is_not_typeset(read, hidden):
    found = read("a.tex", f"{hidden}\n$a=b$")
    assert (found.latex, found.broken, found.messages) == (["a=b"], [], [])


def test_only_the_body_is_read(read):
    text = "\\title{$x$}% stepcheck: function f\n\\begin{document}$a$\\end{document}$y$"
    found = read("a.tex", text)
    assert (found.latex, found.directives[0].text) == (["a"], "function f")


@pytest.mark.parametrize(
    ("definitions", "use", "expanded"),
    [
        (r"\newcommand{\p}[2][2]{#2^{#1}}", r"$\p{x}+\p[3]y$", "x^{2}+y^{3}"),
        (r"\newcommand*\a{1}\renewcommand\a{2}\providecommand\a{3}", r"$\a$", "2"),
        (r"\def\f#1#2{#2-#1}\def\g{\f}", r"$\g{a}{\f bc}$", "c-b-a"),
        (r"\def\f(#1,#2){#1/#2}", r"$\f(a,{b,c})$", "a/{b,c}"),
        (r"\def\a{1}\let\b=\a\def\a{2}", r"$\a\b$", "21"),
        (r"\let\old\phi\let\phi\varphi\let\varphi\old", r"$\phi\varphi$", r"\varphi\phi"),
        (r"\DeclareMathOperator*{\V}{Var}", r"$\V X$", r"\operatorname{Var}X"),
        (r"\DeclarePairedDelimiter\n{(}{)}", r"$\n*{x}\n[\big]{y}$", r"\left(x\right)\left(y\right)"),
        (r"\NewDocumentCommand\p{O{2} m}{#2^#1}", r"$\p{x}$", "x^2"),
        (r"\def\be{\begin{equation}}\def\ee{\end{equation}}", r"\be a=b \ee", "a=b"),
        (r"\def\ba#1\ea{\begin{align}#1\end{align}}", r"\ba a=\eas \ea", r"a=\eas"),
        (r"\newenvironment{eq}{\equation}{\endequation}", r"\begin{eq}a=b\end{eq}", "a=b"),
        (r"\def\s{a+b}", r"$\frac\s\s$", r"\frac{a+b}{a+b}"),
        (r"\def\R{\ensuremath{r}\xspace}", r"$\R$", "{r}"),
        (r"\def\R{\ifmmode r\else $r$\fi}", r"$\R$", "r"),
        (r"\let\old\sqrt\renewcommand{\sqrt}[1]{\old{#1\,}}", r"$\sqrt{x}$", r"\sqrt{x}"),
        (r"\renewcommand{\vec}[1]{\mathbf{#1}}\def\sin{\mathrm{sen}}", r"$\sin\vec x$", r"\sin\vecx"),
        (r"\renewcommand{\d}{\mathrm{d}}\renewcommand{\log}{\ln}", r"$\log\d$", r"\ln\mathrm{d}"),
        (r"\def\f#1{\ifx#1\relax\else\f\fi}", r"$\f x$", r"\fx"),
        (r"\def\f#1#2{#1}", r"$\f x$", r"\fx"),
    ],
)
def test_macros(read, definitions, use, expanded):
    assert read("a.tex", f"{definitions}\n{use}").latex == [expanded]


def test_expansion_never_joins_a_command_to_a_letter(read):
    found = read("a.tex", r"\def\f#1{\alpha#1x}$\f{b\beta}$")
    assert found.formulas[0].latex.text == r"\alpha b\beta x"


def test_intertext_interrupts_a_display(read):
    text = "\\begin{align}a&=b\\\\\n\\intertext{as $u=1$}\n&=c % stepcheck: ignore\n\\end{align}"
    found = read("a.tex", text)
    assert [type(item) for item in found.source.items] == [Formula, Prose, Formula, Directive, Formula]
    assert [(each.display, each.resumed) for each in found.formulas] == [(1, 0), (0, 0), (1, 1)]


def test_directives_in_arguments_count_and_skipped_ones_do_not(read):
    text = (
        "\\def\\w#1{#1}\\w{$a$\n% stepcheck: one\n$b$}\\iffalse\n% stepcheck: two\n\\fi\n% stepcheck: three"
    )
    items = [item for item in read("a.tex", text).source.items if not isinstance(item, Prose)]
    assert [getattr(item, "text", "$") for item in items] == ["$", "one", "$", "three"]


def test_sections_and_blocks(read):
    text = r"\newtheorem{t}{Lemma}\section*{One}\begin{t}[Name]\begin{itemize}\item\item\end{itemize}\end{t}"
    headings = read("a.tex", text).headings
    kinds = " ".join("/" * each.closes + each.kind for each in headings)
    assert kinds == "section lemma itemize item /item item /item /itemize /lemma"
    assert [each.title for each in headings[:2]] == ["One", "Name"]


def test_includes_packages_and_macro_files(read):
    others = {
        "book/mine.sty": r"\def\a{1}$unseen$",
        "book/parts/one.tex": "\n$\\a$\\input two",
        "book/parts/two.tex": "$\\b$\\endinput $no$",
        "book/sub.tex": r"\documentclass[main]{subfiles}\begin{document}$3$\end{document}",
        "extra.sty": r"\def\b{2}",
    }
    text = "\\usepackage{amsmath,mine}\\begin{document}\\include{parts/one}\\subfile{sub}\n\\input{gone}$4$"
    found = read("book/main.tex", text, others, macros=["extra.sty"])
    assert found.latex == ["1", "2", "3", "4"]
    places = [f"{each.place.file}:{each.place.line}" for each in found.formulas]
    assert places == ["book/parts/one.tex:2", "book/parts/two.tex:1", "book/sub.tex:1", "book/main.tex:2"]
    assert found.messages[0].startswith("book/main.tex:2: cannot find gone")
    assert sum(path.exists() for path in found.source.files) == 6
    assert "gone.tex" in [path.name for path in found.source.files]


@pytest.mark.parametrize("head", ["% !TEX root = ../main.tex\n", r"\documentclass[../main]{subfiles}"])
def test_a_chapter_takes_macros_from_the_main_file_that_it_names(read, head):
    main = r"\def\a{1}\begin{document}$x$\input{part/one}\end{document}"
    assert read("part/one.tex", head + r"$\a$", {"main.tex": main}).latex == ["1"]


def _doubling(first):
    names = "abcdefghijklmnopqrstuvwxyz"
    pairs = pairwise(names)
    return first + "".join(rf"\def\m{new}{{\m{old}\m{old}}}" for old, new in pairs)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\\def\\a{\\b}\\def\\b{\\a}\n$\\a$", r"a.tex:2: expanding \\a never ends"),
        (r"\def\a#1{\a{#1#1}}\a x", "too much text"),
        (_doubling(r"\def\ma{}") + r"\mz", "too much text"),
        (r"\input{b}", "b.tex:1: the includes are recursive: a.tex -> b.tex -> a.tex"),
        (r"\input{c}" * 50, "limit of 2000 files"),
        (r"\(" * 6000, "5000 formulas are broken"),
    ],
    ids=["recursive", "growing", "doubling", "circle", "fan", "noise"],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read("a.tex", text, {"b.tex": r"\input{a}", "c.tex": r"\input{d}" * 50, "d.tex": ""})


def test_a_formula_past_the_limits_costs_only_itself(read):
    found = read("a.tex", "$" + "{" * 300 + "}" * 300 + "$ $" + "x+" * 60_000 + "$ $a$")
    assert found.latex == ["a"]
    assert ["limit" in each.cause for each in found.broken] == [True, True]
