import doctest
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy as sp

import stepcheck
from running_samples import FALSE, TRUE, write
from stepcheck import UsageError, Verdict, api, check, grade, verify

x = sp.Symbol("x")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_every_public_name_exists():
    assert all(hasattr(stepcheck, name) for name in stepcheck.__all__)


def test_the_examples_in_the_docstrings():
    assert doctest.testmod(api) == (0, 2)


@pytest.mark.parametrize(
    ("lhs", "true", "false", "options"),
    [
        ((x + 1) ** 2, x**2 + 2 * x + 1, x**2 + 1, {}),
        (r"\frac{2x}{4}", x / 2, "2x", {}),
        ("0.1 + 0.2", 0.3, 0.30001, {}),
        (sp.Abs(x), x, -x, {"assuming": x > 0}),
        ("abs(x*y)", "-x*y", "x*y", {"assuming": ["x > 0", "y < 0"]}),
        ("x^2 + 1", "2x", "3x", {"relation": ">="}),
        (sp.Matrix([[1, x], [0, 1]]) ** 2, sp.Matrix([[1, 2 * x], [0, 1]]), sp.eye(2), {}),
    ],
)
def test_verify_both_ways(lhs, true, false, options):
    assert verify(lhs, true, **options)
    wrong = verify(lhs, false, **options)
    assert (bool(wrong), wrong.verdict, wrong.counterexample is None) == (False, Verdict.REFUTED, False)


def test_text_is_never_run():
    assert verify("__import__('os').mkdir('made')", "1").verdict is Verdict.UNREAD
    assert os.listdir() == []


@pytest.mark.parametrize(
    "call",
    [
        lambda: verify(None, 1),
        lambda: verify(lambda: 1, 1),
        lambda: verify(x, x, assuming="x >"),
        lambda: verify(x, x, assuming=x == 0),
        lambda: verify(x, x, relation="=="),
        lambda: verify(x, x, timeout=0),
        lambda: check(),
        lambda: check(3),
        lambda: check("a.md", assuming=x > 0),
    ],
)
def test_senseless_arguments_are_usage_errors(call):
    with pytest.raises(UsageError):
        call()


def test_a_hopeless_claim_comes_back():
    assert not verify("9^(9^(9^9))", "9^(9^(9^9)) + 1", timeout=0.2)
    assert verify("1 + 1", 2)


def test_calls_from_several_threads_get_their_own_answers():
    with ThreadPoolExecutor(3) as threads:
        results = list(threads.map(lambda n: verify(f"{n} x + x", 4 * x).holds, range(8)))
    assert results == [n == 3 for n in range(8)]


def test_grade_both_ways():
    assert grade(sp.Abs(x), "x", assuming="x > 0").outcome == "correct"
    assert grade(sp.Abs(x), "x").outcome == "incorrect"


def test_check_reports_and_leaves_no_file():
    write({"a.md": TRUE, "b.md": FALSE})
    report = check([".", "missing.md"], jobs=1)
    assert ([r.verdict for r in report.steps], len(report.errors)) == (["proved", "refuted"], 1)
    assert sorted(os.listdir()) == ["a.md", "b.md"]


def test_a_script_needs_no_main_guard_and_may_call_from_a_daemon_process():
    script = """
import multiprocessing, stepcheck
print("started", flush=True)
print(stepcheck.verify("x + x", "2x").verdict, flush=True)
show = lambda: print(stepcheck.verify("x + x", "3x").verdict, flush=True)
child = multiprocessing.get_context("fork").Process(target=show, daemon=True)
child.start()
child.join()
print(stepcheck.verify("x x", "x^2").verdict)
"""
    write({"script.py": script})
    done = subprocess.run(
        [sys.executable, "-W", "error", "script.py"], capture_output=True, text=True, timeout=120
    )
    assert (done.stdout.split(), done.stderr) == (["started", "proved", "refuted", "proved"], "")
    assert os.listdir() == ["script.py"]
