"""The links that reading alone settles: definitions, conditions and notation that is not understood."""

from __future__ import annotations

from stepcheck import notation
from stepcheck.documents import shapes
from stepcheck.documents.link import APPROXIMATELY, ARROWS, DEFINES, EQUALS, INEQUALITIES, Link, Position
from stepcheck.documents.members import Member
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.results import Outcome, Verdict

CHECKED = (*EQUALS, APPROXIMATELY, *INEQUALITIES, *ARROWS)
DEFINITION = Outcome(Verdict.ASSUMED, "a definition or a stated result")
CONDITION = Outcome(Verdict.ASSUMED, "a condition")
IGNORED = Outcome(Verdict.ASSUMED, "left unchecked by an `ignore` comment")
QUERIED = Outcome(Verdict.ASSUMED, "asked or demanded, not claimed")


def unread(cause: str) -> Outcome:
    return Outcome(Verdict.UNREAD, cause)


def before_scope(left: Member | None, relation: str, right: Member, *, opening: bool) -> Outcome | None:
    """The outcome of a link that is settled by its own sides, if it is."""
    if relation in DEFINES:
        return Outcome(Verdict.ASSUMED, "a definition")
    if left is None:
        return Outcome(Verdict.ASSUMED, "a statement whose left side is given in words")
    if left.node is not None and right.node is not None:
        return None
    if opening and left.node is not None and shapes.is_quantity(left.node):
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


def within_scope(link: Link) -> Outcome | None:
    """The outcome of a link that claims nothing that its scope could bear out or contradict."""
    left, right = link.left.node, link.right.node
    if link.relation in ARROWS:
        return None
    if link.relation in INEQUALITIES:
        plain = shapes.is_quantity(left) or shapes.is_quantity(right)
        return CONDITION if plain and not (link.earlier and link.position is Position.LATER) else None
    if link.derivation:
        return None
    if _is_in_words(left, right, link) or _is_in_words(right, left, link):
        return DEFINITION
    if shapes.is_quantity(left) and _only_names(left, right, link):
        return DEFINITION
    reduced = shapes.subject(right) <= shapes.mentions(left)
    if (
        shapes.is_quantity(right)
        and not (reduced or shapes.is_quantity(left))
        and _only_names(right, left, link)
    ):
        return DEFINITION if link.position is Position.LATER or _is_bare(left) else None
    return None


def _is_in_words(side: Node, other: Node, link: Link) -> bool:
    r"""`\frac{\text{opp}}{\text{adj}}` explains the other side, unless the words were given values."""
    names = notation.free_names(side)
    words = all(len(name.removeprefix(r"\mathrm{")) > 2 and name.startswith(r"\mathrm{") for name in names)
    known = shapes.mentions(other).union(
        *(shapes.subject(fact.left) for fact in link.facts if notation.is_name(fact.left))
    )
    return bool(names) and words and names.isdisjoint(known)


def _is_bare(node: Node) -> bool:
    return not any(
        isinstance(part, tree.Integral | tree.BigOperator | tree.Derivative) for part in tree.walk(node)
    )


def _only_names(quantity: Node, value: Node, link: Link) -> bool:
    """Whether nothing in scope, or in the value itself, could tell what the quantity is."""
    subject = shapes.subject(quantity)
    if quantity == tree.Name("e") or (shapes.has_moment(quantity) and shapes.has_moment(value)):
        return False
    if subject <= shapes.mentions(value) and not notation.is_name(quantity):
        return False
    rows = [row for row in link.premises if link.arrow or not shapes.is_quantity(row.left)]
    if any(subject <= shapes.mentions(row.left) | shapes.mentions(row.right) for row in rows):
        return False
    known = [fact for fact in link.facts if shapes.subject(fact.left) <= shapes.mentions(quantity)]
    if any((fact.left, fact.right) == (quantity, value) for fact in known):
        return True
    related = [fact for fact in known if shapes.subject(fact.left) & subject]
    if notation.is_name(quantity):
        # One bare number for another is a new case, not a calculation.
        return all(fact.left == quantity and _is_number(fact.right) and _is_number(value) for fact in related)
    return not related


def _is_number(node: Node) -> bool:
    return shapes.is_literal(node) or shapes.is_variable(node)
