"""Runs a plan in this process, with spot checks only."""

from stepcheck.documents import plan_document
from stepcheck.results import Result
from stepcheck.settings import Settings


def run_plan(plan):
    settings = Settings(prove=False)
    return [
        Result(*each) if isinstance(each, tuple) else Result(each.step, each.run(settings))
        for each in plan.steps
    ]


def results_of(path, **options):
    return run_plan(plan_document(path, path.name, **options))
