"""What can be said of a set of suspects, and who says it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

Conflict = frozenset[int]
Diagnosis = frozenset[int]


@dataclass(frozen=True, slots=True)
class Sound:
    """The suspects are proven sound."""


@dataclass(frozen=True, slots=True)
class Faulty:
    """The suspects are proven to hold these conflicts: at least one, and not always minimal."""

    conflicts: tuple[Conflict, ...]


@dataclass(frozen=True, slots=True)
class Undecided:
    """Nothing was proven either way."""


Verdict = Sound | Faulty | Undecided


class Judge(Protocol):
    """Gives verdicts. The order of the suspects changes only which conflicts come back."""

    def check(self, suspects: Sequence[int], /) -> Verdict:
        """Decide, if time allows."""

    def refute(self, suspects: Sequence[int], /) -> Faulty | Undecided:
        """Look for conflicts by cheap means, which may miss any."""
