import pytest

from stepcheck.documents.source import Prose


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            r"\begin{enumerate}\item $a$\begin{itemize}\item $b$\end{itemize}\item $c$\end{enumerate}$d$",
            "item(aitem(b))item(c)d",
        ),
        (
            r"\begin{questions}\question $a$\begin{parts}\part[2]{$b$}\part $c$\end{parts}\end{questions}",
            "item(aitem(b)item(c))",
        ),
        (r"\part{One}$a$", "a"),
        (
            r"\begin{choices}\choice $a$\CorrectChoice $b$\choice $c$\end{choices}",
            "wrong option(a)item(b)wrong option(c)",
        ),
        (r"\begin{oneparchoices}\choice $a$\choice $b$\end{oneparchoices}", "option(a)option(b)"),
        (
            r"\begin{multipleChoice}\choice[correct]{$a$}\choice{$b$}\end{multipleChoice}",
            "item(a)wrong option(b)",
        ),
        (r"\begin{multi}{Q}\item $a$\item* $b$\end{multi}", "wrong option(a)item(b)"),
        (r"$a$\footnote{so {$b$}}$c$", "afootnote(b)c"),
        (r"\begin{frame}{T}$a$\end{frame}\frame<2>{$b$}", "frame(a)frame(b)"),
        (
            r"\begin{tabular}{l|c}\hline $a$ & \makecell{$b$\\$c$}\\[2pt]\hline & $d\&$\\\hline\end{tabular}",
            r"table(row(cell(a)cell(bc))row(cell()cell(d\&)))",
        ),
        (r"\begin{itemize}\item {$a$", "item(a)"),
    ],
)
def test_latex(read, text, expected):
    assert read("a.tex", text).sketch == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("- $a$\n  1. $b$\n- $c$\n\n$d$", "item(aitem(b))item(c)d"),
        *(
            (f"{marker} So:\n\n    $$a$$\n{marker} $b$\n\n$c$", "item(a)item(b)c")
            for marker in ("(a)", "b.", "c)", "(@)", "(@good)", "#.", "(iii)", "A. ", "(1)")
        ),
        ("(a) So\n\n    (i) and\n\n        $$a$$", "item(item(a))"),
        ("Term\n:   So\n\n    $$a$$", "item(a)"),
        ("$a$[^n]\n\n[^n]: So\n\n    $$b$$\n\n$c$^[or $d$]", "afootnote(b)cfootnote(d)"),
        ("B. Russell wrote $a$, as in\n(1) above.", "a"),
        ("- [ ] $a$\n- [x] $b$", "wrong option(a)item(b)"),
        ("- [ ] $a$\n- [ ] $b$", "option(a)option(b)"),
        ("| $a$ | |\n|:--|--:|\n| $|b|$ | $c$ |\n\n$d$", "table(row(cell(a)cell())row(cell(|b|)cell(c)))d"),
        ("$a$ | $b$\n--- | ---", "table(row(cell(a)cell(b)))"),
        ("<table><tr><td>$a$<td>$b$<tr><th>$c$</th></table>", "table(row(cell(a)cell(b))row(cell(c)))"),
        (r"\begin{enumerate}\item $a$\item $b$\end{enumerate}", "item(a)item(b)"),
        (r"\begin{array}{l}a\end{array}", r"\begin{array}{l}a\end{array}"),
        ("$$\na\n- b\n$$", "a-b"),
    ],
)
def test_markdown(read, text, expected):
    assert read("a.md", text).sketch == expected


def test_a_display_that_is_code_gets_a_notice(read):
    assert read("a.md", "So\n\n    $$a=b$$").messages[0].startswith("a.md:3: this formula is indented")


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("$$a=b$$ {#eq-one}", "eq-one"),
        ("$$\na=b\n$$ (one)\n", "one"),
        ("$$a=b$$ (see) above", ""),
        ("```{math}\n:label: one\n:nowrap:\na=b\n```", "one"),
        ("```{math}\n---\nlabel: one\n---\na=b\n```", "one"),
        ("\\begin{equation}a=b (\\#eq:one)\\end{equation}", "eq:one"),
    ],
)
def test_labels(read, text, label):
    found = read("a.Rmd", text)
    assert (found.formulas[0].label, found.latex[0].removesuffix(r"\label{eq:one}")) == (label, "a=b")


@pytest.mark.parametrize(
    ("name", "written", "label"),
    [
        ("a.Rmd", r"\@ref(eq:a)", "eq:a"),
        ("a.qmd", "@eq-a", "eq-a"),
        ("a.qmd", "([-@Eq-a])", "eq-a"),
        ("a.md", "{eq}`a`", "a"),
        ("a.md", r"$\eqref{a}$", "a"),
        ("a.tex", r"(\ref{a})", "a"),
        ("a.tex", r"\Cref{a}", "a"),
    ],
)
def test_references(read, name, written, label):
    items = read(name, f"By {written}. Ask me@eq-b.").source.items
    assert (
        "".join(each.text for each in items if isinstance(each, Prose))
        == rf"By \eqref{{{label}}}. Ask me@eq-b."
    )
