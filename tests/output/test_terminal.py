import io
import subprocess
import sys

import pytest

from report_samples import awkward, derivation, everything, joined, result, slip
from stepcheck.errors import UsageError
from stepcheck.output import FORMATS, render, terminal
from stepcheck.output.progress import progress_bar
from stepcheck.results import Message, Report


class Tty(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def ordinary_terminal(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")


def printed(report, stream):
    terminal.print_report(report, file=stream)
    return stream.getvalue()


def many(verdict, number=20, **more):
    return Report(tuple(result(verdict, line=100 + i, **more) for i in range(number)))


def test_a_finding_gives_the_place_the_counterexample_and_the_fix():
    assert render(Report((slip(notes=("uses y = 2",)),)), "text").splitlines() == [
        "notes.tex:12: refuted: the sides differ",
        "    step     (x+1)^2 = x^2 + 1",
        "    read as  (x + 1)^2 = x^2 + 1",
        "    given    x > 0",
        "    at       x = 1",
        "    left     4",
        "    right    2",
        "    fix      (x+1)^2 = x^2 + 2*x + 1",
        "    edit     add 2*x",
        "    note     uses y = 2",
        "",
        "1 step: 1 refuted.",
        "Failed: 1 refuted step.",
    ]


def test_a_handful_of_steps_are_all_shown_with_their_evidence():
    text = render(
        Report((result("proved", strategy="series"), result("tested", points=40, digits=30))), "text"
    )
    assert "proved: a reason; strategy: series" in text
    assert "tested: a reason; agrees to 30 digits at 40 points" in text
    assert text.endswith("Every step holds.\n")


def test_evidence_that_the_reason_gives_is_not_repeated():
    text = render(Report((result("tested", reason="agrees at 40 points", points=40),)), "text")
    assert text.count("40 points") == 1


def test_the_verdict_is_not_said_twice():
    assert ": proved: by series\n" in render(Report((result("proved", reason="proved by series"),)), "text")


def test_unsettled_steps_do_not_drown_a_finding():
    report = joined(many("undecided"), Report((slip(),)), many("unread"), many("proved"))
    text = render(report, "text")
    assert [line for line in text.splitlines() if line.startswith("notes.tex:")] == [
        "notes.tex:12: refuted: the sides differ"
    ]
    assert "Not checked: 20 undecided steps and 20 unread steps. --verbose lists them." in text
    for listed in (render(report, "text", strict=True), terminal.render(report, verbose=True)):
        assert listed.count(": undecided: ") == listed.count(": unread: ") == 20
        assert "--verbose" not in listed


def test_a_few_unsettled_steps_are_listed_before_what_fails():
    text = render(joined(Report((slip(),)), many("undecided", 2), many("proved")), "text")
    assert text.count(": undecided: ") == 2
    assert text.rindex(": undecided: ") < text.index(": refuted: ")


def test_a_known_erratum_takes_one_line_and_passes():
    text = render(joined(derivation(), many("proved")), "text")
    assert "growth.py:8: known erratum: growth 3.9: the factor 1/s is missing\n\n" in text
    assert "growth.py:5: not checked: The fitted rate is 0.3 (the data are not given)" in text
    assert text.endswith("Nothing new is refuted.\n")


def test_many_known_errors_are_counted_by_text_and_do_not_drown_a_new_one():
    cited = [derivation(name=f"d{number}") for number in range(5)]
    report = joined(*cited, many("refuted", 4, known=True), Report((slip(),)))
    text = render(report, "text")
    assert "Notes on growth: 5 known errata\nnotes.tex: 4 known errors\n--verbose lists them" in text
    assert [line for line in text.splitlines() if "refuted:" in line] == [
        "notes.tex:12: refuted: the sides differ"
    ]
    assert terminal.render(report, verbose=True).count(": known") == 9


def test_a_small_run_with_a_baseline_tells_only_of_what_is_new():
    text = render(joined(many("proved", 2, known=True), Report((slip(),))), "text")
    assert (": proved: " in text, ": refuted: " in text) == (False, True)


def test_unsettled_steps_that_the_baseline_knows_are_only_counted():
    text = render(joined(many("undecided", 2, known=True), many("proved")), "text")
    assert text.splitlines()[1] == "Not checked: 2 undecided steps. --verbose lists them."


def test_alerts_and_changes_are_shown_among_many_steps():
    steps = (result("proved", alert="not refuted any more"), result("undecided", change="it held before"))
    text = render(joined(Report(steps), many("undecided")), "text")
    assert "alert    not refuted any more" in text
    assert text.count("baseline it held before") == 1
    assert text.endswith("Failed: 1 alert.\n")


def test_errors_and_notices_name_their_place():
    text = render(everything(), "text")
    assert "broken.tex:4: error: the file includes itself" in text
    assert "empty.md: notice: no mathematics" in text


def test_a_run_that_showed_nothing_does_not_sound_like_a_pass():
    assert render(many("unread"), "text").endswith("Nothing is refuted, but nothing was shown to hold.\n")
    assert render(Report(), "text") == "No steps were checked.\n"
    assert render(Report(errors=(Message("a", None, "gone"),)), "text").endswith("Failed: 1 error.\n")


def test_colour_goes_to_a_terminal_only(monkeypatch):
    assert "\x1b[" in printed(everything(), Tty())
    assert printed(everything(), io.StringIO()) == render(everything(), "text")
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert "\x1b[" in printed(everything(), io.StringIO())
    monkeypatch.setenv("NO_COLOR", "1")
    assert printed(everything(), Tty()) == render(everything(), "text")


def test_a_terminal_shows_brackets_and_long_lines_as_they_are():
    side = "E[bold] :smile: " + "x + " * 100 + "1"
    assert side in printed(Report((result("proved", side),)), Tty())


def test_a_narrow_encoding_loses_no_output():
    stream = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    terminal.print_report(Report((result("proved", "σ"),)), file=stream)
    assert rb"\u03c3 = b" in stream.buffer.getvalue()


@pytest.mark.parametrize("format", FORMATS)
def test_no_format_passes_on_a_control_character(format):
    text = render(awkward(), format)
    assert all(character.isprintable() or character in "\n\xa0" for character in text)
    assert "window.ran" in text


def test_an_unknown_format_lists_the_known_ones():
    with pytest.raises(UsageError, match="text, json, markdown"):
        render(Report(), "pdf")


def test_findings_show_above_the_bar_and_stay_only_if_the_run_is_stopped(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Tty())
    with pytest.raises(KeyboardInterrupt), progress_bar() as bar:
        for done, each in enumerate((result("proved"), slip()), 1):
            bar.found(each)
            bar(done, 7)
        during = sys.stderr.getvalue()
        raise KeyboardInterrupt
    assert during.index("notes.tex:12") < during.index("add 2*x") < during.index("2/7")
    assert "proved" not in during
    assert "notes.tex:12" in sys.stderr.getvalue().partition("Found so far")[2]


def test_a_patch_on_a_terminal_has_its_control_characters_spelt_out(capsys):
    terminal.print_patch(b" a  \x1b[2J b\r\n")
    assert capsys.readouterr().out == " a  \\x1b[2J b\n"


def test_text_and_json_load_no_heavy_library():
    code = (
        "import sys; from stepcheck.output import render; from stepcheck.results import Report;"
        "render(Report(), 'text'); render(Report(), 'json');"
        "print(*{'sympy', 'jinja2', 'latex2mathml', 'rich'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "\n"


@pytest.mark.parametrize(("stream", "drawn"), [(Tty, True), (io.StringIO, False)])
def test_progress_goes_to_standard_error_when_that_is_a_terminal(monkeypatch, capsys, stream, drawn):
    monkeypatch.setattr(sys, "stderr", stream())
    with progress_bar() as update:
        update(3, 7)
    assert "3/7" in sys.stderr.getvalue() if drawn else sys.stderr.getvalue() == ""
    assert capsys.readouterr().out == ""
