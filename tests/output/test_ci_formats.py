"""SARIF, JUnit and GitHub annotations, held to the rules of their specifications."""

import json
import re
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest

from report_samples import awkward, derivation, everything, result, slip
from stepcheck.output import render
from stepcheck.results import Report


def sarif_run(report, **options):
    log = json.loads(render(report, "sarif", **options))
    assert log["version"] == "2.1.0"
    (run,) = log["runs"]
    return run


@pytest.mark.parametrize("report", [everything(), awkward()])
def test_sarif_results_refer_to_rules_regions_and_valid_uris(report):
    run = sarif_run(report, strict=True)
    assert len(run["results"]) >= 2
    for each in run["results"]:
        assert run["tool"]["driver"]["rules"][each["ruleIndex"]]["id"] == each["ruleId"]
        assert each["level"] in ("note", "warning", "error")
        place = each["locations"][0]["physicalLocation"]
        assert re.fullmatch(r"([\w.~/-]|%[0-9A-F]{2})+", place["artifactLocation"]["uri"], re.ASCII)
        assert 1 <= place["region"]["startLine"] <= place["region"]["endLine"]
        assert not re.search(r"[{}]|\]\(", re.sub(r"\{\{|\}\}", "", each["message"]["text"]))
        assert isinstance(each["suppressions"], list)


def test_sarif_marks_only_what_fails_as_an_error():
    def levels(**options):
        results = sarif_run(everything(), **options)["results"]
        return [(each["ruleId"], each["level"], len(each["suppressions"])) for each in results]

    both = [("refuted", "note", 1), ("refuted", "error", 0)]
    assert levels() == [*both, ("changed", "warning", 0)]
    assert levels(strict=True) == [*both, ("undecided", "error", 0), ("unread", "error", 0)]


def test_sarif_tells_of_unusable_input_and_of_what_was_not_checked():
    (invocation,) = sarif_run(everything())["invocations"]
    assert invocation["executionSuccessful"] is False
    error, _, gaps = invocation["toolExecutionNotifications"]
    assert (error["level"], error["message"]["text"]) == ("error", "the file includes itself")
    assert gaps["message"]["text"].startswith("Not checked: 1 undecided step")
    assert sarif_run(Report())["results"] == []


@pytest.mark.parametrize(
    ("file", "uri"), [("a b/kap:æ#1.tex", "a%20b/kap%3A%C3%A6%231.tex"), ("/a b.md", "file:///a%20b.md")]
)
def test_sarif_uris(file, uri):
    (each,) = sarif_run(Report((slip(file=file),)))["results"]
    assert each["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] == uri


def test_a_sarif_fingerprint_follows_the_step_not_its_line():
    steps = (slip(id="one", line=3), slip(id="one", line=9), slip(id="two", line=3))
    first, moved, other = (each["partialFingerprints"] for each in sarif_run(Report(steps))["results"])
    assert first == moved != other


# The attributes that each element needs, those that it may have besides, and its children.
JUNIT = {
    "testsuites": ("", "name tests failures errors", "testsuite"),
    "testsuite": ("name tests failures errors", "skipped", "testcase system-out"),
    "testcase": ("name", "classname", "failure error skipped system-out"),
    **dict.fromkeys(("failure", "error", "skipped"), ("", "type message", "")),
    "system-out": ("", "", ""),
}


def junit(report, **options):
    return ElementTree.fromstring(render(report, "junit", **options).encode())


@pytest.mark.parametrize("report", [everything(), awkward(), Report()])
def test_junit_has_only_what_the_schema_allows(report):
    for element in junit(report).iter():
        needed, optional, children = (set(names.split()) for names in JUNIT[element.tag])
        assert needed <= set(element.attrib) <= needed | optional
        assert {child.tag for child in element} <= children


def test_junit_passes_only_what_holds():
    root = junit(everything())
    assert root.attrib == {"name": "stepcheck", "tests": "11", "failures": "1", "errors": "1"}
    assert [suite.get("skipped") for suite in root] == ["2", "3", "0", "0"]
    assert sum(not len(case) for case in root.iter("testcase")) == 4
    assert "at: x = 1\nleft: 4\nright: 2" in root.find(".//failure").text
    assert junit(everything(), strict=True).get("failures") == "3"


def test_junit_names_are_unique_and_free_of_line_numbers():
    root = junit(Report((result("proved", line=7), result("proved", line=8))))
    assert [case.get("name") for case in root.iter("testcase")] == ["a = b", "a = b (2)"]


def annotations(report, **options):
    """Read as the runner does: properties end at the first `::`, and are split at commas."""
    found = []
    for line in render(report, "github", **options).splitlines():
        if match := re.fullmatch(r"\s*::(\w+) (.*?)::(.*)", line):
            properties = dict(pair.split("=", 1) for pair in match[2].split(","))
            found.append(
                (match[1], {key: unquote(value) for key, value in properties.items()}, unquote(match[3]))
            )
    return found


def test_an_annotation_survives_the_characters_of_its_own_syntax():
    ((level, properties, message),) = annotations(Report((slip(file="a,b::50%0A.tex", reason="5%25 off"),)))
    assert level == "error"
    assert properties == {
        "file": "a,b::50%0A.tex",
        "line": "12",
        "endLine": "13",
        "title": "stepcheck: refuted",
    }
    assert "refuted: 5%25 off\nstep: (x+1)^2 = x^2 + 1\n" in message


def test_annotations_are_for_what_is_new():
    assert annotations(derivation()) == []
    assert [level for level, _, _ in annotations(everything())] == ["error", "error", "warning", "notice"]
    assert [level for level, _, _ in annotations(everything(), strict=True)] == ["error"] * 4 + ["notice"]


def test_users_text_starts_no_command_of_its_own():
    lines = render(awkward(), "github").splitlines()
    assert len([line for line in lines if line.lstrip().startswith("::")]) == len(annotations(awkward())) == 3
