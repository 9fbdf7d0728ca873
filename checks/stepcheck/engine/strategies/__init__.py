"""Proof strategies. To add one, write a function as `goal.Strategy` describes and list it in `ladder.py`."""

from stepcheck.engine.strategies.proof import Proof

__all__ = ["Proof"]
