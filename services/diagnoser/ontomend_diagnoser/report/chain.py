"""A conflict as numbered statements, in an order that can be followed from start to clash."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Final

from ontomend.common.v1 import common_pb2
from ontomend.diagnoser.v1 import problem_pb2

# The constructs that rule something out. Without them, all can be satisfied at once.
_PROHIBITIONS: Final = (
    "Disjoint",
    "ComplementOf(",
    "DifferentIndividuals(",
    "Negative",
    "MaxCardinality(",
    "ExactCardinality(",
    "Functional",
    "Irreflexive",
    "Asymmetric",
    "DataPropertyRange(",
    "owl#Nothing>",
)


class Role(StrEnum):
    REMOVED = auto()
    KEPT = auto()
    AXIOM = auto()
    CLASH = auto()


@dataclass(frozen=True, slots=True)
class Statement:
    number: int
    role: Role
    axiom: common_pb2.Axiom

    @property
    def is_mapping(self) -> bool:
        return self.role in (Role.REMOVED, Role.KEPT)


def chain(explanation: problem_pb2.Explanation) -> list[Statement]:
    """From the class that breaks along shared entities, and the axioms that clash at the end."""
    mappings, axioms = explanation.mappings, explanation.axioms
    steps = [(Role.KEPT if at else Role.REMOVED, axiom) for at, axiom in enumerate(mappings)]
    steps += [(Role.AXIOM, axiom) for axiom in axioms if not _prohibits(axiom)]
    order = _walk([axiom for _, axiom in steps], explanation.fault.unsatisfiable_class.iri)
    ordered = [steps[at] for at in order]
    ordered += [(Role.CLASH, axiom) for axiom in axioms if _prohibits(axiom)]
    return [Statement(number, *step) for number, step in enumerate(ordered, 1)]


def _prohibits(axiom: common_pb2.Axiom) -> bool:
    constructs = axiom.functional
    for entity in axiom.entities:  # whose names may hold any word
        if entity.HasField("ontology"):
            constructs = constructs.replace(f"<{entity.iri}>", "")
    return any(word in constructs for word in _PROHIBITIONS)


def _walk(axioms: Sequence[common_pb2.Axiom], start: str) -> list[int]:
    """Depth first, so that each statement picks up where an earlier one stopped."""
    waiting = {at: [entity.iri for entity in axiom.entities] for at, axiom in enumerate(axioms)}
    order, reached = [], [start]
    while waiting:
        found = (at for at, iris in waiting.items() if reached and reached[-1] in iris)
        step = next(found, None) if reached else min(waiting)
        if step is None:
            reached.pop()
        else:
            order.append(step)
            reached += [iri for iri in waiting.pop(step) if iri not in reached]
    return order
