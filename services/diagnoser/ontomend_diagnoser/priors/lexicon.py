"""What one ontology calls its entities, and where it puts them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import chain, islice
from typing import Final
from urllib.parse import unquote

from ontomend_diagnoser.priors.words import Words, is_identifier, local_name, words

# A name that many entities share identifies none of them.
_MOST_NAMESAKES: Final = 10
_MOST_ANCESTORS: Final = 1000


class Kind(Enum):
    """An IRI that is of several kinds is taken for the first that fits."""

    CLASS = "a class"
    OBJECT_PROPERTY = "an object property"
    DATA_PROPERTY = "a data property"
    INDIVIDUAL = "an individual"


# These three are made by the hundred thousand, and named tuples take three times as long to make.
@dataclass(slots=True)
class Name:
    """A label or a synonym. One that is not exact may mean something broader or merely related."""

    text: str
    language: str = ""
    exact: bool = True


@dataclass(slots=True)
class Entry:
    """Mirrors `ontomend.reasoner.v1.LexiconEntry`. Other entries are given by their positions."""

    iri: str
    kind: Kind
    names: Sequence[Name] = ()
    parents: Sequence[int] = ()
    neighbours: Sequence[int] = ()
    domains: Sequence[int] = ()
    ranges: Sequence[int] = ()


@dataclass(slots=True)
class Wording:
    """A name, ready to be compared. Its language is a primary subtag: "en" for "en-GB"."""

    words: Words
    language: str
    exact: bool


class Lexicon:
    """An ontology's entries and their indexes. It never changes, so calls may share it."""

    def __init__(self, name: str, entries: Iterable[Entry]) -> None:
        self.name = name
        self.entries: list[Entry] = []
        self.wordings: list[list[Wording]] = []
        """Those of each entry. An entity that is known by a code alone has none."""
        self._positions: dict[str, tuple[int, ...]] = {}
        self._named: dict[Words, dict[int, bool]] = {}
        positions, named = self._positions, self._named
        for position, entry in enumerate(entries):
            self.entries.append(entry)
            self.wordings.append(wordings := _wordings(entry))
            positions[entry.iri] = (*positions.get(entry.iri, ()), position)
            for each in wordings:
                bearers = named.setdefault(_key(each.words), {})
                bearers[position] = each.exact or bearers.get(position, False)

    def find(self, iri: str) -> Sequence[int]:
        """The entries with this IRI, which are several if it is punned."""
        return self._positions.get(iri, ())

    def called(self, name: Words) -> Mapping[int, bool]:
        """The entries with a name of just these words, and whether that name is exact."""
        found = self._named.get(_key(name), {})
        return found if len(found) <= _MOST_NAMESAKES else {}

    def label(self, position: int) -> str:
        entry = self.entries[position]
        return entry.names[0].text if entry.names else local_name(entry.iri)

    def above(self, position: int) -> list[int]:
        """An entry's parents, and its neighbours, such as what it is a part of."""
        entry = self.entries[position]
        return [*entry.parents, *entry.neighbours]

    def below(self, position: int) -> Iterator[int]:
        """The entries that have it `above` them, less those that are equivalent to it."""
        return (e for e in self._below.get(position, ()) if not self.are_equivalent(e, position))

    def ancestors(self, position: int, *, neighbours: bool = False) -> Iterator[int]:
        """The nearest first, and of a great many only the nearest."""
        seen, queue = set(), [position]
        for child in islice(queue, _MOST_ANCESTORS):
            for parent in self.above(child) if neighbours else self.entries[child].parents:
                if parent not in seen:
                    seen.add(parent)
                    queue.append(parent)
                    yield parent

    def are_equivalent(self, first: int, second: int) -> bool:
        """Whether they are one entry, or are told to be equivalent."""
        entries = self.entries
        return first == second or (
            first in entries[second].parents and second in entries[first].parents
        )

    def contexts(self, word: str) -> Set[Words]:
        """For each name that has this word and more, its other words, sorted."""
        places = ((name, name.index(word)) for name in self._names_with.get(word, ()))
        return {name[:at] + name[at + 1 :] for name, at in places if len(name) > 1}

    @cached_property
    def vocabulary(self) -> Counter[str]:
        """How many names have each word."""
        return Counter(chain.from_iterable(self._named))

    @cached_property
    def _names_with(self) -> Mapping[str, Sequence[Words]]:
        found = defaultdict(list)
        for name in self._named:
            for word in name:
                found[word].append(name)
        return found

    @cached_property
    def _below(self) -> Mapping[int, Sequence[int]]:
        found = defaultdict(list)
        for position in range(len(self.entries)):
            for parent in self.above(position):
                found[parent].append(position)
        return found


def _key(name: Words) -> Words:
    return tuple(sorted(name))


def _wordings(entry: Entry) -> list[Wording]:
    found = [
        Wording(spelt, name.language.partition("-")[0], name.exact)
        for name in entry.names
        if (spelt := words(name.text))
    ]
    local = unquote(local_name(entry.iri))
    if is_identifier(local):
        # A label may only repeat the code, as "GO:0008150" does.
        return [w for w in found if not (w.words[-1].isdigit() and w.words == words(local))]
    spelt = words(local)
    # A local name that only repeats a label is in that label's language.
    if spelt and not any(each.words == spelt and each.exact for each in found):
        found.append(Wording(spelt, "", True))
    return found
