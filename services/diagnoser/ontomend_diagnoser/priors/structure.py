"""Whether what surrounds two entities is mapped too: parents, children, domains and ranges."""

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from enum import Enum, auto
from itertools import islice, product
from typing import Final

from ontomend_diagnoser.priors.lexicon import Lexicon

_MOST_CHILDREN: Final = 100


class Fit(Enum):
    """How well the surroundings of two entities correspond."""

    SAME = auto()
    CLOSE = auto()
    UNKNOWN = auto()
    APART = auto()
    OPPOSED = auto()

    @property
    def disagrees(self) -> bool:
        return self is Fit.APART or self is Fit.OPPOSED


class Side:
    """One ontology of a pair, and the counterparts that its entities have in the other."""

    def __init__(self, own: Lexicon, other: Lexicon) -> None:
        self.own, self.other = own, other
        self._partners: defaultdict[int, set[int]] = defaultdict(set)
        self._namesakes: dict[int, set[int]] = {}

    def namesakes(self, entity: int, *, loose: bool = False) -> Set[int]:
        """The other's entities of its kind that share an exact name with it, or any if `loose`."""
        if not loose and entity in self._namesakes:
            return self._namesakes[entity]
        entry, others = self.own.entries[entity], self.other.entries
        found = {
            position
            for wording in self.own.wordings[entity]
            for position, exact in self.other.called(wording.words).items()
            if (loose or (exact and wording.exact)) and others[position].kind is entry.kind
        }
        return found if loose else self._namesakes.setdefault(entity, found)

    def adds_words(self, entity: int, theirs: int) -> bool:
        """Whether a name of `theirs` has all the words of one of the entity's, and more."""
        own, others = self.own.wordings[entity], self.other.wordings[theirs]
        return any({*x.words} < {*y.words} for x in own for y in others)

    def pair(self, entity: int, partner: int) -> None:
        """Take a mapping for right."""
        self._partners[entity].add(partner)

    def counterparts(self, entities: Iterable[int]) -> set[int]:
        """What they are mapped to, and their namesakes."""
        found: set[int] = set()
        for entity in entities:
            found.update(self._partners.get(entity, ()), self.namesakes(entity))
        return found

    def has_counterpart(self, entities: Sequence[int], among: Sequence[int]) -> bool:
        """Whether any of them has. Mappings are tried first, as they are quicker to look up."""
        for entity in entities:
            if entity in self._partners and not self._partners[entity].isdisjoint(among):
                return True
        return not self.counterparts(entities).isdisjoint(among)

    def lies_below(self, entity: int, theirs: int) -> bool:
        """Whether a counterpart of the entity is `theirs`, or is told to be below that."""
        counterparts = self.counterparts([entity])
        return theirs in counterparts or any(
            theirs in self.other.ancestors(c) for c in counterparts
        )

    def lies_above(self, entity: int, theirs: int) -> bool:
        """Whether a counterpart of the entity is told to be above `theirs`."""
        return not self.counterparts([entity]).isdisjoint(self.other.ancestors(theirs))


def fit_of_parents(left: Side, right: Side, x: int, y: int) -> Fit:
    """SAME if they have corresponding parents, and CLOSE if one's parent is the other's ancestor.

    Otherwise, given that both have parents, they are APART if those of one have counterparts. They
    are OPPOSED if each is told to be something that the other is not, as homonyms are.
    """
    above_x, above_y = left.own.above(x), right.own.above(y)
    if not above_x or not above_y:
        return Fit.UNKNOWN
    if left.has_counterpart(above_x, among=above_y):
        return Fit.SAME
    of_x, of_y = left.counterparts(above_x), right.counterparts(above_y)
    for expected, lexicon, entity in (of_x, right.own, y), (of_y, left.own, x):
        if expected and not expected.isdisjoint(lexicon.ancestors(entity, neighbours=True)):
            return Fit.CLOSE
    if not (of_x or of_y):
        return Fit.UNKNOWN
    opposed = (of_x or _strays(left, x, y)) and (of_y or _strays(right, y, x))
    return Fit.OPPOSED if opposed else Fit.APART


def _strays(side: Side, entity: int, partner: int) -> bool:
    """Whether the nearest ancestor that has counterparts has none above the partner."""
    nearest = next(filter(None, (side.counterparts([a]) for a in side.own.ancestors(entity))), None)
    return nearest is not None and nearest.isdisjoint(side.other.ancestors(partner))


def stray_child(left: Side, right: Side, x: int, y: int) -> str:
    """If the counterparts of their children all lie elsewhere, one of those in words. Or else "".

    A counterpart that has no parents lies nowhere, and says nothing.
    """
    found = ""
    for side, entity, partner in (left, x, y), (right, y, x):
        own, other = side.own, side.other
        for child in islice(own.below(entity), _MOST_CHILDREN):
            for counterpart in filter(other.above, side.counterparts([child])):
                if partner in other.ancestors(counterpart, neighbours=True):
                    return ""
                found = found or (
                    f"{own.label(child)} goes with {own.label(entity)} in {own.name}, "
                    f"but not with {other.label(partner)} in {other.name}"
                )
    return found


def fit_of_classes(left: Side, right: Side, xs: Sequence[int], ys: Sequence[int]) -> Fit:
    """Of two domains or two ranges: SAME if they correspond, and CLOSE if one step apart."""
    if not xs or not ys:
        return Fit.UNKNOWN
    if all(left.counterparts([x]) & {*ys} for x in xs) and all(
        right.counterparts([y]) & {*xs} for y in ys
    ):
        return Fit.SAME
    close = _is_near(left, xs, ys) and _is_near(right, ys, xs)
    return Fit.CLOSE if close else Fit.APART


def overlap(left: Side, right: Side, xs: Sequence[int], ys: Sequence[int]) -> bool:
    """Of two domains or two ranges: whether a member of one lies within a member of the other."""
    return any(
        side.lies_below(own, theirs) or side.lies_above(own, theirs)
        for x, y in product(xs, ys)
        for side, own, theirs in ((left, x, y), (right, y, x))
    )


def _is_near(side: Side, xs: Sequence[int], ys: Sequence[int]) -> bool:
    """Whether each of `xs` corresponds to one of `ys`, or to a parent or a child of one."""
    around = {*ys, *(parent for y in ys for parent in side.other.entries[y].parents)}
    return all(
        side.counterparts([x]) & around or side.counterparts(side.own.entries[x].parents) & {*ys}
        for x in xs
    )
