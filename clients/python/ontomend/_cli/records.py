"""Parts of results that several commands print as JSON. These keys are kept for good."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from ontomend._results import Axiom, Caveat, Effort, Explanation, IgnoredCell

Record = dict[str, Any]


def axioms(axioms: Sequence[Axiom]) -> Record:
    """The same axioms for programs, for people, and as the mappings that they stand for."""
    return {
        "axioms": [axiom.functional for axiom in axioms],
        "text": [axiom.text for axiom in axioms],
        "mappings": [axiom.mapping._asdict() for axiom in axioms if axiom.mapping],
    }


def explanation(explanation: Explanation) -> Record:
    unsatisfiable = explanation.unsatisfiable_class
    return {
        "fault": explanation.fault,
        "description": explanation.description,
        "unsatisfiable_class": unsatisfiable.iri if unsatisfiable else None,
        **axioms((*explanation.mappings, *explanation.axioms)),
        "minimal": explanation.minimal,
    }


def ignored_cells(cells: Sequence[IgnoredCell]) -> list[Record]:
    return [{"cell": c.cell, **c.mapping._asdict(), "reason": c.reason} for c in cells]


def footer(warnings: Sequence[Caveat], effort: Effort) -> Record:
    return {"warnings": [asdict(warning) for warning in warnings], "effort": asdict(effort)}
