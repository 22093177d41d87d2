"""The axioms that may be given up, and the fault probabilities that rank them."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, replace

from ontomend_common.errors import Failure, Reason
from ontomend_diagnoser.problem.evidence import CellEvidence
from ontomend_diagnoser.problem.mappings import Mappings
from ontomend_diagnoser.reasoner.gateway import Table
from ontomend_diagnoser.reasoner.statements import Axioms

_DEFAULT_FAULT_PROBABILITY = 0.01
# Four real alignments in ten give every cell a confidence of 1, and some of those cells are wrong.
_LEAST_PROBABILITY = 0.001


@dataclass(frozen=True, slots=True)
class Suspects:
    """The axioms that may be given up."""

    by_trust: tuple[int, ...]
    """The most trusted first."""
    priors: Mapping[int, float]
    mappings: Mappings | None
    """The alignments that they come from, if any."""
    evidence: CellEvidence | None = None
    """What the priors rest on, unless that is the confidences alone."""

    def fault_probability(self, suspect: int) -> float:
        """How likely a suspect is to be wrong. It is never 0 or 1."""
        return min(max(self.priors[suspect], _LEAST_PROBABILITY), 1 - _LEAST_PROBABILITY)

    def without(self, axioms: Set[int]) -> "Suspects":
        return replace(self, by_trust=tuple(s for s in self.by_trust if s not in axioms))

    def in_directions(self, certain: Iterable[int]) -> "Suspects":
        """With the two directions of each equivalence in its place, and as trusted as it was."""
        directions = self.mappings.directions if self.mappings else {}
        priors: dict[int, float] = {}
        for suspect in self.by_trust:
            for part in directions.get(suspect, (suspect,)):
                priors.setdefault(part, self.priors[suspect])
        return replace(self, by_trust=tuple(priors), priors=priors).without({*certain})


def rank_suspects(
    stated: Mappings | Sequence[int],
    certain: Set[int],
    given: Mapping[str, float],
    table: Table,
    evidence: CellEvidence | None = None,
) -> Suspects:
    """The stated mappings or axioms that are not `certain`. A later source overrides an earlier."""
    if isinstance(stated, Mappings):
        priors = {s: 1 - stated.cells[s].score for s in stated.by_confidence()}
        priors |= evidence.priors if evidence else {}
    else:
        priors = dict.fromkeys(reversed(stated), _DEFAULT_FAULT_PROBABILITY)
    priors = {suspect: prior for suspect, prior in priors.items() if suspect not in certain}
    priors |= _given_probabilities(given, tuple(priors), table)
    by_trust = tuple(sorted(priors, key=priors.__getitem__))
    return Suspects(by_trust, priors, stated if isinstance(stated, Mappings) else None, evidence)


def _given_probabilities(
    given: Mapping[str, float], suspects: tuple[int, ...], table: Table
) -> dict[int, float]:
    if not given:
        return {}
    texts = tuple(sorted(given))
    described = [axiom.functional for axiom in table.describe(Axioms(suspects, texts))]
    ids = dict(zip(described, suspects, strict=False))
    probabilities = {}
    for text, functional in zip(texts, described[len(suspects) :], strict=True):
        if not 0 <= given[text] <= 1:
            message = f"The fault probability of {text!r} is {given[text]}, not from 0 to 1."
            raise Failure(Reason.INVALID_REQUEST, message)
        if functional not in ids:
            message = f"A fault probability is given for {text!r}, which is not a suspect."
            raise Failure(Reason.INVALID_REQUEST, message)
        probabilities[ids[functional]] = given[text]
    return probabilities
