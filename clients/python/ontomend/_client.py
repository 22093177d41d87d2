"""The client: each method builds a request, makes one call, and returns the result."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Literal, Self, Unpack

from ontomend import _files
from ontomend._arguments import (
    Algorithm,
    Alignment,
    File,
    Format,
    InputOptions,
    OnProgress,
    Ontology,
    ProblemOptions,
    SessionOptions,
)
from ontomend._embedded import Embedded
from ontomend._errors import OntomendError, ServiceError, invalid
from ontomend._results import Check, Diagnoses, Diagnosis, Explanations, Outcome, Query, Repair
from ontomend._session import Session
from ontomend._wire import requests, responses
from ontomend._wire.documents import text
from ontomend._wire.requests import DEFAULT_DIAGNOSES, DEFAULT_TIMEOUT, Inputs
from ontomend.diagnoser.v1 import diagnoser_pb2, session_pb2


class Client:
    """A connection to the services. Close it, or use it in a `with`. Threads may share it.

    With no `server` ("host:port"), it starts its own services, which stay warm until it closes.
    TLS is on when `tls` is true or a PEM file is given: `tls_ca` to trust in place of the system's
    authorities, and `tls_cert` with `tls_key` for mutual TLS.
    """

    def __init__(
        self,
        server: str | None = None,
        *,
        token: str | None = None,
        tls: bool = False,
        tls_ca: File | None = None,
        tls_cert: File | None = None,
        tls_key: File | None = None,
        _started: Embedded | None = None,
    ) -> None:
        pem = _pem(tls_ca), _pem(tls_key), _pem(tls_cert)
        if (tls_cert is None) != (tls_key is None):
            raise invalid("a TLS certificate and its key must be given together")
        if token and not re.fullmatch(r"[!-~]+", token := token.strip()):
            raise invalid("the token may hold only printable ASCII, with no spaces")
        if server is None and (token or tls or any(pem)):
            raise invalid("a token or TLS needs a server")
        if server is not None and (not server or server.startswith(("http://", "https://"))):
            raise invalid(f"the server must be HOST:PORT, not {server!r}")
        target = server or _started or Embedded()
        self._embedded = None if isinstance(target, str) else target
        # Only now, so that gRPC loads while the embedded services start.
        from ontomend._wire.connection import Connection

        self._connection = Connection(target, token, pem if tls or any(pem) else None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Disconnect, and stop the embedded services."""
        try:
            self._connection.close()
        finally:
            if self._embedded:
                self._embedded.close()

    def repair(
        self,
        source: Ontology,
        target: Ontology,
        alignment: Alignment,
        *,
        optimal: bool = False,
        keep: Alignment | None = None,
        explain: bool = False,
        format: Format | None = None,
        report: Literal["json", "html"] | None = None,
        reference: Alignment | None = None,
        timeout: float = DEFAULT_TIMEOUT,
        on_progress: OnProgress | None = None,
        **options: Unpack[ProblemOptions],
    ) -> Repair:
        """Remove mappings until the alignment is coherent, the least confident first.

        `optimal` removes the least total confidence instead. When time runs out, the result is
        the best so far: look at `verified` before you rely on it.
        """
        inputs = Inputs(self._connection.inline_bytes, options, ProblemOptions)
        repair = diagnoser_pb2.RepairRequest(
            problem=inputs.problem((source, target), alignment, options),
            optimal=optimal,
            keep=inputs.alignment(keep, "mappings to keep"),
            explain=explain,
            format=requests.choice("format", format, requests.FORMATS),
            report_format=requests.choice("report", report, requests.REPORTS),
            reference=inputs.alignment(reference, "reference"),
            time_limit=requests.time_limit(timeout),
        )
        request = diagnoser_pb2.StreamRepairRequest(repair=repair)
        rpc, limit = self._connection.diagnoser.StreamRepair, request.repair.time_limit
        with self._connection.stream(rpc, request, limit, inputs.documents) as events:
            for event in events:
                if event.HasField("result"):
                    return responses.repair(event.result)
                if on_progress and event.HasField("progress"):
                    on_progress(responses.progress(event.progress))
        raise ServiceError("the repair ended with no result")

    def check(
        self,
        *ontologies: Ontology,
        alignment: Alignment | None = None,
        properties: bool = False,
        timeout: float = DEFAULT_TIMEOUT,
        **options: Unpack[InputOptions],
    ) -> Check:
        """Say whether the ontologies are coherent. `properties` lists unsatisfiable ones too."""
        inputs = Inputs(self._connection.inline_bytes, options, InputOptions)
        request = diagnoser_pb2.CheckRequest(
            ontologies=inputs.ontologies(ontologies),
            alignment=inputs.alignment(alignment),
            list_unsatisfiable_properties=properties,
            time_limit=requests.time_limit(timeout),
        )
        rpc = self._connection.diagnoser.Check
        return responses.check(
            self._connection.call(rpc, request, request.time_limit, inputs.documents)
        )

    def diagnose(
        self,
        *ontologies: Ontology,
        alignment: Alignment | None = None,
        limit: int | None = DEFAULT_DIAGNOSES,
        algorithm: Algorithm = "inv-hs-tree",
        timeout: float = DEFAULT_TIMEOUT,
        on_diagnosis: Callable[[Diagnosis], object] | None = None,
        on_progress: OnProgress | None = None,
        **options: Unpack[ProblemOptions],
    ) -> Diagnoses:
        """Find up to `limit` minimal diagnoses, or all for None. `on_diagnosis` sees each at once.

        The suspects are the mappings, or with no alignment the ontologies' logical axioms.
        """
        inputs = Inputs(self._connection.inline_bytes, options, ProblemOptions)
        request = diagnoser_pb2.DiagnoseRequest(
            problem=inputs.problem(ontologies, alignment, options),
            max_diagnoses=0 if limit is None else requests.count("limit", limit),
            algorithm=requests.choice("algorithm", algorithm, requests.ALGORITHMS),
            time_limit=requests.time_limit(timeout),
        )
        found: list[Diagnosis] = []
        rpc = self._connection.diagnoser.Diagnose
        with self._connection.stream(rpc, request, request.time_limit, inputs.documents) as events:
            for event in events:
                if event.HasField("summary"):
                    return responses.diagnoses(found, event.summary)
                if event.HasField("diagnosis"):
                    found.append(responses.diagnosis(event.diagnosis))
                    request.skip = len(found)
                    if on_diagnosis:
                        on_diagnosis(found[-1])
                elif on_progress and event.HasField("progress"):
                    on_progress(responses.progress(event.progress))
        raise ServiceError("the search ended with no summary")

    def explain(
        self,
        *ontologies: Ontology,
        alignment: Alignment | None = None,
        class_name: str | None = None,
        timeout: float = DEFAULT_TIMEOUT,
        **options: Unpack[InputOptions],
    ) -> Explanations:
        """Give the root causes of all faults, or of one class, named by its IRI or label."""
        inputs = Inputs(self._connection.inline_bytes, options, InputOptions)
        request = diagnoser_pb2.ExplainRequest(
            ontologies=inputs.ontologies(ontologies),
            alignment=inputs.alignment(alignment),
            class_name=text(class_name or ""),
            time_limit=requests.time_limit(timeout),
        )
        rpc = self._connection.diagnoser.Explain
        return responses.explanations(
            self._connection.call(rpc, request, request.time_limit, inputs.documents)
        )

    def debug(
        self,
        *ontologies: Ontology,
        answer: Callable[[Query], bool | None],
        **options: Unpack[SessionOptions],
    ) -> Outcome:
        """Run a whole session. `answer` returns True or False to a query, or None to skip it."""
        session = self.start_session(*ontologies, **options)
        outcome = session.run(answer)
        with suppress(OntomendError):  # It expires anyway, and the outcome must not be lost.
            session.delete()
        return outcome

    def start_session(self, *ontologies: Ontology, **options: Unpack[SessionOptions]) -> Session:
        """Start a session. Its `timeout` bounds the search for each query."""
        from ontomend._session_file import fingerprint

        inputs = Inputs(self._connection.inline_bytes, options, SessionOptions)
        request = session_pb2.CreateSessionRequest(
            problem=inputs.problem(ontologies, options.get("alignment"), options),
            options=requests.session_options(options),
        )
        return self._create(request, inputs, fingerprint(request.problem), options)

    def resume_session(self, session_id: str) -> Session:
        """Take up a session that the server holds."""
        request = session_pb2.GetSessionRequest(session_id=text(session_id))
        rpc, limit = self._connection.sessions.GetSession, requests.time_limit(DEFAULT_TIMEOUT)
        return Session(self._connection, self._connection.call(rpc, request, limit).session)

    def load_session(
        self, path: str | os.PathLike[str], *ontologies: Ontology, **options: Unpack[SessionOptions]
    ) -> Session:
        """Carry on, under a new id, a session that `Session.save` wrote.

        The file has all that this takes, and the session keeps its own options. If the arguments
        of `start_session` are given again, a file that belongs to other inputs is refused.
        """
        from ontomend._session_file import decode, fingerprint

        saved = decode(_files.read(Path(path)), str(path))
        inputs = Inputs(self._connection.inline_bytes, options, SessionOptions)
        if ontologies:
            problem = inputs.problem(ontologies, options.get("alignment"), options)
            if fingerprint(problem) != saved.inputs:
                raise invalid(
                    f"{path} holds a session on other inputs, or they have changed since. "
                    "Name no ontology to carry it on as it is, or choose another file."
                )
        snapshot = inputs.documents.document(saved.snapshot, str(path))
        request = session_pb2.CreateSessionRequest(snapshot=snapshot)
        return self._create(request, inputs, saved.inputs, options)

    def _create(
        self,
        request: session_pb2.CreateSessionRequest,
        inputs: Inputs,
        fingerprint: str,
        options: SessionOptions,
    ) -> Session:
        from uuid import uuid4

        request.request_id = str(uuid4())
        rpc = self._connection.sessions.CreateSession
        limit = requests.time_limit(options.get("timeout", DEFAULT_TIMEOUT))
        created = self._connection.call(rpc, request, limit, inputs.documents)
        return Session(self._connection, created.session, fingerprint)


def _pem(file: File | None) -> bytes | None:
    if file is None:
        return None
    content = file if isinstance(file, bytes) else _files.read(Path(file))
    if b"-----BEGIN" not in content:
        raise invalid(f"{'the TLS content' if file is content else str(file)} is not in PEM format")
    return content
