"""The pages on derivation files and verdicts do what they say."""

import importlib
import pkgutil
import re
from pathlib import Path

import pytest

from stepcheck import Derivation, theory
from stepcheck.authoring.errata import settle_errata
from stepcheck.authoring.loading import derivation_names, plan_derivation
from stepcheck.results import Result
from stepcheck.settings import Settings

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "derivation-files.md").read_text("utf-8")


def examples(text):
    return re.findall(r"^```python\n(.*?)^```", text, re.M | re.S)


@pytest.mark.parametrize("code", examples(PAGE), ids=lambda code: re.search(r"def (\w+)", code)[1])
def test_each_derivation_holds(code, tmp_path):
    path = tmp_path / "example.py"
    path.write_text(code, "utf-8")
    (name,) = derivation_names(path, path.name)
    plan = plan_derivation(path, path.name, name)
    results = settle_errata(Result(job.step, job.run(Settings(explain=False))) for job in plan.steps)
    assert results and not plan.errors
    assert [each.step for each in results if each.alert or not (each.holds or each.known)] == []


def test_every_call_is_described():
    assert [name for name in vars(Derivation) if name[0] != "_" and f"d.{name}" not in PAGE] == []


def test_the_table_of_theory_has_every_module_and_only_names_that_exist():
    rows = dict(re.findall(r"^\| `(\w+)` \| (.*) \|$", PAGE.partition("## Theory")[2], re.M))
    assert set(rows) == {each.name for each in pkgutil.iter_modules(theory.__path__) if each.name[0] != "_"}
    for name, contents in rows.items():
        members = vars(importlib.import_module(f"stepcheck.theory.{name}"))
        known = {
            *members,
            *(each for kind in members.values() if isinstance(kind, type) for each in dir(kind)),
        }
        assert set(re.findall(r"`(?:\w+\.)?(\w+)[^`]*`", contents)) <= known


def test_the_verdicts_are_as_shown():
    (code,) = examples((DOCS / "verdicts.md").read_text("utf-8"))
    exec(code, {})
