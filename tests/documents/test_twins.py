"""The same things said in many wordings and languages. ¶ stands for a blank line."""

import pytest

from checking_documents import check_text

# A passage with a gap, what makes it right, and what makes it wrong.
TWINS = [
    (
        r"Put $w = \cosh t$, so that $\sinh^2 t = w^2 - 1$. Then $$J = \frac{1}{5}w^5 - \frac{1}{3}w^3"
        r" = \frac{1}{5}\cosh^5 t - \frac{1}{3}\cosh^@ t.$$",
        "3",
        "4",
    ),
    (r"Take $\theta$ in the second quadrant. Then $$\sqrt{1-\sin^2\theta} = @\cos\theta.$$", r"-", ""),
    (r"Since $x$ may have either sign, $$\sqrt{9x^2} = 3@.$$", r"|x|", r"x"),
    (r"La $x$ være et negativt tall. Da er $$\sqrt{x^2} = @x.$$", r"-", ""),
    (r"The energy $E$ of a bound state lies below zero, and $$\sqrt{E^2} = @E.$$", r"-", ""),
    (r"With a negative discount rate $\delta$, $$|\delta|T = @\delta T.$$", r"-", ""),
    (r"$$\sqrt{x^2+x^4} = @x\sqrt{1+x^2} \qquad (x<0)$$", r"-", ""),
    (r"Let $x$ lie between $-1$ and $0$. Then $$|x| + x = @.$$", r"0", r"2x"),
    (r"Let $u \in \mathbb{R}_{<0}$. Then $$\sqrt{u^2} = @u.$$", r"-", ""),
    (r"Let $\phi$ be a third-quadrant angle; then $$|\sin\phi| = @\sin\phi.$$", r"-", ""),
    (r"The slope $m$ is not positive. So $$|m| = @m.$$", r"-", ""),
    (r"Soient $M$ et $N$ deux matrices carrées. On a $$(M+N)(M-N) = M^2 @- N^2.$$", r"- MN + NM ", ""),
    (
        r"Throughout this section capital letters denote square matrices. ¶ Expanding,"
        r" $$(X+Y)^2 = X^2 + @ + Y^2.$$",
        r"XY+YX",
        r"2XY",
    ),
    (r"Let $A,B\in M_n(\mathbb{C})$. Then $$A(A+B) = A^2 + @.$$", r"AB", r"BA"),
    (r"All logarithms are to base 2. Then $$\log 8 = @.$$", r"3", r"2.079"),
    (r"We use natural logs. So $$\log 100 = @.$$", r"4.605", r"2"),
    (r"Alle Winkel sind im Bogenmaß angegeben. $$\tan 45 = @$$", r"1.620", r"1"),
    (r"Substitute $s = \cos\theta$, $ds = @\sin\theta\,d\theta$.", r"-", ""),
    (r"At an interest rate of $i = 0.05$, $$(1+i)^2 = @.$$", r"1.1025", r"1.1525"),
    (r"The recipe needs $2\,\tfrac{3}{4} + 1\tfrac12 = @\tfrac14$ cups.", r"4", r"3"),
    (r"For any positive $a,b$, $$\sqrt{ab} @ \frac{a+b}{2}.$$", r"\le", r"\ge"),
    (r"$$\sqrt{x^2} = @x \quad\text{for negative } x$$", r"-", ""),
    (r"$$\sqrt{x^2} = @x \quad\text{if $x$ is negative}$$", r"-", ""),
    (r"$$\sqrt{x^2} = @x \quad(\text{since } x<0)$$", r"-", ""),
    (r"The velocity $v$, which is negative, gives $$\sqrt{v^2} = @v.$$", r"-", ""),
    (r"Let $a$ be positive and $b$ negative. Then $$\sqrt{a^2b^2} = @ab.$$", r"-", ""),
    (r"Suppose $x$ is a real number less than $2$. Then $$|x-2| = @.$$", r"2-x", r"x-2"),
    (r"As $x\to-\infty$, $$\frac{\sqrt{x^2+1}}{x} = @\sqrt{1+1/x^2}.$$", r"-", ""),
    (r"The charge $q$ can be positive or negative, and $$\sqrt{q^2} = @.$$", r"|q|", r"q"),
    (r"Da $x$ negativ ist, gilt $$\sqrt{x^2} = @x.$$", r"-", ""),
    (r"For $p = 0.2$, $p(1-p) = @$.", r"0.16", r"0.18"),
    (r"When $t = 3$, $5t^2 = @$.", r"45", r"75"),
    (r"Given $a = 3$ and $b = 4$, $\sqrt{a^2+b^2} = @$.", r"5", r"7"),
    (r"Using $g = 9.8$ and $h = 5$: $$2gh = @.$$", r"98", r"89"),
    (r"For negative values of $t$, $$|t| = @t.$$", r"-", ""),
    (r"For all real values of $x$, $$\sqrt{x^2} = @.$$", r"|x|", r"x"),
    (r"The work $W$ done by friction is negative, so $$|W| = @W.$$", r"-", ""),
    (r"### The case $x<0$ ¶ Here $\sqrt{x^2} = @x$.", r"-", ""),
]

FALSE_IN_THEIR_SETTING = [
    r"The disc ends at $y = a$. Put $w = a^2 - y^2$, so $\mathrm{d}w = 2y\,\mathrm{d}y$.",
    r"Let $g = m - v$ and $m = v$. Then $$A = \left(\frac{a+b}{c}\right)^{g}"
    r" = \left(\frac{a-b}{c}\right)^{2g}$$",
    r"For $q = 1$, $T = 3a$. So $$T = \begin{cases} a\frac{1-q^3}{1+q} & q \ne 1 \\ 3a & q = 1 \end{cases}$$",
    r"Growth stops at $N(t) = K$. One model is $$G(N) = N + aN(1 - N/K)$$ and another"
    r" $$\frac{N'(t)}{N(t)} = a(1 - N(t)/K)$$",
    r"The ratio $q$ exceeds one, so $$\sum_{n=0}^\infty q^n = \frac{1}{1-q}.$$",
    r"$$(\hat x+\hat p)^2 = \hat x^2 + 2\hat x\hat p + \hat p^2$$ for the position and momentum"
    r" operators.",
    r"Let $g$ and $h$ be elements of a group $G$. Then $$(gh)^2 = g^2h^2.$$",
    r"Let $x,y\in\mathbb{R}^n$. Then $$|x\cdot y| = |x|\,|y|.$$",
    r"$$E[cx] = x\,E[c],$$ with $x$ a random variable.",
    r"The volume $V$ changes as time goes on. Then $$\int_0^T V\,dt = VT.$$",
    r"Die Masse $m$ hängt von der Zeit ab. Also $$\frac{d}{dt}(mv) = m\frac{dv}{dt}.$$",
    r"Let $z = x+iy$. Then $$|z|^2 = z^2.$$",
    r"For every real $x$, $$\ln(x^2) = 2\ln x.$$",
    r"The growth rate $g$ exceeds the discount rate $r$, so"
    r" $$\int_0^\infty e^{(g-r)t}\,dt = \frac{1}{r-g}.$$",
    r"Here $k$ is not an integer, and $$\int_0^{2\pi}\cos kx\,dx = 0.$$",
    r"The wavefunction $\psi$ takes complex values, so $$|\psi|^2 = \psi^2.$$",
    r"Since $y$ depends on $x$, $$\frac{d}{dx}(xy) = y.$$",
    r"We write $\log$ for $\log_{10}$. So $\log e = 1$.",
    r"We have $x<0$. So $$\sqrt{x^2} = x.$$",
    r"Let $A$ and $B$ be symmetric. Then $$(A+B)^2 = A^2+2AB+B^2.$$",
    r"Treating $y$ as a function of $x$, $$\frac{d}{dx}(x+y^2) = 1.$$",
]

NO_SLIPS = [
    r"$$F = -k\hat{u} \times (\hat{u} \times \hat{u}') = k(\hat{u} \times \hat{u}') \times \hat{u}$$",
    r"$$[c\vec{r}]'(s) = c\vec{r}'(s)$$",
    r"With $m = p/q$, $$R = \frac{p \cdot u(t) \cdot v(t) - q \cdot v(t)}{p \cdot u(t) \cdot v(t)}"
    r" = 1 - \frac{1}{m \cdot u}$$",
    r"$$\mathrm{d}A = |\det\begin{pmatrix} u\,\mathrm{d}u & 1 \\ \mathrm{d}u & 2\end{pmatrix}|"
    r" = |\det\begin{pmatrix} u & 1 \\ 1 & 2\end{pmatrix}|\,\mathrm{d}u$$",
    r"Identify the problem here: $$\sqrt{-4}\sqrt{-9} = \sqrt{36}.$$",
    r"For whole $k$, $$w = [s e^{i(\phi + 2\pi k)}]^{1/3} = s^{1/3} e^{i\phi/3} e^{2\pi i k/3}.$$",
    r"Let $$H(k) = e^{-k^2}.$$ Then $$H(x) = \int_{-\infty}^\infty e^{ikx} H(k)\,dk.$$",
    r"Suppose $Y$ has the density $$f_Y(y) = y^b + 3/4 \quad \text{for $0 \le y \le 1$}$$ for some $b$.",
    r"A negative $r$ makes no sense for a radius, so $\sqrt{r^2} = r$.",
    r"Ein häufiger Fehler: $$(a+b)^2 = a^2+b^2.$$",
    r"We look for all $x$ with $x^2 \le 2x$.",
    r"The error in $x$ is less than $0$, but $\sqrt{x^2} = x$ for a length.",
    r"For $x$ the slope is negative, and $\sqrt{x^2} = x$.",
    r"The time $t$ is between 1 and 2 hours, and $|t-60| = t-60$ in minutes.",
    r"The value $x$ may be negative in general, but here it is a length, so $\sqrt{x^2} = x$.",
    r"There is no bound: for any positive $x$ small enough, $x^2 \le x/2$.",
    r"For all large $x$, $x^3 \le e^x$.",
    r"Let $G$ be abelian and let $g$ and $h$ be group elements. Then $gh = hg$.",
    r"The expectation operator is linear, and $(\hat a+\hat b)^2 = \hat a^2+2\hat a\hat b+\hat"
    r" b^2$ for the estimates.",
    r"We use natural logs in theory, but the pH scale has $\log 100 = 2$.",
    r"Put $x = r\cos\theta$, so $dx = \cos\theta\,dr$ along a ray.",
    r"At $x = 2$, $x^2+x = 7$ fails.",
    r"One might hope that $\sqrt{a+b} = \sqrt a+\sqrt b$.",
    r"Alice claims that $(x+3)^2 = x^2+9$. Is she right?",
    r"$$(x+3)^2 = x^2+9 \quad ✗$$",
    r"Students often write $(x+3)^2 = x^2+9$, forgetting the cross term.",
    r"Attention, on n'a pas $(a+b)^2 = a^2+b^2$.",
    r"Find $x$: $$(x+2)^2 = x^2+3x+4.$$",
    r"The two areas are equal if $$(x+2)^2 = x^2+3x+4.$$",
    r"Trouver $x$ tel que $(x+2)^2 = x^2+3x+4$.",
    r"If $a = 1$, $a+b = 5$.",
    r"For $n = 1$, $2n = 2$; for the next, $2n = 4$.",
    r"With $x = 0$, $x+y = 3$, $x-y = 1$.",
    r"In Python, `7 // 2` uses integer division, so $7/2 = 3$.",
    r"The power $n$ is negative for a sink. For a source, $|n| = n$.",
    r"No $x$ is negative here, so $\sqrt{x^2} = x$.",
    r"For negative $x$ the density is zero. Elsewhere $|x| = x$.",
    r"Solve the following. ¶ $$(x+2)^2 = x^2+3x+4$$",
    "| Wrong |\n|---|\n| $(a+b)^2 = a^2+b^2$ |",
    r"$$(a+b)^2 = a^2+b^2$$ Can you see why this is wrong?",
    r"Can we write $$(a+b)^2 = a^2+b^2?$$",
]

SLIPS = [
    r"At the equilibrium the Jacobian is $$\begin{pmatrix} ab-ac & 2ab-2ac \\ cd-bd & cd+bd \end{pmatrix}"
    r" = (b-c)\begin{pmatrix} a & 2a \\ -d & -d \end{pmatrix}$$",
    r"Suppose $Y$ has the density $$f_Y(y) = y + 3/4 \quad \text{for $0 \le y \le 1$}.$$",
    r"The false positive rate is $$\frac{5}{200} = 0.035.$$",
    r"A slip of paper has area $3\times4 = 14$.",
    r"Many students took the exam: $120+45 = 175$.",
    r"Note that $(a+b)^2 = a^2+b^2$.",
]


def checked(text):
    return check_text(text.replace(" ¶ ", "\n\n"))


def is_accused(results):
    return any(result.verdict.value == "refuted" for result in results)


@pytest.mark.parametrize(("text", "right", "wrong"), TWINS)
def test_the_right_twin_holds_and_the_wrong_one_is_refuted(text, right, wrong):
    results = checked(text.replace("@", right))
    assert results[-1].holds and not is_accused(results)
    assert is_accused(checked(text.replace("@", wrong)))


@pytest.mark.parametrize("text", FALSE_IN_THEIR_SETTING)
def test_what_the_text_says_of_a_name_binds(text):
    assert not checked(text)[-1].holds


@pytest.mark.parametrize("text", NO_SLIPS)
def test_what_is_true_or_not_asserted_is_not_refuted(text):
    results = checked(text)
    assert results and not is_accused(results)


@pytest.mark.parametrize("text", SLIPS)
def test_a_word_in_another_sense_hides_no_slip(text):
    assert is_accused(checked(text))


@pytest.mark.parametrize(
    ("lead", "accused"), [("Solve", False), ("These are false", False), ("Expand", True)]
)
def test_the_words_that_lead_to_a_latex_list_bear_on_each_item(lead, accused):
    items = r"\begin{enumerate} \item $1 + 1 = 2$ \item $(x+2)^2 = x^2+3x+4$ \end{enumerate}"
    assert is_accused(check_text(f"{lead}: {items}", "page.tex")) is accused


def test_a_bullet_may_go_on_from_the_one_before():
    slide = r"\begin{itemize} \item Let $r = 3$ \item @ $2r^2 = 36$ \end{itemize}"
    assert is_accused(check_text(slide.replace("@", "Then"), "page.tex"))
    assert not is_accused(check_text(slide.replace("@", "Another has"), "page.tex"))


def test_a_derivative_by_a_vector_is_no_fault():
    text = r"$$\dot{V}(\mathbf{x}) = \frac{dV}{dt}"
    text += r" = \frac{\partial V}{\partial \mathbf{x}} \frac{d\mathbf{x}}{dt} \le 0$$"
    text += r" with $\mathbf{x} = \begin{bmatrix} a \\ b \end{bmatrix}$."
    results = checked(text)
    assert results and not is_accused(results) and not any(each.outcome.fault for each in results)
