"""The slides of a frame that an overlay such as `<2-4,6->` names."""

from __future__ import annotations

import re
from dataclasses import dataclass

LAST = 200
"""Stands for the last slide of any frame."""

_RANGE = re.compile(r"(\d{0,3})(-?)(\d{0,3})")
_RELATIVE = re.compile(r"([+.])(?:\((-?\d{1,3})\))?")
_SUM = re.compile(r"\\(?:the|number)\\numexpr(\d{1,3}(?:[-+]\d{1,3})*)(?:\\relax|\Z)")
_SCREEN = ("beamer", "presentation", "all")


@dataclass(frozen=True)
class Slides:
    ranges: tuple[tuple[int, int], ...]
    known: bool = True
    """If not, it takes TeX to count them, and they are some before the last."""

    def __contains__(self, slide: int) -> bool:
        return any(low <= slide <= high for low, high in self.ranges)


def slides_of(overlay: str, pauses: int = 1) -> Slides:
    """`pauses` is the slide that a plus sign stands for."""
    ranges, given = [], False
    for part in "".join(overlay.strip("<>").split()).split("|"):
        mode, _, numbers = part.rpartition(":")
        if "@" in part or mode not in ("", *_SCREEN):
            continue
        given = True
        if numbers.isalpha():
            ranges += [(1, LAST)] * (numbers in _SCREEN)
            continue
        numbers = _SUM.sub(lambda found: str(sum(map(int, re.findall(r"-?\d+", found[1])))), numbers)
        numbers = _RELATIVE.sub(lambda m: str(max(pauses - (m[1] == ".") + int(m[2] or 0), 1)), numbers)
        for each in numbers.split(","):
            if not (found := _RANGE.fullmatch(each)):
                return Slides(((LAST, LAST),)) if numbers.endswith("-") else Slides(((1, LAST - 1),), False)
            ranges.append((int(found[1] or 1), int(found[3] or (LAST if found[2] else found[1] or 0))))
    return Slides(tuple(ranges) if given else ((1, LAST),))
