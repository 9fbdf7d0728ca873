"""The pages on derivation files and verdicts do what they say."""

import inspect
import re
from pathlib import Path

import pytest

import theory_page
from stepcheck import Derivation
from stepcheck.authoring.errata import settle_errata
from stepcheck.authoring.loading import derivation_names, plan_derivation
from stepcheck.results import Result
from stepcheck.settings import Settings

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "derivation-files.md").read_text("utf-8")
THEORY = theory_page.PAGE.read_text("utf-8")


def examples(text):
    return re.findall(r"^```python\n(.*?)^```", text, re.M | re.S)


@pytest.mark.parametrize("code", examples(PAGE + THEORY), ids=lambda code: re.search(r"def (\w+)", code)[1])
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


def test_every_keyword_is_described():
    calls = [each for name, each in vars(Derivation).items() if name[0] != "_"]
    parameters = [each for call in calls for each in inspect.signature(call).parameters.values()]
    assert {
        each.name for each in parameters if each.kind is each.KEYWORD_ONLY and f"{each.name}=" not in PAGE
    } == set()


def test_the_theory_page_is_up_to_date():
    assert THEORY == theory_page.page(), "run python tests/theory_page.py"


def test_the_theory_page_says_what_every_argument_is():
    unexplained = []
    for module in theory_page.modules():
        for member in theory_page.members(module):
            methods = theory_page.calls(member) if inspect.isclass(member) else ()
            for call, thing in [(member.__name__, member), *methods]:
                said = " ".join(map(theory_page.words, (thing, member, module)))
                names = inspect.signature(thing).parameters if callable(thing) else ()
                unexplained += [
                    (call, name)
                    for name in names
                    if name not in ("self", *re.findall(r"[^\W_]+", said), *re.findall(r"\w+", said))
                ]
                assert theory_page.words(thing), call
    assert unexplained == []


def test_the_verdicts_are_as_shown():
    verdicts, strategy = examples((DOCS / "verdicts.md").read_text("utf-8"))
    exec(verdicts, {})
    exec(strategy, {})
