"""The command, called in this process so that SymPy is imported once."""

import json
import os
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest

from running_samples import FALSE, HEADER, TRUE, entry, write
from stepcheck import documents
from stepcheck.cli import main, session
from stepcheck.running import checking, derivations, inputs, pool, remembered
from stepcheck.settings import Settings


@pytest.fixture(scope="module", autouse=True)
def warm_engine():
    """Forked workers then inherit what the engine loads and draws on first use."""
    for job in documents.plan_expression("(x + 1)^2 = x^2 + 2x + 1 = x^2 + k").steps:
        job.run(Settings())


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["check", *arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code, out=out, err=err)

    return run


@pytest.fixture
def data(check):
    return lambda *arguments: json.loads(check(*arguments, "--format", "json").out)


@pytest.fixture
def sent(monkeypatch):
    """How many steps each run sent to workers."""
    counts, real = [], checking._outcomes
    monkeypatch.setattr(
        checking, "_outcomes", lambda jobs, *rest: counts.append(len(jobs)) or real(jobs, *rest)
    )
    return counts


def verdicts(report):
    return [(step["file"], step["verdict"]) for step in report["steps"]]


def test_exit_codes(check):
    write({"true.md": TRUE, "false.md": FALSE, "odd.md": r"$$\mystery{x} + 1 = 2 x + \other$$"})
    runs = [["true.md"], ["false.md"], ["odd.md"], ["odd.md", "--strict"], ["false.md", "missing.md"]]
    assert [check(*arguments).code for arguments in runs] == [0, 1, 0, 1, 2]


def test_a_fault_of_our_own_is_not_taken_for_a_refuted_step(check, monkeypatch):
    monkeypatch.setattr(session, "find_inputs", lambda options: 1 / 0)
    run = check("a.md")
    assert (run.code, run.err.count("\n")) == (2, 1)
    assert "internal error: ZeroDivisionError" in run.err


def test_an_expression_with_and_without_its_assumption(check):
    assert check("-e", "sqrt(x^2) = x").code == 1
    assert check("-e", "sqrt(x^2) = x = 2x/2", "--assume", "x > 0", "--strict").code == 0
    assert os.listdir() == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "nothing to check"),
        (["a.md", "--jobs", "0"], "jobs must be"),
        (["a.md", "--timeout", "nan"], "timeout must be"),
        (["a.md", "--format", "pdf"], "pdf"),
        (["a.md", "--update-baseline"], "needs --baseline"),
        (["a.md", "--baseline", "none.json"], "no such baseline"),
        (["a.md", "--baseline", "a.md", "--update-baseline"], "left as it is"),
        (["a.md", "--macros", "none.sty"], "none.sty: no such file"),
        (["a.md", "--assume", "x >"], "cannot read"),
        (["a.md", "--config", "none.toml"], "none.toml: no such file"),
        (["a.md", "--output", "./a.md"], "is an input"),
        ([".", "--output", "a.md"], "is an input"),
        (["book.tex", "--output", "part.tex"], "is an input"),
        (["a.md", "--output", "."], "a folder, not a file"),
        (["a.md", "--output", "part.tex/x"], "a file, not a folder"),
        (["a.md", "--report", "part.tex"], "a file, not a folder"),
        (["-e", "x + 1"], "no relation"),
        (["-e", "1 = 1", "--watch"], "needs a file"),
    ],
)
def test_usage_errors_say_why_and_touch_nothing(check, arguments, words):
    files = {"a.md": TRUE, "book.tex": r"\input{part}", "part.tex": TRUE}
    write(files)
    run = check(*arguments)
    assert (run.code, run.out) == (2, "")
    assert words in run.err
    assert {name: Path(name).read_text() for name in set(os.listdir()) - {".stepcheck_cache"}} == files


def test_bad_files_are_reported_with_their_lines_and_the_rest_are_checked(data, monkeypatch):
    monkeypatch.setattr(derivations, "_LEAST_SECONDS", 0)
    monkeypatch.setattr(pool, "_GRACE", 0.5)
    good = entry("good", "d.equal(x + x, 2 * x)")
    write(
        {
            "a_raises.py": HEADER + entry("bad", "1 / 0") + good,
            "b_syntax.py": HEADER + "def (",
            "c_exits.py": HEADER + "raise SystemExit(0)",
            "d_dies.py": HEADER + entry("bad", "import os; os._exit(0)") + good,
            "e_spins.py": HEADER + entry("bad", "for _ in iter(int, 1): x + 1") + good,
            "f_sleeps.py": HEADER + "import time\ntime.sleep(3600)",
            "g_checks.py": "import stepcheck\nstepcheck.check('.')",
            "h_asks.py": HEADER + "input()",
            "i.ipynb": "{",
            "j_unrelated.py": "open('ran', 'w')",
            "k.md": TRUE,
        }
    )
    report = data(".", "--timeout", "0.5", "--jobs", "3")
    lines = {error["file"][0]: error["line"] for error in report["errors"]}
    assert lines == {"a": 6, "b": 4, "c": 4, "d": 5, "e": 6, "f": 5, "g": 2, "h": 4, "i": 1}
    assert [step["file"][0] for step in report["steps"]] == list("adek")
    assert not os.path.exists("ran")


@pytest.mark.skipif(not pool.can_fork(), reason="the fault is planted through a fork")
def test_a_crash_in_a_reader_costs_one_file(data, monkeypatch):

    real = documents.plan_document
    monkeypatch.setattr(
        documents, "plan_document", lambda p, name, **k: real(p, name, **k) if name == "b.md" else 1 / 0
    )
    write({"a.md": TRUE, "b.md": FALSE})
    report = data(".")
    assert ([error["file"] for error in report["errors"]], verdicts(report)) == (
        ["a.md"],
        [("b.md", "refuted")],
    )


def test_what_a_derivation_prints_or_changes_reaches_no_report_and_no_other_file(data):
    write(
        {
            "a.py": HEADER
            + "import os\nos.chdir('/')\nos.write(1, b'noise')\n"
            + entry("a", "d.equal(x, x + 0)")
        }
    )
    write({"b.py": HEADER + "open('b.py').close()\n" + entry("b", "print('noise')", "d.equal(x, x + 1)")})
    assert verdicts(data(".", "--jobs", "1")) == [("a.py", "proved"), ("b.py", "refuted")]


def test_a_step_may_use_a_class_from_its_own_file(data):
    own = "from sympy import Function\nclass f(Function):\n    is_real = True\n"
    write({"a.py": HEADER + own + entry("a", "d.equal(f(x) * (x + 1), f(x) * x + f(x))")})
    [step] = data("a.py")["steps"]
    assert "unexpected error" not in step["reason"]
    assert step["verdict"] != "refuted"


def test_an_erratum_is_known_only_while_it_checks_out(check):
    for printed, code in (("x**2", 0), ("2 * x", 1)):
        write({"a.py": HEADER + entry("a", f"d.erratum(x + x, printed={printed}, corrected=2 * x)")})
        assert check("a.py").code == code


def test_an_included_file_is_reported_once_with_the_macros_of_its_book(data):
    book = r"\newcommand{\sq}[1]{(#1)^2}\input{a}"
    write({"a.tex": r"$$\sq{x + 2} = x^2 + 2x + 4$$", "book.tex": book, "handout.tex": book})
    assert verdicts(data(".")) == verdicts(data("a.tex", "book.tex")) == [("a.tex", "refuted")]


def test_a_file_that_lends_its_macros_is_still_checked(data):
    write({"a.tex": FALSE, "b.md": TRUE})
    assert verdicts(data(".", "--macros", "a.tex")) == [("a.tex", "refuted"), ("b.md", "proved")]


def test_changed_checks_what_reads_the_edited_files(data):
    write({"defs.tex": r"\def\two{2}", "book.tex": r"\input{defs} $$x + x = \two x$$", "other.md": FALSE})
    write({"stepcheck.toml": "", "script.py": "open('ran', 'w')"})
    assert verdicts(data("--changed", "defs.tex", "script.py")) == [("book.tex", "proved")]
    assert len(data("--changed", "stepcheck.toml")["steps"]) == 2
    assert not os.path.exists("ran")


def test_jobs_order_and_cache_do_not_change_a_result(data):
    write({"a.md": TRUE + "\n" + FALSE, "b.py": HEADER + entry("b", "d.equal((x + 1)**3, x**3 + 1)")})
    runs = [("a.md", "b.py", "-j1", "--no-cache"), ("b.py", "a.md", "-j3"), (".",)]
    first, *others = (sorted(data(*run)["steps"], key=lambda step: step["id"]) for run in runs)
    assert others == [first, first]


def test_an_unchanged_step_is_not_checked_again(check, sent):
    write({"a.md": f"{TRUE}\n# Next\n\n{FALSE}"})
    check("a.md")
    write({"a.md": f"More words.\n\n{TRUE}\n# Next\n\n{FALSE}"})
    check("a.md")
    write({"a.md": f"{TRUE}\n# Next\n\n{FALSE.replace('2x', '4x')}"})
    assert check("a.md").code == 0
    check("a.md", "--no-cache")
    assert sent == [2, 0, 1, 2]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.tex", r"\def\k{NUMBER} $$(x + 1)^2 = x^2 + \k x + 1$$"),
        ("defs.sty", r"\def\j{NUMBER}"),
        ("a.tex", "% stepcheck: let k = NUMBER\n$$(x + 1)^2 = x^2 + k x + 1$$"),
        ("helper.py", "k = NUMBER"),
        ("b.py", HEADER + entry("b", "d.assume(x > 3 - NUMBER, x < 2)", "d.inequality(x, '>', 1)")),
    ],
)
def test_an_edit_to_what_a_step_depends_on_is_seen_through_the_cache(check, name, text):
    write({"a.tex": r"$$(x + 1)^2 = x^2 + \j x + 1$$", "defs.sty": r"\def\j{2}", "helper.py": "k = 2"})
    write({"b.py": HEADER + "from helper import k\n" + entry("b", "d.equal(x + x, k * x)")})
    for number, code in (("2", 0), ("3", 1)):
        write({name: text.replace("NUMBER", number)})
        assert check(".", "--macros", "defs.sty", "--strict").code == code


def test_the_catalogue_is_run_again_only_after_an_edit_but_other_code_always(data, monkeypatch):
    monkeypatch.setattr(inputs, "catalogue", lambda: Path("catalogue").absolute())
    monkeypatch.setattr(remembered, "_SETTLED_SECONDS", -10)
    code = HEADER + "from .shared import two\n"
    code += entry("double", "open('runs', 'a').write('.')", "d.equal(x + x, two * x)")
    write({"catalogue/a.py": code, "catalogue/shared.py": "two = 2"})
    assert data("--builtin") == data("--builtin")
    assert Path("runs").read_text() == "."
    write({"catalogue/shared.py": "two = 3"})
    assert verdicts(data("--builtin")) == [("catalogue/a.py", "refuted")]
    assert data("catalogue") == data("catalogue")
    assert Path("runs").read_text() == "...."


def test_reports_in_the_folder_are_not_checked_on_the_next_run(check, data):
    write({"a.md": FALSE})
    for _ in range(2):
        assert check(".", "--report", "out", "--output", "found.md").code == 1
    assert {Path(name).suffix for name in os.listdir("out")} >= {".html", ".md", ".json"}
    assert verdicts(data(".")) == [("a.md", "refuted")]


def test_a_file_that_cannot_be_read_keeps_its_place_in_the_baseline(check):
    write({"a.md": FALSE})
    assert check("a.md", "--baseline", "known.json", "--update-baseline").code == 0
    Path("a.md").write_bytes(b"%PDF-1.4")
    assert check("a.md", "--baseline", "known.json", "--update-baseline").code == 2
    write({"a.md": "# A new heading\n\n" + FALSE})
    assert check("a.md", "--baseline", "known.json").code == 0


def test_the_json_report_keeps_every_field_of_its_first_schema(data):
    write({"a.md": FALSE})
    sample = json.loads((Path(__file__).parents[1] / "running/formats/report-1.json").read_text())
    report = data("a.md")
    assert (report["schema"], report["summary"]) == (sample["schema"], sample["summary"])
    [new], [old] = report["steps"], sample["steps"]
    assert {key: type(new[key]) for key in old} == {key: type(value) for key, value in old.items()}
    assert [new[key] for key in ("id", "file", "line")] == [old[key] for key in ("id", "file", "line")]


def test_the_patch_mends_what_is_refuted_and_writes_nothing_itself(check):
    Path("a.md").write_text(text := "Expanding, $(x+1)^2 = x^2 - 2x + 1$.\n")
    done = check("a.md", "--diff")
    assert (done.code, Path("a.md").read_text()) == (1, text)
    assert done.err.startswith("a.md:1: ")
    subprocess.run(["git", "apply"], input=done.out, text=True, check=True)
    assert Path("a.md").read_text() == text.replace("-", "+")
    done = check("a.md", "--diff")
    assert (done.code, done.out) == (0, "")
    assert check("a.md", "--diff", "--format", "json").code == 2
    assert 'class="sign proved" data-step' in check("a.md", "--format", "html").out
