"""`verify`, `check` and `grade`. The mathematics runs in worker processes, so that no call can hang."""

from __future__ import annotations

import os
import pickle
from collections.abc import Iterable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from stepcheck.errors import NotationError, StepcheckError, UsageError
from stepcheck.grading.marks import Grade, undecided
from stepcheck.results import Math, Outcome, Place, Report, Result, Step, Verdict
from stepcheck.running import checking
from stepcheck.running.calls import borrowed_pool, pack
from stepcheck.running.config import configure
from stepcheck.running.derivations import LOADING
from stepcheck.running.options import Options
from stepcheck.running.packed import Answered, Packed, pack_job
from stepcheck.running.pool import Lost
from stepcheck.running.run import Run
from stepcheck.settings import Settings

StrPath = str | os.PathLike[str]

_RELATIONS = ("=", "!=", "<", "<=", ">", ">=")


def verify(
    lhs: object,
    rhs: object,
    *,
    assuming: object = (),
    relation: str = "=",
    timeout: float = Settings.timeout,
    seed: int = Settings.seed,
    examples: int | None = None,
) -> Result:
    """Check that two sides are equal, or related by `<`, `<=`, `>`, `>=` or `!=`.

    A side is a SymPy object, a number, or text in LaTeX or calculator syntax. `assuming` is a
    condition or a list of them, as SymPy objects or as text such as "k > 0; n integer". The result
    is true only if the step holds. Text that is not understood gives the verdict `unread`.
    With `examples`, Hypothesis tries up to so many in a search for a counterexample.

    >>> verify("sqrt(x^2)", "x", assuming="x > 0").holds
    True
    """
    if not isinstance(relation, str) or relation not in _RELATIONS:
        raise UsageError(f"relation must be one of {', '.join(_RELATIONS)}, not {relation!r}")
    settings = Options(timeout=timeout, seed=seed, examples=examples).settings
    packed = pack(lhs, relation, rhs, _conditions(assuming))
    with borrowed_pool(packed) as pool:
        [job] = pool.map(_prepare, [packed], timeout=timeout)
        if isinstance(job, Packed | Answered):
            return checking.check_steps([job], settings, pool)[0]
    if isinstance(job, NotationError):
        outcome = Outcome(Verdict.UNREAD, str(job))
    elif isinstance(job, Lost):
        outcome = checking.undecided(job)
    else:
        raise job
    left, sign, right = (_as_typed(part) for part in (lhs, relation, rhs))
    return Result(Step("claim", Place("<claim>", 1, 1), left, sign, right), outcome)


def check(
    paths: StrPath | Iterable[StrPath] = (),
    *,
    builtin: bool = False,
    assuming: str | Iterable[str] = (),
    macros: StrPath | Iterable[StrPath] = (),
    baseline: StrPath | None = None,
    update_baseline: bool = False,
    jobs: int | None = None,
    timeout: float | None = None,
    seed: int | None = None,
    examples: int | None = None,
    cache: bool = False,
) -> Report:
    """Check documents, derivation files and folders, as `stepcheck check` does.

    Options that are not given come from the project's configuration. A file that cannot be read is
    listed in the report's `errors`. `cache=True` uses .stepcheck_cache/ in the working folder.
    """
    if LOADING in os.environ:
        raise UsageError(
            "stepcheck.check() was called by a file that is itself being checked; "
            'put the call under `if __name__ == "__main__":`'
        )
    assume = _conditions(assuming)
    if not all(isinstance(each, str) for each in assume):
        raise UsageError('check() takes its conditions as text, such as assuming="x > 0"')
    options = configure(
        _paths(paths),
        builtin=builtin,
        assume=assume,
        macros=_paths(macros),
        baseline=None if baseline is None else _paths([baseline])[0],
        update_baseline=update_baseline,
        jobs=jobs,
        timeout=timeout,
        seed=seed,
        examples=examples,
        cache=cache,
        fork=False,
    )
    if not (options.paths or builtin):
        raise UsageError("nothing to check: give a file or a folder, or builtin=True")
    with closing(Run(options)) as run:
        return run.report()


def grade(
    expected: object,
    answer: object,
    *,
    assuming: object = (),
    tolerance: str | float | None = None,
    form: str | None = None,
    timeout: float = Settings.timeout,
    seed: int = Settings.seed,
) -> Grade:
    """Mark an answer, or several lines of working, against the expected one.

    Each is text or a SymPy object. `tolerance` and `form` are as in a sheet's columns of those names.
    The result is true only if the answer is correct.

    >>> grade("(x + 1)^2", "x^2 + 2x + 1").correct
    True
    """
    settings = Options(timeout=timeout, seed=seed).settings
    packed = pack(expected, answer, {"assuming": _conditions(assuming), "tolerance": tolerance, "form": form})
    with borrowed_pool(packed) as pool:
        [result] = pool.map(partial(_grade, settings), [packed], timeout=timeout)
    if isinstance(result, StepcheckError):
        raise result
    return undecided(str(result)) if isinstance(result, Lost) else result


def _conditions(assuming: object) -> tuple[Any, ...]:
    if assuming is None:
        return ()
    return (
        tuple(assuming) if isinstance(assuming, Iterable) and not isinstance(assuming, str) else (assuming,)
    )


def _paths(given: Any) -> tuple[Path, ...]:
    try:
        paths = tuple(map(Path, [given] if isinstance(given, str | os.PathLike) else given))
    except TypeError:
        raise UsageError(f"expected a path or a list of paths, not {given!r}") from None
    if any("\0" in str(path) for path in paths):
        raise UsageError("a path cannot hold a null character")
    return paths


def _as_typed(side: object) -> Math:
    """Printing a SymPy object could be the very thing that took too long."""
    text = side if isinstance(side, str) else f"({type(side).__name__})"
    return Math(text, text)


# What follows runs in a worker.


def _prepare(packed: bytes) -> Packed | Answered | StepcheckError:
    from stepcheck.documents.asserted import asserted_job

    try:
        job = asserted_job(*pickle.loads(packed))
    except StepcheckError as error:
        return error
    return pack_job(job, {})


def _grade(settings: Settings, packed: bytes) -> Grade | StepcheckError:
    from stepcheck.grading.marking import grade

    expected, answer, options = pickle.loads(packed)
    try:
        return grade(expected, answer, settings=settings, **options)
    except StepcheckError as error:
        return error
