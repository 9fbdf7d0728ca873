"""The `@derivation` decorator."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import overload

from stepcheck.authoring.derivation import Derivation
from stepcheck.errors import UsageError
from stepcheck.results import Citation, Topic

Body = Callable[[Derivation], None]

registered: list[Entry] = []
"""Every entry made so far. A list, so that two functions of one name are both checked."""


@dataclass(frozen=True)
class Entry:
    """A function that states a derivation's steps, with the place that it cites."""

    body: Body
    source: Citation | None = None
    topic: Topic | None = None

    def __call__(self, d: Derivation) -> None:
        """State the same steps inside another derivation."""
        self.body(d)

    @property
    def name(self) -> str:
        return self.body.__name__

    @property
    def title_and_summary(self) -> tuple[str, str]:
        """The docstring's first paragraph, and the rest."""
        title, _, summary = (inspect.getdoc(self.body) or self.name.replace("_", " ")).partition("\n\n")
        return " ".join(title.split()), " ".join(summary.split())


@overload
def derivation(source: Body, /) -> Entry: ...
@overload
def derivation(
    source: Citation | None = None, /, *, topic: Topic | None = None
) -> Callable[[Body], Entry]: ...
def derivation(
    source: Body | Citation | None = None, /, *, topic: Topic | None = None
) -> Entry | Callable[[Body], Entry]:
    """Mark a function as a derivation: `@derivation`, or `@derivation(BOOK.at("3.9"))` to cite a text.

    The function takes a `Derivation` and states its steps on it. Its docstring's first paragraph is
    the title in reports, which list it under `topic`, or else under that of its folder or file.
    """
    if callable(source):
        return derivation(topic=topic)(source)
    if source is not None and not isinstance(source, Citation):
        raise UsageError(f'@derivation takes a citation such as Work("notes").at("3.9"), not {source!r}')
    if topic is not None and not (isinstance(topic, Topic) and isinstance(topic.rank, int | None)):
        raise UsageError(
            f'a topic is written Topic("Variances") or Topic("Variances", rank=1), not {topic!r}'
        )
    citation = source

    def register(body: Body) -> Entry:
        registered.append(Entry(body, citation, topic))
        return registered[-1]

    return register
