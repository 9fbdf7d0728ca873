"""Rules that hold back because the text may not assert the step."""

from __future__ import annotations

import sympy as sp

from stepcheck.documents import thresholds
from stepcheck.documents.claims import equations, row
from stepcheck.documents.claims.interface import Failure, Form
from stepcheck.documents.context.model import Where
from stepcheck.documents.link import Mark, Position
from stepcheck.documents.rules.plausibility import is_never_equal
from stepcheck.documents.rules.registry import Hold, rule
from stepcheck.documents.variants.decimals import has_decimals
from stepcheck.documents.variants.figures import is_near_miss
from stepcheck.documents.words import Cue
from stepcheck.fixes.edits import Slip
from stepcheck.notation import tree
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import computes, difference, normal, symbols_of


@rule("H201", "shown as wrong")
def shown_as_wrong(step: Failure) -> Hold | None:
    """Words of its own clause, or just after it, call the step wrong. Further off, they are only a doubt.

    Fires:    That gives $(a+b)^2 = a^2 + b^2$. Alas, that is false.
    Does not: A square is never negative. Expanding, $(a+b)^2 = a^2 + b^2$.
    """
    words = step.link.words
    if word := words.find(Cue.WRONG, Where.CLAUSE, Where.AFTER, Where.NEXT, Where.HEADING):
        return Hold(f"“{word.text}” shows it as wrong")
    if step.variant.lhs.has(sp.Sum) and (word := words.find(Cue.FORMAL)):
        return Hold(f"“{word.text}” says that the series need not converge")
    word = words.find(Cue.WRONG, Where.BEFORE, Where.PREVIOUS)
    return Hold(f"“{word.text}” may show it as wrong", firm=False) if word else None


@rule("H202", "on offer")
def on_offer(step: Failure) -> Hold | None:
    """The step is asked about, or is an answer to choose from.

    Fires:    Is $(a+b)^2 = a^2 + b^2$?
    Does not: Why? Because $(a+b)^2 = a^2 + b^2$.
    """
    link = step.link
    if word := link.words.find(
        Cue.QUIZ, Where.CLAUSE, Where.BEFORE, Where.PREVIOUS, Where.NEXT, Where.HEADING
    ):
        return Hold(f"“{word.text}” asks about it", premise=True)
    if Mark.OPTION in link.marks or (Mark.QUESTION in link.marks and link.position is not Position.LATER):
        return Hold("it is asked about, or offered as an answer", premise=True)
    return None


@rule("H203", "alternatives", Form.REWRITING, Form.VALUE, Form.INEQUALITY)
def alternatives(step: Failure) -> Hold | None:
    """The text offers the relation as one of several, so it is not claimed for all values.

    Fires:    For every real $t$, either $|t| = t$ or $|t| = -t$.
    Does not: For every real $t$, we have $|t| = t$.
    """
    link = step.link
    word = link.words.find(Cue.ALTERNATIVE, Where.CLAUSE, Where.BEFORE) or link.words.find(
        Cue.OR, Where.CLAUSE
    )
    if word and link.position is Position.ALONE and not (step.variant.closed and not step.variant.used):
        if step.restates_a_substitution:
            return None
        return Hold(f"“{word.text}” makes it one of several cases", premise=True)
    return None


@rule("H204", "cases")
def cases(step: Failure) -> Hold | None:
    r"""Each side has a condition of its own after it, as two cases of one definition have.

    Fires:    $$\begin{aligned} f(x) &= x^2 + x, \quad x < 0 \\ &= x^2 - x, \quad x \geq 0 \end{aligned}$$
    Does not: $$\begin{aligned} f(x) &= x^2 + x \\ &= x^2 - x \end{aligned}$$
    """
    return Hold("each has a condition, as two cases would") if Mark.CASES in step.link.marks else None


@rule("H205", "contradiction", Form.REWRITING, Form.FIGURE, Form.INEQUALITY)
def contradiction(step: Failure) -> Hold | None:
    """A relation between two bare numbers ends an argument, or changes units. It is no calculation.

    Fires:    That leaves $0 = 1$.
    Does not: That leaves $1 + 1 = 3$.
    """
    link = step.link
    match link.left.node:
        case tree.Group("(", ")", (tree.Fraction(tree.Number(), tree.Number()),) | (_, _)):
            bare = True  # A Legendre symbol, or a greatest common divisor.
        case left:
            bare = _is_bare(left)
    letter = isinstance(link.left.node, tree.Name) and link.position is not Position.LATER
    if letter and step.variant.closed and not step.variant.used and normal(step.variant.rhs).is_Rational:
        if not is_near_miss(step.variant.lhs, step.variant.rhs):
            return Hold("the letter of a constant may name something else", premise=True)
    if bare and link.position is Position.LATER and step.variant.closed and not _is_bare(link.right.node):
        if step.form is Form.REWRITING and not step.inherits and step.repair() is None:
            return Hold("a result that goes on with another calculation may be the start of a new one")
    opening = link.position is Position.ALONE or (link.position is Position.LATER and not link.earlier)
    alone = (opening or step.form is Form.FIGURE) and bare and _is_bare(link.right.node)
    return Hold("two bare numbers make no calculation") if alone else None


def _is_bare(node: tree.Node) -> bool:
    entries = [entry for row in node.rows for entry in row] if isinstance(node, tree.Matrix) else [node]
    return all(map(trees.is_literal, entries))


@rule("H206", "equation", Form.REWRITING, Form.VALUE, Form.INEQUALITY)
def equation(step: Failure) -> Hold | None:
    """The words set it up to be solved or supposed, or it is linear in one unknown.

    Fires:    Where do the curves cross? We need $(x+1)^2 = x^2 + 3x + 1$.
    Does not: Expanding, $(x+1)^2 = x^2 + 3x + 1$.
    """
    link, variant = step.link, step.variant
    if step.restates_a_substitution or (step.form is Form.REWRITING and _is_never_true(step)):
        return None
    if step.form is Form.REWRITING:
        if trees.is_differential(link.left.node) and link.position is not Position.LATER:
            drawn = link.words.find(Cue.CONSEQUENCE, Where.CLAUSE) and all(
                each.adjacent for each in variant.facts
            )
            if not (drawn or all(each.together for each in variant.facts)):
                return Hold("a differential may be chosen freely, as in integration by parts", premise=True)
        word = equations.setting_word(link, variant)
        if word is None and link.position is Position.ALONE and equations.has_one_solution(link, variant):
            return Hold("it is a linear equation in one unknown", premise=True)
        doubt = None if word or link.stated or variant.used else link.words.find(Cue.IF, Where.CLAUSE)
        plain = link.position is Position.ALONE and not (variant.closed or computes(variant.lhs))
        if doubt and plain and len(variant.all_names) == 1 and not link.words.find(Cue.REWRITE, Where.CLAUSE):
            return Hold(f"“{doubt.text}” may make it a condition", firm=False, premise=True)
    else:
        word = link.words.find((Cue.SOLVE, Cue.IF, Cue.SUPPOSE), Where.CLAUSE)
        if (
            step.form is Form.VALUE
            and link.position is Position.FIRST
            and not (variant.closed or variant.one_sided)
        ):
            return None
    return Hold(f"“{word.text}” sets it up as a condition", premise=True) if word else None


@rule("H207", "being solved", Form.REWRITING)
def being_solved(step: Failure) -> Hold | None:
    r"""The next row follows from this one, which shows that it is an equation.

    Fires:    $$\begin{aligned} (x+1)^2 &= x^2 + 3x + 1 \\ 2x &= 3x \end{aligned}$$
    Does not: $$\begin{aligned} (x+1)^2 &= x^2 + 3x + 1 \\ (x-1)^2 &= x^2 - 2x + 1 \end{aligned}$$
    """
    check, sequel = step.check, step.link.sequel
    rewriting = computes(check.plain.lhs) or step.link.words.find(Cue.REWRITE, Where.CLAUSE)
    if sequel is None or rewriting:
        return None
    apart = row.are_apart((step.link.left.node, step.link.right.node), (sequel.left, sequel.right))
    pair = None if apart else row.pair_with(check, sequel)
    if (
        pair is None or check.look(check.claim(pair.other)) or check.plain.closed
    ):  # An identity follows from anything.
        return None
    if row.implies(check, pair.row, pair.other) or row.implies(check, pair.other, pair.row):
        return Hold(f"`{pair.premise.text}` goes on to solve it", premise=True)
    return None


@rule("H210", "new problem", Form.REWRITING, Form.VALUE)
def new_problem(step: Failure) -> Hold | None:
    r"""A differential equation with an initial value need not fit an earlier formula for its unknown.

    Fires:    That gave $y(t) = e^{-2t}$. It decays. Now change the forcing.
              $$\begin{aligned} y'(t) + 3 y(t) &= 2 e^{-2t} \\ y(0) &= 4 \end{aligned}$$
    Does not: That gave $y(t) = e^{-2t}$. It decays. Now put it in.
              $$y'(t) + 3 y(t) = 2 e^{-2t}$$
    """
    link, start = step.link, step.link.sequel
    if start is None or link.position is not Position.ALONE or not trees.has_rate(link.left.node):
        return None
    initial = isinstance(start.left, tree.Apply) and trees.is_value(start.left.group)
    old = (each for each in step.variant.facts if not (each.declared or each.together))
    if initial and any(trees.stem(each.left) == trees.stem(start.left) for each in old):
        return Hold(f"with `{start.text}` it may pose a new problem", premise=True)
    return None


@rule("H208", "approximate", Form.REWRITING, Form.VALUE, Form.FIGURE, Form.RESULT)
def approximate(step: Failure) -> Hold | None:
    r"""The words say that terms are left out, or that a method gives a figure which is near the true one.

    Fires:    The trapezoid rule estimates $\int_0^1 e^x \, dx = 1.7539$.
    Does not: By hand, $\int_0^1 e^x \, dx = 1.7539$.
    """
    variant, words = step.variant, step.link.words
    if not variant.closed and (word := words.find(Cue.NEGLECT)):
        return Hold(f"“{word.text}” says that terms are left out")
    word = words.find(Cue.ESTIMATE)
    inexact = (
        word
        and variant.closed
        and not normal(variant.lhs).is_Rational
        and is_near_miss(variant.lhs, variant.rhs)
    )
    inexact = inexact or (word and trees.has_rate(step.link.left.node) and has_decimals(step.link))
    if not inexact and variant.closed and (word := words.find(Cue.ROUNDED)):
        fraction = normal(variant.rhs).is_Rational and not has_decimals(step.link)
        inexact = fraction and normal(variant.lhs).is_irrational and is_near_miss(variant.lhs, variant.rhs)
    return Hold(f"“{word.text}” says that the figure is a method's") if word and inexact else None


@rule("H209", "system", Form.ROW, late=True)
def system(step: Failure) -> Hold | None:
    r"""Two rows in several unknowns may be a system rather than a step: both are linear, or they
    nearly match.

    Fires:    $$\begin{aligned} 2x + 3y &= 7 \\ x &= 7/2 + 3y/2 \end{aligned}$$
    Does not: $$2x + 3y = 7 \implies 3y = 7 + 2x$$
    """
    pair, repair = row.pair_with(step.check, step.sources[0]), step.found_repair
    if pair is None or step.link.arrow or len(step.variant.all_names) == 1:
        return None
    gaps = [normal(difference(each.lhs, each.rhs)) for each in (pair.row, pair.other)]
    linear = all(gap.diff(symbol).doit().is_number for gap in gaps for symbol in symbols_of(gap))
    copy = repair is not None and (
        repair.edit.kind is Slip.NAME or normal(difference(repair.variant.lhs, repair.variant.rhs)) == gaps[1]
    )
    unmarked = Mark.SOLVING not in step.link.marks and step.link.size < thresholds.LARGE
    return Hold("the two may be a system", premise=True) if linear or copy or unmarked else None


def _is_never_true(step: Failure) -> bool:
    """An equation without a solution that is given as a reason is asserted, whatever else is supposed."""
    words = step.link.words
    return bool(words.find(Cue.GROUNDS, Where.CLAUSE)) and not words.find(Cue.SOLVE) and is_never_equal(step)
