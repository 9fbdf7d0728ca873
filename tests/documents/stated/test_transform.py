"""Laplace and Fourier transforms, and residues."""

import pytest

from checking_documents import check_text
from twins import assert_told_apart, findings, twins

TWINS = [
    r"$$\mathcal{L}\{e^{at}\} = \frac{1}{s «-¦+» a}$$",
    r"$$\mathcal{L}\{t^n\} = \frac{n!}{s^{n«+¦-»1}}$$",
    r"$$\mathcal{L}\{u(t - 2)\} = \frac{e^{«-¦»2s}}{s}$$",
    r"$$\mathcal{L}^{-1}\left\{\frac{1}{s^2 + 4}\right\} = «\frac12¦2» \sin 2t$$",
    r"$$\mathcal{L}\{f'\} = s\mathcal{L}\{f\} «-¦+» f(0)$$",
    r"The Laplace transform of $\cos 3t$ is $\frac{«s¦3»}{s^2 + 9}$.",
    r"Two Laplace pairs: $$te^{-t} \leftrightarrow \frac{1}{(s+1)^«2¦3»}$$",
    r"$$\mathcal{F}\{e^{-a|t|}\} = \frac{2a}{a^2 «+¦-» \omega^2}$$",
    r"$$\mathcal{F}\{e^{-\pi x^2}\} = e^{-«¦2»\pi \xi^2}$$",
    r"$$e^{-at}u(t) \overset{\mathcal{F}}{\longleftrightarrow} \frac{1}{«¦2»a + j\omega}$$",
    r"$$\operatorname{Res}_{z=i} \frac{1}{z^2+1} = «-¦»\frac{i}{2}$$",
    r"Let $f(z) = \frac{e^z}{z^3}$. Then $\operatorname{Res}(f, 0) = \frac{1}{«2¦6»}$.",
]
FAIR = [
    r"$$\mathcal{L}\{y\} = \frac{1}{s + 1}$$",
    r"$$\mathcal{L}\{t^2\} = F(s)$$",
    r"If $f(0) = 0$, then $\mathcal{L}\{f'(t)\} = sF(s)$.",
    r"With zero initial conditions, $\mathcal{L}\{y''(t)\} = s^2Y(s)$.",
    r"$$\mathcal{F}\{e^{-t}\} = \frac{1}{1 + i\omega}$$",
    r"$$\operatorname{Res}(g, 0) = 3$$",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_true_one_holds_and_its_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_may_be_right_is_not_accused(text):
    assert findings(text) == []


def test_a_transform_that_is_given_a_name_is_checked_beside_its_definition():
    right, wrong = twins(r"Let $f(t) = e^{-3t}$. Its Laplace transform is $F(s) = \frac{1}{s «+¦-» 3}$.")
    assert check_text(right)[-1].holds
    assert len(findings(wrong)) == 1
