"""The entities of an ontology with their names and stated relatives, for weighing mappings.

Nothing here is entailed: it is read off the axioms as they are written.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ontomend_common.budget import Budget
from ontomend_reasoner.owl.model import Name, Ontology
from ontomend_reasoner.owl.model.terms import NOTHING, THING, Entity, Term

_Relatives = defaultdict[Term, list[Term]]


class Entry(NamedTuple):
    """Mirrors `ontomend.reasoner.v1.LexiconEntry`, which explains each field."""

    entity: Entity
    names: Sequence[Name]
    parents: Sequence[int]
    neighbours: Sequence[int]
    domains: Sequence[int]
    ranges: Sequence[int]


def lexicon(ontologies: Sequence[Ontology], budget: Budget) -> Iterator[Entry]:
    """The classes, properties and individuals of a document and its imports, in a fixed order."""
    stated = _Stated()
    for ontology in ontologies:
        for axiom in budget.paced(ontology.axioms):
            stated.read(axiom)
    stated.share_between_inverses()

    everyone = set[Entity]().union(*(each.entities for each in ontologies)) - {THING, NOTHING}
    entities = sorted(entity for entity in everyone if entity[0] != "Datatype")
    positions: dict[Term, int] = {entity: at for at, entity in enumerate(entities)}

    def listed(relatives: _Relatives, entity: Entity) -> Sequence[int]:
        if entity not in relatives:
            return ()
        return sorted({positions[each] for each in relatives[entity] if each in positions})

    for entity in budget.paced(entities):
        yield Entry(
            entity,
            [name for each in ontologies for name in each.names.get(entity[1], ())],
            listed(stated.parents, entity),
            listed(stated.neighbours, entity),
            listed(stated.domains, entity),
            listed(stated.ranges, entity),
        )


class _Stated:
    """The relatives of each entity. Equivalent entities are each other's parents."""

    def __init__(self) -> None:
        self.parents: _Relatives = defaultdict(list)
        self.neighbours: _Relatives = defaultdict(list)
        self.domains: _Relatives = defaultdict(list)
        self.ranges: _Relatives = defaultdict(list)
        self._inverses: list[tuple[Term, Term]] = []

    def read(self, axiom: Term) -> None:
        match axiom[0]:
            case "SubClassOf" | "SubObjectPropertyOf" | "SubDataPropertyOf":
                self._below(axiom[1], axiom[2])
            case "EquivalentClasses" | "EquivalentObjectProperties" | "EquivalentDataProperties":
                # A ring, so that a long list costs no more than its length.
                for first, second in zip(axiom[1:], (*axiom[2:], axiom[1]), strict=True):
                    self._below(first, second)
                    self._below(second, first)
            case "DisjointUnion":
                self._below(("ObjectUnionOf", *axiom[2:]), axiom[1])
            case "ClassAssertion":
                self._below(axiom[2], axiom[1])
            case "ObjectPropertyDomain" | "DataPropertyDomain":
                self.domains[axiom[1]] += _members(axiom[2])
            case "ObjectPropertyRange":
                self.ranges[axiom[1]] += _members(axiom[2])
            case "InverseObjectProperties":
                self._inverses += [(axiom[1], axiom[-1]), (axiom[-1], axiom[1])]

    def share_between_inverses(self) -> None:
        """A property that states no domain has its inverse's range, and likewise for its range."""
        for role, inverse in self._inverses:
            self.domains[role] = self.domains[role] or self.ranges[inverse]
            self.ranges[role] = self.ranges[role] or self.domains[inverse]

    def _below(self, narrow: Term, broad: Term) -> None:
        if narrow[0] == "ObjectUnionOf":
            for member in narrow[1:]:
                self._below(member, broad)
        elif broad[0] == "ObjectIntersectionOf":
            for member in broad[1:]:
                self._below(narrow, member)
        elif broad[0] == "ObjectSomeValuesFrom":
            self.neighbours[narrow].append(broad[2])
        elif narrow != broad:
            self.parents[narrow].append(broad)


def _members(expression: Term) -> list[Term]:
    if expression[0] in ("ObjectUnionOf", "ObjectIntersectionOf"):
        return [each for operand in expression[1:] for each in _members(operand)]
    return [expression]
