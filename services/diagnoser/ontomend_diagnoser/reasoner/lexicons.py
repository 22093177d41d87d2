"""The lexicons of ontologies, as the reasoner lists them."""

from collections.abc import Iterable, Sequence
from pathlib import PurePath

from ontomend.common.v1 import common_pb2
from ontomend.reasoner.v1 import reasoner_pb2 as pb
from ontomend_common.budget import Budget
from ontomend_common.lru import Lru
from ontomend_diagnoser.priors import Entry, Kind, Lexicon, Name
from ontomend_diagnoser.reasoner.statements import Ontology

_WARM_ENTRIES = 250_000
_LEAST_WEIGHT = 1000
_KINDS = {common_pb2.EntityKind.Value(f"ENTITY_KIND_{each.name}"): each for each in Kind}


class WarmLexicons(Lru[tuple[str, tuple[Ontology, ...], int], Lexicon]):
    """A matcher sends the same ontologies with many alignments.

    The key is the reasoner's version, all the ontologies, and a position among them: a document
    may take an entity's kind from another.
    """

    def __init__(self) -> None:
        super().__init__(_WARM_ENTRIES, lambda each: max(len(each.entries), _LEAST_WEIGHT))


def read_lexicon(name: str, batches: Iterable[pb.ListEntitiesResponse], budget: Budget) -> Lexicon:
    entries = (
        Entry(
            each.iri,
            _KINDS[each.kind],
            [Name(name.text, name.language, name.exact) for name in each.names],
            # A slice is a list, and is made several times as fast as `list` makes one. Most are
            # empty, and those are not worth their memory.
            each.parents[:] or (),
            each.neighbours[:] or (),
            each.domains[:] or (),
            each.ranges[:] or (),
        )
        for batch in batches
        for each in batch.entries
    )
    return Lexicon(name, budget.paced(entries))


def short_name(ontologies: Sequence[Ontology], position: int) -> str:
    """What a reason calls an ontology: "cmt" for cmt.owl, unless that could mean another."""
    stems = [PurePath(each.document.name).name.partition(".")[0] for each in ontologies]
    stem = stems[position]
    return stem if stem and stems.count(stem) == 1 else f"{stem or 'ontology'}{position + 1}"
