"""Rules, suspects, slips and conditions, in each format."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from report_samples import result, slip
from stepcheck.output import FORMATS, render
from stepcheck.output.findings import sift
from stepcheck.results import Report

FILLER = tuple(result("proved", line=100 + number) for number in range(10))


def suspect(**more):
    return result("undecided", "s", "t", **{"line": 2, "suspect": True, "rules": ("H203",)} | more)


def one_slip(first=None, second=None):
    second = result("refuted", "x^2 + 1", "w", line=14, slip="first", **second or {})
    return Report((slip(id="first", rules=("R101",), **first or {}), second, *FILLER))


def levels(report, **options):
    sarif = json.loads(render(report, "sarif", **options))["runs"][0]["results"]
    commands = [line for line in render(report, "github", **options).splitlines() if line.startswith("::")]
    return [(each["ruleId"], each["level"]) for each in sarif], [line.split()[0][2:] for line in commands]


def test_json_says_why_and_keeps_both_steps_of_a_slip():
    steps = (*one_slip().steps[:2], suspect(), result("proved", conditions=("x > 0",)))
    steps += (result("assumed", unchecked_result=True),)
    fields = ("rules", "suspect", "slip", "conditions", "unchecked_result")
    assert [
        [step[name] for name in fields] for step in json.loads(render(Report(steps), "json"))["steps"]
    ] == [
        [["R101"], False, None, [], False],
        [[], False, "first", [], False],
        [["H203"], True, None, [], False],
        [[], False, None, ["x > 0"], False],
        [[], False, None, [], True],
    ]


def test_one_slip_is_one_finding():
    text = render(one_slip(), "text")
    assert text.count(": refuted: ") == 1
    assert "also     The same slip breaks notes.tex:14: `x^2 + 1 = w`" in text
    assert text.endswith("Failed: 1 slip (2 refuted steps).\n")
    assert levels(one_slip()) == ([("refuted", "error")], ["error"])
    counts = ElementTree.fromstring(render(one_slip(), "junit").encode())[0].attrib
    assert (counts["tests"], counts["failures"], counts["skipped"]) == ("12", "1", "1")


@pytest.mark.parametrize(
    "report",
    [
        one_slip(first={"known": True}),
        one_slip(first={"slip": "second"}, second={"id": "second"}),
        one_slip(second={"alert": "it holds now"}),
        Report(one_slip().steps[1:]),
        Report((suspect(id="first"), *one_slip().steps[1:])),
    ],
    ids=["into a known error", "in a circle", "an alert", "into nothing", "into a suspect"],
)
def test_folding_hides_no_failure(report):
    assert sift(report).steps == sift(report, strict=True).steps == report.steps


def test_suspects_follow_the_findings_however_many_steps_are_undecided():
    undecided = tuple(result("undecided", line=50 + number) for number in range(20))
    text = render(Report((suspect(), slip(), *undecided)), "text")
    assert text.index(": refuted: ") < text.index("1 suspect. ") < text.index(":2: suspect: a reason [H203]")
    assert "21 undecided (1 suspect)" in text
    assert "stepcheck rule H203" in text


def test_a_suspect_is_a_warning_unless_the_run_is_strict_or_knows_it():
    report = Report((suspect(), *FILLER))
    assert levels(report) == ([("suspect", "warning")], ["warning"])
    assert levels(report, strict=True) == ([("suspect", "error")], ["error"])
    assert (report.exit_code(), report.exit_code(strict=True)) == (0, 1)
    assert render(report, "text").endswith("Nothing is refuted, but 1 step is suspect.\n")
    known = Report((suspect(known=True), *FILLER))
    assert levels(known) == ([("suspect", "note")], [])
    assert ": suspect" not in render(known, "text")


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_gives_rules_conditions_and_other_fixes(format):
    finding = slip(rules=("R101",), fix=replace(slip().fix, others=("halve it",)))
    text = render(Report((finding, result("proved", conditions=("q ≠ 17",)), *FILLER)), format)
    assert [words for words in ("R101", "halve it", " 17") if words not in text] == []


def test_a_condition_is_no_outright_pass():
    assert render(Report((result("proved", conditions=("x > 0",)),)), "text").splitlines()[-2:] == [
        "1 step: 1 proved. 1 step holds only under conditions that are not stated.",
        "Nothing is refuted.",
    ]


def test_a_condition_is_said_once():
    def text(note):
        return render(Report((result("proved", conditions=("x > 0",), notes=(note,)),)), "text")

    assert text("Checked for x > 0.").count("x > 0") == 1
    assert "y < 1" in text("Checked for y < 1, x > 0.")


def test_stated_results_are_counted_apart_from_definitions():
    report = Report((result("assumed"), result("assumed"), result("assumed", unchecked_result=True)))
    assert "Not checked: 1 stated result and 2 definitions or premises." in render(report, "text")
