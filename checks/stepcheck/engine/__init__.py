"""Gives a claim its verdict: spot checks first, then proof strategies, then repair."""

from stepcheck.engine.verdicts import decide, first_holding, spot_check

__all__ = ["decide", "first_holding", "spot_check"]
