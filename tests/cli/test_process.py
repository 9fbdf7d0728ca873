"""The command as a process: start-up, pipes, signals and --watch."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from running_samples import FALSE, HEADER, TRUE, alive, entry, eventually, write
from stepcheck import __version__

COMMAND = [sys.executable, "-m", "stepcheck"]
UNREAD = "$$π + \\mystery{x} = 2 x + \\other$$\n"
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and /dev/full")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments, env=None, stdout=subprocess.PIPE):
    environment = os.environ | (env or {})
    return subprocess.run(
        [*COMMAND, *arguments], stdout=stdout, stderr=subprocess.PIPE, env=environment, timeout=120
    )


@pytest.mark.parametrize("arguments", [["--help"], ["--version"], ["check", "--help"], ["grade", "--help"]])
def test_help_and_version_import_no_sympy(arguments):
    done = run(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert done.returncode == 0
    assert (__version__ if "--version" in arguments else "Usage").encode() in done.stdout
    assert b"click" in done.stderr
    assert b"sympy" not in done.stderr


def test_every_run_orders_its_sets_alike(monkeypatch):
    monkeypatch.delenv("PYTHONHASHSEED", raising=False)
    write({"a.py": HEADER + entry("hashed", "print(hash('x'))", "d.unchecked('it', reason='no step')")})
    first, second = (int(run("check", "a.py").stderr) for _ in range(2))
    assert first == second


def test_a_run_answered_from_the_cache_imports_no_sympy():
    write({"a.md": FALSE})
    cold, warm = (run("check", "a.md", env={"PYTHONPROFILEIMPORTTIME": "1"}) for _ in range(2))
    assert (cold.stdout, b"sympy" in cold.stderr, b"sympy" in warm.stderr) == (warm.stdout, True, False)


@pytest.mark.parametrize("format", ["text", "json"])
def test_a_reader_that_has_left_changes_nothing(format):
    write({"a.md": UNREAD})
    reader, writer = os.pipe()
    os.close(reader)
    done = run("check", "a.md", "--format", format, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@linux
def test_a_full_disk_is_an_error():
    write({"a.md": UNREAD})
    with open("/dev/full", "wb") as full:
        done = run("check", "a.md", stdout=full)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
    assert b"no space left" in done.stderr


def test_a_terminal_that_knows_only_ascii():
    write({"å.md": UNREAD})
    ascii_only = {"PYTHONIOENCODING": "ascii"}
    assert rb"\xe5.md" in run("check", ".", env=ascii_only).stdout
    assert (
        json.loads(run("check", ".", "--format", "json", env=ascii_only).stdout)["steps"][0]["file"] == "å.md"
    )
    assert "å.md".encode() in run("check", ".", "--format", "markdown", env=ascii_only).stdout


@linux
@pytest.mark.parametrize(
    ("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -signal.SIGKILL)]
)
def test_a_signal_leaves_no_process_and_no_file(number, code):
    stuck = entry("stuck", "import os; os.mkdir(f'{os.getpid()}.pid')", "sum(range(10**13))")
    write({"a.py": HEADER + stuck, "out.txt": "old"})
    command = [*COMMAND, "check", "a.py", "--timeout", "600", "--output", "out.txt"]
    default = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731  A background shell ignores it.
    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=default) as process:
        try:
            [mark] = eventually(lambda: list(Path().glob("*.pid")))
            process.send_signal(number)
            assert process.wait(60) == code
        finally:
            process.kill()
        assert eventually(lambda: not alive(mark.stem))
        assert b"Traceback" not in process.stderr.read()
    assert (sorted(os.listdir()), Path("out.txt").read_text()) == ([mark.name, "a.py", "out.txt"], "old")


def test_watch_follows_edits_new_files_and_a_broken_configuration():
    write({"a.md": TRUE, "stepcheck.toml": "", "log": ""})

    def after(rounds):
        eventually(lambda: Path("log").read_text().count("Watching") >= rounds)
        return Path("log").read_text().split("Watching")[rounds - 1]

    with (
        open("log", "w") as log,
        subprocess.Popen([*COMMAND, "check", ".", "--watch"], stdout=log, stderr=log) as p,
    ):
        try:
            assert "refuted:" not in after(1)
            write({"a.md": FALSE})
            assert "a.md:1: refuted" in after(2)
            write({"stepcheck.toml": "oops = 1"})
            assert "unknown key" in after(3)
            write({"stepcheck.toml": ""})
            after(4)
            write({"b.md": FALSE})
            assert "b.md:1: refuted" in after(5)
        finally:
            p.terminate()
