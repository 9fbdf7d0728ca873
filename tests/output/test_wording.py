import pytest

from report_samples import SQUARE, result
from stepcheck.output import wording
from stepcheck.output.page import prose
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


def test_one_point_is_no_evidence_beside_a_proof():
    assert wording.evidence(result("proved", points=1, strategy="reason").outcome) == "a reason"
    assert wording.evidence(result("tested", points=1).outcome) == "a reason; agrees exactly at 1 point"


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("Y = N^(-θ) and N_t", "Y = N<sup>−θ</sup> and N<sub>t</sub>"),
        ("(I + A)^(n-1), P_n0", "(I + A)<sup>n−1</sup>, P<sub>n0</sub>"),
        ("my_x, a_name and x^(f(y))", "my_x, a_name and x^(f(y))"),
        ("`n_0 * 2` is n_0", "<code>n_0 * 2</code> is n<sub>0</sub>"),
        ("x^(<b>)", "x^(&lt;b&gt;)"),
    ],
)
def test_scripts_in_words_are_raised_and_lowered(text, html):
    assert prose(text) == html
