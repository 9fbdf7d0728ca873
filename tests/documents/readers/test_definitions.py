import pytest


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\NewDocumentCommand\f{s o m}{\IfBooleanT{#1}{-}#3\IfNoValueF{#2}{^#2}}$\f{a}+\f*[2]b$", "a+-b^2"),
        (r"\NewDocumentCommand\f{r() e{_}}{#1\IfValueTF{#2}{#2}{0}}$\f((a))_1\f(b)$", "(a)1b0"),
        (r"\DeclarePairedDelimiterX\f[2]{(}{)}{#1\delimsize|#2}$\f*{a}{b}$", r"\left(a|b\right)"),
        (r"\DeclarePairedDelimiterXPP\f[1]{E}{[}{]}{}{#1}$\f{a}$", r"E\left[a\right]"),
        (r"\def\f{\@ifstar{\g}{\h}}\def\g#1{-#1}\def\h#1{+#1}$\f*a\f b$", "-a+b"),
        (r"\newcommand\f[1][]{a\ifthenelse{\equal{#1}{}}{}{_#1}}$\f+\f[2]$", "a+a_2"),
        (r"\newcommand\f[1][]{a\ifx&#1&\else_#1\fi}$\f+\f[2]$", "a+a_2"),
        (r"\newcommand\f[1]{x\ifnum#1>1 ^#1\fi}$\f1+\f2$", "x+x^2"),
        (r"\NewDocumentEnvironment{e}{o}{\begin{align}}{\end{align}}\begin{e}[x]a\end{e}", "a"),
        (r"\NewEnviron{e}{\begin{align}\BODY\end{align}}\begin{e}a\end{e}", "a"),
        (r"\newenvironment{m}{$}{$}\begin{m}a\end{m}", "a"),
        (r"\lstnewenvironment{R}{}{}\begin{R}d$a=d$b\end{R}$a$", "a"),
        (r"\def\a{1}\begin{e}\def\a{2}$\a$\end{e}$\a$. {\def\a{3}$\a$}$\a$", "2131"),
        (r"\def\a{1}\begin{e}\gdef\a{2}\end{e}\AtBeginDocument{\def\a{3}}$\a$", "3"),
        (r"\documentclass{a}\def\a{1}\def\b{\begin{e}}\def\a{2}\def\c{\end{e}}\begin{document}$\a$", "2"),
        (r"\newtoggle{t}\toggletrue{t}\iftoggle{t}{\def\a{1}}{\def\a{2}}$\a$", "1"),
        (r"\newboolean{t}\ifthenelse{\not\boolean{t}}{\def\a{1}}{\def\a{2}}$\a$", "1"),
        (r"\def\t{}\ifdefined\t\def\a{1}\else\def\a{2}\fi$\a$", "1"),
        (r"\def\a{1}\@ifundefined{a}{\def\a{2}}{}\ifx\a\undefined\def\a{3}\fi$\a$", "1"),
        (r"\ifx\t\undefined\def\a{2}\def\a{1}\fi$\a$", "1"),
        (r"\ifpdf\def\a{\mathbb{R}}\else\def\a{\mathbf R}\fi$\a$", r"\mathbfR"),
        (r"\ifpdf\def\a{2}\else\def\a{3}\fi\def\a{1}$\a$", "1"),
    ],
)
def test_definitions(read, text, expected):
    found = read("a.tex", text)
    assert (found.sketch, found.messages) == (expected, [])


@pytest.mark.parametrize(
    "text",
    [
        r"\ifdefined\t\def\a{1}\else\def\a{2}\fi",
        r"\def\a{1}\ifpdf\def\a{2}\fi",
        r"\ifthenelse{\isodd{\value{page}}}{\def\a{1}}{\def\a{2}}",
        r"\newif\ifb\ifpdf\btrue\fi\ifb\def\a{1}\else\def\a{2}\fi",
    ],
)
def test_a_macro_that_an_undecided_conditional_defines_is_not_guessed(read, text):
    found = read("a.tex", text + r"$\a$")
    assert found.latex == [r"\a"]
    assert r"what \a means depends on a conditional" in found.messages[0]


@pytest.mark.parametrize(
    "guard",
    [
        r"\ifdefined\seen\endinput\fi",
        r"\ifx\seen\undefined\else\expandafter\endinput\fi",
        r"\@ifundefined{seen}{}{\endinput}",
    ],
)
def test_a_guarded_file_is_read_once(read, guard):
    assert read("a.tex", r"\input{b}\input{b}$c$", {"b.tex": guard + "\n\\def\\seen{}$b$"}).latex == [
        "b",
        "c",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\newif\ifanswers\ifanswers $a=b$\fi\ifanswers $c=d$\fi", r"\ifanswers switches off"),
        (r"\newcommand\answer[1]{}\answer{\[a=b\]}", r"\answer leaves out"),
        ("\\endinput\n$a=b$", r"follow \endinput"),
    ],
)
def test_formulas_that_are_left_out_get_one_notice(read, text, cause):
    found = read("a.tex", text)
    assert (found.latex, [cause in each for each in found.messages]) == ([], [True])
