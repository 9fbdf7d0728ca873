"""The rules as text: the list, one rule's explanation, and the page of the manual."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from difflib import get_close_matches

from stepcheck.documents.rules import document, gate
from stepcheck.documents.rules.registry import RULES, Rule
from stepcheck.errors import UsageError

__all__ = ["all_rules", "document", "explained", "find", "gate", "listed", "page"]

_WIDTH = 116
_GROUPS = {
    "E1": "Evidence of a slip",
    "H2": "The text may not assert it",
    "H3": "A part has no known meaning, or its source is in doubt",
    "H4": "It holds in another fair reading",
    "H5": "The rest of the document speaks against it",
    "S1": "Suspects",
}
_OPENING = """# Rules

A step of a document that fails is refuted only if an `E` rule gives evidence and no `H` rule holds back. If
the `H` rule is only a doubt and a small edit mends the step, it is a suspect. [Documents](documents.md) has
the rest.

`stepcheck rule CODE` explains one rule, and `disable = ["H404"]` in the [configuration](command-line.md)
turns it off. The tests run each example. `make rules` writes this page from the rules themselves.
"""


def all_rules() -> list[Rule]:
    return sorted(RULES.values(), key=lambda rule: rule.code)


def find(code: str) -> Rule:
    """The rule with this code or name. Raises UsageError."""
    known = {key: rule for rule in all_rules() for key in (rule.code, rule.name.upper())}
    if code.upper() not in known:
        close = get_close_matches(code.upper(), known, n=1)
        guess = f"did you mean {known[close[0]].code}? " if close else ""
        raise UsageError(f"there is no rule {code!r}; {guess}`stepcheck rule` lists them")
    return known[code.upper()]


def listed(rules: Sequence[Rule]) -> str:
    groups = (
        (title, [each for each in rules if each.code.startswith(prefix)]) for prefix, title in _GROUPS.items()
    )
    return "\n\n".join(
        "\n".join([title, *(f"  {each.code}  {each.name}" for each in own)]) for title, own in groups
    )


def explained(rule: Rule) -> str:
    fires, does_not = rule.examples
    description = textwrap.fill(rule.description, 88)
    return f"{rule.code} {rule.name}\n\n{description}\n\nFires:    {fires}\nDoes not: {does_not}"


def page() -> str:
    blocks = [_OPENING.rstrip()]
    for prefix, title in _GROUPS.items():
        blocks.append(f"## {title}")
        for rule in (each for each in all_rules() if each.code.startswith(prefix)):
            fires, does_not = rule.examples
            blocks += [f"### {rule.code} {rule.name}", textwrap.fill(rule.description, _WIDTH)]
            blocks.append(f"```text\nfires:    {fires}\ndoes not: {does_not}\n```")
    return "\n\n".join(blocks) + "\n"
