"""Results about diffusions, against their equations: Itô's formula, integrals, scale and stationarity."""

import pytest

from checking_documents import check_text
from twins import assert_told_apart, findings

TWINS = [
    r"The process $N$ has infinitesimal mean $\mu(n) = rn$ and infinitesimal variance $\nu(n) = "
    r"\sigma^2n^2$. With $X_t = g(N_t) = \ln N_t$, $$\mu_X(x) = g'(n)\mu(n) «+¦-» \frac12 "
    r"g''(n)\nu(n).$$",
    r"The Ornstein-Uhlenbeck process $dX = -aX\,dt + \sigma\,dW$ has the stationary variance $v = "
    r"\sigma^2/«(2a)¦a»$.",
    r"Let $dN = rN\,dt + \sigma N\,dW$ and $X = \ln N$. Then $$dX = «(r - \sigma^2/2)¦r»\,dt + "
    r"\sigma\,dW.$$",
    r"For a Brownian motion $W$, $d(W_t^2) = 2W_t\,dW_t «+ dt¦»$.",
    r"Let $dX_t = -\theta X_t\,dt + \sigma\,dW_t$. Then $d(e^{\theta t}X_t) = \sigma e^{«¦-»\theta "
    r"t}\,dW_t$.",
    r"Let $dN = rN\,dt + \sigma N \circ dW$. In Itô's form it is $dN = (r «+¦-» \sigma^2/2) N\,dt + "
    r"\sigma N\,dW$.",
    r"Read $dN = rN\,dt + \sigma N\,dW$ in the sense of Stratonovich. Then $d(\ln N) = «r¦(r - "
    r"\sigma^2/2)»\,dt + \sigma\,dW$.",
    r"For a standard Brownian motion the Itô integral is $$\int_0^T W_t\,dW_t = \tfrac12W_T^2 «- "
    r"\tfrac12 T¦».$$",
    r"By parts, $\int_0^t s\,dW_s = tW_t «-¦+» \int_0^t W_s\,ds$.",
    r"Let $dN_t = rN_t\,dt + \sigma N_t\,dW_t$. Then $\ln N_t = \ln N_0 + (r «-¦+» \sigma^2/2)t + "
    r"\sigma W_t$.",
    r"The process $N$ has infinitesimal mean $\mu(n) = rn$ and infinitesimal variance $\nu(n) = "
    r"\sigma^2n^2$. Then $X = \ln N$ has infinitesimal mean $$\mu_X = r - \sigma^2«/2¦».$$",
    r"A diffusion $N$ has drift $m(n) = rn$ and variance $v(n) = cn$. Let $Y = \sqrt{N}$. Then "
    r"$v_Y(y) = c/«4¦2»$.",
    r"For $dX = m\,dt + \sigma\,dW$, the scale function is $$S(x) = 1 - e^{-«2¦»mx/\sigma^2}.$$",
    r"The process $dX = -\beta X\,dt + \sigma\,dW$ has the stationary density $$f(x) = "
    r"\sqrt{\frac{\beta}{«¦2»\pi\sigma^2}}\,e^{-\beta x^2/\sigma^2}.$$",
    r"Let $dN_t = rN_t\,dt + \sigma N_t\,dW_t$. Then $E[N_t] = N_0 e^{«r¦(r - \sigma^2/2)»t}$.",
    r"Let $dX_t = -aX_t\,dt + \sigma\,dW_t$. Then $\operatorname{Var}(X_t) = "
    r"\frac{\sigma^2}{«2¦»a}(1 - e^{-2at})$.",
    r"By Itô's isometry, $E\left[\left(\int_0^T W_t\,dW_t\right)^2\right] = T^2/«2¦3»$.",
    r"Let $dN = rN\,dt + \sigma N\,dW$. The drift of $X = \ln N$ is $m = r «-¦+» \sigma^2/2$.",
]
FAIR = [
    r"Let $dN = rN\,dt + \sigma N\,dW$. With harvesting, $dN = (r - h)N\,dt + \sigma N\,dW$.",
    r"Let $dN = rN\,dt + \sigma N\,dW$. Without noise, $N_t = N_0 e^{rt}$.",
    r"Let $dN = rN\,dt + \sigma N\,dW$. Without noise, $d(\ln N) = r\,dt$.",
    r"Let $dN = rN\,dt + \sigma N\,dW$. The ordinary chain rule would give $d(\ln N) = r\,dt + "
    r"\sigma\,dW$.",
    r"Let $dN = rN\,dt + \sigma N\,dW$. The Euler scheme is $N_{t+h} = N_t + rN_t h + \sigma N_t "
    r"(W_{t+h} - W_t)$.",
    r"Let $dX = -aX\,dt + \sigma\,dW$. In equilibrium $\operatorname{Var}(X_t) = \sigma^2/(2a)$.",
    r"Let $dX = -aX\,dt + \sigma\,dW$. The supply is $S(x) = ax^2$.",
    r"Let $dS = \mu S\,dt + \sigma S\,dW$. Under the risk-neutral measure, $S_t = S_0 e^{(r - "
    r"\sigma^2/2)t + \sigma W_t}$.",
    r"The Stratonovich integral is $\int_0^T W_t\,dW_t = \frac12 W_T^2$.",
    r"Let $W_t$ be a Brownian motion with variance $\sigma^2 t$. Then $E[W_t^2] = \sigma^2 t$.",
    r"Let $dX = X\,dt + X\,dW$. Next consider the process $X_t = W_t^2$.",
]
UNSHOWN = [
    r"Let $W$ be a Brownian motion. Then $d(W^2) = 2W\,dW$.",
    r"Let $dN = rN\,dt + \sigma N\,dW$. Then $d(\ln N) = \frac{dN}{N}$.",
    r"Let $X_t$ be an Itô process. Then $d(X_t^2) = 2X_t\,dX_t$.",
    r"Let $dN = rN\,dt + \sigma N\,dW$ and $X = \ln N$. Then $dX = \frac{1}{N}\,dN$.",
    r"Let $W$ be a Brownian motion. The Itô integral is $$\int W\,dW = \frac{W^2}{2} + C.$$",
    r"Let $dX = m\,dt + \sigma\,dW$. The scale function is $S(x) = 7$.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_right_result_holds_and_its_twin_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_may_be_right_is_not_accused(text):
    assert findings(text) == []


@pytest.mark.parametrize("text", UNSHOWN)
def test_what_does_not_follow_does_not_hold(text):
    assert not check_text(text)[-1].holds


def test_the_fix_restores_the_term_that_ito_gives():
    model = r"Let $dN = rN\,dt + \sigma N\,dW$. "
    (found,) = findings(model + r"Then $d(\ln N) = (r + \sigma^2/2)\,dt + \sigma\,dW$.")
    assert found.outcome.fix.replacement.text.startswith(r"(r - \sigma^2/2)")
