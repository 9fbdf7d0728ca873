import os
from dataclasses import replace
from pathlib import Path

import pytest

from running_samples import write
from stepcheck.results import Outcome, Verdict
from stepcheck.running import remembered
from stepcheck.running.cache import Cache
from stepcheck.running.documents import plan_documents
from stepcheck.running.inputs import Input
from stepcheck.running.options import Options
from stepcheck.running.packed import Packed
from stepcheck.running.planning import step_of
from stepcheck.running.remembered import Memory

OPTIONS = Options(macros=(Path("defs.sty"),))
FILES = {
    "book.tex": r"\input{one}\input{later} $y = 3$",
    "one.tex": r"$$x + x = \k x$$",
    "defs.sty": r"\def\k{2}",
}


def book():
    return Input(Path("book.tex").absolute(), "book.tex")


def read(*, checked=True):
    write(FILES)
    cache = Cache(Path("cache"))
    [(_, plan)] = plan_documents([book()], OPTIONS, cache)
    for job in plan.steps:
        if checked and not isinstance(job, tuple):
            cache.put(job.key, OPTIONS.settings, Outcome(Verdict.PROVED, ""))
    return plan


def recalled(options=OPTIONS):
    return Memory(Cache(Path("cache")), options).recall(book())


@pytest.fixture
def old_files(monkeypatch):
    monkeypatch.setattr(remembered, "_SETTLED_SECONDS", -10)


def test_an_unchanged_document_comes_back_as_it_was_read(old_files):
    plan, again = read(), recalled()
    assert list(map(step_of, again.steps)) == list(map(step_of, plan.steps))
    assert replace(again, steps=()) == replace(plan, steps=())


@pytest.mark.parametrize("name", [*FILES, "later.tex"])
def test_an_edit_to_a_file_that_it_reads_or_looks_for_is_seen(name, old_files):
    read()
    write({name: FILES.get(name, "") + " "})
    assert recalled() is None


def test_after_an_edit_only_the_new_steps_are_handed_over(old_files):
    read()
    write({"one.tex": FILES["one.tex"] + "\n\n$$z z = z^2$$"})
    [(_, plan)] = plan_documents([book()], OPTIONS, Cache(Path("cache")))
    assert [each.step.rhs.text for each in plan.steps if isinstance(each, Packed)] == ["z^2"]


def test_a_deleted_include_is_seen(old_files):
    read()
    os.remove("one.tex")
    assert recalled() is None


@pytest.mark.parametrize("change", [{"assume": ("x > 0",)}, {"macros": ()}, {"seed": 1}])
def test_other_options_are_seen(change, old_files):
    read()
    assert recalled(replace(OPTIONS, **change)) is None


def test_a_document_with_a_step_that_has_no_outcome_is_read_again(old_files):
    read(checked=False)
    assert recalled() is None


def test_an_include_that_may_have_changed_while_it_was_read_is_not_trusted(monkeypatch):
    monkeypatch.setattr(remembered, "_SETTLED_SECONDS", 3600)
    read()
    assert recalled() is None


@pytest.mark.parametrize("checked", [True, False])
def test_a_portion_is_offered_again_only_with_all_its_outcomes(checked, old_files):
    plan = read(checked=checked)
    write({"one.tex": FILES["one.tex"] + " "})
    memory = Memory(Cache(Path("cache")), OPTIONS)
    assert memory.recall(book()) is None
    assert list(memory.earlier[book()].portions) == [plan.stamps[0].digest] * checked
