import json

import pytest

from stepcheck.errors import InputError

DEFINITION = r"\newcommand{\f}[1]{#1^2}"
SCRIPT = r"""<script>MathJax = {tex: {macros: {RR: "{\\bf R}", f: ["#1^2", 1]}}};</script>"""


@pytest.mark.parametrize(
    ("name", "others"),
    [
        (
            "ch/a.md",
            {"_config.yml": "sphinx: {config: {mathjax3_config: {tex: {macros: {f: ['#1^2', 1]}}}}}"},
        ),
        ("ch/a.md", {"myst.yml": "project:\n math:\n  '\\f': '#1^2'"}),
        ("ch/a.md", {"conf.py": "mathjax3_config = {'tex': {'macros': {'f': [r'#1^2', 1]}}}"}),
        (
            "ch/a.qmd",
            {"_quarto.yml": "format:\n pdf:\n  include-in-header:\n  - file: m.tex", "m.tex": DEFINITION},
        ),
        ("ch/a.qmd", {"_quarto.yml": f"include-in-header:\n text: |\n  {SCRIPT}"}),
        (
            "ch/a.qmd",
            {"_quarto.yml": "", "ch/_metadata.yml": "include-before-body: m.html", "ch/m.html": SCRIPT},
        ),
        (
            "a.Rmd",
            {
                "_output.yml": "x::pdf_book:\n a: !expr f()\n includes:\n  in_header: t/m.tex",
                "t/m.tex": DEFINITION,
            },
        ),
        ("a.Rmd", {"index.Rmd": f"$$a=b$$\n\n{DEFINITION}"}),
        (
            "ch/a.tex",
            {"main.tex": rf"\documentclass{{book}}{DEFINITION}\begin{{document}}\input{{ch/a}}\def\f{{}}"},
        ),
        (
            "ch/a.tex",
            {
                "main.tex": r"\documentclass{book}\begin{document}\input{macros}\mychapter{1}{ch}",
                "macros.tex": DEFINITION,
            },
        ),
    ],
)
def test_macros_of_the_project(read, name, others):
    found = read(name, r"$\f{x}$", others)
    assert (found.latex, found.messages) == (["x^2"], [])
    assert {path.name for path in found.source.files if path.exists()} >= {
        each.split("/")[-1] for each in others
    }


def test_a_main_file_that_does_not_name_the_chapter_is_not_its_own(read):
    main = rf"\documentclass{{book}}{DEFINITION}\begin{{document}}\input{{ab}} a % \input{{a}}"
    assert read("a.tex", r"$\f x$", {"main.tex": main.replace(" a ", "\n a ")}).latex == [r"\fx"]


@pytest.mark.parametrize(
    "head",
    [
        "---\nmath:\n  '\\f': '#1^2'\n---",
        "---\noutput:\n  pdf_document:\n    includes:\n      in_header: m.tex\n---",
        r"\input{m}",
        "{{< include m.tex >}}",
        SCRIPT,
        f"```{{=html}}\n{SCRIPT}\n```",
        f"::: {{.hidden}}\n$$\n{DEFINITION}\n$$\n:::",
        f'<div style="display:none">\n\\({DEFINITION}\\)\n</div>',
    ],
)
def test_macros_of_the_page(read, head):
    found = read("a.qmd", head + "\n\n$\\f{x}$", {"m.tex": DEFINITION})
    assert (found.latex, found.messages) == (["x^2"], [])


@pytest.mark.parametrize(
    ("kind", "source"),
    [("raw", DEFINITION), ("code", f"%%latex\n{DEFINITION}"), ("code", f"%%html\n{SCRIPT}")],
)
def test_macros_of_a_cell(read, kind, source):
    cells = [{"cell_type": kind, "source": source}, {"cell_type": "markdown", "source": r"$\f{x}$"}]
    assert read("a.ipynb", json.dumps({"cells": cells})).latex == ["x^2"]


@pytest.mark.parametrize(
    "line",
    [
        "{{< include p/b.md >}}",
        "{{< include /p/b.md >}}",
        "```{r, child='p/b.md'}\n```",
        '```{r one, child = c("p/b.md")}\n```',
        "```{r}\n#| child: p/b.md\n```",
        "`r knitr::knit_child('p/b.md')`",
        "```{include} p/b.md\n```",
    ],
)
def test_included_pages(read, line):
    found = read("a.Rmd", f"$a$\n\n{line}\n\n$\\f c$", {"p/b.md": f"{DEFINITION}\n$b$"})
    assert (found.latex, found.messages) == (["a", "b", "c^2"], [])
    assert (found.formulas[1].place.file, found.formulas[1].place.line) == ("p/b.md", 2)


@pytest.mark.parametrize(
    ("text", "others", "notice"),
    [
        ("{{< include b.qmd >}}", {}, "a.qmd:1: cannot find b.qmd"),
        ("```{r, child=files}\n```", {}, "a.qmd:1: it takes R"),
        ("```{eval-rst}\n.. math:: a=b\n```", {}, "a.qmd:1: the formulas in this {eval-rst} block"),
        ("", {"_quarto.yml": "macros: ["}, "_quarto.yml:1: this YAML is not valid"),
        ("", {"_quarto.yml": "include-in-header: m.tex"}, "_quarto.yml:1: cannot find m.tex"),
    ],
)
def test_notices(read, text, others, notice):
    assert read("a.qmd", text, others).messages[0].startswith(notice)


def test_a_circle_of_pages_is_refused(read):
    with pytest.raises(InputError, match=r"b.qmd:1: the includes are recursive: a.qmd -> b.qmd -> a.qmd"):
        read("a.qmd", "{{< include b.qmd >}}", {"b.qmd": "{{< include a.qmd >}}"})


@pytest.mark.parametrize(
    "command",
    [
        r"\subimport*{p/}{b}",
        r"\import*{p}{b.tex}",
        r"\subincludefrom{p/}{b}",
        r"\def\d{p}\def\e{\d/}\subimport{\e}{b}",
    ],
)
def test_an_imported_file_has_its_own_folder(read, command):
    others = {"p/b.tex": r"$b$\input{c}", "p/c.tex": "$c$", "c.tex": "$other$"}
    assert read("a.tex", command, others).latex == ["b", "c"]


def test_a_page_may_use_an_environment_of_the_project(read):
    others = {"_output.yml": "in_header: m.tex", "m.tex": r"\newenvironment{e}{\[}{\]}"}
    assert read("a.Rmd", r"\begin{e}a=b\end{e}", others).latex == ["a=b"]
