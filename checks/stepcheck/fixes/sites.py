"""The places in a side where an edit can be made, and the text surgery that makes it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from stepcheck import notation
from stepcheck.fixes.written import Written, without_layout
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

_SIGN = re.compile(r"[-+−](?=[^-+−]*$)")
_LONGEST_QUOTE = 60


@dataclass(frozen=True)
class EditSite:
    node: Node
    parent: Node | None = None
    depth: int = 0
    copied: bool = False
    """It lies inside something that the other side has too, where a slip is unlikely."""
    within: Node | None = None
    """The outermost subscripted name, application or moment that it is inside."""

    @property
    def is_head(self) -> bool:
        """It is the variable of an operator, or the bracket of an application, rather than a value."""
        match self.parent:
            case tree.Apply(_, group):
                return self.node is group
            case tree.Chain(sides):
                return self.node is sides[0]
        return isinstance(self.node, tree.Chain | tree.Dots | tree.Text)

    @property
    def is_base(self) -> bool:
        return isinstance(self.parent, tree.Power) and self.node is self.parent.base

    @property
    def is_bound(self) -> bool:
        """It is a subscript, or an end of a sum or an integral. Elsewhere a 0 would wipe something out."""
        ends = (getattr(self.parent, name, None) for name in ("index", "lower", "upper"))
        return isinstance(self.parent, tree.Chain) or any(end is self.node for end in ends)

    @property
    def counts(self) -> bool:
        """It is an exponent, a subscript, a bound or part of a binomial coefficient."""
        raised = any(getattr(self.parent, name, None) is self.node for name in ("exponent", "power"))
        return not self.is_head and (
            raised or self.is_bound or getattr(self.parent, "name", "") == "binomial"
        )

    @property
    def stands_alone(self) -> bool:
        """Any expression could be written here without brackets."""
        if (
            self.is_head
            or self.is_base
            or isinstance(self.parent, tree.Add | tree.Product | tree.Postfix | tree.Apply)
        ):
            return False
        return self.counts or not (getattr(self.parent, "bare", False) or getattr(self.parent, "body", None))

    @property
    def is_term(self) -> bool:
        """A factor could be written before it."""
        inside = isinstance(self.parent, tree.Add) or getattr(self.parent, "body", None) is self.node
        return not isinstance(self.node, tree.Add) and (inside or (self.stands_alone and not self.is_head))


def sites_of(node: Node, other: Node) -> list[EditSite]:
    return list(_sites(EditSite(node), set(tree.walk(other))))


def _sites(site: EditSite, theirs: set[Node]) -> Iterator[EditSite]:
    yield site
    node = site.node
    below = list(tree.children(node))
    if isinstance(node, tree.Subscript) and notation.is_name(node):
        below = [node.index] if trees.mentions(node.index) & trees.INDICES else []
    elif notation.is_name(node):
        below = []
    elif isinstance(node, tree.Apply) and notation.moment_of(node):
        below = [node.group]
    elif isinstance(node, tree.Integral | tree.Derivative):
        variables = (node.variable,) if isinstance(node, tree.Integral) else (*node.variables, *node.orders)
        below = [child for child in below if not any(child is each for each in variables)]
    copied = site.copied or (node in theirs and trees.size(node) > 3)
    abstract = isinstance(node, tree.Subscript) or (isinstance(node, tree.Apply) and trees.is_quantity(node))
    for child in below:
        within = site.within or (node if abstract and child is not getattr(node, "head", None) else None)
        yield from _sites(EditSite(child, node, site.depth + 1, copied, within), theirs)


class SideText:
    """The text of a side. The methods that change it give the whole of it back."""

    def __init__(self, side: Written, dialect: str) -> None:
        self._text, self._offset = side.latex, side.offset
        self._latex = dialect == "latex"

    def of(self, node: Node) -> str:
        return self._text[node.start - self._offset : node.end - self._offset]

    def quoted(self, node: Node) -> str:
        text = without_layout(self.of(node))
        return f"`{text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + '…'}`"

    def bracketed(self, node: Node) -> str:
        return f"({self.of(node)})" if isinstance(node, tree.Add) else self.of(node)

    def like(self, number: Node, digits: str) -> str:
        """A decimal with the same mark as this number has."""
        own = self.of(number)
        return digits.replace(".", "{,}" if "{,}" in own else "," if "," in own else ".")

    def times(self, factor: str, node: Node) -> str:
        own = self.bracketed(node)
        if own == "1":
            return factor
        return (
            f"{factor}*{own}"
            if not self._latex
            else f"{factor} \\cdot {own}"
            if own[:1].isdigit()
            else f"{factor} {own}"
        )

    def put(self, site: EditSite, text: str) -> str:
        """The side with other text in a node's place, grouped if it stood as a bare script or argument."""
        start, end = site.node.start - self._offset, site.node.end - self._offset
        before, after = self._text[:start], self._text[end:]
        script = before.rstrip().endswith(("^", "_", "**"))
        takes_arguments = isinstance(site.parent, tree.Fraction) or getattr(site.parent, "name", "") == "sqrt"
        argument = (
            takes_arguments and end - start == 1 and not (before.endswith("{") or after.startswith("}"))
        )
        if len(text) > 1 and (script or (argument and self._latex)):
            text = f"{{{text}}}" if self._latex else f"({text})"
        return _glued(before, text, after)

    def raised(self, node: Node, power: str) -> str | None:
        """The text of a node, raised to a power."""
        if (
            notation.is_name(node)
            or isinstance(node, tree.Apply)
            or (isinstance(node, tree.Group) and node.open)
        ):
            return f"{self.of(node)}^{power}"
        if isinstance(node, tree.Function) and self._latex and node.name != "sqrt":
            return re.sub(r"^\\[a-z]+", lambda name: f"{name[0]}^{power} ", self.of(node), count=1).replace(
                "  ", " "
            )
        return None

    def with_caret(self, node: tree.Product) -> str | None:
        """The side with the last factor of a product raised, if that is one character after a bracket."""
        start, end = node.factors[-1].start - self._offset, node.factors[-1].end - self._offset
        before = self._text[:start].rstrip()
        return f"{before}^{self._text[start:]}" if end - start == 1 and before.endswith(")") else None

    def without(self, node: Node, exponent: Node) -> str:
        """The text of a node without its exponent."""
        before = self._text[node.start - self._offset : exponent.start - self._offset]
        after = self._text[exponent.end - self._offset : node.end - self._offset]
        opening = re.search(r"(?:\^|\*\*)\s*(\{?)\s*$", before)
        if opening is None:
            return self.of(node)
        return _glued(before[: opening.start()], "", re.sub(r"^\s*\}", "", after) if opening[1] else after)

    def with_sign_flipped(self, node: tree.Add, index: int) -> str | None:
        start, sign = node.terms[index].start - self._offset, node.signs[index]
        if not sign:
            return f"{self._text[: node.start - self._offset]}-{self._text[node.start - self._offset :]}"
        found = _SIGN.search(self._text, 0, start)
        if found is None or sign not in "+-":
            return None
        flipped = "-" if sign == "+" else "+" if index else ""
        return _glued(self._text[: found.start()], flipped, self._text[found.end() :])

    def without_term(self, node: tree.Add, index: int) -> str:
        term = node.terms[index]
        start, end = term.start - self._offset, term.end - self._offset
        found = _SIGN.search(self._text, 0, start) if node.signs[index] else None
        rest = self._text[end:] if index else re.sub(r"^\s*\+\s*", "", self._text[end:])
        return self._text[: found.start() if found else start].rstrip(" ") + rest

    def without_part(self, factors: tuple[Node, ...], index: int) -> str | None:
        """The side without one factor of a product, and without the operator next to it."""
        if index:
            start, end = factors[index - 1].end, factors[index].end
        else:
            start, end = factors[0].start, factors[1].start
        cut = self._text[start - self._offset : end - self._offset]
        if cut.count("{") != cut.count("}") or (not index and cut.rstrip().endswith("/")):
            return None
        return _glued(self._text[: start - self._offset], "", self._text[end - self._offset :])


def _glued(before: str, middle: str, after: str) -> str:
    """Join texts so that no command swallows the letter after it."""
    text = before
    for part in (middle, after):
        text += " " + part if part[:1].isalpha() and re.search(r"\\[a-zA-Z]+$", text[-24:]) else part
    return text
