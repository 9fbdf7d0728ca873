"""Gives a claim its verdict: spot checks first, then proof strategies, then repair."""

from stepcheck.engine.verdicts import decide, first_holding

__all__ = ["decide", "first_holding"]
