"""RDF/XML as people have it.

Oxigraph is fast, but takes a truncated file for a whole one, knows one spelling of an entity
declaration, and gives no position with an error. So Expat checks every document first, and one
that Oxigraph cannot take as it is gets rewritten in plain XML, line for line.
"""

import io
import re
from typing import Final

from pyoxigraph import RdfFormat

from ontomend_reasoner.owl.draft import Draft
from ontomend_reasoner.owl.markup import escape, new_parser, run
from ontomend_reasoner.owl.rdf.parsing import Parsed, parse_as
from ontomend_reasoner.owl.terms import RDF

_PLAIN_DOCTYPE = re.compile(
    r"""<!DOCTYPE\s+[\w:]+\s*\[(?:\s*<!ENTITY\s+[\w.-]+\s+"[^"&<>%]*"\s*>)*\s*\]\s*>"""
)
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_UNQUALIFIED: Final = frozenset({"about", "ID", "resource", "parseType", "type"})
_OWN: Final = "rdf-syntax"  # a prefix for the attributes that had none


def parse_xml(text: str, draft: Draft) -> Parsed:
    # The declaration may name an encoding that the text is no longer in.
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    run(new_parser(text, draft), text, draft)
    doctype = text.find("<!DOCTYPE")
    if doctype < 0 or _PLAIN_DOCTYPE.match(text, doctype):
        try:
            return parse_as(_with_line_feeds(text), RdfFormat.RDF_XML)
        except SyntaxError:
            pass
    lines = _Lines(_plain(text, draft))
    try:
        return parse_as(lines, RdfFormat.RDF_XML)
    except SyntaxError as error:
        raise draft.unreadable(f"invalid RDF/XML: {error.msg}", f"line {lines.count}") from None


def _with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


class _Lines(io.BytesIO):
    """Hands out a line at a time, so that the last one read is the place of an error."""

    count = 0
    _at_start = True

    def read(self, size: int | None = -1) -> bytes:
        line = self.readline(size)
        self.count += self._at_start
        self._at_start = line.endswith(b"\n")
        return line


def _plain(text: str, draft: Draft) -> bytes:
    """The document with its entities expanded, and the habits of early RDF tools undone."""
    parser = new_parser(text, draft)
    pieces: list[str] = []
    line = 1
    rdf_prefixes = {_OWN}

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal line
        if not pieces:
            attributes[f"xmlns:{_OWN}"] = RDF
        rdf_prefixes.update(
            key[6:] for key, value in attributes.items() if value == RDF and key[:6] == "xmlns:"
        )
        # Line breaks go inside the tag, where they change no text.
        pieces.append(f"<{name}" + "\n" * (parser.CurrentLineNumber - line))
        line = parser.CurrentLineNumber
        for key, value in attributes.items():
            key = f"{_OWN}:{key}" if key in _UNQUALIFIED else key
            prefix, _, local = key.partition(":")
            if prefix in rdf_prefixes and local == "ID" and not _is_name(value):
                key, value = f"{prefix}:about", f"#{value}"
            elif prefix in rdf_prefixes and local == "nodeID":
                value = f"n{value.encode().hex()}"
            pieces.append(f' {key}="{escape(value)}"')
        pieces.append(">")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda name: pieces.append(f"</{name}>")
    parser.CharacterDataHandler = lambda data: pieces.append(escape(data))
    run(parser, text, draft)
    return "".join(pieces).encode()


def _is_name(value: str) -> bool:
    return re.fullmatch(r"[A-Za-z_][\w.-]*", value, re.ASCII) is not None
