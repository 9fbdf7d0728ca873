"""Patches, held to what `git apply` makes of them, and the positions that they rest on."""

import json
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from planned_reports import report_of
from stepcheck.documents.readers import read_source
from stepcheck.documents.source import Directive, Formula
from stepcheck.output import render
from stepcheck.output.author_file import AuthorFile
from stepcheck.output.edits import comment_edit, hints
from stepcheck.output.line_hashes import LineHashes
from stepcheck.output.patch import make_patch
from stepcheck.results import Fix, Math, Outcome, Verdict

SIGN = {"x^2 - 2x + 1": "x^2 + 2x + 1"}


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def apply(patch, folder="."):
    subprocess.run(["git", "apply"], input=patch.data, cwd=folder, check=True, capture_output=True)


def patched(name, content, fixes):
    Path(name).write_bytes(content := content.encode() if isinstance(content, str) else content)
    patch = make_patch(report_of(name, fixes))
    assert Path(name).read_bytes() == content
    assert patch.data, patch.remarks
    apply(patch)
    return Path(name).read_bytes()


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("utf-8", "Så 𝔼 é"),
        ("utf-8-sig", "Så"),
        ("cp1252", "Så é –"),
        ("mac-roman", "Été à côté"),
        ("cp1251", "Раскроем скобки и получим"),
        ("cp932", "この式を展開すると次のように表示されます"),
        ("utf-16", "Så 𝔼 上"),
        ("utf-16-be", "Så"),
    ],
)
def test_every_other_byte_stays(encoding, words, end):
    text = f"{words} $(x+1)^2 = x^2 - 2x + 1$.{end}{end}{words}"
    assert patched("a.md", text.encode(encoding), SIGN) == text.replace("- 2x", "+ 2x").encode(encoding)


def test_mixed_encodings_and_line_ends_stay():
    data = "é é\r\r\n\nå ".encode() + b"\xe5 $(x+1)^2 = x^2 - 2x + 1$\r\n"
    assert patched("a.md", data, SIGN) == data.replace(b"- 2x", b"+ 2x")


@pytest.mark.parametrize(
    ("before", "old", "new", "after"),
    [
        (
            "y &= a \\\\ % a - b\n  &\\quad - b \\label{b}",
            r"a \quad - b",
            r"a \quad + b",
            "y &= a \\\\ % a - b\n  &\\quad + b \\label{b}",
        ),
        ("y = a % - b\n - b", "a - b", "a + b", "y = a % - b\n + b"),
        ("y = a\n + b\n + c", "a + b + c", "a + c", "y = a\n + c"),
        ("y = a + b + c", "a + b + c", "a + c", "y = a + c"),
        ("y = a +\n b", "a + b", "a + 2b", "y = a +\n 2b"),
        ("y = a  +  b", "a + b", "a + b - 1", "y = a  +  b - 1"),
        ("y = a + b", "a + b", r"\frac{a + b}{2}", r"y = \frac{a + b}{2}"),
        (r"y\le-a", "-a", "a", r"y\le a"),
        (r"y = 2\pi", r"2\pi", r"2\pi r", r"y = 2\pi r"),
        (r"y = \half{a - b}", r"\half{a - b}", r"\half{a + b}", r"y = \half{a + b}"),
        (r"y = \half{a} + 1", r"\half{a} + 1", r"\frac{a}{3} + 1", r"y = \frac{a}{3} + 1"),
    ],
)
def test_only_what_the_fix_changes_is_changed(before, old, new, after):
    page = "\\newcommand{\\half}[1]{\\frac{#1}{2}}\n\\begin{align}\n@\n\\end{align}\n"
    assert patched("a.tex", page.replace("@", before), {old: new}).decode() == page.replace("@", after)


@pytest.mark.parametrize("options", [{"indent": 1, "ensure_ascii": False}, {}])
@pytest.mark.parametrize("split", [True, False])
def test_a_notebook_keeps_its_json(options, split):
    def notebook(side):
        text = f'Så "𝔼"\r\n$$\n\\int x dx =\n{side}\n$$'
        code = {"cell_type": "code", "source": ["x^2"], "outputs": []}
        cell = {"cell_type": "markdown", "source": text.splitlines(True) if split else text}
        return json.dumps({"cells": [code, cell], "nbformat": 4}, **options).encode()

    assert patched("a.ipynb", notebook("x^2"), {"x^2": r"\frac{x^2}{2}"}) == notebook(r"\frac{x^2}{2}")


@pytest.mark.parametrize(
    ("name", "text", "old", "new"),
    [
        ("a.typ", "$ (x+1)^2 &= x^2 \\ // - 2x\n & @ 2 x + 1 $\n", r"x^2 \ - 2 x + 1", r"x^2 \ + 2 x + 1"),
        (
            "a.ptx",
            "<section><p>&lt; <md><mrow>a &lt; b <!-- - --> @ c</mrow></md></p></section>",
            "b - c",
            "b + c",
        ),
    ],
)
def test_typst_and_pretext_are_patched_in_their_own_syntax(name, text, old, new):
    assert patched(name, text.replace("@", "-"), {old: new}).decode() == text.replace("@", "+")


def test_an_included_file_is_patched_from_a_folder_of_a_repository(monkeypatch):
    subprocess.run(["git", "init", "-q"], check=True)
    Path("book/part one").mkdir(parents=True)
    monkeypatch.chdir("book")
    Path("main.tex").write_text("\\def\\sq#1{#1^2}\n\\input{part one/kap å}\n$1 + 1 = 3$\n")
    (chapter := Path("part one/kap å.tex")).write_text("$x x = -\\sq{x}$ and $y y = 2\\sq{y}$\n", "utf-8")
    apply(make_patch(report_of("main.tex", {r"-\sq{x}": r"\sq{x}", r"2\sq{y}": r"\sq{y}", "3": "2"})))
    assert chapter.read_text() == "$x x = \\sq{x}$ and $y y = \\sq{y}$\n"
    assert "$1 + 1 = 2$" in Path("main.tex").read_text()


def test_a_file_outside_the_working_folder_says_where_to_apply(tmp_path, monkeypatch):
    Path("a.md").write_text("$1 + 1 = 3$\n")
    Path("sub").mkdir()
    monkeypatch.chdir("sub")
    patch = make_patch(report_of("../a.md", {"3": "2"}))
    assert patch.remarks[-1].endswith(f"Apply it in {tmp_path.resolve()}.")
    apply(patch, tmp_path)
    assert Path("../a.md").read_text() == "$1 + 1 = 2$\n"


@pytest.mark.parametrize(
    ("text", "fixes", "why"),
    [
        (r"\def\eq{1 + 1 = 3} $\eq$", {"3": "2"}, "in a macro"),
        (r"\def\eq#1{#1 + 1 = #1} $\eq{3}$", {"3": "4"}, "would not read as the fix"),
        (r"\begin{align} y &= a \\ &+ b \end{align}", {"a + b": r"\frac{a + b}{2}"}, "across rows"),
    ],
)
def test_what_cannot_be_patched_safely_is_only_told(text, fixes, why):
    Path("a.tex").write_text(text)
    patch = make_patch(report_of("a.tex", fixes))
    assert (patch.data, why in patch.remarks[0]) == (b"", True), patch


def test_a_file_that_changed_since_the_check_is_left_alone():
    Path("a.md").write_text("$1 + 1 = 3$\n")
    report = report_of("a.md", {"3": "2"})
    Path("a.md").write_text("Now $1 + 2 = 3$\n")
    assert make_patch(report).data == b""


def test_a_suspect_is_patched_only_when_strict_and_other_fixes_are_named():
    Path("a.md").write_text("$1 + 1 = 3$\n")
    fix = Fix("rhs", Math("2", "2"), "write 2 for 3", ("write 2 for 1",))
    report = report_of("a.md", {"3": "2"}, verdict=Verdict.UNDECIDED, suspect=True, fix=fix)
    assert make_patch(report).data == b""
    patch = make_patch(report, strict=True)
    assert b"+$1 + 1 = 2$" in patch.data
    assert patch.remarks[0] == "a.md:1: write 2 for 3. 2 edits fit. Instead: write 2 for 1."


def test_one_side_gets_one_fix():
    Path("a.md").write_text("$1 + 1 = 3 = 4 - 2$\n")
    first, second = (report := report_of("a.md", {"3": "2", "4 - 2": ""})).steps
    second = replace(second, outcome=replace(second.outcome, fix=Fix("lhs", Math("1 + 1", ""), "other")))
    assert b"+$1 + 1 = 2 = 4 - 2$" in make_patch(replace(report, steps=(first, second))).data


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        (r"$a + 1 \overset{!}{=} b \leq c$", [r"a + 1|\overset{!}{=}|b", r"b|\leq|c"]),
        (r"\def\is{=} $a + 1 \is b$", [r"a + 1|\is|b"]),
        ("$$a + 1 =$$ $$b$$", ["a + 1|=|b"]),
        (r"$|x| < 1 \iff -1 < x < 1$", [r"|x| < 1|\iff|-1 < x < 1"]),
        (r"\begin{align} a+1 &= b, \quad \text{for } t \in T \\ &= c \end{align}", ["a+1|=|b", "b|=|c"]),
    ],
)
def test_spans_are_what_the_author_wrote(text, parts):
    Path("a.tex").write_text(text)
    spans = [each.step.spans for each in report_of("a.tex").steps]
    found = ["|".join(text[s.start : s.end] for s in (*each.lhs, each.relation, *each.rhs)) for each in spans]
    assert found[-len(parts) :] == parts


def test_sarif_has_columns_and_the_line_hash_that_github_computes():
    Path("a.md").write_text("# T\r\n\r\n𝔼 $1 + 1 = 3$\r\n", "utf-8", newline="")
    (found,) = json.loads(render(report_of("a.md", {"3": "2"}), "sarif"))["runs"][0]["results"]
    region = found["locations"][0]["physicalLocation"]["region"]
    assert region == {"startLine": 3, "startColumn": 5, "endLine": 3, "endColumn": 14}
    line_hash = LineHashes("𝔼$1+1=3$\n".encode()).of(1)
    assert found["partialFingerprints"]["primaryLocationLineHash"] == line_hash
    # Values that github/codeql-action gives.
    assert LineHashes(b"").of(1) == "c129715d7a2bc9a3:1"
    assert LineHashes(b" a\nb\n  \t\tc\n d").of(2) == "54703d4cd895b18:1"
    assert LineHashes(b"the same line\n" * 30).of(3).endswith(":3")


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("a.tex", "$u$ so $y = 2$", "$u$ so % C\n$y = 2$"),
        (
            "a.tex",
            "So\n  \\begin{align*}\n y &= 2\n\\end{align*}",
            "So\n  % C\n  \\begin{align*}\n y &= 2\n\\end{align*}",
        ),
        (
            "a.tex",
            "\\def\\be{\\[}\\def\\ee{\\]}\n\\be y = 2 \\ee",
            "\\def\\be{\\[}\\def\\ee{\\]}\n% C\n\\be y = 2 \\ee",
        ),
        ("a.md", "$u$ so $y = 2$", "$u$ so <!-- C -->$y = 2$"),
        ("a.md", "> $$\n> y = 2\n> $$", "> <!-- C -->\n> $$\n> y = 2\n> $$"),
        ("a.typ", "$u$ so $y = 2$", "$u$ so /* C */ $y = 2$"),
        ("a.typ", "So\n  $ y = 2 $", "So\n  // C\n  $ y = 2 $"),
        (
            "a.ptx",
            "<section><p><m>u</m>\n <md>\n<mrow>y = 2</mrow></md></p></section>",
            "<section><p><m>u</m>\n <!-- C -->\n <md>\n<mrow>y = 2</mrow></md></p></section>",
        ),
        ("a.md", "1. $y = 2$", "1. <!-- C -->\n   $y = 2$"),
        ("a.md", "```{math}\n:label: a\ny = 2\n```", "<!-- C -->\n```{math}\n:label: a\ny = 2\n```"),
        ("a.md", "So $`y = 2`$", "So <!-- C -->$`y = 2`$"),
    ],
)
def test_a_comment_goes_just_before_its_formula_in_the_files_own_syntax(name, before, after):
    Path(name).write_text(before)
    file, comment = AuthorFile.read(name), "stepcheck: assume x > 0"
    edit = comment_edit(comment, report_of(name).steps[-1].step.spans.formula, file)
    Path(name).write_bytes(file.edited([edit]))
    assert Path(name).read_text() == after.replace("C", comment)
    *_, directive, formula = (
        i for i in read_source(Path(name), name).items if isinstance(i, Directive | Formula)
    )
    assert (directive.text, "2" in formula.latex.text) == ("assume x > 0", True)


def test_only_a_whole_comment_is_a_hint():
    notes = ("Add `stepcheck: assume x > 0`, or `stepcheck: let y = ...`; `x` is free.",)
    assert hints(Outcome(Verdict.UNDECIDED, "", notes=notes)) == ["stepcheck: assume x > 0"]
