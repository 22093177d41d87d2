"""From an ontology's lines of OWL/XML to those that Konclude reads, with a count of the rest."""

import re
from collections import Counter
from collections.abc import Sequence

# These bind named individuals only, so they say nothing where there are none.
_ABOUT_INDIVIDUALS = {"<DLSafeRule>": "SWRL rules", "<HasKey>": "keys"}
_DEFINITION = re.compile(r"<DatatypeDefinition>(<Datatype IRI=([^>]+)/>)(.*)</DatatypeDefinition>")
# What the OWL API puts in the place of an expression that it cannot read.
_PLACEHOLDER = "http://org.semanticweb.owlapi/error#"
_DATE_TIME = "http://www.w3.org/2001/XMLSchema#dateTime"

_LITERAL = re.compile(r'<Literal datatypeIRI="http://www.w3.org/2001/XMLSchema#(\w+)">([^<]*)<')
_DECIMAL = r"[+-]?(\d+\.?\d*|\.\d+)"
_LEXICAL_FORMS = {
    "boolean": "true|false|1|0",
    "decimal": _DECIMAL,
    **dict.fromkeys(("integer", "int", "long", "nonNegativeInteger"), r"[+-]?\d+"),
    **dict.fromkeys(("float", "double"), rf"{_DECIMAL}([eE][+-]?\d+)?|[+-]?INF|NaN"),
}


def readable(lines: Sequence[str]) -> tuple[list[str], Counter[str]]:
    """An axiom with an ill-formed literal has no meaning, so it is left out and not counted."""
    has_individuals = any(line.startswith("<Declaration><NamedIndividual") for line in lines)
    kept, unread = [], Counter()
    for line in _without_stamps(_with_datatypes_expanded([*filter(_is_well_formed, lines)])):
        tag = line[: line.find(">") + 1]
        if tag in _ABOUT_INDIVIDUALS:
            unread[_ABOUT_INDIVIDUALS[tag]] += has_individuals
        elif tag == "<DatatypeDefinition>":
            unread["datatype definitions"] += 1
        elif _PLACEHOLDER not in line:
            kept.append(line)
        elif tag != "<Declaration>":
            unread["axioms that the OWL API cannot read"] += 1
    return kept, +unread


def _is_well_formed(line: str) -> bool:
    return all(
        re.fullmatch(_LEXICAL_FORMS[datatype], text.strip())
        for datatype, text in _LITERAL.findall(line)
        if datatype in _LEXICAL_FORMS
    )


def _without_stamps(lines: list[str]) -> list[str]:
    """Put `dateTime` in the place of `dateTimeStamp` if that is counted, which crashes Konclude.

    With no literal of either, each time in a model can be swapped for one of its own that has a
    time zone. So what is then found coherent is coherent as it was written. A fault may be
    this rewriting's own only if it turns on a time that has no time zone.
    """
    stamp = f"{_DATE_TIME}Stamp"
    if any(stamp in line and "Cardinality" in line for line in lines) and not any(
        f'datatypeIRI="{_DATE_TIME}' in line for line in lines
    ):
        return [line.replace(stamp, _DATE_TIME) for line in lines]
    return lines


def _with_datatypes_expanded(lines: list[str]) -> list[str]:
    """Put each defined datatype's range in the place of its name, since Konclude skips definitions.

    A definition stays if it breaks OWL 2's rules: it is not the only one, it is cyclic, or its
    datatype has literals or facets.
    """
    for name in [found[1] for line in lines if (found := _DEFINITION.fullmatch(line))]:
        definitions = [line for line in lines if line.startswith(f"<DatatypeDefinition>{name}")]
        _, iri, data_range = _DEFINITION.fullmatch(definitions[0]).groups()
        misuses = f"datatypeIRI={iri}", f"<DatatypeRestriction>{name}"
        is_misused = any(misuse in line for line in lines for misuse in misuses)
        if len(definitions) == 1 and name not in data_range and not is_misused:
            lines = [line.replace(name, data_range) for line in lines if line not in definitions]
    return lines
