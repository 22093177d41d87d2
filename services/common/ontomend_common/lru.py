"""A bounded map that forgets what was used least recently."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from ontomend_common.budget import Budget

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

_BUDGET_POLL_SECONDS = 0.05


class Lru(Generic[K, V]):
    """Holds values up to a total weight, and always the newest one. Safe from any thread."""

    def __init__(self, capacity: int, weigh: Callable[[V], int] = lambda value: 1) -> None:
        self._capacity = capacity
        self._weigh = weigh
        self._entries: OrderedDict[K, tuple[V, int]] = OrderedDict()
        self._weight = 0
        self._making: dict[K, threading.Event] = {}
        self._lock = threading.RLock()

    def get(self, key: K) -> V | None:
        with self._lock:
            return self._use(key) if key in self._entries else None

    def put(self, key: K, value: V) -> None:
        weight = self._weigh(value)
        with self._lock:
            if key in self._entries:
                self._drop(key)
            self._entries[key] = value, weight
            self._weight += weight
            while self._weight > self._capacity and len(self._entries) > 1:
                self._drop(next(iter(self._entries)))

    def get_or_make(self, key: K, make: Callable[[], V], budget: Budget | None = None) -> V:
        """The value of `key`, made once however many callers want it at the same time.

        An error is its maker's alone, since it may be a cancellation or a timeout: the next caller
        in line then runs its own `make`. `budget` limits the wait for another caller.
        """
        while True:
            with self._lock:
                if key in self._entries:
                    return self._use(key)
                if key not in self._making:
                    self._making[key] = threading.Event()
                    break
                made = self._making[key]
            while not made.wait(_BUDGET_POLL_SECONDS):
                if budget:
                    budget.check()
        try:
            value = make()
            self.put(key, value)
            return value
        finally:
            with self._lock:
                self._making.pop(key).set()

    def _use(self, key: K) -> V:
        self._entries.move_to_end(key)
        return self._entries[key][0]

    def _drop(self, key: K) -> None:
        self._weight -= self._entries.pop(key)[1]
