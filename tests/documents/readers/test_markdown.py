import pytest

from stepcheck.documents.source import Directive, Formula, Prose


@pytest.mark.parametrize(
    ("text", "display"),
    [
        ("$$a=b$$", True),
        ("so\n$$\na=b\n$$ {#eq-one}", True),
        ("$$\n\na=b\n\n$$", True),
        (r"\[ a=b \]", True),
        (r"\\[ a=b \\]", True),
        ("\\begin{align*}\na=b\n\\end{align*}", True),
        ("$$\\begin{equation}a=b\\end{equation}$$", True),
        ("```math\na=b\n```", True),
        ("```{math}\n:label: one\n\na=b\n```", True),
        ("```{math} a=b\n```", True),
        (":::{math}\na=b\n:::", True),
        ("```{=latex}\n\\begin{equation}a=b\\end{equation}\n```", True),
        ("````{note}\n```python\n'$x$'\n```\n$$a=b$$\n````", True),
        ("```{prf:theorem}\n$$a=b$$\n```\n```\n$x$\n```", True),
        ("!!! note\n\n    $$a=b$$\n\ntext", True),
        ("> $$\n> a\n> =b\n> $$", True),
        ("> ```math\n> a=b\n> ```", True),
        ("1. one\n\n    $$\n    a=b\n    $$", True),
        ("- > > $$a\n  > > =b$$", True),
        ("$$\na\n=\nb\n$$", True),
        ("$$\na\n\n    =b\n$$", True),
        ("$$a % = c\n=b$$", True),
        ("so $a=b$.", False),
        ("so $ a = b $.", False),
        ("so $a\n=b$.", False),
        (r"so \(a=b\).", False),
        (r"so \\(a=b\\).", False),
        ("so $`a=b`$.", False),
        ("so {math}`a=b`.", False),
        ("| x | y |\n|---|---|\n| 1 | $a=b$ |", False),
        ("It costs $5 and $a=b$, or $6.", False),
    ],
)
def test_each_way_to_write_a_formula(read, text, display):
    found = read("a.md", text)
    assert (found.latex, found.broken, found.headings[2:], found.messages) == (["a=b"], [], [], [])
    assert found.formulas[0].display is display


@pytest.mark.parametrize(
    "text",
    [
        "`$a=b$` and ``x ` $a=b$``",
        "```\n$$a=b$$\n```",
        "```{r, echo=FALSE}\nd$a = d$b\n```",
        "```{code-cell} python\n'$a=b$'\n```",
        "~~~latex\n$a=b$\n~~~",
        "text\n\n    $a=b$",
        "<!-- $a=b$\n\n$$c=d$$ -->",
        "<pre>$a=b$</pre>",
        "% $a=b$",
        "---\ntitle: $a=b$\n---\ntext",
        "From $5 to $10, or $5-$10; $5 + tax = $8.",
        "5$ + 3$ = 8$",
        r"\$a=b\$",
        "Set $HOME and then $PATH.",
        r"As in \[1\] and \[Smith\].",
        "https://example.org/?$top=1&$skip=2",
    ],
)
def test_what_is_not_mathematics(read, text):
    found = read("a.md", text)
    assert (found.latex, found.broken) == ([], [])


def test_rows_are_not_markdown(read):
    found = read("a.md", "$$\na\n> b\n- c\n===\n$$")
    assert (found.latex, found.headings) == (["a>b-c==="], [])


def test_details_inside_formulas(read):
    found = read("a.Rmd", r"$x\_1 = 50% + y$, $a$$b$, $2 x$, $$f \text{ if $x$}$$ $g \text{ if $x$}$")
    assert found.latex == ["x_1=50%+y", "a", "b", "2x", r"f\text{if$x$}", r"g\text{if$x$}"]


def test_plain_text_has_no_indented_code(read):
    assert read("a.txt", "text\n\n      $a=b$").latex == ["a=b"]


def test_a_blank_line_separates_the_formulas_of_a_fence(read):
    assert read("a.md", "```{math}\na=b\n\nc=d\n```").latex == ["a=b", "c=d"]


def test_macros_from_formulas_prose_and_front_matter(read):
    text = "---\nheader-includes:\n - \\def\\c{3}\n---\n"
    text += "\\newcommand{\\b}{2}\n\n$\\newcommand{\\a}{1}$ $\\a+\\b=\\c$"
    assert read("a.md", text).latex == ["1+2=3"]


@pytest.mark.parametrize("name", ["a.md", "a.tex"])
@pytest.mark.parametrize("gap", ["\n\nThen we have\n\n", "\nthen we have\n", "\nso\n", "\n\n"])
@pytest.mark.parametrize(
    "broken",
    [
        "$$x=y",
        "x=y$$",
        "$x=y",
        r"\[x=y",
        r"\(x=y",
        r"\begin{align}x=y",
        r"$$\frac{x=y$$",
        r"$x}=y$",
        r"${x=y$",
    ],
)
def test_a_broken_formula_costs_only_itself(read, name, gap, broken):
    found = read(name, gap.join(["$$a=b$$", broken, "$$c=d$$", "$e=f$", r"\[g=h\]", "$$i=j$$"]))
    assert found.latex == ["a=b", "c=d", "e=f", "g=h", "i=j"]
    assert [each.place.line for each in found.broken] == [1 + gap.count("\n")]


@pytest.mark.parametrize("name", ["a.md", "a.tex"])
@pytest.mark.parametrize("broken", ["$x=y", "x=y$"])
def test_an_unclosed_dollar_spares_its_paragraph(read, name, broken):
    found = read(name, f"Let {broken} for $f(a)$, so $c=d$.")
    assert (found.latex, [each.cause for each in found.broken]) == (["f(a)", "c=d"], ["$ is never closed"])


def test_an_unclosed_fence_is_reported(read):
    assert read("a.md", "$a$\n\n```\n$b$").messages[0].startswith("a.md:3: this fence is never closed")


def test_headings_and_blocks(read):
    found = read("a.qmd", "# One {#sec-a}\n\nTwo\n---\n\n::: {#thm-x}\n$a$\n:::\n```\n# no\n```")
    assert [(each.title, each.kind, each.closes, each.place.line) for each in found.headings] == [
        ("One", "section", False, 1),
        ("Two", "section", False, 3),
        ("", "theorem", False, 6),
        ("", "theorem", True, 8),
    ]


def test_directives_keep_their_order(read):
    text = "<!-- stepcheck: assume K > 1 -->\nSo\n$$a % stepcheck: ignore\n=b$$ `<!-- stepcheck: no -->`"
    found = read("a.md", text)
    assert [type(item) for item in found.source.items] == [Directive, Prose, Directive, Formula]
    said = [(each.text, each.place.line, each.inside) for each in found.directives]
    assert said == [("assume K > 1", 1, False), ("ignore", 3, True)]
