"""Answers written out, to show how they were understood."""

from __future__ import annotations

from collections.abc import Iterable

from stepcheck.display import show
from stepcheck.grading.answers import RATIO, Answer, Listing, Ordered, Value
from stepcheck.results import Math
from stepcheck.solving.conditions import AllOf, Comparison, Condition


def written(answer: Answer) -> Math:
    """The answer as it was understood."""
    match answer:
        case Value(expr):
            return show(expr)
        case Ordered(items, brackets) if brackets == RATIO:
            return _joined(map(show, items), Math(" : ", " : "))
        case Ordered(items, brackets):
            inside = _joined(map(show, items), Math(", ", ", "))
            return _enclosed(inside, *brackets)
        case Listing(items):
            return _enclosed(_joined(map(written, items), Math(", ", ", ")), "{", "}")
    return written_condition(answer.condition)


def written_condition(condition: Condition) -> Math:
    if isinstance(condition, Comparison):
        return _joined(map(show, (condition.lhs, condition.rhs)), _OPERATORS[condition.operator])
    word = "and" if isinstance(condition, AllOf) else "or"
    if not condition.parts:
        words = "every real number" if word == "and" else "no solution"
        return Math(words, rf"\text{{{words}}}")
    parts = (
        written_condition(part)
        if isinstance(part, Comparison)
        else _enclosed(written_condition(part), "(", ")")
        for part in condition.parts
    )
    return _joined(parts, Math(f" {word} ", rf" \;\text{{ {word} }}\; "))


_OPERATORS = {
    "==": Math(" = ", " = "),
    "!=": Math(" != ", r" \neq "),
    "<": Math(" < ", " < "),
    "<=": Math(" <= ", r" \leq "),
    ">": Math(" > ", " > "),
    ">=": Math(" >= ", r" \geq "),
}


def _joined(parts: Iterable[Math], separator: Math) -> Math:
    parts = list(parts)
    return Math(separator.text.join(p.text for p in parts), separator.latex.join(p.latex for p in parts))


def _enclosed(inside: Math, left: str, right: str) -> Math:
    escape = "\\" if left == "{" else ""
    return Math(f"{left}{inside.text}{right}", rf"\left{escape}{left} {inside.latex} \right{escape}{right}")
