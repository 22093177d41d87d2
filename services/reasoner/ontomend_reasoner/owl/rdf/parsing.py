"""From the text of an RDF document to its triples, through Oxigraph."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Final

import pyoxigraph
from pyoxigraph import BlankNode, Literal, NamedNode, RdfFormat

from ontomend_reasoner.owl.draft import Draft
from ontomend_reasoner.owl.grammar import literal
from ontomend_reasoner.owl.rdf.graph import Node, Triple
from ontomend_reasoner.owl.syntax import Syntax
from ontomend_reasoner.owl.vocabulary import BASE

FORMATS: Final = {
    Syntax.RDF_XML: RdfFormat.RDF_XML,
    Syntax.TURTLE: RdfFormat.TURTLE,
    Syntax.N_TRIPLES: RdfFormat.N_TRIPLES,
    Syntax.JSON_LD: RdfFormat.JSON_LD,
}

_POSITION = re.compile(r"Parser error (at|between) line .*?: ")


@dataclass(frozen=True, slots=True)
class Parsed:
    triples: list[Triple]
    prefixes: dict[str, str]


def parse(text: str, syntax: Syntax, draft: Draft) -> Parsed:
    if syntax is Syntax.RDF_XML:
        from ontomend_reasoner.owl.rdf.xml import parse_xml

        return parse_xml(text, draft)
    try:
        # N-Triples is Turtle, and a file that starts as the one may go on as the other.
        return parse_as(text, RdfFormat.JSON_LD if syntax is Syntax.JSON_LD else RdfFormat.TURTLE)
    except SyntaxError as error:
        place = f"line {error.lineno}, column {error.offset}" if error.lineno else ""
        cause = _POSITION.sub("", error.msg, count=1)
        raise draft.unreadable(f"invalid {syntax}: {cause}", place) from None


def parse_as(source: Any, format_: RdfFormat) -> Parsed:
    """Raises `SyntaxError`."""
    quads = pyoxigraph.parse(source, format_, base_iri=BASE, lenient=True)
    triples = _triples(quads)
    return Parsed(triples, dict(quads.prefixes))


def _triples(quads: Iterable[pyoxigraph.Quad]) -> list[Triple]:
    # Oxigraph labels blank nodes at random, so they are numbered in order of appearance.
    blanks: dict[str, int] = {}
    # One string an IRI saves memory, and lets later comparisons succeed on identity.
    shared = dict[str, str]().setdefault

    def other(term: object) -> Node:
        if type(term) is Literal:
            datatype = term.datatype.value
            return literal(term.value, shared(datatype, datatype), term.language or "")
        if type(term) is BlankNode:
            return blanks.setdefault(term.value, len(blanks))
        raise SyntaxError("OWL has no use for the triple terms of RDF 1.2")

    triples = []
    for quad in quads:
        subject, predicate, value = quad.subject, quad.predicate.value, quad.object
        s = shared(iri := subject.value, iri) if type(subject) is NamedNode else other(subject)
        o = shared(iri := value.value, iri) if type(value) is NamedNode else other(value)
        triples.append((s, shared(predicate, predicate), o))
    return triples
