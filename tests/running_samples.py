"""Tasks and jobs for the tests of running. They live here so that a spawned worker can import them."""

import mmap
import os
import signal
import time
from dataclasses import dataclass
from pathlib import Path

from stepcheck.results import Math, Outcome, Place, Report, Result, Section, Step, Verdict

_hoard = []


class _HalfMade:
    def __del__(self):
        raise AttributeError("owner")


def act(order):
    """Misbehave as ordered, or else return the order."""
    if order == "spin":
        while True:
            pass
    if order == "spin in C":
        sum(range(10**13))
    if order == "sleep":
        time.sleep(3600)
    if order == "exit":
        os._exit(3)
    if order == "killed":
        os.kill(os.getpid(), signal.SIGKILL)
    if order == "allocate":
        bytearray(2**33)
    if order == "hoard":
        # Fresh pages, since malloc could reuse free ones that a forked worker already holds.
        _hoard.append(mmap.mmap(-1, 2**25))
        _hoard[-1].write(b"x" * 2**25)
    if order == "half made":
        _HalfMade()
    if order == "raise":
        raise ValueError("no good")
    if order == "print":
        os.write(1, b"noise\n")
    return {"pid": os.getpid(), "unpicklable": lambda: 0}.get(order, order)


def step(lhs="a", rhs="b", *, file="notes.md", section="One", line=1):
    sides = Math(lhs, lhs), Math("=", "="), Math(rhs, rhs)
    return Step(f"{file}::{lhs}={rhs}", Place(file, line, line), *sides, section=f"{file}::{section}")


def report(*rows):
    """Each row is a verdict and a step."""
    results = tuple(Result(each, Outcome(Verdict(verdict), "")) for verdict, each in rows)
    sections = {s.section: Section(s.section, s.section.partition("::")[2], s.place.file) for _, s in rows}
    return Report(results, tuple(sections.values()))


@dataclass(frozen=True)
class FakeJob:
    """Does `in_proof` when it is asked for a proof, and `always` in any case."""

    key: str
    in_proof: str = ""
    always: str = ""

    @property
    def step(self):
        return step(self.key)

    def run(self, settings):
        act(self.always)
        if not settings.prove:
            return Outcome(Verdict.TESTED, self.key)
        act(self.in_proof)
        return Outcome(Verdict.PROVED, self.key)


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


TRUE = "$$(x + 1)^2 = x^2 + 2x + 1$$\n"
FALSE = "$$(x + 2)^2 = x^2 + 2x + 4$$\n"
HEADER = "from sympy import Symbol\nfrom stepcheck import derivation\nx = Symbol('x')\n"
"""Three lines, so that a derivation's first statement is on line 6."""


def entry(name, *statements):
    return f"@derivation\ndef {name}(d):\n" + "".join(f"    {each}\n" for each in statements)
