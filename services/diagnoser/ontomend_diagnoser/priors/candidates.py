"""A mapping while it is weighed: what speaks against it, and how much speaks for it."""

from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Final

from ontomend_diagnoser.priors.names import Likeness
from ontomend_diagnoser.priors.structure import Fit

NO_EVIDENCE: Final = 0.5
"""The support of a mapping that nothing speaks for or against."""

SUPPORT_OF_FIT: Final = {
    Fit.SAME: 1.0,
    Fit.CLOSE: 0.75,
    Fit.UNKNOWN: 0.5,
    Fit.APART: 0.0,
    Fit.OPPOSED: 0.0,
}


class Rule(StrEnum):
    BUILT_IN = auto()
    UNKNOWN_ENTITY = auto()
    KINDS_DIFFER = auto()
    NAMESAKE = auto()
    RIVAL = auto()
    DOMAIN_OR_RANGE = auto()
    OUT_OF_PLACE = auto()
    WEAK_GUESS = auto()


@dataclass(frozen=True, slots=True)
class Refutation:
    rule: Rule
    reason: str
    """In plain words, with no full stop."""


@dataclass(slots=True)
class Candidate:
    """A mapping from the left ontology's entry `x` to the right one's `y`, and what is found."""

    x: int
    y: int
    relation: str
    likeness: Likeness
    fit: Fit = Fit.UNKNOWN
    refutation: Refutation | None = None
    trusted: bool = False
    """It is a guess of a careful alignment."""

    @property
    def support(self) -> float:
        """From 0 to 1. Names count four times as much as the surroundings."""
        likeness = self.likeness
        by_names = 1.0 if likeness.exact else 0.75 * likeness.similarity
        if self.relation != "=":  # The names of a subsumption are meant to differ.
            by_names = max(by_names, NO_EVIDENCE)
        if self.trusted:
            by_names = (1 + by_names) / 2
        if self.fit is Fit.OPPOSED:  # A ward of a hospital is no ward of a guardian.
            by_names /= 2
        support = 0.01 + 0.98 * (0.8 * by_names + 0.2 * SUPPORT_OF_FIT[self.fit])
        return support / 4 if self.refutation else support
