"""Refining an alignment: drop what the evidence refutes, and repair the rest."""

from collections.abc import Set
from dataclasses import replace

from ontomend_common.errors import Failure, Reason
from ontomend_diagnoser.alignments.cells import MappingKey, mapping_of
from ontomend_diagnoser.operations.job import Job
from ontomend_diagnoser.operations.repair import RepairOptions, repair
from ontomend_diagnoser.operations.results import Repair
from ontomend_diagnoser.problem.instance import ProblemInstance
from ontomend_diagnoser.problem.problem import Priors, Problem


def refine(job: Job, problem: Problem, options: RepairOptions) -> Repair:
    """A repair that first drops the refuted mappings, and then the least supported that conflict.

    What it proves minimal or optimal is only the second kind of removal.
    """
    if not problem.alignments:
        raise Failure(Reason.INVALID_REQUEST, "There is no alignment to refine.")
    return repair(job, replace(problem, priors=Priors.EVIDENCE), options, _refuted)


def _refuted(instance: ProblemInstance, keep: Set[MappingKey]) -> dict[int, str]:
    """The refuted cells, but for those that the caller vouches for."""
    mappings, evidence = instance.suspects.mappings, instance.suspects.evidence
    assert mappings is not None
    assert evidence is not None
    cells = mappings.network.cells
    return {at: why for at, why in evidence.refuted.items() if mapping_of(cells[at]) not in keep}
