"""The typeset text of a document in the HTML report."""

import re
from html.parser import HTMLParser
from pathlib import Path

import pytest

from planned_reports import report_of
from report_samples import AWKWARD
from stepcheck.output import render
from stepcheck.output.text_view import pages


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def blocks(name, text, fixes=()):
    Path(name).write_text(text, "utf-8", "replace")
    (page,) = pages(report_of(name, fixes))
    return page.blocks


def words(block):
    return " ".join(re.sub("<[^>]*>", "", block.html).split())


def signs(found):
    return re.findall(r'<(\w+) class="sign (\w+)"[^>]*>([^<]*)<', "".join(each.html for each in found))


@pytest.mark.parametrize(
    "formula",
    [
        r"$a + 1 = b \le c$",
        r"\[ \boxed{a + 1 = b \le c} \]",
        r"\def\is{=} \begin{align} a + 1 &\is b \label{x} \\[2pt] &\overset{(1)}{\le} c \end{align}",
        r"\begin{equation}\begin{split} a + 1 &= b \\ &\leq {\color{red} c} \end{split}\end{equation}",
    ],
)
def test_each_sign_has_its_own_verdict(formula):
    found = blocks("a.tex", formula, {"b": "d"})
    assert signs(found) == [("mo", "refuted", "="), ("mo", "proved", "≤")]
    assert found[-1].tone == "refuted"


def test_a_sign_that_is_no_step_has_no_colour_and_source_keeps_its_signs():
    found = blocks("a.md", r"For $x \in A$, $y := 2$ and $\oddity{x} < 1$.")
    assert signs(found) == [("mo", "proved", "≔"), ("span", "proved", "&lt;")]


def test_markdown_is_set_in_blocks_with_their_lines():
    text = "# On $x$\nSome **bold $y$ words**,\n[a link](http://a.b).\n\n"
    text += "- one\n- two\n\n$$\n1 + 1 = 2\n$$\n\nEnd."
    found = blocks("a.md", text)
    assert [(each.kind, each.line, words(each)) for each in found] == [
        ("heading level-1", 1, "On x"),
        ("words", 2, "Some bold y words, a link."),
        ("item", 5, "• one"),
        ("item", 6, "• two"),
        ("display", 9, "1+1=2"),
        ("words", 12, "End."),
    ]
    assert re.search("<strong>bold <math>.*</math> words</strong>", found[1].html)


def test_latex_loses_its_commands_and_keeps_its_words():
    text = "\\section{On $x$}\\label{s}\nBy~\\ref{e}, \\emph{caf\\'e} costs 5\\% --- so.\n"
    text += "\\begin{theorem}[Sums]\n$1 + 1 = 2$\n\\end{theorem}\n\\input{b}"
    Path("b.tex").write_text("More.")
    found = blocks("a.tex", text)
    assert list(map(words, found[:2])) == ["On x", "By [e], café costs 5% — so."]
    assert [words(each).replace("[Sums]", "Sums") for each in found[2:]] == [
        "Theorem Sums",
        "1+1=2",
        "b.tex",
        "More.",
    ]


@pytest.mark.parametrize("name", ["a.md", "a.tex"])
def test_users_text_stays_text(name):
    hostile = AWKWARD.replace("\x00", "").replace("```", "") + "\ue0000\ue001 \ue0020"
    text = (
        f"$1 + 1 = 2$\n\n# {hostile}\n\n{hostile}\n\n$$\\text{{{hostile}}} = \\href{{x}}{{y}}$$\n\n${hostile}"
    )
    Path(name).write_text(text, "utf-8", "replace")
    page = render(report_of(name), "html")
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.extend([tag, *dict(attributes)])
    parser.feed(page.partition('<h2 id="text">')[2].partition("</section>")[0])
    assert "data-step" in tags
    assert {"script", "img", "a", "href", "src", "onerror", "style"} & set(tags) == set()
    assert not re.search("[\x07\x1b\u202e]", page)
