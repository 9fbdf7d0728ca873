"""Runs a plan in this process, with spot checks only."""

import tempfile
from functools import cache
from pathlib import Path

from stepcheck.documents import plan_document
from stepcheck.documents.review import review
from stepcheck.results import Result
from stepcheck.running.documents import rehearse
from stepcheck.settings import Settings

# As in a worker, so that no step's time limit pays for loading the engine.
_warm = cache(rehearse)


def reviewed(plan, **options):
    """The results and the notices."""
    _warm()
    settings = Settings(**{"prove": False, **options})
    results = [
        Result(*each) if isinstance(each, tuple) else Result(each.step, each.run(settings))
        for each in plan.steps
    ]
    return review(results, settings)


def run_plan(plan, **options):
    return reviewed(plan, **options)[0]


def results_of(path, **options):
    return run_plan(plan_document(path, path.name, **options))


def plan_of(text, name="page.md", **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return plan_document(path, name, **options)


def check_text(text, name="page.md", **options):
    return run_plan(plan_of(text, name, **options))


def verdicts(results):
    """In words, with `holds` for both proved and tested."""
    return " ".join("holds" if result.holds else result.verdict.value for result in results)
