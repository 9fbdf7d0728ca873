"""The call in a derivation file that is stating a step: where it stands, and its arguments as typed."""

from __future__ import annotations

import ast
import inspect
import linecache
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any


@dataclass(frozen=True)
class Call:
    line: int = 1
    end_line: int = 1
    node: ast.Call | None = None
    """None if the file cannot be read."""
    module: ast.Module | None = None
    names: Mapping[str, Any] = field(default_factory=dict)
    """What each name holds at the call."""

    def argument(self, position: int, keyword: str = "") -> ast.expr | None:
        if self.node is None:
            return None
        for each in self.node.keywords:
            if each.arg == keyword:
                return each.value
        typed = self.node.args[: position + 1]
        if 0 <= position < len(typed) and not any(isinstance(each, ast.Starred) for each in typed):
            return typed[position]
        return None

    def assigned(self, name: str) -> list[ast.expr]:
        """What the lines above assign to a name, the nearest first."""
        found = _assignments(self.module).get(name, []) if self.module else []
        return [value for value in reversed(found) if value.lineno < self.line]


def current_call(code_file: str) -> Call:
    """The innermost call that the file is making; its first line if there is none."""
    frame = inspect.currentframe()
    while frame is not None and frame.f_code.co_filename != code_file:
        frame = frame.f_back
    if frame is None:
        return Call()
    place = inspect.getframeinfo(frame, context=0).positions
    if place is None or place.lineno is None:
        return Call(frame.f_lineno, frame.f_lineno)
    linecache.checkcache(code_file)
    module, calls = _parsed("".join(linecache.getlines(code_file)))
    node = calls.get((place.end_lineno, place.end_col_offset))
    names = {**frame.f_globals, **frame.f_locals}
    return Call(place.lineno, place.end_lineno or place.lineno, node, module, names)


@lru_cache(maxsize=4)
def _parsed(code: str) -> tuple[ast.Module | None, dict[tuple[int | None, int | None], ast.Call]]:
    """A file's tree, and its calls by where they end."""
    try:
        module = ast.parse(code)
    except (SyntaxError, ValueError):
        return None, {}
    calls = (node for node in ast.walk(module) if isinstance(node, ast.Call))
    return module, {(node.end_lineno, node.end_col_offset): node for node in calls}


@lru_cache(maxsize=4)
def _assignments(module: ast.Module) -> dict[str, list[ast.expr]]:
    found: dict[str, list[ast.expr]] = {}
    statements = (node for node in ast.walk(module) if isinstance(node, ast.Assign))
    for statement in sorted(statements, key=lambda node: node.lineno):
        for target in statement.targets:
            for name, value in _paired(target, statement.value):
                found.setdefault(name, []).append(value)
    return found


def _paired(target: ast.expr, value: ast.expr) -> Iterator[tuple[str, ast.expr]]:
    if isinstance(target, ast.Name):
        yield target.id, value
    elif isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
        for pair in zip(target.elts, value.elts, strict=False):
            yield from _paired(*pair)
