"""The language server. It needs pygls, and only `stepcheck server` imports it."""

from stepcheck.server.handlers import serve

__all__ = ["serve"]
