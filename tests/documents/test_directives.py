import pytest

from checking_documents import check_text, plan_of, verdicts


@pytest.mark.parametrize(
    ("comment", "step", "without", "with_it"),
    [
        ("assume K > 1", r"$$A = \sqrt{(K-1)^2} = K - 1$$", "undecided", "holds"),
        ("assume K < 1", r"$$A = \sqrt{(K-1)^2} = K - 1$$", "undecided", "refuted"),
        ("let q = 1 - p", "$$A = p^2 + pq = p$$", "assumed", "holds"),
        ("let q = 1 - p", "$$A = p^2 + 2pq = 1 + q^2$$", "undecided", "refuted"),
        ("function r", "$$A = r(1 - x) = r - rx$$", "holds", "undecided"),
        ("random a", "$$A = E[aX] = a E[X]$$", "holds", "undecided"),
        ("ignore", "$$1 + 1 = 3$$", "refuted", "assumed"),
    ],
)
def test_a_comment_settles_a_step(comment, step, without, with_it):
    assert verdicts(check_text(step)[-1:]) == without
    assert verdicts(check_text(f"<!-- stepcheck: {comment} -->\n\n{step}")[-1:]) == with_it
    assert verdicts(check_text(f"% stepcheck: {comment}\n{step}", "page.tex")[-1:]) == with_it


def test_ignore_covers_one_formula_or_its_section():
    page = "# A\n\n<!-- stepcheck: ignore@ -->\n\n$1 + 1 = 3$ and $2 + 2 = 5$\n\n# B\n\n$3 + 3 = 7$"
    assert verdicts(check_text(page.replace("@", ""))) == "assumed refuted refuted"
    assert verdicts(check_text(page.replace("@", " section"))) == "assumed assumed refuted"


def test_the_comment_that_an_undecided_step_suggests_settles_it():
    step = r"$$A = \sqrt{(K-1)^2} = K - 1$$"
    advice = check_text(step)[-1].outcome.notes[0].split("`")[1]
    assert check_text(f"<!-- {advice} -->\n\n{step}")[-1].holds


@pytest.mark.parametrize(
    ("comment", "cause"),
    [
        ("asume x > 0", "did you mean 'assume'"),
        ("let x", "a name and its value"),
        ("assume x >", "cannot read"),
    ],
)
def test_a_senseless_comment_is_an_error_and_the_rest_is_checked(comment, cause):
    plan = plan_of(f"Text.\n\n<!-- stepcheck: {comment} -->\n\n$1 + 1 = 2$")
    [error] = plan.errors
    assert (error.file, error.line, len(plan.steps)) == ("page.md", 3, 1)
    assert cause in str(error)
