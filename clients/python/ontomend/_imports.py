"""Finding the local file that an `owl:imports` stands for. The network is never asked."""

import gzip
import re
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urljoin, urlsplit
from xml.etree import ElementTree

from ontomend import _files
from ontomend._errors import InputError

CATALOG = "catalog-v001.xml"

_XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"
_SUFFIXES = {
    *(".owl", ".rdf", ".rdfs", ".xml", ".owx", ".ofn", ".omn"),
    *(".ttl", ".n3", ".nt", ".jsonld", ".json", ".obo", ""),
}
_HEAD_BYTES = 64 * 1024
_IMPORTS = re.compile(rb"[Ii]mport(?:s\b|[:(>])(.{0,2000})", re.DOTALL)
_IRI = re.compile(rb"(?:https?|file|urn):[^\s\"'<>]+")


@dataclass(frozen=True, slots=True)
class Candidate:
    """A file that may be the import."""

    path: Path
    iri: str
    """The IRI to make it stand for. Empty leaves that to the file's own ontology IRI."""


def candidates(iri: str, importer: Path | None, given: Sequence[Path]) -> Iterator[Candidate]:
    """The files that may be `iri`, the best first. `given` are those that the user has named.

    A catalog has the last word. Without one, a file that calls itself by the IRI beats one that is
    merely named like it. Only a service can tell the former from a file that mentions the IRI.
    """
    inputs = [importer, *given] if importer else given
    folders = list(dict.fromkeys(path.parent for path in inputs if not path.is_relative_to("/dev")))
    for catalog in (folder / CATALOG for folder in folders):
        if catalog.is_file() and (path := _look_up(iri, catalog)):
            yield Candidate(path, iri)
    nearby = [path for path in (*given, *_beside(folders)) if path != importer and path.is_file()]
    name = PurePosixPath(unquote(iri).rstrip("#/")).name
    nearby.sort(key=lambda path: not _is_named(path, name))
    yield from (Candidate(path, "") for path in nearby if _mentions(path, iri))
    yield from (Candidate(path, iri) for path in nearby if _is_named(path, name))


def likely_imports(content: bytes) -> list[str]:
    """The IRIs that follow an import keyword in any syntax: its imports, and some others."""
    if content.startswith(b"\x1f\x8b"):
        try:
            content = zlib.decompressobj(wbits=31).decompress(content, 256 * _HEAD_BYTES)
        except zlib.error:
            return []
    found = (iri for after in _IMPORTS.findall(content) for iri in _IRI.findall(after))
    return list(dict.fromkeys(iri.decode(errors="replace") for iri in found))


def _look_up(iri: str, catalog: Path) -> Path | None:
    try:
        root = ElementTree.fromstring(_files.read(catalog))
        places = [*_places(iri, root, catalog.resolve().as_uri())]
        paths = (Path(unquote(place.path)) for place in map(urlsplit, places) if _is_local(*place))
        return next((path for path in paths if path.is_file()), None)
    except (ElementTree.ParseError, LookupError, ValueError, RecursionError) as error:
        raise InputError(f"cannot read {catalog}: {error}", "UNREADABLE_DOCUMENT") from None


def _is_local(scheme: str, host: str, *_: str) -> bool:
    return scheme == "file" and host in ("", "localhost")


def _places(iri: str, entry: ElementTree.Element, base: str) -> Iterator[str]:
    """Where the entries of an OASIS XML catalog, as Protégé writes it, put an IRI."""
    base = urljoin(base, entry.get(_XML_BASE, ""))
    kind = entry.tag.rpartition("}")[2]
    if kind == "uri" and entry.get("name", "").rstrip("#/") == iri.rstrip("#/"):
        yield urljoin(base, entry.get("uri", "").replace("\\", "/"))
    elif kind == "rewriteURI" and iri.startswith(start := entry.get("uriStartString", "")):
        yield urljoin(base, entry.get("rewritePrefix", "") + iri.removeprefix(start))
    for child in entry:
        yield from _places(iri, child, base)


def _beside(folders: Sequence[Path]) -> list[Path]:
    try:
        paths = sorted(path for folder in folders for path in folder.iterdir())
    except OSError:
        return []
    return [
        path
        for path in paths
        if _unzipped(path).suffix.lower() in _SUFFIXES and not path.name.startswith((".", CATALOG))
    ]


def _is_named(path: Path, name: str) -> bool:
    return name in (path.name, _unzipped(path).name, _unzipped(path).stem)


def _unzipped(path: Path) -> Path:
    return path.with_suffix("") if path.suffix == ".gz" else path


def _mentions(path: Path, iri: str) -> bool:
    """Whether a file opens like an ontology, and has the IRI there."""
    try:
        with path.open("rb") as file:
            zipped = file.peek(2).startswith(b"\x1f\x8b")
            head = (gzip.GzipFile(fileobj=file) if zipped else file).read(_HEAD_BYTES)
    except (OSError, EOFError, zlib.error):
        return False
    head = head.replace(b"\0", b"")  # Enough of UTF-16 to find an IRI in.
    is_ontology = b"ontology" in head.lower() and b"heterogeneity/alignment" not in head
    return is_ontology and iri.rstrip("#/").encode() in head
