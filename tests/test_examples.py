"""The example course, and the pages that describe running, do what they say."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import stepcheck
from report_samples import everything
from stepcheck.cli.app import app
from stepcheck.output import render
from stepcheck.running.config import KEYS, read_config

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text("utf-8"), re.M | re.S)


def test_the_walk_through_the_course(tmp_path):
    course = shutil.copytree(ROOT / "examples/course", tmp_path / "course")
    env = {key: value for key, value in os.environ.items() if not key.startswith("PYTEST_")}
    env["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{env['PATH']}"
    env |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_PLUGINS": "stepcheck.pytest_plugin"}
    codes = []
    for turn in "".join(blocks("course-ci.md", "console")).split("$ ")[1:]:
        command, *shown = turn.splitlines()
        done = subprocess.run(
            command, shell=True, cwd=course, env=env, capture_output=True, text=True, timeout=300
        )
        assert [line for line in shown if line not in done.stdout] == [], done.stdout + done.stderr
        codes.append(done.returncode)
    assert codes == [0, 0, 1, 0, 0, 0, 0, 0, 0]
    recorded = json.loads((course / "stepcheck-baseline.json").read_text("utf-8"))["files"]
    assert set(recorded) == {"notes/growth.tex", "notes/harvest.md", "notes/survival.ipynb", "results.py"}
    assert {step["verdict"] for steps in recorded.values() for step in steps} == {"proved", "assumed"}


def test_the_python_example_runs(capsys):
    [code] = blocks("command-line.md", "python")
    exec(code, {})
    assert "Math(" in capsys.readouterr().out


def test_the_sample_configuration_shows_every_key(tmp_path):
    [text] = blocks("command-line.md", "toml")
    (tmp_path / "stepcheck.toml").write_text(text)
    assert set(read_config(tmp_path / "stepcheck.toml")) == set(KEYS)


def test_every_option_is_described():
    page = (ROOT / "docs/command-line.md").read_text("utf-8")
    parameters = app.commands["check"].params
    options = {name for each in parameters for name in (*each.opts, *each.secondary_opts) if name[0] == "-"}
    assert options == set(re.findall(r"(?<=`)--?[a-z][a-z-]*", page))


def test_the_json_report_is_described_field_by_field():
    page = (ROOT / "docs/reports.md").read_text("utf-8").partition("\n## JSON")[2].partition("\n## ")[0]
    described = set(re.findall(r"`(\w+)`", "".join(re.findall(r"^\|[^|]*", page, re.M))))
    report = json.loads(render(everything(), "json"))
    assert described == {*report, *report["steps"][0], "cell", "where"}


def test_the_sample_finding_is_what_stepcheck_prints(tmp_path, monkeypatch):
    [sample] = re.findall(
        r"^notes.tex:12: .*?(?=```)", (ROOT / "docs/reports.md").read_text("utf-8"), re.M | re.S
    )
    formula = re.search(r"step +(.*)", sample)[1]
    monkeypatch.chdir(tmp_path)
    Path("notes.tex").write_text("\n" * 11 + f"$${formula}$$")
    assert render(stepcheck.check("notes.tex"), "text").partition("\n\n")[0] == sample.strip()
