import os
import re
import subprocess
import sys

import pytest

from running_samples import FALSE, HEADER, TRUE, entry, write

FILES = {
    "notes.md": f"# First\n\n{TRUE}\n# Second\n\n{FALSE}\n# Given\n\n$$y = 2z$$\n",
    "book.tex": r"\def\two{2}\input{parts/one}",
    "parts/one.tex": r"\section{Doubling} $$x + x = \two x$$",
    "results/__init__.py": "",
    "results/shared.py": "two = 2",
    "results/main.py": HEADER
    + "from .shared import two\n"
    + entry("known", "d.erratum(x + x, printed=x, corrected=two * x)")
    + entry("broken", "1 / 0"),
    "test_own.py": "import stepcheck\ndef test_own(): assert stepcheck.__version__",
    "old/a.md": FALSE,
    "stepcheck.toml": 'exclude = ["old"]',
}
EXPECTED = {
    "notes.md::First": "PASSED",
    "notes.md::Second": "FAILED",
    "notes.md::Given": "SKIPPED",
    "parts/one.tex::Doubling": "PASSED",
    "results/main.py::known": "XFAIL",
    "results/main.py::broken": "FAILED",
    "test_own.py::test_own": "PASSED",
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """One folder, so that later runs are answered from the cache."""
    folder = tmp_path_factory.mktemp("course")
    write({folder / name: text for name, text in FILES.items()})

    def pytest_there(*arguments, **env):
        command = [sys.executable, "-m", "pytest", "-v", "-p", "stepcheck.pytest_plugin", *arguments]
        env = {key: value for key, value in os.environ.items() if "XDIST" not in key} | env
        env |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "COLUMNS": "200"}
        return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, timeout=300)

    pytest_there.folder = folder
    return pytest_there


def outcomes(done):
    plain = re.findall(r"^(\S+::\S+) ([A-Z]+)\b", done.stdout, re.MULTILINE)
    spread = re.findall(r"^\[gw\d\].*\] ([A-Z]+) (\S+)", done.stdout, re.MULTILINE)
    return dict(plain) | {name: outcome for outcome, name in spread}


def test_a_test_for_each_section_and_derivation(run):
    done = run("--stepcheck")
    assert outcomes(done) == EXPECTED
    assert re.search(r"notes.md:7: refuted.*at: x = .*left: .*right: ", done.stdout, re.DOTALL)
    assert "main.py:10: in broken: ZeroDivisionError" in done.stdout


def test_it_works_with_xdist(run):
    pytest.importorskip("xdist")
    assert outcomes(run("--stepcheck", "-p", "xdist.plugin", "-n", "2")) == EXPECTED


def test_selection_by_keyword_and_by_name(run):
    done = run("--stepcheck", "-k", "First or known", "notes.md", "results/main.py::known")
    assert (done.returncode, set(outcomes(done))) == (0, {"notes.md::First", "results/main.py::known"})


def test_an_error_in_the_baseline_is_an_expected_failure(run):
    other = run.folder / "old"
    write({other / "stepcheck.toml": 'baseline = "known.json"'})
    assert "no such baseline" in (done := run("--stepcheck", "old")).stdout + done.stderr
    command = [sys.executable, "-m", "stepcheck", "check", "old", "--update-baseline"]
    subprocess.run(command, cwd=run.folder, check=True, capture_output=True, timeout=120)
    assert list(outcomes(run("--stepcheck", "old")).values()) == ["XFAIL"]


def test_a_run_without_the_option_collects_nothing_and_imports_no_sympy(run):
    done = run("-s", PYTHONPROFILEIMPORTTIME="1")
    assert outcomes(done) == {"test_own.py::test_own": "PASSED"}
    assert ("stepcheck.version" in done.stderr, "sympy" in done.stderr) == (True, False)
