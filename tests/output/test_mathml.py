from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stepcheck.output.mathml import mathml
from stepcheck.output.page import math, message, prose
from stepcheck.results import Math


def tree(latex):
    return ElementTree.fromstring(f"<p>{mathml(latex, display=True).replace('<wbr>', '')}</p>")


@pytest.mark.parametrize(
    ("latex", "piece"),
    [
        (r"\frac{a}{2}", "<mfrac><mi>a</mi><mn>2</mn></mfrac>"),
        ("a<b", "<mo>&lt;</mo>"),
        (r"\mathrm{d}x", '<mi mathvariant="normal">d</mi><mi>x</mi>'),
        (r"\Gamma \gamma", '<mi mathvariant="normal">Γ</mi><mi>γ</mi>'),
        (r"\boldsymbol{\beta}", "𝜷"),
        (r"\ln x", '<mi>ln</mi><mspace width="0.167em"></mspace><mi>x</mi>'),
        (r"\ln(x)", "<mi>ln</mi><mo"),
        ("a = -b", '<mo form="prefix">−</mo>'),
        ("a - b", "<mo>−</mo>"),
        (r"a \iff b", ">⟺</mo>"),
        (r"\left(x\right)", '<mo stretchy="false">(</mo>'),
        (r"\left(\frac12\right)", '<mo stretchy="true"'),
        (r"\big\{ x \big\}", ">{</mo>"),
        (r"\text{if $x$}", "</mtext><mi>x</mi>"),
        (r"a \\[2pt] &+ \nicefrac12", "<mi>a</mi><mo>+</mo>"),
        (r"\begin{pmatrix}1\end{pmatrix}^T", "<msup><mrow><mo>(</mo><mtable>"),
        (r"a \not= b", "<mo>≠</mo>"),
        (r"a \not\in b", "<mo>∉</mo>"),
        ("f'", "<mi>f</mi><mi>′</mi></mrow>"),
        (r"\overline{ab}", '<menclose notation="top">'),
        (r"\begin{pmatrix}[c] & b\end{pmatrix}", "<mi>c</mi>"),
        (r"\lim_{x \to 0} x", "<munder>"),
        (r"\begin{aligned} a &= b \\ &= c \end{aligned}", "<mtable"),
        ("x \\label{eq:1} % a comment\n + y", "<mi>x</mi><mo>+</mo><mi>y</mi>"),
    ],
)
def test_typesetting(latex, piece):
    assert piece in mathml(latex, display=True)


@pytest.mark.parametrize(
    "latex",
    [
        "",
        "{x",
        "x}",
        r"\frac{a}",
        "x^",
        r"a \not< b",
        r"\left( x",
        r"\nosuchmacro{x}",
        "{a & b}",
        r"\href{https://example.org}{x}",
        r"\style{display:none}{x}",
        r"\def\a{\a\a}\a",
        r"\text{&#x3C;}",
        "{" * 3000 + "x" + "}" * 3000,
        "x+" * 5000 + "x",
    ],
    ids=lambda latex: latex[:20],
)
def test_what_would_not_be_shown_faithfully_is_refused(latex):
    assert mathml(latex) is None


def test_the_source_stands_in_for_what_does_not_convert():
    assert math(Math("<b> & x", r"\nosuchmacro")) == "<code>&lt;b&gt; &amp; x</code>"


@pytest.mark.parametrize("command", ["text", "operatorname", "mathrm", "mbox", "fbox", "color"])
def test_markup_inside_a_command_stays_text(command):
    typeset = math(Math("text", rf'\{command}{{"><img src=x>}} y'))
    assert "<img" not in typeset and "< img" not in typeset


def test_a_long_sum_may_break_but_loses_nothing():
    terms = [f"{n}x" for n in range(1, 30)]
    page = tree(" + ".join(terms))
    assert len(page) == len(terms)
    assert [len(clause) for clause in tree(" + ".join(terms) + " = a + b")] == [len(terms), 2]
    assert "".join(page.itertext()) == "+".join(terms)
    assert len(tree("a + b")) == 1


def test_a_message_shows_quoted_source_as_code():
    assert message("write `a<b` for <c>") == "write <code>a&lt;b</code> for &lt;c&gt;"


def test_prose_typesets_mathematics_but_not_prices():
    assert prose("The case $x<1$ <b>") == "The case <math><mi>x</mi><mo>&lt;</mo><mn>1</mn></math> &lt;b&gt;"
    assert prose("between $5 and $6") == "between $5 and $6"


PIECES = [
    r"x",
    r"2",
    r"{",
    r"}",
    r"^",
    r"_",
    r"<",
    r">",
    r'"',
    r"&",
    r"\\",
    r"$",
    r"(",
    r")",
    r"\left(",
    r"\right)",
    r"\frac",
    r"\text{",
    r"\sqrt",
    r"\color{",
    r"\hspace{",
    r"\operatorname{",
    r"\begin{cases}",
    r"\end{cases}",
    r"\big",
    r"\mathbf",
    r"<script>",
    r"onclick=",
    r"\rule{",
    r"\middle",
]


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=8), st.integers(0, 2))
def test_any_text_gives_plain_mathml_or_nothing(pieces, closers):
    latex = "".join(pieces) + "}" * closers
    if mathml(latex, display=True) is not None:
        for element in tree(latex).iterfind(".//math//*"):
            assert element.tag.startswith("m")
            assert not any(name.startswith(("on", "href", "style", "class")) for name in element.attrib)
