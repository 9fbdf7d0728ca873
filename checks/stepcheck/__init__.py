"""Check every step of a mathematical derivation.

The public names load on first use, so that importing the package does not import SymPy.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from stepcheck.errors import InputError, NotationError, StepcheckError, UsageError
from stepcheck.version import __version__

if TYPE_CHECKING:
    from stepcheck.api import check, grade, verify
    from stepcheck.authoring import Derivation, derivation
    from stepcheck.engine.given import points
    from stepcheck.grading.marks import Grade, Mark
    from stepcheck.nodes import Bracket, Cov, E, NormalCdf, NormalPdf, Pr, Var
    from stepcheck.results import Counterexample, Fix, Report, Result, Topic, Verdict, Work

_LAZY = {
    "api": ("check", "grade", "verify"),
    "authoring": ("Derivation", "derivation"),
    "engine.given": ("points",),
    "grading.marks": ("Grade", "Mark"),
    "nodes": ("Bracket", "Cov", "E", "NormalCdf", "NormalPdf", "Pr", "Var"),
    "results": ("Counterexample", "Fix", "Report", "Result", "Topic", "Verdict", "Work"),
}

__all__ = [
    "Bracket",
    "Counterexample",
    "Cov",
    "Derivation",
    "E",
    "Fix",
    "Grade",
    "InputError",
    "Mark",
    "NormalCdf",
    "NormalPdf",
    "NotationError",
    "Pr",
    "Report",
    "Result",
    "StepcheckError",
    "Topic",
    "UsageError",
    "Var",
    "Verdict",
    "Work",
    "__version__",
    "check",
    "derivation",
    "grade",
    "points",
    "verify",
]


def __getattr__(name: str) -> Any:
    for module, names in _LAZY.items():
        if name in names:
            return getattr(import_module(f"stepcheck.{module}"), name)
    raise AttributeError(f"module 'stepcheck' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
