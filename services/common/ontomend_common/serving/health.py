"""The standard gRPC health service. It runs on the event loop, so load does not hold it up."""

import asyncio
import logging
from collections.abc import Awaitable, Callable

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc

from ontomend_common import metrics
from ontomend_common.errors import Failure

_log = logging.getLogger(__name__)

_UP = metrics.gauge("dependency_up", "Whether its last check succeeded.", ("dependency",))

_INTERVAL_SECONDS = 2.0
_RECOVERY_INTERVAL_SECONDS = 0.5
_SERVING = health_pb2.HealthCheckResponse.SERVING
_NOT_SERVING = health_pb2.HealthCheckResponse.NOT_SERVING

OVERALL = ""
"""The process itself, which is what probes should ask about: restarting or hiding a replica does
nothing for a dependency that all the replicas share."""

Check = Callable[[], Awaitable[object]]
"""Raises `Failure` while a dependency does not work."""


class Health:
    """Reports each service as serving while all that it needs is up, until the drain."""

    def __init__(self, needs: dict[str, set[str]]) -> None:
        """`needs` has the names of the dependencies of each service, and of `OVERALL`."""
        self._needs = needs
        self._up: set[str] = set()
        self._servicer = health.aio.HealthServicer()
        self._watchers: list[asyncio.Task[None]] = []

    def add_to(self, server: grpc.aio.Server) -> None:
        health_pb2_grpc.add_HealthServicer_to_server(self._servicer, server)

    async def start(self, checks: dict[str, Check]) -> None:
        await self._publish()
        self._watchers = [asyncio.create_task(self._watch(*each)) for each in checks.items()]

    async def drain(self) -> None:
        for watcher in self._watchers:
            watcher.cancel()
        await self._servicer.enter_graceful_shutdown()

    async def _watch(self, dependency: str, check: Check) -> None:
        reported_down = False
        while True:
            try:
                await check()
            except Failure as failure:
                self._up.discard(dependency)
                if not reported_down:
                    _log.warning("Down", extra=_fields(dependency, error=failure.message))
            else:
                self._up.add(dependency)
                if reported_down:
                    _log.info("Up", extra=_fields(dependency))
            reported_down = dependency not in self._up
            _UP.labels(dependency).set(not reported_down)
            await self._publish()
            await asyncio.sleep(_RECOVERY_INTERVAL_SECONDS if reported_down else _INTERVAL_SECONDS)

    async def _publish(self) -> None:
        for service, needs in self._needs.items():
            await self._servicer.set(service, _SERVING if needs <= self._up else _NOT_SERVING)


def _fields(dependency: str, **more: str) -> dict[str, object]:
    return {"fields": {"dependency": dependency, **more}}
