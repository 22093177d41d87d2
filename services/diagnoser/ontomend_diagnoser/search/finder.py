"""Finders give the trees their labels: one diagnosis or one conflict at a time.

`PlainFinder` runs Inv-QuickXPlain as printed, which asks the judge about many sets on its way to
one diagnosis. `FastFinder` computes the same from the remembered conflicts, and has the judge
verify only what that keeps. If it is faulty, the memory learns why, and the search runs again.

Both return the very same diagnosis. Each suspect that the fast one gives up completes a real
conflict with more trusted ones that are kept, so the plain one gives it up too. All the others are
sound together, so the plain one keeps them.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol

from ontomend_common.budget import Budget, OutOfTime
from ontomend_diagnoser.search.greedy import cheap_diagnosis
from ontomend_diagnoser.search.inv_quickxplain import inv_quickxplain
from ontomend_diagnoser.search.memory import Memory
from ontomend_diagnoser.search.quickxplain import quickxplain, trim
from ontomend_diagnoser.search.verdicts import Conflict, Diagnosis, Faulty, Judge, Sound, Undecided


class Finder(Protocol):
    """Answers questions about one problem. One that it cannot decide raises `OutOfTime`."""

    @property
    def suspects(self) -> Sequence[int]:
        """The suspects, the most trusted first."""

    @property
    def budget(self) -> Budget:
        """How long the search may go on."""

    def is_sound(self, kept: Set[int]) -> bool:
        """Whether these suspects are sound together."""

    def diagnosis(self, keep: Set[int] = frozenset()) -> Diagnosis | None:
        """The minimal diagnosis that spares `keep` and gives up the least trusted first.

        There is none if `keep` is a conflict.
        """

    def conflict(self, removed: Set[int] = frozenset()) -> Conflict | None:
        """A conflict that `removed` misses. There is none if `removed` is a diagnosis."""


@dataclass(frozen=True, slots=True)
class PlainFinder:
    """The paper's algorithms as printed: a fresh check for each test, and no memory."""

    suspects: Sequence[int]
    judge: Judge
    budget: Budget = field(default_factory=Budget)

    def is_sound(self, kept: Set[int]) -> bool:
        verdict = self.judge.check([suspect for suspect in self.suspects if suspect in kept])
        if isinstance(verdict, Undecided):
            raise OutOfTime
        return isinstance(verdict, Sound)

    def diagnosis(self, keep: Set[int] = frozenset()) -> Diagnosis | None:
        candidates = [suspect for suspect in reversed(self.suspects) if suspect not in keep]
        return inv_quickxplain(candidates, lambda kept: self.is_sound(kept | keep))

    def conflict(self, removed: Set[int] = frozenset()) -> Conflict | None:
        rest = [suspect for suspect in self.suspects if suspect not in removed]
        return None if self.is_sound(set(rest)) else quickxplain(rest, self.is_sound)


@dataclass(frozen=True, slots=True)
class FastFinder:
    """A `Finder` that never asks the judge what its memory implies."""

    memory: Memory
    judge: Judge
    budget: Budget = field(default_factory=Budget)

    @property
    def suspects(self) -> Sequence[int]:
        return self.memory.suspects

    def diagnosis(
        self,
        keep: Set[int] = frozenset(),
        watch: Callable[[Diagnosis], None] = lambda _: None,
        costs: Mapping[int, float] | None = None,
    ) -> Diagnosis | None:
        """As `Finder.diagnosis`. `watch` sees each candidate before it is verified.

        Given `costs`, it leaves the order of trust where that is seen to cost less.
        """
        candidate = (
            partial(cheap_diagnosis, self.memory, costs)
            if costs
            else self.memory.preferred_diagnosis
        )
        while (removed := candidate(keep)) is not None:
            if self.memory.knows_diagnosis(removed):
                return removed
            watch(removed)
            others = [s for s in self.suspects if s not in removed and s not in keep]
            if self._verify([*self.memory.by_trust(keep), *others]):
                return removed
        return None

    def conflict(self, removed: Set[int] = frozenset()) -> Conflict | None:
        """A conflict that `removed` misses, as small as cheap means can make it."""
        rest = [suspect for suspect in self.suspects if suspect not in removed]
        if (conflict := self._within(rest, self._verify)) is None:
            return None
        return trim(self.memory.by_trust(conflict), lambda fewer: self._within(fewer, self.refute))

    def is_sound(self, kept: Set[int]) -> bool:
        return self._within(kept, self._verify) is None

    def refute(self, kept: Sequence[int]) -> tuple[Conflict, ...]:
        """The conflicts that cheap means find among some suspects, taken in this order."""
        verdict = self.judge.refute(kept)
        conflicts = verdict.conflicts if isinstance(verdict, Faulty) else ()
        self.memory.learn_conflicts(conflicts)
        return conflicts

    def minimal(self, conflicts: Sequence[Conflict], budget: Budget) -> list[Conflict]:
        """A minimal conflict within each known one, or as small a one as `budget` allows.

        That takes proof that each is sound without any one of its suspects. These subsets are tiny,
        so as many as the memory allows are checked at once.
        """
        while True:
            conflicts = [min(self.memory.conflicts_within(c), key=len) for c in conflicts]
            subsets = (conflict - {suspect} for conflict in conflicts for suspect in conflict)
            unproven = [subset for subset in subsets if not self.memory.knows_sound(subset)]
            if not unproven or not budget.remaining:
                return conflicts
            self._verify(self.memory.by_trust(self.memory.union_without_conflict(unproven)))

    def _within(self, kept: Iterable[int], ask: Callable[[list[int]], object]) -> Conflict | None:
        """The smallest known conflict among some suspects, after `ask` if nothing is known."""
        kept = frozenset(kept)
        if not self.memory.knows_faulty(kept) and not self.memory.knows_sound(kept):
            ask(self.memory.by_trust(kept))
        return min(self.memory.conflicts_within(kept), key=len, default=None)

    def _verify(self, kept: Sequence[int]) -> bool:
        match self.judge.check(kept):
            case Sound():
                self.memory.learn_diagnosis(frozenset(self.suspects).difference(kept))
                return True
            case Faulty(conflicts):
                self.memory.learn_conflicts(conflicts)
                return False
            case Undecided():
                raise OutOfTime
