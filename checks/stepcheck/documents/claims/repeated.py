"""An equation that repeats one side of the one that it comes from, so that the other sides must agree."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims import rewriting
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.context.model import Fact, Premise, Reach, Reliance, Where
from stepcheck.documents.link import Link, Mark, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.search import search
from stepcheck.documents.words import Cue
from stepcheck.errors import NotationError
from stepcheck.fixes.written import written_afresh
from stepcheck.notation import tree
from stepcheck.symbolic import trees


def recognises(link: Link) -> bool:
    return _source(link) is not None


def _source(link: Link) -> Premise | None:
    if link.relation != "=" or link.asserted or link.position is Position.LATER:
        return None
    return _substituted_into(link) or (None if link.supposition else _long_before(link))


def _substituted_into(link: Link) -> Premise | None:
    """The one equation that is cited, if a definition is said to be put into it."""
    cited = [each for each in link.premises if each.cited and not _is_definition(each, link)]
    if len(cited) != 1 or not link.words.find(Cue.SUBSTITUTE, Where.CLAUSE, Where.BEFORE):
        return None
    [source] = cited
    kept = (source.left == link.left.node, source.right == link.right.node)
    shared = source.left if kept[0] else source.right
    return source if source.is_equation and sum(kept) == 1 and not trees.is_value(shared) else None


def _is_definition(premise: Premise, link: Link) -> bool:
    return premise.is_equation and trees.is_quantity(premise.left) and premise.left != link.left.node


def _long_before(link: Link) -> Premise | None:
    """The row above, or the one formula nearby for the same quantity if the link goes on from it."""
    left, right = link.left.node, link.right.node
    found = next(
        (each for each in link.rows[:1] if each.above and each.is_equation and each.left == left), None
    )
    if (
        found is None
        and link.is_naming
        and (link.following or link.words.find(Cue.CONSEQUENCE, Where.CLAUSE))
    ):
        fact = next((each for each in link.facts if each.left == left), None)
        cases = any(
            each.left == left and each.reliance is Reliance.REPLACED and each.near for each in link.facts
        )
        if (
            fact
            and fact.reach <= Reach.OWN
            and fact.reliance is Reliance.SOLE
            and not (fact.approximate or cases)
        ):
            found = Premise((fact.left, fact.right), ("=",), fact.text, fact.origin)
    if found is None or found.right == right or trees.is_value(right) or trees.is_value(left):
        return None
    # A function that is said again in the next sentence, after "so", is no second case.
    just = isinstance(left, tree.Apply) and trees.has_parameters(left) and _is_just_before(link, found)
    long = trees.size(found.right) + trees.size(right) >= (1 if just else 2) * thresholds.LARGE
    return (
        found if long and (found.above or trees.free_stems(found.right) == trees.free_stems(right)) else None
    )


def _is_just_before(link: Link, source: Premise) -> bool:
    nearest = link.facts[0] if link.facts else None
    drawn = link.words.find(Cue.CONSEQUENCE, Where.CLAUSE) and not link.words.find((Cue.OTHERWISE, Cue.TRIAL))
    return bool(drawn and nearest and nearest.origin == source.origin and nearest.adjacent)


def _comparison(link: Link, source: Premise) -> Link:
    """The side that is new, against the one in whose place it stands. Raises NotationError."""
    on_right = source.left == link.left.node
    shared = (link.left if on_right else link.right).node
    borrowed = written_afresh(source.right if on_right else source.left)
    just_given = (
        Fact(each.left, each.right, each.text, Reach.NEAR, origin=each.origin, adjacent=True)
        for each in (link.premises if source.cited else ())
        if _is_definition(each, link)
        and (each.cited or each.sentences <= thresholds.ADJACENT)
        and not each.after
    )
    facts = tuple(each for each in (*just_given, *link.facts) if shared not in (each.left, each.right))
    link = replace(link, left=borrowed) if on_right else replace(link, right=borrowed)
    link = replace(link, position=Position.LATER, marks=link.marks - {Mark.DISPLAYED}, following=None)
    return replace(link, facts=facts, rows=(), premises=(), sequel=None)


def examine(check: Check) -> Iterator[Finding]:
    link, source = check.link, _source(check.link)
    assert source is not None
    try:
        inner = Check(_comparison(link, source), check.settings)
        found = search(inner)
    except NotationError:
        return
    if found.holding is not None:
        yield inner.decide(found.holding, None, source, reason=f"it follows from `{source.text}`")
    if rewriting.upheld(inner, found) is not None:
        return
    on_right = inner.link.right is link.right
    for variant in islice(rewriting.failing(inner, found), thresholds.VARIANTS_TO_REPAIR):
        if len(variant.one_sided) > thresholds.MOST_UNEXPLAINED:
            return
        failure = Failure(
            inner,
            variant,
            Form.REWRITING,
            triage.stated(link) if link.is_naming else triage.EQUATION,
            sources=(source,),
            reason=f"it does not follow from `{source.text}`",
            own_side="rhs" if on_right else "lhs",
        )
        # Two roots, or two cases, differ by one edit too. But that edit makes a copy.
        other = (inner.link.left if on_right else inner.link.right).node
        if (repair := failure.repair()) is not None and trees.leaves(repair.node) != trees.leaves(other):
            yield failure
