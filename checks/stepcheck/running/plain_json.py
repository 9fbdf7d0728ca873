"""Dataclasses of plain data to and from JSON, following the types of their fields."""

from __future__ import annotations

import enum
import json
import types
import typing
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

T = TypeVar("T")


def to_json(value: object) -> bytes:
    """One line. A dataclass becomes the list of its fields."""
    return json.dumps(value, default=_fields, separators=(",", ":")).encode()


def _fields(value: Any) -> list[object]:
    return [getattr(value, name) for name in value.__dataclass_fields__]


def from_json(kind: type[T], text: bytes) -> T:
    """Raises ValueError or TypeError unless the text has exactly the shape of `kind`."""
    value: T = _reader(kind)(json.loads(text))  # type: ignore[arg-type]
    return value


@cache
def _reader(kind: Any) -> Callable[[Any], Any]:
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):  # Every union here is `X | None`.
        read = _reader(arguments[0])
        return lambda data: None if data is None else read(data)
    if origin is typing.Literal:
        return lambda data: arguments[arguments.index(data)]
    if origin is tuple and arguments[-1] is ...:
        read = _reader(arguments[0])
        return lambda data: tuple(map(read, _only(list, data)))
    if origin is tuple:
        return _row(lambda *values: values, arguments)
    if isinstance(kind, enum.EnumType):
        return kind
    if hasattr(kind, "__dataclass_fields__"):
        return _row(kind, list(typing.get_type_hints(kind).values()))
    return lambda data: _only(kind, data)


def _row(build: Callable[..., Any], kinds: Sequence[Any]) -> Callable[[Any], Any]:
    parts = [(_as_they_are(kind), _reader(kind)) for kind in kinds]

    def read(data: Any) -> Any:
        pairs = zip(parts, _only(list, data), strict=True)
        return build(*[each if type(each) in plain else reader(each) for (plain, reader), each in pairs])

    return read


def _as_they_are(kind: Any) -> set[type]:
    """The types of the values of a field that need no reading."""
    is_union = typing.get_origin(kind) in (types.UnionType, typing.Union)
    return {str, int, bool, types.NoneType} & set(typing.get_args(kind) if is_union else [kind])


def _only(kind: type, data: Any) -> Any:
    if type(data) is not kind and not (kind is float and type(data) is int):
        raise TypeError(f"expected {kind.__name__}, got {type(data).__name__}")
    return data
