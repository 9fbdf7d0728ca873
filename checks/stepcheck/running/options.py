"""What a run is asked to do, and the checks on each value, wherever it comes from."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from stepcheck.errors import UsageError
from stepcheck.settings import Settings

CACHE_FOLDER = Path(".stepcheck_cache")
_MOST_JOBS = 256


@dataclass(frozen=True, kw_only=True)
class Options:
    paths: tuple[Path, ...] = ()
    builtin: bool = False
    expressions: tuple[str, ...] = ()
    changed: tuple[Path, ...] | None = None
    """If given, only those of `paths` that read one of these files are checked."""
    config: Path | None = None
    exclude: tuple[str, ...] = ()
    """Patterns as in .gitignore, relative to the folder of `config`."""
    macros: tuple[Path, ...] = ()
    assume: tuple[str, ...] = ()
    baseline: Path | None = None
    update_baseline: bool = False
    timeout: float = Settings.timeout
    seed: int = Settings.seed
    examples: int | None = None
    disable: tuple[str, ...] = ()
    jobs: int | None = None
    strict: bool = False
    cache: bool = True
    fork: bool = True
    """False makes workers fresh interpreters, for a caller whose state they must not inherit."""

    def __post_init__(self) -> None:
        check_limits(timeout=self.timeout, seed=self.seed, jobs=self.jobs, examples=self.examples)
        if self.update_baseline and self.baseline is None:
            raise UsageError("--update-baseline needs --baseline FILE, or `baseline` in the configuration")

    @property
    def settings(self) -> Settings:
        return Settings(
            timeout=float(self.timeout),
            seed=self.seed,
            examples=self.examples,
            disable=tuple(sorted(set(self.disable))),
        )


def check_limits(
    *, timeout: object = 1, seed: object = 0, jobs: object = None, examples: object = None
) -> None:
    """Raise UsageError for a value that makes no sense."""
    if isinstance(timeout, bool) or not isinstance(timeout, int | float) or not 0 < timeout < 1e300:
        raise UsageError(f"timeout must be a number of seconds above 0, not {timeout!r}")
    if isinstance(seed, bool) or not isinstance(seed, int):
        raise UsageError(f"seed must be a whole number, not {seed!r}")
    if examples is not None and (type(examples) is not int or examples < 0):
        raise UsageError(f"examples must be a whole number, 0 or more, not {examples!r}")
    if jobs is not None and (type(jobs) is not int or not 1 <= jobs <= _MOST_JOBS):
        raise UsageError(f"jobs must be a whole number from 1 to {_MOST_JOBS}, not {jobs!r}")
