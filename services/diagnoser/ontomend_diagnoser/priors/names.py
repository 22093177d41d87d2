"""How alike the names of two ontologies' entities are, and whether they can be compared at all."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import product, starmap
from typing import Final, NamedTuple

from ontomend_diagnoser.priors.lexicon import Lexicon, Wording
from ontomend_diagnoser.priors.words import Words, are_kin, trigrams

HALF_ALIKE: Final = 0.5

# Shares of the smaller vocabulary. Up to the first, two ontologies may be in different languages
# though no tag says so. Above the second, untagged names are in the other ontology's language.
_FEW_WORDS: Final = 0.15
_MOST_WORDS: Final = 0.5
_MOST_PAIRS_OF_NAMES: Final = 400
_UNTAGGED: Final = "en"

_Pair = tuple[int, Wording, Wording]
"""A name of each of two entities, after the place of whichever comes later among its own."""


class Likeness(NamedTuple):
    """What the two most similar names of two entities have in common."""

    similarity: float
    """From 0 to 1."""
    same: bool = False
    """They have the same words."""
    exact: bool = False
    """They have the same words, and neither is a loose synonym."""
    nested: bool = False
    """One only adds words in front of the other's last: "poster paper" and "paper"."""


_EXACT: Final = Likeness(1.0, same=True, exact=True, nested=True)
_LOOSE: Final = Likeness(1.0, same=True, nested=True)


class Names:
    """Compares the names of a left and a right ontology."""

    def __init__(self, left: Lexicon, right: Lexicon) -> None:
        self._left, self._right = left, right
        self._contexts = cache(Lexicon.contexts)
        self._size = left.vocabulary.total() + right.vocabulary.total()
        smaller, larger = sorted((left.vocabulary, right.vocabulary), key=len)
        words = [word for word in smaller if not word.isdigit()]
        self._shared = sum(word in larger for word in words) / max(len(words), 1)

    def likeness(self, left: int, right: int) -> Likeness | None:
        """None if the two have no readable names in one language."""
        pairs, same = [], False
        for place, x, y in self._comparable(left, right):
            if _same(x.words, y.words):
                if x.exact and y.exact:
                    return _EXACT
                same = True
            pairs.append((place, x, y))
        if same or not pairs:
            return _LOOSE if same else None
        names = _foremost(pairs)
        return Likeness(max(starmap(self._similarity, names)), nested=any(starmap(_nested, names)))

    def contrast(self, left: int, right: int) -> str:
        """Two other entities that the same words tell apart as these two, in words. Or else "".

        An ontology with a "large intestine" and a "small intestine" tells "large" from "small". One
        that calls an entity both "heart valve" and "cardiac valve" shows two words to be synonyms.
        """
        names = _foremost([*self._comparable(left, right)])
        x, y = max(names, key=lambda pair: (self._similarity(*pair), sorted(pair)))
        only_x, only_y = _without_kin(x, y), _without_kin(y, x)
        if len(only_x) == len(x):  # Names with nothing in common may well be synonyms.
            return ""
        found = ""
        for lexicon, a, b in product((self._left, self._right), only_x, only_y):
            for rest in sorted(self._contexts(lexicon, a) & self._contexts(lexicon, b)):
                with_a, with_b = lexicon.called((*rest, a)), lexicon.called((*rest, b))
                if with_a.keys() & with_b.keys():
                    return ""
                if with_a and with_b and not found:
                    first, second = lexicon.label(min(with_a)), lexicon.label(min(with_b))
                    found = f"differ as {first} and {second} do in {lexicon.name}"
        return found

    def silence(self, mapped: Mapping[tuple[int, int], Likeness | None]) -> str:
        """Why names say nothing of the mappings between these entities, or else ""."""
        left, right = self._left, self._right
        if _most(likeness is None for likeness in mapped.values()):
            ends = [(left, [x for x, _ in mapped]), (right, [y for _, y in mapped])]
            for lexicon, entities in ends:
                if _most(not lexicon.wordings[entity] for entity in entities):
                    return f"most mapped entities of {lexicon.name} have no name but a code"
            first, second = starmap(_main_language, ends)
            if first != second:
                return f'{left.name} is in the language "{first}", and {right.name} in "{second}"'
            return f"most mappings of {left.name} and {right.name} have no names in one language"
        if self._shared <= _FEW_WORDS and _most(
            not likeness or likeness.similarity < HALF_ALIKE for likeness in mapped.values()
        ):
            return f"{left.name} and {right.name} have few words in common, as two languages do"
        return ""

    def _comparable(self, left: int, right: int) -> Iterator[_Pair]:
        one_language = self._shared > _MOST_WORDS
        return (
            (max(i, j), x, y)
            for i, x in enumerate(self._left.wordings[left])
            for j, y in enumerate(self._right.wordings[right])
            if (x.language or _UNTAGGED) == (y.language or _UNTAGGED)
            or (one_language and not (x.language and y.language))
        )

    def _similarity(self, x: Words, y: Words) -> float:
        """Dice's coefficient of their words, weighted by rarity, or of their trigrams if higher."""
        by_words = 2 * self._weight({*x} & {*y}) / (self._weight({*x}) + self._weight({*y}))
        first, second = trigrams(x), trigrams(y)
        return max(by_words, 2 * len(first & second) / (len(first) + len(second)))

    def _weight(self, words: Iterable[str]) -> float:
        left, right = self._left.vocabulary, self._right.vocabulary
        return math.fsum([math.log1p(self._size / (left[word] + right[word])) for word in words])


def _foremost(pairs: list[_Pair]) -> list[tuple[Words, Words]]:
    """Of very many pairs, those of each entity's first names, whichever ontology is the left."""
    last = sorted(place for place, _, _ in pairs)[:_MOST_PAIRS_OF_NAMES][-1]
    return [(x.words, y.words) for place, x, y in pairs if place <= last]


def _same(x: Words, y: Words) -> bool:
    """In any order, or joined: "e mail" is "email", but "1 2" is not "12"."""
    if len(x) == len(y):
        return x == y or sorted(x) == sorted(y)
    return "".join(x) == "".join(y) and not any(map(str.isdigit, x + y))


def _nested(x: Words, y: Words) -> bool:
    return x[-1] == y[-1] and ({*x} <= {*y} or {*y} <= {*x})


def _without_kin(name: Words, other: Words) -> list[str]:
    return [word for word in name if not any(are_kin(word, each) for each in other)]


def _most(answers: Iterable[bool]) -> bool:
    count = Counter(answers)
    return count[True] > count[False]


def _main_language(lexicon: Lexicon, entities: Iterable[int]) -> str:
    spoken = Counter(w.language or _UNTAGGED for each in entities for w in lexicon.wordings[each])
    return max(sorted(spoken), key=spoken.__getitem__)
