"""What the catalogue covers of each text. Whether its steps hold is the report's business."""

import re
from collections import defaultdict
from pathlib import Path

import pytest

from stepcheck.authoring.loading import derivation_names, plan_derivation
from stepcheck.output.differences import marked
from stepcheck.output.mathml import mathml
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
def catalogue():
    """Each derivation's section, with its steps."""
    found = {}
    for path in sorted(CATALOGUE.glob("*/[!_]*.py")):
        for name in derivation_names(path, path.name):
            plan = plan_derivation(path, f"{path.parent.name}/{path.name}", name)
            assert not plan.errors
            found[plan.sections[0]] = [job.step for job in plan.steps]
    return found


@pytest.fixture
def every_step(catalogue):
    return [step for stated in catalogue.values() for step in stated]


@pytest.fixture
def cited(catalogue):
    """The steps that cite each place in each text, in order."""
    found = defaultdict(lambda: defaultdict(list))
    for section, stated in catalogue.items():
        found[section.source.work.key][section.source.at] += stated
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
    assert sum(step.erratum is None for step in stated) >= results
    assert len({step.erratum for step in stated if step.role is Role.PRINTED}) >= errata


def test_every_exercise_has_steps(steps):
    expected = {f"{chapter}.{number}" for chapter, numbers in EXERCISES.items() for number in numbers}
    assert {exercise for exercise, stated in steps.items() if stated} == expected


@pytest.mark.parametrize("exercise", ["3.5", "3.18", "3.21", "5.7"])
def test_a_right_answer_after_wrong_working_is_stated_last(steps, exercise):
    assert any(step.role is Role.PRINTED for step in steps[exercise])
    assert steps[exercise][-1].role is Role.ANSWER


def pieces(formula):
    return sorted(re.findall(r"\w+", formula.text))


def test_no_step_reads_as_a_formula_equal_to_itself(every_step):
    assert [s.id for s in every_step if s.lhs.latex == s.rhs.latex or s.lhs.text == s.rhs.text] == []
    # Where SymPy has made the sides one, they must differ by more than their order, and one has a name.
    worked_out = [step for step in every_step if step.identity[0] == step.identity[2]]
    assert len(worked_out) > 100
    rearranged = [step.id for step in worked_out if pieces(step.lhs) == pieces(step.rhs)]
    assert rearranged == []
    assert [step.id for step in every_step if "derived value" in step.statement().text] == []


CODE = re.compile(
    r"\*\*|\w\*\w|\[\[|\b[A-Za-z_]\w+\.[a-z_]\w+|\b[A-Z]{4,}\b|[a-z]{3}_[a-z]{3}|\b(Eq|Matrix|Sum)\("
)


@pytest.mark.parametrize(
    "leak",
    ["Determinant(SHIFTED.minor_submatrix(0, 3))", "model.growth", "is at K*r/4", "n**2", "per_capita"],
)
def test_code_is_told_from_words(leak):
    assert CODE.search(leak)


def test_no_note_leaks_code(catalogue, every_step):
    words = [text for step in every_step for text in (step.note, step.instance or "")]
    words += [text for section in catalogue for text in (section.title, section.summary)]
    assert [text for text in words if CODE.search(text)] == []


def test_every_result_shows_its_model(catalogue):
    assert [section.id for section in catalogue if not section.model] == []


def test_every_formula_can_be_typeset(catalogue, every_step):
    formulas = [each for section in catalogue for each in section.model]
    formulas += [side for step in every_step if step.checked for side in (step.lhs, step.rhs) if side.text]
    typed = {each.latex for each in formulas if len(each.latex) < 200}
    assert [latex for latex in typed if not mathml(latex)] == []


def test_every_erratum_quotes_the_text_and_marks_the_difference(every_step):
    quotes, severities = defaultdict(dict), {}
    for step in (step for step in every_step if step.erratum):
        quotes[step.erratum][step.role] = step.quote
        severities.setdefault(step.mistake, step.severity)
    assert [mistake for mistake, severity in severities.items() if severity is None] == []
    for erratum, quote in quotes.items():
        assert None not in quote.values(), erratum
        versions = marked(quote[Role.PRINTED], quote[Role.CORRECTED])
        assert any(r"\boxed" in each.latex for each in versions), erratum


def test_one_lost_sign_is_one_mistake(steps):
    rows = [step for step in steps["5.7"] if step.role is Role.PRINTED and r"\exp" in step.quote.latex]
    assert len(rows) == 3 and len({step.mistake for step in rows}) == 1


def test_the_central_topics_come_first(catalogue):
    ranked = sorted({(section.rank, section.topic.split()[0]) for section in catalogue if section.rank})
    assert [word for _, word in ranked] == [
        "Variance",
        "Theta-logistic",
        "Itô",
        "Scale",
        "Harvest",
        "Lognormal",
    ]


def test_no_correction_rests_on_a_definition_alone(catalogue):
    for name in ("harvesting/thresholds.py::mean_yield", "interacting_species/linearisation.py::jacobian"):
        (stated,) = (steps for section, steps in catalogue.items() if section.id == name)
        corrections = [step for step in stated if step.role is Role.CORRECTED]
        independent = {step.erratum for step in corrections if step.identity[0] != step.identity[2]}
        assert independent == {step.erratum for step in corrections}


def test_age_classes_are_checked_at_several_sizes(catalogue):
    for section, stated in catalogue.items():
        sizes = {
            found[1] for step in stated if (found := re.match(r"(\w+) age classes", step.instance or ""))
        }
        assert len(sizes) == 0 or len(sizes) >= 3, section.id
