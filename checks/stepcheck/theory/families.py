"""The named families of distributions, with the closed forms that are known for each.

Formulas are in the placeholders `X` (a value), `T` (the argument of the moment generating function) and
`K` (the order of a moment).
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import sympy as sp

from stepcheck.errors import Undetermined
from stepcheck.nodes import NormalCdf
from stepcheck.theory import distributions

X, T, K = (sp.Dummy(name, real=True) for name in "xtk")
_ONE, _ZERO = sp.S.One, sp.S.Zero


@dataclass(frozen=True)
class Family:
    """One law, with its `name`, its `parameters` and the `conditions` on them. What is not known of it is
    None.

    It has a `density` from `lower` to `upper`, or if `discrete` a mass function or a list of `masses`. Closed
    forms are its `cdf`, its `mgf` where `mgf_exists`, and its moments: `power` where `power_exists`, or
    `moment`.
    """

    name: str
    parameters: tuple[sp.Expr, ...] = ()
    density: sp.Expr | None = None
    """Or the mass function, on the whole numbers, if it is `discrete`."""
    lower: sp.Expr = -sp.oo
    upper: sp.Expr = sp.oo
    discrete: bool = False
    conditions: tuple[sp.Basic, ...] = ()
    """On the parameters."""
    mgf: sp.Expr | None = None
    mgf_exists: sp.Basic = sp.true
    power: sp.Expr | None = None
    """E[X^K]."""
    power_exists: sp.Basic = sp.true
    cdf: sp.Expr | None = None
    """Between `lower` and `upper`."""
    moment: Callable[[int], sp.Expr] | None = None
    """The moment of a whole order, for a law that has no formula for them all."""
    masses: tuple[tuple[sp.Expr, sp.Expr], ...] = ()
    """The values and their probabilities, if they are few."""

    def total(self, quantity: sp.Expr, lower: sp.Expr | None = None, upper: sp.Expr | None = None) -> sp.Expr:
        """The sum or integral of a `quantity` in `X` against the density, from `lower` to `upper`,
        unevaluated.
        """
        if self.density is None:
            raise Undetermined(f"only some moments of the {self.name} law are known")
        z = sp.Dummy("z", integer=True) if self.discrete else sp.Dummy("x", real=True)
        ends = (z, self.lower if lower is None else lower, self.upper if upper is None else upper)
        return (sp.Sum if self.discrete else sp.Integral)((quantity * self.density).xreplace({X: z}), ends)


def normal(mean: sp.Expr, variance: sp.Expr) -> Family:
    """The normal law with this `mean` and `variance`."""
    return Family(
        "normal",
        (mean, variance),
        distributions.normal(X, mean=mean, variance=variance).density,
        conditions=(variance > 0,),
        mgf=sp.exp(mean * T + variance * T**2 / 2),
        cdf=NormalCdf((X - mean) / sp.sqrt(variance)),
    )


def lognormal(log_mean: sp.Expr, log_variance: sp.Expr) -> Family:
    """The law whose logarithm is normal, with `log_mean` and `log_variance`."""
    log, at = normal(log_mean, log_variance), {X: sp.log(X), T: K}
    density, power, cdf = sp.Tuple(log.density, log.mgf, log.cdf).xreplace(at)
    return Family(
        "lognormal", log.parameters, density / X, _ZERO, conditions=log.conditions, power=power, cdf=cdf
    )


def gamma(shape: sp.Expr, rate: sp.Expr) -> Family:
    """The gamma law, whose mean is `shape` / `rate`."""
    return Family(
        "gamma",
        (shape, rate),
        rate**shape * X ** (shape - 1) * sp.exp(-rate * X) / sp.gamma(shape),
        _ZERO,
        conditions=(shape > 0, rate > 0),
        mgf=(rate / (rate - T)) ** shape,
        mgf_exists=rate > T,
        power=sp.gamma(shape + K) / (sp.gamma(shape) * rate**K),
        power_exists=shape + K > 0,
        cdf=sp.lowergamma(shape, rate * X) / sp.gamma(shape),
    )


def beta(a: sp.Expr, b: sp.Expr) -> Family:
    """The beta law, whose mean is a / (a + b)."""
    scale = sp.gamma(a + b) / sp.gamma(a)
    density = scale / sp.gamma(b) * X ** (a - 1) * (1 - X) ** (b - 1)
    power = scale * sp.gamma(a + K) / sp.gamma(a + b + K)
    return Family(
        "beta", (a, b), density, _ZERO, _ONE, conditions=(a > 0, b > 0), power=power, power_exists=a + K > 0
    )


def uniform(lower: sp.Expr, upper: sp.Expr) -> Family:
    """The uniform law from `lower` to `upper`."""
    width = upper - lower
    return Family(
        "uniform",
        (lower, upper),
        1 / width,
        lower,
        upper,
        conditions=(lower < upper,),
        cdf=(X - lower) / width,
        moment=lambda k: sp.Add(*(lower**j * upper ** (k - j) for j in range(k + 1))) / (k + 1),
    )


def poisson(mean: sp.Expr) -> Family:
    """The Poisson law with this `mean`."""
    mass, mgf = distributions.poisson(X, mean).mass, sp.exp(mean * (sp.exp(T) - 1))
    return Family("Poisson", (mean,), mass, _ZERO, discrete=True, conditions=(mean > 0,), mgf=mgf)


def binomial(trials: sp.Expr, chance: sp.Expr) -> Family:
    """The successes in independent `trials`, each with the given `chance`."""
    whole = sp.sympify(bool(trials.is_integer)) if trials.is_number else sp.Q.integer(trials)
    return Family(
        "binomial",
        (trials, chance),
        distributions.binomial(X, trials, chance).mass,
        _ZERO,
        trials,
        discrete=True,
        conditions=(whole, trials > 0, chance > 0, chance < 1),
        mgf=(1 - chance + chance * sp.exp(T)) ** trials,
        masses=((_ZERO, 1 - chance), (_ONE, chance)) if trials == 1 else (),
    )


def negative_binomial(successes: sp.Expr, chance: sp.Expr, first: sp.Expr = _ZERO) -> Family:
    """The failures before so many `successes`, each with the given `chance`, plus `first`."""
    failures, miss = X - first, 1 - chance
    ways = _ONE if successes == 1 else sp.binomial(failures + successes - 1, failures)
    return Family(
        "negative binomial",
        (successes, chance, first),
        ways * chance**successes * miss**failures,
        first,
        discrete=True,
        conditions=(successes > 0, chance > 0, chance < 1),
        mgf=sp.exp(first * T) * (chance / (1 - miss * sp.exp(T))) ** successes,
        mgf_exists=miss * sp.exp(T) < 1,
        cdf=1 - miss ** (failures + 1) if successes == 1 else None,
    )


def finite(masses: Mapping[sp.Expr, sp.Expr]) -> Family:
    """A law with a few values, whose `masses` are `{value: probability}`."""
    return Family("finite", discrete=True, masses=tuple(masses.items()))


def with_moments(name: str, mean: sp.Expr | None = None, variance: sp.Expr | None = None) -> Family:
    """Any law for the variable `name`. A `mean` or a `variance` that is not given is a symbol: `Var[X]`."""
    first = sp.Symbol(f"E[{name}]", real=True) if mean is None else mean
    spread = sp.Symbol(f"Var[{name}]", positive=True) if variance is None else variance
    known = {1: first, 2: spread + first**2}
    return Family("unnamed", moment=lambda k: known.get(k, sp.Symbol(f"E[{name}^{k}]", real=True)))


def scaled(law: Family, factor: sp.Expr) -> Family:
    """The law of a multiple, where it is of the same family. But for a normal law, `factor` is positive."""
    if factor == 1:
        return law
    if law.name == "normal":
        return normal(factor * law.parameters[0], factor**2 * law.parameters[1])
    if law.name == "gamma" and not factor.could_extract_minus_sign():
        return gamma(law.parameters[0], law.parameters[1] / factor)
    raise Undetermined(f"a multiple of a {law.name} variable has no named law")


def added(first: Family, second: Family) -> Family:
    """The law of a sum of independent variables with the laws `first` and `second`, within one family."""
    a, b = first.parameters, second.parameters
    if first.name == second.name == "normal":
        found = normal(a[0] + b[0], a[1] + b[1])
    elif first.name == second.name and first.name in _ADDITIVE and a[1:] == b[1:]:
        found = _ADDITIVE[first.name](a[0] + b[0], *a[1:])
    else:
        raise Undetermined("the sum has no named law")
    return replace(found, conditions=first.conditions + second.conditions)


def repeated(law: Family, count: sp.Expr) -> Family:
    """The law of the sum of `count` independent copies."""
    if law.name == "normal":
        found = normal(count * law.parameters[0], count * law.parameters[1])
    elif law.name in _ADDITIVE:
        found = _ADDITIVE[law.name](count * law.parameters[0], *law.parameters[1:])
    else:
        raise Undetermined("the sum has no named law")
    return replace(found, conditions=law.conditions)


_ADDITIVE: dict[str, Callable[..., Family]] = {"Poisson": poisson, "binomial": binomial, "gamma": gamma}
