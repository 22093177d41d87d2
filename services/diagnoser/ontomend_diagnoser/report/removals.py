"""The page's table of removed mappings, each with its conflict."""

from collections.abc import Sequence
from typing import Final

from ontomend.common.v1 import common_pb2
from ontomend.diagnoser.v1 import diagnoser_pb2, problem_pb2
from ontomend_diagnoser.report.chain import Role, Statement, chain
from ontomend_diagnoser.report.diagram import arrowheads, diagram, name_of
from ontomend_diagnoser.report.markup import Markup, element, join

_RELATIONS: Final = {
    "=": ("≡", "is equivalent to"),
    "<": ("⊑", "is narrower than"),
    ">": ("⊒", "is broader than"),
}
_FAULTS: Final = {
    common_pb2.STATUS_INCONSISTENT: "Consistency",
    common_pb2.STATUS_NOT_DL: "OWL 2 DL",
    common_pb2.STATUS_ENTAILS_NEGATIVE_TEST: "A test case",
}
_UNEXPLAINED: Final = "Time ran out before this removal's conflict was worked out."


def removals(removed: Sequence[diagnoser_pb2.Removal], names: Sequence[str]) -> Markup:
    if not removed:
        return Markup()
    hint = "Search by label, IRI or reason"
    tools = element(
        "div.tools",
        element("input", id="search", type="search", placeholder=hint, aria_label=hint),
        element("span", id="shown", role="status"),
        element("button", "Show all reasons", id="unfold", type="button"),
    )
    head = element(
        "tr",
        _heading("Source"),
        element("th.relation", element("span.unseen", "Relation"), scope="col"),
        _heading("Target"),
        _heading("Confidence", "th.number"),
        _heading("What it breaks"),
        element("th.toggle", element("span.unseen", "Reason"), scope="col"),
    )
    rows = (_removal(removal, names, is_open=at == 0) for at, removal in enumerate(removed))
    table = element("table.removals", element("thead", head), *rows, id="removals")
    title = element("h2", "Removed mappings")
    return element("section", title, tools, element("div.card", table), arrowheads())


def _heading(title: str, tag: str = "th") -> Markup:
    return element(tag, element("button", title, type="button", title="Sort"), scope="col")


def _removal(removal: diagnoser_pb2.Removal, names: Sequence[str], is_open: bool) -> Markup:
    mapping = removal.mapping
    labels = {entity.iri: entity.label for entity in removal.axiom.entities}
    symbol, meaning = _RELATIONS.get(mapping.relation or "=", (mapping.relation, ""))
    expanded = str(is_open).lower()
    summary = element(
        "tr.summary",
        _entity(mapping.source, labels),
        element("td.relation", element("abbr", symbol, title=meaning)),
        _entity(mapping.target, labels),
        element("td.number", _confidence(mapping) or "–", data_value=_weight(mapping)),
        element("td", _breaks(removal.explanation.fault)),
        element("td.toggle", element("button", "Why", type="button", aria_expanded=expanded)),
    )
    explained = removal.HasField("explanation")
    reason = _reason(removal.explanation, names) if explained else element("p", _UNEXPLAINED)
    details = element("tr.reason", element("td", reason, colspan=6))
    return element("tbody.open" if is_open else "tbody", summary, details, "\n")


def _entity(iri: str, labels: dict[str, str]) -> Markup:
    return element("td", element("bdi.label", labels.get(iri) or iri), element("bdi.iri", iri))


def _weight(mapping: common_pb2.Mapping) -> float:
    return mapping.confidence if mapping.HasField("confidence") else 1.0


def _confidence(mapping: common_pb2.Mapping) -> str:
    return f"{mapping.confidence:.2f}" if mapping.HasField("confidence") else ""


def _breaks(fault: common_pb2.Fault) -> str:
    if fault.HasField("unsatisfiable_class"):
        return element("bdi", fault.unsatisfiable_class.label, title=fault.unsatisfiable_class.iri)
    return _FAULTS.get(fault.status, "–")


def _reason(explanation: problem_pb2.Explanation, names: Sequence[str]) -> Markup:
    statements = chain(explanation)
    fault = explanation.fault
    note = (
        "Without any one of these statements, this clash goes away."
        if explanation.minimal
        else "Time ran out before it was proven that each of these statements is needed."
    )
    words = element(
        "div",
        element("ol.chain", *(_statement(statement, names) for statement in statements)),
        element("p.conclusion", fault.description),
        element("p.note", note),
    )
    return element("div.conflict", words, diagram(statements, fault.unsatisfiable_class.iri, names))


def _statement(statement: Statement, names: Sequence[str]) -> Markup:
    axiom = statement.axiom
    if statement.is_mapping:
        origin = "removed mapping" if statement.role is Role.REMOVED else "kept mapping"
        origin = " · ".join(filter(None, (origin, _confidence(axiom.mapping))))
    else:
        origin = name_of(axiom.ontology, names) if axiom.HasField("ontology") else "test case"
    parts = (element("bdi.says", axiom.text), " ", element("bdi.origin", origin))
    return element(f"li.{statement.role}", join(parts))
