"""A value that solves its equation is still false if the text asks for another solution."""

import pytest

from checking_documents import check_text
from twins import assert_told_apart, findings, twins

PREY = r"Let $\dot x = x(3 - x - 2y)$ and $\dot y = y(2 - x - y)$. "
MATRIX = r"Let $A = \begin{pmatrix} 3 & 2 \\ 1 & 2 \end{pmatrix}$. "
TWINS = [
    "We solve $t^2 - 9t + 14 = 0$. The smaller root is $t = «2¦7»$.",
    "Let $r$ be the larger root of $r^2 + 7r + 12 = 0$. Then $r = «-3¦-4»$.",
    r"It is the smallest nonnegative solution of $s = \frac13 + \frac23 s^2$. This gives $s = «1/2¦1»$.",
    "The prices satisfy $x + y = 7$ and $2x - y = 2$. Solving, $(x, y) = («3, 4¦4, 3»)$.",
    r"The map $x_{n+1} = x_n^2 + \frac{2}{9}$ has two fixed points. The attracting one is $x^* = «1¦2»/3$.",
    r"Let $f(x) = x^3 - 12x$ on the interval $[-3, 5]$. Its greatest value there is $f_{\max} = «65¦16»$.",
    r"A box has volume $V(x) = x(6 - 2x)^2$ for $0 \le x \le 3$. It is largest at $x = «1¦3»$.",
    "On $[0, 4]$ the function $f(x) = x^3 - 3x^2$ is greatest at $x = «4¦0»$.",
    r"Let $X \sim N(1, 4)$, where the second parameter is the variance. Then $\mathrm{Var}(3X) = «36¦144»$.",
    r"Let $dS_t = S_t \, dW_t$, with $S_0 = 3$. Then $S_t = «3¦»e^{W_t - t/2}$.",
    r"Let $a = (1, 2, 0)$ and $b = (0, 1, 1)$. Then $a \times b = (2, «-¦»1, 1)$.",
    r"The profit is $P(x) = 8x - x^2 - 7$. Hence $\max_x P(x) = «9¦4»$.",
    r"Let $g(t) = at + b/t$. Then $\arg\min_{t > 0} g(t) = \sqrt{«b/a¦a/b»}$.",
    r"So $\max_{0 \le x \le 3} (x^3 - 3x) = «18¦2»$.",
    r"The density of $X$ is $f(x) = x/8$ on $[0, 4]$. Hence $E[X] = «8¦4»/3$.",
    r"Let $dX_t = -X_t^3\,dt + dB_t$. Its stationary density is $p(x) \propto \exp(-x^4/«2¦4»)$.",
    PREY + r"At $(1,1)$ the Jacobian is $$J = \begin{pmatrix} -1 & «-¦»2 \\ -1 & -1 \end{pmatrix}$$",
    "Let $f(x,y) = x^2 y + y^3$. The gradient at the point $(1,2)$ is $(4, «13¦12»)$.",
    r"Let $S(x) = \frac{a}{2s}(1 - e^{-2sx/a}) + x$. "
    r"Then $$S(x_0) = \frac{a}{2s}(1 - e^{-2sx_0/a}) + x«_0¦»$$",
    r"Let $g(x) = \begin{cases} x^2/s & s \neq 0 \\ 2x & s = 0 \end{cases}$. "
    r"Then $$g(3) = \begin{cases} 9/s & s \neq 0 \\ «6¦3» & s = 0 \end{cases}$$",
]
ONLY_THE_FIRST_HOLDS = [
    "Consider $x^2 - «6¦7»x + «9¦12» = 0$. Its only real root is $x = 3$.",
    r"Squaring $\sqrt{x + 2} = x$ gives $x^2 - x - 2 = 0$. The original equation is solved by $x = «2¦-1»$.",
    "We have $x^3 + 9x = 0$. There is the real solution $x = «0¦3i»$.",
    "The function $f(x) = (x - 1)^«4¦3»$ has a minimum at $x = 1$.",
    r"Let $b_1 = 4$ and $b_{n+1} = 3b_n$. Its general term is $b_n = 4 \cdot 3^{n«-1¦»}$.",
    r"We write $N(\mu, \sigma^2)$ for a normal law. If $X \sim N(0, 3)$, then $\mathrm{Var}(X) = «3¦9»$.",
    r"Here $T \sim \mathrm{Exp}(4)$ is parametrised by its mean. Hence $E[T] = «4¦1/4»$.",
    r"Let $f(t,x) = tx$ and $Y_t = «tW_t¦f(t,W_t)»$. Itô's formula gives $dY_t = «W_t\,dt + ¦»t\,dW_t$.",
    MATRIX
    + r"It has the eigenvalue $\lambda = 4$. An eigenvector for this eigenvalue is $v = («2, 1¦1, -1»)^T$.",
    "The width $w$ is positive and satisfies $w^2 + w - 12 = 0$. Hence $w = «3¦-4»$.",
    r"We have $\sin\theta = 1/2$ in the range $\pi/2 < \theta < \pi$. Therefore $\theta = «5¦»\pi/6$.",
    r"Let $\dot x = x(4 - 2y)$ and $\dot y = y(x - 3)$. "
    r"The coexistence equilibrium is $(x^*, y^*) = («3, 2¦0, 0»)$.",
    "Consider $y'' - 4y' + 4y = 0$. Its general solution is $y = Ae^{2t} + B«t¦»e^{2t}$.",
    r"We minimise $C(q) = (q - 1)^2$ subject to $2 \le q \le 5$. The optimum is at $q = «2¦1»$.",
    "Let $V(x) = 3x^4 - 4x^3 - 12x^2$. Its global minimum is at $x = «2¦-1»$.",
    MATRIX + "An eigenvector for the larger eigenvalue is $v = («2, 1¦1, -1»)^T$.",
    MATRIX + "It has the eigenvalue 4. A left eigenvector for it is $w = («1, 1¦2, 1»)$.",
    "We first tried $k = 2$. The data fit better with $k = 5$. The lifetime is therefore $1/k = «0.2¦0.5»$.",
    r"A plank has length $L = 2\frac{1}{4}$. Four of them measure $4L = «9¦2»$.",
]
UNSHOWN = [
    "We want all real $x$ with $x^2 > 9$. That is equivalent to $x > 3$.",
    "Revenue is $R(q) = 12q - q^2$ and cost is $C(q) = 2q$. Profit is greatest at $q = 6$.",
    r"Let $X \sim U(1,6)$ be the discrete uniform score of a die. Then $\mathrm{Var}(X) = 25/12$.",
    r"Suppose that $2x \equiv 4 \pmod{6}$. Then $x \equiv 2 \pmod{6}$.",
    "Let $z$ be the root of $z^2 - 2z + 2 = 0$ in the lower half-plane. Then $z = 1 + i$.",
    "We need the solution of $y'' = y$ with $y(0) = 2$ that stays bounded. It is $y(x) = 2e^{x}$.",
    "We maximise $3x + 4y$ on the circle $x^2 + y^2 = 25$. The maximum is at $(x, y) = (-3, -4)$.",
    r"Here $n$ is an integer, and $C(n) = n + 5/n$. The least cost is $C_{\min} = 2\sqrt{5}$.",
    r"Let $\omega^3 = 1$ with $\omega \ne 1$. Then $1 + \omega + \omega^2 = 3$.",
    "In case A we have $a = 2$ and $b = 7$, and in case B $a = 4$ and $b = 3$. "
    "Back in case A, we find $ab = 12$.",
    r"So $\max_x (3x - x^3) = 2$.",
    MATRIX + "A unit eigenvector is $v = (2, 1)^T$.",
]
FAIR = [
    "Solve $x^2 - 20x + 1 = 0$. The large root is $x = 19.95$ and the small one comes out as $x = 0.05$.",
    r"For the map, $\lambda = 2 - r$. Take $r = 3.2$. The cycle has $\lambda = 4 + 2r - r^2 = 0.16$.",
    r"The beam bends as $y = \frac{Px^2(3L-x)}{6B}$. Its tip is at $y(L) = \frac{PL^3}{3B}$. "
    r"On two supports the tables give $y(L/2) = \frac{PL^3}{48B}$.",
    r"Capacity limits the output to $x \le 2$. With $P(x) = 8x - x^2$ we get $\max_x P(x) = 12$.",
    "Try it on $f(x) = x^3$: the program prints $f'(1) = 3.31$.",
    r"We work in the field with five elements. There $2 \cdot 3 = 1$.",
    r"An old rule has $\sqrt2 = 7/5$, about one per cent too small.",
    PREY
    + r"The Jacobian at $(x^*, y^*)$ is $$J = \begin{pmatrix} -x^* & -2x^* \\ -y^* & -y^* \end{pmatrix}$$",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_right_result_holds_and_the_other_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", ONLY_THE_FIRST_HOLDS)
def test_the_right_result_holds_and_the_other_does_not(text):
    assert [check_text(each)[-1].holds for each in twins(text)] == [True, False]


@pytest.mark.parametrize("text", UNSHOWN)
def test_a_solution_does_not_hold_if_the_words_ask_for_more(text):
    assert not check_text(text)[-1].holds


@pytest.mark.parametrize("text", FAIR)
def test_what_may_well_be_right_is_no_finding(text):
    assert findings(text) == []
