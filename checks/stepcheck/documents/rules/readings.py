"""Rules that hold back because the step holds in some other fair reading, though nothing singles that out."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice, permutations, product

import sympy as sp

from stepcheck import notation
from stepcheck.claims import Relation
from stepcheck.display import show
from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Failure, Form
from stepcheck.documents.context.model import SENTENCE, Kind, Where
from stepcheck.documents.link import Mark
from stepcheck.documents.rules.registry import Hold, rule
from stepcheck.documents.variants import building, conditions, figures
from stepcheck.documents.variants.decimals import decimals_in
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import UNITS, Cue
from stepcheck.limits import time_limit
from stepcheck.notation import tree
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import (
    OPERATORS,
    TRIGONOMETRIC,
    abstractions,
    antiderivatives,
    computes,
    is_modest,
    is_scalar,
    normal,
    rebuilt,
    symbols_of,
    vocabulary,
)
from stepcheck.symbolic.figures import figure_of
from stepcheck.symbolic.substitution import linear_solution, substituted

_EQUALITIES = (Form.REWRITING, Form.VALUE, Form.FIGURE)
_TIME_RATIOS = tuple(sp.Integer(each) ** sign for each in (1, 6, 36, 12) for sign in (1, -1))
_INVERSES = (sp.asin, sp.acos, sp.atan, sp.acot, sp.asec, sp.acsc)


def _holds_with(step: Failure, values: dict[sp.Basic, sp.Basic], *, plain: bool = False) -> bool:
    variant = (step.check.plain if plain else step.variant).under()
    there = replace(variant, lhs=substituted(values, variant.lhs), rhs=substituted(values, variant.rhs))
    return step.check.holds(there) or (there.closed and figures.rounded(step.check, there) is not None)


@rule("H401", "rounding", *_EQUALITIES, Form.INEQUALITY)
def rounding(step: Failure) -> Hold | None:
    r"""The figure is cut off, rounded to a whole number, or worked from longer figures than those printed.

    Fires:    That is $0.27 \times 60 = 16$ minutes.
    Does not: That is $0.27 \times 60 = 18$ minutes.
    """
    check, link, variant = step.check, step.link, step.variant
    if step.form is Form.INEQUALITY:
        return (
            Hold("its figures may be rounded")
            if variant.closed and decimals_in(link.left.node, link.right.node)
            else None
        )
    simple = figure_of(link.left.node) and not figure_of(trees.without_unit(link.right.node))
    if step.form is Form.FIGURE and simple and figures.is_near_miss(variant.lhs, variant.rhs):
        return Hold("a simple value near a figure need not round to it")
    claim = figures.rounding_claim(check, variant)
    if claim is not None and figures.is_cut_off(check, claim):
        return Hold("the figure is cut off after its last digit, not rounded")
    terms = sum(
        isinstance(part, tree.Product | tree.Fraction | tree.Function | tree.Power)
        for part in tree.walk(link.left.node)
    )
    if claim is not None and terms > 1 and check.holds(replace(claim, unit=3 * sp.S(claim.unit))):
        return Hold("by one in the last digit, as when the terms are rounded first")
    if figures.within_inputs(check, variant):
        mistyped = figures.mistyped(check, variant)
        if mistyped is not None:
            step.offer(mistyped)
        return Hold("by no more than the rounding of the figures put in", firm=mistyped is None)
    marks = {each.operator for each in tree.by_kind(link.right.node).get(tree.Postfix, ())}
    angle = figure_of(tree.replace(link.right.node, _without_degrees)) if "°" in marks else None
    if angle and variant.closed and is_scalar(variant.lhs) and is_modest(variant.lhs):
        gap = abs(sp.N((variant.lhs.doit() - variant.rhs.doit()) * 180 / sp.pi))
        return Hold("it may be rounded to a whole degree") if gap.is_real and gap <= angle.unit / 2 else None
    figure = figure_of(trees.without_unit(link.right.node))
    if figure is None or not figure.whole or not variant.closed or not is_scalar(variant.lhs):
        return None
    word = link.words.find((Cue.REMAINDER, Cue.ROUNDED))
    if (
        word
        and word.cue is Cue.ROUNDED
        and figure.rough_unit > 1
        and figures.is_near_miss(variant.lhs, variant.rhs)
    ):
        return Hold(f"“{word.text}” says that it is rounded")
    unit = figure.rough_unit * thresholds.ROUGH_UNITS if step.form is Form.FIGURE else 2 * figure.unit
    near = replace(
        check.claim(variant, Relation.LE),
        relation=Relation.ROUNDS_TO,
        rhs=normal(variant.rhs),
        unit=sp.Rational(unit),
    )
    fractional = step.form is Form.FIGURE or (
        is_modest(variant.lhs) and not (normal(variant.lhs) / sp.Rational(figure.unit)).is_Integer
    )
    if (word or figure.digits > 1 or marks or step.form is Form.FIGURE) and fractional and check.holds(near):
        return Hold(
            f"“{word.text}” says that it is rounded" if word else "it may be rounded to a whole number"
        )
    return None


def _without_degrees(node: tree.Node) -> tree.Node | None:
    return node.operand if isinstance(node, tree.Postfix) and node.operator == "°" else None


@rule("H402", "dropped terms", Form.REWRITING, Form.VALUE)
def dropped_terms(step: Failure) -> Hold | None:
    """The right side is the left with terms struck out, which is done when they vanish.

    Fires:    $$A = x^2 y + 3 x y^2 + x y (x - 2y) = x^2 y + 3 x y^2$$
    Does not: $$A = x^2 y + 3 x y^2 + x y (x - 2y) = 2 x^2 y + 3 x y^2$$
    """
    left, right = (set(sp.Add.make_args(normal(side))) for side in (step.variant.lhs, step.variant.rhs))
    if step.form is not Form.REWRITING or not right < left or not all(map(vocabulary, left - right)):
        return None
    if step.is_passed_by:
        return None
    dropped = sp.Add(*(left - right))
    # A function of the variable that stays, and of nothing else, vanishes only where that has one value.
    names = vocabulary(dropped)
    varying = len(names) == 1 and names <= vocabulary(sp.Add(*right)) and not abstractions(dropped)
    if varying or (antiderivatives(dropped) and not abstractions(dropped)):
        return None
    return Hold(f"`{show(dropped).text}` may be known to vanish")


@rule("H412", "value put for a part", Form.REWRITING)
def value_for_a_part(step: Failure) -> Hold | None:
    """The right side is the left with numbers, or other names, in the place of parts whose values may
    be known.

    Fires:    $$A = 2 x y (y^3 - x^3) = 2 x y (-3)$$
    Does not: $$A = 2 x y (y^3 - x^3) = 2 x y (y^3 + x^3)$$
    """
    link = step.link
    pairs = list(trees.differences(link.left.node, link.right.node))
    known = all(
        not notation.is_name(old) and trees.variables(old) and _is_unlike(old, new) for old, new in pairs
    )
    given = computes(step.variant.lhs) and not computes(step.variant.rhs)
    # The value of a part would tie down the one variable, which the rest still has.
    free = len(step.variant.all_names) == 1 and not step.variant.one_sided and not step.variant.abstract
    free = free and len(trees.variables(link.left.node)) == 1
    if free or step.variant.closed:
        return None
    if step.variant.used or not (pairs and known) or pairs[0][0] == trees.unwrapped(link.left.node) or given:
        return None
    dropped = any(new in tree.children(old) for old, new in pairs)
    return Hold(f"`{notation.canonical(pairs[0][0])}` may have a known value", firm=not dropped)


def _is_unlike(old: tree.Node, new: tree.Node) -> bool:
    return trees.variables(old).isdisjoint(trees.variables(new)) and (
        trees.is_value(new) or trees.size(old) > 4
    )


@rule("H403", "other values", *_EQUALITIES, late=True)
def other_values(step: Failure) -> Hold | None:
    """One side is the other with numbers put for its names, so the words may have given them new values.

    Fires:    Start at $x = -1$. At zero, it is $y = 1 - |x| = 1 - |0|$.
    Does not: Start at $x = -1$. There it is $y = 1 - |x| = 1 + |{-1}|$.
    """
    plain = step.check.plain
    names = [each for each in symbols_of(plain.lhs, plain.rhs) if each.name in plain.one_sided]
    if not step.variant.special or figure_of(trees.without_unit(step.link.right.node)) or not names:
        return None
    if notation.is_name(step.link.left.node) and trees.is_value(step.link.right.node):
        return None
    numbers = sorted((plain.lhs if plain.names[1] else plain.rhs).atoms(sp.Rational))
    for choice in islice(product(numbers, repeat=len(names)), thresholds.MOST_RIVAL_EDITS):
        if _holds_with(step, values := dict(zip(names, choice, strict=True)), plain=True):
            text = "; ".join(
                f"{plain.spelt(vocabulary(name))[0]} = {value}" for name, value in values.items()
            )
            return Hold(f"it holds if {text}", comment=f"let {text}")
    return None


@rule("H414", "unit in words", *_EQUALITIES, late=True)
def unit_in_words(step: Failure) -> Hold | None:
    """The words give its values several units, or count in thousands, millimetres or the like
    and it is off by a power of ten or by 60.

    Fires:    With $p = 25$ and $q = 4000$, in thousands, the revenue is $pq = 100$.
    Does not: With $p = 25$ and $q = 4000$, in thousands, the revenue is $pq = 110000$.
    """
    variant, given = step.variant, [each.unit for each in step.variant.facts if each.unit]
    own = [each for each in step.link.words if each.cue in UNITS and each.where in SENTENCE]
    scaled_by = next((each for each in given if each.cue is not Cue.UNIT), None)
    if scaled_by and (scaled_by.cue is Cue.SHIFTED or len({each.text for each in (*given, *own)}) > 1):
        return Hold(f"the values put in have units in words, such as “{scaled_by.text}”")
    word = scaled_by or step.link.words.find((Cue.MAGNITUDE, Cue.SHIFTED), *SENTENCE, Where.PREVIOUS)
    if not ((word or given or own) and variant.closed and all(map(is_scalar, variant.sides))):
        return None
    size, figure = (abs(sp.N(side.doit())) if is_modest(side) else sp.nan for side in variant.sides)
    if not (size.is_positive and figure.is_positive):
        return None
    if (given or own) and max(size / figure, figure / size) > thresholds.OTHER_UNIT:
        return Hold(f"“{(*given, *own)[0].text}” may be a unit that accounts for so large a factor")
    for ratio in _TIME_RATIOS if word else ():
        assert word is not None
        factor = ratio * sp.Integer(10) ** round(sp.N(sp.log(figure / size / ratio, 10)))
        scaled = replace(variant, lhs=sp.Mul(variant.lhs, factor, evaluate=False))
        if step.check.holds(scaled) or figures.rounded(step.check, scaled):
            return Hold(f"“{word.text}” may account for a factor of {factor}")
    return None


@rule("H415", "per cents", *_EQUALITIES, late=True)
def per_cents(step: Failure) -> Hold | None:
    r"""It holds if per cents are of the amount before them, as in trade, or if the working is in per cents.

    Fires:    The invoice is $200 + 20\% = 240$.
    Does not: The invoice is $200 + 20\% = 250$.
    """
    match step.link.left.node:
        case tree.Add((amount, tree.Postfix(_, "%") as share), ("", sign)):
            factor = tree.Group("(", ")", (tree.Add((tree.Number("1"), share), ("", sign)),))
            product = tree.Product((amount, factor), ("*",))
            other = step.check.reread(step.variant, product, step.link.right.node)
            if other and (step.check.holds(other) or figures.rounded(step.check, other)):
                return Hold("it holds if the per cents are of the amount before them")
    match step.link.right.node:
        case tree.Postfix(number, "%") if not trees.is_literal(step.link.left.node):
            other = step.check.reread(step.variant, step.link.left.node, number)
            if other and (step.check.holds(other) or figures.rounded(step.check, other)):
                return Hold("it holds if the working is in per cents")
    return None


@rule("H404", "degrees", *_EQUALITIES, late=True)
def degrees(step: Failure) -> Hold | None:
    r"""It holds if one side is in degrees, and the text has not said that its angles are in radians.

    Fires:    Here $\theta = \pi/6 = 30$.
    Does not: Here $\theta = \pi/6 = 40$.
    """

    def change(part: sp.Basic) -> sp.Basic | None:
        if isinstance(part, TRIGONOMETRIC) and not part.has(sp.pi, *_INVERSES):
            return part.func(part.args[0] * sp.pi / 180, evaluate=False)
        return sp.Mul(part, 180 / sp.pi, evaluate=False) if isinstance(part, _INVERSES) else None

    check, variant = step.check, step.variant
    if not (variant.closed and is_scalar(variant.lhs) and is_scalar(variant.rhs)):
        return None
    options = [replace(variant, lhs=rebuilt(variant.lhs, change), rhs=rebuilt(variant.rhs, change))]
    if step.link.words.find(Cue.RADIANS, Where.PASSAGE):
        options = []
    if variant.lhs.has(sp.pi) != variant.rhs.has(sp.pi):
        options += [
            replace(variant, lhs=sp.Mul(variant.lhs, (180 / sp.pi) ** k, evaluate=False)) for k in (1, -1)
        ]
    if any(check.holds(each) or figures.rounded(check, each) for each in options if each != variant):
        return Hold(r"it holds if angles are in degrees; write `^\circ` after them")
    return None


@rule("H405", "constant of integration", Form.REWRITING, Form.VALUE, late=True)
def constant_of_integration(step: Failure) -> Hold | None:
    r"""In a chain with an indefinite integral, the sides differ by a constant.

    Fires:    $$\int \frac{dx}{2x} = \frac12 \ln|2x| = \frac12 \ln|x|$$
    Does not: $$y = \frac12 \ln|2x| = \frac12 \ln|x|$$
    """
    claim = step.check.claim(step.variant)
    variable = building.variable_of(claim) if Mark.ANTIDERIVATIVE in step.link.marks else None
    if variable is not None and step.check.holds(
        replace(claim, relation=Relation.UP_TO_CONSTANT, variable=variable)
    ):
        return Hold("only by a constant, as antiderivatives may; write `+ C` on both")
    return None


@rule("H406", "other end", Form.REWRITING, Form.VALUE, late=True)
def other_end(step: Failure) -> Hold | None:
    r"""The text does not say whether the variable of a big-O term is small or large, and it holds for one.

    Fires:    $$T = (x^2 + 1) \cdot 2x = O(x^3)$$
    Does not: $$T = (x^3 + 1) \cdot 2x = O(x^3)$$
    """
    claim = step.check.claim(step.variant)
    if claim.remainder is None or claim.remainder.point not in (0, sp.oo) or building.is_expansion(step.link):
        return None
    other = replace(claim.remainder, point=sp.oo if claim.remainder.point == 0 else sp.S.Zero)
    if step.check.holds(replace(claim, remainder=other)):
        return Hold(f"it holds as {show(other.variable).text} tends to {show(other.point).text}")
    return None


@rule("H407", "identity matrix", Form.REWRITING, Form.VALUE, late=True)
def identity_matrix(step: Failure) -> Hold | None:
    r"""Among capitals that may be matrices, `I` may be the identity, and another may equal its square.

    Fires:    $$P = (I - Q)(I - Q) = I - Q$$
    Does not: Let $\frac{dI}{dt} = I - Q$. $$P = (I - Q)(I - Q) = I - Q$$
    """
    variant = step.variant
    symbols = symbols_of(variant.lhs, variant.rhs)
    named = {each: sp.S.One for each in symbols if each.name.lower() in ("id", r"\mathrm{id}")}
    if named and _holds_with(step, named):
        return Hold("it holds if `id` is the identity")
    scalars = {each.name for each in step.link.declared(Kind.SCALAR, Kind.DEPENDENT, Kind.FUNCTION)}
    capitals = [
        each for each in symbols if each.name.isupper() and len(each.name) == 1 and each.name not in scalars
    ]
    matrices = variant.reading.context != step.check.plain.reading.context and step.check.plain.has_matrices
    parts = (*tree.walk(step.link.left.node), *tree.walk(step.link.right.node))
    leads = any(isinstance(part, tree.Add) and part.terms[0] == tree.Name("I") for part in parts)
    may_be = matrices or leads or step.link.words.find((Cue.MATRIX, Cue.OPERATOR), Where.PASSAGE)
    unit = {each: sp.S.One for each in capitals if each.name == "I" and may_be}
    if not matrices and not (unit and all(each in capitals or each.name == "lambda" for each in symbols)):
        return None
    others = [each for each in capitals if each not in unit]
    if unit and others and _holds_with(step, unit):
        return Hold("it holds if `I` is the identity matrix")
    for capital in others:
        if all(_holds_with(step, unit | {capital: value}) for value in (sp.S.Zero, sp.S.One)):
            return Hold(f"it holds if `{capital}` is a matrix that equals its square")
    return None


@rule("H408", "range", Form.REWRITING, Form.VALUE, Form.INEQUALITY, late=True)
def in_a_range(step: Failure) -> Hold | None:
    r"""It holds on some range of its variables that the text has not plainly ruled out.

    Fires:    $$A = \sqrt{(K-1)^2} = K - 1$$
    Does not: Suppose $K < 1$. $$A = \sqrt{(K-1)^2} = K - 1$$
    """
    if not conditions.matter(step.check, step.variant) or step.variant.assumed:
        return None
    improper = all(any(each.has(sp.oo) for each in side.atoms(sp.Integral)) for side in step.variant.sides)
    for corner in conditions.corners(step.check, step.variant):
        # Where an improper integral diverges, any factor before it fits.
        vacuous = improper and not step.check.look(step.check.claim(corner))
        if not vacuous and step.check.holds(corner):
            shown = [show(each).text for each in corner.conditions]
            return Hold(f"it holds for {', '.join(shown)}", comment=f"assume {'; '.join(shown)}")
    return None


@rule("H409", "simple relation", Form.REWRITING, late=True)
def simple_relation(step: Failure) -> Hold | None:
    """No small edit mends it, and it holds under a simple relation such as ab = 1, which words may give.

    Fires:    $$A = a^3 b + a b^3 = a^2 + b^2$$
    Does not: $$A = a^3 b + a b^3 = 5 a^2 + 7 b^2$$
    """
    both = sp.Tuple(step.variant.lhs, step.variant.rhs)
    if (
        step.variant.closed
        or both.has(*OPERATORS)
        or not all(is_scalar(side) and is_modest(side) for side in both)
    ):
        return None
    found = None
    with time_limit(step.check.settings.timeout * thresholds.SHARE_FOR_ALGEBRA):
        sides = [normal(side).xreplace({sp.E: sp.Symbol("e", real=True)}) for side in both]
        shown = {factor for part in sp.Tuple(*sides).atoms(sp.Add) for factor in _factors(part)}
        # The gap that a slip leaves is made of what the sides already show.
        found = next(
            (
                each
                for each in _factors(sides[0] - sides[1])
                if not {each, -each} & shown and _is_simple(each)
            ),
            None,
        )
    if found is None or step.found_repair or step.repair():
        return None
    solved = ((each, linear_solution(found, each)) for each in symbols_of(found))
    name, value = next((pair for pair in solved if pair[1] is not None), (found, sp.S.Zero))
    text = f"{show(name).text} = {show(value).text}"
    return Hold(f"it holds if {text}", comment=f"{'let' if name.is_Symbol else 'assume'} {text}")


def _factors(expr: sp.Expr) -> list[sp.Expr]:
    return [each.as_base_exp()[0] for each in sp.Mul.make_args(sp.factor(expr.as_numer_denom()[0]))]


def _is_simple(factor: sp.Expr) -> bool:
    terms = sp.Add.make_args(factor)
    plain = all(abs(term.as_coeff_Mul()[0]) == 1 for term in terms) and factor.is_polynomial()
    return bool(plain and 1 < len(terms) <= thresholds.SIMPLE_RELATION)


@rule("H413", "complements", Form.REWRITING, Form.VALUE, late=True)
def complements(step: Failure) -> Hold | None:
    """It holds if two of its names, or all with one letter, add up to 1, as probabilities and frequencies do.

    Fires:    Let $m(p) = p^2 a + 2pq b$. Then $m'(p) = 2p a + 2q b - 2p b$.
    Does not: Let $m(p) = p^2 a + 2pq b$. Then $m'(p) = 2p a + 2q b - 3p b$.
    """
    random = step.variant.reading.random
    ranges = sp.Tuple(step.variant.lhs, step.variant.rhs).atoms(sp.Sum, sp.Product)
    counts = vocabulary(sp.Tuple(*(end for each in ranges for limits in each.limits for end in limits[1:])))
    symbols = [
        each for each in symbols_of(step.variant.lhs, step.variant.rhs) if each.name not in random | counts
    ]
    letters = {each.name.partition("_")[0] for each in symbols if "_" in each.name}
    families = (
        [each for each in symbols if each.name.partition("_")[0] == letter] for letter in sorted(letters)
    )
    pairs = (pair for pair in permutations(symbols, 2) if len(pair[0].name) == len(pair[1].name))
    for last, *others in islice(
        (*(each for each in families if each[2:]), *pairs), thresholds.MOST_RIVAL_EDITS
    ):
        rest = 1 - sp.Add(*others)
        if _holds_with(step, {last: rest}):
            text = f"{step.variant.spelt(vocabulary(last))[0]} = {show(rest).text}"
            return Hold(f"it holds if {text}", comment=f"let {text}")
    return None


@rule("H410", "low order", Form.REWRITING, late=True)
def low_order(step: Failure) -> Hold | None:
    """No small edit mends it, and it holds but for higher powers of one name, which may be small.

    Fires:    $$V = (r + h)^3 - r^3 = 3r^2h$$
    Does not: $$V = (r + h)^3 - r^3 = 5r^2h$$
    """
    if not all(is_scalar(side) and is_modest(side) for side in (step.variant.lhs, step.variant.rhs)):
        return None
    lhs, rhs = normal(step.variant.lhs), normal(step.variant.rhs)
    for symbol in (each for each in symbols_of(rhs) if lhs.is_polynomial(each) and rhs.is_polynomial(each)):
        lowest = min(power for (power,) in sp.Poly(lhs - rhs, symbol).monoms())
        if lowest > sp.degree(rhs, symbol) and not (step.found_repair or step.repair()):
            return Hold(
                rf"only in higher powers of `{show(symbol).text}`; write `\approx` if they are left out"
            )
    return None


@rule("H411", "other base", *_EQUALITIES, late=True)
def other_base(step: Failure) -> Hold | None:
    r"""It holds for another base of `\log` than the text named some way back, or nearly for base 10 or 2.

    Fires:    Here $\log$ is to base 10. Tables list it. They are old. Now $\frac{d}{dx} \log x = 1/x$.
    Does not: Here $\log$ is to base 10. Now $\frac{d}{dx} \log x = 1/x$.
    """
    bases, words = (Cue.NATURAL_LOG, Cue.COMMON_LOG, Cue.BINARY_LOG), step.link.words
    word = words.find(bases, Where.PASSAGE)
    if word is None and step.variant.closed and "base:log" not in dict(step.link.context.choices):
        others = ((base, step.check.choosing(step.variant, "base:log", base)) for base in ("10", "2"))
        near = (
            base
            for base, each in others
            if each and each.sides != step.variant.sides and _is_within_a_per_cent(each)
        )
        return next((Hold(f"it holds, to its rounding, for base {base}") for base in near), None)
    if word is None or words.find(bases, *SENTENCE, Where.PREVIOUS):
        return None
    for base in ("e", "10", "2"):
        other = step.check.choosing(step.variant, "base:log", base)
        if other and (step.check.holds(other) or figures.rounded(step.check, other)):
            return Hold(f"it holds for base {base}, though the text said “{word.text}”")
    return None


def _is_within_a_per_cent(variant: Variant) -> bool:
    if not all(is_scalar(side) and is_modest(side) and not side.has(sp.Limit) for side in variant.sides):
        return False
    value, figure = (sp.N(side.doit()) for side in variant.sides)
    return bool(
        value.is_real and figure.is_real and abs(value - figure) <= thresholds.CARRIED_ERROR * abs(value)
    )
