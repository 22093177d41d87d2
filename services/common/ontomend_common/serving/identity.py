"""Whose call is being served, and under which request id."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from contextvars import ContextVar

from ontomend_common.errors import Failure, Reason

REQUEST_ID_KEY = "x-request-id"

Headers = Mapping[str, str | bytes]

_caller = ContextVar("caller", default="")
_request_id = ContextVar("request_id", default="")


def caller() -> str:
    """An opaque identity of the current call's token, the same on every replica; "" with none."""
    return _caller.get()


def request_id() -> str:
    """The id under which both services log the current call; "" outside any call."""
    return _request_id.get()


def adopt_request_id(headers: Headers) -> None:
    """Take the caller's request id where it is fit for a log, and otherwise make one."""
    given = str(headers.get(REQUEST_ID_KEY, ""))
    _request_id.set(given if re.fullmatch(r"[\w.:-]{1,128}", given) else os.urandom(12).hex())


class Tokens:
    """The bearer tokens that a server accepts. With none, it accepts every call."""

    def __init__(self, tokens: Iterable[str] = ()) -> None:
        # Digests are compared, so the time that a comparison takes says nothing about a token.
        self._identities = frozenset(map(_identity, tokens))

    def authenticate(self, headers: Headers) -> None:
        """Make the token's holder the current caller, or refuse the call."""
        if not self._identities:
            return
        scheme, _, token = str(headers.get("authorization", "")).partition(" ")
        if scheme.lower() != "bearer":
            raise Failure(Reason.UNAUTHENTICATED, "This server needs a bearer token.")
        identity = _identity(token.strip())
        if identity not in self._identities:
            raise Failure(Reason.UNAUTHENTICATED, "This server does not accept the bearer token.")
        _caller.set(identity)


def _identity(token: str) -> str:
    # Stored sessions name their owner by this, so it must never change.
    return hashlib.sha256(b"ontomend caller\0" + token.encode(errors="replace")).hexdigest()
