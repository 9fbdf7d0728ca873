"""Vector and matrix calculus."""

import pytest

from checking_documents import check_text
from short_matrices import spelt
from twins import assert_told_apart, twins

TWINS = [
    (
        r"For any square matrix $A$, $$\nabla_{\mathbf{x}}(\mathbf{x}^TA\mathbf{x}) = «(A + "
        r"A^T)¦A»\mathbf{x}.$$"
    ),
    r"If $A$ and $B$ are invertible matrices, then $$(AB)^{-1} = «B^{-1}A^{-1}¦A^{-1}B^{-1}».$$",
    (
        r"For the softmax $p_i = \frac{e^{z_i}}{\sum_{k=1}^K e^{z_k}}$ we have $$\frac{\partial "
        r"p_i}{\partial z_j} = p_i(\delta_{ij} «-¦+» p_j).$$"
    ),
    r"Let $\mathbf{F} = (x^2y, yz, xz^2)$. Then $\nabla \cdot \mathbf{F} = 2xy + z + «2¦»xz$.",
    (
        r"Let $\vec F = \langle y, -x, z \rangle$. Then $\operatorname{curl} \vec F = \langle 0, 0, "
        r"«-¦»2 \rangle$."
    ),
    r"Let $u(x,y) = x^3 + xy^2$. Then $\nabla^2 u = «8¦6»x$.",
    r"Let $u = x^3 + xy^2$. Its Laplacian is $\Delta u = «8¦6»x$.",
    r"Let $f(x,y) = x^2y$. Then $\nabla f(1,2) = (4, «1¦2»)$.",
    r"$$\nabla (x^2 + y^2) = (2x, «2¦»y)$$",
    r"Let $F(x,y) = (xy, x + y^2)$. Then $\operatorname{div} F = «3¦2»y$.",
    r"Let $\mathbf{r}(t) = (\cos t, \sin t, t)$. Then $\mathbf{r}'(t) = («-¦»\sin t, \cos t, 1)$.",
    (
        r"For a vector $\mathbf{a}$, $$\frac{\partial}{\partial \mathbf{x}} (\mathbf{a}^T\mathbf{x}) "
        r"= «¦2»\mathbf{a}.$$"
    ),
    r"Let $F(x,y) = (x^2y, x + y)$. Its Jacobian matrix is $J = ⟦2xy x^2; 1 «1¦0»⟧$.",
    r"Let $f(x,y) = x^3y$. The Hessian is $H = ⟦6xy 3x^2; «3¦2»x^2 0⟧$.",
    (
        r"Consider $$\frac{dN}{dt} = rN - aNP, \quad \frac{dP}{dt} = bNP - mP.$$ The Jacobian is $$J "
        r"= ⟦r-aP -aN; bP bN«-¦+»m⟧.$$"
    ),
    r"Let $f(x,y) = x^2y$. The gradient is $(2xy, «x^2¦2x»)$.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_true_one_holds_and_its_near_miss_is_refuted(text):
    assert_told_apart(spelt(text))


def test_a_name_held_fixed_under_a_differential_is_a_condition():
    (result,) = check_text(r"So $\mathrm{d}(a x^2) = 2ax\,\mathrm{d}x$.")
    assert result.holds
    assert result.outcome.conditions == ("a is constant",)


def test_an_orthogonal_matrix_cancels_against_its_transpose():
    right, wrong = twins(r"The matrix $Q$ is orthogonal, so $$(R^TQ^TQR)^{-1}b = «¦2»(R^TR)^{-1}b.$$")
    assert check_text(right)[-1].holds
    assert not check_text(wrong)[-1].holds


def test_a_jacobian_determinant_is_worked_out_from_the_coordinates():
    polar = r"With $x = r\cos\theta$ and $y = r\sin\theta$, "
    right, wrong = twins(polar + r"$$\frac{\partial(x,y)}{\partial(r,\theta)} = «r¦r^2».$$")
    assert check_text(right)[-1].holds
    assert not check_text(wrong)[-1].holds
