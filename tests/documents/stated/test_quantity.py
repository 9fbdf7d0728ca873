"""Values with units."""

import pytest

from twins import assert_told_apart, findings

TWINS = [
    (
        r"A ball of mass $m = 2\,\text{kg}$ moves at $v = 3\,\text{m/s}$. Its energy is $$E = "
        r"\tfrac12mv^2 = «9¦18»\,\text{J}.$$"
    ),
    (
        r"With $m = 200\,\text{g}$ and $v = 3\,\text{m/s}$, $$E = \tfrac12mv^2 = "
        r"«0.9¦900»\,\text{J}.$$"
    ),
    r"The car travels at $72\ \text{km/h} = «20¦72»\ \text{m/s}$.",
    r"So $1\,\mathrm{km} = «1000¦100»\,\mathrm{m}$.",
    r"So $3\,\text{m}^2 = «30000¦300»\,\text{cm}^2$.",
    r"The area is $3\,\text{m} \times 4\,\text{m} = 12\,\text{m}«^2¦»$.",
    r"$$F = (2\,\mathrm{kg})(3\,\mathrm{m\,s^{-2}}) = 6\,\mathrm{«N¦J»}$$",
    r"$$v = \frac{100\,\mathrm{m}}{9.58\,\mathrm{s}} \approx «10.4¦14.0»\,\mathrm{m/s}$$",
    r"Water boils at $100^\circ\mathrm{C} = «212¦202»^\circ\mathrm{F}$.",
    r"$$W = 2\,\text{kg} \times 9.8 = «19.6¦29.6»\,\text{N}$$",
    (
        r"Take $m = 2\,\text{kg}$ and $a = 3\,\text{m/s}^2$. By $F = ma$, the force is $F = "
        r"«6¦5»\,\text{N}$."
    ),
    (
        r"With $m = 2\,\text{kg}$ and $v = 5\,\text{m/s}$, $$p = mv = 2 \times 5 = «10¦12»\,\text{kg "
        r"m/s}.$$"
    ),
    (
        r"Take $L = 50\,\text{cm}$ and $g = 9.81\,\text{m/s}^2$. Then $T = 2\pi\sqrt{L/g} \approx "
        r"«1.42¦14.2»\,\text{s}$."
    ),
]
FAIR = [
    r"On the map, $1\,\text{cm} = 5\,\text{km}$.",
    r"For water, $1\,\text{L} = 1\,\text{kg}$.",
    r"So $1\,\text{year} = 365\,\text{days}$.",
    r"So $5\,\text{miles} = 8\,\text{km}$.",
    r"So $5\,\text{min} \times 60 = 300\,\text{s}$.",
    r"So $3\,\text{m} \times 4 = 12\,\text{m}^2$.",
    r"The speed is $v = 4 \times 5 = 72\,\text{km/h}$.",
    r"Take $t = 2\,\text{s}$. Then $s = 5t^2 = 20\,\text{m}$.",
    r"Take $x = 3\,\text{m}$. Then $U = x^2 = 9\,\text{J}$.",
    r"On the map, $12\,\text{cm} = 3\,\text{km}$.",
    r"A rise of $10^\circ\mathrm{C} = 10\,\mathrm{K}$.",
    r"So $20^\circ\mathrm{C} = 293\,\mathrm{K}$.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_true_one_holds_and_its_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_may_be_right_is_not_accused(text):
    assert findings(text) == []
