"""Row operations, and equations read off from a matrix."""

import pytest

from checking_documents import check_text
from short_matrices import spelt
from twins import assert_told_apart, findings, twins

TWINS = [
    r"$$⟦1 2 3; 2 5 8⟧ \sim ⟦1 2 3; 0 1 «2¦3»⟧$$",
    r"$$A = ⟦1 2 3; 2 4 6; 1 0 1⟧ \sim ⟦1 0 1; 0 1 «1¦2»; 0 0 0⟧$$ is in echelon form.",
    (
        r"$$⟦1 2; 3 4⟧ \xrightarrow{R_2 \to R_2 - 3R_1} ⟦1 2; 0 -2⟧$$ $$⟦1 2 1; 3 4 0⟧ "
        r"\xrightarrow{R_2 - 3R_1} ⟦1 2 1; 0 -2 «-3¦3»⟧$$"
    ),
    r"Row reducing, $$⟦1 1 3; 1 -1 1⟧ \Rightarrow ⟦1 0 «2¦1»; 0 1 1⟧.$$",
    r"Let $A = ⟦2 1; 5 3⟧$. Then $$[A \mid I] \sim ⟦1 0 3 -1; 0 1 «-5¦5» 2⟧.$$",
    r"Let $A = ⟦2 4 6; 1 3 5⟧$. The reduced row echelon form of $A$ is $$⟦1 0 «-1¦1»; 0 1 2⟧.$$",
    r"$$⟦1 h 2; 2 1 3⟧ \xrightarrow{R_2 - 2R_1} ⟦1 h 2; 0 1-«2¦3»h -1⟧$$",
    r"$$⟦1 2 0; 3 4 1; 0 1 1⟧ \xrightarrow{R_2 \to R_2 - 3R_1} ⟦1 2 0; 0 «-2¦2» 1; 0 1 1⟧$$",
    (
        r"The reduced form is $$⟦1 0 2 -4; 0 1 3 2⟧,$$ which gives $$x_1 = «-4¦4» - 2x_3, \quad x_2 = "
        r"2 - 3x_3.$$"
    ),
    r"From $$⟦1 0 0 2; 0 1 0 5; 0 0 1 -1⟧$$ we read $x = 2$, $y = 5$ and $z = «-1¦1»$.",
]
FAIR = [
    r"$$⟦1 1; 0 0⟧ \sim ⟦1 0; 0 0⟧$$",
    r"By column operations, $$⟦1 2 3; 2 4 7⟧ \to ⟦1 0 3; 2 0 7⟧.$$",
    r"The map sends $⟦1 2; 2 4⟧ \to ⟦2 1; 4 2⟧$.",
    r"Modulo 2, $$⟦1 1 0; 1 0 1; 0 1 1⟧ \sim ⟦1 1 0; 0 1 1; 0 0 0⟧.$$",
    r"$$⟦3 1 1; 0 1 2⟧ \sim ⟦1 0 -0.33; 0 1 2⟧$$",
    r"From $$⟦1 0 2 -4; 0 1 3 2⟧$$ we pick $x_3 = 1$ and find $x_1 = -6$.",
    r"Both $⟦1 0 2; 0 1 3⟧$ and $⟦1 0 2; 0 1 4⟧$ are in echelon form.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_true_one_holds_and_its_near_miss_is_refuted(text):
    assert_told_apart(spelt(text))


@pytest.mark.parametrize("text", FAIR)
def test_what_may_be_right_is_not_accused(text):
    assert findings(spelt(text)) == []


def test_the_reduced_form_may_be_written_as_a_function():
    right, wrong = twins(spelt(r"$$\operatorname{rref}⟦2 4 6; 1 3 5⟧ = ⟦1 0 «-1¦1»; 0 1 2⟧$$"))
    assert check_text(right)[-1].holds
    assert len(findings(wrong)) == 1
