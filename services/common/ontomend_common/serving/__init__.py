"""Serving gRPC calls.

Servers are asynchronous, so that a health check or a waiting watcher holds no thread. A servicer
hands its synchronous work to a `Runner`, and reports trouble by raising `Failure`.
"""

from ontomend_common.serving.identity import caller, request_id
from ontomend_common.serving.runner import Runner

__all__ = ["Runner", "caller", "request_id"]
