"""Rules that hold back because the fact or the formula by which a step fails may not apply to it."""

from __future__ import annotations

from itertools import takewhile

from sympy.core.function import AppliedUndef

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Failure, Form
from stepcheck.documents.context.model import Fact, Premise, Reach, Reliance, Where
from stepcheck.documents.link import Link, Position
from stepcheck.documents.rules.plausibility import goes_on, puts_values_in
from stepcheck.documents.rules.registry import Hold, named, rule
from stepcheck.documents.variants import relations
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import (
    OPERATORS,
    computes,
    vocabulary,
)


@rule("H304", "doubtful fact")
def doubtful_fact(step: Failure) -> Hold | None:
    """It fails only by a fact that may not apply: a special value, one of several, or another example's.

    Fires:    a) $f(x) = x^3 + x^2$ b) $f'(x) = 3x^2 - 2x$
    Does not: Let $f(x) = x^3 + x^2$. Then $f'(x) = 3x^2 - 2x$.
    """
    link, variant = step.link, step.variant
    if step.form is Form.RESULT:
        facts = [fact for fact in variant.facts if fact.reach > Reach.OWN or fact.reliance > Reliance.SOLE]
        return _doubt(facts[0], firm=False) if facts else None
    if placed := next((each for each in variant.facts if _is_of_one_place(link, each)), None):
        return _doubt(placed, firm=True)
    if step.restates_a_substitution or (step.change_of_variable and goes_on(link)) or step.is_passed_by:
        return None
    for fact in variant.facts:
        if fact.reach is Reach.OUTSIDE or relations.is_passed_over(step.check, variant, fact):
            return _doubt(fact, firm=True)
        if _names_a_transform(link, fact):
            return Hold(f"the letter in `{fact.text}` may stand for a function and its transform")
    if notation.is_name(link.right.node) and (
        old := [each for each in variant.facts if not each.adjacent and not each.declared]
    ):
        return _doubt(old[0], firm=True)  # The name may be given anew.
    if any(notation.is_name(side.node) for side in (link.left, link.right)) and (
        solved := [each for each in variant.used if each.solves]
    ):
        return _doubt(solved[0].fact, firm=not solved[0].fact.together)
    anew = [
        each
        for each in variant.facts
        if each.left == link.left.node and trees.is_value(each.right) and not each.declared
    ]
    if anew and trees.is_quantity(link.left.node):
        return _doubt(anew[0], firm=True)  # One number for another is a new case.
    if variant.reliance >= Reliance.SPECIAL_CASE:
        return _doubt(variant.weakest, firm=True)
    stated = link.position is not Position.LATER and not step.variant.reading.exprs[0].has(*OPERATORS)
    for each in variant.special:
        unsure = each.fact.reliance > Reliance.SOLE or each.fact.right == tree.Number("0")
        if (
            not each.fact.near
            or (unsure and not each.fact.adjacent)
            or (stated and not puts_values_in(link, variant))
        ):
            return _doubt(each.fact, firm=True)
    for each in variant.available if variant.special else ():
        if each.particular and each.name == "value" and each.fact.near and each.needs <= variant.all_names:
            return Hold(f"`{each.fact.text}` may apply too")
    # A long step does not come within one edit of holding under the wrong one of several definitions.
    rewriting = link.position is Position.LATER or computes(variant.reading.exprs[0]) or goes_on(link)
    telling = rewriting and link.size >= thresholds.LARGE and not (variant.one_sided or variant.closed)
    brief = not rewriting and not variant.reading.exprs[0].has(AppliedUndef, *OPERATORS)
    for fact in (each for each in variant.facts if not each.declared):
        several = fact.reliance is Reliance.ONE_OF_SEVERAL and not (
            telling or (fact.near and notation.is_name(fact.left))
        )
        if several or fact.reach is Reach.SIBLING or not (rewriting or fact.near):
            return _doubt(fact, firm=not fact.near and (variant.closed or brief))
    return None


def _is_of_one_place(link: Link, fact: Fact) -> bool:
    """Whether the L of `y(L) = ...` is a constant of another formula for y, and so no variable."""
    own = link.left.node
    if not (isinstance(fact.left, tree.Apply) and isinstance(own, tree.Apply)) or fact.left == own:
        return False
    places, head = trees.variables(fact.left.group), fact.left.head
    others = (
        each
        for each in link.facts
        if trees.stem(each.left) == trees.stem(head) and not trees.has_rate(each.left)
    )
    return any(places & (trees.variables(each.right) - trees.variables(each.left)) for each in others)


def _names_a_transform(link: Link, fact: Fact) -> bool:
    """Whether the step gives `G(t)` as an integral of `G(w)`, which is the function that the fact defines."""
    integrals = (each for each in tree.walk(link.right.node) if isinstance(each, tree.Integral))
    return (
        isinstance(fact.left, tree.Apply)
        and isinstance(link.left.node, tree.Apply)
        and link.left.node != fact.left
        and link.left.node.head == fact.left.head
        and any(fact.left in tree.walk(each) for each in integrals)
    )


def _doubt(fact: Fact, *, firm: bool) -> Hold:
    return Hold(f"`{fact.text}` may not apply here", firm=firm)


@rule("H305", "doubtful tie", Form.RESULT)
def doubtful_tie(step: Failure) -> Hold | None:
    """A stated result fails against a formula, and neither words, a label nor adjacency say that it
    comes from it.

    Fires:    a) $r^2 + 5r + 6 = 0$ b) $r = 2$ is a root.
    Does not: Consider $r^2 + 5r + 6 = 0$. One root is $r = 2$.
    """
    return None if step.tie else Hold(f"the text may not derive it from `{step.sources[0].text}`", firm=False)


@rule("H314", "given anew", Form.RESULT, Form.REWRITING, Form.VALUE)
def given_anew(step: Failure) -> Hold | None:
    r"""The text has worked out the same quantity already, so the words may have changed the setting since.

    Fires:    Let $X \sim \mathrm{Poisson}(4)$, so $E[X] = 4$. Downstream there are more. There $E[X] = 12$.
    Does not: Let $X \sim \mathrm{Poisson}(4)$. Downstream we count. There $E[X] = 12$.
    """
    link = step.link
    left, right = link.left.node, link.right.node
    used: tuple[Premise | Fact, ...] = (*step.sources, *step.variant.facts)
    sources = {digest for each in used for digest in each.origin}
    if link.position is Position.LATER or not sources or step.own_side:
        return None
    for fact in (each for each in link.facts if each.left == left and each.near):
        alike = trees.variables(right) <= trees.variables(fact.right) and fact.right != right
        if not alike or sources.issuperset(fact.origin):
            continue
        spent = step.variant.closed and relations.follows(step.check, step.variant, fact)
        if spent or (not fact.together and _is_since(link, fact, sources)):
            reason = f"`{fact.text}` was said before, and this may be another case"
            return Hold(reason, firm=link.position is Position.ALONE, premise=True)
    return None


@rule("H315", "value in words", Form.RESULT, Form.VALUE)
def value_in_words(step: Failure) -> Hold | None:
    r"""It lacks a parameter of the right value, which words such as "half" or "equal" may have fixed.

    Fires:    Let $f(x) = r x (1 - x^k)$. Most books take the exponent to be one, and then $f'(1) = -r$.
    Does not: Let $f(x) = r x (1 - x^k)$. Then $f'(1) = -r$.
    """
    right = step.variant.sides[0] if step.form is Form.VALUE else step.value
    lacking = frozenset() if right is None else vocabulary(right) - step.variant.names[1]
    word = step.link.words.find(Cue.FIXES, Where.CLAUSE, Where.BEFORE, Where.PREVIOUS)
    if word is None or not lacking:
        return None
    return Hold(f"“{word.text}” may give {named(step.variant.spelt(lacking))} a value")


@rule("H317", "changed in words", Form.RESULT, Form.REWRITING, Form.VALUE)
def changed_in_words(step: Failure) -> Hold | None:
    r"""Since the formula that it fails by, words alone have supposed something, or call this case different.

    Fires:    Let $\dot N = rN(1 - N/K)$. Now let a fleet fish it. The equilibrium is $N^* = K/2$.
    Does not: Let $\dot N = rN(1 - N/K)$. It is well known. The equilibrium is $N^* = K/2$.
    """
    link, facts = step.link, [each for each in step.variant.facts if not each.declared]
    if link.position is Position.LATER or not (facts or step.sources) or link.phrasing.commented:
        return None
    if any(each.together for each in facts) or any(
        each.cited or not each.sentences for each in _placed(step)
    ):
        return None
    word = link.words.find(Cue.CHANGED, Where.CLAUSE, Where.BEFORE)
    back = {each.sentences for each in link.premises}
    if thresholds.ADJACENT not in back and max(back, default=0) > thresholds.ADJACENT:
        word = word or link.words.find((Cue.SUPPOSE, Cue.CHANGED), Where.PREVIOUS)
    return Hold(f"“{word.text}” may have changed the setting", firm=False) if word else None


def _placed(step: Failure) -> list[Premise]:
    """Its sources, as far as it is known how many sentences back they stand."""
    origins = {each.origin for each in step.sources}
    return [each for each in step.link.premises if each.origin in origins]


def _is_since(link: Link, fact: Fact, sources: set[str]) -> bool:
    """Whether no source is nearer than the fact, as a new definition would be."""
    listed = any(each.origin == fact.origin for each in link.premises)
    formulas: tuple[Premise | Fact, ...] = link.premises if listed else link.facts
    nearer = takewhile(lambda each: set(each.origin).isdisjoint(fact.origin), formulas)
    return all(sources.isdisjoint(each.origin) for each in nearer)
