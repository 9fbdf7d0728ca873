"""The call in a derivation file that is stating a step: where it stands, and what it says."""

from __future__ import annotations

import ast
import inspect
import linecache
from contextlib import suppress
from dis import Positions


def current_call(code_file: str) -> Positions:
    """The place of the innermost call that the file is making; its first line if there is none."""
    frame = inspect.currentframe()
    while frame is not None and frame.f_code.co_filename != code_file:
        frame = frame.f_back
    if frame is None:
        return Positions(1)
    return inspect.getframeinfo(frame, context=0).positions or Positions(frame.f_lineno)


def argument_text(code_file: str, call: Positions, index: int) -> str | None:
    """The code of one positional argument, if the file can be read and spells it out."""
    if call.lineno is None or call.end_lineno is None:
        return None
    lines = [line.encode() for line in linecache.getlines(code_file)[call.lineno - 1 : call.end_lineno]]
    with suppress(IndexError, SyntaxError, ValueError):
        lines[-1] = lines[-1][: call.end_col_offset]
        node = ast.parse(b"".join(lines)[call.col_offset :], mode="eval").body
        if isinstance(node, ast.Call) and not any(isinstance(each, ast.Starred) for each in node.args):
            return ast.unparse(node.args[index])
    return None
