import json

from report_samples import awkward, derivation, everything, result, slip
from stepcheck.output import render
from stepcheck.results import Place, Report

CONTRACT = {"id", "file", "line", "end_line", "lhs", "relation", "rhs", "verdict", "reason", "known"}
CONTRACT |= {"counterexample", "fix", "source"}


def loaded(report, **options):
    return json.loads(render(report, "json", **options))


def test_the_fields_of_the_contract_are_there():
    data = loaded(everything())
    assert data["schema"] == 1
    assert data["summary"] == {
        "proved": 3,
        "tested": 1,
        "refuted": 2,
        "undecided": 1,
        "assumed": 1,
        "unread": 1,
    }
    assert [CONTRACT - set(step) for step in data["steps"]] == [set()] * 9
    assert data["errors"] == [{"file": "broken.tex", "line": 4, "text": "the file includes itself"}]
    assert data["exit_code"] == 2


def test_a_refuted_step_has_its_counterexample_and_fix():
    (step,) = loaded(Report((slip(),)))["steps"]
    assert (step["line"], step["end_line"], step["known"], step["source"]) == (12, 13, False, None)
    assert step["counterexample"] == {"point": {"x": "1"}, "lhs": "4", "rhs": "2", "certified": True}
    assert step["fix"] == {
        "side": "rhs",
        "latex": "x^2 + 2x + 1",
        "text": "x^2 + 2*x + 1",
        "edit": "add 2*x",
        "others": [],
    }


def test_an_erratum_is_known_cited_and_tied_to_its_correction():
    data = loaded(derivation())
    _, printed, corrected, _ = data["steps"]
    assert (printed["known"], printed["role"], corrected["role"]) == (True, "printed", "corrected")
    assert printed["source"] == {"work": "growth", "at": "3.9"}
    assert printed["erratum"] == corrected["erratum"] is not None
    assert (corrected["rhs"], corrected["counterexample"]) == (r"\frac{n^{s} - 1}{s}", None)
    assert data["sections"][0]["unchecked"][0]["reason"] == "the data are not given"


def test_only_a_notebook_has_cells():
    steps = loaded(Report((result("proved", place=Place("a.ipynb", 9, 9, 2)), result("proved"))))["steps"]
    assert [step.get("cell", "none") for step in steps] == [2, "none"]


def test_strictness_shows_in_what_fails():
    report = Report((result("undecided"),))
    assert [loaded(report, strict=strict)["steps"][0]["fails"] for strict in (False, True)] == [False, True]


def test_any_text_comes_back_from_plain_ascii():
    text = render(Report((result("proved", "σ𝔼\x1b\x7f"),)), "json")
    assert text.isascii()
    assert json.loads(text)["steps"][0]["lhs"] == "σ𝔼\x1b\x7f"
    assert "\ufffd" in loaded(awkward())["steps"][0]["file"]
