"""Outcomes to and from JSON, following the types of their fields."""

from __future__ import annotations

import dataclasses
import enum
import types
import typing
from functools import cache
from typing import Any

from stepcheck.results import Outcome


def to_json(outcome: Outcome) -> dict[str, Any]:
    return dataclasses.asdict(outcome)


def from_json(data: object) -> Outcome:
    """Raises ValueError or TypeError unless `data` has exactly the shape of an outcome."""
    outcome: Outcome = _build(Outcome, data)
    return outcome


@cache
def _fields(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind)


def _build(kind: Any, data: Any) -> Any:
    if type(data) is kind or (kind is float and type(data) is int):
        return data
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):  # Every union here is `X | None`.
        return None if data is None else _build(arguments[0], data)
    if origin is tuple and isinstance(data, list):
        kinds = arguments[:1] * len(data) if arguments[-1] is ... else arguments
        return tuple(_build(*pair) for pair in zip(kinds, data, strict=True))
    if origin is typing.Literal and data in arguments:
        return data
    if isinstance(kind, enum.EnumType):
        return kind(data)
    if isinstance(kind, type) and isinstance(data, dict) and data.keys() == _fields(kind).keys():
        return kind(**{name: _build(each, data[name]) for name, each in _fields(kind).items()})
    raise TypeError(f"expected {kind}, got {type(data).__name__}")
