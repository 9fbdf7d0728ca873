import pytest

from checking_documents import run_plan, verdicts
from stepcheck import UsageError
from stepcheck.documents import plan_expression


@pytest.mark.parametrize(
    ("text", "assume", "expected"),
    [
        ("(x+1)^2 = x^2 + 2x + 1 = x(x + 2)", [], "holds refuted"),
        ("x = x + 1", [], "refuted"),
        ("sqrt(x^2) = x", [], "refuted"),
        ("sqrt(x^2) = x", ["x > 0"], "holds"),
        (r"\int 2x \, dx = x^2 + C", [], "holds"),
        ("x^2 = 1 <=> x = 1 or x = -1", [], "holds"),
        ("x^2 = 1 <=> x = 1", [], "refuted"),
        ("x^2 + 1 >= 2x", [], "holds"),
        ("x^2 + 1 > 2x", [], "refuted"),
        (r"\|f\|_\infty = \|g\|_\infty", [], "undecided"),
        (r"\foo = 1", [], "unread"),
        ("9^{9^{9^9}} = 1", [], "undecided"),
    ],
)
def test_every_link_is_a_claim(text, assume, expected):
    assert verdicts(run_plan(plan_expression(text, assume))) == expected


@pytest.mark.parametrize(("text", "assume"), [("x + 1", []), ("x = 1 or x = 2", []), ("x = x", ["x >"])])
def test_senseless_input_is_a_usage_error(text, assume):
    with pytest.raises(UsageError):
        plan_expression(text, assume)
