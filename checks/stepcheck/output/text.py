"""Making users' text safe to show."""

from __future__ import annotations

import re

# Control characters drive a terminal, direction overrides reorder what a reader sees, and XML or
# UTF-8 cannot hold the rest.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_BREAK = re.compile(r"[ \t\r\n]{2,}|[\t\r\n]")


def one_line(text: str) -> str:
    r"""`text` on one line, with each control character spelt out, as in `\x1b`."""
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], _BREAK.sub(" ", text).strip(" "))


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
