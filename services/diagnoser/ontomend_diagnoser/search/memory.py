"""What earlier verdicts imply.

A superset of a conflict is a conflict, and a subset of a sound set is sound. A sound set is stored
as the diagnosis that leaves it, which is far smaller. A new test case keeps every conflict, but
may spoil any diagnosis.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import chain

from ontomend_diagnoser.search.inv_quickxplain import linear_search
from ontomend_diagnoser.search.verdicts import Conflict, Diagnosis


class Memory:
    """The conflicts and diagnoses, minimal or not, that are known of one problem."""

    def __init__(
        self,
        suspects: Sequence[int],
        conflicts: Iterable[Conflict] = (),
        diagnoses: Iterable[Diagnosis] = (),
    ) -> None:
        self.suspects = suspects
        """The suspects, the most trusted first."""
        self._rank = {suspect: rank for rank, suspect in enumerate(suspects)}
        # Each conflict is filed under its least trusted suspect. The empty conflict has none.
        self._ending_at: dict[int | None, list[Conflict]] = {}
        self._diagnoses = list(diagnoses)
        self.learn_conflicts(conflicts)

    @property
    def conflicts(self) -> list[Conflict]:
        """The known conflicts."""
        return list(chain.from_iterable(self._ending_at.values()))

    def learn_conflicts(self, conflicts: Iterable[Conflict]) -> None:
        for conflict in conflicts:
            peers = self._ending_at.setdefault(self._end(conflict), [])
            if not any(map(conflict.issuperset, peers)):
                peers[:] = [*(peer for peer in peers if not conflict < peer), conflict]

    def learn_diagnosis(self, removed: Diagnosis) -> None:
        self._diagnoses.append(removed)

    def knows_diagnosis(self, removed: Diagnosis) -> bool:
        """Whether the rest is known to be sound."""
        return any(map(removed.issuperset, self._diagnoses))

    def knows_sound(self, kept: Set[int]) -> bool:
        return any(map(kept.isdisjoint, self._diagnoses))

    def knows_faulty(self, kept: Set[int]) -> bool:
        return next(self.conflicts_within(kept), None) is not None

    def conflicts_within(self, kept: Set[int]) -> Iterator[Conflict]:
        """The known conflicts among some suspects."""
        for last in (None, *kept):
            yield from (conflict for conflict in self._ending_at.get(last, ()) if conflict <= kept)

    def union_without_conflict(self, subsets: Iterable[Set[int]]) -> set[int]:
        """The union of each subset that completes no known conflict with those taken before it."""
        holding = by_suspect(self.conflicts)
        union: set[int] = set()
        for subset in subsets:
            new = subset - union
            union |= new
            if any(conflict <= union for suspect in new for conflict in holding[suspect]):
                union -= new
        return union

    def preferred_diagnosis(self, keep: Set[int] = frozenset()) -> Diagnosis | None:
        """What Inv-QuickXPlain returns if the known conflicts are all that there are."""
        if self.knows_faulty(keep):
            return None
        # What must be kept counts as the most trusted, so its conflicts end at another suspect.
        ending_at, moved = self._ending_at.copy(), defaultdict(list)
        for suspect in keep:
            for conflict in ending_at.pop(suspect, ()):
                moved[self._end(conflict - keep)].append(conflict)
        lasts = self.by_trust(s for s in ending_at.keys() | moved.keys() if s is not None)
        return linear_search((s, chain(ending_at.get(s, ()), moved.get(s, ()))) for s in lasts)

    def by_trust(self, suspects: Iterable[int]) -> list[int]:
        """Some suspects, the most trusted first."""
        return sorted(suspects, key=self._rank.__getitem__)

    def _end(self, conflict: Conflict) -> int | None:
        return max(conflict, key=self._rank.__getitem__, default=None)


def by_suspect(conflicts: Iterable[Conflict]) -> defaultdict[int, set[Conflict]]:
    """The conflicts that each suspect is in."""
    holding = defaultdict(set)
    for conflict in conflicts:
        for suspect in conflict:
            holding[suspect].add(conflict)
    return holding
