"""The committed report is that of today's catalogue. If not, `make report` writes it afresh."""

import json
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
REPORTS = ROOT / "reports"


def verdicts(report, unsure):
    """A proof that is near its time limit may end on one machine and not on another."""
    return {
        step["id"]: (
            "holds" if step["id"] in unsure and step["verdict"] in ("proved", "tested") else step["verdict"],
            step["known"],
        )
        for step in report["steps"]
    }


def test_the_committed_verdicts_are_not_stale(tmp_path):
    command = [sys.executable, "-m", "stepcheck", "check", "--builtin", "--no-cache", "--format", "json"]
    done = subprocess.run([*command, "--timeout", "40"], cwd=tmp_path, capture_output=True, timeout=1800)
    fresh, committed = json.loads(done.stdout), json.loads((REPORTS / "report.json").read_bytes())
    unsure = {step["id"] for report in (fresh, committed) for step in report["steps"] if step["limited"]}
    assert done.returncode == 0
    assert verdicts(fresh, unsure) == verdicts(committed, unsure)


def test_nothing_is_undecided_and_most_of_st2302_is_proved():
    steps = json.loads((REPORTS / "report.json").read_bytes())["steps"]
    assert {(step["verdict"], step["known"]) for step in steps} == {
        ("proved", False),
        ("tested", False),
        ("refuted", True),
    }
    holding = [step["verdict"] for step in steps if step["source"]["work"] == "st2302" and not step["known"]]
    assert holding.count("proved") >= 0.85 * len(holding)


def test_the_reports_hold_no_date_and_no_local_path():
    texts = [path.read_text("utf-8") for path in REPORTS.iterdir()]
    assert texts and not any(
        re.search(r"\d{4}-\d\d-\d\d|site-packages|\"file\": \"/", text) for text in texts
    )
