"""What the catalogue covers of each text. Whether its steps hold is the report's business."""

from collections import defaultdict
from pathlib import Path

import pytest

from stepcheck.authoring.loading import derivation_names, plan_derivation
from stepcheck.results import Role

CATALOGUE = Path(__file__).parents[2] / "derivations"
EXERCISES = {
    1: [14, 15, 16, 17, 18],
    2: [1, 4, 10, 12, 13],
    3: [1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 19, 21],
    4: [1, 2, 3, 5],
    5: [5, 7, 8, 9],
}


@pytest.fixture(scope="module")
def cited():
    """The steps that cite each place in each text, in order."""
    found = defaultdict(lambda: defaultdict(list))
    for path in sorted(CATALOGUE.glob("*/[!_]*.py")):
        for name in derivation_names(path, path.name):
            plan = plan_derivation(path, path.name, name)
            assert not plan.errors
            source = plan.sections[0].source
            found[source.work.key][source.at] += [job.step for job in plan.steps]
    return found


@pytest.fixture
def steps(cited):
    return cited["st2302"]


@pytest.mark.parametrize(
    ("work", "results", "errata"),
    [
        ("st2302", 36, 36),
        ("birth-process", 12, 0),
        ("leslie-branching", 25, 10),
        ("maths-for-biologists", 90, 26),
        ("stochastic-logistic", 12, 6),
    ],
)
def test_each_text_has_its_share_of_results_and_errata(cited, work, results, errata):
    stated = [step for place in cited[work].values() for step in place]
    assert sum(step.erratum is None and step.lhs != step.rhs for step in stated) >= results
    assert len({step.erratum for step in stated if step.role is Role.PRINTED}) >= errata


def test_every_exercise_has_steps(steps):
    expected = {f"{chapter}.{number}" for chapter, numbers in EXERCISES.items() for number in numbers}
    assert {exercise for exercise, stated in steps.items() if stated} == expected


@pytest.mark.parametrize("exercise", ["3.5", "3.18", "3.21", "5.7"])
def test_a_right_answer_after_wrong_working_is_stated_last(steps, exercise):
    assert any(step.role is Role.PRINTED for step in steps[exercise])
    assert steps[exercise][-1].role is Role.ANSWER
