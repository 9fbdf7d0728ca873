"""Derivation files: the API that they are written in, and how they are loaded."""

from stepcheck.authoring.derivation import Derivation
from stepcheck.authoring.entry import derivation

__all__ = ["Derivation", "derivation"]
