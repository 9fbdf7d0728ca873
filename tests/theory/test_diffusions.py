import pytest
import sympy as sp

from stepcheck import UsageError
from stepcheck.theory.diffusions import Diffusion

R = sp.Rational
x, y = sp.symbols("x y", real=True)
n, c = sp.symbols("n c", positive=True)
BROWNIAN = Diffusion(x, drift=0, variance=1)
DRIFTING = Diffusion(x, drift=c, variance=1)


def same(first, second):
    return sp.simplify(first.doit() - second) == 0


def test_the_exponential_of_brownian_motion_drifts_upwards():
    geometric = BROWNIAN.transform(sp.exp(x), n)
    assert (geometric.drift, geometric.variance) == (n / 2, n**2)


def test_the_square_of_brownian_motion_needs_its_inverse_named():
    with pytest.raises(UsageError, match="inverse="):
        BROWNIAN.transform(x**2, n)
    squared = BROWNIAN.transform(x**2, n, inverse=sp.sqrt(n))
    assert (squared.drift, squared.variance) == (1, 4 * n)


def test_the_heat_kernel_solves_the_forward_equation():
    kernel = sp.exp(-((x - c * n) ** 2) / (2 * n)) / sp.sqrt(n)
    assert same(DRIFTING.forward(kernel), kernel.diff(n))


def test_gamblers_ruin():
    assert BROWNIAN.absorption_probability(0, 5, at="upper", start=0) == x / 5
    assert same(DRIFTING.absorption_probability(0, sp.oo, at="lower", start=1), sp.exp(-2 * c * x))


def test_kimuras_fixation_probability():
    allele = Diffusion(n, drift=c * n * (1 - n), variance=n * (1 - n))
    fixation = allele.absorption_probability(0, 1, at="upper", start=0.5)
    assert same(fixation, (1 - sp.exp(-2 * c * n)) / (1 - sp.exp(-2 * c)))


def test_the_scale_of_a_planar_bessel_process_is_the_logarithm():
    assert Diffusion(n, drift=1 / (2 * n), variance=1).scale(start=1) == sp.log(n)


def test_an_exponent_that_may_be_minus_1_leaves_the_integral_undone():
    scale = Diffusion(n, drift=c / n, variance=1).scale(start=1)
    assert isinstance(scale, sp.Integral)
    assert scale.subs(c, R(1, 2)).doit() == sp.log(n)


def test_a_divergent_integral_gets_no_finite_value():
    escape = Diffusion(n, drift=-1, variance=1).absorption_probability(0, sp.oo, at="upper", start=1)
    assert escape.subs(n, 1).doit() == 0


def test_an_unknown_drift_stays_under_the_integral():
    process = Diffusion(x, drift=sp.Function("mu")(x), variance=1)
    assert same(process.generator(process.scale(start=0)), 0)


def test_stationary_densities():
    ornstein_uhlenbeck = Diffusion(x, drift=-x, variance=2)
    density = ornstein_uhlenbeck.stationary_density(-sp.oo, sp.oo, start=0)
    assert same(density, sp.exp(-(x**2) / 2) / sp.sqrt(2 * sp.pi))
    mutating = Diffusion(n, drift=1 - 2 * n, variance=n * (1 - n))
    assert same(mutating.stationary_density(0, 1, start=0.5), 6 * n * (1 - n))


def test_the_green_function_of_brownian_motion_is_a_tent():
    green = BROWNIAN.green(y, 0, 1, start=0).subs(x, R(1, 4))
    assert [green.subs(y, R(i, 8)) for i in (0, 1, 2, 4, 8)] == [0, R(3, 16), R(3, 8), R(1, 4), 0]
    assert same(BROWNIAN.expected_total(1, 0, c, start=0), x * (c - x))


def test_conditioning():
    assert BROWNIAN.conditioned(0, c, at="upper", start=0).drift == 1 / x
    assert same(DRIFTING.conditioned(0, sp.oo, at="lower", start=0).drift, -c)


def test_the_isotropic_scale_of_geometric_noise_is_the_logarithm():
    assert Diffusion(n, drift=0, variance=c**2 * n**2).isotropic_scale(start=1) == sp.log(n) / c


def test_the_variable_of_integration_captures_no_parameter():
    z = sp.Symbol("z", real=True)
    assert Diffusion(x, drift=z, variance=2).scale_density(start=0) == sp.exp(-z * x)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Diffusion("n", drift=0, variance=1), "Symbol"),
        (lambda: Diffusion(n, drift="n", variance=1), "got str"),
        (lambda: Diffusion(n, drift=1, variance=0), "positive"),
        (lambda: BROWNIAN.absorption_probability(0, 1, at=1, start=0), '"lower" or "upper"'),
        (lambda: BROWNIAN.scale(start=x), "fixed point"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(UsageError, match=message):
        call()
