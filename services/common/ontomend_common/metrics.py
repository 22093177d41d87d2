"""Prometheus metrics that cost nothing, not even an import, until they are served.

Declare one at module level, with its name less the `ontomend_` prefix:

    _CHECKS = metrics.counter("checks_total", "Checks, by what decided them.", ("decided_by",))
    _CHECKS.labels("cache").inc()

Label values must come from a small fixed set, and never from a caller.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

_PREFIX = "ontomend_"
_SECONDS = (0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 180, 600)


@dataclass(frozen=True, slots=True)
class _Family:
    kind: Literal["Counter", "Gauge", "Histogram"]
    name: str
    help: str
    labels: tuple[str, ...]


_declared: set[_Family] = set()
_collectors: dict[_Family, Any] = {}
_serving = False


@dataclass(frozen=True, slots=True)
class Metric:
    """A metric, or one series of it, with the verbs of `prometheus_client`."""

    _family: _Family
    _values: tuple[str, ...] = ()

    def labels(self, *values: str, **named: str) -> "Metric":
        """The series with these label values, given by position or by name."""
        return Metric(self._family, values or tuple(named[name] for name in self._family.labels))

    def inc(self, amount: float = 1) -> None:
        if _serving:
            self._series().inc(amount)

    def dec(self, amount: float = 1) -> None:
        if _serving:
            self._series().dec(amount)

    def set(self, value: float) -> None:
        if _serving:
            self._series().set(value)

    def set_function(self, read: Callable[[], float]) -> None:
        """Have a gauge call `read` at each scrape, on the scraping thread."""
        if _serving:
            self._series().set_function(read)

    def observe(self, value: float) -> None:
        if _serving:
            self._series().observe(value)

    def _series(self) -> Any:
        collector = _collectors[self._family]
        return collector.labels(*self._values) if self._values else collector


def counter(name: str, help: str, labels: Sequence[str] = ()) -> Metric:
    return _declare(_Family("Counter", name, help, tuple(labels)))


def gauge(name: str, help: str, labels: Sequence[str] = ()) -> Metric:
    return _declare(_Family("Gauge", name, help, tuple(labels)))


def histogram(name: str, help: str, labels: Sequence[str] = ()) -> Metric:
    """A histogram of seconds."""
    return _declare(_Family("Histogram", name, help, tuple(labels)))


def serve(host: str, port: int) -> int:
    """Start recording, and serve the metrics over HTTP. Returns the port, for when 0 picks one."""
    global _serving
    import prometheus_client

    prometheus_client.disable_created_metrics()  # type: ignore[no-untyped-call]
    server, _ = prometheus_client.start_http_server(port, host)
    for family in _declared:
        _register(family)
    _serving = True
    return server.server_port


def _declare(family: _Family) -> Metric:
    _declared.add(family)
    if _serving:
        _register(family)
    return Metric(family)


def _register(family: _Family) -> None:
    import prometheus_client

    if family not in _collectors:
        name = _PREFIX + family.name.removeprefix(_PREFIX)
        options = {"buckets": _SECONDS} if family.kind == "Histogram" else {}
        make = getattr(prometheus_client, family.kind)
        _collectors[family] = make(name, family.help, family.labels, **options)
