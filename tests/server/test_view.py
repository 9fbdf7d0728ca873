"""What the editor is shown for each kind of outcome, which is given by hand."""

from dataclasses import replace

import pytest
from lsprotocol import types as lsp

from planned_reports import report_of
from stepcheck.results import Fix, Math, Outcome, Verdict
from stepcheck.server.buffer import Buffer
from stepcheck.server.view import View

TEXT = "Så $a + 1 = b$.\n\n$$c + 1\n= d\n= e$$\n"
HINT = "If that is meant, add the comment `stepcheck: assume a > 0`."
FIX = Fix("rhs", Math("2d", "2d"), "double it", ("halve it",))


@pytest.fixture
def buffer(tmp_path):
    (path := tmp_path / "a.md").write_text(TEXT, "utf-8")
    first, second, third = (each.step for each in report_of(str(path)).steps)
    suspect = Outcome(Verdict.UNDECIDED, "it fails", suspect=True, rules=("H1",), fix=FIX)
    outcomes = (Outcome(Verdict.UNDECIDED, "open", notes=(HINT,)), suspect, replace(suspect, slip=second.id))
    opened = Buffer("file:///a.md", path, TEXT, 1)
    opened.take(zip((first, second, third), outcomes, strict=True), whole=True)
    return opened


def actions(buffer, line, column):
    at = lsp.Position(line, column)
    found = View(buffer, "utf-16").actions(lsp.Range(at, at))
    return {each.title: [(str(e.range), e.new_text) for e in each.edit.changes[buffer.uri]] for each in found}


def test_a_hint_a_suspect_and_the_step_that_it_breaks(buffer):
    hint, suspect = View(buffer, "utf-8").diagnostics()
    assert (hint.severity, str(hint.range)) == (lsp.DiagnosticSeverity.Hint, "0:5-0:14")
    assert (suspect.severity, suspect.code, str(suspect.range)) == (
        lsp.DiagnosticSeverity.Warning,
        "H1",
        "3:0-3:3",
    )
    assert [str(each.location.range) for each in suspect.related_information] == ["3:2-4:3"]


def test_a_note_s_comment_is_a_quick_fix_anywhere_on_its_line(buffer):
    found = actions(buffer, 0, 0)
    assert found["Add the comment `stepcheck: assume a > 0`"] == [
        ("0:3-0:3", "<!-- stepcheck: assume a > 0 -->")
    ]


def test_a_fix_moves_with_the_text_and_goes_when_its_step_is_edited(buffer):
    title = "Fix: double it (one of 2 edits that fit)"
    buffer.change("New\n" + TEXT, 2)
    assert actions(buffer, 5, 2)[title] == [("4:2-4:2", "2")]
    buffer.change("New\n" + TEXT.replace("= d", "= 3d"), 3)
    assert actions(buffer, 4, 2) == {}
