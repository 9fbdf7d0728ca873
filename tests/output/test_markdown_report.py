import re

import pytest
from markdown_it import MarkdownIt

from report_samples import awkward, derivation, everything, joined, math, result, slip
from stepcheck.output import render
from stepcheck.output.markdown_math import Typesetter
from stepcheck.results import Report

PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def formulas(page):
    return [token for token in PARSER.parse(page) if token.type == "fence"]


def test_totals_and_findings_come_before_the_derivations():
    page = render(everything(), "markdown")
    assert re.findall("^## (.*)", page, re.MULTILINE) == [
        "Findings",
        "Changes since the baseline",
        "Results",
        "Errata",
        "Not checked",
        "Derivations",
    ]
    assert page.startswith("<!-- Written by stepcheck")
    assert "At `x = 1` the left side is `4` and the right side is `2`." in page
    assert "Read as `(x + 1)^2 = x^2 + 1`" in page
    assert {(token.info, token.level) for token in formulas(page)} == {("math", 0)}


def test_the_table_has_a_row_a_text():
    page = render(joined(derivation(), derivation("3.10", name="other")), "markdown")
    assert "| Text | Results | Steps | Proved | Tested | Slips | Not checked |" in page
    assert "| Notes on growth | 2 | 8 | 4 | 2 | 2 | 2 |" in page


@pytest.mark.parametrize(
    ("latex", "block"),
    [
        (r"\operatorname{Var}X", "```math\n\\mathop{\\mathrm{Var}}\\nolimits X\n```"),
        ("a<b", "```math\na< b\n```"),
        ("x^{2}3", "```math\nx^2 3\n```"),
        ("\\substack{a \\\\\n b}", "```math\n\\substack{a \\\\ b}\n```"),
        (r"\phantom{x}", "`text`"),
        (r"\ownmacro", "`text`"),
        (r"\frac{1}{2}" * 60, "`text`"),
    ],
    ids=range(7),
)
def test_formulas_avoid_what_github_refuses(latex, block):
    assert Typesetter().block(math("text", latex)) == block


def test_a_long_report_spends_the_allowance_on_findings_and_keeps_every_step():
    steps = [result("proved", math(f"{n}/2", rf"\frac{{{n}}}{{2}}"), line=n) for n in range(1200)]
    page = render(Report((*steps, slip())), "markdown")
    assert [token.content for token in formulas(page)] == ["(x+1)^2 = x^2 + 1\n", "(x+1)^2 = x^2 + 2x + 1\n"]
    assert all(f"`{n}/2 = b`" in page for n in range(1200))


def test_findings_alone_do_not_overspend():
    page = render(joined(*(derivation(name=f"d{n}") for n in range(300))), "markdown")
    typeset = [token.content for token in formulas(page)] + re.findall(r"\$`(.*?)`\$", page)
    assert 1900 < sum(latex.count("{") + 1 for latex in typeset) <= 2000


@pytest.mark.parametrize(("field", "listed"), [("reason", 400), ("note", 0)])
def test_steps_that_hold_give_way_before_anything_is_cut(field, listed):
    steps = [result("proved", **{field: "x" * 1500}) for _ in range(400)]
    page = render(Report((*steps, result("undecided", reason="time limit"))), "markdown")
    assert page.count("- **proved** ·") == listed
    assert "HTML and JSON reports" in page
    assert page.endswith("time limit\n")


def test_a_page_too_large_for_github_is_cut_and_says_so():
    page = render(Report((*(result("unread", "x" * 1500) for _ in range(400)), slip())), "markdown")
    assert len(page.encode()) < 500 * 1024
    assert "left side is `4`" in page
    assert "The rest is left out" in page.splitlines()[-1]


def test_users_text_makes_no_markup():
    html = PARSER.render(render(awkward(), "markdown"))
    plain = {"h1", "h2", "h3", "h4", "h5", "p", "br", "ul", "li", "strong", "code", "pre"}
    assert set(re.findall(r"<(\w+)", html)) <= plain | {"table", "thead", "tbody", "tr", "th", "td"}
    assert "<strong>b</strong>" not in html
    assert re.findall(r"<td[^>]*>(\d+)</td>", html) == ["1", "4", "2", "0", "1", "1", "1"]
