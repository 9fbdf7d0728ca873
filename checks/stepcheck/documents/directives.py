"""The `stepcheck:` comments with which an author settles what cannot be known from the formulas."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

from stepcheck import notation
from stepcheck.documents.link import DEFINES, Condition, Fact
from stepcheck.documents.shapes import is_quantity
from stepcheck.errors import NotationError, UsageError
from stepcheck.notation import Context, tree

_EXAMPLES = {
    "assume": "assume K > 1",
    "let": "let s = r - 1",
    "function": "function f, g",
    "random": "random X, Y",
    "ignore": "ignore",
}


@dataclass(frozen=True)
class Orders:
    """What the comments so far have laid down."""

    context: Context = field(default_factory=Context)
    conditions: tuple[Condition, ...] = ()
    definitions: tuple[Fact, ...] = ()
    """The latest first."""
    ignoring: bool = False


def ignores_one(text: str) -> bool:
    """Whether a comment is an `ignore` for one formula, with or without a reason."""
    word, rest = _split(text)
    return word == "ignore" and rest != "section"


def obeyed(orders: Orders, text: str) -> Orders:
    """The orders after one more comment. Raises UsageError if it makes no sense."""
    word, rest = _split(text)
    if word not in _EXAMPLES:
        close = get_close_matches(word, _EXAMPLES, n=1)
        advice = f"did you mean '{close[0]}'?" if close else f"use one of {', '.join(_EXAMPLES)}"
        raise UsageError(f"unknown directive '{word}'; {advice}")
    if word == "ignore":
        return replace(orders, ignoring=orders.ignoring or rest == "section")
    if not rest:
        raise UsageError(f"'{word}' needs something after it, as in '{_EXAMPLES[word]}'")
    try:
        return _ACTIONS[word](orders, rest)
    except NotationError as error:
        raise UsageError(f"cannot read '{word} {rest}': {error.cause}") from None


def assuming(texts: tuple[str, ...]) -> Orders:
    """The orders that `--assume` options amount to."""
    orders = Orders()
    for text in texts:
        orders = obeyed(orders, f"assume {text}")
    return orders


def _split(text: str) -> tuple[str, str]:
    word, *rest = re.split(r"[\s:]+", text.strip(), maxsplit=1)
    return word.lower(), "".join(rest).replace("$", "").strip()


def _assume(orders: Orders, text: str) -> Orders:
    said = notation.parse_assumptions(text)
    conditions = tuple(Condition(node, notation.canonical(node)) for node in said.conditions)
    return replace(orders, context=orders.context.assuming(said), conditions=orders.conditions + conditions)


def _let(orders: Orders, text: str) -> Orders:
    for part in filter(str.strip, re.split(r"(?<!\\);(?![^(]*\))", text)):
        match notation.parse(part):
            case tree.Chain((left, right), (sign,)) if sign in ("=", *DEFINES) and is_quantity(left):
                others = tuple(fact for fact in orders.definitions if fact.left != left)
                fact = Fact(left, right, part.strip(), ordered=True)
                orders = replace(orders, definitions=(fact, *others))
            case _:
                raise UsageError(f"'let' takes a name and its value, as in '{_EXAMPLES['let']}'")
    return orders


def _function(orders: Orders, text: str) -> Orders:
    context, names = orders.context, _names(text)
    context = replace(context, functions=context.functions | names, letters=context.letters - names)
    return replace(orders, context=context)


def _random(orders: Orders, text: str) -> Orders:
    return replace(orders, context=replace(orders.context, random=orders.context.random | _names(text)))


def _names(text: str) -> frozenset[str]:
    nodes = [notation.parse(part) for part in re.split(r"[,;\s]+(?![^{(]*[})])", text) if part]
    heads = [node.head if isinstance(node, tree.Apply) else node for node in nodes]
    if not all(map(notation.is_name, heads)):
        raise NotationError("expected names with commas between them")
    return frozenset(map(notation.canonical, heads))


_ACTIONS = {"assume": _assume, "let": _let, "function": _function, "random": _random}
