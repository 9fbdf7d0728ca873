from markdown_it import MarkdownIt

from report_samples import awkward, everything, math, result, slip
from stepcheck.results import Report


def test_a_result_prints_its_evidence():
    assert str(slip(reading=None)).splitlines() == [
        "refuted: (x+1)^2 = x^2 + 1",
        "  the sides differ",
        "  given x > 0",
        "  at x = 1, the left side is 4 and the right 2",
        "  fix: (x+1)^2 = x^2 + 2*x + 1",
    ]
    assert repr(result("proved")) == "<Result proved: a = b; a reason>"


def test_a_result_typesets_itself():
    shown = slip()._repr_markdown_()
    assert shown.startswith(r"**refuted**: $\displaystyle (x+1)^2 = x^2 + 1$")
    assert r"fix: $\displaystyle (x+1)^2 = x^2 + 2x + 1$" in shown
    assert math("x/2", r"\frac{x}{2}")._repr_latex_() == r"$\displaystyle \frac{x}{2}$"


def test_unread_notation_is_shown_as_source():
    assert result("unread", r"\oddity")._repr_markdown_().startswith(r"**unread**: `\oddity = b`")


def test_a_report_shows_few_steps_whole_and_of_many_only_the_findings():
    assert everything()._repr_markdown_().count("**proved**") == 3
    report = Report((*(result("proved") for _ in range(50)), *(slip() for _ in range(25))))
    shown = report._repr_markdown_()
    assert str(report) == "50 proved, 25 refuted"
    assert (shown.count("**proved**"), shown.count("**refuted**")) == (0, 20)
    assert shown.endswith("`steps` holds 5 more.")


def test_users_text_makes_no_markup_in_a_notebook():
    html = MarkdownIt("commonmark").render(awkward()._repr_markdown_())
    assert "window.ran" in html
    assert not any(tag in html for tag in ("<script", "<img", "<a ", "\x1b"))
