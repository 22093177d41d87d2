"""Weighing the mappings of an alignment, each between the two ontologies that it joins."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Final

from ontomend_diagnoser.priors.candidates import NO_EVIDENCE, Candidate, Refutation, Rule
from ontomend_diagnoser.priors.lexicon import Entry, Kind, Lexicon
from ontomend_diagnoser.priors.names import Names
from ontomend_diagnoser.priors.rules import Rules
from ontomend_diagnoser.priors.words import local_name

MappingKey = tuple[str, str, str]
"""A source IRI, a target IRI, and one of "=", "<" and ">"."""

_CONVERSE: Final = {"=": "=", "<": ">", ">": "<"}
_BUILT_IN: Final = (
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "http://www.w3.org/2000/01/rdf-schema#",
    "http://www.w3.org/2001/XMLSchema#",
    "http://www.w3.org/2002/07/owl#",
    "http://www.geneontology.org/formats/oboInOwl#",
)


@dataclass(slots=True)
class Evidence:
    """What the ontologies' names and told axioms say of each mapping."""

    support: dict[MappingKey, float] = field(default_factory=dict)
    """Between 0 and 1, for every mapping. One minus this is its fault probability."""
    refutations: dict[MappingKey, Refutation] = field(default_factory=dict)
    silences: list[str] = field(default_factory=list)
    """For each pair of ontologies whose names say nothing, why. No rule was applied there."""
    is_silent: bool = False
    """Names say nothing anywhere. Then nothing is refuted, and all supports are equal."""


@dataclass(slots=True)
class _End:
    lexicon: int
    position: int
    entry: Entry


def weigh(lexicons: Sequence[Lexicon], keys: Iterable[MappingKey]) -> Evidence:
    """The evidence on each mapping. It depends neither on their order nor on their direction."""
    evidence = Evidence(dict.fromkeys(sorted(keys), NO_EVIDENCE))
    meaningless: dict[MappingKey, Refutation] = {}
    pairs: defaultdict[tuple[int, int], dict[MappingKey, tuple[int, int, str]]] = defaultdict(dict)
    within_one = False
    for key in evidence.support:
        ends = _locate(lexicons, key)
        if isinstance(ends, Refutation):
            meaningless[key] = ends
        elif ends[0].lexicon == ends[1].lexicon:
            within_one = True
        else:
            (left, right), relation = ends, key[2]
            if left.lexicon > right.lexicon:
                left, right, relation = right, left, _CONVERSE[relation]
            pairs[left.lexicon, right.lexicon][key] = left.position, right.position, relation

    for (first, second), mappings in sorted(pairs.items()):
        _weigh_pair(lexicons[first], lexicons[second], mappings, evidence)
    if within_one and not pairs:
        evidence.silences.append("each mapping has both its entities in one ontology")
    evidence.is_silent = len(evidence.silences) >= max(len(pairs), 1)
    if not evidence.is_silent:
        evidence.refutations |= meaningless
    return evidence


def _weigh_pair(
    left: Lexicon,
    right: Lexicon,
    mappings: dict[MappingKey, tuple[int, int, str]],
    evidence: Evidence,
) -> None:
    names = Names(left, right)
    likenesses = {(x, y): names.likeness(x, y) for x, y, _ in mappings.values()}
    if silence := names.silence(likenesses):
        evidence.silences.append(silence)
        return
    # A mapping that is written both ways round is one candidate.
    candidates = {
        mapping: Candidate(*mapping, likeness)
        for mapping in sorted({*mappings.values()})
        if (likeness := likenesses[mapping[:2]])
    }
    Rules(left, right, names).apply([*candidates.values()])
    for key, mapping in mappings.items():
        if candidate := candidates.get(mapping):
            evidence.support[key] = candidate.support
            if candidate.refutation:
                evidence.refutations[key] = candidate.refutation


def _locate(lexicons: Sequence[Lexicon], key: MappingKey) -> tuple[_End, _End] | Refutation:
    """The entries that a mapping is about, or why it is about none."""
    for iri in key[:2]:
        if iri.startswith(_BUILT_IN):
            reason = f"{local_name(iri)} is part of the vocabulary that ontologies are written in"
            return Refutation(Rule.BUILT_IN, reason)
    sources, targets = _entries(lexicons, key[0]), _entries(lexicons, key[1])
    if not (sources and targets):
        unknown = key[1] if sources else key[0]
        reason = f"{local_name(unknown)} is no class, property or individual of the ontologies"
        return Refutation(Rule.UNKNOWN_ENTITY, reason)
    alike = [(x, y) for x in sources for y in targets if x.entry.kind is y.entry.kind]
    if not alike:
        first, second = (
            f"{lexicons[end.lexicon].label(end.position)} is {end.entry.kind.value}"
            for end in (sources[0], targets[0])
        )
        return Refutation(Rule.KINDS_DIFFER, f"{first}, and {second}")
    return alike[0] if len(alike) == 1 else min(alike, key=_preference)


def _entries(lexicons: Sequence[Lexicon], iri: str) -> list[_End]:
    return [
        _End(index, position, lexicon.entries[position])
        for index, lexicon in enumerate(lexicons)
        for position in lexicon.find(iri)
    ]


def _preference(ends: tuple[_End, _End]) -> tuple[int, bool, int]:
    """An ontology may mention another's entity, whose home is where it is named and placed."""
    described = sum(bool(end.entry.names) + bool(end.entry.parents) for end in ends)
    return [*Kind].index(ends[0].entry.kind), ends[0].lexicon == ends[1].lexicon, -described
