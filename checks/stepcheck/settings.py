"""The settings that a verdict may depend on."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How hard the engine works on one claim."""

    timeout: float = 10.0
    """Seconds of processor time for a step, so that a busy machine gives the same verdicts."""
    seed: int = 0
    prove: bool = True
    """False stops after the spot checks, so that the best verdict is `tested`."""
    explain: bool = True
    """False leaves a counterexample as it was found: no shrinking, no plot and no fix."""
    examples: int | None = None
    """How many examples Hypothesis tries on each claim that holds so far.

    With None, only the unproved steps of derivation files are searched.
    """
    disable: tuple[str, ...] = ()
    """The codes of the rules for documents that are turned off."""
