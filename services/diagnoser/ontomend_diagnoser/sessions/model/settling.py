"""How much an answer about a suspect would settle.

A faulty alignment has millions of diagnoses, and the few that lead differ in a handful of mappings.
They hide the mapping that is in most of the conflicts, so this looks at the conflicts themselves. A
no resolves those that hold the suspect. A yes removes its rivals, each of which is a conflict with
it alone, and so resolves all of theirs. To ask where the most are expected to be resolved is the
greedy rule for stochastic set cover.

Here 1 is the rival of 2 and of 3, and only 4 is likely to be wrong:

>>> conflicts = [frozenset(each) for each in [(1, 2), (1, 3), (2, 4), (3, 5, 6)]]
>>> expected_gains(conflicts, lambda suspect: 0.75 if suspect == 4 else 0.25)
{1: 3.5, 2: 2.75, 3: 2.0, 4: 1.25, 5: 0.25, 6: 0.25}
"""

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Final

from ontomend_diagnoser.search.memory import by_suspect
from ontomend_diagnoser.search.verdicts import Conflict

_MOST_ORDERS: Final = 8
_SUSPECTS_SURVEYED: Final = 6000


def survey(
    by_trust: Sequence[int], refute: Callable[[Sequence[int]], Sequence[Conflict]]
) -> Iterator[Conflict]:
    """A broad sample of the conflicts that cheap means find, and the same one every time.

    One order of the suspects shows about one conflict for each that it would give up, so several
    are tried. A grave fault hides the others, so each order is tried until it shows no more.
    """
    for order in _orders(by_trust):
        while found := refute(order):
            yield from found
            rank = {suspect: at for at, suspect in enumerate(order)}
            given_up = {max(conflict, key=rank.__getitem__) for conflict in found}
            order = [suspect for suspect in order if suspect not in given_up]


def expected_gains(
    conflicts: Iterable[Conflict], fault_probability: Callable[[int], float]
) -> dict[int, float]:
    """For each suspect in a conflict, the expected number that an answer about it resolves."""
    holding = by_suspect(conflicts)

    def gain(suspect: int) -> float:
        rivals = set[int]().union(*(c for c in holding[suspect] if len(c) == 2)) - {suspect}
        by_yes = len(set[Conflict]().union(*(holding[rival] for rival in rivals)))
        wrong = fault_probability(suspect)
        return wrong * len(holding[suspect]) + (1 - wrong) * by_yes

    return {suspect: gain(suspect) for suspect in sorted(holding)}


def _orders(by_trust: Sequence[int]) -> Iterator[Sequence[int]]:
    yield by_trust
    yield by_trust[::-1]
    chance = random.Random(0)
    for _ in range(2, min(_MOST_ORDERS, _SUSPECTS_SURVEYED // max(len(by_trust), 1))):
        yield chance.sample(by_trust, len(by_trust))
