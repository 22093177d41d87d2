"""What people call the entities of a table, and which entities a name that they type can mean."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from operator import methodcaller
from pathlib import PurePath

from ontomend_common.errors import Failure, Reason
from ontomend_reasoner.owl import model
from ontomend_reasoner.owl.model import BASE, NOTHING, PREFIXES, THING, Axiom, Entity, Term
from ontomend_reasoner.owl.syntaxes.functional import parse_axiom, render
from ontomend_reasoner.owl.syntaxes.manchester import words
from ontomend_reasoner.tables.mappings import SEVERAL, parts
from ontomend_reasoner.tables.table import Table

_BUILT_IN = {namespace: prefix for prefix, namespace in PREFIXES.items()}
_PARENT_AXIOMS = {"SubClassOf", "SubObjectPropertyOf", "SubDataPropertyOf", "ClassAssertion"}
_SIGNS = {
    "=": ("{} EquivalentTo {}", "{} SameAs {}"),
    "<": ("{} SubClassOf {}", "{} SubPropertyOf {}"),
    ">": ("{1} SubClassOf {0}", "{1} SubPropertyOf {0}"),
    "%": ("{} DisjointWith {}", "{} DifferentFrom {}"),
}
_INFIX = re.compile(rf"(?i)(?<=\s)({'|'.join([*_SIGNS, *words.INFIXES])})(?=\s)")
_LONGEST_PLAIN_STATEMENT = 2000


class Names:
    """Labels in, labels out. With several ontologies a name says whose it is: `shop:Book`."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._ontologies = table.ontologies
        stems = [_stem(closure.members[0].document.name) for closure in table.closures]
        self._prefixes = [
            stem if stem and stems.count(stem) == 1 else f"{stem or 'ontology'}{index + 1}"
            for index, stem in enumerate(stems)
        ]
        self._qualify = bool(table.mappings) and len(set(table.ontology_of.values())) > 1

    def label(self, entity: Entity) -> str:
        """The entity's label, or else the last part of its IRI."""
        return self._labels.get(entity[1]) or _short(entity[1])

    def description(self, entity: Entity) -> str:
        """The entity's definition or comment."""
        descriptions = (each.descriptions.get(entity[1]) for each in self._ontologies)
        return next(filter(None, descriptions), "")

    def synonyms(self, entity: Entity) -> list[str]:
        """The entity's other names, the exact ones first."""
        texts = (text for each in self._ontologies for text, *_ in each.names.get(entity[1], ()))
        return [text for text in dict.fromkeys(texts) if text != self.label(entity)]

    def parents(self, entity: Entity) -> list[str]:
        """The labels of what the entity is stated to be directly under."""
        return [self.label(parent) for parent in self._parents.get(entity, ())]

    def name(self, entity: Entity) -> str:
        """The entity as it is written in an axiom. No other entity of its kind is written so."""
        if prefix := _BUILT_IN.get(entity[1].removesuffix(_short(entity[1]))):
            return f"{prefix}:{_short(entity[1])}"
        return words.quoted_if_need_be(self._unquoted_name(entity))

    def show(self, axiom: Axiom) -> str:
        """The axiom in Manchester style."""
        from ontomend_reasoner.owl.syntaxes.manchester.showing import show

        return "; ".join(show(part, self.name) for part in parts(axiom))

    def functional(self, axiom: Axiom) -> str:
        return " ".join(map(render, parts(axiom)))

    def parse(self, text: str) -> Axiom:
        """The axiom that a text states: in functional syntax, in Manchester style, or as a cell."""
        if text in self._several:
            return self._several[text]
        if re.match(r"\s*[A-Z]\w+\(", text):
            axiom = parse_axiom(text, lambda curie: _sole(self._table.spellings.expand(curie)))
            return self._rebased(axiom) if BASE + "#" in text else axiom
        from ontomend_reasoner.owl.syntaxes.manchester.statements import parse_statement

        try:
            return parse_statement(text, self._resolve)
        except Failure:
            for restated in self._restatements(text):
                with suppress(Failure):
                    return parse_statement(restated, self._resolve)
            raise

    def find_class(self, name: str) -> Entity:
        """The one class that goes by this IRI, CURIE, label or short name."""
        found = [entity for entity in self._resolve(name) if entity[0] == "Class"]
        if len(found) == 1:
            return found[0]
        message = f'No class of the ontologies is called "{name}".'
        if found:
            choices = " or ".join(f"<{iri}>" for _, iri in found)
            message = f'"{name}" could be {choices}. Give the IRI.'
        raise Failure(Reason.UNKNOWN_ENTITY, message)

    def _unquoted_name(self, entity: Entity) -> str:
        name, of = self.label(entity), self._table.ontology_of
        ontology, namesakes = of.get(entity), self._by_label.get(name, ())
        rivals = [e for e in namesakes if e[0] == entity[0] and e != entity and of[e] == ontology]
        if rivals:
            mark = self._mark(entity)
            name += f" ({entity[1] if any(self._mark(e) == mark for e in rivals) else mark})"
        if ontology is not None and (self._qualify or any(of[e] != ontology for e in namesakes)):
            return f"{self._prefixes[ontology]}:{name}"
        return name

    def _mark(self, entity: Entity) -> str:
        """What tells an entity from its namesakes."""
        return self._table.spellings.curie(entity[1]) or _short(entity[1])

    def _restatements(self, text: str) -> Iterator[str]:
        """Ways to read `heart valve = valve of heart`, with its sign and its unquoted labels."""
        for infix in _INFIX.finditer(text) if len(text) <= _LONGEST_PLAIN_STATEMENT else ():
            sides = text[: infix.start()].strip(), text[infix.end() :].strip()
            quoted = [
                words.quoted(s) if s[:1] not in "<'" and self._resolve(s) else s for s in sides
            ]
            for form in _SIGNS.get(infix[1], [f"{{}} {infix[1]} {{}}"]):
                yield form.format(*quoted)

    def _resolve(self, typed: str) -> list[Entity]:
        is_quoted = typed[:1] + typed[-1:] == "''"
        if is_quoted or typed[:1] + typed[-1:] == "<>":
            typed = words.unescaped(typed[1:-1])
        prefix, _, rest = typed.partition(":")
        if not is_quoted and (prefix == "xsd" or typed in ("rdfs:Literal", "rdf:PlainLiteral")):
            return [("Datatype", PREFIXES[prefix] + rest)]
        found = self._called(typed)
        if prefix in self._prefixes:
            ontology, of = self._prefixes.index(prefix), self._table.ontology_of
            rest = words.unescaped(rest[1:-1]) if rest[:1] + rest[-1:] == "''" else rest
            found += [entity for entity in self._called(rest) if of.get(entity) == ontology]
        if len(found) < 2:
            return found
        # Of each kind, the entity that is shown by this very name beats those that also go by it.
        shown = [entity for entity in found if self._unquoted_name(entity) == typed]
        return sorted({*shown, *(e for e in found if all(e[0] != each[0] for each in shown))})

    def _called(self, name: str) -> list[Entity]:
        spellings = self._table.spellings
        if found := self._at(spellings.rebased(name)):
            return found
        found = [entity for iri in spellings.expand(name) for entity in self._at(iri)]
        found += self._by_label.get(name, ())
        found += self._by_short_name.get(name, ())
        if name.endswith(")"):
            for bracket in re.finditer(r" \(", name[:_LONGEST_PLAIN_STATEMENT]):
                namesakes = self._by_label.get(name[: bracket.start()], ())
                mark = name[bracket.end() : -1]
                found += [e for e in namesakes if mark in (self._mark(e), e[1])]
        built_in = [
            each for each in (THING, NOTHING) if name.removeprefix("owl:") == _short(each[1])
        ]
        return [*dict.fromkeys(found or built_in)]

    def _at(self, iri: str) -> list[Entity]:
        entities: list[Term] = [(kind, iri) for kind in sorted(model.ENTITY_KINDS)]
        return [e for e in entities if e in self._table.ontology_of or e in (THING, NOTHING)]

    def _rebased(self, axiom: Axiom) -> Axiom:
        """An axiom from when all the documents without a base shared one (see `Spellings`)."""
        spellings = self._table.spellings
        for base in spellings.bases:
            moved = _renamed(axiom, methodcaller("replace", BASE + "#", base + "#", 1))
            if moved in self._table.ids:
                return moved
        return _renamed(axiom, spellings.rebased)

    @cached_property
    def _labels(self) -> dict[str, str]:
        labels: dict[str, str] = {}
        for ontology in reversed(self._ontologies):
            labels.update(ontology.labels)
        return labels

    @cached_property
    def _by_label(self) -> dict[str, list[Entity]]:
        return self._index(self.label)

    @cached_property
    def _by_short_name(self) -> dict[str, list[Entity]]:
        return self._index(lambda entity: _short(entity[1]))

    def _index(self, key: Callable[[Entity], str]) -> dict[str, list[Entity]]:
        index: defaultdict[str, list[Entity]] = defaultdict(list)
        for entity in self._table.ontology_of:
            index[key(entity)].append(entity)
        return index

    @cached_property
    def _several(self) -> dict[str, Axiom]:
        """The mappings that take several axioms, by the texts that they are given as."""
        axioms = (meaning.axiom for meaning in self._table.meanings)
        several = [axiom for axiom in axioms if axiom and axiom[0] == SEVERAL]
        return {write(axiom): axiom for axiom in several for write in (self.functional, self.show)}

    @cached_property
    def _parents(self) -> dict[Term, dict[Term, None]]:
        parents: defaultdict[Term, dict[Term, None]] = defaultdict(dict)
        for axiom in (axiom for ontology in self._ontologies for axiom in ontology.axioms):
            if axiom[0] in _PARENT_AXIOMS:
                operands: Term = axiom[1:]
                child, parent = operands[::-1] if axiom[0] == "ClassAssertion" else operands
                if parent in self._table.ontology_of and parent != THING:
                    parents[child][parent] = None
        return parents


def _renamed(term: Term, rename: Callable[[str], str]) -> Term:
    if term[0] in model.ENTITY_KINDS:
        return term[0], rename(term[1])
    operands = [_renamed(each, rename) if type(each) is tuple else each for each in term[1:]]
    return model.canonical(term[0], operands)


def _sole(iris: list[str]) -> str:
    return iris[0] if len(iris) == 1 else ""


def _short(iri: str) -> str:
    return iri.rstrip("#/").rpartition("/")[2].rpartition("#")[2] or iri


def _stem(name: str) -> str:
    return re.sub(r"[^\w-]", "_", PurePath(name).name.split(".")[0])
