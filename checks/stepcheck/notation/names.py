"""Questions about a tree that need no context: what is a name, and which names are free."""

from __future__ import annotations

from stepcheck.notation import tree
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

CONSTANTS = frozenset({r"\pi", r"\infty"})
USUAL_VARIABLES = ("x", "t", "u", "z", "y", r"\theta", "theta", "s", "r", "w", "v")
"""What is likeliest to be integrated over, first. Theta is spelt both as in a tree and as in SymPy."""
_NAME_MARKS = "'*+-†⊥"
_MOMENTS = {
    "E": r"E \mathrm{E} \mathbb{E} \mathbf{E}",
    "Var": r"\mathrm{Var} \mathrm{var} \mathbb{V} \mathrm{V} \mathbf{Var} \mathbb{Var}",
    "Cov": r"\mathrm{Cov} \mathrm{cov} \mathbf{Cov} \mathbb{Cov}",
    "Pr": r"\mathrm{Pr} \mathbb{P} \mathrm{P} \mathrm{Prob} \mathrm{pr}",
}
_MOMENT_OF = {spelling: moment for moment, spellings in _MOMENTS.items() for spelling in spellings.split()}
_USUALLY_RANDOM = (tree.Name("X"), tree.Name("Y"), tree.Name("Z"), tree.Name(r"\bar{X}"))


@tree.remembered
def is_name(node: Node) -> bool:
    r"""Whether this is a letter or a word with only labels: `\bar{x}_i`, `x'`, `x^{(k)}`, `\Delta N`."""
    match node:
        case tree.Name():
            return True
        case tree.Subscript(tree.Name(r"\nabla")):
            return False
        case tree.Subscript(base) | tree.Prefix(r"\Delta", base):
            return is_name(base)
        case tree.Postfix(base, mark):
            return mark[0] in _NAME_MARKS and is_name(base)
        case tree.Power(base, exponent):
            return is_label(exponent) and is_name(base) and base != tree.Name("e")
    return False


@tree.remembered
def has_unknown(node: Node) -> bool:
    r"""Whether it has an `\operatorname{?name}`, by which a reader marks what could be any notation."""
    if isinstance(node, tree.Name):
        return r"\operatorname{?" in node.text
    return any(map(has_unknown, tree.children(node)))


def is_label(exponent: Node) -> bool:
    r"""A superscript that is no power: `(k)`, `\text{old}`."""
    match exponent:
        case tree.Group("(", ")", items):
            parts = [
                part for item in items for part in (item.terms if isinstance(item, tree.Add) else (item,))
            ]
            return all(isinstance(part, tree.Name | tree.Number) for part in parts)
        case tree.Name(text):
            return text.startswith(r"\mathrm{")
        case tree.Group("", ""):
            return True
    return isinstance(exponent, tree.Text)


def can_be_applied(node: Node) -> bool:
    """Whether a bracket after this may hold its arguments: a name, `f^{-1}` or `f^2`."""
    if isinstance(node, tree.Power) and not is_name(node):
        return is_name(node.base) and letter_of(node.base) != "e"
    return is_name(node) and not (isinstance(node, tree.Name) and node.text == r"\infty")


@tree.remembered
def letter_of(node: Node) -> str:
    r"""The letter under all the scripts of a name: `\sigma` for `\sigma_e^2`. Empty for anything else."""
    match node:
        case tree.Name(text):
            return text
        case tree.Subscript(base) | tree.Power(base) | tree.Postfix(base) | tree.Prefix(r"\Delta", base):
            return letter_of(base)
    return ""


@tree.remembered
def moment_of(node: Node) -> str | None:
    """`E`, `Var`, `Cov` or `Pr`, if this is one of them applied, in any of its usual spellings.

    A plain P counts when it holds an event, and a V when it holds X, Y or Z.
    A plain E always does, though a context may overrule that.
    """
    if not isinstance(node, tree.Apply):
        return None
    head = node.head.base if isinstance(node.head, tree.Power) else node.head
    letter = letter_of(head)
    if letter in ("P", r"\mathbf{P}") and any(map(_is_event, node.group.items)):
        return "Pr"
    if head == tree.Name("V") and any(each in _USUALLY_RANDOM for each in tree.walk(node.group)):
        return "Var"
    if letter in ("E", r"\mathbf{E}") and head != tree.Name("E") and node.group.open != "[":
        return None
    return _MOMENT_OF.get(letter) if isinstance(head, tree.Name | tree.Subscript) else None


def _is_event(node: Node) -> bool:
    return any(
        isinstance(each, tree.Chain | tree.Operation | tree.Text) for each in (node, *tree.children(node))
    )


def bound_names(node: Node) -> list[Node]:
    """The variables that a sum, a limit or a definite integral binds in its body."""
    if isinstance(node, tree.Integral):
        return [node.variable] if node.variable and node.lower else []
    if isinstance(node, tree.Evaluation) and isinstance(node.lower, tree.Chain):
        return [node.lower.sides[0]]
    if not isinstance(node, tree.BigOperator) or node.lower is None:
        return []
    is_list = isinstance(node.lower, tree.Group) and not node.lower.open
    found = []
    for item in tree.children(node.lower) if is_list else [node.lower]:
        sides = item.sides if isinstance(item, tree.Chain) else (item,)
        found += [side for side in (sides[1:-1] or sides[:1]) if is_name(side)]
    return found


@tree.remembered
def free_names(node: Node) -> frozenset[str]:
    """The names whose values matter, as canonical text. `x_i` gives `x_{i}` and `i`; `f(x)` gives both."""
    if isinstance(node, tree.Name):
        return frozenset({node.text}) - CONSTANTS
    if is_name(node):
        return frozenset({canonical(node)}).union(*map(free_names, _scripts_of(node)))
    found = frozenset[str]().union(*map(free_names, tree.children(node)))
    bound = bound_names(node)
    if not bound:
        return found
    upper = getattr(node, "upper", None)
    return found - set(map(canonical, bound)) | (
        free_names(upper) if upper and isinstance(node, tree.Integral) else set()
    )


def _scripts_of(name: Node) -> list[Node]:
    match name:
        case tree.Subscript(base, script) | tree.Power(base, script):
            return [*_scripts_of(base), script]
        case tree.Postfix(base) | tree.Prefix(_, base):
            return _scripts_of(base)
    return []
