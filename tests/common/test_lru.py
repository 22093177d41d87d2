import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ontomend_common.budget import Budget, OutOfTime
from ontomend_common.errors import Failure, Reason
from ontomend_common.lru import Lru


@given(st.lists(st.tuples(st.integers(0, 5), st.none() | st.integers(0, 12))))
def test_it_holds_the_most_recently_used_values_that_fit(operations):
    lru, recent = Lru(10, weigh=lambda value: value), {}
    for key, value in operations:
        if value is None:
            assert lru.get(key) == recent.get(key)
            if key in recent:
                recent[key] = recent.pop(key)
        else:
            lru.put(key, value)
            recent.pop(key, None)
            recent[key] = value
            while sum(recent.values()) > 10 and len(recent) > 1:
                del recent[next(iter(recent))]
    assert {key: lru.get(key) for key in range(6)} == dict.fromkeys(range(6)) | recent


class SlowMaker:
    def __init__(self, outcome):
        self.started, self.proceed, self.calls = threading.Event(), threading.Event(), 0
        self._outcome = outcome

    def __call__(self):
        self.calls += 1
        self.started.set()
        self.proceed.wait()
        if isinstance(self._outcome, Exception):
            raise self._outcome
        return self._outcome


def test_concurrent_callers_share_one_make():
    lru, make = Lru(1), SlowMaker("value")
    with ThreadPoolExecutor(8) as threads:
        results = [threads.submit(lru.get_or_make, "key", make) for _ in range(8)]
        make.started.wait()
        assert lru.get_or_make("other", lambda: "is not held up") == "is not held up"
        make.proceed.set()
    assert [result.result() for result in results] == ["value"] * 8
    assert make.calls == 1


def test_the_cancellation_of_one_caller_does_not_fail_another():
    lru, cancelled = Lru(1), SlowMaker(Failure(Reason.CANCELLED, "gone"))
    with ThreadPoolExecutor(2) as threads:
        first = threads.submit(lru.get_or_make, "key", cancelled)
        cancelled.started.wait()
        second = threads.submit(lru.get_or_make, "key", lambda: "value")
        cancelled.proceed.set()
    assert first.exception().reason is Reason.CANCELLED
    assert second.result() == "value"


def test_the_wait_for_another_caller_ends_with_the_budget():
    lru, make = Lru(1), SlowMaker("value")
    with ThreadPoolExecutor(1) as threads:
        threads.submit(lru.get_or_make, "key", make)
        make.started.wait()
        with pytest.raises(OutOfTime):
            lru.get_or_make("key", make, Budget(0))
        make.proceed.set()
