"""The quick screen: a rough look at an equality at one point. It never gives a verdict."""

from stepcheck.engine.rough.screen import REFUSALS, agrees, gaps_of, looks_zero

__all__ = ["REFUSALS", "agrees", "gaps_of", "looks_zero"]
