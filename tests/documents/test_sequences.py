"""Sums over the terms of a sequence: functions that are given at each term, and terms at the ends."""

import pytest

from checking_documents import check_text
from twins import assert_told_apart, findings

TWINS = [
    r"Let $x_{n+1} = g(x_n)$. Then $$S = \sum_{k=0}^{n-1} (g(x_k) - x_k) = x_n «-¦+» x_0$$",
    r"Let $p(x_i) = y_i$. Then $$Q = \sum_{i=1}^{n} w_i (p(x_i) + 2 p(x_{i-1})) "
    r"= \sum_{i=1}^{n} w_i (y_i + «2¦3» y_{i-1})$$",
    r"$$T = \sum_{k=0}^{n} (3 c_k + d_k) "
    r"= 3 (c_n + c_{n-1} + \dots + c_«0¦1») + (d_n + d_{n-1} + \dots + d_0)$$",
    r"Let $c_0 = 0$. $$T = \sum_{k=0}^{n} (3 c_k + d_k) = 3 \sum_{k=1}^{n} c_k + \sum_{k=«0¦1»}^{n} d_k$$",
    r"Let $p_{-1} = 0$. $$T = \sum_{k=0}^{n} (k + 2) p_{k-1} = \sum_{k=0}^{n-1} (k + «3¦4») p_k$$",
    r"Let $q_0 = 1$. $$T = \prod_{k=0}^{n} 2 q_k = 2^{n + «1¦2»} \prod_{k=1}^{n} q_k$$",
]
FAIR = [
    r"Let $a_0 = 0$ and $a_1 = 0$. "
    r"$$T = \sum_{k=0}^{n} (3 a_k + d_k) = 3 \sum_{k=2}^{n} a_k + \sum_{k=0}^{n} d_k$$",
    r"The first term is zero, "
    r"so $$T = \sum_{k=0}^{n} (k + 1) a_k b_{n-k} = \sum_{k=1}^{n} (k + 1) a_k b_{n-k}$$",
    r"At the root $f(x_n) = 0$. "
    r"$$T = \sum_{k=1}^{n} (f(x_k) + 2 x_k) = \sum_{k=1}^{n} f(x_k) + 2 \sum_{k=1}^{n} x_k$$",
]


@pytest.mark.parametrize("text", TWINS)
def test_a_slip_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_may_well_be_right_is_no_finding(text):
    assert findings(text) == []


def test_a_value_at_one_term_is_not_taken_for_every_term():
    text = r"At the root $f(x_n) = 0$. $$T = \sum_{k=1}^{n} (f(x_k) + 2 x_k) = 2 \sum_{k=1}^{n} x_k$$"
    assert not check_text(text)[-1].holds
