"""Telling an alignment's format from its content, and an alignment from an ontology."""

import re
from collections.abc import Mapping
from types import MappingProxyType
from typing import Final

from ontomend_common import inputs
from ontomend_common.errors import Caveat, Failure
from ontomend_diagnoser.alignments.alignment import Alignment, Original
from ontomend_diagnoser.alignments.cells import Format, excerpt
from ontomend_diagnoser.alignments.editing import Source
from ontomend_diagnoser.alignments.layout import find_layout
from ontomend_diagnoser.alignments.rdf import RdfSource
from ontomend_diagnoser.alignments.rdf_reading import NAMESPACE_STEM
from ontomend_diagnoser.alignments.sssom import SssomSource
from ontomend_diagnoser.alignments.sssom_metadata import Metadata, parse_metadata
from ontomend_diagnoser.alignments.tables import PlainSource

_HEAD: Final = 1 << 16
_XML: Final = r"\s*+<(?:[?!]|[\w.:-]++\s++[\w.:-]++\s*+=|(?:[\w.-]++|\w++:(?:RDF|Alignment))/?>)"
_ALIGNMENT_ELEMENT: Final = r"<(?:[\w.-]++:)?Alignment[\s/>]"
_ONTOLOGY_ELEMENT: Final = r"<(?:[\w.-]++:)?(?:Ontology|Class)[\s/>]|/owl#|/rdf-schema#"
_OTHER_SYNTAX: Final = r"""(?x)(?:\s++|[#!][^\r\n]*+)*+(?:
      @prefix | @base | (?i:prefix\s++[\w.-]*+:|base)\s*+<          # Turtle
    | (?:(?:<[^>\s]*+>|_:\S++)[ \t]*+){2} [^\r\n]*?[ \t>"]\.\s      # N-Triples
    | (?:Prefix|Ontology)\s*+\(                                     # functional syntax
    | Prefix:\s | Ontology:\s*+(?:<|Class:) | Class:\s              # Manchester syntax
    | format-version: | \[Term\]                                    # OBO
    | \[?\s*+\{\s*+"@                                               # JSON-LD
)"""


def read_alignment(
    content: bytes,
    name: str,
    *,
    sssom_metadata: bytes | None = None,
    predicate_relations: Mapping[str, str] = MappingProxyType({}),
    encoding: str = "",
) -> Alignment:
    """Read an alignment file in any format. Nothing but the given bytes is ever opened."""
    decoded = inputs.read_text(inputs.unpack(content, name), name, encoding)
    source = _read(decoded.text, name, sssom_metadata, predicate_relations)
    caveats = [*decoded.caveats, *source.caveats]
    if predicate_relations and source.format is not Format.SSSOM:
        message = f"{name} is not SSSOM, so the changes to what predicates mean do not apply to it."
        caveats.append(Caveat("unused_predicate_relations", message))
    original = Original(source, decoded.encoding, decoded.mark, inputs.is_gzipped(content))
    return Alignment(source.cells, source.format, tuple(caveats), original)


def looks_like_alignment(content: bytes, name: str) -> bool:
    """Whether a document is meant as an alignment. One that is not even text raises `Failure`."""
    text, _ = inputs.decode(inputs.unpack(content, name), name)
    if re.match(_XML, text):
        return _is_rdf_alignment(text)
    return not re.match(_OTHER_SYNTAX, text[:_HEAD]) and find_layout(text, name) is not None


def _read(text: str, name: str, metadata: bytes | None, changes: Mapping[str, str]) -> Source:
    if re.match(_XML, text):
        if not _is_rdf_alignment(text) and re.search(_ONTOLOGY_ELEMENT, text[:_HEAD]):
            raise _misplaced(name)
        return RdfSource(text, name)
    if re.match(_OTHER_SYNTAX, text[:_HEAD]):
        if NAMESPACE_STEM in text[:_HEAD]:
            raise inputs.unreadable(name, "of the RDF syntaxes, an alignment must be in RDF/XML.")
        raise _misplaced(name)
    if not (layout := find_layout(text, name)):
        opening = excerpt(text[:_HEAD].lstrip().partition("\n")[0])
        raise inputs.unreadable(
            name,
            "it is neither Alignment API RDF nor a table with a header such as "
            f"'source,target,relation,confidence' or two IRIs in a row. It opens with {opening}.",
        )
    if layout.is_sssom:
        return SssomSource(text, layout, name, _external(metadata, name), changes)
    return PlainSource(text, layout, name)


def _is_rdf_alignment(text: str) -> bool:
    if NAMESPACE_STEM in text[:_HEAD]:  # which an ontology about alignments may declare too
        return "entity1" in text or "Alignment" in text or "owl#" not in text[:_HEAD]
    element = re.search(_ALIGNMENT_ELEMENT, text[:_HEAD])
    return bool(element and not re.search(_ONTOLOGY_ELEMENT, text[: element.start()]))


def _misplaced(name: str) -> Failure:
    return inputs.unreadable(name, "it is an ontology, where an alignment is expected.")


def _external(metadata: bytes | None, name: str) -> Metadata:
    if not metadata:
        return Metadata()
    name = f"The metadata of {name}"
    text, _ = inputs.decode(inputs.unpack(metadata, name), name)
    return parse_metadata(text, name)
