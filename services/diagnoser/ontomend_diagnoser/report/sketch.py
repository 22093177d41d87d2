"""What a conflict's diagram shows: its entities, each on a side and in a row, and their links."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Final

from ontomend.common.v1 import common_pb2
from ontomend_diagnoser.report.arrangement import Edge, arrange
from ontomend_diagnoser.report.chain import Statement

_WORDS: Final = {
    "SubClassOf": "is a",
    "SubObjectPropertyOf": "implies",
    "SubDataPropertyOf": "implies",
    "ObjectPropertyDomain": "domain",
    "DataPropertyDomain": "domain",
    "ObjectPropertyRange": "range",
    "DataPropertyRange": "range",
    "ClassAssertion": "instance of",
}
_SYMMETRIC_WORDS: Final = {
    "Equivalent": "same as",
    "Same": "same as",
    "Disjoint": "disjoint",
    "Different": "different",
    "InverseObject": "inverse",
}


@dataclass(frozen=True, slots=True)
class Link:
    """A statement between two entities, or about one. Its number leads to the full text."""

    statement: Statement
    start: str
    end: str
    word: str = ""
    directed: bool = True
    exact: bool = True  # whether the link says all that the statement does


@dataclass(frozen=True, slots=True)
class Node:
    entity: common_pb2.Entity
    side: int
    row: int


@dataclass(frozen=True, slots=True)
class Sketch:
    nodes: dict[str, Node]
    links: Sequence[Link]
    ontologies: tuple[list[int], list[int]]  # on the left, and on the right


def sketch(statements: Sequence[Statement], broken: str) -> Sketch:
    """The first ontology on the left, mapped entities level, and the general above the special."""
    entities = {entity.iri: entity for s in statements for entity in s.axiom.entities}
    uses = Counter(iri for s in statements for iri in {entity.iri for entity in s.axiom.entities})
    uses[broken] += 1
    links = [link for statement in statements for link in _links(statement, uses)]
    drawn = {iri: entities[iri] for link in links for iri in (link.start, link.end)}
    owners = _owners(drawn, links)
    present = sorted(set(owners.values()))
    left = present[:1] if len(present) > 1 else [0]
    sides = [int(owner not in left) for owner in owners.values()]
    number = {iri: at for at, iri in enumerate(drawn)}
    edges = (
        Edge(number[link.start], number[link.end], link.directed, link.statement.is_mapping)
        for link in links
    )
    rows = arrange(tuple(sides), tuple(edges))
    nodes = {iri: Node(drawn[iri], sides[at], rows[at]) for iri, at in number.items()}
    return Sketch(nodes, links, (left, [at for at in present if at not in left] or [1]))


def _links(statement: Statement, uses: Counter[str]) -> Iterator[Link]:
    axiom = statement.axiom
    if statement.is_mapping:
        mapping = axiom.mapping
        known = {entity.iri for entity in axiom.entities}
        start, end = mapping.source, mapping.target
        if known >= {start, end}:
            start, end = (end, start) if mapping.relation == ">" else (start, end)
            yield Link(statement, start, end, directed=mapping.relation in ("<", ">"))
            return
    iris = list(dict.fromkeys(entity.iri for entity in axiom.entities))
    if len(iris) > 2:  # those that nothing else mentions add no more than clutter
        iris = iris[:1] * (not _is_list(axiom)) + [iri for iri in iris if uses[iri] > 1] or iris
        iris = list(dict.fromkeys(iris))
    word, directed = _wording(axiom)
    if len(iris) == 1:
        yield Link(statement, iris[0], iris[0])
    pairs = pairwise(iris) if _is_list(axiom) else ((iris[0], other) for other in iris[1:])
    yield from (Link(statement, *pair, word, directed, exact=bool(word)) for pair in pairs)


def _is_list(axiom: common_pb2.Axiom) -> bool:
    """Whether it relates named entities among which none comes first."""
    head, _, arguments = axiom.functional.partition("(")
    return head.startswith(tuple(_SYMMETRIC_WORDS)) and head != "DisjointUnion" and _flat(arguments)


def _flat(arguments: str) -> bool:
    return all(part.startswith("<") for part in arguments.split())


def _wording(axiom: common_pb2.Axiom) -> tuple[str, bool]:
    """A word for an axiom between named entities, and whether it has a direction."""
    head, _, arguments = axiom.functional.partition("(")
    if _is_list(axiom):
        return next(word for key, word in _SYMMETRIC_WORDS.items() if head.startswith(key)), False
    if head == "SubClassOf" and _flat(arguments.replace(" ObjectComplementOf(", " ", 1)):
        return ("is a", True) if _flat(arguments) else ("disjoint", False)
    return (_WORDS.get(head, "") if _flat(arguments) else ""), True


def _owners(entities: dict[str, common_pb2.Entity], links: Sequence[Link]) -> dict[str, int]:
    """The ontology of each entity. A built-in one goes with the axiom that names it."""
    by_axiom = {
        iri: link.statement.axiom.ontology for link in links for iri in (link.start, link.end)
    }
    return {
        iri: entity.ontology if entity.HasField("ontology") else by_axiom[iri]
        for iri, entity in entities.items()
    }
