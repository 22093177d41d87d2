"""Ontomend: exact repair of ontology alignments, and debugging of OWL ontologies."""
