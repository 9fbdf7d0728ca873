"""Sums over a sample as plain unknowns, so that an equation in them can be solved for a parameter."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import sympy as sp

from stepcheck.symbolic.expressions import is_modest


class Totals:
    """Gives each sum of data alone, such as Σ x_i^2, a symbol. A mean is the total over the count.

    >>> x, (i, n, m) = sp.IndexedBase("x"), sp.symbols("i n m")
    >>> total = sp.Sum(x[i] - m, (i, 1, n))
    >>> Totals([total], {}).named(total)
    -m*n + Σ(x[i])
    """

    def __init__(self, exprs: Sequence[sp.Basic], means: Mapping[sp.Basic, str]) -> None:
        """`means` has the name of the family that each symbol is the mean of."""
        found = sp.Tuple(*exprs).atoms(sp.Sum, sp.Product)
        ranges = {each.limits[0][1:] for each in found}
        simple = len(ranges) == 1 and all(len(each.limits) == 1 for each in found)
        self._limit = min((each.limits[0] for each in found), key=str) if simple else None
        self._sums: dict[sp.Basic, sp.Basic] = {}
        self._means: dict[sp.Basic, sp.Basic] = {}
        if self._limit is not None and not self._limit.has(sp.oo):
            index, low, high = self._limit
            self._count = high - low + 1
            families = {str(each.label): each for each in sp.Tuple(*found).atoms(sp.IndexedBase)}
            for symbol, name in means.items():
                if name in families:
                    self._means[symbol] = self._total(families[name][index]) / self._count
        else:
            self._limit = None

    def named(self, expr: sp.Basic) -> sp.Basic:
        if self._limit is None:
            return expr
        return expr.xreplace(self._means).replace(
            lambda part: isinstance(part, sp.Sum | sp.Product), self._spread
        )

    @property
    def are_used(self) -> bool:
        return bool(self._sums)

    def restored(self, expr: sp.Basic) -> sp.Basic:
        return expr.xreplace(self._sums)

    def _spread(self, part: sp.Sum | sp.Product) -> sp.Basic:
        assert self._limit is not None
        index = self._limit[0]
        body = part.function.xreplace({part.limits[0][0]: index})
        if not is_modest(body):
            return part
        product = isinstance(part, sp.Product)
        body = sp.expand(sp.expand_log(sp.log(body) if product else body, force=True))
        terms = []
        for term in sp.Add.make_args(body.replace(lambda each: isinstance(each, sp.log), _exponent)):
            for piece in sp.Add.make_args(sp.expand(term)):
                factor, data = piece.as_independent(index, as_Add=False)
                blind = data.xreplace(dict.fromkeys(data.atoms(sp.Indexed), sp.Dummy()))
                if len(blind.free_symbols) > 1 or blind.has(index):
                    return part
                terms.append(factor * (self._count if data == 1 else self._total(data)))
        return sp.exp(sp.Add(*terms)) if product else sp.Add(*terms)

    def _total(self, data: sp.Basic) -> sp.Symbol:
        symbol = sp.Symbol(f"Σ({data})", real=True)
        self._sums[symbol] = sp.Sum(data, self._limit)
        return symbol


def _exponent(logarithm: sp.log) -> sp.Basic:
    """The data are real, so the logarithm of an exponential is its exponent."""
    inside = logarithm.args[0]
    return inside.args[0] if isinstance(inside, sp.exp) else logarithm
