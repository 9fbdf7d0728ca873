"""What ties a stated result to its source in ordinary prose, and what loosens that tie."""

import pytest

from checking_documents import check_text
from twins import assert_told_apart, findings

TWINS = [
    r"A spring has period $T = 2\pi\sqrt{m/k}$. We time it. So turn that round: $k = «4¦2»\pi^2 m/T^2$.",
    r"$$Y = C + G \tag{1}$$ and $$C = a + bY. \tag{2}$$ "
    r"Substituting (2) into (1) and collecting terms gives $$Y = \frac{a + G}{1 «-¦+» b}.$$",
    r"Let $w_t = 9 w_{xx}$ with $w(x,0) = \sin 2x$. The solution is simply $w(x,t) = e^{-«36¦18»t} \sin 2x$.",
    r"Let $y'' + 4y = 0$, with $y(0) = 1$ and $y'(0) = 2$. Its motion is $$y(t) = \cos 2t + «¦2»\sin 2t.$$",
    r"Let $H_{t+1} = 0.5 H_t + 10$. Starting from $H_0 = 4$, the closed form is $H_t = 20 - «16¦4»(0.5)^t$.",
    r"Let $\dot k = a\sqrt{k} - bk$. "
    r"In the long run it settles at the steady state $k^* = «(a/b)^2¦\sqrt{a/b}»$.",
    r"Let $V(q) = (a - bq)q - cq$. Setting the derivative to zero and solving, "
    r"$$q^* = \frac{a - c}{«2¦»b}.$$",
    r"Let $U(r) = \frac{A}{r^4} - \frac{B}{r^2}$. The bond is where this is least, i.e. "
    r"$r_0 = («2¦»A/B)^{1/2}$.",
    r"Let $G(B) = rB(1 - B/K)$. The maximum yield is the top of this curve, $\mathrm{MSY} = rK/«4¦2»$.",
    "For which $x$ is $5 - 2x > 11$? Subtract five and divide. The answer is $x «<¦>» -3$.",
    r"Split $F(s) = \frac{s + 5}{(s + 1)(s + 2)}$. "
    r"Covering up yields $$F(s) = \frac{4}{s+1} «-¦+» \frac{3}{s+2}.$$",
    "Let $a = 2$, $b = 3$, $c = 1$, $p = 4$, $q = 5$ and $r = 6$. Put $S = ap + bq + cr$. "
    "Then $S = «29¦28»$.",
    r"Let $q = 60 - 2p$ and $\eta = \frac{p}{q}\frac{dq}{dp}$. At $p = 20$ we find $\eta = «-2¦-1/2»$.",
    r"Let $m = 900\,\mathrm{kg}$ and $v = 72\,\mathrm{km/h}$. "
    r"Then $E = \frac12 m v^2 = «180¦360»\,\mathrm{kJ}$.",
    r"Let $m = 2\,\mathrm{kg}$. Then $E = m(3\,\mathrm{m/s})^2 = «18¦36»\,\mathrm{J}$.",
    r"The count $X$ that fail is binomial with $n = 4$ and $p = 0.5$. Then $P(X \le 1) = «5¦4»/16$.",
    r"For a Wiener process $W$, let $J_t = \int_0^t 2s\,dW_s$. Then $\mathrm{Var}(J_t) = «4¦2»t^3/3$.",
    r"Let $dX_t = aX_t\,dt + bX_t\,dB_t$. Then $Z_t = X_t^2$ "
    r"satisfies $$dZ_t = (2a + «¦2»b^2)Z_t\,dt + 2bZ_t\,dB_t.$$",
    r"Let $\dot x = ax - bxy$ and $\dot y = cxy - y$. The Jacobian of this system is "
    r"$$J = \begin{pmatrix} a - by & «-¦»bx \\ cy & cx - 1 \end{pmatrix}.$$",
    r"Let $M = \begin{pmatrix} 1 & 2 \\ 4 & 3 \end{pmatrix}$. "
    r"An eigenvector for the eigenvalue 5 is $v = \begin{pmatrix} 1 \\ «2¦-1» \end{pmatrix}$.",
    r"Let $P = \begin{pmatrix} 0.9 & 0.1 \\ 0.5 & 0.5 \end{pmatrix}$. "
    r"Then $P^2 = \begin{pmatrix} «0.86¦0.81» & 0.14 \\ 0.7 & 0.3 \end{pmatrix}$.",
    r"Let $X$ be a matrix and $S(b) = (y - Xb)^T (y - Xb)$. Then $\nabla S(b) = «-¦»2X^T(y - Xb)$.",
    r"That gives $A = 8.314 \times 9000 \times \ln 2 = «51865¦61865»$ kJ per mole.",
    r"A diffusion has constant drift $m$ and variance $v$. Its scale density is $s(x) = e^{-«2¦»mx/v}$.",
    r"The number $N$ of calls in an hour is Poisson with mean 2. So $P(N = 1) = «2¦»e^{-2}$.",
    # The power belongs to the bracket alone.
    r"The function $f(x) = x(6 - x)^2$ on the interval $0 \le x \le 6$ is greatest at $x = «2¦3»$.",
    r"Let $N' = N(1 - N)^2 - hN$. The equilibrium is $N^* = 1 - «¦2»\sqrt{h}$.",
    "On $[0, 3]$ the function $f(x) = x^3 - 3x^2 + 1$ is least at $x = «2¦1»$.",
    "The function $f(x,y) = x^2 + xy + y^2 - 4x - 5y$ takes its least value at $(x,y) = («1,2¦2,1»)$.",
    "Maximise $U = x^2 y$ subject to $x + 2y = 12$. The optimum has $x = 8$ and $y = «2¦3»$.",
]
FAIR = [
    r"The error is $E(h) = Mh/2 + 2a/h$. With a central difference, $E(h) = Mh^2/6 + a/h$.",
    r"So the frequency is $2pq = 0.0392 \approx 1/25$.",
    r"Here $\lambda = 500$ nm, $d = 0.25$ mm and $L = 2$ m. The spacing is $s = \lambda L/d = 4.0$ mm.",
    r"That gives $A = 8.314 \times 9000 \times \ln 2 = 51.9$ kJ per mole.",
    r"Two masses swing. In the slow mode $x_2 = x_1$. In the fast mode $x_2 = -x_1$.",
    "A wave going right satisfies $u_t = -cu_x$, and one going left satisfies $u_t = cu_x$.",
    r"Let $G(s) = \frac13 + \frac23 s^2$. The equation $G(s) = s$ has roots $s = 1$ and $s = 1/2$.",
    r"One well has $E_n = n^2 \pi^2 h^2/(2ma^2)$. A wider one has $E_n = n^2 \pi^2 h^2/(8ma^2)$. "
    r"A ring is periodic, and so $E_n = 2n^2 \pi^2 h^2/(ma^2)$.",
    r"Let $f(N) = rN(1 - (N/K)^\theta)$. Many take the exponent to be one, and then $f'(K) = -r$.",
    "Let $f(x,y) = x^2 y + y^3$. Along the diagonal, $f_y = 4x^2$.",
    r"For $X \sim \mathrm{Bin}(n, p)$, $\mathrm{Var}(X) = np(1-p)$. "
    r"It peaks with a fair coin, $\mathrm{Var}(X) = n/4$.",
    r"Let $X \sim \mathrm{Geom}(p)$ count the failed tries before a hit. Then $E[X] = \frac{1-p}{p}$.",
    r"Let $X \sim \mathrm{Bin}(400, 0.005)$. The Poisson approximation gives $P(X = 0) = e^{-2}$.",
    r"$A = \begin{pmatrix} 3 & 1 \\ 1 & 2 \end{pmatrix}$ has $\det A = 5$. "
    r"Swap its rows, and you find $\det A = -5$.",
    "Let $V(q) = 30q - q^2$. We cannot make more than ten a day. So it is greatest at $q = 10$.",
    "On $[0, 3]$ the function $f(x) = x^3 - 3x^2 + 1$ is greatest at $x = 3$.",
    "We solve $x^2 - 5 = 0$ by Newton's method, from $x_0 = 2$. One step gives $x_1 = 9/4$.",
    "Maximise $xy$ subject to $x + y = 10$. At the optimum $x = y = 5$.",
    r"Let $B$ be a Brownian motion with variance nine per unit time. Then $d(B_t^2) = 2B_t\,dB_t + 9\,dt$.",
    r"One cannot assume that $\det(A + B) = \det A + \det B$.",
    r"For every odd integer $n$, $n^2 \equiv 1 \pmod{8}$.",
    "On a 24-hour clock, $21 + 5 = 2$.",
]
UNSHOWN = [
    "The function $f(x,y) = x^2 + xy + y^2 - 4x - 5y$ takes its greatest value at $(x,y) = (1,2)$.",
    "Maximise $U = x^2 y$ subject to $x + 2y = 12$. The optimum has $x = 0$ and $y = 6$.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_right_result_holds_and_a_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_may_well_be_right_is_no_finding(text):
    assert findings(text) == []


@pytest.mark.parametrize("text", UNSHOWN)
def test_a_stationary_point_of_the_wrong_kind_does_not_hold(text):
    assert not any(each.holds for each in check_text(text))


def test_the_fix_for_a_maximum_is_no_minimum():
    [found] = findings("The function $f(x) = x(6 - x)^2$ is greatest at $x = 5$.")
    assert found.fix.replacement.latex == "2"
