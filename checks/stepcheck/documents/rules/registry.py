"""Rules: each a function with a stable code, a description, and two examples that the tests run."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Hold:
    """A reason not to refute a step that fails."""

    reason: str
    """It goes on from "the sides differ, but", and quotes what it rests on."""
    firm: bool = True
    """It accounts for the failure. Otherwise it is a doubt, and a small edit makes the step a suspect."""
    comment: str = ""
    """A comment that may settle the step. It is offered only once it has been tried."""
    premise: bool = False
    """It shows that the step is no claim at all."""


@dataclass(frozen=True)
class Rule:
    """An E rule gives evidence of a slip, in words; an H rule a `Hold`; and the S rule makes a suspect."""

    code: str
    name: str
    test: Callable[..., Any]
    forms: Collection[str]
    """The forms of claim that it is asked about; all, if there are none."""
    late: bool
    """It is costly, so it is asked only about a step that would otherwise be reported."""

    @property
    def _parts(self) -> list[str]:
        return re.split(r"\n(?:Fires|Does not): +", inspect.getdoc(self.test) or "")

    @property
    def description(self) -> str:
        return " ".join(self._parts[0].split())

    @property
    def examples(self) -> tuple[str, str]:
        """A passage on which it fires, and a like one on which it does not."""
        fires, does_not = (" ".join(part.split()) for part in self._parts[1:])
        return fires, does_not


_LONGEST_NAME = 40

RULES: dict[str, Rule] = {}
"""In the order in which they are asked."""


def rule(code: str, name: str, *forms: str, late: bool = False) -> Callable[[F], F]:
    def register(test: F) -> F:
        assert code not in RULES, f"two rules are called {code}"
        RULES[code] = Rule(code, name, test, forms, late)
        return test

    return register


def named(names: list[str]) -> str:
    """A few names, for the reason of a hold."""
    short = (name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name in names[:3])
    quoted = [f"`{name}`" for name in short] + (["others"] if names[3:] else [])
    return " and ".join(filter(None, (", ".join(quoted[:-1]), quoted[-1])))
