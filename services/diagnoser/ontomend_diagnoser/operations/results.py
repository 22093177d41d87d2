"""What a repair and a check return, for the API and the report."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from ontomend_common.documents import Document
from ontomend_common.errors import Caveat
from ontomend_diagnoser.alignments import Cell, Format
from ontomend_diagnoser.alignments.quality import Quality
from ontomend_diagnoser.problem.coverage import Coverage
from ontomend_diagnoser.problem.mappings import IgnoredCell
from ontomend_diagnoser.problem.problem import Problem
from ontomend_diagnoser.reasoner.questions import Requirements
from ontomend_diagnoser.reasoner.statements import Axiom, Entity, Explanation, Status
from ontomend_diagnoser.search.verdicts import Diagnosis

OUT_OF_ORDER = "out_of_order"
"""The code of the warning that goes with a proof that is not `in_order`."""


@dataclass(frozen=True, slots=True)
class Proof:
    """A choice of suspects to give up, and what is proven of it."""

    removed: Diagnosis
    verified: bool
    minimal: bool
    optimal: bool = False
    lower_bound: float | None = None
    el_verified: bool = False
    in_order: bool = True
    """False if the search left the order of trust because its time was short."""


@dataclass(frozen=True, slots=True)
class Removal:
    """Mirrors `ontomend.diagnoser.v1.Removal`. An ontology's own axiom has no mapping."""

    mapping: Cell | None
    axiom: Axiom
    positions: Sequence[int]
    explanation: Explanation | None
    evidence: str = ""
    weakened_to: str = ""
    cells: Sequence[Cell] = ()
    """Those at the `positions`."""
    in_reference: bool | None = None
    """Whether the reference alignment has it, if there is one."""
    rejected: bool = False
    """A person rejected it in a session, so it needs no reason."""

    @property
    def cost(self) -> float:
        """Its confidence, or half of that if one direction stays. An ontology's axiom costs 1."""
        return (self.mapping.weight if self.mapping else 1.0) / (2 if self.weakened_to else 1)


@dataclass(frozen=True, slots=True)
class About:
    """What only a report tells: what was asked, and the verdict on the input.

    `excused` counts the classes that are unsatisfiable without any mapping, and so stay that way.
    """

    ontologies: Sequence[str]
    alignment: str
    """The names of all the `alignments`, in one phrase."""
    status_before: Status
    unsatisfiable_before: int | None
    consistency_only: bool = False
    excused: int = 0
    alignments: Sequence[str] = ()
    requirements: Requirements = field(default_factory=Requirements)
    el_only: bool = False
    answers: int | None = None
    """How many answers a session had. A repair has none."""

    @classmethod
    def of(cls, problem: Problem, status: Status, unsatisfiable: int, excused: int = 0) -> "About":
        files = (each.document for each in problem.alignments)
        alignments = [file.name if file else "the given mappings" for file in files]
        is_counted = status not in (Status.UNDECIDED, Status.NOT_DL, Status.INCONSISTENT)
        return cls(
            [each.document.name for each in (*problem.ontologies, *problem.background)],
            ", ".join(alignments),
            status,
            unsatisfiable if is_counted and not problem.consistency_only else None,
            problem.consistency_only,
            excused,
            alignments,
            problem.requirements,
            problem.el_only,
        )


@dataclass(frozen=True, slots=True)
class Repair:
    """Mirrors `ontomend.diagnoser.v1.RepairResponse`, whose `alignment` is `content` here."""

    proof: Proof
    removals: Sequence[Removal]
    kept: Sequence[Cell]
    """A weakened cell is among them, with the relation that stays."""
    content: bytes = b""
    format: Format | None = None
    ignored: Sequence[IgnoredCell] = ()
    caveats: Sequence[Caveat] = ()
    quality_before: Quality | None = None
    quality_after: Quality | None = None
    about: About | None = None
    engine_version: str = ""
    coverage: Coverage = field(default_factory=Coverage)
    repaired: Sequence[Document] = ()
    removed_mapping_set: bytes = b""

    @property
    def removed_confidence(self) -> float:
        return math.fsum(removal.cost for removal in self.removals)

    @property
    def cells_before(self) -> int:
        gone = (removal for removal in self.removals if not removal.weakened_to)
        return len(self.kept) + sum(len(removal.positions) for removal in gone)


@dataclass(frozen=True, slots=True)
class Checked:
    """Mirrors `ontomend.diagnoser.v1.CheckResponse`. `causes` and `about` are for a report."""

    status: Status
    unsatisfiable_classes: Sequence[Entity] = ()
    unsatisfiable_properties: Sequence[Entity] = ()
    detail: str = ""
    violations: Sequence[Explanation] = ()
    causes: Sequence[Explanation] = ()
    """One for each root fault that is no violation."""
    el_verified: bool = False
    ignored: Sequence[IgnoredCell] = ()
    caveats: Sequence[Caveat] = ()
    coverage: Coverage = field(default_factory=Coverage)
    about: About | None = None
