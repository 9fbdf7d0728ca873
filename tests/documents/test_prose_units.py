"""Worked numbers whose units stand in the prose, and parts that follow each other in a paragraph."""

import pytest

from twins import assert_told_apart, findings

TWINS = [
    r"The phase is $\phi = \arctan 1 = «45¦54»^\circ$.",
    r"There are $12 \cdot 15 = «180¦1800»$ apples.",
    "A tile has side $a = 3$ cm and there are $n = 5$ of them. So the row is $na = «15¦16»$ cm long.",
    "A cart has $m = 4$ kg and $v = 3$ m/s. So its energy is $m v^2/2 = «18¦36»$ J.",
    r"Here $x = 1000$. So $\log x = «3¦4»$.",
    "Let $f(x) = x^3$. (a) Here we get $f'(x) = «3¦2»x^2$.",
]
FAIR = [
    r"Here $I = 2$ and $R = 6 \parallel 3 = 2$. So it drops $V = IR = 4$.",
    r"The return is $r = 3 + 1.5(9 - 3) = 12\%$.",
    "Here $k = 10^{-4}$ m/s and $g = 0.05$. So $v = kg = 0.43$ m/day.",
    "That is $10^{-7.4} = 40$ nM.",
    r"The phase is $\phi = -\arctan 10 = -84^\circ$, and the share is $1/32 = 3\%$.",
    r"The lower arm becomes $4.4 \parallel 4.4 = 2.2$.",
    r"The star has $\pi = 0.025''$, so it lies at $d = 1/\pi = 40$.",
    r"Let $m = 0.5\,\mathrm{kg}$ and $k = 200\,\mathrm{N/m}$. "
    r"Thus $\omega = \sqrt{k/m} = 20\,\mathrm{s^{-1}}$. "
    r"Three more masses give $\omega = 10\,\mathrm{s^{-1}}$.",
    r"It turns at $\Omega = 7 \times 10^{-5}\,\mathrm{s^{-1}}$. At $\phi = 30^\circ$ we have "
    r"$f = 2\Omega\sin\phi = 7 \times 10^{-5}\,\mathrm{s^{-1}}$.",
    r"A van of $m = 1.5$ tonnes goes at $v = 72$ km/h. "
    r"Let $K = \frac12 m v^2$, that is $K = \frac12 (1500)(20)^2$.",
    r"It works between $T_h = 227$ °C and $T_c = 27$ °C, so $\eta = 1 - T_c/T_h = 1 - 300/500$.",
    "It takes in $Q_h = 3$ kJ and rejects $Q_c = 1800$ J, so $W = Q_h - Q_c = 1200$ J.",
    "A lens has $f = 20$ cm. It is thin. It is made of glass. So the power is $P = 1/f = 5$ dioptres.",
    "We have $E = 1.5$ billion and $D = 500$ million, so $V = D + E = 2$ billion.",
    "The return is $r = 8$ per cent and $D = 2$. So $P = D/r = 25$.",
    "That gives $v = 12$. Move the object: then $1/v = 1/10 - 1/5 = -1/10$.",
    r"Two machines give $L = 70 + 10\log 2 = 73$.",
    r"The firm earns $\pi = 210 - 160 = 50$.",
    r"When $Q = 100$ it works. A flat cell has $Q = K$, whence $\log K = 37.2$.",
    "With $C = 100 + 0.5Y$ and $I = 200$, equilibrium $Y = C + I$ gives $Y = 600$.",
    r"(a) With prey alone, $J = \begin{pmatrix} -3 & 1 \\ 0 & 2 \end{pmatrix}$. "
    r"(b) At coexistence we find $\det J = 2$.",
    "Let $f(x) = x^3 - 3x$. On $[0, 3]$ it rises in the end. On $[-3/2, 0]$ the maximum is at $x = -1$.",
]


@pytest.mark.parametrize("text", TWINS)
def test_a_slip_is_still_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_may_well_be_right_is_no_finding(text):
    assert findings(text) == []
