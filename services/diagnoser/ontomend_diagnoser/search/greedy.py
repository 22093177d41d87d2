"""A cheap diagnosis, with no claim that it is the cheapest, by the greedy rule (Chvátal, 1979).

The preferred diagnosis keeps a trusted suspect whatever that costs. If `a` is in the conflicts
{a, b}, {a, c} and {a, d}, and is trusted a little more than the others, all three of them go. The
greedy rule gives up `a`, as it costs the least for each conflict that it settles.
"""

import heapq
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set

from ontomend_diagnoser.search.memory import Memory, by_suspect
from ontomend_diagnoser.search.verdicts import Conflict, Diagnosis


def cheap_diagnosis(memory: Memory, costs: Mapping[int, float], keep: Set[int]) -> Diagnosis | None:
    """A minimal hitting set of the known conflicts that spares `keep`, if there is one.

    In each group of conflicts it is the preferred one, unless the greedy one costs less.
    """
    if not (preferred := memory.preferred_diagnosis(keep)):
        return preferred
    removed: set[int] = set()
    for group in groups(conflict - keep for conflict in memory.conflicts):
        suspects = memory.by_trust(frozenset[int]().union(*group))
        choices = [preferred.intersection(suspects)]
        if len(choices[0]) > 1:
            greedy = greedy_hitting_set(group, suspects, costs)
            # Later choices may have made earlier ones needless.
            if minimal := Memory(suspects, group).preferred_diagnosis({*suspects} - greedy):
                choices.append(minimal)
        removed |= min(choices, key=lambda choice: math.fsum(costs[each] for each in choice))
    return frozenset(removed)


def greedy_hitting_set(
    conflicts: Iterable[Conflict], by_trust: Sequence[int], costs: Mapping[int, float]
) -> frozenset[int]:
    """Again and again, the suspect that costs the least for each conflict that it newly hits."""
    holding = by_suspect(conflicts)
    queue = [(0.0, -rank, suspect) for rank, suspect in enumerate(by_trust)]
    heapq.heapify(queue)
    chosen = set()
    # A price only rises, so one that is still right at the head of the queue is the least.
    while queue:
        price, tie, suspect = heapq.heappop(queue)
        if not (unhit := holding[suspect]):
            continue
        if (now := costs[suspect] / len(unhit)) > price:
            heapq.heappush(queue, (now, tie, suspect))
            continue
        chosen.add(suspect)
        for conflict in [*unhit]:
            for member in conflict:
                holding[member].remove(conflict)
    return frozenset(chosen)


def groups(conflicts: Iterable[Conflict]) -> Iterator[frozenset[Conflict]]:
    """The connected components, where conflicts that share a suspect are connected."""
    holding = by_suspect(conflicts)
    while holding:
        group: set[Conflict] = set()
        _, reached = holding.popitem()
        while reached:
            if (conflict := reached.pop()) not in group:
                group.add(conflict)
                reached.update(*(holding.pop(suspect, ()) for suspect in conflict))
        yield frozenset(group)
