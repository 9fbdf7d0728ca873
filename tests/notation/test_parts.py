import pytest

from stepcheck.notation import (
    canonical,
    law_of,
    parse,
    parse_formula,
    residue_of,
    split_modulus,
    split_unit,
    transform_of,
)


def latex(text):
    return parse(text, "latex")


@pytest.mark.parametrize(
    ("text", "name", "parameters"),
    [
        (r"\mathcal{N}(\mu, \sigma^2)", "N", [r"\mu", r"\sigma^{2}"]),
        ("Bin(n, p)", "Bin", ["n", "p"]),
        (r"\text{Negative Binomial}(r, p = 0.5)", "NegativeBinomial", ["r", "0.5"]),
        (r"\text{binomial}(10, q)", "binomial", ["10", "q"]),
        (r"\chi^2_{n}", "chi2", ["n"]),
        (r"\chi^2(3)", "chi2", ["3"]),
        ("U[0, 1]", "U", ["0", "1"]),
        ("F_{m,n}", "F", ["m", "n"]),
    ],
)
def test_laws(text, name, parameters):
    law = law_of(latex(text))
    assert (law.name, list(map(canonical, law.parameters))) == (name, parameters)


@pytest.mark.parametrize("text", ["2(x + 1)", "x^2", r"\sin(x)", "L(t)", "a + b"])
def test_other_things_have_no_parts(text):
    node = latex(text)
    assert transform_of(node) is residue_of(node) is split_unit(node)[1] is split_modulus(node)[1] is None
    assert law_of(node) is None or text == "L(t)"


@pytest.mark.parametrize(
    "text", [r"\pmod{5}", r"\ (\text{mod } 5)", r"\quad (\mathrm{mod}\ 5)", r"(\bmod 5)", r"\text{ mod } 5"]
)
def test_a_modulus(text):
    (statement,) = parse_formula(rf"17 \equiv a + 2 {text}").statements
    assert list(map(canonical, split_modulus(statement.sides[1].node))) == ["a + 2", "5"]


def test_transforms():
    forward, inverse = map(transform_of, (latex(r"\mathcal L\{t^2\}(p)"), latex(r"\mathscr{F}^{-1}[X]")))
    assert (forward.kind, canonical(forward.body), canonical(forward.point)) == ("laplace", "t^{2}", "p")
    assert (inverse.kind, inverse.inverse, forward.inverse) == ("fourier", True, False)


@pytest.mark.parametrize(
    "text",
    [
        r"\operatorname{Res}_{z=a} g(z)",
        r"\underset{z=a}{\Res} g(z)",
        r"\text{Res}[g(z), z = a]",
        r"\Res(g(z); a)",
    ],
)
def test_residues(text):
    residue = residue_of(latex(text))
    assert (canonical(residue.body), canonical(residue.point)) == ("g(z)", "a")


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        (r"72\ \text{km/h}", "72", "km/h"),
        (r"-9.8\,\mathrm{m/s^2}", "-9.8", "m/s^2"),
        (r"3 \times 10^8\,\text{kg}\cdot\text{m}^{-2}", r"3 \times 10^{8}", "kg*m^-2"),
        (r"5\,\mu\text{m}", "5", "µm"),
        (r"20^\circ\text{C}", "20", "°C"),
        (r"2x\mu", r"2 x \mu", None),
    ],
)
def test_units(text, value, unit):
    rest, found = split_unit(latex(text))
    assert (canonical(rest), found) == (value, unit)


@pytest.mark.parametrize(
    ("text", "sides"),
    [
        (
            r"\text{flow in} &= 4 \\ \text{salt in} &= 2",
            [[r"\text{ flow in }", "4"], [r"\text{ salt in }", "2"]],
        ),
        (r"a &= 4 \\ \text{so} &= 2", [["a", "4", "2"]]),
        (r"g \begin{cases} = 0 \\ > 1 \end{cases}", [["g", "0"], ["g", "1"]]),
        (r"x \mid_0^1 = x_{_{a}} s_{}^2", [[r"x \Big|_{0}^{1}", "x_{a} s^{2}"]]),
        (r"7/2 = 3 \text{ with remainder } 1", [["7 / 2", r"3 \text{ with remainder } 1"]]),
    ],
)
def test_what_each_row_is_about(text, sides):
    assert [[canonical(side.node) for side in each.sides] for each in parse_formula(text).statements] == sides
