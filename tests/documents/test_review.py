"""The pass over a whole document, and both defences against notation that is misread."""

import pytest
import sympy as sp

from checking_documents import check_text, plan_of, reviewed, verdicts
from stepcheck.notation import tree
from stepcheck.notation.conversion import converter

MAXIMA = r"$\max(2, 7) + 1 = 8$, $3 \max(4, 9) = 27$, $\max(5, 11) - 2 = 9$ and $\max(1, 6)^2 = 36$."


@pytest.fixture
def max_read_as_min(monkeypatch):
    rightly = converter._CONVERTERS[tree.Function]

    def wrongly(reader, node):
        return sp.Min(*map(reader.scalar, node.arguments)) if node.name == "max" else rightly(reader, node)

    monkeypatch.setitem(converter._CONVERTERS, tree.Function, wrongly)


def test_the_sample_holds_when_it_is_read_rightly():
    assert verdicts(check_text(MAXIMA)) == "holds holds holds holds"


def test_a_construct_that_fails_in_most_uses_is_one_notice(max_read_as_min):
    results, [notice] = reviewed(plan_of(MAXIMA + " But $2 + 2 = 5$."))
    assert verdicts(results) == "undecided undecided undecided undecided refuted"
    assert "`max`" in notice.text and not any(each.outcome.suspect for each in results)


def test_one_misread_step_is_not_refuted_without_evidence(max_read_as_min):
    assert (
        verdicts(check_text(r"Note that $\max(a, b) + |a - b| = 2\max(b, a) - \min(a, b)$.")) == "undecided"
    )


def test_unlike_slips_with_one_construct_are_all_reported():
    page = r"$\frac{d}{dx}\tan 2x = \sec^2 2x$, $\tan^2 x - 1 = \sec^2 x$ and $\tan x \cos x = \sin^2 x$."
    assert verdicts(check_text(page)) == "refuted refuted refuted"


def test_a_wrong_member_is_one_slip_in_two_steps():
    first, second = check_text("$$A = (x+1)^2 = x^2 + 3x + 1 = x(x + 2) + 1$$")[1:]
    assert verdicts([first, second]) == "refuted refuted"
    assert (first.outcome.slip, second.outcome.slip) == (None, first.step.id)


def test_two_slips_in_a_chain_stay_two():
    results = check_text("$$A = (x+1)^2 = x^2 + 3x + 1 = x(x + 3) - 1$$")[1:]
    assert [(each.verdict, each.outcome.slip) for each in results] == [("refuted", None)] * 2


def test_a_step_that_rests_on_an_unchecked_result_says_so():
    outcome = check_text(r"Hence $T = 2/w$. $$A = 3Tw = 6$$")[-1].outcome
    assert outcome.verdict.holds and "`T = 2/w` is stated, but was not checked." in outcome.notes


def test_a_number_that_merely_fits_is_no_fix():
    [result] = check_text(r"$$\frac{3 \cdot 7 + 8}{5} = \frac{10 + 2}{3} + 0 \cdot 4 + 1$$")
    assert result.verdict == "refuted" and "/" not in result.fix.edit.partition(" for ")[0]


def test_several_edits_that_fit_are_all_named():
    [result] = check_text("So $(x - 1)(x + 2) = x^2 - x - 2$.")
    assert result.fix.edit == "change the sign of `x`"
    [result] = check_text("So $(x + 3)^2 = x^2 - 6x + 9$.")
    assert result.fix.others
