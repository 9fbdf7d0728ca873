import pytest

from report_samples import SQUARE, result
from stepcheck.output import wording
from stepcheck.results import Counterexample


@pytest.mark.parametrize(
    ("note", "sentence"),
    [
        ("any start will do", "Any start will do."),
        ("a sign is lost.", "A sign is lost."),
        ("a is printed for b", "a is printed for b."),
        ("gamma is missing", "gamma is missing."),
        ("rate = 2 is meant", "rate = 2 is meant."),
        ("dn should be dx", "dn should be dx."),
    ],
)
def test_a_note_becomes_a_sentence_without_renaming_a_symbol(note, sentence):
    assert wording.sentence(note) == sentence


def test_a_numerical_counterexample_and_a_time_limit_are_owned_up_to():
    numerical = Counterexample((), SQUARE.lhs, SQUARE.rhs, certified=False)
    assert "not certified" in wording.explain(result("refuted", counterexample=numerical))
    assert "certified" not in wording.explain(result("refuted", counterexample=SQUARE))
    assert "--timeout" in wording.explain(result("tested", limited=True))
