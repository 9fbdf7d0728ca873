"""The rule that lists a step apart, when there is evidence of a slip and also a doubt."""

from __future__ import annotations

from stepcheck.documents.claims.interface import Failure
from stepcheck.documents.rules.registry import rule


@rule("S101", "suspect")
def suspect(step: Failure) -> bool:
    """There is evidence of a slip and a small edit mends the step, but another rule leaves a doubt.

    Fires:    a) $f(x) = x^3 + x^2$ b) $f'(x) = 3x^2 - 2x$
    Does not: a) $f(x) = x^3 + x^2$ b) $f'(x) = 7x^2 - 5x$
    """
    return (step.found_repair or step.repair()) is not None
