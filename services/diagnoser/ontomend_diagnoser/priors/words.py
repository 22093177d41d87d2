"""A name as a set of words, so that `hasFirstNames` and "the first name" are the same name."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import Final

Words = tuple[str, ...]
"""Normalised words, in the order of the name."""

# An acronym, a word or a number. Letters outside ASCII count as lower case.
_LOWER: Final = r"[^\W\d_A-Z]"
_WORD: Final = re.compile(rf"[A-Z]{{2,}}s(?!{_LOWER})|[A-Z]+(?!{_LOWER})|[A-Z]?{_LOWER}+|\d+")
_ACCENTS: Final = re.compile("[\u0300-\u036f]")
_POSSESSIVE: Final = re.compile(r"['’]s\b")
# As in MA_0000007, 9f3ab2 and concept42.
_IDENTIFIER: Final = re.compile(r"^[\W_]*+[A-Za-z]*+[\W_]*+\d++$|\d{3}|\d[a-z]++\d")
_STOP_WORDS: Final = frozenset(
    {"a", "an", "and", "are", "at", "for", "has", "have", "in", "is", "of", "on", "the", "to"}
)
_SHORTEST_STEM: Final = 4
_ORDINALS: Final = "first second third fourth fifth sixth seventh eighth ninth tenth"
_ROMAN: Final = "i ii iii iv v vi vii viii ix x"
_NUMBERS: Final = {
    word: str(number)
    for words in (_ORDINALS, _ROMAN)
    for number, word in enumerate(words.split(), 1)
}
# Each pattern is tried only on words that have the letters before it, which is much quicker.
_SPELLINGS: Final = [
    ("ies", re.compile(r"(?<=..)ies$"), "y"),
    ("es", re.compile(r"(?<=ss|sh|ch|.x)es$"), ""),
    ("s", re.compile(r"(?<=..[^siu])s$"), ""),
    ("is", re.compile(r"(?<=...)is(?=ation|e[dr]?$|ing$)"), "iz"),
    ("our", re.compile(r"(?<=...)our$"), "or"),
    ("e", re.compile(r"[ao]e(?=..)"), "e"),
]


def words(name: str) -> Words:
    """The words of a name: singular, in lower case and American spelling, less stop words."""
    found: Words = ()
    for token in name.replace("_", " ").split():
        found += _split(token)
    if _STOP_WORDS.isdisjoint(found):
        return found
    telling = tuple(word for word in found if word not in _STOP_WORDS)
    # A last "a" is no article: hepatitis A.
    return (*telling, "a") if found[-1] == "a" else telling or found


def are_kin(first: str, second: str) -> bool:
    """Whether two words share a long stem, or one is a compound of the other.

    "Intestine" and "intestinal" are kin, as are "bladder" and "gallbladder". "Male" and "female"
    are not, since a short prefix often negates.
    """
    shorter, longer = sorted((first, second), key=len)
    if len(shorter) < _SHORTEST_STEM:
        return first == second
    stem = longer[: max(_SHORTEST_STEM, math.ceil(2 * len(longer) / 3))]
    is_compound = shorter in longer and len(longer) - len(shorter) >= _SHORTEST_STEM
    return is_compound or shorter.startswith(stem)


def local_name(iri: str) -> str:
    """The last part of an IRI."""
    return iri.rstrip("#/").rpartition("#")[2].rpartition("/")[2].rpartition(":")[2]


def is_identifier(name: str) -> bool:
    """Whether a local name is a code, which says nothing of what it names."""
    return _IDENTIFIER.search(name) is not None


@lru_cache(maxsize=100)
def trigrams(name: Words) -> frozenset[str]:
    """The runs of three letters, with the words joined so that "e-mail" is "email"."""
    text = f" {''.join(name)} "
    return frozenset([text[at : at + 3] for at in range(len(text) - 2)])


@lru_cache(maxsize=100_000)
def _split(token: str) -> Words:
    if not token.isascii():
        token = _ACCENTS.sub("", unicodedata.normalize("NFKD", token))
    elif token.isalpha() and (token.islower() or token.istitle()):
        return (_normal(token.lower()),)
    return tuple(map(_normal, _WORD.findall(_POSSESSIVE.sub("", token))))


@lru_cache(maxsize=100_000)
def _normal(word: str) -> str:
    word = word.casefold()
    for sign, pattern, replacement in _SPELLINGS:
        if sign in word:
            word = pattern.sub(replacement, word)
    return _NUMBERS.get(word, word)
