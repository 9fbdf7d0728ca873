"""Rules that give evidence that a step which fails is a slip. Each says why, in words."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from stepcheck import notation
from stepcheck.claims import Claim, Relation
from stepcheck.documents import thresholds
from stepcheck.documents.claims import equations
from stepcheck.documents.claims.inequality import is_universal
from stepcheck.documents.claims.interface import Failure, Form
from stepcheck.documents.context.model import Basis, Kind, Reliance, Where
from stepcheck.documents.link import Link, Mark, Position
from stepcheck.documents.rules import plausibility
from stepcheck.documents.rules.registry import rule
from stepcheck.documents.variants import building, conditions, matrices, relations
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.engine import rough
from stepcheck.fixes.edits import Slip
from stepcheck.fixes.expansions import faulty_expansion
from stepcheck.notation import tree
from stepcheck.symbolic import trees
from stepcheck.symbolic.constants import summands
from stepcheck.symbolic.expressions import (
    OPERATORS,
    abstractions,
    antiderivatives,
    computes,
    is_scalar,
    normal,
    symbols_of,
    vocabulary,
)

_IDENTITIES = (Form.REWRITING, Form.VALUE)
_OPPOSITES = {"<": Relation.GT, "<=": Relation.GT, ">": Relation.LT, ">=": Relation.LT}


def _is_self_contained(step: Failure) -> bool:
    """Both sides have just the same names, in the likeliest reading, and nothing is unknown of them."""
    variant = step.variant
    void = variant.lhs.has(sp.zoo) or variant.rhs.has(sp.zoo)
    return variant.likeliest and not (
        variant.one_sided or variant.abstract or void or (variant.opaque and not variant.closed)
    )


def _is_unconstrained(step: Failure) -> bool:
    """Nothing nearby ties its names together, and no arbitrary constant can swallow the difference."""
    link, variant = step.link, step.variant
    absorbing = plausibility.CONSTANT in variant.all_names or (
        bool(building.arbitrary_constants(*variant.sides)) and not trees.has_order(link.right.node)
    )
    absorbing = absorbing and not (computes(variant.lhs) or _is_up_to_constant(step))
    if absorbing or Reliance.FORCED in variant.uses or equations.has_one_solution(link, variant):
        return False
    own = {
        spelt for spelt, symbol in variant.reading.symbols.items() if vocabulary(symbol) <= variant.all_names
    }
    own |= trees.variables(link.left.node) | trees.variables(link.right.node)
    sides = {link.left.node, link.right.node, *link.earlier}
    bound = {
        part.variable for part in tree.walk(link.left.node) if isinstance(part, tree.Integral) and part.upper
    }
    for fact in (each for each in link.facts if each.near or not trees.is_quantity(each.left)):
        setting = notation.is_name(fact.left) and (trees.is_value(fact.right) or fact.left in bound)
        if not (
            setting
            or {fact.left, fact.right} <= sides
            or trees.applications(fact.left)
            or trees.applications(fact.right)
        ):
            if (names := trees.variables(fact.left) | trees.variables(fact.right)) and names <= own:
                if not relations.follows(step.check, variant, fact):  # An identity ties nothing.
                    return False
    return True


def _is_up_to_constant(step: Failure) -> bool:
    """Whether the constant is only added on, and any other may take its place."""
    claim = step.check.claim(step.variant)
    loose = claim.relation is Relation.UP_TO_CONSTANT or bool(antiderivatives(sp.Tuple(*step.variant.sides)))
    terms = (term for side in step.variant.sides for term in summands(side) if not term.is_Symbol)
    return loose and not any(plausibility.CONSTANT in vocabulary(term) for term in terms)


def _is_row(link: Link) -> bool:
    opening = plausibility.is_rewritten_again(link) and not link.is_naming and link.size >= thresholds.LARGE
    shown = Mark.DISPLAYED in link.marks or link.size >= 2 * thresholds.LARGE
    return (link.position is Position.LATER or opening) and shown


def _by_comments_alone(variant: Variant) -> bool:
    return variant.reliance is Reliance.DECLARED


@rule("E101", "arithmetic", *_IDENTITIES, Form.INEQUALITY)
def arithmetic(step: Failure) -> str | None:
    r"""It has numbers only, so nothing unsaid can change it.

    Fires:    So $\frac34 + \frac16 = \frac{17}{19}$.
    Does not: So $\frac34 + \frac{x}{6} = \frac{17}{19}$.
    """
    variant = step.variant
    understood = _is_self_contained(step) or variant.opaque  # H302 lets only a unit pass.
    return "it is plain arithmetic" if variant.closed and _by_comments_alone(variant) and understood else None


@rule("E102", "calculation", *_IDENTITIES)
def calculation(step: Failure) -> str | None:
    r"""A side asks for a derivative, an integral, a sum, a limit or a series, and the other gives it
    in the same names.

    Fires:    We find $\frac{d}{dx} \sin(x^2) = \tan x$.
    Does not: We find $\sin(x^2) = \tan x$.
    """
    variant = step.variant
    if not (_is_self_contained(step) and _by_comments_alone(variant)):
        return None
    sure = building.is_expansion(step.link) or (computes(variant.lhs) and len(variant.names[0]) < 2)
    if sure or ((computes(variant.lhs) or computes(variant.rhs)) and _is_unconstrained(step)):
        return "it is a calculation that needs nothing but what it shows"
    return None


@rule("E103", "chain", *_IDENTITIES)
def chain(step: Failure) -> str | None:
    """It goes on with a displayed chain, in the same names as the member before.

    Fires:    $$A = (x + y)^3 - x^3 = 7xy + 5y^4$$
    Does not: $$(x + y)^3 - x^3 = 7xy + 5y^4$$
    """
    variant = step.variant
    sure = all(each.fact.declared or (each.fact.near and not each.particular) for each in variant.used)
    # A chain whose first member comes back in a later one is an equation for it.
    head = (each for each in variant.facts if each.left in step.link.earlier and not each.declared)
    sure = sure and not any(trees.subject(each.left) <= trees.mentions(step.link.right.node) for each in head)
    # A name such as Δf or f(t) may stand for something in the others.
    labelled = abstractions(variant.lhs) or any(
        name.startswith(r"\Delta") for name in variant.reading.symbols
    )
    # Algebra in several names more often uses a relation between them than makes two slips at once.
    both = sp.Tuple(*variant.sides)
    algebraic = len(variant.all_names) > 2 and all(
        is_scalar(each) and each.is_rational_function() for each in both
    )
    if (
        _is_row(step.link)
        and _is_self_contained(step)
        and not (labelled or algebraic)
        and not (variant.closed or step.check.plain.opaque)
        and sure
    ):
        if variant.reliance <= Reliance.SOLE and _is_unconstrained(step):
            return "it goes on with a chain, in the same names"
    return None


@rule("E104", "definition in use", *_IDENTITIES)
def definition_in_use(step: Failure) -> str | None:
    r"""It works out a value from definitions or numbers that the text has just given.

    Fires:    Here $r = 3$ and $h = 7$. The volume is therefore $r^2 h + h^3 = 88 + 29 \cdot 3 + 17$.
    Does not: Here $r = 3$. The volume is therefore $r^2 h + h^3 = 88 + 29 \cdot 3 + 17$.
    """
    link, variant = step.link, step.variant
    if (
        not variant.used
        or variant.abstract
        or not variant.likeliest
        or (variant.opaque and not variant.closed)
    ):
        return None
    declared = _by_comments_alone(variant) and not variant.one_sided and _is_unconstrained(step)
    fresh = all(fact.adjacent for fact in variant.facts) and variant.reliance <= Reliance.SOLE
    defined = frozenset().union(*(trees.subject(fact.left) for fact in variant.facts)) - trees.INDICES
    applied = all(each.name == "formula" for each in variant.used) and defined.isdisjoint(
        trees.mentions(link.right.node)
    )
    compared = not defined.isdisjoint(trees.mentions(link.right.node)) and not trees.has_rate(link.left.node)
    differential = trees.is_differential(link.left.node) and not variant.one_sided
    worked = (
        differential
        or (step.form is Form.VALUE and not compared)
        or (applied and not variant.one_sided and link.words.find(Cue.CONSEQUENCE, Where.CLAUSE))
    )
    substitution = (
        trees.is_differential(link.left.node)
        and trees.differentials(link.right.node)
        and not variant.one_sided
        and all(fact.together and len(trees.variables(fact.right)) == 1 for fact in variant.facts)
    )

    if declared or plausibility.puts_values_in(link, variant) or (fresh and (worked or substitution)):
        return f"it is worked out from `{variant.facts[0].text}`"
    return None


@rule("E105", "said in general", Form.REWRITING, Form.VALUE, Form.INEQUALITY)
def said_in_general(step: Failure) -> str | None:
    r"""The text says "for all" of each variable, or calls the step an expansion or a simplification.

    Fires:    For all real $x$, $e^x \le 1 + x$.
    Does not: For some real $x$, $e^x \le 1 + x$.
    """
    link, variant = step.link, step.variant
    if variant.abstract or variant.opaque or variant.used or not variant.likeliest:
        return None
    if is_universal(link, variant) and all(each.binding for each in link.stated):
        return "the text says that it holds for all values"
    word = link.words.find(Cue.REWRITE, Where.CLAUSE)
    rewritten = (
        word
        and step.form is Form.REWRITING
        and _is_self_contained(step)
        and not link.rows
        and _is_unconstrained(step)
    )
    return f"“{word.text}” calls it a rewriting" if word and rewritten and not variant.closed else None


@rule("E106", "against what is stated", *_IDENTITIES)
def against_what_is_stated(step: Failure) -> str | None:
    r"""It would hold for ordinary positive numbers, and the text has just said that its names are
    something else.

    Fires:    Let $A$ and $B$ be square matrices. Then $(A+B)(A-B) = A^2 - B^2$.
    Does not: Let $A$ and $B$ be square matrices. Then $(A+B)(A-B) = I$.
    """
    check, variant = step.check, step.variant
    if variant.one_sided or variant.opaque or variant.closed or variant.used or not variant.likeliest:
        return None
    if variant.has_matrices:
        return (
            "it holds for numbers, and these are matrices"
            if check.holds(matrices.as_scalars(check, variant))
            else None
        )
    said = [
        each
        for each in step.link.declared(Kind.COMPLEX, Kind.DEPENDENT)
        if each.near and each.basis <= Basis.STATED
    ]
    if said and check.holds(
        check.read_with(variant, replace(variant.reading.context, complexes=frozenset(), dependent=()))
    ):
        return f"it holds for real constants, and the text says otherwise of `{said[0].name}`"
    signs = [sp.Gt(each, 0, evaluate=False) for each in symbols_of(variant.lhs, variant.rhs)]
    restricted = len(conditions.positive(check, variant.under(), near=True)) < len(signs)
    if (
        restricted
        and not variant.abstract
        and conditions.matter(check, variant)
        and check.holds(variant.under(*signs))
    ):
        return "it holds for positive values, and the text allows others"
    return None


@rule("E107", "faulty expansion", Form.REWRITING)
def faulty(step: Failure) -> str | None:
    r"""It leaves out cross terms, or applies a function term by term. Nobody would set that as an equation.
    Amid prose, it must be drawn as a conclusion.

    Fires:    So $(a + b)^2 = a^2 + b^2$.
    Does not: So $(a + b)^2 = a + b^3$.
    """
    link, variant = step.link, step.variant
    drawn = link.words.find(
        (Cue.CONSEQUENCE, Cue.REWRITE, Cue.GENERAL, Cue.ANY, Cue.RANGE, Cue.SHOW), Where.CLAUSE
    )
    # In running text, the well-known blunders are quoted more often than made.
    quoted = link.position is Position.ALONE and Mark.IN_PROSE in link.marks and not drawn
    if not _is_self_contained(step) or variant.used or quoted:
        return None
    if step.check.plain.has_matrices:
        return None  # The cross terms of vectors vanish if they are orthogonal.
    return faulty_expansion(
        variant.lhs, variant.rhs, lambda a, b: step.check.holds(replace(variant, lhs=a, rhs=b))
    )


@rule("E108", "most entries agree", *_IDENTITIES)
def most_entries_agree(step: Failure) -> str | None:
    r"""Two matrices that are worked out alike in most entries are meant to be equal in all.

    Fires:    $$\begin{pmatrix} a & b \\ c & d \end{pmatrix}^2 =
              \begin{pmatrix} a^2 + bc & ab + bd \\ ac + cd & 5ab + 7c^3 \end{pmatrix}$$
    Does not: $$\begin{pmatrix} a & b \\ c & d \end{pmatrix}^2 =
              \begin{pmatrix} a & b \\ c & d \end{pmatrix}$$
    """
    variant = step.variant
    if not (variant.lhs.is_Matrix and variant.rhs.is_Matrix and _is_self_contained(step)) or variant.used:
        return None
    found = rough.gaps_of(Claim(variant.lhs, Relation.EQ, variant.rhs, variant.conditions))
    agreeing = [] if found is None else [gap.contains(0) for gap in found[1]]
    large = step.link.size >= 2 * thresholds.LARGE and len(agreeing) > 3
    return (
        "most of the entries agree"
        if large and sum(agreeing) >= thresholds.AGREEING_ENTRIES * len(agreeing)
        else None
    )


@rule("E109", "never equal", Form.REWRITING)
def never_equal(step: Failure) -> str | None:
    r"""The variables cancel between its sides, and leave a number that is not 0. So it is no equation.

    Fires:    We know that $\sin^2 x + \cos^2 x = 2$.
    Does not: We know that $\sin^2 x + \cos x = 2$.
    """
    return "its sides differ by a constant" if plausibility.is_never_equal(step) else None


@rule("E110", "figure", Form.FIGURE)
def figure(step: Failure) -> str | None:
    r"""A figure after ≈ must be rounded rightly, unless it may be what a numerical method gave.

    Fires:    So $\frac23 \approx 0.76$.
    Does not: So $\int_0^1 e^x \, dx \approx 1.7539$.
    """
    link, variant = step.link, step.variant
    assert step.claim is not None
    exact = step.claim.lhs
    if exact.has(*OPERATORS) or (
        variant.used
        and not (
            link.position is Position.LATER or plausibility.puts_values_in(link, variant) or link.is_naming
        )
    ):
        return None
    rational = not exact.atoms(sp.Function, sp.NumberSymbol) and normal(exact).is_Rational
    method = link.words.find(Cue.ESTIMATE) or link.position is Position.FIRST
    return "the figure is not the value to those digits" if rational or not method else None


@rule("E111", "reversed", Form.INEQUALITY)
def reversed_inequality(step: Failure) -> str | None:
    r"""In a chain, the opposite inequality holds throughout, so that no range could save it.

    Fires:    $$a = \frac{1}{n} \le \frac{1}{n + 1}$$
    Does not: $$a = \frac{1}{n} \le n$$
    """
    check, variant = step.check, step.variant
    opposite = _OPPOSITES.get(step.link.relation)
    if opposite is None or variant.abstract or variant.closed or conditions.stated(check, variant):
        return None
    return "the opposite holds throughout" if check.holds(check.claim(variant, opposite)) else None


@rule("E112", "arrow", Form.ARROW)
def arrow(step: Failure) -> str | None:
    r"""An arrow in one unknown holds neither way.
    Or it is ⟺, holds one way only, and a sign or a number mends it.

    Fires:    $$|x - 3| < 2 \iff 2 < x < 9$$
    Does not: $$x^2 > 4 \iff x > 2$$
    """
    check, variant = step.check, step.variant
    if len(variant.names[0]) != 1 or variant.one_sided or variant.abstract:
        return None
    turned = replace(variant, lhs=variant.rhs, rhs=variant.lhs)
    if not any(check.holds(check.claim(each, Relation.IMPLIES)) for each in (variant, turned)):
        return "neither condition gives the other"
    # Authors use the arrows loosely, and leave unsaid that the unknown is positive.
    strict = step.link.relation == "<=>" and not check.holds(
        variant.under(*conditions.positive(check, variant))
    )
    repair = step.repair() if strict else None
    return "a small edit makes the two the same" if repair and repair.edit.kind <= Slip.NUMBER else None


@rule("E113", "row of a solution", Form.ROW)
def row_of_a_solution(step: Failure) -> str | None:
    r"""An arrow leads to the row, or the rows end solved, or it is long;
    and it has one unknown or a small edit mends it.

    Fires:    $$\begin{aligned} 5x - 3 &= 2x + 9 \\ x &= 2 \end{aligned}$$
    Does not: $$\begin{aligned} 5x - 3 &= 2x + 9 \\ 2x &= 2 \end{aligned}$$
    """
    link, variant, premise = step.link, step.variant, step.sources[0]
    if not premise.above:  # Prose may bring in anything, so the row must be long and nearly follow.
        repair = step.repair(plausibility.is_in_place)
        nearly = repair is not None and not step.check.holds(repair.variant)
        return "a small edit makes it follow from the equation before" if nearly else None
    defining = trees.is_quantity(premise.left) and trees.subject(premise.left).isdisjoint(
        trees.mentions(premise.right)
    )
    meant = link.arrow in ("=>", "<=>") or (Mark.SOLVING in link.marks and not defining)
    if meant and len(variant.all_names) == 1 and not variant.abstract:
        assert step.claim is not None
        if step.claim.relation is not Relation.IMPLIES or _is_turned(step.claim, step) or step.repair():
            return "it is a row of a solution in one unknown"
    elif (meant or (link.size >= thresholds.LARGE and not defining)) and (
        repair := step.repair(long=link.size >= 2 * thresholds.LARGE)
    ):
        if trees.mentions(repair.edit.site.node) == {plausibility.CONSTANT}:
            return None
        # An edit that makes an identity of it would make it follow from anything.
        return None if step.check.holds(repair.variant) else "a small edit makes it follow from the row above"
    return None


def _is_turned(claim: Claim, step: Failure) -> bool:
    return step.check.holds(
        replace(claim, relation=Relation.IFF, rhs=claim.rhs.func(*claim.rhs.args[::-1], evaluate=False))
    )


@rule("E114", "derived below", Form.ANNOUNCED)
def derived_below(step: Failure) -> str | None:
    r"""The derivation of an announced result has several steps and arrives elsewhere, or a small edit
    reconciles them.

    Fires:    Show that $m = (1 + p)/p$. $$m = \frac{p(1-p)}{p^2} = \frac{1-p}{p}$$
    Does not: Show that $m = 17$. $$m = 2 \cdot 3^2 + 11$$
    """
    derived = len(step.link.derivation) > 1 and not step.variant.closed
    return (
        "the text derives another result" if derived or (not step.variant.closed and step.repair()) else None
    )


@rule("E115", "stated result", Form.RESULT)
def stated_result(step: Failure) -> str | None:
    """A stated result is not what the formula that it comes from gives.

    Fires:    Consider $r^2 + 5r + 6 = 0$. One root is $r = 2$.
    Does not: Consider $r^2 + 5r + 6 = 0$. One root is $r = -2$.
    """
    tie = f"{step.tie} ties it to" if step.tie else "it may come from"
    return f"{tie} `{step.sources[0].text}`" if step.sources else step.tie or None


@rule("E116", "change of variable", *_IDENTITIES)
def change_of_variable(step: Failure) -> str | None:
    r"""It goes from one variable to another, and the nearest formula that relates the two does not give it.

    Fires:    Let $u = x^2 + 1$. $$\int x \sqrt{x^2 + 1} \, dx = \int 3 u^2 \sqrt{u + 4} \, du$$
    Does not: Let $w = x^2 + 1$. $$\int x \sqrt{x^2 + 1} \, dx = \int 3 u^2 \sqrt{u + 4} \, du$$
    """
    fact, variant = step.change_of_variable, step.variant
    if fact is None:
        return "it takes a substitution to one end of its range" if step.restates_a_substitution else None
    absorbing = plausibility.CONSTANT in variant.all_names and not _is_up_to_constant(step)
    # With more names, it may use a relation between those too.
    simple = len(variant.all_names - {plausibility.CONSTANT}) == 1
    if plausibility.goes_on(step.link) and simple and not absorbing and trees.is_variable(fact.left):
        return f"it changes its variable, and `{fact.text}` is the nearest formula for that"
    mended = step.restates_a_substitution and step.repair(plausibility.keeps_its_names) is not None
    return f"one small edit makes it follow from `{fact.text}`" if mended else None


@rule("E117", "same other side", Form.REWRITING)
def same_other_side(step: Failure) -> str | None:
    r"""It has one side of the equation that it comes from, and a small edit makes the other sides agree.

    Fires:    $$b x_1 + p x_{i+1} = c x_i \tag{1}$$ Here $p = 1 - b$. Substituting in (1),
              $$b x_i + (1 - b) x_{i+1} = c x_i$$
    Does not: $$b x_1 + p x_{i+1} = c x_i \tag{1}$$ Here $p = 1 - b$. Substituting in (1),
              $$b x_1 + (1 - b) x_{i+1} = c x_i$$
    """
    repair = step.found_repair if step.own_side and not step.variant.one_sided else None
    slight = repair is not None and repair.edit.kind <= Slip.NUMBER
    return f"a small edit makes it follow from `{step.sources[0].text}`" if slight else None


@rule("E118", "odd one out", Form.REWRITING)
def odd_one_out(step: Failure) -> str | None:
    r"""The members before and after its right side are equal to each other.

    Fires:    $$A = (a + b)^2 - (a - c)^2 = b^2 + 7 a c = (b + c)(2a + b - c)$$
    Does not: $$A = (a + b)^2 - (a - c)^2 = b^2 + 7 a c = (b + c)(2a + b)$$
    """
    return "the members on either side of this one agree" if step.is_passed_by else None


@rule("E120", "small edit", *_IDENTITIES, Form.APPROXIMATION, late=True)
def small_edit(step: Failure) -> str | None:
    """One small edit mends it, of a kind that does not stand in for something unsaid.

    Fires:    So $(2x - 3)^2 = 4x^2 + 12x + 9$.
    Does not: So $(2x - 3)^2 = 7x^2 + 13x + 5$.
    """
    if step.form is Form.APPROXIMATION:
        # No approximation turns the sign of one term and leaves all else exact.
        mended = step.link.position is Position.LATER and step.repair(plausibility.is_sign) is not None
    else:
        # A long step in the same names seldom fails in a sound text, so it is worth a long search.
        long = not (step.doubted or step.variant.one_sided) and step.link.size >= thresholds.LARGE
        long = long and step.variant.likeliest
        repair = step.repair(plausibility.may_be_a_slip, long=long)
        mended = repair is not None and plausibility.is_a_slip(step, repair)
    return "one small edit mends it" if mended else None
