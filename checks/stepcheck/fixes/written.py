"""A side as a tree and as the text that an edit changes."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Protocol

from stepcheck import notation
from stepcheck.notation.tree import Node

_LAYOUT = re.compile(
    r"\\\\(?:\[[^\]]*\])?|(?<!\\)&(?!#?\w+;)|\\(?:label|tag\*?)\{[^{}]*\}|\\(?:nonumber|notag|cr)\b"
)


class Original(Protocol):
    """The way back from LaTeX to the author's macros, or to another syntax."""

    def rewritten(self, start: int, end: int, changed: str) -> str: ...

    def spelt(self, latex: str) -> str: ...


@dataclass(frozen=True)
class Written:
    """The tree's spans, less `offset`, point into `latex`."""

    node: Node
    latex: str
    written: str
    decimal_comma: bool | None = None
    offset: int = field(default=0, compare=False)
    original: Original | None = field(default=None, compare=False)


def without_layout(latex: str) -> str:
    """One line without alignment marks and labels, unless a matrix or the like needs its own."""
    return " ".join((latex if r"\begin" in latex else _LAYOUT.sub(" ", latex)).split())


def written_afresh(node: Node) -> Written:
    """A side from another formula, in a text of its own. Raises NotationError."""
    latex = notation.canonical(node)
    return Written(notation.parse(latex, "latex"), latex, latex)
