"""The laws that a name and its parameters may mean: by rate or by scale, by variance or by deviation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

import sympy as sp

from stepcheck.documents.claims.stated.modelled import Scene
from stepcheck.documents.context.chance.model import Law, Spelt
from stepcheck.documents.words import Cue
from stepcheck.errors import Undetermined
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees
from stepcheck.theory import families
from stepcheck.theory.families import Family, X

Meaning = tuple[Family, str]
"""With the convention in words, if it is one of several."""
_Given = Sequence[tuple[Cue | None, sp.Expr]]


def meanings(scene: Scene, law: Law) -> list[Meaning]:
    """The likeliest first. Raises Undetermined if the parameters fit none."""
    given = [(role, scene.read(node)) for role, node in law.parameters]
    if law.family in (Spelt.DENSITY, Spelt.MASS):
        given[0] = None, scene.bare(law.parameters[0][1])
    fitting = [each for each in _meanings(scene, law, given) if sp.false not in each[0].conditions]
    found = list({family.density or family: (family, how) for family, how in reversed(fitting)}.values())[
        ::-1
    ]
    if not found:
        raise Undetermined(f"the law of {law.name} is not understood")
    found.sort(key=lambda each: [family.density for family, _ in fitting].index(each[0].density))
    return found if found[1:] else [(found[0][0], "")]


def _meanings(scene: Scene, law: Law, given: _Given) -> Iterator[Meaning]:
    counting = [value for role, value in given if role is Cue.FAILURES]
    given = [pair for pair in given if pair[0] is not Cue.FAILURES]
    roles, values = [role for role, _ in given], [value for _, value in given]
    said = dict(given)
    match law.family, values:
        case None, _:
            deviation = said.get(Cue.DEVIATION)
            variance = said.get(Cue.VARIANCE, None if deviation is None else deviation**2)
            yield families.with_moments(law.name, said.get(Cue.MEAN), variance), ""
        case Cue.NORMAL | Spelt.NORMAL_LOG | Cue.LOGNORMAL, [_, _]:
            yield from _normal(law, given)
        case Cue.POISSON, [mean, *_] if len(set(values)) == 1 and roles[0] is not Cue.DEVIATION:
            yield families.poisson(mean), ""
        case Cue.BERNOULLI, [chance] if roles[0] is not Cue.VARIANCE:
            yield families.binomial(sp.S.One, chance), ""
        case Cue.BINOMIAL, [first, second] if not {Cue.MEAN, Cue.VARIANCE, Cue.DEVIATION} & set(roles):
            turned = roles == [Cue.SUCCESS, None] or first.is_integer is False or str(first) == "p"
            yield families.binomial(*((second, first) if turned else (first, second))), ""
        case Cue.GEOMETRIC, [chance] if roles[0] in (None, Cue.SUCCESS):
            yield from _waiting(sp.S.One, chance, counting)
        case Cue.NEGATIVE_BINOMIAL, [count, chance] if set(roles) <= {None, Cue.SUCCESS}:
            yield from _waiting(count, chance, counting)
            yield families.negative_binomial(count, 1 - chance), "counting successes"
        case Cue.EXPONENTIAL, [value]:
            yield from _gamma(sp.S.One, value, Cue.SCALE if roles[0] is Cue.MEAN else roles[0])
        case Cue.GAMMA, [first, second] if not {Cue.MEAN, Cue.VARIANCE, Cue.DEVIATION} & set(roles):
            if roles[1] is Cue.SHAPE or (roles == [None, None] and str(first) == "lambda"):
                yield from _gamma(second, first, roles[0])
            if roles[1] is not Cue.SHAPE:
                yield from _gamma(first, second, roles[1])
        case Cue.CHI_SQUARED, [freedom] if roles == [None]:
            yield families.gamma(freedom / 2, sp.S.Half), ""
        case Cue.BETA, [a, b] if set(roles) <= {None, Cue.SHAPE}:
            yield families.beta(a, b), ""
        case Cue.UNIFORM, [lower, upper] if roles == [None, None]:
            yield families.uniform(lower, upper), ""
        case Spelt.TABLE, _ if sp.expand(sum(values[1::2])) == 1:
            yield families.finite(dict(zip(values[::2], values[1::2], strict=True))), ""
        case Spelt.DENSITY | Spelt.MASS, _:
            yield spelt_out(law, values), ""


def spelt_out(law: Law, values: Sequence[sp.Expr]) -> Family:
    variable, pieces = values[0], list(zip(values[1::3], values[2::3], values[3::3], strict=True))
    if any(one[2] != other[1] for one, other in pairwise(pieces)):
        raise Undetermined("the pieces of the density do not join up")
    density = sp.Piecewise(*((body, variable < end) for body, _, end in pieces[:-1]), (pieces[-1][0], True))
    lower, upper = pieces[0][1], pieces[-1][2]
    discrete = law.family is Spelt.MASS
    bounds = [sp.Lt(lower, upper), *(sp.Q.integer(end) for end in (upper,) if discrete and end.free_symbols)]
    bounds += [each < 1 for each in density.free_symbols if each.name in ("p", "q") and discrete]
    names = tuple(sorted(sp.Tuple(density, lower, upper).free_symbols - {variable}, key=str))
    return Family("given", names, density.xreplace({variable: X}), lower, upper, discrete, tuple(bounds))


def _normal(law: Law, given: _Given) -> Iterator[Meaning]:
    turned = given[1][0] is Cue.MEAN
    (first, mean), (role, spread) = given[::-1] if turned else given
    if first not in (None, Cue.MEAN) or role not in (None, Cue.VARIANCE, Cue.DEVIATION):
        return
    if role is None and _is_a_square(law.parameters[1][1]):
        role = Cue.VARIANCE
    make = families.normal if law.family is Cue.NORMAL else families.lognormal
    variances = {
        Cue.VARIANCE: (spread, "by its variance"),
        Cue.DEVIATION: (spread**2, "by its standard deviation"),
    }
    order = list(variances)[:: -1 if trees.stem(law.parameters[1][1]) == r"\sigma" else 1]
    for variance, how in (variances[each] for each in order if role in (None, each)):
        yield make(mean, variance), how
        if law.family is Cue.LOGNORMAL and first is Cue.MEAN:
            of_log = sp.log(1 + variance / mean**2)
            yield make(sp.log(mean) - of_log / 2, of_log), "by its own moments, not those of its logarithm"


def _is_a_square(node: Node) -> bool:
    parts = list(tree.walk(node))
    rooted = any(isinstance(each, tree.Function) and each.name == "sqrt" for each in parts)
    return not rooted and any(
        isinstance(each, tree.Power) and each.exponent == tree.Number("2") for each in parts
    )


def _gamma(shape: sp.Expr, value: sp.Expr, role: Cue | None) -> Iterator[Meaning]:
    found = {Cue.RATE: (value, "by its rate"), Cue.SCALE: (1 / value, "by its scale")}
    for each in list(found)[:: -1 if str(value) == "theta" else 1]:
        if role in (None, each):
            yield families.gamma(shape, found[each][0]), found[each][1]


def _waiting(count: sp.Expr, chance: sp.Expr, counting: list[sp.Expr]) -> Iterator[Meaning]:
    for trials in counting or (1, 0):
        how = "counting trials" if trials else "counting failures"
        yield families.negative_binomial(count, chance, count * trials), how
