"""Small helpers for plain text."""

from __future__ import annotations

from stepcheck.escaping import one_line

__all__ = ["count", "listing", "one_line", "shorten"]


def shorten(text: str, limit: int) -> str:
    """At most `limit` characters. The middle goes, since both ends of a formula matter."""
    if len(text) <= limit:
        return text
    kept = (limit - len(" [...] ")) // 2
    return f"{text[:kept]} [...] {text[-kept:]}"


def count(number: int, noun: str, plural: str = "") -> str:
    """`1 step`, `1,200 steps`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listing(items: list[str]) -> str:
    """`a, b and c`."""
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))
