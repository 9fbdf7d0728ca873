"""The README and the page on documents show what the commands really print, and no link is dead."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.parametrize("name", ["README.md", "docs/documents.md"])
def test_the_commands_print_what_is_shown(name, tmp_path):
    [notes] = blocks(ROOT / name, "markdown")
    (tmp_path / "notes.md").write_text(notes, "utf-8")
    turns = "".join(blocks(ROOT / name, "console")).split("$ stepcheck ")[1:]
    assert turns
    for turn in turns:
        command, *shown = turn.splitlines()
        arguments = [sys.executable, "-m", "stepcheck", *shlex.split(command)]
        done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert [line for line in shown if line != "..." and line not in done.stdout] == [], done.stdout


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.S)
    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose)
    targets = [(page.parent / file if file else page, anchor) for file, anchor in links]
    assert [
        each for each in targets if not each[0].exists() or (each[1] and each[1] not in anchors(each[0]))
    ] == []
