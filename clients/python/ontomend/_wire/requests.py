"""Arguments as messages."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any, TypeVar

from google.protobuf.duration_pb2 import Duration

from ontomend import _files
from ontomend._arguments import (
    Alignment,
    InputOptions,
    Ontology,
    OwlreadyOntology,
    ProblemOptions,
    SessionOptions,
    TestCase,
)
from ontomend._errors import invalid
from ontomend._wire.documents import Documents, text
from ontomend.common.v1 import common_pb2
from ontomend.diagnoser.v1 import diagnoser_pb2, problem_pb2, session_pb2

T = TypeVar("T")

DEFAULT_TIMEOUT = 600.0
DEFAULT_DIAGNOSES = 9
_LONGEST_TIMEOUT = 365 * 24 * 3600.0
_LARGEST_COUNT = 2**32 - 1

ALGORITHMS = {
    "inv-hs-tree": problem_pb2.ALGORITHM_INV_HS_TREE,
    "hs-tree": problem_pb2.ALGORITHM_HS_TREE,
}
FORMATS = {
    None: problem_pb2.ALIGNMENT_FORMAT_UNSPECIFIED,
    "rdf": problem_pb2.ALIGNMENT_FORMAT_RDF,
    "sssom": problem_pb2.ALIGNMENT_FORMAT_SSSOM,
    "logmap": problem_pb2.ALIGNMENT_FORMAT_LOGMAP,
    "tsv": problem_pb2.ALIGNMENT_FORMAT_TSV,
    "csv": problem_pb2.ALIGNMENT_FORMAT_CSV,
}
REPORTS = {
    None: diagnoser_pb2.REPORT_FORMAT_UNSPECIFIED,
    "json": diagnoser_pb2.REPORT_FORMAT_JSON,
    "html": diagnoser_pb2.REPORT_FORMAT_HTML,
}
_SCORINGS = {"entropy": session_pb2.SCORING_ENTROPY, "split": session_pb2.SCORING_SPLIT_IN_HALF}
_QUERIES = {
    "axioms": session_pb2.QUERY_KIND_AXIOMS,
    "entailments": session_pb2.QUERY_KIND_ENTAILMENTS,
}


class Inputs:
    """Turns the inputs of one call into messages, and keeps their `documents`."""

    def __init__(self, inline_bytes: int, options: InputOptions, allowed: Any) -> None:
        # A TypedDict checks nothing at run time, and a misspelt keyword must not be ignored.
        for keyword in options.keys() - allowed.__optional_keys__:
            raise TypeError(f"unexpected keyword argument {keyword!r}")
        self._options = options
        self.documents = Documents(
            inline_bytes,
            _several(options.get("imports", ())),
            options.get("ignore_missing_imports", False),
        )

    def ontologies(self, sources: Sequence[Ontology]) -> list[common_pb2.Ontology]:
        if not sources:
            raise invalid("give at least one ontology")
        return [
            self.documents.ontology(source, f"ontology {position}")
            for position, source in enumerate(sources, 1)
        ]

    def alignment(
        self, source: Alignment | None, role: str = "alignment"
    ) -> problem_pb2.Alignment | None:
        if source is None:
            return None
        if not isinstance(source, str | os.PathLike | bytes):
            if not isinstance(source, Iterable):
                raise invalid(f"the {role} must be a path, bytes or mappings, not {source!r}")
            return problem_pb2.Alignment(mappings=map(_mapping, source))
        document = self.documents.document(source, role)
        given = self._options.get("sssom_metadata")
        beside = _files.metadata_beside(source)
        metadata = (given or beside) if role == "alignment" else beside
        return problem_pb2.Alignment(
            document=document,
            sssom_metadata=self.documents.document(metadata, "metadata") if metadata else None,
            predicate_relations=self._options.get("predicates"),
            encoding=self._options.get("encoding", ""),
        )

    def test_case(self, source: TestCase) -> problem_pb2.TestCase:
        if isinstance(source, str | os.PathLike | bytes | OwlreadyOntology):
            return problem_pb2.TestCase(ontology=self.documents.ontology(source, "test case"))
        return problem_pb2.TestCase(axioms=map(text, source))

    def problem(
        self, ontologies: Sequence[Ontology], alignment: Alignment | None, options: ProblemOptions
    ) -> problem_pb2.Problem:
        background = _several(options.get("background", ()))
        return problem_pb2.Problem(
            ontologies=self.ontologies(ontologies),
            alignment=self.alignment(alignment),
            background=[self.documents.ontology(source, "background") for source in background],
            positive_tests=[self.test_case(t) for t in _several(options.get("entailed", ()))],
            negative_tests=[self.test_case(t) for t in _several(options.get("not_entailed", ()))],
            consistency_only=options.get("consistency_only", False),
            fault_probabilities=options.get("fault_probabilities"),
        )


def session_options(options: SessionOptions) -> session_pb2.SessionOptions:
    return session_pb2.SessionOptions(
        leading_diagnoses=count("leading", options.get("leading", DEFAULT_DIAGNOSES)),
        algorithm=choice("algorithm", options.get("algorithm", "inv-hs-tree"), ALGORITHMS),
        scoring=choice("scoring", options.get("scoring", "entropy"), _SCORINGS),
        queries=choice("queries", options.get("queries", "axioms"), _QUERIES),
        time_limit=time_limit(options.get("timeout", DEFAULT_TIMEOUT)),
    )


def time_limit(seconds: float) -> Duration:
    if not seconds > 0:
        raise invalid(f"timeout must be a positive number of seconds, not {seconds!r}")
    limit = Duration()
    limit.FromTimedelta(timedelta(seconds=min(max(seconds, 0.001), _LONGEST_TIMEOUT)))
    return limit


def count(keyword: str, value: int) -> int:
    if value < 1:
        raise invalid(f"{keyword} must be at least 1, not {value}")
    return min(value, _LARGEST_COUNT)


def choice(keyword: str, value: str | None, choices: Mapping[Any, T]) -> T:
    if value not in choices:
        raise invalid(f"{keyword} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return choices[value]


def _mapping(value: Sequence[Any]) -> common_pb2.Mapping:
    try:
        if isinstance(value, str | bytes | Mapping):
            raise TypeError
        source, target, *rest = value
        relation, confidence = rest + ["=", None][len(rest) :]
        confidence = None if confidence is None else float(confidence)
        if confidence is not None and not math.isfinite(confidence):
            raise ValueError
        return common_pb2.Mapping(
            source=getattr(source, "iri", source),
            target=getattr(target, "iri", target),
            relation=relation,
            confidence=confidence,
        )
    except (TypeError, ValueError):
        form = "(source IRI, target IRI, relation, confidence)"
        raise invalid(f"a mapping must be {form}, not {value!r}") from None


def _several(values: Iterable[T]) -> Iterable[Any]:
    """One input may be given in place of a list of them."""
    one = isinstance(values, str | os.PathLike | bytes | OwlreadyOntology)
    return [values] if one else values
