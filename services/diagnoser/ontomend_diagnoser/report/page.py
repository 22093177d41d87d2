"""The report for people: one page that loads nothing, and runs no script but its own."""

import base64
import hashlib
from collections.abc import Iterator, Sequence
from importlib import resources
from typing import Final

from ontomend.common.v1 import common_pb2
from ontomend.diagnoser.v1 import diagnoser_pb2
from ontomend_diagnoser.report.about import About, after
from ontomend_diagnoser.report.diagram import name_of
from ontomend_diagnoser.report.markup import Markup, element, join
from ontomend_diagnoser.report.removals import removals

MAX_IGNORED_SHOWN: Final = 1000

_STATUSES: Final = {
    common_pb2.STATUS_CONSISTENT: "consistent",
    common_pb2.STATUS_COHERENT: "coherent",
    common_pb2.STATUS_INCOHERENT: "incoherent",
    common_pb2.STATUS_INCONSISTENT: "inconsistent",
    common_pb2.STATUS_NOT_DL: "not OWL 2 DL",
    common_pb2.STATUS_ENTAILS_NEGATIVE_TEST: "fails a test case",
}
_MEASURES: Final = {"precision": "Precision", "recall": "Recall", "f_measure": "F-measure"}


def render(result: diagnoser_pb2.RepairResponse, about: About) -> str:
    style, script = _asset("page.css"), _asset("page.js")
    policy = (
        f"default-src 'none'; style-src '{_digest(style)}'; script-src '{_digest(script)}'; "
        "base-uri 'none'; form-action 'none'"
    )
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", http_equiv="Content-Security-Policy", content=policy),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", f"Repair of {_alignment_name(about)}"),
        element("style", style),
    )
    main = element(
        "main",
        _header(result, about),
        element("div.overview", _proofs(result, about), _figures(result, about)),
        _warnings(result.warnings),
        removals(result.removed, about.ontologies),
        _ignored(result.ignored_cells),
    )
    body = element("body", main, element("script", script))
    return f"<!DOCTYPE html>\n{element('html', head, body, lang='en')}\n"


def _asset(name: str) -> Markup:
    return Markup(resources.files("ontomend_diagnoser.report").joinpath(name).read_text("utf-8"))


def _digest(asset: str) -> str:
    return f"sha256-{base64.b64encode(hashlib.sha256(asset.encode()).digest()).decode()}"


def _alignment_name(about: About) -> str:
    return name_of(0, [about.alignment]) if about.alignment else "the alignment"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def _header(result: diagnoser_pb2.RepairResponse, about: About) -> Markup:
    removed = _count(len(result.removed), "mapping")
    if not result.verified:
        headline = f"Not verified: time ran out after removing {removed}"
    elif not result.removed:
        headline = "Nothing had to be removed"
    elif about.excused:
        headline = f"Repaired by removing {removed}"
    else:
        headline = f"{_STATUSES[after(result, about)[0]].capitalize()} after removing {removed}"
    names = " and ".join(name_of(at, about.ontologies) for at in range(len(about.ontologies)))
    files = (element("bdi", _alignment_name(about)), " with ", element("bdi", names))
    title = element("p.kicker", "Ontomend repair report")
    return element("header", title, element("h1", headline), element("p.files", *files))


def _proofs(result: diagnoser_pb2.RepairResponse, about: About) -> Markup:
    if about.consistency_only:
        sound = "The ontologies are consistent with the kept mappings."
    elif about.excused:
        sound = "The kept mappings break no class that the ontologies do not break alone."
    else:
        sound = "With the kept mappings, every class can have an instance."
    claims = (
        _claim("Verified", result.verified, sound, "The kept mappings may still have a conflict."),
        _claim(
            "Minimal",
            result.minimal,
            "No removed mapping can be put back.",
            "Some removed mappings may be harmless.",
        ),
        _claim("Optimal", result.optimal, *_optimality(result)),
    )
    return element("section", element("h2", "What was proven"), element("ul.card.proofs", *claims))


def _optimality(result: diagnoser_pb2.RepairResponse) -> tuple[str, str]:
    cost = f"It costs {result.removed_confidence:,.2f} of confidence"
    doubt = f"{cost}, and less may do."
    if result.HasField("lower_bound"):
        doubt += f" No repair costs less than {result.lower_bound:,.2f}."
    return f"{cost}, and no repair costs less.", doubt


def _claim(name: str, proven: bool, meaning: str, doubt: str) -> Markup:
    title = element("strong", name if proven else f"Not proven {name.lower()}")
    return element("li.proven" if proven else "li.open", title, meaning if proven else doubt)


def _figures(result: diagnoser_pb2.RepairResponse, about: About) -> Markup:
    columns = (element("th", title, scope="col") for title in ("Before", "After"))
    head = element("thead", element("tr", element("td"), *columns))
    rows = (
        element("tr", element("th", name, scope="row"), element("td", old), element("td", new))
        for name, old, new in _comparisons(result, about)
    )
    table = element("table.figures", head, element("tbody", *rows))
    return element("section", element("h2", "Before and after"), element("div.card", table))


def _comparisons(
    result: diagnoser_pb2.RepairResponse, about: About
) -> Iterator[tuple[str, str, str]]:
    status, unsatisfiable = after(result, about)
    old, new = (_STATUSES.get(value, "undecided") for value in (about.status_before, status))
    yield "Status", old, new
    counts = (about.unsatisfiable_before, unsatisfiable)
    old, new = ("–" if count is None else f"{count:,}" for count in counts)
    yield "Unsatisfiable classes", old, new
    yield "Cells", f"{result.cells_before:,}", f"{result.cells_after:,}"
    if result.HasField("quality_before"):
        for field, name in _MEASURES.items():
            qualities = (result.quality_before, result.quality_after)
            old, new = (f"{getattr(quality, field):.3f}" for quality in qualities)
            yield name, old, new


def _warnings(warnings: Sequence[common_pb2.Warning]) -> Markup:
    if not warnings:
        return Markup()
    items = (element("li", element("bdi", w.message), _cases(w)) for w in warnings)
    return element("section", element("h2", "Warnings"), element("ul.card.warnings", *items))


def _cases(warning: common_pb2.Warning) -> Markup:
    parts = [_count(warning.count, "case")] if warning.count > 1 else []
    if warning.example:
        parts += [", such as " if parts else "", element("code", warning.example)]
    return element("span.note", join(parts)) if parts else Markup()


def _ignored(cells: Sequence[diagnoser_pb2.IgnoredCell]) -> Markup:
    if not cells:
        return Markup()
    titles = ("Cell", "Source", "Relation", "Target", "Why it played no part")
    head = element("thead", element("tr", *(element("th", title, scope="col") for title in titles)))
    rows = (_ignored_row(ignored) for ignored in cells[:MAX_IGNORED_SHOWN])
    parts = [element("div.card", element("table.ignored", head, element("tbody", *rows)))]
    if len(cells) > MAX_IGNORED_SHOWN:
        note = f"These are the first {MAX_IGNORED_SHOWN:,}. The JSON report has them all."
        parts.append(element("p.note", note))
    title = f"{_count(len(cells), 'cell')} kept without logical meaning"
    return element("details", element("summary", title), *parts)


def _ignored_row(ignored: diagnoser_pb2.IgnoredCell) -> Markup:
    mapping = ignored.mapping
    values = (f"{ignored.cell + 1}", mapping.source, mapping.relation, mapping.target)
    return element("tr", *(element("td", value) for value in (*values, ignored.reason)))
