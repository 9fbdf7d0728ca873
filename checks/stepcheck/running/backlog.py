"""Which worker gets which task: neighbours stay together, since they share what a worker has cached."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterable, Sequence


class Backlog:
    """The tasks that wait, by their indices, in runs that are begun in the order given.

    A worker keeps to the run that it has begun. When no run is left to begin, it takes over the far
    half of the longest one.

    >>> backlog = Backlog([[4, 5, 6, 7], [0, 1]])
    >>> backlog.take("a", 1), backlog.take("b", 2), backlog.take("a", 1), backlog.take("b", 2)
    ([4], [0, 1], [5], [7])
    """

    def __init__(self, runs: Iterable[Sequence[int]]) -> None:
        self._fresh = deque(deque(run) for run in runs if run)
        self._begun: dict[Hashable, deque[int]] = {}
        self._count = sum(map(len, self._fresh))

    def __len__(self) -> int:
        return self._count

    def take(self, taker: Hashable, most: int) -> list[int]:
        """At least one task, unless none waits."""
        run = self._begun.setdefault(taker, deque())
        while self._fresh and len(run) < most:
            run += self._fresh.popleft()
        if not run:
            run += self._half_of_longest()
        taken = [run.popleft() for _ in range(min(most, len(run)))]
        self._count -= len(taken)
        return taken

    def give_back(self, taker: Hashable, tasks: Sequence[int]) -> None:
        self._begun.setdefault(taker, deque()).extendleft(reversed(tasks))
        self._count += len(tasks)

    def release(self, taker: Hashable) -> None:
        """The taker has gone, so the rest of its run is the next to be begun."""
        if run := self._begun.pop(taker, None):
            self._fresh.appendleft(run)

    def _half_of_longest(self) -> list[int]:
        longest = max(self._begun.values(), key=len)
        return [longest.pop() for _ in range((len(longest) + 1) // 2)][::-1]
