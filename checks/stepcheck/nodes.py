"""Notation that SymPy lacks, or would evaluate too eagerly. None of it simplifies by itself."""

from __future__ import annotations

from typing import Any, ClassVar

import sympy as sp


class Moment(sp.Expr):
    """An operator on random variables: its operands, then what it is conditioned on.

    A condition is an event, such as `Eq(J, 1)`, or a random variable. A claim says which of its
    names are random.
    """

    is_commutative = True
    is_number = False
    arity: ClassVar[int] = 1
    label: ClassVar[str]

    def __new__(cls, *args: Any, given: Any = ()) -> Any:
        conditions = given if isinstance(given, tuple | list) else (given,)
        return sp.Expr.__new__(cls, *(sp.sympify(arg, strict=True) for arg in (*args, *conditions)))

    @property
    def operands(self) -> tuple[sp.Basic, ...]:
        return tuple(self.args[: self.arity])

    @property
    def given(self) -> tuple[sp.Basic, ...]:
        return tuple(self.args[self.arity :])

    def _inside(self, printer: Any, bar: str) -> str:
        parts = [", ".join(map(printer._print, group)) for group in (self.operands, self.given) if group]
        return bar.join(parts)

    def _sympystr(self, printer: Any) -> str:
        return f"{self.label}[{self._inside(printer, ' | ')}]"

    def _latex(self, printer: Any) -> str:
        inside = self._inside(printer, r" \mid ")
        return rf"\operatorname{{{self.label}}}\left[{inside}\right]"


class E(Moment):
    """Expectation: `E(X)`, `E(X, given=Z)`."""

    label = "E"


class Var(Moment):
    """Variance: `Var(X)`, `Var(X, given=Z)`."""

    label = "Var"


class Cov(Moment):
    """Covariance: `Cov(X, Y)`, `Cov(X, Y, given=Z)`."""

    arity = 2
    label = "Cov"


class Pr(Moment):
    """Probability of an event: `Pr(X > 0)`, `Pr(X > 0, given=Eq(J, 1))`."""

    label = "Pr"


class NormalPdf(sp.Function):
    """The standard normal density φ."""

    nargs = 1

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -self.args[0] * self

    def definition(self) -> sp.Expr:
        return sp.exp(-(self.args[0] ** 2) / 2) / sp.sqrt(2 * sp.pi)

    def _eval_is_positive(self) -> bool | None:
        return True if self.args[0].is_real else None

    def _sympystr(self, printer: Any) -> str:
        return f"phi({printer._print(self.args[0])})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return _applied(r"\phi", printer._print(self.args[0]), exp)


class NormalCdf(sp.Function):
    """The standard normal distribution function Φ."""

    nargs = 1

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return NormalPdf(self.args[0])

    def definition(self) -> sp.Expr:
        return (1 + sp.erf(self.args[0] / sp.sqrt(2))) / 2

    def _eval_is_positive(self) -> bool | None:
        return True if self.args[0].is_real else None

    def _sympystr(self, printer: Any) -> str:
        return f"Phi({printer._print(self.args[0])})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return _applied(r"\Phi", printer._print(self.args[0]), exp)


def _applied(name: str, argument: str, exponent: str | None) -> str:
    call = rf"{name}\left({argument}\right)"
    return call if exponent is None else f"{call}^{{{exponent}}}"


def without_normals(expr: sp.Basic) -> sp.Basic:
    """Write φ and Φ by their definitions, which SymPy can integrate and take limits of."""
    return expr.replace(lambda node: isinstance(node, NormalPdf | NormalCdf), lambda node: node.definition())


class Bracket(sp.Expr):
    """The evaluation bracket `[F(x)]_a^b`, as `Bracket(F, x, a, b)`.

    An end at which F has no value is approached from inside the interval.
    """

    is_commutative = True
    is_number = False

    def __new__(cls, expr: Any, variable: Any, lower: Any, upper: Any) -> Any:
        args = (expr, variable, lower, upper)
        return sp.Expr.__new__(cls, *(sp.sympify(arg, strict=True) for arg in args))

    @property
    def free_symbols(self) -> set[sp.Basic]:
        expr, variable, lower, upper = self.args
        return set((expr.free_symbols - {variable}) | lower.free_symbols | upper.free_symbols)

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        expr, variable, lower, upper = self.args
        if old != variable:
            return None
        return Bracket(expr, variable, lower.subs(old, new), upper.subs(old, new))

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        expr, variable, lower, upper = self.args
        inside = 0 if symbol == variable else Bracket(expr.diff(symbol), variable, lower, upper)
        slope = expr.diff(variable)
        ends = [(sign, end) for sign, end in ((1, upper), (-1, lower)) if end.has(symbol)]
        return sp.Add(inside, *(sign * slope.subs(variable, end) * end.diff(symbol) for sign, end in ends))

    def _sympystr(self, printer: Any) -> str:
        expr, variable, lower, upper = map(printer._print, self.args)
        return f"[{expr}]({variable} from {lower} to {upper})"

    def _latex(self, printer: Any) -> str:
        expr, variable, lower, upper = map(printer._print, self.args)
        return rf"{{\left[{expr}\right]_{{{variable}={lower}}}^{{{upper}}}}}"
