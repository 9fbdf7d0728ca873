import re
from dataclasses import replace

import pytest

from report_samples import derivation, everything, joined, result
from stepcheck.output import write_reports
from stepcheck.results import Outcome, Role, Verdict, Work


def written(report, folder):
    paths = write_reports(report, folder)
    assert set(paths) == set(folder.iterdir())
    return {path.name: path.read_text(encoding="utf-8") for path in paths}


def test_the_same_report_gives_the_same_files_anywhere(tmp_path):
    report = everything()
    files = written(report, tmp_path / "new" / "folder")
    assert set(files) == {"report.html", "report.md", "report.json", "errata-growth.html", "errata-growth.md"}
    assert files == written(report, tmp_path / "other")


@pytest.mark.parametrize("suffix", ["md", "html"])
def test_a_sheet_gives_place_printed_form_counterexample_and_correction(tmp_path, suffix):
    sheet = written(everything(), tmp_path)[f"errata-growth.{suffix}"].split("</head>")[-1]
    words = ["Notes on growth", "3.9", "The text prints", "Correction", "left side", "prints is right"]
    places = [sheet.index(word) for word in words]
    assert places == sorted(places)
    assert "growth.py" not in sheet and "notes.tex" not in sheet


def test_errata_follow_the_order_of_the_text(tmp_path):
    report = joined(*(derivation(at, name=at) for at in ("3.10", "10.1", "3.9")))
    sheet = written(report, tmp_path)["errata-growth.md"]
    assert re.findall(r"^### (.*):", sheet, re.MULTILINE) == ["3.9", "3.10", "10.1"]


def test_an_erratum_whose_correction_is_in_doubt_is_not_sent_to_an_author(tmp_path):
    report = derivation()
    first, printed, corrected, last = report.steps
    doubtful = replace(corrected, outcome=Outcome(Verdict.UNDECIDED, "time limit"), alert="not shown to hold")
    files = written(replace(report, steps=(first, replace(printed, known=False), doubtful, last)), tmp_path)
    assert "No erratum is confirmed. The sheet leaves out 2 steps" in files["errata-growth.md"]
    assert "The text prints" not in files["errata-growth.md"]
    assert "**Alert:** not shown to hold" in files["report.md"]


@pytest.mark.parametrize(
    "more",
    [
        [result("proved", note="a remark, and no answer")],
        [result("undecided", role=Role.ANSWER)],
        [result("proved", role=Role.ANSWER), result("refuted", role=Role.ANSWER)],
    ],
)
def test_an_answer_is_called_right_only_if_it_is_marked_and_all_of_it_holds(tmp_path, more):
    report = derivation()
    ending = [replace(each, step=replace(each.step, section=report.sections[0].id)) for each in more]
    files = written(replace(report, steps=(*report.steps[:-1], *ending)), tmp_path)
    assert "is right" not in "".join(files.values())


def test_any_key_gives_a_sheet_of_its_own_inside_the_folder(tmp_path):
    report = joined(*(derivation(work=Work(key), name=key) for key in ("../a/B", "a b", "???")))
    sheets = {name for name in written(report, tmp_path) if name.endswith(".md")} - {"report.md"}
    assert sheets == {"errata-a-b.md", "errata-a-b-2.md", "errata-text.md"}
