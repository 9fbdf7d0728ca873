"""Whether one answer says the same as another, whatever their kinds."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import sympy as sp

from stepcheck.engine.evaluation.values import Failure
from stepcheck.grading.answers import (
    MEMBER,
    RATIO,
    Answer,
    Listing,
    Ordered,
    Region,
    Solution,
    Statement,
    Value,
    as_set,
    at_point,
    is_single,
    is_solved,
    is_worded,
    kind,
    listed,
    names,
    solutions,
)
from stepcheck.grading.antiderivatives import compare_with_constants
from stepcheck.grading.families import compare_families
from stepcheck.grading.options import Form
from stepcheck.grading.rules import Judgement, Rules, sentence, together, unsure, with_decimals, wrong
from stepcheck.grading.slips import rounding_slip
from stepcheck.grading.statements import compare_conditions, same_domains, with_general_solutions
from stepcheck.grading.values import compare_entries
from stepcheck.grading.writing import written
from stepcheck.solving.conditions import Comparison, Condition, any_of, unknowns
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import explicit, in_order, minus, tidy, times

_COUNTERS = {"n", "k", "m"}


def compare(expected: Answer, answer: Answer, rules: Rules) -> Judgement:
    general = Form.GENERAL_SOLUTION in rules.forms
    if general and not rules.within_working and (judgement := compare_families(expected, answer, rules)):
        return judgement
    if isinstance(expected, Statement):
        if isinstance(answer, Statement):
            return _statements(expected, answer, rules)
        return _unnamed_answer(expected, answer, rules)
    if isinstance(answer, Statement):
        return _named_answer(expected, answer, rules)
    if isinstance(expected, Region) or isinstance(answer, Region):
        first, second = as_set(expected), as_set(answer)
        if first is None or second is None:
            return _other_kind(expected, answer, rules)
        return compare_conditions(first, second, rules)
    if isinstance(expected, Listing) or isinstance(answer, Listing):
        return _collections(expected, answer, rules)
    return _items(expected, answer, rules)


def _other_kind(expected: Answer, answer: Answer, rules: Rules) -> Judgement:
    return wrong(sentence(f"{rules.yours} is {kind(answer)}, but {rules.theirs} is {kind(expected)}"))


def _items(expected: Value | Ordered, answer: Value | Ordered, rules: Rules) -> Judgement:
    sizes = [len(entries) for each in (expected, answer) if (entries := _entries(each)) is not None]
    if len(sizes) == 1:
        expected, answer = (_as_vector(each, sizes[0]) for each in (expected, answer))
    if isinstance(expected, Value) and isinstance(answer, Value):
        theirs, yours = _without_padding(expected.expr, answer.expr)
        return compare_with_constants(theirs, yours, rules)
    ratios = [isinstance(each, Ordered) and each.brackets == RATIO for each in (expected, answer)]
    these, those = _entries(expected), _entries(answer)
    if these is not None and those is not None and len(these) != len(those):
        these, those = (
            _flat(each, min(sizes)) if isinstance(a, Value) else each
            for each, a in ((these, expected), (those, answer))
        )
    if any(ratios) and not all(ratios):
        return _other_kind(expected, answer, rules)
    if all(ratios) and these is not None and those is not None and len(these) == len(those):
        return _ratios(these, those, rules)
    if these is None or those is None:
        return _other_kind(expected, answer, rules)
    if len(these) != len(those):
        return wrong(sentence(f"{rules.yours} has {len(those)} entries, but {rules.theirs} has {len(these)}"))
    labels = [label for each in (expected, answer) if isinstance(each, Ordered) for label in each.labels]
    places = [f"the {label}" for label in labels] or [f"entry {n + 1}" for n in range(len(these))]
    judgement = compare_entries(these, those, places, rules)
    brackets = {each.brackets if isinstance(each, Ordered) else None for each in (expected, answer)}
    if judgement.right and brackets == {"()", "[]"} and _could_be_interval(these):
        return wrong("The brackets differ: [a, b] holds its ends, and (a, b) does not.")
    return judgement


def _entries(answer: Value | Ordered) -> list[sp.Expr] | None:
    if isinstance(answer, Ordered):
        return list(answer.items)
    matrix = explicit(answer.expr)
    return list(matrix) if isinstance(matrix, sp.MatrixBase) and 1 in matrix.shape else None


def _as_vector(answer: Value | Ordered, size: int) -> Value | Ordered:
    """`3i - 2j`, where the other answer is a vector."""
    if not isinstance(answer, Value) or answer.expr.is_Matrix:
        return answer
    axes = [sp.Dummy() for _ in "ijk"]
    units = {
        sp.I: axes[0],
        **{sp.Symbol(name, real=True): axis for name, axis in zip("ijk", axes, strict=True)},
    }
    expr = tidy(answer.expr, units)
    entries = [expr.diff(axis) for axis in axes]
    if (
        not expr.has(*axes)
        or any(each.has(*axes) for each in entries)
        or expr.xreplace(dict.fromkeys(axes, 0)) != 0
    ):
        return answer
    return Ordered(tuple(_flat(entries, size)), "⟨⟩")


def _flat(entries: list[sp.Expr], size: int) -> list[sp.Expr]:
    """A vector in i and j alone is one of the plane as much as one of space."""
    return entries[:2] if (len(entries), size) == (3, 2) and entries[2] == 0 else entries


def _without_padding(*exprs: sp.Basic) -> list[sp.Basic]:
    """A sum of unit vectors has three entries, the last of which a vector of the plane lacks."""
    matrices = [explicit(each) for each in exprs]
    if {getattr(each, "shape", None) for each in matrices} != {(2, 1), (3, 1)}:
        return list(exprs)
    return [
        each if isinstance(each, sp.MatrixBase) else sp.ImmutableMatrix(_flat(list(matrix), 2))
        for each, matrix in zip(exprs, matrices, strict=True)
    ]


def _ratios(these: list[sp.Expr], those: list[sp.Expr], rules: Rules) -> Judgement:
    at = next((n for n, each in enumerate(these) if tidy(each) != 0), 0)
    if tidy(those[at]) == 0:
        return wrong(sentence(f"term {at + 1} of {rules.yours} is zero, but that of {rules.theirs} is not"))
    scaled = [times(each, times(these[at], sp.Pow(those[at], -1, evaluate=False))) for each in those]
    names = replace(rules, yours=f"{rules.yours}, scaled to match in term {at + 1},")
    return compare_entries(these, scaled, [f"term {n + 1}" for n in range(len(these))], names)


def _could_be_interval(ends: list[sp.Expr]) -> bool:
    with suppress(Failure):
        return len(ends) == 2 and probes.sign(minus(ends[1], ends[0])) > 0
    return True


def _collections(
    expected: Value | Ordered | Listing, answer: Value | Ordered | Listing, rules: Rules
) -> Judgement:
    these, those = (each if isinstance(each, Listing) else Listing((each,)) for each in (expected, answer))
    bracketed, other = (expected, those) if isinstance(expected, Ordered) else (answer, these)
    if isinstance(bracketed, Ordered) and len(other.items) > 1 and as_set(other) is not None:
        # The brackets may hold a list, or be missing from a point.
        if _matching(other, Listing(tuple(map(Value, bracketed.items))), rules.quick).right:
            return unsure(
                "The values are right, but one answer is a list and the other a point or an interval."
            )
        return _other_kind(expected, answer, rules)
    judgement = _matching(these, those, rules)
    first, second = as_set(these), as_set(those)
    if judgement.wrong and len(these.items) > 1 and names(these) and first is not None and second is not None:
        # {a, -a} is {|a|, -|a|}, though no member of one is a member of the other for every a.
        as_sets = compare_conditions(first, second, rules.quick)
        return judgement if as_sets.wrong else as_sets
    return judgement


def _matching(expected: Listing, answer: Listing, rules: Rules) -> Judgement:
    if len(expected.items) == len(answer.items) == 1:
        return _items(expected.items[0], answer.items[0], rules)
    table = [[_items(a, b, rules.quick) for b in answer.items] for a in expected.items]
    columns = [[row[index] for row in table] for index in range(len(answer.items))]
    missing = [item for item, row in zip(expected.items, table, strict=True) if all(j.wrong for j in row)]
    extra = [item for item, column in zip(answer.items, columns, strict=True) if all(j.wrong for j in column)]
    if not (missing or extra):
        return together(max(line, key=lambda j: (j.right, not j.wrong)) for line in (*table, *columns))
    noun = "root" if as_set(expected) is not None else "solution"
    remarks = [
        f"{f'A {noun} is' if len(items) == 1 else f'{noun.title()}s are'} {fate}: {has} has "
        f"{' and '.join(with_decimals(written(item).text) for item in items[:4])}, but {lacks} does not."
        for items, fate, has, lacks in (
            (missing, "lost", rules.theirs, rules.yours),
            (extra, "gained", rules.yours, rules.theirs),
        )
        if items
    ]
    pairs = (
        (a.expr, b.expr) for a in missing for b in extra if isinstance(a, Value) and isinstance(b, Value)
    )
    return wrong(*remarks).adding(next(filter(None, (rounding_slip(a, b, rules) for a, b in pairs)), None))


def _statements(expected: Statement, answer: Statement, rules: Rules) -> Judgement:
    declared = {x.name for x in names(expected) | names(answer) if x.is_integer}
    declared |= expected.integers | answer.integers
    declared |= _COUNTERS if Form.GENERAL_SOLUTION in rules.forms else set()
    judgement = _general(expected, answer, declared | _COUNTERS if declared else set(), rules)
    if judgement is not None:
        return judgement
    judgement = _particular(expected, answer, rules)
    if judgement.wrong and (guess := _general(expected, answer, _COUNTERS, rules.quick)) and not guess.wrong:
        return unsure("It may be the same general solution, but nothing says that its counter is an integer.")
    return judgement


def _general(expected: Statement, answer: Statement, integers: set[str], rules: Rules) -> Judgement | None:
    first, second = (with_general_solutions(each, integers) for each in (expected, answer))
    if (first, second) == (expected.condition, answer.condition) or len(unknowns(first, second)) > 1:
        return None
    return compare_conditions(first, second, replace(rules, quotes_sides=False))


def _particular(expected: Statement, answer: Statement, rules: Rules) -> Judgement:
    expected = expected if names(expected) & names(answer) else _with_plain_roots(expected, answer)
    these, those = solutions(expected), solutions(_with_plain_roots(answer, expected))
    if these and those and these[0].keys() == those[0].keys():
        judgement = _collections(listed(these), listed(those), rules)
        if judgement.right:
            return same_domains(expected.condition, answer.condition, judgement, rules)
        if not rules.within_working or len(these + those) == 2:
            return judgement
    if these and those and these[0].keys() != those[0].keys() and any(map(is_worded, (*these[0], *those[0]))):
        if not names(expected) & names(answer) and is_single(expected) and is_single(answer):
            return _collections(listed(these), listed(those), rules)
        if not rules.within_working:
            return unsure("It names its quantities otherwise than the expected answer does.")
    if (
        these
        and those
        and _names_a_function(these, those)
        and _collections(listed(these), listed(those), rules.quick).right
    ):
        return unsure(
            f"The formula is right, but it is given for {min(those[0])}, and not for {min(these[0])}."
        )
    return compare_conditions(expected.condition, _with_plain_roots(answer, expected).condition, rules)


def _names_a_function(these: list[Solution], those: list[Solution]) -> bool:
    """Whether one calls f(x) what the other calls y."""
    return len(these[0]) == len(those[0]) == 1 and any("(" in x.name for x in (*these[0], *those[0]))


def _with_plain_roots(answer: Statement, expected: Answer) -> Statement:
    """`x_1 = 2, x_2 = 3` as `x = 2 or x = 3`, unless the expected answer has such names too."""
    found = solutions(answer)
    if not found or found[0].keys() & names(expected):
        return answer
    stems = {x.name.rstrip("0123456789_{},/ ") for x in found[0]}
    if len(stems) > 1 or any(x.name in stems for x in found[0]):
        return answer
    x = sp.Symbol(*stems, real=True)
    x = next((name for name in names(expected) if name.name == x.name), x)
    roots = (Comparison(x, "==", value) for solution in found for value in solution.values())
    return Statement(any_of(*roots), answer.integers)


def _named_answer(expected: Value | Ordered | Listing | Region, answer: Statement, rules: Rules) -> Judgement:
    """`x = 3` where `3` is expected, or `1 < x < 2` where an interval is."""
    if not isinstance(expected, Ordered) and as_set(expected) is not None:
        answer = _with_plain_roots(answer, expected)
    found = solutions(answer)
    if found and not found[0].keys() & names(expected):
        values = listed(found)
        return compare(expected, values.items[0] if len(found) == 1 else values, rules)
    subjects = names(answer) - names(expected) or ({MEMBER} if not names(answer) else set())
    condition = as_set(expected, *subjects) if len(subjects) == 1 else None
    if condition is None or isinstance(expected, Value):
        return _other_kind(expected, answer, rules)
    judgement = compare_conditions(condition, answer.condition, rules)
    if judgement.right and not is_solved(answer) and not rules.within_working:
        return wrong("This has the right solutions, but is not yet solved.")
    return judgement


def _unnamed_answer(
    expected: Statement, answer: Value | Ordered | Listing | Region, rules: Rules
) -> Judgement:
    """`2, 3` where `x = 2 or x = 3` is expected, or an interval where an inequality is."""
    found = solutions(expected) or []
    if isinstance(answer, Listing) and len(found) == 1:
        found = solutions(_with_plain_roots(expected, answer)) or found
    subjects = names(expected) - names(answer) or ({MEMBER} if not names(expected) else set())
    if found and not isinstance(answer, Region):
        values = listed(found)
        judgement = compare(values.items[0] if len(found) == 1 else values, answer, rules)
    elif len(subjects) == 1 and (condition := as_set(answer, *subjects)) is not None:
        judgement = compare_conditions(expected.condition, condition, rules)
    elif (points := _points(answer, in_order(subjects))) is not None:
        judgement = compare_conditions(expected.condition, points, rules)
    else:
        return _other_kind(expected, answer, rules)
    bare = isinstance(answer, Value) and not answer.expr.is_Matrix
    if judgement.right and bare and Form.EVALUATED not in rules.forms and not rules.within_working:
        # x = 3 may be a root, or a line whose equation was asked for.
        return unsure("The value is right, but the expected answer is an equation, and this is not.")
    return judgement


def _points(answer: Answer, axes: list[sp.Symbol]) -> Condition | None:
    items = answer.items if isinstance(answer, Listing) else (answer,)
    points = [item for item in items if isinstance(item, Ordered) and len(item.items) == len(axes)]
    return any_of(*(at_point(axes, point) for point in points)) if len(points) == len(items) else None
