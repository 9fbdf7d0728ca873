"""Eigenvalues, eigenvectors and inverses."""

import pytest

from short_matrices import spelt
from twins import assert_told_apart, findings

TWINS = [
    r"The projection matrix $L = ⟦1 4; 1/2 0⟧$ has dominant eigenvalue $\lambda = «2¦-1»$.",
    r"Let $A = ⟦2 1; 1 2⟧$. The eigenvalues of $A$ are $1$ and $«3¦4»$.",
    r"Let $A = ⟦2 1; 1 2⟧$. Its eigenvalues are $\lambda_1 = 3$ and $\lambda_2 = «1¦3»$.",
    r"The matrix $$⟦0 -2; 2 0⟧$$ has eigenvalues $\lambda = \pm «2¦4»i$.",
    r"The eigenvalues of $B = ⟦4 1; 2 3⟧$ are $\lambda = 2, «5¦6»$.",
    r"For $M = ⟦0 1.5; 0.5 0.8⟧$ the leading eigenvalue is $r \approx «1.354¦1.534»$.",
    r"Let $A = ⟦2 1; 1 2⟧$. The eigenvalues of $A^{-1}$ are $1$ and $«1/3¦3»$.",
    r"The eigenvalues of $J = ⟦-a b; 0 -c⟧$ are $\lambda_1 = -a$ and $\lambda_2 = «-c¦c»$.",
    r"Let $A = ⟦4 1; 2 3⟧$. An eigenvector for $\lambda = 2$ is $v = ⟦«-3¦6»; 6⟧$.",
    r"Let $A = ⟦4 1; 2 3⟧$. Then $(1, «1¦2»)^T$ is an eigenvector of $A$.",
    r"Let $A = ⟦4 1; 2 3⟧$. A left eigenvector is $w = («2¦1», 1)$.",
    (
        r"With $L = ⟦0 1.5; 0.5 0.8⟧$, the dominant eigenvector is $u = («0.526, 0.474¦0.626, "
        r"0.374»)$."
    ),
    (
        r"Die Matrix $A = ⟦2 1; 1 2⟧$ hat die Eigenwerte $1$ und $«3¦2»$, wie wir mit der Formel "
        r"sehen."
    ),
    r"""1. Invert $L = ⟦1 0; -2 1⟧$.
2. Answer: $L^{-1} = ⟦1 0; «2¦-2» 1⟧$.""",
    r"The inverse of $A = ⟦2 1; 5 3⟧$ is $⟦3 -1; «-5¦5» 2⟧$.",
]
FAIR = [
    r"Let $A = ⟦2 1; 1 2⟧$. The sum of the eigenvalues is $4$.",
    r"Let $A = ⟦2 1; 1 2⟧$. Note that $\lambda = 2$ is not an eigenvalue.",
    r"Let $A = ⟦2 1; 1 2⟧$. Suppose that $B$ has the eigenvalue $\lambda = 5$.",
    r"Let $A = ⟦2 1; 1 2⟧$. Now suppose that $A$ has the eigenvalues $4$ and $5$.",
    r"The matrix $A = ⟦3 1; 0 3⟧$ has one eigenvalue with multiplicity $2$.",
    r"The matrix $A = ⟦3 1; 0 3⟧$ has the generalized eigenvector $w = (0, 1)$.",
    r"Let $A = ⟦2 1; 1 2⟧$. The second largest eigenvalue is $\lambda = 1$.",
    r"Let $A = ⟦2 1; 1 2⟧$. Its inverse has the eigenvalues $1$ and $1/3$.",
    r"Let $A = ⟦2 1; 1 2⟧$. The eigenvalues of its square are $\lambda_1 = 1$ and $\lambda_2 = 9$.",
    r"Here $A = ⟦2 1; 1 2⟧$. A start for the eigenvector is $x_0 = (1, 0)$.",
    r"Here $A = ⟦0 1; 0 0⟧$. The closed-loop eigenvalues are $-1$ and $-2$.",
    r"Here $A = ⟦1 0; 0 2⟧$. Find a matrix with eigenvalues $4$ and $5$.",
    r"The chain $P = ⟦0.9 0.1; 0.5 0.5⟧$ has the eigenvector $\pi = (5/6, 1/6)$.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_true_one_holds_and_its_near_miss_is_refuted(text):
    assert_told_apart(spelt(text))


@pytest.mark.parametrize("text", FAIR)
def test_what_may_be_right_is_not_accused(text):
    assert findings(spelt(text)) == []
