"""The labels of equations, and the references to them."""

from __future__ import annotations

import re

REFERENCE = re.compile(r"\\eqref\{([^{}]*)\}|\((\d+(?:\.\d+)*[a-z]?|\*+)\)")
_LABEL = re.compile(r"\\(?:label|tag\*?)\s*\{\s*\(?([^{}()]*)\)?\s*\}|\\q?quad\s*\((\d+(?:\.\d+)*)\)")


def labels_of(latex: str) -> list[str]:
    return [label or number for label, number in _LABEL.findall(latex)]


def cited_in_prose(text: str) -> list[str]:
    return [label or number for label, number in REFERENCE.findall(text)]


def cited_in_comment(text: str) -> list[str]:
    """What follows the `from` of a comment."""
    return re.findall(r"[^\s(){},;]+", text.replace(r"\eqref", ""))
