"""Notation that SymPy lacks, or would evaluate too eagerly. None of it simplifies by itself."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement
from sympy.printing.precedence import PRECEDENCE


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


class Process(sp.Symbol):
    """The name of a stochastic process: a symbol where it stands bare, or the label of `W[t]`."""


class Event(sp.Symbol):
    """The name of an event. It is a random number, and the event is that `Event("A") > 0`."""


class Unevaluated(sp.Expr):
    """What `symbolic.operators.carry_out` works out, once definitions have been put in."""

    is_commutative = True
    is_number = False

    def __new__(cls, *args: Any) -> Any:
        return sp.Basic.__new__(cls, *(sp.sympify(arg, strict=True) for arg in args))


class Differential(Unevaluated):
    """`du` and `d(fg)`, as `Differential(expr, *varying)`.

    The names in `varying` vary even if no differential of theirs is written.
    """

    @property
    def expr(self) -> sp.Expr:
        return self.args[0]

    def _sympystr(self, printer: Any) -> str:
        inside = printer._print(self.expr)
        return f"d{inside}" if self.expr.is_Atom and len(inside) == 1 else f"d({inside})"

    def _latex(self, printer: Any) -> str:
        inside = printer._print(self.expr)
        return rf"{{\mathrm{{d}}{inside}}}" if self.expr.is_Atom else _applied(r"\mathrm{d}", inside, None)


class StochasticIntegral(Unevaluated):
    r"""`\int_a^b H_t\,dW_t`, as `StochasticIntegral(H, W, t, a, b)`. Without ends it stops after `t`."""

    @property
    def free_symbols(self) -> set[sp.Basic]:
        body, driver, time, *ends = self.args
        inside = sp.Tuple(body, driver).free_symbols
        return set((inside - {time}) | sp.Tuple(*ends).free_symbols if ends else inside)

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        if old != self.args[2] or len(self.args) == 3:
            return None
        return StochasticIntegral(*self.args[:3], *(end.subs(old, new) for end in self.args[3:]))

    def _sympystr(self, printer: Any) -> str:
        body, driver, time, *ends = map(printer._print, self.args)
        return f"integral({body} d({driver})" + (f", {time} from {' to '.join(ends)})" if ends else ")")

    def _latex(self, printer: Any) -> str:
        _, driver, _, *ends = map(printer._print, self.args)
        limits = "".join(f"{mark}{{{end}}}" for mark, end in zip("_^", ends, strict=False))
        body = printer.parenthesize(self.args[0], PRECEDENCE["Mul"], strict=True)
        return rf"{{\int{limits} {body}\,\mathrm{{d}}{driver}}}"


class MatrixFunction(sp.MatrixSymbol):
    """A vector or a matrix that depends on variables: `MatrixFunction("r", 3, 1, (t,))`."""

    def __new__(cls, name: Any, rows: Any, cols: Any, variables: Any) -> Any:
        return sp.Basic.__new__(cls, *sp.MatrixSymbol(name, rows, cols).args, sp.Tuple(*variables))

    @property
    def variables(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[3])

    @property
    def free_symbols(self) -> set[sp.Basic]:
        return {self, *self.args[3].free_symbols}


class Operator(Unevaluated):
    """An operator of calculus, as `Operator(operand, variables, point)`.

    The variables are bound in the operand, and the result is taken at the point, which is the variables
    themselves unless it is given.
    """

    word: ClassVar[str]
    sign: ClassVar[str]

    def __new__(cls, operand: Any, variables: Any, point: Any = None) -> Any:
        point = variables if point is None else point
        return super().__new__(cls, operand, sp.Tuple(*variables), sp.Tuple(*point))

    @property
    def operand(self) -> sp.Expr:
        return self.args[0]

    @property
    def variables(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[1])

    @property
    def point(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[2])

    @property
    def free_symbols(self) -> set[sp.Basic]:
        return set((self.operand.free_symbols - set(self.variables)) | self.args[2].free_symbols)

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        if old not in self.variables:
            return None
        return self.func(self.operand, self.variables, self.args[2].subs(old, new))

    def _place(self, printer: Any) -> str:
        pairs = dict(zip(self.variables, self.point, strict=True)).items()
        return ", ".join(f"{printer._print(name)} = {printer._print(at)}" for name, at in pairs if name != at)

    def _sympystr(self, printer: Any) -> str:
        place = self._place(printer)
        parts = map(printer._print, (self.operand, *self.variables))
        return f"{self.word}({', '.join(parts)}{f'; at {place}' if place else ''})"

    def _latex(self, printer: Any) -> str:
        sign = self.sign or "".join(
            rf"\frac{{\partial}}{{\partial {printer._print(x)}}}" for x in self.variables
        )
        call, place = _applied(sign, printer._print(self.operand), None), self._place(printer)
        return rf"{{\left.{call}\right|_{{{place}}}}}" if place else f"{{{call}}}"


class MatrixOperator(Operator, sp.MatrixExpr):
    """One whose value is a vector or a matrix; unless it says otherwise, of its operand's shape."""

    is_commutative = False

    @property
    def shape(self) -> tuple[sp.Expr, sp.Expr]:
        return tuple(self.operand.shape)

    def _entry(self, row: sp.Expr, column: sp.Expr, **hints: Any) -> sp.Expr:
        return MatrixElement(self, row, column)


class Divergence(Operator):
    word, sign = "div", r"\nabla \cdot "


class Laplacian(Operator):
    word, sign = "laplacian", r"\nabla^{2}"


class Rate(Operator):
    """The derivative of a number that is made of vectors or matrices, by each variable in turn."""

    word, sign = "diff", ""


class MatrixRate(MatrixOperator):
    """The derivative of a vector or a matrix, by each variable in turn."""

    word, sign = "diff", ""


class MatrixValue(MatrixOperator):
    r"""A vector or a matrix at a point: `\mathbf{r}(0)`."""

    word, sign = "value", " "


class VectorLaplacian(MatrixOperator):
    word, sign = "laplacian", r"\nabla^{2}"


class Curl(MatrixOperator):
    word, sign = "curl", r"\nabla \times "


class Gradient(MatrixOperator):
    """A column, with an entry for each variable."""

    word, sign = "grad", r"\nabla"

    @property
    def shape(self) -> tuple[sp.Expr, sp.Expr]:
        return sp.Integer(len(self.variables)), sp.S.One


class MatrixGradient(MatrixOperator):
    """The derivative by one vector or matrix. That of a number has the variable's shape, and that of a
    vector has a column for each of its entries."""

    word, sign = "diff", ""

    @property
    def shape(self) -> tuple[sp.Expr, sp.Expr]:
        rows, columns = self.variables[0].shape
        return rows, self.operand.rows if self.operand.is_Matrix else columns


class AtPoint(sp.Subs):
    """`Subs` for several variables. SymPy's own takes f_x(0, 0) and f_y(0, 0) for the same thing."""

    def _hashable_content(self) -> tuple[sp.Basic, ...]:
        return tuple(self.args)


def at_point(expr: sp.Basic, variables: Sequence[sp.Basic], point: Sequence[sp.Basic]) -> sp.Expr:
    return (AtPoint if len(variables) > 1 else sp.Subs)(expr, tuple(variables), tuple(point))
