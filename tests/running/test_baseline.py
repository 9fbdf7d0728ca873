import os
import shutil
from pathlib import Path

import pytest

from running_samples import report, step, write
from stepcheck.errors import InputError
from stepcheck.running.baseline import Baseline

FILE = Path("baseline.json")
SAMPLE = Path(__file__).parent / "formats/baseline-1.json"


def record(*rows, covered=("notes.md",)):
    write(dict.fromkeys(covered, ""))
    Baseline(FILE, create=True).update(report(*rows), covered)


def compare(*rows, covered=("notes.md",), file=FILE):
    return Baseline(file).compare(report(*rows), covered)


def test_the_first_format_opens_and_is_written_byte_for_byte():
    rows = (
        ("proved", step(r"\frac{2x}{2}", "x", section="Vækst")),
        ("refuted", step("(x + 2)^2", "x^2 + 2x + 4", section="Vækst")),
    )
    shutil.copy(SAMPLE, "old.json")
    assert [result.known for result in compare(*rows, file=Path("old.json")).steps] == [True, True]
    record(*rows)
    assert FILE.read_bytes() == SAMPLE.read_bytes()


@pytest.mark.parametrize(
    "moved", [step(line=90), step(section="Renamed"), step(" a\n", "b "), step(file="renamed.md")]
)
def test_a_known_error_stays_known_when_it_moves(moved):
    record(("refuted", step()))
    if moved.place.file != "notes.md":
        os.rename("notes.md", moved.place.file)
    after = compare(("refuted", moved), covered=[moved.place.file])
    assert (after.exit_code(), after.steps[0].known, after.notices) == (0, True, ())


@pytest.mark.parametrize(
    ("lhs", "known"),
    [
        (r"\left( \dfrac{a}{b} \right)^{2}\,c", True),
        (r"\displaystyle\bigl(\frac{a}{b}\bigr)^2\ c", True),
        (r"(\frac{a}{b})^{2c}", False),
        (r"(\frac{b}{a})^2 c", False),
    ],
)
def test_a_known_error_stays_known_when_only_its_look_changes(lhs, known):
    record(("refuted", step(r"(\frac{a}{b})^2 c")))
    assert compare(("refuted", step(lhs))).steps[0].known == known


@pytest.mark.parametrize("moved", [{"section": "Renamed"}, {"file": "renamed.md"}])
def test_a_step_that_was_moved_and_edited_is_still_told_of(moved):
    record(("proved", step()))
    edited = step("a", r"\oops", **moved)
    os.rename("notes.md", edited.place.file)
    assert "held before" in compare(("unread", edited), covered=[edited.place.file]).steps[0].change


def test_an_entry_excuses_one_step_only():
    record(("refuted", step()))
    after = compare(("refuted", step(section="Copy")), ("refuted", step()))
    assert [result.known for result in after.steps] == [False, True]
    assert compare(("refuted", step(file="copy.md")), covered=["copy.md"]).exit_code() == 1


def test_an_error_edited_into_another_is_new():
    record(("refuted", step("a", "b")))
    assert compare(("refuted", step("a", "c"))).exit_code() == 1


def test_an_error_fixed_in_one_section_does_not_excuse_another():
    record(("refuted", step()), ("proved", step(section="Two")))
    assert compare(("proved", step()), ("refuted", step(section="Two"))).exit_code() == 1


@pytest.mark.parametrize(
    ("before", "now", "edited", "code", "change"),
    [
        ("proved", "refuted", step(), 1, "held before"),
        ("proved", "refuted", step("a", "c"), 1, "held before"),
        ("proved", "undecided", step(), 0, "can no longer be checked"),
        ("tested", "assumed", step("c", "b"), 0, "can no longer be checked"),
        ("proved", "unread", step(r"a = \oops", ""), 0, "replaces a step that held"),
        ("refuted", "proved", step(), 0, "now fixed"),
        ("refuted", "tested", step("a", "c"), 0, "now fixed"),
        ("refuted", "unread", step("a", "?"), 0, "was a known error"),
        ("undecided", "refuted", step(), 1, "was undecided"),
    ],
)
def test_changes_are_told(before, now, edited, code, change):
    record((before, step()))
    after = compare((now, edited))
    assert (after.exit_code(), after.steps[0].known) == (code, False)
    assert change in after.steps[0].change


def test_a_weaker_argument_is_no_change():
    record(("proved", step()))
    assert compare(("tested", step())).steps[0].change is None


def test_a_known_error_that_is_gone_is_told_unless_its_file_was_not_checked():
    record(("refuted", step()))
    assert "a known error is gone: a = b" in compare().notices[0].text
    assert compare(covered=()).notices == ()


def test_strict_fails_only_on_steps_that_are_newly_unsettled():
    record(("unread", step()))
    assert compare(("unread", step())).exit_code(strict=True) == 0
    assert compare(("unread", step()), ("undecided", step("c", "d"))).exit_code(strict=True) == 1


def test_updating_some_files_keeps_the_others_and_drops_deleted_ones():
    files = ["a.md", "b.md", "c.md"]
    record(*(("refuted", step(file, file=file)) for file in files), covered=files)
    os.remove("c.md")
    record(("proved", step("new", file="a.md")), covered=["a.md"])
    text = FILE.read_text()
    assert [f'"lhs": "{name}"' in text for name in (*files, "new")] == [False, True, False, True]


def test_the_working_folder_does_not_matter(monkeypatch):
    record(("refuted", step(file="ch/a.md")), covered=["ch/a.md"])
    monkeypatch.chdir("ch")
    assert compare(("refuted", step(file="a.md")), covered=["a.md"], file=".." / FILE).exit_code() == 0


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_it_opens_as_windows_saves_it(encoding):
    FILE.write_text(SAMPLE.read_text("utf-8"), encoding, newline="\r\n")
    assert compare(("refuted", step("(x+2)^2", "x^2+2x+4"))).exit_code() == 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "it is empty"),
        ('{\n"stepcheck_baseline": 1,\n"files": {', r"json:3: .*not JSON"),
        ("{\n<<<<<<< HEAD\n", r"json:2: .*merge conflict"),
        pytest.param("[" * 100_000, "damaged", id="deep"),
        ('{"schema": 1, "steps": []}', "not a stepcheck baseline"),
        ('{"stepcheck_baseline": "1"}', "not a format number"),
        ('{"stepcheck_baseline": 2}', "newer stepcheck"),
        ('{"stepcheck_baseline": 1, "files": []}', "damaged"),
        ('{"stepcheck_baseline": 1, "files": {"a.md": [3]}}', "step 1 of a.md"),
        (SAMPLE.read_text("utf-8").replace("proved", "fine"), "unknown verdict 'fine'"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_even_for_an_update(text, words):
    FILE.write_text(text, "utf-8")
    with pytest.raises(InputError, match=words):
        Baseline(FILE, create=True)
    assert FILE.read_text("utf-8") == text


def test_a_missing_file_says_how_to_make_it():
    with pytest.raises(InputError, match="--update-baseline"):
        Baseline(FILE)
