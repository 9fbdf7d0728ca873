"""The `stepcheck:` comments with which an author settles what cannot be known from the formulas."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

from stepcheck import notation
from stepcheck.documents.context.model import Condition, Fact, Premise, Reach, Reliance
from stepcheck.documents.source import Directive
from stepcheck.documents.structure.labels import cited_in_comment
from stepcheck.documents.structure.outline import split_comment
from stepcheck.documents.structure.relations import DEFINES
from stepcheck.errors import NotationError, UsageError
from stepcheck.notation import Context, tree
from stepcheck.results import Message
from stepcheck.symbolic.trees import is_quantity

_EXAMPLES = {
    "assume": "assume K > 1",
    "let": "let s = r - 1",
    "function": "function f, g",
    "random": "random X, Y",
    "law": r"law X \sim N(0, 1)",
    "solves": "solves x^2 = 2",
    "from": "from (3)",
    "ignore": "ignore",
}


@dataclass(frozen=True)
class Directives:
    """What the comments so far have laid down."""

    context: Context = field(default_factory=Context)
    conditions: tuple[Condition, ...] = ()
    definitions: tuple[Fact, ...] = ()
    """The latest first."""
    premises: tuple[Premise, ...] = ()
    """Laws, and what the next formula solves."""
    cited: tuple[str, ...] = ()
    """The labels of the equations that the next formula follows from."""
    ignoring: bool = False

    def after(self, comment: str) -> Directives:
        """With one more comment. Raises UsageError if it makes no sense."""
        word, rest = split_comment(comment)
        if word not in _EXAMPLES:
            close = get_close_matches(word, _EXAMPLES, n=1)
            advice = f"did you mean '{close[0]}'?" if close else f"use one of {', '.join(_EXAMPLES)}"
            raise UsageError(f"unknown directive '{word}'; {advice}")
        if word == "ignore":
            return replace(self, ignoring=self.ignoring or rest == "section")
        if not rest:
            raise UsageError(f"'{word}' needs something after it, as in '{_EXAMPLES[word]}'")
        try:
            return _ACTIONS[word](self, rest)
        except NotationError as error:
            raise UsageError(f"cannot read '{word} {rest}': {error.cause}") from None


def assuming(texts: tuple[str, ...]) -> Directives:
    """What `--assume` options amount to."""
    directives = Directives()
    for text in texts:
        directives = directives.after(f"assume {text}")
    return directives


def _assume(given: Directives, text: str) -> Directives:
    said = notation.parse_assumptions(text)
    conditions = tuple(Condition(node, notation.canonical(node)) for node in said.conditions)
    return replace(given, context=given.context.assuming(said), conditions=given.conditions + conditions)


def _parts(text: str) -> list[str]:
    return [part.strip() for part in re.split(r"(?<!\\);(?![^(]*\))", text) if part.strip()]


def _let(given: Directives, text: str) -> Directives:
    for part in _parts(text):
        match notation.parse(part):
            case tree.Chain((left, right), (sign,)) if sign in ("=", *DEFINES) and is_quantity(left):
                others = tuple(fact for fact in given.definitions if fact.left != left)
                given = replace(
                    given, definitions=(Fact(left, right, part, reliance=Reliance.DECLARED), *others)
                )
            case _:
                raise UsageError(f"'let' takes a name and its value, as in '{_EXAMPLES['let']}'")
    return given


def _premises(given: Directives, text: str, word: str, signs: tuple[str, ...]) -> Directives:
    for part in _parts(text):
        node = notation.parse(part)
        if not (isinstance(node, tree.Chain) and set(node.relations) <= set(signs)):
            raise UsageError(f"'{word}' takes a relation, as in '{_EXAMPLES[word]}'")
        premise = Premise(node.sides, node.relations, part, reach=Reach.NEAR, cited=True)
        given = replace(given, premises=(premise, *given.premises))
    return given


def _law(given: Directives, text: str) -> Directives:
    given = _premises(given, text, "law", ("~",))
    laws = (premise for premise in given.premises if premise.relations == ("~",))
    return _random(given, ", ".join(notation.canonical(premise.left) for premise in laws))


def _solves(given: Directives, text: str) -> Directives:
    return _premises(given, text, "solves", ("=", "<", "<=", ">", ">="))


def _from(given: Directives, text: str) -> Directives:
    return replace(given, cited=tuple(cited_in_comment(text)))


def _function(given: Directives, text: str) -> Directives:
    context, names = given.context, _names(text)
    context = replace(context, functions=context.functions | names, letters=context.letters - names)
    return replace(given, context=context)


def _random(given: Directives, text: str) -> Directives:
    return replace(given, context=replace(given.context, random=given.context.random | _names(text)))


def _names(text: str) -> frozenset[str]:
    nodes = [notation.parse(part) for part in re.split(r"[,;\s]+(?![^{(]*[})])", text) if part]
    heads = [node.head if isinstance(node, tree.Apply) else node for node in nodes]
    if not all(map(notation.is_name, heads)):
        raise NotationError("expected names with commas between them")
    return frozenset(map(notation.canonical, heads))


_ACTIONS = {
    "assume": _assume,
    "let": _let,
    "function": _function,
    "random": _random,
    "law": _law,
    "solves": _solves,
    "from": _from,
}


def errors_in(comments: list[Directive]) -> Iterator[Message]:
    for comment in comments:
        try:
            Directives().after(comment.text)
        except UsageError as error:
            yield Message(comment.place.file, comment.place.line, str(error))
