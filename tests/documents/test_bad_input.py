import pytest

from checking_documents import check_text, plan_of, verdicts

PAGE = "# Größe\n\nSoit $2 × 3 = 6$, également\n\n$$\n(x+1)^2 = x^2 + 3x + 1\n$$\n"


def summary(results):
    return [(each.step.id, each.step.place, each.verdict) for each in results]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_encodings_and_line_endings_change_nothing(encoding, ending):
    clean = check_text(PAGE)
    assert verdicts(clean) == "holds refuted"
    assert summary(check_text(PAGE.replace("\n", ending).encode(encoding))) == summary(clean)


@pytest.mark.parametrize(
    ("name", "broken"),
    [
        ("page.md", "$$ x = y"),
        ("page.md", r"$$\frac{1}{2 + x = 3$$"),
        ("page.tex", r"\[ \frac{1}{2 + x = 3 \]"),
        ("page.tex", r"\begin{align} x + x &= 2x"),
    ],
)
def test_an_unclosed_formula_costs_only_itself(name, broken):
    found = verdicts(check_text(f"$1 + 1 = 2$\n\n{broken}\n\nSome text.\n\n$2 + 2 = 5$\n", name))
    assert found == "holds unread refuted"


def test_a_file_without_mathematics_says_so():
    assert "no mathematics found" in str(plan_of("Only words.").notices[0])


@pytest.mark.parametrize(
    "step", ["9^{9^{9^9}} = 9^{9^{9^9}} + 1", "(10^{100})! = 3", r"\sum_{k=1}^{10^{50}} k! = 2"]
)
def test_a_huge_number_does_not_hold_anything_up(step):
    assert verdicts(check_text(f"$${step}$$")) in ("undecided", "refuted")
