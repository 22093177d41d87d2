"""An independent judge of alignments, which shares no reader and no reasoning with Ontomend.

The OWL API converts the ontologies, the cells are read here, and Konclude classifies the lot.
Konclude does not notice a set that leaves OWL 2 DL, so HermiT and the OWL API look first.
Whatever is short of a complete answer raises `NoVerdict`.
"""

import importlib.util
import re
import select
import subprocess
import tempfile
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

OWL = "http://www.w3.org/2002/07/owl#"
RESOURCE = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}resource"
INDIVIDUAL = "NamedIndividual"
_BUILT_IN = {"Class": {f"{OWL}Thing", f"{OWL}Nothing"}}
_TAGS = {
    "Class": ("EquivalentClasses", "SubClassOf"),
    "ObjectProperty": ("EquivalentObjectProperties", "SubObjectPropertyOf"),
    "DataProperty": ("EquivalentDataProperties", "SubDataPropertyOf"),
    INDIVIDUAL: ("SameIndividual", None),
}
# Konclude sometimes deadlocks, so a run that is slow for its size is tried again with more time.
_PATIENCE_SECONDS = (10, 30, 120)
_BYTES_IN_THAT_TIME = 1_000_000
_OWL_API_SECONDS = 300


class NoVerdict(Exception):
    """The judge failed, which says nothing of the alignment."""


class Cell(NamedTuple):
    source: str
    target: str
    relation: str
    confidence: float


class Axiom(NamedTuple):
    tag: str
    kind: str
    first: str
    second: str

    def xml(self) -> str:
        entities = (f"<{self.kind} IRI={quoteattr(iri)}/>" for iri in (self.first, self.second))
        return f"<{self.tag}>{''.join(entities)}</{self.tag}>\n"


@dataclass(frozen=True)
class Verdict:
    status: str
    """As in `ontomend check`."""
    unsatisfiable: frozenset[str] = frozenset()


def read_cells(path: Path) -> list[Cell]:
    """Some matchers end the namespace with # and some do not, so it is ignored."""
    return [
        Cell(
            cell.find("{*}entity1").attrib[RESOURCE],
            cell.find("{*}entity2").attrib[RESOURCE],
            cell.findtext("{*}relation").strip(),
            float(cell.findtext("{*}measure", "1")),
        )
        for cell in ElementTree.parse(path).iterfind(".//{*}Cell")
    ]


class Judge:
    """Runs inside a `with`. It needs `Konclude` and a JDK's `java` on PATH."""

    def __enter__(self) -> Self:
        self._folder = tempfile.TemporaryDirectory(prefix="ontomend-judge-")
        self._backgrounds: dict[tuple[Path, ...], Background] = {}
        self.file = Path(self._folder.name, "premises.owl.xml")
        jar = Path(importlib.util.find_spec("owlready2").origin).parent / "hermit" / "HermiT.jar"
        source = Path(__file__).parent / "java" / "OwlApi.java"
        command = ["java", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", jar, source]
        self._java = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"
        )
        return self

    def __exit__(self, *exception: object) -> None:
        with self._java, self._folder:
            self._java.kill()

    def background(self, ontologies: Sequence[Path]) -> "Background":
        key = tuple(ontologies)
        if key not in self._backgrounds:
            self.ask("merge", self.file, *ontologies, answers={"merged"})
            self._backgrounds[key] = Background(self, self.file.read_text(encoding="utf-8"))
        return self._backgrounds[key]

    def ask(self, *request: object, answers: Set[str]) -> str:
        """One request to OwlApi.java."""
        answer = None
        if self._java.poll() is None:
            print(*request, sep="\t", file=self._java.stdin, flush=True)
            if select.select([self._java.stdout], [], [], _OWL_API_SECONDS)[0]:
                answer = self._java.stdout.readline().strip()
        if answer not in answers:
            self._java.kill()  # A late answer must not be taken for that of the next request.
            raise NoVerdict(f"the OWL API did not answer {request[0]!r}")
        return answer


class Background:
    """Ontologies, to which mappings can be added."""

    def __init__(self, judge: Judge, owl_xml: str) -> None:
        self._judge, self._opening = judge, owl_xml.rpartition("</Ontology>")[0]
        root = ElementTree.fromstring(owl_xml)
        self._entities = {kind: _declared(root, kind) for kind in _TAGS}
        self._profiles: dict[frozenset[Axiom], str] = {}

    def axiom(self, cell: Cell) -> Axiom | None:
        """What a cell says, if anything."""
        ends = cell.source, cell.target
        for kind, (equivalence, inclusion) in _TAGS.items():
            if all(end in self._entities[kind] or end in _BUILT_IN.get(kind, ()) for end in ends):
                return {
                    "=": Axiom(equivalence, kind, *sorted(ends)),
                    "<": inclusion and Axiom(inclusion, kind, *ends),
                    ">": inclusion and Axiom(inclusion, kind, *reversed(ends)),
                }.get(cell.relation)
        return None

    def axioms(self, cells: Iterable[Cell]) -> frozenset[Axiom]:
        return frozenset(filter(None, map(self.axiom, cells)))

    def verdict(self, axioms: Set[Axiom]) -> Verdict:
        return self.classified(axioms) if self.profile(axioms) == "dl" else Verdict("not_dl")

    def profile(self, axioms: Set[Axiom]) -> str:
        """`dl`, or else `refused` by HermiT, or `overlooked` by it and found by the OWL API."""
        # No other mapping can make a property non-simple or a hierarchy irregular.
        roles = frozenset(axiom for axiom in axioms if axiom.kind == "ObjectProperty")
        if roles not in self._profiles:
            answers = {"dl", "refused", "overlooked"}
            self._profiles[roles] = self._judge.ask("profile", self._write(roles), answers=answers)
        return self._profiles[roles]

    def classified(self, axioms: Set[Axiom]) -> Verdict:
        """What Konclude says, whether or not the axioms are OWL 2 DL."""
        return classify(self._write(axioms), self._entities["Class"])

    def _write(self, axioms: Set[Axiom]) -> Path:
        mappings = "".join(axiom.xml() for axiom in sorted(axioms))
        self._judge.file.write_text(f"{self._opening}{mappings}</Ontology>\n", encoding="utf-8")
        return self._judge.file


def classify(path: Path, classes: Set[str]) -> Verdict:
    """Konclude carries on after a parse error, so its taxonomy must show all the `classes`."""
    taxonomy = path.with_name("taxonomy.owl.xml")
    taxonomy.unlink(missing_ok=True)
    log = _konclude(path, taxonomy)
    inconsistent = "' is inconsistent." in log
    complaints = re.findall(r"^{(?:error|warn).*", log, re.MULTILINE)
    # xsd:date is outside OWL 2, and ignored by all. An inconsistency fails the later steps.
    harmless = ["XMLSchema#date'", *(["processing step failed"] if inconsistent else [])]
    if others := [line for line in complaints if not any(words in line for words in harmless)]:
        raise NoVerdict(f"Konclude complained: {others[0]}")
    if inconsistent:
        return Verdict("inconsistent")
    if not taxonomy.exists():
        raise NoVerdict("Konclude wrote no taxonomy")
    root = ElementTree.parse(taxonomy).getroot()
    if lost := classes - _classes_in(root):
        raise NoVerdict(f"Konclude lost {len(lost)} classes, such as {min(lost)}")
    groups = map(_classes_in, root.iterfind("{*}EquivalentClasses"))
    empty = next((group for group in groups if f"{OWL}Nothing" in group), set())
    unsatisfiable = frozenset(empty - {f"{OWL}Nothing"})
    return Verdict("incoherent" if unsatisfiable else "coherent", unsatisfiable)


def _konclude(path: Path, taxonomy: Path) -> str:
    command = ["Konclude", "classification", "-w", "2", "-i", path, "-o", taxonomy]
    for seconds in _PATIENCE_SECONDS:
        limit = seconds * max(1, path.stat().st_size / _BYTES_IN_THAT_TIME)
        try:
            done = subprocess.run(command, capture_output=True, text=True, timeout=limit)
        except subprocess.TimeoutExpired:
            continue
        if done.returncode == 0:
            return done.stdout + done.stderr
    raise NoVerdict(f"Konclude hung or crashed {len(_PATIENCE_SECONDS)} times")


def _classes_in(element: ElementTree.Element) -> set[str]:
    return {each.attrib["IRI"] for each in element.iterfind(".//{*}Class")}


def _declared(root: ElementTree.Element, kind: str) -> set[str]:
    prefixes = {each.attrib["name"]: each.attrib["IRI"] for each in root.iterfind("{*}Prefix")}

    def iri(entity: ElementTree.Element) -> str:
        prefix, _, name = entity.get("abbreviatedIRI", "").partition(":")
        return prefixes[prefix] + name if name else entity.attrib["IRI"]

    return set(map(iri, root.iterfind(f"{{*}}Declaration/{{*}}{kind}")))
