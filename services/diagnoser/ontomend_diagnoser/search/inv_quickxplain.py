"""Inv-QuickXPlain: one minimal diagnosis, by halving, with no conflict computed first.

This is the paper's pseudocode without its slips: the test is for soundness, the base case looks at
the candidates, and the halves do not overlap.

>>> conflicts = [{1, 3}, {2, 4}, {3, 5}, {3, 4}]
>>> sorted(inv_quickxplain([1, 2, 3, 4, 5], lambda kept: not any(c <= kept for c in conflicts)))
[2, 3]
"""

from collections.abc import Callable, Sequence

from ontomend_diagnoser.search.verdicts import Diagnosis


def inv_quickxplain(
    suspects: Sequence[int], is_sound: Callable[[frozenset[int]], bool]
) -> Diagnosis | None:
    """The minimal diagnosis that gives up early suspects first, or None if there is none."""
    everything = frozenset(suspects)

    def find(removed: Diagnosis, added: frozenset[int], candidates: Sequence[int]) -> Diagnosis:
        if added and is_sound(everything - removed):
            return frozenset()
        if len(candidates) == 1:
            return frozenset(candidates)
        half = len(candidates) // 2
        first, second = candidates[:half], candidates[half:]
        d2 = find(removed.union(first), frozenset(first), second)
        d1 = find(removed | d2, d2, first)
        return d1 | d2

    if not is_sound(frozenset()):
        return None
    if is_sound(everything):
        return frozenset()
    return find(frozenset(), frozenset(), suspects)
