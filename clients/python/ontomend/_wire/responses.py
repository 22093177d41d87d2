"""Messages as results."""

from collections.abc import Iterable
from datetime import UTC
from typing import Any

from ontomend import _results as results
from ontomend.common.v1 import common_pb2
from ontomend.diagnoser.v1 import diagnoser_pb2, problem_pb2, session_pb2


def check(message: diagnoser_pb2.CheckResponse) -> results.Check:
    return results.Check(
        status=_word(message, "status"),
        unsatisfiable_classes=tuple(map(_entity, message.unsatisfiable_classes)),
        unsatisfiable_properties=tuple(map(_entity, message.unsatisfiable_properties)),
        detail=message.detail,
        ignored_cells=_ignored_cells(message.ignored_cells),
        warnings=_warnings(message.warnings),
        effort=_effort(message.effort),
    )


def repair(message: diagnoser_pb2.RepairResponse) -> results.Repair:
    measured = message.HasField("quality_before")
    return results.Repair(
        kept=tuple(map(_mapping, message.kept)),
        alignment=message.alignment,
        format=_word(message, "format") if message.format else None,
        removed=tuple(map(_removal, message.removed)),
        verified=message.verified,
        minimal=message.minimal,
        optimal=message.optimal,
        removed_confidence=message.removed_confidence,
        lower_bound=message.lower_bound if message.HasField("lower_bound") else None,
        cells_before=message.cells_before,
        cells_after=message.cells_after,
        quality_before=_quality(message.quality_before) if measured else None,
        quality_after=_quality(message.quality_after) if measured else None,
        report=message.report,
        ignored_cells=_ignored_cells(message.ignored_cells),
        warnings=_warnings(message.warnings),
        effort=_effort(message.effort),
    )


def diagnosis(message: problem_pb2.Diagnosis) -> results.Diagnosis:
    return results.Diagnosis(_axioms(message.axioms), message.probability)


def diagnoses(
    found: Iterable[results.Diagnosis], summary: diagnoser_pb2.DiagnoseSummary
) -> results.Diagnoses:
    return results.Diagnoses(
        diagnoses=tuple(found),
        exhausted=summary.exhausted,
        timed_out=summary.timed_out,
        ignored_cells=_ignored_cells(summary.ignored_cells),
        warnings=_warnings(summary.warnings),
        effort=_effort(summary.effort),
    )


def explanations(message: diagnoser_pb2.ExplainResponse) -> results.Explanations:
    return results.Explanations(
        status=_word(message, "status"),
        causes=tuple(
            results.Cause(_explanation(cause.explanation), cause.derived_classes)
            for cause in message.causes
        ),
        unsatisfiable_classes=message.unsatisfiable_classes,
        timed_out=message.timed_out,
        warnings=_warnings(message.warnings),
        effort=_effort(message.effort),
    )


def progress(message: problem_pb2.Progress) -> results.Progress:
    return results.Progress(message.message, _effort(message.effort))


def session_state(message: session_pb2.Session) -> results.SessionState:
    return results.SessionState(
        query=_query(message.query) if message.HasField("query") else None,
        outcome=_outcome(message) if message.HasField("result") else None,
        diagnoses=tuple(map(diagnosis, message.diagnoses)),
        steps=tuple(
            results.Step(_word(step, "answer"), _axioms(step.axioms), step.volunteered)
            for step in message.steps
        ),
        warnings=_warnings(message.warnings),
        effort=_effort(message.effort),
        expires=message.expire_time.ToDatetime(UTC),
    )


def _query(message: session_pb2.Query) -> results.Query:
    return results.Query(_axioms(message.axioms), message.ruled_out_by_yes, message.ruled_out_by_no)


def _outcome(session: session_pb2.Session) -> results.Outcome:
    result = session.result
    return results.Outcome(
        ending=_word(result, "ending"),
        diagnosis=diagnosis(result.diagnosis),
        queries=result.queries,
        repaired=tuple(results.RepairedFile(file.name, file.content) for file in result.repaired),
        kept=tuple(map(_mapping, result.kept)),
        added=_axioms(result.added),
        warnings=_warnings(session.warnings),
        effort=_effort(session.effort),
    )


def _removal(message: diagnoser_pb2.Removal) -> results.Removal:
    return results.Removal(
        mapping=_mapping(message.mapping),
        axiom=_axiom(message.axiom),
        cells=tuple(message.cells),
        explanation=_explanation(message.explanation) if message.HasField("explanation") else None,
    )


def _explanation(message: problem_pb2.Explanation) -> results.Explanation:
    fault = message.fault
    about_a_class = fault.HasField("unsatisfiable_class")
    return results.Explanation(
        fault=_word(fault, "status"),
        description=fault.description,
        unsatisfiable_class=_entity(fault.unsatisfiable_class) if about_a_class else None,
        mappings=_axioms(message.mappings),
        axioms=_axioms(message.axioms),
        minimal=message.minimal,
    )


def _axioms(messages: Iterable[common_pb2.Axiom]) -> tuple[results.Axiom, ...]:
    return tuple(map(_axiom, messages))


def _axiom(message: common_pb2.Axiom) -> results.Axiom:
    return results.Axiom(
        functional=message.functional,
        text=message.text,
        entities=tuple(map(_entity, message.entities)),
        ontology=message.ontology if message.HasField("ontology") else None,
        mapping=_mapping(message.mapping) if message.HasField("mapping") else None,
    )


def _entity(message: common_pb2.Entity) -> results.Entity:
    return results.Entity(
        iri=message.iri,
        kind=_word(message, "kind"),
        label=message.label,
        ontology=message.ontology if message.HasField("ontology") else None,
        description=message.description,
        parents=tuple(message.parents),
    )


def _mapping(message: common_pb2.Mapping) -> results.Mapping:
    confidence = message.confidence if message.HasField("confidence") else 1.0
    return results.Mapping(message.source, message.target, message.relation or "=", confidence)


def _ignored_cells(
    messages: Iterable[diagnoser_pb2.IgnoredCell],
) -> tuple[results.IgnoredCell, ...]:
    return tuple(results.IgnoredCell(m.cell, _mapping(m.mapping), m.reason) for m in messages)


def _warnings(messages: Iterable[common_pb2.Warning]) -> tuple[results.Caveat, ...]:
    return tuple(results.Caveat(m.code, m.message, m.count, m.example) for m in messages)


def _quality(message: diagnoser_pb2.Quality) -> results.Quality:
    return results.Quality(message.precision, message.recall, message.f_measure)


def _effort(message: problem_pb2.Effort) -> results.Effort:
    return results.Effort(
        message.reasoner_calls, message.hermit_calls, message.conflicts, message.seconds
    )


def _word(message: Any, field: str) -> Any:
    """An enum field in lower case and without its prefix: STATUS_NOT_DL is "not_dl"."""
    values = message.DESCRIPTOR.fields_by_name[field].enum_type.values_by_number
    unspecified = values[0]  # Stands in for a value that a later release has added.
    name = values.get(getattr(message, field), unspecified).name
    return name.removeprefix(unspecified.name.removesuffix("UNSPECIFIED")).lower()
