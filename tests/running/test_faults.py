"""A fault of stepcheck's own never looks like a clean run."""

from contextlib import closing
from pathlib import Path

import pytest
import sympy as sp

from running_samples import TRUE, write
from stepcheck import faults
from stepcheck.engine import spot_checks, verdicts
from stepcheck.engine.algebra.normal_form import NormalForm
from stepcheck.running.options import Options
from stepcheck.running.process import can_fork
from stepcheck.running.run import Run


def broken(*arguments, **options):
    raise AttributeError("no such method")


def checked():
    with closing(Run(Options(paths=(Path("notes.md"),), jobs=1))) as run:
        return run.report()


@pytest.mark.parametrize("part", [(spot_checks.SpotChecks, "first_round"), (NormalForm, "vanishes")])
def test_a_broken_part_fails_the_run_and_is_not_cached(part, monkeypatch):
    if not can_fork():
        pytest.skip("only a forked worker inherits the broken part")
    write({"notes.md": TRUE})
    with monkeypatch.context() as patch:
        patch.setattr(*part, broken)
        patch.setattr(verdicts, "_answers", {})
        report = checked()
    assert report.exit_code() == 2
    assert "stepcheck itself failed on this step (AttributeError: no such method)" in str(report.errors[0])
    assert checked().exit_code() == 0


def test_sympys_refusal_is_no_fault():
    with pytest.raises(TypeError) as refusal:
        sp.Lt(sp.I, 2)
    assert not faults.is_fault(refusal.value)
