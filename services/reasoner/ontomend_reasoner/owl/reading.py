"""Reading an ontology document in any syntax. Nothing but the given bytes is ever opened."""

import hashlib
from collections.abc import Set

from ontomend_reasoner.owl.draft import Draft
from ontomend_reasoner.owl.ontology import Ontology
from ontomend_reasoner.owl.syntax import Syntax, detect
from ontomend_reasoner.owl.terms import Term


def read_ontology(content: bytes, name: str, context: Set[Term] = frozenset()) -> Ontology:
    """Read a document. `context` has the entities that other documents declare."""
    draft = Draft(name, hashlib.sha256(content).hexdigest()[:12], context)
    text = content.decode("utf-8-sig")
    match syntax := detect(text, draft):
        case Syntax.FUNCTIONAL:
            from ontomend_reasoner.owl.functional.parsing import read

            read(text, draft)
        case _:
            from ontomend_reasoner.owl.rdf.axioms import read_graph
            from ontomend_reasoner.owl.rdf.parsing import parse

            read_graph(parse(text, syntax, draft).triples, draft)
    return draft.finish()
