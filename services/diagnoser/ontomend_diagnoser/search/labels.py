"""The labels of a hitting-set tree, and the rule that keeps the tree small.

Both trees label a node with a set that its path misses, and give it a child for each member. Left
at that, a tree reaches the same path in many orders, and grows paths that hold needless suspects.

So a node always takes the earliest label that its path misses, and has only those children whose
paths are minimal hitting sets of the labels up to that one (Kavvadias and Stavropoulos, 2005).
Each such set has exactly one parent. No path comes twice, and none holds the path of a closed node,
so the paper's two pruning rules are met without storing or comparing paths.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

Path = tuple[int, ...]


class Labels:
    """Sets of suspects, numbered in the order in which they were found."""

    def __init__(self, suspects: Sequence[int], known: Iterable[frozenset[int]] = ()) -> None:
        self._rank = {suspect: rank for rank, suspect in enumerate(suspects)}
        self._members: list[list[int]] = []
        # For each suspect, a bit for each label that holds it.
        self._holding: defaultdict[int, int] = defaultdict(int)
        for label in known:
            self.add(label)

    def add(self, label: frozenset[int]) -> int:
        """Take a new label, and return its number."""
        number = len(self._members)
        self._members.append(sorted(label, key=self._rank.__getitem__, reverse=True))
        for suspect in label:
            self._holding[suspect] |= 1 << number
        return number

    def first_missed(self, path: Path) -> int | None:
        """The number of the earliest label that is disjoint from a path."""
        hit = 0
        for suspect in path:
            hit |= self._holding[suspect]
        number = (~hit & (hit + 1)).bit_length() - 1
        return number if number < len(self._members) else None

    def children(self, path: Path, number: int) -> Iterator[Path]:
        """The paths below a node that has this label, the least trusted suspect first."""
        earlier = (1 << number) - 1
        once = twice = 0
        for suspect in path:
            twice |= once & self._holding[suspect]
            once |= self._holding[suspect]
        # A suspect is needed on the path as long as some label is hit by it alone.
        hit_alone = [self._holding[suspect] & earlier & ~twice for suspect in path]
        for suspect in self._members[number]:
            missed = ~self._holding[suspect]
            if all(labels & missed for labels in hit_alone):
                yield (*path, suspect)
