"""Results about random variables and events, against their laws and the given probabilities."""

import pytest

from checking_documents import check_text
from twins import assert_told_apart, findings

TWINS = [
    r"Let $X \sim N(a, s^2)$ and $Y \sim N(b, t^2)$ be independent. Then $X - Y \sim N(a - b, s^2 "
    r"«+¦-» t^2)$.",
    r"Let $X_1, \dots, X_n$ be independent $N(\mu, \sigma^2)$ variables. Then $\bar X \sim N(\mu, "
    r"\sigma^2«/n¦»)$.",
    r"Let $X \sim \text{Poisson}(\lambda)$. Then $\text{Var}(X) = «\lambda¦\lambda^2»$.",
    r"Let $X \sim N(\mu, \sigma^2)$ and $N = e^X$. Then $$\operatorname{Var}(N) = e^{2\mu + "
    r"\sigma^2}(e^{«¦2»\sigma^2} - 1).$$",
    r"Let $B \sim \text{Poisson}(\nu)$ and $J \sim \text{Bernoulli}(p)$ be independent. Then "
    r"$\operatorname{Var}(B + J) = \nu + p«(1-p)¦»$.",
    r"Suppose $T$ is exponentially distributed with rate $\mu$. Its mean is $E[T] = «1/\mu¦\mu»$.",
    r"Let $T \sim \text{Exp}(\lambda)$. Then $P(T > s + t \mid T > s) = «e^{-\lambda t}¦e^{-\lambda "
    r"s}»$.",
    r"Let $Y \sim \text{Bin}(10, 0.3)$. Then $P(Y \le 2) \approx «0.383¦0.233»$.",
    r"Heights $H$ are normally distributed with mean 170 and standard deviation 10. Hence $P(H > "
    r"185) = «0.0668¦0.1336»$.",
    r"Let $X$ be normal with mean -3 and variance 4. Then $E[2X + 1] = «-5¦7»$.",
    r"Let $X \sim N(\mu = 10, \sigma = 2)$. Then $P(X < 13) = P(Z < «1.5¦0.75»)$.",
    r"Let $X \sim \text{Gamma}(\alpha, \beta)$, where $\beta$ is the rate. Then "
    r"$\operatorname{Var}(X) = «\alpha/\beta^2¦\alpha\beta^2»$.",
    r"Assume $\ln N \sim N(m, v^2)$. The mean is $E[N] = e^{m + «v^2/2¦v^2»}$.",
    r"Let $X_1, \dots, X_n$ be independent $N(\mu, \sigma^2)$ variables. Then "
    r"$\operatorname{Var}(\bar X) = \sigma^2/«n¦n^2»$.",
    r"Let $X$ and $Y$ be independent Poisson variables with means $a$ and $b$. Then $P(X + Y = 0) = "
    r"e^{«-a-b¦-ab»}$.",
    r"Let $N \sim \text{Poisson}(\lambda)$ and $Y \mid N \sim \text{Bin}(N, p)$. Then "
    r"$\operatorname{Var}(Y) = \lambda p«¦(1-p)»$.",
    r"Let $X$ and $Y$ be independent random variables. Then $\operatorname{Var}(X - Y) = "
    r"\operatorname{Var}(X) «+¦-» \operatorname{Var}(Y)$.",
    r"A variable $X$ has mean $\mu$ and variance $\sigma^2$. Then $E[(X - c)^2] = \sigma^2 «+¦-» "
    r"(\mu - c)^2$.",
    r"Let $S$ and $T$ be independent exponential variables with rates $a$ and $b$. Then $P(\min(S, "
    r"T) > t) = e^{-«(a+b)¦ab»t}$.",
    r"La $B$ være Poisson-fordelt med forventning $\nu$. Da er $E[B^2] = \nu(\nu «+¦-» 1)$.",
    r"Let $X \sim \text{Poisson}(\lambda)$. Its moment generating function is $M(t) = e^{\lambda(e^t "
    r"«-¦+» 1)}$.",
    r"For $X \sim \text{Bin}(n, p)$, $G_X(s) = («1 - p + ps¦p + (1-p)s»)^n$.",
    r"Let $U \sim U(0, 1)$ and $Y = -\ln U$. Then $F_Y(y) = «1 - e^{-y}¦e^{-y}»$.",
    r"Let $X \sim \text{Poisson}(m)$. Then $P(X = k) = e^{«-¦»m} m^k/k!$ for $k = 0, 1, 2, \dots$",
    r"Let $X$ have the density $f(x) = «3¦2»x^2$ for $0 < x < 1$.",
    r"Let $X$ have the density $f(x) = 3x^2$ for $0 < x < 1$. Then $E[X] = «3/4¦2/3»$.",
    r"Let $X$ have the density $f(x) = cx(1-x)$ for $0 < x < 1$. Hence $c = «6¦4»$.",
    r"Suppose $P(X = 0) = 0.2$, $P(X = 1) = 0.5$ and $P(X = 2) = 0.3$. Then $E[X] = «1.1¦1.3»$.",
    r"A test has $P(+\mid D) = 0.9$, $P(+ \mid D^c) = 0.05$ and $P(D) = 0.01$. By Bayes' rule "
    r"$P(D\mid +) \approx «0.154¦0.514»$.",
    r"The events $A$ and $B$ are independent, with $P(A) = 0.3$ and $P(B) = 0.5$. So $P(A \cup B) = "
    r"«0.65¦0.8»$.",
    r"Let $P(A_1) = 0.2$, $P(A_2) = 0.8$, $P(B|A_1) = 0.5$ and $P(B|A_2) = 0.25$. Then $P(A_1|B) = "
    r"«1/3¦1/2»$.",
    r"Let $N \sim \text{Poisson}(\lambda)$ and let $X_1, X_2, \dots$ be independent with mean $\mu$ "
    r"and variance $\sigma^2$, and independent of $N$. Put $S = \sum_{i=1}^N X_i$. Then "
    r"$\operatorname{Var}(S) = \lambda(\sigma^2 «+ \mu^2¦»)$.",
    r"Let $X = \ln N$ be normally distributed with mean $\mu$ and variance $\sigma^2$. Then $E[N] = "
    r"e^{\mu + \sigma^2«/2¦»}$.",
]
FAIR = [
    r"Let $X \sim N(0, 1)$. So $E[X] = 0$, but it is wrong that $E[X^2] = 0$.",
    r"Let $X \sim \text{Exp}()$, with a rate. Then $E[X] = 2$.",
    r"Let $Y \mid K \sim \text{Bin}(K, p)$. Then $E[Y] = mp$. Take $m = 3$.",
    r"Given $X_t \sim N(st, \sigma^2 t)$, we find $E[\Delta X \mid X_t] = s$.",
    r"Let $E[B] = \nu p$ and let $J = 1$ if she survives. Then $E[J + B] = (1 + \nu)p$.",
    r"Let $X \sim U(0, 1)$. Let $Y$ be its square. The mean is $m = 1/3$.",
    r"Let $X \sim \text{Poisson}(\lambda)$. We estimate $\lambda$ from ten counts. The variance is "
    r"$v = \lambda/10$.",
    r"Let $X_1, \dots, X_n \sim N(\mu, \sigma^2)$ be independent. Then $E[X_i X_j] = \mu^2 + "
    r"\sigma^2$ if $i = j$.",
    r"Let $X \sim \text{Exp}(\lambda)$. Its Laplace transform is $\phi_X(s) = \lambda/(\lambda + "
    r"s)$.",
    r"Let $X \sim \text{Exp}(\lambda)$. The complementary distribution function is $G(x) = "
    r"e^{-\lambda x}$.",
    r"Let $X \sim U(0, 1)$ and $Y = X^2$. The density of $Y$ is $f_Y(y) = 0$ for $y > 1$.",
    r"Let $X \sim \text{Poisson}(\lambda)$. Suppose $P(X = 0) = 0.2$. Find $\lambda$.",
    r"Let $X \sim \text{Poisson}(\lambda)$ with $P(X = 1) = P(X = 2)$.",
    r"Let $X \sim \text{Poisson}(\lambda)$. We write $E[X] = \mu$.",
    r"Let $X \sim N(0, 1)$. Choose $c$ so that $P(X > c) = 0.05$.",
    r"Let $X \sim \text{Exp}(\theta)$. Then $E[X] = \theta$.",
    r"Let $X \sim N(5, 4)$. Then $\operatorname{Var}(X) = 16$.",
    r"Let $X \sim \text{Poisson}(a)$ and $Y \sim \text{Poisson}(b)$ be correlated. Then "
    r"$\operatorname{Var}(X + Y) = a + b + 2ab$.",
    r"Let $X \sim \text{Poisson}(3)$. Now let $X$ be the score of a die. Then $E[X] = 3.5$.",
    r"Let $X$ have a zero-truncated Poisson distribution with parameter $\lambda$. Then $E[X] = "
    r"\lambda/(1 - e^{-\lambda})$.",
    r"Let $X$ be the sum of two Poisson variables with mean $m$. Then $E[X] = 2m$.",
    r"Let $X$ be the number of events of a Poisson process with rate $r$. Then $E[X] = 2r$.",
    r"Given $J = 1$, $B$ is Poisson with mean $\nu$. Hence $E[B] = \nu/2$.",
    r"Let $X \sim \text{Bin}(100, 0.5)$. By the normal approximation, $P(X \le 45) \approx 0.159$.",
    r"Let $X \sim N(100, 15^2)$. Then $P(X > 120) = 0.0918$.",
    r"Under $H_0$, $X \sim N(0, 1)$, and under $H_1$, $X \sim N(2, 1)$. The size is $P(X > 1.645) = "
    r"0.05$.",
    r"Let $X \sim N(0, 1)$. Under the alternative, $E_1[X] = 2$.",
    r"Let $X \sim \text{Exp}(2)$. Then $E[X \mid X > 1] = 1.5$.",
    r"Let $X$ be uniform on $\{1, \dots, 6\}$. Then $\operatorname{Var}(X) = 35/12$.",
    r"A rod has density $\rho(x) = 2x + 1$ for $0 \le x \le 1$.",
    r"Let $X$ have the density $f(x) = x$ for $0 < x < 1$ and $f(x) = 2 - x$ for $1 < x < 2$.",
    r"Let $X \sim \text{Poisson}(\lambda)$. The sample mean is $\bar x = 3.2$, and the sample "
    r"variance is $s^2 = 2\lambda$.",
    r"Let $X \sim U(0, 1)$. The density of its square is $g(y) = 1/(2\sqrt{y})$.",
    r"Let $X \sim \text{Poisson}(\lambda)$. For small $\lambda$, $P(X \ge 1) \approx \lambda$.",
    r"Let $X \sim \text{Bin}(n, p)$. For a fair coin, $E[X] = n/2$.",
    r"Let $X \sim N(\mu, \sigma^2)$. In the centred case $E[X^2] = \sigma^2$.",
    r"Let $P(A) = 0.5$ and $P(B) = 0.4$. Then $P(A \cap B) = 0.2$.",
    r"Let $P(A) = 0.3$. For the second urn, $P(A^c) = 0.6$.",
    r"Let $P(A) = 0.3$ and $P(B) = 0.5$. If $A$ and $B$ are independent, then $P(A \cap B) = 0.15$. "
    r"If they are disjoint, then $P(A \cup B) = 0.8$.",
]
UNSHOWN = [
    r"Let $X \sim N(0, 1)$ and $Y \sim N(0, 1)$. Then $X + Y \sim N(0, 2)$.",
    r"Let $X \sim \text{Poisson}(a)$ and $Y \sim \text{Poisson}(b)$. Then $\operatorname{Var}(X + Y) "
    r"= a + b$.",
    r"Let $X \sim \text{Poisson}(a)$ and $Y \sim \text{Poisson}(b)$. They are not independent. Then "
    r"$E[XY] = ab$.",
    r"Let $X \sim \text{Poisson}(\lambda)$, so $E[X] = \lambda$. Then $E[X Y] = \lambda Y$.",
    r"Let $X \sim N(0,1)$. Then $E[X \epsilon] = 0$.",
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


def test_a_comment_gives_a_law():
    assert_told_apart(
        "<!-- stepcheck: law X \\sim Poisson(m) -->\n\nHere $\\operatorname{Var}(X) = «m¦m^2»$."
    )


def test_the_report_names_the_law_and_gives_the_figure():
    (found,) = findings(r"Let $Y \sim \text{Bin}(10, 0.3)$. Then $P(Y \le 2) = 0.233$.")
    assert r"Uses `Y \sim \text{Bin}(10, 0.3)`." in found.outcome.notes
    assert found.outcome.fix.replacement.text == "0.383"


def test_the_report_says_which_convention_was_taken():
    result = check_text(r"Let $X \sim \text{Exp}(b)$. Then $E[X] = b$.")[-1]
    assert result.holds
    assert "Here the law of `X` is read by its scale." in result.outcome.notes
