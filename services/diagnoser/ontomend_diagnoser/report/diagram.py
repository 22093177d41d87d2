"""A conflict in SVG: two ontologies side by side, the mappings between them, the clash marked."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Final

from ontomend.common.v1 import common_pb2
from ontomend_diagnoser.report.chain import Role, Statement
from ontomend_diagnoser.report.markup import Markup, element, join
from ontomend_diagnoser.report.sketch import Link, Node, sketch

MAX_ENTITIES: Final = 40  # a larger drawing explains nothing that the statements do not

_WIDTH: Final = 600
_PANEL: Final = 258
_CENTRES: Final = (158, _WIDTH - 158)
_BOX_WIDTH: Final = 168
_BOX_HEIGHT: Final = 36
_TOP: Final = 58
_PITCH: Final = 78
_LINE: Final = 21  # characters in a box's line
_WORD_BREAK: Final = re.compile(r"_|(?<=[a-z])(?=[A-Z])")

_Point = tuple[float, float]


def arrowheads() -> Markup:
    """The markers that all the diagrams of a page share."""
    box = {"viewBox": "0 0 8 8", "refX": 7, "refY": 4, "markerWidth": 9, "markerHeight": 9}
    markers = (
        element(
            f"marker.{role}",
            element("path", d="M0 .5L8 4L0 7.5z"),
            id=f"to-{role}",
            orient="auto",
            markerUnits="userSpaceOnUse",
            **box,
        )
        for role in Role
    )
    return element("svg.shared", element("defs", *markers), aria_hidden="true")


def diagram(statements: Sequence[Statement], broken: str, names: Sequence[str]) -> Markup:
    """`broken` is the IRI of the unsatisfiable class, if any, and `names` are the ontologies'."""
    entities = {entity.iri for statement in statements for entity in statement.axiom.entities}
    if not 0 < len(entities) <= MAX_ENTITIES:
        return Markup()
    drawing = sketch(statements, broken)
    height = _TOP + max(node.row for node in drawing.nodes.values()) * _PITCH + _BOX_HEIGHT + 6
    titles = [", ".join(name_of(at, names) for at in side) for side in drawing.ontologies]
    lines, badges = zip(*_links(drawing.links, drawing.nodes), strict=True)
    return element(
        "svg.diagram",
        *(_panel(side, title, height) for side, title in enumerate(titles)),
        *lines,
        *(_box(node, iri == broken) for iri, node in drawing.nodes.items()),
        *badges,
        viewBox=f"0 0 {_WIDTH} {height}",
        role="img",
        aria_label="A diagram of the numbered statements",
    )


def name_of(ontology: int, names: Sequence[str]) -> str:
    """An ontology's file name, with its folder only where that tells it from another."""
    files = [name.replace("\\", "/").rpartition("/")[2] for name in names]
    if ontology >= len(names) or not files[ontology]:
        return f"ontology {ontology + 1}"
    return files[ontology] if files.count(files[ontology]) == 1 else names[ontology]


def _panel(side: int, title: str, height: int) -> Markup:
    x = side * (_WIDTH - _PANEL)
    frame = element("rect.panel", x=x, y=0, width=_PANEL, height=height, rx=10)
    caption = element("text.caption", _clip(title, 24), x=_CENTRES[side], y=22)
    return join((frame, caption))


def _centre(node: Node) -> _Point:
    return _CENTRES[node.side], _TOP + node.row * _PITCH


def _box(node: Node, is_broken: bool) -> Markup:
    x, y = _centre(node)
    is_class = node.entity.kind == common_pb2.ENTITY_KIND_CLASS
    left, top = x - _BOX_WIDTH // 2, y - _BOX_HEIGHT // 2
    lines = _wrap(node.entity.label or node.entity.iri)
    first = y + 4 - 7 * (len(lines) - 1)
    parts = [
        element("title", node.entity.iri),
        element(
            "rect", x=left, y=top, width=_BOX_WIDTH, height=_BOX_HEIGHT, rx=5 if is_class else 18
        ),
        *(element("text", line, x=x, y=first + 14 * at) for at, line in enumerate(lines)),
    ]
    if is_broken:
        parts.append(element("text.verdict", "unsatisfiable", x=left + _BOX_WIDTH, y=y + 30))
    return element("g.node.broken" if is_broken else "g.node", *parts)


def _wrap(label: str) -> list[str]:
    wide = any(character >= "\u2e80" for character in label[: 2 * _LINE])  # East Asian
    width = _LINE // 2 if wide else _LINE
    if len(label) <= width:
        return [label]
    first, *rest = textwrap.wrap(_WORD_BREAK.sub(" ", label[: 4 * width]), width) or [""]
    return [first, _clip(" ".join(rest), width)] if rest else [first]


def _clip(text: str, width: int) -> str:
    return text if len(text) <= width else f"{text[: width - 1]}…"


def _links(links: Sequence[Link], nodes: dict[str, Node]) -> Iterator[tuple[Markup, Markup]]:
    """The line and the badge of each link. Links that would coincide move apart."""
    taken: Counter[object] = Counter()
    for link in links:
        start, end = nodes[link.start], nodes[link.end]
        ends = frozenset((link.start, link.end))
        repeat = taken[ends]
        taken[ends] += 1
        if start is end:
            x, y = _centre(start)
            yield Markup(), _badge(link, (x - _BOX_WIDTH // 2 + 14 + 20 * repeat, y - 19))
        elif start.side != end.side:
            yield _across(link, start, end, repeat)
        elif not repeat and not _blocked(start, end, nodes):
            yield _straight(link, start, end)
        else:
            yield _around(link, start, end, lane=taken[start.side])
            taken[start.side] += 1


def _blocked(start: Node, end: Node, nodes: dict[str, Node]) -> bool:
    low, high = sorted((start.row, end.row))
    return any(node.side == start.side and low < node.row < high for node in nodes.values())


def _across(link: Link, start: Node, end: Node, repeat: int) -> tuple[Markup, Markup]:
    (x1, y1), (x2, y2) = _centre(start), _centre(end)
    reach = _BOX_WIDTH // 2 * (1 if x1 < x2 else -1)
    x1, x2, y1, y2 = x1 + reach, x2 - reach, y1 + 10 * repeat, y2 + 10 * repeat
    # Off the middle, where sloping lines cross, and where a second line would hide the first.
    share = 0.5 if y1 == y2 and not repeat else 0.3 if x1 < x2 else 0.7
    middle = (x1 + (x2 - x1) * share, y1 + (y2 - y1) * share)
    badge = _badge(link, middle)
    if link.statement.role is Role.REMOVED:
        badge = join((badge, element("text.gone", "removed", x=middle[0], y=middle[1] - 14)))
    return _line(link, f"M{x1} {y1}L{x2} {y2}"), badge


def _straight(link: Link, start: Node, end: Node) -> tuple[Markup, Markup]:
    (x, y1), (_, y2) = _centre(start), _centre(end)
    x -= 30
    reach = _BOX_HEIGHT // 2 * (1 if y1 < y2 else -1)
    middle = (y1 + y2) // 2
    word = element(f"text.word.{link.statement.role}", link.word, x=x - 14, y=middle + 4)
    return _line(link, f"M{x} {y1 + reach}V{y2 - reach}"), join((_badge(link, (x, middle)), word))


def _around(link: Link, start: Node, end: Node, lane: int) -> tuple[Markup, Markup]:
    (centre, y1), (_, y2) = _centre(start), _centre(end)
    outward = 1 if start.side else -1
    x = centre + outward * _BOX_WIDTH // 2
    bulge = outward * (36 + lane % 3 * 24)
    path = f"M{x} {y1}C{x + bulge} {y1} {x + bulge} {y2} {x} {y2}"
    return _line(link, path), _badge(link, (x + bulge * 0.75, (y1 + y2) / 2))


def _line(link: Link, path: str) -> Markup:
    role = link.statement.role
    marker = f"url(#to-{role})" if link.directed else None
    return element(f"path.{role}" + ("" if link.exact else ".partial"), d=path, marker_end=marker)


def _badge(link: Link, place: _Point) -> Markup:
    x, y = round(place[0]), round(place[1])
    return element(
        f"g.badge.{link.statement.role}",
        element("title", link.statement.axiom.text),
        element("circle", cx=x, cy=y, r=9),
        element("text", str(link.statement.number), x=x, y=y + 4),
    )
