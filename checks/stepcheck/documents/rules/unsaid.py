"""Rules that hold back because the step holds under a usual assumption, which words may have made."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, permutations

import sympy as sp

from stepcheck import notation
from stepcheck.claims import Claim, Relation
from stepcheck.display import as_text
from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Failure, Form
from stepcheck.documents.context.model import SENTENCE, Where
from stepcheck.documents.link import Mark
from stepcheck.documents.rules.registry import Hold, rule
from stepcheck.documents.words import Cue
from stepcheck.fixes.edits import Slip
from stepcheck.nodes import Cov
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.subexpressions import has_part, parts_of
from stepcheck.symbolic import trees
from stepcheck.symbolic.constants import Setting, is_constant_name
from stepcheck.symbolic.expressions import effort, is_modest, is_scalar, symbols_of, vocabulary
from stepcheck.symbolic.substitution import substituted

_IDENTITIES = (Form.REWRITING, Form.VALUE)
_ONE = tree.Number("1")


@rule("H416", "term at an end", *_IDENTITIES, late=True)
def term_at_an_end(step: Failure) -> Hold | None:
    r"""Only the end of a sum of unknown terms is in question, and the text says that something is zero.

    Fires:    The first term vanishes, so $$S = \sum_{k=0}^{n} (a_k + 2 b_k) =
              \sum_{k=1}^{n} a_k + 2 \sum_{k=0}^{n} b_k$$
    Does not: Splitting the sum, $$S = \sum_{k=0}^{n} (a_k + 2 b_k) =
              \sum_{k=1}^{n} a_k + 2 \sum_{k=0}^{n} b_k$$
    """
    link, variant, repair = step.link, step.variant, step.found_repair
    if not (variant.abstract and any(has_part(side, sp.Sum, sp.Product) for side in variant.sides)):
        return None
    zeros = (each for each in link.facts if each.right == tree.Number("0") and each.adjacent)
    terms = [each for each in zeros if isinstance(each.left, tree.Subscript) and each not in variant.facts]
    if len(terms) > 1:  # The search for facts seldom puts in both ends at once.
        return Hold(f"`{terms[0].text}` may account for a term at an end")
    if repair is None or not repair.edit.site.is_bound:
        return None
    word = link.words.find(Cue.VANISHING, *SENTENCE, Where.PREVIOUS)
    return Hold(f"“{word.text}” may say that a term at an end adds nothing") if word else None


@rule("H417", "total of one", *_IDENTITIES, late=True)
def total_of_one(step: Failure) -> Hold | None:
    r"""It holds if a total of unknown terms, or the length of a vector, is 1, as weights and normals have it.

    Fires:    $$M = \sum_{i=1}^n w_i x_i + c \sum_{i=1}^n w_i + 2 c^2 = \sum_{i=1}^n w_i x_i + c + 2 c^2$$
    Does not: $$M = \sum_{i=1}^n w_i x_i + c \sum_{i=1}^n w_i + 2 c^2 =
              \sum_{i=1}^n w_i x_i - c \sum_{i=1}^n w_i + 2 c^2$$
    """
    check, variant = step.check, step.variant
    sides = [step.link.left.node, step.link.right.node]
    if step.build or not (variant.abstract or check.plain.has_matrices):
        return None
    left, right = ({*filter(_may_be_one, tree.walk(side))} for side in sides)
    for part in sorted(left ^ right, key=notation.canonical)[: thresholds.MOST_EDITS_CHECKED]:
        changed = [tree.replace(side, {part: _ONE}.get) for side in sides]
        if check.holds(check.reread(variant, *changed)):
            return Hold(f"it holds if `{notation.canonical(part)}` is 1")
    return None


def _may_be_one(node: Node) -> bool:
    match node:
        case tree.BigOperator("sum", body) | tree.Integral(body, _, tree.Node()):
            unknown = (each for each in tree.walk(body) if isinstance(each, tree.Subscript | tree.Apply))
            return len(set(unknown)) == 1
        case tree.Product((first, second), ("*",)):
            return first == second and notation.is_name(first)
        case tree.Group("‖" | "|", _, (inside,)):
            return trees.stem(inside).startswith((r"\mathbf", r"\vec", r"\hat")) and notation.is_name(inside)
    return False


@rule("H418", "equal in words", *_IDENTITIES, late=True)
def equal_in_words(step: Failure) -> Hold | None:
    r"""It holds if two names with one letter are equal, and words such as "equal" or "the same" may say so.

    Fires:    The resistors are identical, so $$R = \frac{R_1 R_2}{R_1 + R_2} = \frac{R_1^2}{2 R_1}$$
    Does not: The resistors are in parallel, so $$R = \frac{R_1 R_2}{R_1 + R_2} = \frac{R_1^2}{R_1 + R_2}$$
    """
    word = step.link.words.find(Cue.ALIKE, *SENTENCE, Where.PREVIOUS)
    variant = step.variant
    if word is None:
        return None
    for gone, kept in islice(_siblings(step), thresholds.MOST_EDITS_CHECKED):
        lhs, rhs = (substituted({gone: kept}, side) for side in (variant.lhs, variant.rhs))
        if step.check.holds(replace(variant, lhs=lhs, rhs=rhs).under()):
            names = (variant.spelt(vocabulary(each))[0] for each in (gone, kept))
            return Hold(f"“{word.text}” may make two names equal", comment="let {} = {}".format(*names))
    return None


def _siblings(step: Failure) -> Iterator[tuple[sp.Symbol, sp.Symbol]]:
    """A name that one side lacks, and another with its letter."""
    variant = step.variant
    for gone, kept in permutations(symbols_of(variant.lhs, variant.rhs), 2):
        alike = gone.name.partition("_")[0].lower() == kept.name.partition("_")[0].lower()
        if alike and gone.name in variant.one_sided:
            yield gone, kept


@rule("H419", "leading order", *_IDENTITIES, late=True)
def leading_order(step: Failure) -> Hold | None:
    r"""Its sides have the ratio 1 as one name gets small or large, and the sentence says that something is.

    Fires:    For $h \ll R$, $$U = \frac{m h}{R (R + h)} = \frac{m h}{R^2}$$
    Does not: For $h \ll R$, $$U = \frac{m}{R} - \frac{m}{R + h} = \frac{2 m h}{R (R + h)}$$
    """
    link, variant = step.link, step.variant
    said = Mark.UNEQUAL_SIZES in link.marks or link.words.find(Cue.LIMITED, *SENTENCE, Where.PREVIOUS)
    plain = all(is_scalar(side) and is_modest(side) and not effort(side) for side in variant.sides)
    if not (said and plain) or variant.abstract or step.build or trees.has_order(link.right.node):
        return None
    lhs, rhs = variant.sides
    ratio = sp.Mul(lhs, sp.Pow(rhs, -1, evaluate=False), evaluate=False)
    repair = step.found_repair or step.repair()
    if repair is not None and repair.edit.kind <= Slip.NUMBER:
        return None  # A slip within a smaller term leaves the ratio 1 too.
    for name in symbols_of(lhs, rhs):
        for end, size in (sp.S.Zero, "small"), (sp.oo, "large"):
            if step.check.look(Claim(sp.Limit(ratio, name, end), Relation.EQ, sp.S.One)):
                return Hold(
                    rf"only in terms that vanish for {size} `{name}`; write `\approx` if that is meant"
                )
    return None


@rule("H420", "independent before", *_IDENTITIES, late=True)
def independent_before(step: Failure) -> Hold | None:
    r"""It holds if its covariances are 0, and the sentence before says that some things are independent.

    Fires:    The samples are independent. So $V = Var(A - B) = Var(A) + Var(B) + 2 Cov(A, B)$.
    Does not: The samples are paired. So $V = Var(A - B) = Var(A) + Var(B) + 2 Cov(A, B)$.
    """
    word = step.link.words.find(Cue.INDEPENDENT, Where.PREVIOUS)
    variant = step.variant
    if word is None or not any(has_part(side, Cov) for side in variant.sides):
        return None
    spreads = parts_of(sp.Tuple(*variant.sides), Cov)
    zero = [sp.Eq(each, 0, evaluate=False) for each in sp.ordered(spreads) if len(set(each.operands)) > 1]
    holds = step.check.holds(variant.under(*variant.conditions, *zero))
    return Hold(f"“{word.text}” may make its covariances 0") if holds else None


@rule("H421", "constant renamed", Form.REWRITING, late=True)
def constant_renamed(step: Failure) -> Hold | None:
    r"""It holds if one letter takes the place of its own exponential, as a constant of integration may.

    Fires:    $$y = e^{B - 3t} = e^{B} e^{-3t} = B e^{-3t}$$
    Does not: $$y = e^{B - 3t} = e^{B} e^{-3t} = e^{B} e^{3t}$$
    """
    variant = step.variant
    if step.build or not (is_scalar(variant.rhs) and has_part(variant.lhs, sp.exp, sp.Pow)):
        return None
    factors = (each for product in parts_of(variant.rhs, sp.Mul) for each in product.args)
    for name in sp.ordered({each for each in factors if isinstance(each, sp.Symbol | sp.Indexed)}):
        constant = is_constant_name(str(name)[0], Setting.GENERAL_SOLUTION)
        if constant and step.check.holds(
            replace(variant, rhs=substituted({name: sp.exp(name)}, variant.rhs))
        ):
            return Hold(f"`{as_text(name)}` may be a constant that is named anew")
    return None
