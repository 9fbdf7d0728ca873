"""Steps that rest on something said in words, and facts that must not make a false step hold."""

import pytest

from checking_documents import check_text
from twins import assert_told_apart, findings

TWINS = [
    r"$$\sqrt 7 = 2.«6¦7»4575\ldots$$",
    r"$$\frac{2}{3} = 0.«6¦5»66\dots$$",
    r"That costs $2{,}40{,}000 \times 0.25 = «60¦50»{,}000$.",
    r"Let $W_t$ be a Wiener process. $$\int_0^t (t - u) \, dW_u = «¦2» \int_0^t W_u \, du$$",
    r"Let $W_t$ be a Wiener process. "
    r"$$\int_0^t e^{2(u - t)} \, dW_u = W_t - «2¦3» \int_0^t e^{2(u - t)} W_u \, du$$",
    r"Take $\frac{dy}{dx} = x y$ and $g(x, y) = x y$. With $x_0 = 2$ and $y_0 = 3$, "
    r"$$k = 5 g(x_0, y_0) = 5 (2 \cdot «3¦4»)$$",
]
FAIR = [
    r"$$1 = 0.999\dots$$",
    r"$$0.999\dots = 1$$",
    r"The equation $(r - 5)(r - 2) = 0$ has the roots $r = 2,5$.",
    r"$$p_1(p_2) = 7 + p_2/2$$ and $$p_2(p_1) = 5 + p_1/2$$ So $$p_1(p_2(p_1)) = 7 + (5 + p_1/2)/2$$",
    r"One has $L_k = \tau^k$, rounded to a whole number. "
    r"$$G = 1 + \sum_{k=2}^{n} (L_{k-1} + L_{k-2}) z^k = 1 + \sum_{k=2}^{n} L_k z^k$$",
    r"Take $\mathbf{e}$ of unit length. $$P = (\mathbf{e} \cdot \mathbf{a}) \mathbf{b} + "
    r"(\mathbf{e} \cdot \mathbf{e}) \mathbf{b} = (\mathbf{e} \cdot \mathbf{a}) \mathbf{b} + \mathbf{b}$$",
    r"$$N = \frac{w}{2} (b b^\dagger + b^\dagger b) = \frac{w}{2} (2 b^\dagger b + 1)$$",
    r"Let $v_0 = v_M = 0$. $$E = \sum_{j=0}^{M-1} v_{j+1}^2 - 5 \sum_{j=0}^{M-1} v_j v_{j+1} "
    r"+ \sum_{j=0}^{M-1} v_j^2 = 2 \sum_{j=0}^{M-1} v_j^2 - 5 \sum_{j=0}^{M-1} v_j v_{j+1}$$",
    r"For small angles, $$U = g L (1 - \cos\phi) = \frac{g L \phi^2}{2}$$",
    r"$$r = |3 + \zeta|^2 = (3 + \zeta)(3 + \bar\zeta)$$",
]
FALSE = [
    r"$$N = b b^\dagger + b^\dagger b + b^2 = 2 b^\dagger b + b^2$$",
    r"Let $\frac{dZ}{dt} = c Y$ and $M = X + Y + Z$. $$\frac{dM}{dt} = \frac{dX}{dt} + \frac{dY}{dt}$$",
    r"$$V = \mathrm{Var}(u_i - \bar{u}) = \mathrm{Var}(u_i)$$",
    r"$$S = \sum_{k=1}^n c_k = c_1 - \dots + c_n$$",
    r"Take $g$ smooth near $t = c$. Then $$g(t) = \sum_{k=0}^\infty \frac{g(c)}{k!} (t - c)^{2k}$$",
    r"Suppose $Y(t) = B$ and $w = 0$. Otherwise, $$Y(t) = B \cos(w B)$$",
    "Let $U(x) = E x$. Put $x = d$ to get $$U(d) = E d$$ That is $P$, so $P = E d$. Going back,\n\n"
    r"$$U(x) = P \frac{x^2}{d^2}$$",
    r"Here $a = \frac{p}{1 - e^2}$. One finds $$b = a \sqrt{1 - e^2} = \sqrt{a p}$$ Recall that $p = 17 m$.",
    r"Let $$h(x, y) = \begin{cases} 6xy & 0 < x < 1 \text{ and } 0 < y < 1 \\ 0 & \text{otherwise} "
    r"\end{cases}$$ It is nil for $0 < x < 1$ and $1 < y < 2$. Next "
    r"$$h(x, y) = \begin{cases} 5y & 0 < y < x < 1/9 \\ 0 & \text{otherwise} \end{cases}$$",
]


@pytest.mark.parametrize("text", TWINS)
def test_a_slip_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_may_well_be_right_is_no_finding(text):
    assert findings(text) == []


@pytest.mark.parametrize("text", FALSE)
def test_a_false_step_does_not_hold(text):
    assert not check_text(text)[-1].holds


def test_a_counterexample_with_a_projection_is_explained():
    (found,) = findings("Let $Q$ be an idempotent matrix. $$(I - Q)^2 = I - 2Q + Q = I + Q$$")
    assert (found.outcome.fault, found.fix.edit) == (None, "change the sign of `Q`")
