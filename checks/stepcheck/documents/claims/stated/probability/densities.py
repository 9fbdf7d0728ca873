"""Products of joint and conditional densities, as in Bayes' rule.

A step that holds by the definition of a conditional density holds. Any other may rest on independence,
unless it fails even when all its variables are independent.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from stepcheck import notation
from stepcheck.claims import Claim, Relation
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.context.model import SENTENCE, Where
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.repairs import Repair
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.fixes.edits import Edit, Slip
from stepcheck.fixes.sites import EditSite, SideText
from stepcheck.fixes.splicing import reparsed
from stepcheck.notation import tree
from stepcheck.symbolic import forms, trees


def recognises(link: Link) -> bool:
    return link.relation == "=" and forms.density_ratio(link.left.node, link.right.node) is not None


def examine(check: Check) -> Iterator[Finding]:
    link, sides = check.link, forms.density_ratio(check.link.left.node, check.link.right.node)
    assert sides is not None
    letter = trees.stem(tree.by_kind(link.left.node)[tree.Apply][0])
    variant = replace(check.plain, reading=replace(check.plain.reading, opaque=()))
    if check.holds(claim := _claim(letter, *sides)):
        yield check.decide(variant, claim, reason="it follows from the definition of a conditional density")
        return
    left, right = map(_independent, sides)
    match [
        (name, left[name] - right[name]) for name in left.keys() | right.keys() if left[name] != right[name]
    ]:
        case [(names, 1 | -1 as power)] if not link.supposition and not _may_be_flat(link, names):
            factor = f"{letter}({min(names)})"
            reason = f"the sides differ by the factor `{factor}`, even if all its variables are independent"
            tie = "the laws of probability alone decide it"
            claim = _claim(letter, left, right)
            failure = Failure(check, variant, Form.RESULT, None, claim, lambda _: None, (), reason, tie)
            if (repair := _with_factor(link, variant, factor, power)) is not None:
                failure.offer(repair)
            yield failure


def _claim(letter: str, left: forms.Joints, right: forms.Joints) -> Claim:
    lhs, rhs = (
        sp.Mul(
            *(
                sp.Symbol(f"{letter}({', '.join(sorted(names))})", positive=True) ** n
                for names, n in side.items()
            )
        )
        for side in (left, right)
    )
    return Claim(lhs, Relation.EQ, rhs)


def _independent(joints: forms.Joints) -> forms.Joints:
    found: forms.Joints = Counter()
    for names, power in joints.items():
        found.update({frozenset({name}): power for name in names})
    return found


def _may_be_flat(link: Link, names: frozenset[str]) -> bool:
    """Whether the text may have set the density to 1, or works up to a constant factor."""
    given = (
        each.left for each in link.facts if isinstance(each.left, tree.Apply) and trees.is_value(each.right)
    )
    valued = any(set(map(notation.canonical, each.group.items)) == names for each in given)
    # What follows a long chain is said of its result, and not of one of its rows.
    later = () if link.position is Position.LATER else (Where.AFTER,)
    constant = link.words.find(Cue.CONSTANT, Where.CLAUSE, Where.BEFORE, Where.PREVIOUS, *later)
    return bool(valued or constant or link.words.find((Cue.UNIFORM, Cue.NEGLECT), *SENTENCE, Where.PREVIOUS))


def _with_factor(link: Link, variant: Variant, factor: str, power: int) -> Repair | None:
    node, text = link.right.node, SideText(link.right, link.dialect)
    if isinstance(node, tree.Fraction):
        site = EditSite(node.numerator if power > 0 else node.denominator, node)
        changed = f"{text.of(site.node)} {factor}"
    else:
        site = EditSite(node)
        changed = f"{text.of(node)} {factor}" if power > 0 else rf"\frac{{{text.of(node)}}}{{{factor}}}"
    edit = Edit(
        Slip.FACTOR, text.put(site, changed), f"{'multiply' if power > 0 else 'divide'} by `{factor}`", site
    )
    new = reparsed(link.right, edit.text, link.dialect)
    return None if new is None else Repair("rhs", edit, new, variant)
