"""Rules that hold back because some part of the step has no known kind or meaning."""

from __future__ import annotations

import re

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Failure, Form
from stepcheck.documents.context.model import SENTENCE, Kind, Reach, Where
from stepcheck.documents.link import Link, Mark, Position
from stepcheck.documents.rules.registry import Hold, named, rule
from stepcheck.documents.variants.figures import is_near_miss
from stepcheck.documents.words import Cue
from stepcheck.nodes import Moment
from stepcheck.notation import tree
from stepcheck.notation.names import has_unknown
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import (
    OPERATORS,
    TRIGONOMETRIC,
    abstractions,
    computes,
    name_of_head,
    symbols_of,
    vocabulary,
)

_IDENTITIES = (Form.REWRITING, Form.VALUE, Form.FIGURE, Form.APPROXIMATION, Form.INEQUALITY)
_ANALYSIS = re.compile(r"\d\.\d|\\(?:int|lim|sin|cos|tan|ln|exp|pi)(?![a-z])")
_BITS = re.compile(r"(?<![\d.,])[01]\.?[01]+(?![\d.,])")
_EVEN_CHOICES = frozenset({"call", "constant", "unit", "matrices", "base", "angle", "random", "increment"})
"""The ambiguities whose second reading is nearly as likely as the first."""


@rule("H301", "other arithmetic")
def other_arithmetic(step: Failure) -> Hold | None:
    r"""The passage is about residues, truth values or machine numbers, or has binary numerals.

    Fires:    In $\mathbb{Z}_7$ we have $3 \cdot 5 = 1$.
    Does not: For a binary outcome, $(1-p)^2 = 1 - 3p + p^2$.
    """
    link = step.link
    latex = f"{link.left.latex} {link.right.latex}"
    word = link.words.find((Cue.ARITHMETIC, Cue.MACHINE) if step.variant.closed else Cue.ARITHMETIC)
    if word is None and not _ANALYSIS.search(latex):
        word = link.words.find(Cue.ARITHMETIC, Where.PASSAGE)
    if word is None and step.variant.closed and _BITS.search(latex):
        word = link.words.find(Cue.BINARY, Where.PASSAGE)
    if word is None and link.relation == "≡" and step.variant.closed:
        return Hold("≡ may be a congruence")
    return Hold(f"“{word.text}” speaks of another arithmetic") if word else None


@rule("H316", "kind of whole number")
def kind_of_whole_number(step: Failure) -> Hold | None:
    r"""Its value turns on remainders, and the words call some number odd, even, prime or the like.

    Fires:    Let $n$ be odd. $$a = 2 (1 - \cos n \pi) (n + 1) = 4 n + 4 \cos^2 n \pi$$
    Does not: $$a = 2 (1 - \cos n \pi) (n + 1) = 4 n + 4 \cos^2 n \pi$$
    """
    word = step.link.words.find(Cue.PARITY, *SENTENCE, Where.PREVIOUS)
    if word is None or step.variant.closed:
        return None
    both = sp.Tuple(*step.variant.sides)
    signs = any(each.base.is_negative and each.exp.free_symbols for each in both.atoms(sp.Pow))
    turns = any(each.has(sp.pi) and each.free_symbols for each in both.atoms(*TRIGONOMETRIC, sp.exp))
    congruence = step.form is Form.RESULT and not step.sources and not step.link.randomness
    remainders = signs or turns or congruence or both.has(sp.floor, sp.ceiling, sp.Mod)
    return Hold(f"“{word.text}” may say which whole numbers are meant") if remainders else None


@rule("H302", "unknown notation")
def unknown_notation(step: Failure) -> Hold | None:
    r"""Some part has no computable meaning. It is as good as a name only where both sides have it.

    Fires:    $$A = 2 \|f\|_\infty + x(x + 1) = 2 \|f\|_\infty + x^2 - x$$
    Does not: $$A = 2 c + x(x + 1) = 2 c + x^2 - x$$
    """
    link, variant = step.link, step.variant
    if variant.closed and not variant.likeliest and link.position is Position.ALONE:
        return Hold("it is plain arithmetic only in a less likely reading")
    unsettled = (
        each for each in variant.reading.ambiguities if (each.key, each.chosen) not in link.context.choices
    )
    turned = {each.kind for each in unsettled if each.chosen != each.options[0]}
    bars = (
        part
        for side in (link.left, link.right)
        for part in tree.walk(side.node)
        if isinstance(part, tree.Evaluation)
    )
    unnamed = (each for each in bars if not isinstance(each.lower, tree.Chain))
    if link.context.variable is None and any(len(trees.variables(each.body)) > 1 for each in unnamed):
        return Hold("it does not say which variable an evaluation bar is for", firm=False)
    if turned - _EVEN_CHOICES:
        return Hold("its sides have the same names only in a less likely reading")
    bare = [side for side in variant.sides if not side.has(*OPERATORS)]
    if variant.closed and not variant.lhs.has(*OPERATORS) and sp.Tuple(*bare).has(sp.oo, -sp.oo):
        return Hold("it reckons with infinity")
    if not variant.opaque:
        return None
    worked = link.position is Position.LATER and not trees.is_literal(trees.without_unit(link.left.node))
    if variant.closed and worked and is_near_miss(variant.lhs, variant.rhs):
        return None  # A unit after a figure.
    lone = any(name.startswith("{") for name in variant.one_sided)
    firm = (
        lone
        or variant.closed
        or any(
            part.startswith((r"\mathrm{d}", "d "))
            or has_unknown(link.left.node)
            or has_unknown(link.right.node)
            for part in variant.opaque
        )
    )
    ranges = all(part.startswith((r"\sum", r"\prod")) for part in variant.opaque) and bool(variant.used)
    carried = link.position is Position.LATER and (ranges or not variant.lhs.has(*OPERATORS))
    return Hold(f"it depends on what {named(list(variant.opaque))} means", firm=firm or not carried)


@rule("H303", "unexplained names", *_IDENTITIES)
def unexplained_names(step: Failure) -> Hold | None:
    r"""Only one side has a function, several names, or a name that a fact brought. No edit makes up for that.

    Fires:    $$A = (x + 1)^2 + \operatorname{Var}(a + b + c + X) = x^2 - 2x + 1 + \operatorname{Var}(X)$$
    Does not: $$A = 2 r^2 x + 3 x^2 + 5 r = 2 r^2 x + 3 x^2 + 5 r^2$$
    """
    variant = step.variant
    if step.is_passed_by:
        return None
    written = vocabulary(variant.reading.exprs[0]) | vocabulary(variant.reading.exprs[1])
    unshared = abstractions(variant.lhs) ^ abstractions(variant.rhs) if variant.one_sided else ()
    function = any(
        name_of_head(part) in variant.one_sided
        for part in sp.Tuple(*unshared).atoms(AppliedUndef, sp.Indexed)
    )
    brought = variant.one_sided - written and step.form is not Form.VALUE
    if len(variant.one_sided) > thresholds.MOST_UNEXPLAINED or brought or function:
        return Hold(f"only one side has {named(variant.spelt(variant.one_sided))}, for no known reason")
    return None


def _is_long_row(link: Link) -> bool:
    """It would hardly come within one edit of holding in general, if it rested on something special."""
    return link.position is Position.LATER and link.size >= 4 * thresholds.LARGE


@rule("H306", "special objects", Form.REWRITING, Form.VALUE, Form.INEQUALITY)
def special_objects(step: Failure) -> Hold | None:
    r"""Its sentence says that some things are orthogonal, independent, symmetric or the like.

    Fires:    As they are perpendicular, $|u + v|^2 = |u|^2 + |v|^2$.
    Does not: As they are numbers, $|u + v|^2 = |u|^2 + |v|^2$.
    """
    variant = step.variant
    objects = variant.abstract or variant.has_matrices
    word = step.link.words.find(Cue.SPECIAL, *SENTENCE, *([Where.PREVIOUS] if variant.has_matrices else []))
    loose = objects or (
        step.link.position is Position.ALONE and not variant.closed and not computes(variant.lhs)
    )
    events = sp.Tuple(variant.lhs, variant.rhs).has(sp.Product) and variant.abstract
    return Hold(f"“{word.text}” may account for that", firm=bool(events)) if word and loose else None


@rule("H310", "special functions", Form.REWRITING, Form.VALUE, Form.APPROXIMATION)
def special_functions(step: Failure) -> Hold | None:
    r"""It is said of an unknown function under a condition in words, or it integrates one, as a theorem
    about even or negative functions does.

    Fires:    If $f$ vanishes on the left, then
              $$\int_{-a}^a f(x) \, dx = \int_0^a f(x) \, dx - \int_{-a}^0 f(x) \, dx.$$
    Does not: $$\frac{d}{dx} [f(x) g(x)] = f'(x) g(x) - f(x) g'(x)$$
    """
    link, variant = step.link, step.variant
    both = sp.Tuple(variant.lhs, variant.rhs)
    if not variant.abstract or link.position is Position.LATER or not both.has(AppliedUndef, sp.Indexed):
        return None
    if step.is_passed_by:
        return None
    # The word may only have introduced a definition.
    spent = any(
        each.together and isinstance(each.left, tree.Subscript | tree.Apply) for each in variant.facts
    )
    word = None if spent else link.words.find((Cue.IF, Cue.SUPPOSE))
    if word is not None and not variant.lhs.has(sp.Derivative, Moment):
        return Hold(f"“{word.text}” may say what is special about its functions")
    spread = (
        not link.words.find(Cue.ANY, Where.CLAUSE)
        and both.has(sp.Integral, sp.Limit, sp.Abs)
        and both.has(AppliedUndef)
        and not variant.lhs.has(sp.Derivative)
    )
    return Hold("its functions may be of a special kind", firm=False) if spread else None


@rule("H307", "special matrices", Form.REWRITING, Form.VALUE)
def special_matrices(step: Failure) -> Hold | None:
    r"""It fails only for general matrices, and the text has not just introduced them as such.

    Fires:    $$A = (B + C)^T (B + C) = (B + C) (B + C)$$
    Does not: Let $A$ and $B$ be square matrices. Then $(A + B)^2 = A^2 + 2AB + B^2$.
    """
    link, variant = step.link, step.variant
    names = {
        name
        for name, each in variant.reading.symbols.items()
        if isinstance(each, sp.MatrixSymbol) and each.name in variant.all_names
    }
    general = {each.name for each in link.declared(Kind.MATRIX, Kind.VECTOR) if each.near}
    square = {name for name in names if variant.reading.symbols[name].is_square}
    related = any(
        trees.variables(fact.left) <= names and fact.near
        for fact in link.facts
        if fact not in variant.facts
        and not {fact.left, fact.right} <= {link.left.node, *link.earlier}
        and trees.variables(fact.left)
    )
    if names and (square - general or not names & general or related):
        long = _is_long_row(link) and not square
        return Hold(f"{named(sorted(names))} may be special, such as symmetric or commuting", firm=not long)
    return None


@rule("H311", "unlike objects", *_IDENTITIES)
def unlike_objects(step: Failure) -> Hold | None:
    r"""As read, the sides have different shapes, or a written-out matrix meets one of which nothing is known.

    Fires:    $$A = M^2 \begin{pmatrix} 1 \\ 0 \end{pmatrix} = M \begin{pmatrix} 2 \\ 0 \end{pmatrix}$$
    Does not: $$A = m^2 \begin{pmatrix} 1 \\ 0 \end{pmatrix} = m \begin{pmatrix} 2 \\ 0 \end{pmatrix}$$
    """
    variant = step.variant
    shapes = {side.shape if side.is_Matrix else (1, 1) for side in variant.sides}
    if len(shapes) > 1 and (variant.used or not variant.closed):
        return Hold("they have different shapes as read")
    both = sp.Tuple(*variant.sides)
    written = both.atoms(sp.ImmutableDenseMatrix)
    if written and variant.used and variant.closed and step.check.look(step.check.claim(variant)) is None:
        return Hold("what is put in does not fit together as read")
    entries = frozenset().union(*map(vocabulary, written))
    capitals = (each for each in symbols_of(both) if each.name[:1].isupper() and each.name not in entries)
    unknown = [*both.atoms(sp.MatrixSymbol), *capitals] if written else []
    if not unknown:
        return None
    names = named(sorted(variant.spelt(vocabulary(sp.Tuple(*unknown)))))
    return Hold(f"more may be known of {names}", firm=not _is_long_row(step.link))


@rule("H318", "order matters", Form.REWRITING, Form.VALUE)
def order_matters(step: Failure) -> Hold | None:
    r"""The text writes a product in both orders, as only one about things that do not commute would.

    Fires:    We have $ij = k$ but $ji = -k$.
    Does not: We have $ij = k$ but $ij = -k$.
    """
    link = step.link
    own = [link.left.node, link.right.node, *link.earlier]
    crossed = _pairs(own, "×")
    both = {pair for pair in crossed if pair[::-1] in crossed}
    for fact in (each for each in link.facts if each.reach <= Reach.OWN and trees.size(each.left) < 8):
        stated = _pairs([fact.left], "")
        turned = _pairs(
            [fact.left, fact.right, *(own[:1] if isinstance(fact.left, tree.Product) else ())], ""
        )
        bare = trees.size(fact.left) == 3 or isinstance(fact.left, tree.Add)
        both |= {pair for pair in stated if bare and pair[::-1] in turned}
    pair = next((each for each in sorted(both) if set(each) <= trees.letters(link.left.node)), None)
    return Hold(f"{named(sorted(pair))} may not commute") if pair else None


def _pairs(nodes: list[tree.Node], sign: str) -> set[tuple[str, str]]:
    """The letters of each product of two names, or of their powers."""
    products = (part for node in nodes for part in tree.by_kind(node).get(tree.Product, ()))
    short = (
        each.factors
        for each in products
        if each.operators[-1] == sign and len(each.factors) <= 2 + bool(sign)
    )
    found = {(trees.stem(a), trees.stem(b)) for *_, a, b in short if trees.size(a) + trees.size(b) <= 5}
    return {(a, b) for a, b in found if a and b and a != b}


@rule("H308", "half substituted", Form.REWRITING)
def half_substituted(step: Failure) -> Hold | None:
    r"""Midway through a substitution, an integral over u still holds the x that u depends on.

    Fires:    Let $u = x^2 + 1$. $$A = \int_2^5 (x^2 + u) \, du = \int_2^5 (2u - 1) x \, du$$
    Does not: Let $c = x^2 + 1$. $$\int_1^2 (x^2 + 1) u \, du = \int_1^2 (x^2 + 2) u \, du$$
    """
    for integral in sp.Tuple(step.variant.lhs, step.variant.rhs).atoms(sp.Integral):
        variable, *ends = integral.limits[0]
        others = vocabulary(integral.function) - {variable.name}
        for fact in (each for each in step.link.facts if ends and each.near):
            names = notation.free_names(fact.left) | notation.free_names(fact.right)
            if (
                trees.stem(fact.left) in {variable.name} | others
                and variable.name in names
                and names & others
            ):
                return Hold(f"`{fact.text}` ties the variable of integration to another")
    return None


@rule("H309", "loose chain")
def loose_chain(step: Failure) -> Hold | None:
    """Prose parts the two sides, so the left one is a guess.

    Fires:    $$A = x(x + 1) + 2x^3$$ and the second area is $$= x^2 - x + 2x^3$$
    Does not: $$A = x(x + 1) + 2x^3$$ $$= x^2 - x + 2x^3$$
    """
    return (
        Hold("words part its sides, so the left one is a guess", firm=False)
        if Mark.LOOSE in step.link.marks
        else None
    )
