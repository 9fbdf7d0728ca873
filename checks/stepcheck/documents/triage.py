"""The links that reading alone settles: definitions, conditions and notation that is not understood."""

from __future__ import annotations

import re

from stepcheck import notation
from stepcheck.documents.context.model import Kind, Where
from stepcheck.documents.link import Link, Position
from stepcheck.documents.structure.members import Member
from stepcheck.documents.structure.relations import ARROWS, DEFINES, EQUALS, INEQUALITIES
from stepcheck.documents.words import TOPICS, Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.results import Outcome, Verdict
from stepcheck.symbolic import forms, measures, trees

DEFINITION = Outcome(Verdict.ASSUMED, "a definition or a premise")
RESULT = Outcome(Verdict.ASSUMED, "a stated result, which was not checked", unchecked_result=True)
EQUATION = Outcome(Verdict.ASSUMED, "an equation or a premise, not an identity")
CONDITION = Outcome(Verdict.ASSUMED, "a condition")
IGNORED = Outcome(Verdict.ASSUMED, "left unchecked by an `ignore` comment")
QUERIED = Outcome(Verdict.ASSUMED, "asked or demanded, not claimed")
IGNORE = "If the step is right as it stands, the comment `stepcheck: ignore` before it says so."
PREVIOUS = "previous"
"""Stands in `Outcome.slip` for the step before, whose id a job does not know."""
_HINT = re.compile(r"If that is meant, the comment `stepcheck: (.*)` settles it\.")


def hint(comment: str) -> str:
    return f"If that is meant, the comment `stepcheck: {comment}` settles it."


def hinted(note: str) -> str | None:
    """The comment that a note suggests."""
    found = _HINT.fullmatch(note)
    return found[1] if found else None


def stated(link: Link) -> Outcome:
    """For a named quantity that nothing checks: whether the text defines it so, or gives it as a result."""
    if link.supposition or (
        link.words.find(Cue.RANGE, Where.CLAUSE)
        and not link.words.find((Cue.CONSEQUENCE, Cue.COPULA), Where.CLAUSE)
    ):
        return DEFINITION
    named = link.words.find(TOPICS, Where.CLAUSE) and link.words.find(Cue.COPULA, Where.CLAUSE)
    drawn = (
        link.arrow
        or link.position is Position.LATER
        or named
        or link.words.find((Cue.CONSEQUENCE, Cue.SHOW), Where.CLAUSE)
    )
    return RESULT if drawn or trees.has_moment(link.left.node) else DEFINITION


def unread(cause: str) -> Outcome:
    return Outcome(Verdict.UNREAD, cause)


def before_context(left: Member | None, relation: str, right: Member, *, opening: bool) -> Outcome | None:
    """The outcome of a link that is settled by its own sides, if it is."""
    if relation in DEFINES:
        return Outcome(Verdict.ASSUMED, "a definition")
    if left is None:
        return Outcome(Verdict.ASSUMED, "a statement whose left side is given in words")
    if left.node is not None and right.node is not None:
        return None
    if opening and left.node is not None and trees.is_quantity(left.node):
        note = f"Its right side was not read: {unreadable(right).reason}."
        return Outcome(
            Verdict.ASSUMED, (DEFINITION if relation in EQUALS else CONDITION).reason, notes=(note,)
        )
    return unreadable(left if left.node is None else right)


def unreadable(member: Member) -> Outcome:
    error = member.error
    if error is None:
        return unread("a side is missing")
    text = member.latex if member.rest else member.formula.latex.text
    spot = " ".join(text[error.start : error.start + 24].split())
    return unread(f"{error.cause}, at `{spot}`" if spot else error.cause)


def within_context(link: Link) -> Outcome | None:
    """The outcome of a link that claims nothing that its context could bear out or contradict."""
    left, right = link.left.node, link.right.node
    if link.relation in ARROWS:
        return None
    if link.relation in INEQUALITIES:
        plain = trees.is_quantity(left) or trees.is_quantity(right)
        return (
            CONDITION
            if plain
            and not (link.rows or link.premises)
            and not (link.earlier and link.position is Position.LATER)
            else None
        )
    if _is_a_calculation(left, right) or link.derivation or link.premises or link.randomness:
        return None
    if _is_in_words(left, right, link) or _is_in_words(right, left, link):
        return DEFINITION
    if trees.is_quantity(left) and _only_names(left, right, link):
        return stated(link)
    reduced = trees.subject(right) <= trees.mentions(left)
    if (
        trees.is_quantity(right)
        and not (reduced or trees.is_quantity(left))
        and _only_names(right, left, link)
    ):
        return stated(link) if link.position is Position.LATER or _is_bare(left) else None
    return None


def _is_a_calculation(left: Node, right: Node) -> bool:
    """These may look like definitions, and can be checked with nothing but what they show."""
    if (
        forms.density_ratio(left, right) is not None
        or forms.weight_of(left, right)
        or forms.limiting_case(right)
    ):
        return True
    converts = measures.has_unit(left) and measures.has_unit(right)
    return converts or notation.transform_of(left) is not None or notation.residue_of(left) is not None


def _is_in_words(side: Node, other: Node, link: Link) -> bool:
    r"""`\frac{\text{opp}}{\text{adj}}` explains the other side, unless the words were given values."""
    names = notation.free_names(side)
    words = all(len(name.removeprefix(r"\mathrm{")) > 2 and name.startswith(r"\mathrm{") for name in names)
    known = trees.mentions(other).union(
        *(trees.subject(fact.left) for fact in link.facts if notation.is_name(fact.left))
    )
    measured = measures.has_unit(side) and any(measures.has_unit(fact.right) for fact in link.facts)
    return bool(names) and words and names.isdisjoint(known) and not measured


def _is_bare(node: Node) -> bool:
    return not any(
        isinstance(part, tree.Integral | tree.BigOperator | tree.Derivative) for part in tree.walk(node)
    )


def _only_names(quantity: Node, value: Node, link: Link) -> bool:
    """Whether nothing in force, or in the value itself, could tell what the quantity is."""
    subject = trees.subject(quantity)
    varied = trees.differentiated(quantity) | (
        {trees.stem(quantity)} if isinstance(quantity, tree.Subscript) else set()
    )
    if any(each.name in varied for each in link.declared(Kind.DEPENDENT, Kind.SEQUENCE)):
        if any(
            fact.near and fact.left != quantity and trees.stem(fact.left) in varied for fact in link.facts
        ):
            return False
    own = trees.variables(quantity) | trees.variables(value)
    if any(each.left != quantity and each.names == own and link.is_substitution(each) for each in link.facts):
        return False
    if quantity == tree.Name("e") or (trees.has_moment(quantity) and trees.has_moment(value)):
        return False
    if subject <= trees.mentions(value) and not notation.is_name(quantity):
        return False
    rows = [row for row in link.rows if link.arrow or not trees.is_quantity(row.left)]
    if any(subject <= trees.mentions(row.left) | trees.mentions(row.right) for row in rows):
        return False
    known = [fact for fact in link.facts if trees.subject(fact.left) <= trees.mentions(quantity)]
    if any((fact.left, fact.right) == (quantity, value) for fact in known):
        return True
    related = [fact for fact in known if trees.subject(fact.left) & subject]
    if notation.is_name(quantity):
        # One bare number for another is a new case, not a calculation.
        return all(fact.left == quantity and _is_number(fact.right) and _is_number(value) for fact in related)
    return not related


def _is_number(node: Node) -> bool:
    return trees.is_literal(node) or trees.is_variable(node)
