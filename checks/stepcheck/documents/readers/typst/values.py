"""What Typst's expressions evaluate to, as far as reading a document needs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeAlias

from stepcheck.documents.readers.typst.scanner import Node
from stepcheck.documents.source import BoundaryKind, Broken, Directive, Origin
from stepcheck.results import Place


class Site(NamedTuple):
    """A stretch of a file."""

    origin: Origin
    start: int
    end: int

    @property
    def place(self) -> Place:
        return self.origin.place(self.start, self.end)

    def holds(self, other: Site) -> bool:
        return other.origin is self.origin and self.start <= other.start and other.end <= self.end


class Part(NamedTuple):
    """Some LaTeX, and the Typst that it stands for."""

    latex: str
    site: Site


@dataclass(frozen=True)
class Words:
    text: str
    site: Site


@dataclass(frozen=True, eq=False)
class Equation:
    parts: tuple[Part, ...]
    display: bool = False
    comments: tuple[Directive, ...] = ()
    label: str = ""


@dataclass(frozen=True)
class Section:
    level: int
    title: Content
    site: Site


@dataclass(frozen=True)
class Block:
    """A theorem, an example or the like."""

    kind: str
    title: str
    body: Content
    site: Site


@dataclass(frozen=True)
class Laid:
    """An item of a list, a cell of a table or the like."""

    kind: BoundaryKind
    body: Content
    site: Site


@dataclass(frozen=True)
class Shown:
    """What stands in running text for a value that cannot be set there as it is."""

    body: Content
    value: Value
    """What counts within a formula."""


Element: TypeAlias = "Words | Equation | Section | Block | Laid | Shown | Directive | Broken"


@dataclass(frozen=True)
class Content:
    elements: tuple[Element, ...] = ()

    def walk(self) -> Iterator[Element]:
        for element in self.elements:
            yield element
            if isinstance(element, Section):
                yield from element.title.walk()
            elif isinstance(element, Block | Laid | Shown):
                yield from element.body.walk()

    def words(self) -> str:
        return "".join(each.text for each in self.walk() if isinstance(each, Words))


@dataclass(frozen=True)
class Arguments:
    positional: tuple[Value, ...] = ()
    named: dict[str, Value] = field(default_factory=dict)

    def then(self, later: Arguments) -> Arguments:
        return Arguments(self.positional + later.positional, self.named | later.named)


@dataclass(frozen=True)
class Unknown:
    """A name that is not defined here, or the result of code that is not run."""

    name: str = ""
    arguments: Arguments | None = None
    """What it was called with."""
    body: Content = Content()
    """The text that it was given, which is taken to be printed."""


@dataclass(frozen=True)
class Builtin:
    """One of Typst's own functions, symbols or modules, such as `math.sqrt` or `table`."""

    name: str
    bound: Arguments = field(default_factory=Arguments)


@dataclass(frozen=True)
class Length:
    ems: float


@dataclass
class Scope:
    origin: Origin
    path: Path
    names: dict[str, Value]
    """A copy of those further out too, since a closure keeps the values that it was made with."""
    outer: Scope | None = None

    def inner(self) -> Scope:
        return Scope(self.origin, self.path, dict(self.names), self)

    def change(self, name: str) -> None:
        """Make a variable unknown, here and further out."""
        if name in self.names:
            self.names[name] = Unknown(name)
            if self.outer is not None:
                self.outer.change(name)

    def site(self, node: Node) -> Site:
        return Site(self.origin, node.start, node.end)


@dataclass(frozen=True, eq=False)
class Closure:
    node: Node
    """Its parameters, and then its body."""
    scope: Scope
    bound: Arguments = field(default_factory=Arguments)


Value: TypeAlias = (
    "Content | Unknown | Builtin | Closure | Arguments | Length | tuple[Value, ...] | dict[str, Value]"
    " | str | int | float | bool | None"
)


def content_of(value: Value, site: Site) -> Content:
    """A value as running text shows it."""
    if isinstance(value, Content):
        return value
    if value is None:
        return Content()
    if isinstance(value, str):
        return Content((Words(value, site),))
    if isinstance(value, Unknown):
        body = value.body
    elif isinstance(value, tuple | dict | Arguments):
        body = printed(value)
    else:
        body = Content((Words(str(value), site),) if isinstance(value, int | float) else ())
    return Content((Shown(body, value),))


def printed(value: Value) -> Content:
    """The content among some values. Strings and numbers among them are settings, not text."""
    if isinstance(value, Unknown | Content):
        return value if isinstance(value, Content) else value.body
    if isinstance(value, Arguments):
        value = (*value.named.values(), *value.positional)
    parts = value if isinstance(value, tuple) else value.values() if isinstance(value, dict) else ()
    elements: list[Element] = []
    for part in filter(None, (printed(each).elements for each in parts)):
        elements += (APART, *part) if elements else part
    return Content(tuple(elements))


APART = Shown(Content(), None)
"""Ends a paragraph between two arguments, so that the formulas of one do not run on in the next."""
