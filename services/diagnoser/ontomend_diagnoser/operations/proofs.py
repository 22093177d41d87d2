"""Choosing the suspects that a repair gives up, and proving as much of that as time allows."""

import math
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import count

from ontomend_common.budget import Budget, OutOfTime
from ontomend_common.errors import Failure, Reason
from ontomend_diagnoser.operations.diagnose import DIAGNOSES
from ontomend_diagnoser.operations.job import el_in_reserve
from ontomend_diagnoser.operations.justifications import Justifier, unjustified
from ontomend_diagnoser.operations.results import Proof
from ontomend_diagnoser.priors import NO_EVIDENCE
from ontomend_diagnoser.problem.instance import ProblemInstance
from ontomend_diagnoser.problem.suspects import Suspects
from ontomend_diagnoser.search.memory import Memory
from ontomend_diagnoser.search.settling import shrinking_diagnoses
from ontomend_diagnoser.search.verdicts import Conflict, Diagnosis

# The solver counts in whole numbers, so it takes confidences to twelve decimal places.
_UNITS_IN_ONE = 10**12
_SHARE_FOR_STRICT_ORDER = 1 / 3
_MANY_ROUNDS = 10


class _Unsettled(Exception):
    """The search for the preferred diagnosis keeps meeting new conflicts."""


def default_repair(
    instance: ProblemInstance, keep: frozenset[int], costs: Mapping[int, float] | None = None
) -> Proof:
    """Give up the least trusted first, unless that is seen to be dearer by these `costs`.

    Out of time, at most the EL part is proven.
    """
    reserve = el_in_reserve(instance, lambda el: (el, _diagnosis(el, keep, costs)))
    with reserve as in_el, suppress(OutOfTime):
        try:
            proof = _proven(instance, _diagnosis(instance, keep, costs, _SHARE_FOR_STRICT_ORDER))
        except _Unsettled:
            proof = _settled(instance, keep)
        instance.judge.time_to_shrink = Budget()
        DIAGNOSES.inc()
        return proof
    if in_el:
        return _proven_in_el(instance, *in_el[0], keep)
    if (best := instance.memory.preferred_diagnosis(keep)) is None:
        raise OutOfTime
    # Until some set is proven sound, a conflict may yet turn out to be the background's fault.
    return Proof(best, verified=False, minimal=instance.memory.knows_sound(frozenset()))


def optimal_repair(
    instance: ProblemInstance,
    costs: Mapping[int, float],
    keep: frozenset[int],
    first: Proof,
    share: float,
) -> Proof:
    """The cheapest repair that this share of the time finds, from the default one."""
    from ontomend_diagnoser.search.optimum.optimal import cheapest_diagnosis

    proof, table = replace(first, lower_bound=0.0), instance.table
    if first.optimal or not instance.memory.knows_diagnosis(first.removed):
        return proof
    units = {suspect: round(cost * _UNITS_IN_ONE) for suspect, cost in costs.items()}
    budget = table.budget.within(share * table.budget.remaining)
    with suppress(OutOfTime):
        for best in cheapest_diagnosis(instance.finder, units, keep, budget):
            cost, bound = best.cost / _UNITS_IN_ONE, best.lower_bound / _UNITS_IN_ONE
            proof = replace(
                first, removed=best.diagnosis, optimal=best.is_optimal, lower_bound=bound
            )
            table.effort.activity = (
                f"The best repair so far removes {cost:,.3f} of confidence, "
                f"and none removes less than {bound:,.3f}"
            )
    return proof


def costs_of(suspects: Suspects) -> Mapping[int, float]:
    """What it costs to give up each suspect, or each direction of one. See `Removal.cost`."""
    if (mappings := suspects.mappings) is None:
        return dict.fromkeys(suspects.by_trust, 1.0)
    costs: defaultdict[int, float] = defaultdict(float)
    for suspect in suspects.by_trust:
        parts = mappings.directions.get(suspect, (suspect,))
        for part in parts:
            costs[part] += mappings.cells[suspect].weight / len(parts)
    return costs


def merits_of(suspects: Suspects) -> Mapping[int, float]:
    """How far the evidence for each suspect goes beyond none. Without any, this is empty.

    So no number of mappings that nothing speaks for outweighs one that something does.
    """
    if not (suspects.evidence and suspects.evidence.priors):
        return {}
    return {s: max(1 - suspects.priors[s] - NO_EVIDENCE, 0) for s in suspects.by_trust}


def _proven(instance: ProblemInstance, removed: Diagnosis) -> Proof:
    verified = not instance.table.el_only
    return Proof(removed, verified, minimal=True, optimal=not removed, el_verified=True)


def _settled(instance: ProblemInstance, keep: frozenset[int]) -> Proof:
    """A repair that is verified first, and then made as small as time allows."""
    effort, removed = instance.table.effort, None
    effort.activity = "Giving up more, to have a verified repair in time"
    try:
        for removed in shrinking_diagnoses(instance.finder, keep):
            effort.activity = f"Putting back what can be of {len(removed):,} removals"
    except OutOfTime:
        if removed is None:
            raise
        return replace(_proven(instance, removed), minimal=False, in_order=False)
    if removed is None:  # The fault is in the background, or in what must be kept.
        return _proven(instance, _diagnosis(instance, keep))
    return replace(_proven(instance, removed), in_order=False)


def _diagnosis(
    instance: ProblemInstance,
    keep: frozenset[int],
    costs: Mapping[int, float] | None = None,
    share: float = 1,
) -> Diagnosis:
    """Raises `_Unsettled` if many candidates have failed within this share of the time.

    To shrink one large conflict can take minutes, so that too ends with the share.
    """
    effort, rounds = instance.table.effort, count()
    strict = Budget(share * instance.table.budget.remaining if share < 1 else math.inf)

    def show(removed: Diagnosis) -> None:
        if next(rounds) >= _MANY_ROUNDS:
            instance.judge.time_to_shrink = strict
            if not strict.remaining:
                raise _Unsettled
        total = len(instance.suspects.by_trust)
        what = "mappings" if instance.suspects.mappings else "axioms"
        effort.activity = f"Verifying {total - len(removed):,} of {total:,} {what}"

    removed = instance.finder.diagnosis(keep, show, costs)
    if removed is None and instance.examine_background():
        removed = instance.finder.diagnosis(keep, show, costs)
    if removed is None:
        conflict = min(instance.memory.conflicts_within(keep), key=len)
        instance.first_diagnosis()  # This fails if even giving up everything would not help.
        raise _kept_mappings_conflict(instance, conflict)
    return removed


def _proven_in_el(
    instance: ProblemInstance, el: ProblemInstance, removed: Diagnosis, keep: frozenset[int]
) -> Proof:
    """The repair of the EL part, less one suspect of each other conflict that has been found."""
    missed = (c for c in instance.memory.conflicts if c.isdisjoint(removed) and not c <= keep)
    more = Memory(instance.suspects.by_trust, missed).preferred_diagnosis(keep) or frozenset()
    # The result must own up to what that proof excused and set aside.
    instance.restart(el.suspects, replace(el.soundness, table=instance.table))
    return Proof(removed | more, verified=False, minimal=not more, el_verified=True)


def _kept_mappings_conflict(instance: ProblemInstance, conflict: Conflict) -> Failure:
    fault, members = instance.judge.faults[conflict], instance.memory.by_trust(conflict)
    justifier = Justifier(instance)
    try:
        smallest = justifier.minimised(justifier.of_conflict(members, fault))
    except OutOfTime:
        smallest = unjustified(conflict, fault)
    explanation = justifier.spell_out(smallest)
    lines = [
        f"The mappings to keep conflict: {explanation.fault.description}.",
        *(f"  mapping: {axiom.text}" for axiom in explanation.mappings),
        *(f"  axiom:   {axiom.text}" for axiom in explanation.axioms),
    ]
    return Failure(Reason.KEPT_MAPPINGS_CONFLICT, "\n".join(lines))
