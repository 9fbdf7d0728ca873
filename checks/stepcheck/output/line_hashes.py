"""The fingerprint by which GitHub's code scanning follows a line from one commit to the next.

Its upload action computes the same, and warns of any other value under this name.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from functools import reduce
from struct import unpack

_WINDOW, _BASE, _END = 100, 37, "\uffff"


class LineHashes:
    """A line's hash covers the 100 UTF-16 units from its start, without blanks. Equal ones are numbered."""

    def __init__(self, data: bytes) -> None:
        text = re.sub("\r\n?", "\n", data.decode("utf-8", "replace")).replace(" ", "").replace("\t", "")
        self._lines = list(_windows(text + _END))

    def of(self, line: int) -> str | None:
        if not 1 <= line <= len(self._lines):
            return None
        window, occurrence = self._lines[line - 1]
        value = reduce(lambda total, unit: (total * _BASE + unit) % 2**64, unpack(f"<{_WINDOW}H", window))
        return f"{value:x}:{occurrence}"


def _windows(text: str) -> Iterator[tuple[bytes, int]]:
    seen: Counter[bytes] = Counter()
    for start in (0, *(found.end() for found in re.finditer("\n", text))):
        window = text[start : start + _WINDOW].ljust(_WINDOW, "\0").encode("utf-16-le")[: 2 * _WINDOW]
        seen[window] += 1
        yield window, seen[window]
