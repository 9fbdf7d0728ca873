"""The order of work: the slowest steps first, so that no worker is left alone with one at the end."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby

from stepcheck.results import Step

_LONGEST_RUN = 24
_COSTLY = re.compile(r"\\(?:i+nt|sum|prod|lim|infty|[lg]eq?)(?![A-Za-z])|[<>]")
"""Quadrature, series, limits and inequalities, each of which costs as much as several plain steps."""


def runs(steps: Sequence[Step]) -> list[list[int]]:
    """The steps' indices, in runs of neighbours, those that look slowest first."""
    found = []
    for _, section in groupby(range(len(steps)), key=lambda i: (steps[i].place.file, steps[i].section)):
        members = list(section)
        found += [members[start : start + _LONGEST_RUN] for start in range(0, len(members), _LONGEST_RUN)]
    return sorted(found, key=lambda run: -max(_cost(steps[i]) for i in run))


def _cost(step: Step) -> int:
    text = step.statement().latex
    return len(text) * (1 + 4 * len(_COSTLY.findall(text)))
