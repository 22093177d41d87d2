"""QuickXPlain: one minimal conflict, by halving (Junker, 2004).

It takes about 2k·log₂(n/k) tests to find a conflict of k among n suspects.

>>> sorted(quickxplain([5, 4, 3, 2, 1], lambda kept: not {2, 4} <= kept))
[2, 4]
"""

from collections.abc import Callable, Sequence

from ontomend_diagnoser.search.verdicts import Conflict


def quickxplain(suspects: Sequence[int], is_sound: Callable[[frozenset[int]], bool]) -> Conflict:
    """The minimal conflict among faulty suspects that ends earliest in their order.

    If `is_sound` wrongly says yes, as it may when it cannot tell, the result is still a conflict.
    """

    def find(kept: frozenset[int], added: frozenset[int], candidates: Sequence[int]) -> Conflict:
        if added and not is_sound(kept):
            return frozenset()
        if len(candidates) == 1:
            return frozenset(candidates)
        half = len(candidates) // 2
        first, second = candidates[:half], candidates[half:]
        c2 = find(kept.union(first), frozenset(first), second)
        c1 = find(kept | c2, c2, first)
        return c1 | c2

    if not suspects or not is_sound(frozenset()):
        return frozenset()
    return find(frozenset(), frozenset(), suspects)


def trim(conflict: Sequence[int], within: Callable[[Sequence[int]], Conflict | None]) -> Conflict:
    """A minimal conflict, by leaving out one suspect at a time, the last first.

    On a conflict that is nearly minimal, this takes half the tests that QuickXPlain does. `within`
    gives a conflict among some suspects, if it finds any.
    """
    rest = conflict
    for suspect in reversed(conflict):
        if suspect in rest and (smaller := within([s for s in rest if s != suspect])) is not None:
            rest = [s for s in rest if s in smaller]
    return frozenset(rest)
