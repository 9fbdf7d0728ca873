"""The engine's use of Hypothesis: drawing numbers, and shrinking a failure.

Hypothesis costs about a millisecond an example, so one pool of numbers is drawn for each seed and
shared by all claims.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, NamedTuple

_lock = threading.RLock()


class Draw(NamedTuple):
    """The parts of a rational number, as integers, which Hypothesis draws much faster than fractions."""

    numerator: int
    denominator: int
    exponent: int


@contextmanager
def _isolated(examples: int, *phases: str) -> Iterator[Any]:
    """Settings under which no profile, database or constant from the user's modules has a say.

    Hypothesis has no switch for the constants. Gathering them is also what writes `.hypothesis/`.
    """
    import hypothesis
    from hypothesis.internal.conjecture import providers

    provider: Any = providers.HypothesisProvider
    with _lock:
        original = provider._maybe_draw_constant
        provider._maybe_draw_constant = lambda *args, **kwargs: None
        try:
            yield hypothesis.settings(
                hypothesis.settings.get_profile("default"),
                max_examples=examples,
                database=None,
                deadline=None,
                phases=[hypothesis.Phase[phase] for phase in phases],
                suppress_health_check=list(hypothesis.HealthCheck),
                verbosity=hypothesis.Verbosity.quiet,
                report_multiple_bugs=False,
            )
        finally:
            provider._maybe_draw_constant = original


@cache
def pool(seed: int) -> tuple[Draw, ...]:
    import hypothesis
    from hypothesis import strategies as st

    drawn: list[Draw] = []
    parts = st.tuples(st.integers(1, 97), st.integers(2, 29), st.integers(1, 18))
    with _isolated(14, "generate") as settings:

        def collect(batch: tuple[tuple[int, int, int], ...]) -> None:
            drawn.extend(Draw(*each) for each in batch)

        hypothesis.seed(seed)(settings(hypothesis.given(st.tuples(*[parts] * 8))(collect)))()
    return tuple(dict.fromkeys(drawn))


class _Found(Exception):
    pass


def simplest(sizes: Sequence[int], fails: Callable[[tuple[int, ...]], bool], seed: int) -> tuple[int, ...]:
    """Shrink a choice of one option for each coordinate, where options run from simplest to last.

    The last option of every coordinate must be known to fail.
    """
    import hypothesis
    from hypothesis import strategies as st

    best = tuple(size - 1 for size in sizes)
    with _isolated(60, "generate", "shrink") as settings:
        # Most draws fall past the end and mean the last option, so the known failure is soon met.
        choices = st.tuples(*(st.integers(0, size * len(sizes) * 2) for size in sizes))

        def search(draws: tuple[int, ...]) -> None:
            nonlocal best
            choice = tuple(min(draw, size - 1) for draw, size in zip(draws, sizes, strict=True))
            if fails(choice):
                best = choice
                raise _Found

        with suppress(_Found):
            hypothesis.seed(seed)(settings(hypothesis.given(choices)(search)))()
    return best
