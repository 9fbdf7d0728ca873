"""Documents to steps, and each step to its outcome. docs/architecture.md follows one through the folders.

Planning imports no SymPy. Only `checking`, with the folders that it uses, and `asserted` do.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from stepcheck.documents.expression import plan_expression
    from stepcheck.documents.planning import plan_document
    from stepcheck.documents.readers import SUFFIXES

__all__ = ["SUFFIXES", "plan_document", "plan_expression"]
_HOMES = {"SUFFIXES": "readers", "plan_document": "planning", "plan_expression": "expression"}


def __getattr__(name: str) -> Any:
    """A run that is answered from the cache needs `review`, and none of the readers."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
