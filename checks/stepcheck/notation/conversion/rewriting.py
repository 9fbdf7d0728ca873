"""Notation that is spelt out before conversion: differentials, the forms of ∇, `f_{xy}`, and the like.

The parser keeps these as they were written, since what they are depends on the rest of the step.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from stepcheck.notation import tree
from stepcheck.notation.conversion.caching import cached_property
from stepcheck.notation.conversion.survey import CURL, DIVERGENCE, GRADIENT, LAPLACIAN
from stepcheck.notation.names import free_names, is_name, letter_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node
from stepcheck.notation.vocabulary import REMAINDER

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

DIFFERENTIAL = r"\mathrm{d}"
_D, _ONE = tree.Name("d"), tree.Number("1")
_DF = tree.Name(r"\mathrm{df}")
_INDICATORS = (
    "I",
    "1",
    r"\chi",
    *(rf"\math{font}{{{mark}}}" for font in ("bb", "bf", "rm") for mark in "1I"),
)
_COUNTERS = frozenset("ijkmn")
_WORDS = {
    **dict.fromkeys((r"\mathrm{grad}", r"\mathrm{gradient}"), GRADIENT),
    **dict.fromkeys((r"\mathrm{div}", r"\mathrm{divergence}"), DIVERGENCE),
    **dict.fromkeys((r"\mathrm{curl}", r"\mathrm{rot}", r"\mathrm{Curl}"), CURL),
    r"\mathrm{laplacian}": LAPLACIAN,
}
_SIGNS = {"d", DIFFERENTIAL, r"\nabla", r"\partial", *_WORDS}
_COORDINATES = {*"xyztsruv", r"\theta"}
_FIELDS = {*"fghuvwzF", r"\phi", r"\varphi", r"\psi"}

Factor = tuple[str, Node]


def _span(first: Node, last: Node | None = None) -> dict[str, Any]:
    return {"start": first.start, "end": (last or first).end}


@tree.remembered
def _may_change(node: Node) -> bool:
    match node:
        case tree.Name(text):
            return text in _SIGNS
        case tree.Prefix(operator) if operator in _SIGNS:
            return True
        case tree.Subscript() | tree.Apply() if _indicated(node):
            return True
        case tree.Subscript(tree.Name(text), index):
            return text in _SIGNS or any(canonical(each) not in _COUNTERS for each in _subscripts(index))
        case tree.Derivative(tree.Group(), (tree.Group(),)) | tree.Power(tree.Evaluation()):
            return True
        case tree.Product(_, operators) if "∗" in operators or _with_remainder(node):
            return True
    return any(map(_may_change, tree.children(node)))


def _with_remainder(node: Node) -> tuple[Node, Node] | None:
    match node:
        case tree.Product(
            (tree.Number() as whole, tree.Text(word) | tree.Name(word), tree.Number() as rest), ("", "")
        ):
            return (whole, rest) if REMAINDER.fullmatch(word.removeprefix(r"\mathrm{").rstrip("}")) else None
    return None


def _indicated(node: Node) -> Node | None:
    r"""The condition of `\mathbb{1}_{x > 0}` or `I(x > 0)`."""
    match node:
        case tree.Subscript(mark, inside) | tree.Apply(mark, inside) if canonical(mark) in _INDICATORS:
            while isinstance(inside, tree.Group) and len(inside.items) == 1:
                inside = inside.items[0]
            return inside if isinstance(inside, tree.Chain) else None
    return None


def _joined(factors: tuple[Node, ...], operators: tuple[str, ...]) -> Node:
    return tree.Product(factors, operators, **_span(factors[0], factors[-1])) if operators else factors[0]


def _subscripts(index: Node) -> tuple[Node, ...]:
    parts = index.factors if isinstance(index, tree.Product) and not any(index.operators) else (index,)
    return parts if all(isinstance(part, tree.Name) for part in parts) else ()


class Rewriter:
    def __init__(self, converter: Converter) -> None:
        self._converter = converter
        self._survey = converter.survey
        self._context = converter.context
        self._unchanged: set[Node] = set()
        """An edit of a side has most of its parts in common with it."""

    def rewritten(self, node: Node) -> Node:
        if not _may_change(node) or node in self._unchanged:
            return node
        if (changed := self._spelt_out(node)) is node:
            self._unchanged.add(node)
        return changed

    def _spelt_out(self, node: Node) -> Node:
        for spell_out in (self._partial, self._jacobian, self._upper_end, self._convolution, self._quotient):
            if changed := spell_out(node):
                return changed
        if condition := _indicated(node):
            return tree.Cases((_ONE, tree.Number("0")), (condition, None), **_span(node))
        if is_name(node):
            return node
        if not isinstance(node, tree.Product | tree.Apply | tree.Prefix):
            return self._raised(node) or tree.map_children(node, self.rewritten)
        if self._is_applied_sign(node):
            return self._product([("", each) for each in tree.children(node)], node)
        if isinstance(node, tree.Product):
            return self._product(list(zip(("", *node.operators), node.factors, strict=True)), node)
        if isinstance(node, tree.Prefix) and node.operator == GRADIENT:
            return self._prefixed(GRADIENT, node, self.rewritten(node.operand))
        return tree.map_children(node, self.rewritten)

    def _upper_end(self, node: Node) -> Node | None:
        r"""What is raised after `[F]_{t=0}` is the upper end, though `(y')_{x=0}^2` is likelier a square."""
        match node:
            case tree.Power(tree.Evaluation(tree.Group(opener, _, (inside,)), _, None) as bar, end):
                is_square = opener == "(" and isinstance(inside, tree.Derivative) and end == tree.Number("2")
                if not is_square or self._converter.choose("raised:bar", node, "power", "end") == "end":
                    return self.rewritten(replace(bar, upper=end, end=node.end))
        return None

    def _convolution(self, node: Node) -> Node | None:
        """Between unknown signals a star is not computed. Between formulas in t it is first a product."""
        if not isinstance(node, tree.Product) or "∗" not in node.operators:
            return None
        cut = node.operators.index("∗") + 1
        left = _joined(node.factors[:cut], node.operators[: cut - 1])
        right = _joined(node.factors[cut:], node.operators[cut:])
        is_unknown = any(isinstance(each, tree.Apply) for each in node.factors)
        if is_unknown or "t" not in free_names(left) & free_names(right):
            return tree.Operation("⋆", (left, right), **_span(node))
        if self._converter.choose("star", node, "product", "convolution") == "product":
            return self.rewritten(
                replace(node, operators=tuple(each.replace("∗", "*") for each in node.operators))
            )
        time, lag = tree.Name("t"), tree.Name(r"\tau")
        rest = tree.Group("(", ")", (tree.Add((time, lag), ("", "-")),))
        early, late = (
            tree.Group("(", ")", (tree.replace(part, lambda each, at=at: at if each == time else None),))  # type: ignore[misc]
            for part, at in ((left, lag), (right, rest))
        )
        body = self.rewritten(tree.Product((early, late), ("*",)))
        return tree.Integral(body, lag, tree.Number("0"), time, **_span(node))

    def _quotient(self, node: Node) -> Node | None:
        r"""In `95 \div 40 = 2 \text{ R } 15` the right side is 2 + 15/40."""
        if not (parts := _with_remainder(node)):
            return None
        for root in self._survey.roots:
            match root:
                case tree.Product((_, divisor), ("/",)) | tree.Fraction(_, divisor):
                    return tree.Add((parts[0], tree.Fraction(parts[1], divisor)), ("", "+"), **_span(node))
        return None

    def _raised(self, node: Node) -> Node | None:
        """The 2 of `d(x + 1)^2` is under the d."""
        if isinstance(node, tree.Power) and isinstance(node.base, tree.Apply):
            if self._is_applied_sign(node.base):
                power = replace(node, base=node.base.group)
                return self._product([("", node.base.head), ("", power)], node)
        return None

    def _is_applied_sign(self, node: Node) -> bool:
        return isinstance(node, tree.Apply) and (
            _sign(node.head) is not None
            or _is_operator_d(node.head, node.group)
            or (node.head == _D and self._has_differentials)
        )

    def _product(self, factors: list[Factor], written: Node) -> Node:
        """From the right, so that in `∇ × ∇ × F` each sign has all that follows it."""
        done: list[Factor] = []
        for operator, factor in reversed(factors):
            joined = self._before(factor, *done[0]) if done else None
            if joined is None:
                done.insert(0, (operator, self.rewritten(factor)))
            else:
                done[0] = operator, joined
        operators, nodes = zip(*done, strict=True)
        if nodes == tuple(factor for _, factor in factors) and isinstance(written, tree.Product):
            return written
        return tree.Product(nodes, operators[1:], **_span(written)) if len(nodes) > 1 else done[0][1]

    def _before(self, factor: Node, operator: str, operand: Node) -> Node | None:
        """The factor and the operand that follows it as one node, if the factor is a sign for an operator."""
        sign = _sign(factor)
        if sign == GRADIENT and operator in ("*", "×"):
            return self._prefixed(DIVERGENCE if operator == "*" else CURL, factor, operand)
        if operator:
            return None
        if sign == r"\nabla_" or sign == r"\partial_":
            assert isinstance(factor, tree.Subscript)
            variables = _subscripts(factor.index) if sign == r"\partial_" else (factor.index,)
            if not variables or (sign == r"\partial_" and not set(map(canonical, variables)) <= _COORDINATES):
                return None
            if sign == r"\nabla_":
                return tree.Prefix(
                    sign, tree.Group("", "", (factor.index, operand), (",",)), **_span(factor, operand)
                )
            return tree.Derivative(operand, variables, (_ONE,) * len(variables), True, **_span(factor))
        if sign:
            return self._prefixed(sign, factor, operand)
        if _is_operator_d(factor, operand):
            assert isinstance(factor, tree.Subscript)
            if self._converter.choose("special:D", factor, "special", "plain") == "special":
                return tree.Derivative(operand, (factor.index,), (_ONE,), **_span(factor))
        if factor == _D and self._has_degrees_of_freedom:
            return tree.replace(operand, lambda each: _DF if each == tree.Name("f") else None)
        if factor == _D and self._has_differentials:
            return self._differential(factor, operand)
        match factor, operand:
            case tree.Prefix(r"\mathrm{d}", name), tree.Group("(", ")", items) as group:
                if all(map(is_name, items)):
                    return tree.Prefix(DIFFERENTIAL, tree.Apply(name, group), **_span(factor, group))
        return None

    def _prefixed(self, sign: str, first: Node, operand: Node) -> Node:
        r"""In `\nabla f^T` it is the gradient that is transposed."""
        match operand:
            case tree.Power(inner, tree.Name("T")) | tree.Postfix(inner, "⊤") if sign == GRADIENT:
                group = tree.Group("(", ")", (self._prefixed(sign, first, inner),), **_span(first, inner))
                return tree.Postfix(group, "⊤", **_span(first, operand))
        return tree.Prefix(sign, operand, **_span(first, operand))

    def _differential(self, mark: Node, operand: Node) -> Node:
        if isinstance(operand, tree.Power) and is_name(operand.base) and not is_name(operand):
            key = f"raised:{canonical(operand)}"
            if (
                letter_of(operand) != "e"
                and self._converter.choose(key, operand, "outside", "inside") == "outside"
            ):
                return replace(operand, base=self._differential(mark, operand.base))
        return tree.Prefix(DIFFERENTIAL, operand, **_span(mark, operand))

    @cached_property
    def _has_degrees_of_freedom(self) -> bool:
        """The `df` of a test, in a step with no other d and no other f."""
        operands = [operand for root in self._survey.roots for operand in _after_d(root)]
        if self._context.answer or "f" in self._context.functions | self._context.declared:
            return False
        is_df = [each is not None and is_name(each) and letter_of(each) == "f" for each in operands]
        count = sum(each == tree.Name("f") for each in self._survey.nodes)
        return all(is_df) and len(is_df) == count and not self._survey.variables

    @cached_property
    def _has_differentials(self) -> bool:
        """Every plain d stands before something, and the terms balance as those of differentials do."""
        if "d" in self._context.letters | self._context.declared | self._context.functions:
            return False
        roots = [root for root in self._survey.roots if _D in tree.walk(root)]
        operands = [operand for root in roots for operand in _after_d(root)]
        if not operands or None in operands:
            return False
        if stated := self._converter.stated("differential"):
            return stated == "differential"
        if self._context.answer and not all(map(_is_usual_variable, filter(None, operands))):
            return False
        if not all(map(_is_balanced, roots)):
            return False
        is_alone = any(
            isinstance(root, tree.Product)
            and root.factors[:-1] == (_D,)
            and _is_usual_variable(root.factors[1])
            for root in roots
        )
        has_others = any(
            isinstance(each, tree.Prefix) and each.operator == DIFFERENTIAL for each in self._survey.nodes
        )
        has_process = any(letter_of(each) in self._context.processes for each in filter(None, operands))
        are_two = len(set(operands)) > 1 and not self._context.answer
        return are_two or has_others or (not self._context.answer and (is_alone or has_process))

    def _partial(self, node: Node) -> Node | None:
        """`f_{xy}` and `f_x(1, 2)`, where f is a function of several variables and these are among them."""
        name = node.head if isinstance(node, tree.Apply) else node
        if not isinstance(name, tree.Subscript) or not isinstance(name.base, tree.Name):
            return None
        by, function = _subscripts(name.index), name.base
        own = self._variables_of(function) if by and not set(map(canonical, by)) & _COUNTERS else []
        if len(own) < 2 or not set(by) <= set(own) or canonical(name) in self._context.letters:
            return self._in_order(node) if node is name else None
        items = node.group.items if isinstance(node, tree.Apply) else tuple(own)
        if len(items) != len(own):
            return None
        key = f"subscript:{function.text}"
        if self._converter.choose(key, name, "derivative", "label") == "label":
            return None
        applied = tree.Apply(
            function, tree.Group("(", ")", tuple(own), (",",) * (len(own) - 1)), **_span(name)
        )
        value = tree.Derivative(applied, by, (_ONE,) * len(by), True, **_span(node))
        return at_point(value, own, [self.rewritten(item) for item in items])

    def _variables_of(self, function: tree.Name) -> list[Node]:
        text, context = function.text, self._context
        if (
            text.startswith((r"\mathbf", r"\vec"))
            or text in context.declared - dict(context.dependent).keys()
        ):
            return []
        if text in context.vectors or text in dict(context.matrices):
            return []
        own = self._survey.arguments(text)
        if own or not (text in context.functions or text in _FIELDS):
            return own
        family = (use for use in self._survey.applications if use.partition("_")[0] == text)
        return (
            next(filter(None, map(self._survey.arguments, family)), []) if text in context.functions else []
        )

    def _in_order(self, name: Node) -> Node | None:
        """`w_{yx}` is `w_{xy}`, in a step that has both and another second derivative such as `w_{xx}`."""
        assert isinstance(name, tree.Subscript)
        by = [canonical(each) for each in _subscripts(name.index)]
        if letter_of(name) not in _FIELDS or len(by) != 2 or by == sorted(by) or not set(by) <= _COORDINATES:
            return None
        ordered = replace(name, index=tree.Product(_subscripts(name.index)[::-1], ("",), **_span(name.index)))
        if ordered not in self._survey.nodes:
            return None
        if self._converter.choose(f"subscript:{letter_of(name)}", name, "derivative", "label") == "label":
            return None
        self._converter.guesses[f"{canonical(name)} is the partial derivative {canonical(ordered)}"] = None
        return ordered

    def _jacobian(self, node: Node) -> Node | None:
        """A determinant, unless the step sets it beside a matrix. Bars around it may be either kind."""
        match node:
            case tree.Function("det", (inner,)) if matrix := self._jacobian_matrix(inner):
                return replace(node, arguments=(matrix,))
            case tree.Group("|", "|", (inner,)) if matrix := self._jacobian_matrix(inner):
                value = tree.Function("det", (matrix,), **_span(inner))
                is_size = self._converter.choose("jacobian", node, "absolute", "signed") == "absolute"
                return replace(node, items=(value,)) if is_size else value
        matrix = self._jacobian_matrix(node)
        if matrix is None:
            return None
        is_matrix = any(isinstance(root, tree.Matrix) for root in self._survey.roots[:2])
        is_square = len(matrix.rows) == len(matrix.rows[0])
        return tree.Function("det", (matrix,), **_span(node)) if is_square and not is_matrix else matrix

    def _jacobian_matrix(self, node: Node) -> tree.Matrix | None:
        match node:
            case tree.Derivative(
                tree.Group("(", ")", above), (tree.Group("(", ")", below),), (tree.Number("1"),)
            ):
                if len(below) > 1 and all(map(is_name, below)) and tree.Dots() not in above:
                    entry = replace(node, partial=True)
                    rows = tuple(
                        tuple(replace(entry, body=self.rewritten(each), variables=(x,)) for x in below)
                        for each in above
                    )
                    return tree.Matrix(rows, **_span(node))
        return None


def at_point(value: Node, variables: list[Node], point: list[Node]) -> Node:
    """The value where each variable has its coordinate of the point, all at once."""
    moved = [(name, at) for name, at in zip(variables, point, strict=True) if name != at]
    if not moved:
        return value
    ends = tuple(tree.Chain(pair, ("=",), **_span(pair[1])) for pair in moved)
    lower = ends[0] if len(ends) == 1 else tree.Group("", "", ends, (",",) * (len(ends) - 1), **_span(value))
    return tree.Evaluation(value, lower, **_span(value))


def _sign(node: Node) -> str | None:
    r"""Which operator this is the sign of. `\nabla_` and `\partial_` have their variable as a subscript."""
    match node:
        case tree.Name(r"\nabla") | tree.Prefix(r"\vec", tree.Name(r"\nabla")):
            return GRADIENT
        case tree.Name(text):
            return _WORDS.get(text)
        case tree.Power(base, tree.Number("2")) if _sign(base) == GRADIENT:
            return LAPLACIAN
        case tree.Subscript(tree.Name(r"\nabla" | r"\partial" as text)):
            return f"{text}_"
    return None


def _is_operator_d(mark: Node, operand: Node) -> bool:
    """`D_x(x^2)`, where the subscript is a variable of what follows."""
    match mark, operand:
        case tree.Subscript(
            tree.Name("D"), tree.Name(variable)
        ), tree.Group() | tree.Function() | tree.Apply():
            return variable in _COORDINATES and variable in free_names(operand) and not is_name(operand)
    return False


def _after_d(node: Node) -> Iterator[Node | None]:
    """What follows each plain d, or None where it can be no differential."""
    match node:
        case tree.Name("d"):
            yield None
        case _ if is_name(node):
            pass
        case tree.Apply(tree.Name("d"), group):
            is_argument = len(group.items) != 1 or isinstance(group.items[0], tree.Name | tree.Number)
            yield None if is_argument else group
            yield from _after_d(group)
        case tree.Product(factors, operators):
            for factor, operator, following in zip(
                factors, (*operators, "*"), (*factors[1:], _D), strict=True
            ):
                if factor != _D:
                    yield from _after_d(factor)
                else:
                    yield None if operator or isinstance(following, tree.Number) else following
        case _:
            for child in tree.children(node):
                yield from _after_d(child)


def _is_usual_variable(node: Node) -> bool:
    return canonical(node) in _COORDINATES or canonical(node) == "w"


def _is_balanced(node: Node) -> bool:
    """In `bN - dN` one term has a d and one has none, so that d is a rate. `x + dx` is an exception."""
    if not isinstance(node, tree.Add):
        return True
    bare = [term for term in node.terms if not _has_mark(term)]
    return not bare or all(tree.Product((_D, term), ("",)) in node.terms for term in bare)


def _has_mark(node: Node) -> bool:
    return any(
        each == _D or (isinstance(each, tree.Prefix) and each.operator == DIFFERENTIAL)
        for each in tree.walk(node)
    )
