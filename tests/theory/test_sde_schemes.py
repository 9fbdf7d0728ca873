import pytest
import sympy as sp

from stepcheck import UsageError
from stepcheck.theory.sde_schemes import ItoEquation

x, h, r, sigma = sp.symbols("x h r sigma", positive=True)
w = sp.Symbol("w", real=True)


def test_milstein_is_exact_for_the_square_of_brownian_motion():
    squared = ItoEquation(x, drift=1, noise=2 * sp.sqrt(x))
    assert sp.expand(squared.milstein(h, w) - (sp.sqrt(x) + w) ** 2) == 0
    assert sp.expand(squared.euler_maruyama(h, w) - (sp.sqrt(x) + w) ** 2) == h - w**2


def test_milstein_is_the_start_of_the_series_of_geometric_brownian_motion():
    small = sp.Symbol("epsilon")
    exact = x * sp.exp((r - sigma**2 / 2) * h * small**2 + sigma * w * small)
    series = exact.series(small, 0, 3).removeO().subs(small, 1)
    assert sp.expand(ItoEquation(x, drift=r * x, noise=sigma * x).milstein(h, w) - series) == 0


def test_a_noisy_death_rate_keeps_its_sign():
    equation = ItoEquation.perturbed(x, 1 - r * x, r, mean=2, intensity=sigma)
    assert (equation.drift, equation.noise) == (1 - 2 * x, -sigma * x)
    assert equation.diffusion.variance == sigma**2 * x**2


def test_white_noise_cannot_be_squared():
    with pytest.raises(UsageError, match="not linear in r"):
        ItoEquation.perturbed(x, r**2 * x, r, mean=1, intensity=1)
