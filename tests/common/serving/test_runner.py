import asyncio
import contextvars
import itertools
import json
import sys
import threading

import pytest

from ontomend_common.budget import OutOfTime
from ontomend_common.errors import Failure, Reason
from ontomend_common.serving import Runner


def until_stopped(budget):
    while True:
        budget.check()
        threading.Event().wait(0.005)


async def reason_of(awaitable):
    with pytest.raises(Failure) as raised:
        await awaitable
    return raised.value.reason


async def occupy(runner, count):
    tasks = [asyncio.create_task(runner.run(None, until_stopped)) for _ in range(count)]
    await asyncio.sleep(0)
    return tasks


def test_work_sees_the_context_variables_of_its_call():
    variable = contextvars.ContextVar("variable")

    async def scenario():
        variable.set("value")
        return await Runner(1, 0).run(None, lambda budget: variable.get())

    assert asyncio.run(scenario()) == "value"


def test_work_that_runs_out_of_time_is_undecided():
    assert asyncio.run(reason_of(Runner(1, 0).run(None, until_stopped, 0.01))) is Reason.UNDECIDED


@pytest.mark.parametrize(
    ("error", "seen"), [(KeyError, KeyError), (StopIteration, RuntimeError), (OutOfTime, Failure)]
)
def test_an_error_reaches_the_caller_and_the_thread_goes_on(error, seen):
    def fail(budget):
        raise error

    runner = Runner(1, 0)
    with pytest.raises(seen):
        asyncio.run(runner.run(None, fail))
    assert asyncio.run(runner.run(None, lambda budget: 1)) == 1


def test_a_caller_who_waits_for_each_result_is_never_refused():
    async def scenario(runner):
        return [await runner.run(None, lambda budget: 1) for _ in range(500)]

    assert asyncio.run(scenario(Runner(1, 0))) == [1] * 500


def test_a_full_queue_refuses_and_a_caller_who_leaves_it_makes_room():
    async def scenario(runner):
        running, queued = await occupy(runner, 2)
        assert await reason_of(runner.run(None, lambda budget: 1)) is Reason.OVERLOADED
        queued.cancel()
        await asyncio.wait([queued])
        latecomer = asyncio.create_task(runner.run(None, lambda budget: "served"))
        await asyncio.sleep(0)
        running.cancel()
        return await latecomer

    assert asyncio.run(scenario(Runner(1, 1))) == "served"


def test_the_time_limit_holds_in_the_queue_too():
    async def scenario(runner):
        await occupy(runner, 1)
        return await reason_of(runner.run(None, lambda budget: 1, time_limit=0.01))

    assert asyncio.run(scenario(Runner(1, 1))) is Reason.UNDECIDED


def test_a_stream_gives_every_item_and_then_the_error():
    def work(budget):
        yield from [None, *range(200)]
        raise OutOfTime

    received = []

    async def read():
        async for item in Runner(1, 0).stream(None, work):
            received.append(item)

    assert asyncio.run(reason_of(read())) is Reason.UNDECIDED
    assert received == [None, *range(200)]


def test_a_stream_stays_near_its_reader_and_ends_when_the_reader_leaves():
    produced = itertools.count()

    async def scenario(runner):
        stream = runner.stream(None, lambda budget: produced)
        await anext(stream)
        await asyncio.sleep(0.05)
        await stream.aclose()
        return await runner.run(None, lambda budget: next(produced))

    assert asyncio.run(scenario(Runner(1, 1))) < 100


@pytest.mark.skipif(
    sys.version_info >= (3, 12), reason="later Pythons limit C recursion themselves"
)
def test_work_can_recurse_far_deeper_than_an_ordinary_stack_allows():
    depth, usual = 150_000, sys.getrecursionlimit()
    sys.setrecursionlimit(2 * depth)
    try:
        text = "[" * depth + "]" * depth
        assert asyncio.run(Runner(1, 0).run(None, lambda budget: len(json.loads(text)))) == 1
    finally:
        sys.setrecursionlimit(usual)
