"""Small documents for the tests, and short ways to read them."""

from pathlib import Path

import pytest

from ontomend_common.errors import Failure, Reason
from ontomend_reasoner.owl.reading import read_ontology

NS = "http://example.org/library#"
SUFFIXES = ("rdf", "owx", "ofn", "omn", "ttl", "nt", "jsonld", "obo")

TURTLE = f"""@prefix : <{NS}> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix swrl: <http://www.w3.org/2003/11/swrl#> .
<http://example.org/library> a owl:Ontology .
"""


def sample(suffix):
    """One and the same ontology, in the syntax that a suffix stands for."""
    return (Path(__file__).parent / "samples" / f"library.{suffix}").read_bytes()


def rdf_xml(body, doctype="", base=f'xml:base="{NS[:-1]}"'):
    return f"""<?xml version="1.0"?>{doctype}
<rdf:RDF {base} xmlns:owl="http://www.w3.org/2002/07/owl#"
  xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
  xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">
{body}
</rdf:RDF>"""


def functional(body):
    return f"Prefix(:=<{NS}>)\nOntology(\n{body}\n)"


def manchester(body):
    return f"Prefix: : <{NS}>\nOntology:\n{body}"


def read(document, context=frozenset()):
    content = document.encode() if isinstance(document, str) else document
    return read_ontology(content, "input.owl", context)


def axioms(text):
    """The axioms that some functional-style syntax states."""
    return set(read(functional(text)).axioms)


def caveats(ontology):
    return {caveat.code: caveat for caveat in ontology.caveats}


def refusal(document, reason=Reason.UNREADABLE_DOCUMENT):
    """The message with which a document is refused, which always names it."""
    with pytest.raises(Failure) as raised:
        read(document)
    assert raised.value.reason == reason
    assert "input.owl" in raised.value.message
    return raised.value.message
