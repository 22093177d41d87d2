"""How long a piece of work may go on, and whether anyone still waits for it."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar

from ontomend_common.errors import Failure, Reason

_T = TypeVar("_T")


class OutOfTime(Exception):
    """The time limit passed. This is never a verdict, and callers report it as undecided."""


class Budget:
    """A deadline and a cancellation flag, shared by all the work done for one call."""

    def __init__(self, seconds: float = math.inf) -> None:
        self._deadline = time.monotonic() + seconds
        self._cancelled = threading.Event()
        self._on_cancel: list[Callable[[], object]] = []

    def within(self, seconds: float) -> "Budget":
        """A budget that is cancelled with this one, and ends after `seconds` at the latest."""
        shorter = Budget(min(seconds, self.remaining))
        shorter._cancelled, shorter._on_cancel = self._cancelled, self._on_cancel
        return shorter

    @property
    def remaining(self) -> float:
        """Seconds left, which may be infinite."""
        return max(0.0, self._deadline - time.monotonic())

    def check(self) -> None:
        """Raise if the work should stop."""
        if self._cancelled.is_set():
            raise Failure(Reason.CANCELLED, "The caller has gone.")
        if time.monotonic() >= self._deadline:
            raise OutOfTime

    def paced(self, items: Iterable[_T]) -> Iterator[_T]:
        """The items, with a `check` before every so many."""
        items = iter(items)
        while batch := list(islice(items, 1024)):
            self.check()
            yield from batch

    def cancel(self) -> None:
        """Tell the work that nobody waits for it. Safe from any thread."""
        self._cancelled.set()
        for callback in self._on_cancel.copy():
            callback()

    @contextmanager
    def on_cancel(self, callback: Callable[[], object]) -> Iterator[None]:
        """Have `callback` wake a wait that cannot poll. It may be called more than once."""
        self._on_cancel.append(callback)
        try:
            if self._cancelled.is_set():
                callback()
            yield
        finally:
            self._on_cancel.remove(callback)
