"""Why axioms are inconsistent or outside OWL 2 DL, or why classes are unsatisfiable.

The cause of an unsatisfiable class is found by shrinking its contradiction until no class at all is
unsatisfiable without any one axiom. The class that this still breaks is a root, and the one that we
started from is either that root or derived from it.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ontomend_common.budget import OutOfTime
from ontomend_diagnoser.contradictions import Contradiction, Contradictions
from ontomend_diagnoser.instance import Instance
from ontomend_diagnoser.statements import Entity, Explanation, Fault, Status


@dataclass(frozen=True, slots=True)
class Cause:
    explanation: Explanation
    derived_classes: int = 0


@dataclass(frozen=True, slots=True)
class Explained:
    status: Status
    causes: list[Cause]
    unsatisfiable_classes: int
    timed_out: bool


def explain(instance: Instance, class_name: str = "") -> Explained:
    """Explain every fault, or that of one class."""
    table, required = instance.table, instance.standard.required
    if class_name:
        required = replace(required, only_classes=(table.find_class(class_name).iri,))
    table.effort.activity = "Checking coherence"
    found = table.all_faults(instance.repaired(frozenset()), required)

    search = _Search(instance)
    timed_out = found.status is Status.UNDECIDED
    try:
        if found.status is Status.INCOHERENT and not class_name:
            search.trace(found.unsatisfiable_classes)
        elif faults := [each for each in found.conflicts.values() if each.status is found.status]:
            search.justify(faults[0], every=not class_name)
    except OutOfTime:
        timed_out = True
    return Explained(found.status, search.causes(), len(found.unsatisfiable_classes), timed_out)


class _Search:
    """Collects causes, so that those found are there if time runs out."""

    def __init__(self, instance: Instance) -> None:
        self._effort, self._suspects = instance.table.effort, instance.suspects.by_trust
        self._contradictions = Contradictions(instance)
        self._causes: list[Contradiction] = []
        self._roots: dict[str, int] = {}
        self._derived: dict[str, int] = {}

    def justify(self, fault: Fault, every: bool) -> None:
        """Find a minimal contradiction with this fault, or `every` one that one check shows."""
        self._effort.activity = "Finding the cause"
        for rough in self._contradictions.behind(fault, self._suspects)[: None if every else 1]:
            if self._known_cause(rough) is None:
                self._causes.append(self._contradictions.minimised(rough, same_fault=True))

    def trace(self, classes: Sequence[Entity]) -> None:
        """Put each unsatisfiable class down to a root."""
        for number, entity in enumerate(classes, 1):
            self._effort.activity = f"Tracing unsatisfiable class {number:,} of {len(classes):,}"
            if entity.iri not in self._roots:
                fault = Fault(Status.INCOHERENT, unsatisfiable_class=entity)
                rough = self._contradictions.behind(fault, self._suspects)[0]
                cause = self._known_cause(rough)
                self._derived[entity.iri] = self._root_cause(rough) if cause is None else cause

    def causes(self) -> list[Cause]:
        """Those with the most derived classes first."""
        derived = Counter(cause for iri, cause in self._derived.items() if iri not in self._roots)
        self._contradictions.look_up(self._causes)
        causes = [
            Cause(self._contradictions.spell_out(contradiction), derived[number])
            for number, contradiction in enumerate(self._causes)
        ]
        return sorted(causes, key=lambda cause: -cause.derived_classes)

    def _known_cause(self, rough: Contradiction) -> int | None:
        return next((n for n, c in enumerate(self._causes) if c.axioms <= rough.axioms), None)

    def _root_cause(self, rough: Contradiction) -> int:
        cause = self._contradictions.minimised(rough)
        root = cause.fault.unsatisfiable_class.iri if cause.fault.unsatisfiable_class else ""
        if root not in self._roots:
            self._roots[root] = len(self._causes)
            self._causes.append(cause)
        return self._roots[root]
