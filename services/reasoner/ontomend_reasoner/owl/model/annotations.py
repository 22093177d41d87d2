"""What a document tells people of its entities: their names, meanings and replacements."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Final, TypeAlias

from ontomend_reasoner.owl.model.terms import OWL, RDFS
from ontomend_reasoner.owl.model.vocabulary import OBO, OBO_IN_OWL, SKOS

LABEL: Final = RDFS + "label"
DEFINITION: Final = OBO + "IAO_0000115"
COMMENT: Final = RDFS + "comment"
DEPRECATED: Final = OWL + "deprecated"
SYNONYMS: Final = {
    scope.upper(): f"{OBO_IN_OWL}has{scope}Synonym"
    for scope in ("Exact", "Related", "Broad", "Narrow")
}
"""OBO's synonyms, by their scope."""

# Each of these has the best property first.
LABELS: Final = (LABEL, SKOS + "prefLabel")
DESCRIPTIONS: Final = (
    DEFINITION,
    SKOS + "definition",
    OBO_IN_OWL + "hasDefinition",
    "http://purl.org/dc/terms/description",
    "http://purl.org/dc/elements/1.1/description",
    COMMENT,
)
REPLACEMENTS: Final = (OBO + "IAO_0100001", "http://purl.org/dc/terms/isReplacedBy")

_EXACT: Final = frozenset(
    {*LABELS, SKOS + "altLabel", SYNONYMS["EXACT"], OBO + "IAO_0000118", OBO + "IAO_0000111"}
)
_EXACT_BY_NAME = re.compile(r"(?i)([#/]synonym|(Thesaurus\.owl#|NCIT_)(P90|P108|FULL_SYN))$")
_INEXACT: Final = frozenset({*SYNONYMS.values(), OBO_IN_OWL + "hasSynonym", SKOS + "hiddenLabel"})
_KEPT: Final = _EXACT | _INEXACT | {*DESCRIPTIONS, *REPLACEMENTS, DEPRECATED}

Annotation: TypeAlias = tuple[str, str, str]
"""A subject's IRI, a text, and the text's language in lower case or ""."""

Name: TypeAlias = tuple[str, str, bool]
"""A label or a synonym: its text, its language, and whether it means just the entity."""

_Ranked: TypeAlias = tuple[bool, int, bool, str, str]
"""What makes one text worse than another, and then the text and its language."""


def is_kept(annotation_property: str) -> bool:
    """Whether `Annotations` has a use for the values of a property."""
    return annotation_property in _KEPT or bool(_EXACT_BY_NAME.search(annotation_property))


@dataclass(frozen=True)
class Annotations:
    """Most calls show few entities or none, so nothing is indexed until it is asked for."""

    stated: Mapping[str, Sequence[Annotation]]
    """By their property."""

    @cached_property
    def labels(self) -> dict[str, str]:
        return {subject: best[-2] for subject, best in self._best_labels.items()}

    @cached_property
    def descriptions(self) -> dict[str, str]:
        return {subject: best[-2] for subject, best in self._best(DESCRIPTIONS).items()}

    @cached_property
    def names(self) -> dict[str, list[Name]]:
        """Each entity's label, then its other exact names, and then the rest. Each comes once."""
        labels = self._best_labels.items()
        found = {subject: [(best[-2], best[-1], True)] for subject, best in labels}
        seen = {(subject, best[-2], best[-1]) for subject, best in labels}
        exact = {each for each in self.stated if each in _EXACT or _EXACT_BY_NAME.search(each)}
        for properties, is_exact in (exact, True), (_INEXACT - exact, False):
            new = {*self._values(properties)} - seen
            seen |= new
            for subject, text, language in sorted(new):
                found.setdefault(subject, []).append((text, language, is_exact))
        return found

    @cached_property
    def obsolete(self) -> dict[str, list[str]]:
        """Each deprecated entity's replacements, as the IRIs or CURIEs that the document gives."""
        flags = self._values([DEPRECATED])
        obsolete: dict[str, list[str]] = {
            subject: [] for subject, flag, _ in flags if flag.lower() in ("true", "1")
        }
        for subject, replacement, _ in self._values(REPLACEMENTS):
            if subject in obsolete:
                obsolete[subject].append(replacement)
        return obsolete

    @cached_property
    def _best_labels(self) -> dict[str, _Ranked]:
        return self._best(LABELS)

    def _values(self, properties: Iterable[str]) -> list[Annotation]:
        return [
            (subject, text, language)
            for each in properties
            for subject, padded, language in self.stated.get(each, ())
            if (text := padded.strip())
        ]

    def _best(self, properties: Sequence[str]) -> dict[str, _Ranked]:
        """English or untagged text wins, then the better property, then English over untagged."""
        best: dict[str, _Ranked] = {}
        for rank, each in enumerate(properties):
            for subject, text, language in self._values([each]):
                foreign = bool(language) and language.partition("-")[0] != "en"
                candidate = foreign, rank, not language, text, language
                if subject not in best or candidate < best[subject]:
                    best[subject] = candidate
        return best
