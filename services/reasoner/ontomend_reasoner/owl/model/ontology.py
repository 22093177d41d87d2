"""What the reasoner keeps of one ontology document."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ontomend_common.errors import Caveat
from ontomend_reasoner.owl.model.annotations import Annotations, Name
from ontomend_reasoner.owl.model.terms import Axiom, Entity


@dataclass(frozen=True, slots=True)
class Ontology:
    """One document, read without its imports."""

    iris: tuple[str, ...]
    """Its ontology IRI and version IRI, as far as it has them."""

    imports: tuple[str, ...]

    axioms: tuple[Axiom, ...]
    """Its logical axioms, each once, in an order that depends on the content alone."""

    entities: frozenset[Entity]
    """Every entity that it declares or uses."""

    guessed: frozenset[str]
    """The undeclared IRIs whose kind was inferred. Another document's declaration may change it."""

    untyped: frozenset[str]
    """Those of them that nothing shows to be object or data properties. They pass as the former."""

    baseless: bool
    """Whether some of its entities owe their IRIs to a base that the document does not state."""

    prefixes: Mapping[str, str]
    annotations: Annotations
    caveats: tuple[Caveat, ...]

    @property
    def labels(self) -> Mapping[str, str]:
        return self.annotations.labels

    @property
    def descriptions(self) -> Mapping[str, str]:
        return self.annotations.descriptions

    @property
    def names(self) -> Mapping[str, Sequence[Name]]:
        """Each entity's label, followed by its synonyms."""
        return self.annotations.names
