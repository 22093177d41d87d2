"""The report for programs. Within a format version, keys are added and never changed."""

import json
from typing import Final

from ontomend.common.v1 import common_pb2
from ontomend.diagnoser.v1 import diagnoser_pb2, problem_pb2
from ontomend_diagnoser.report.about import About, after

FORMAT_VERSION: Final = 1

Json = dict[str, object]


def render(result: diagnoser_pb2.RepairResponse, about: About) -> str:
    status, unsatisfiable = after(result, about)
    measured = result.HasField("quality_before")
    record = {
        "format_version": FORMAT_VERSION,
        "ontologies": list(about.ontologies),
        "alignment": about.alignment,
        "verified": result.verified,
        "minimal": result.minimal,
        "optimal": result.optimal,
        "removed_confidence": result.removed_confidence,
        "lower_bound": result.lower_bound if result.HasField("lower_bound") else None,
        "before": {
            "status": _status(about.status_before),
            "cells": result.cells_before,
            "unsatisfiable_classes": about.unsatisfiable_before,
            "quality": _quality(result.quality_before) if measured else None,
        },
        "after": {
            "status": _status(status),
            "cells": result.cells_after,
            "unsatisfiable_classes": unsatisfiable,
            "quality": _quality(result.quality_after) if measured else None,
        },
        "warnings": [
            {"code": w.code, "message": w.message, "count": w.count, "example": w.example}
            for w in result.warnings
        ],
        "ignored_cells": [
            {"cell": ignored.cell, **_mapping(ignored.mapping), "reason": ignored.reason}
            for ignored in result.ignored_cells
        ],
        "removed": [_removal(removal) for removal in result.removed],
    }
    return json.dumps(record, ensure_ascii=False, indent=2) + "\n"


def _status(status: "common_pb2.Status.ValueType") -> str:
    name = common_pb2.Status.Name(status or common_pb2.STATUS_UNDECIDED)
    return name.removeprefix("STATUS_").lower()


def _quality(quality: diagnoser_pb2.Quality) -> Json:
    return {name: getattr(quality, name) for name in ("precision", "recall", "f_measure")}


def _mapping(mapping: common_pb2.Mapping) -> Json:
    return {
        "source": mapping.source,
        "target": mapping.target,
        "relation": mapping.relation or "=",
        "confidence": mapping.confidence if mapping.HasField("confidence") else None,
    }


def _removal(removal: diagnoser_pb2.Removal) -> Json:
    labels = {entity.iri: entity.label for entity in removal.axiom.entities}
    explained = removal.HasField("explanation")
    return {
        **_mapping(removal.mapping),
        "source_label": labels.get(removal.mapping.source),
        "target_label": labels.get(removal.mapping.target),
        "cells": list(removal.cells),
        "explanation": _explanation(removal.explanation) if explained else None,
    }


def _explanation(explanation: problem_pb2.Explanation) -> Json:
    fault = explanation.fault
    return {
        "status": _status(fault.status),
        "unsatisfiable_class": fault.unsatisfiable_class.iri or None,
        "description": fault.description,
        "minimal": explanation.minimal,
        "mappings": [
            {**_mapping(axiom.mapping), **_axiom(axiom)} for axiom in explanation.mappings
        ],
        "axioms": [
            {**_axiom(axiom), "ontology": axiom.ontology if axiom.HasField("ontology") else None}
            for axiom in explanation.axioms
        ],
    }


def _axiom(axiom: common_pb2.Axiom) -> Json:
    return {"text": axiom.text, "functional": axiom.functional}
