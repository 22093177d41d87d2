"""The independent judge can give every verdict, and takes no failure for one."""

import os

import pytest

from benchmarks import judge as judging
from benchmarks.judge import NoVerdict, classify, read_cells
from tests.support.needs import require_tool

ONTOLOGY = """<?xml version="1.0"?>
<Ontology xmlns="http://www.w3.org/2002/07/owl#">
<Declaration><Class IRI="urn:test:A"/></Declaration>
<SubClassOf><Class IRI="urn:test:A"/><Class IRI="urn:test:B"/></SubClassOf>
</Ontology>
"""


@pytest.fixture
def ontology(tmp_path):
    require_tool("Konclude")
    path = tmp_path / "test.owl.xml"
    path.write_text(ONTOLOGY)
    return path


@pytest.mark.parametrize(
    ("name", "status", "unsatisfiable"),
    [
        ("agrmaker-cmt-edas", "coherent", 0),
        ("agrmaker-cmt-ekaw", "incoherent", 2),
        ("ldoa-cmt-edas", "inconsistent", 0),
        ("ldoa-cmt-ekaw", "not_dl", 0),
        ("csa-cmt-ekaw", "not_dl", 0),  # HermiT accepts it.
    ],
)
def test_it_finds_what_is_wrong_with_an_input(judge, cases, name, status, unsatisfiable):
    background = judge.background(cases[name].ontologies)
    verdict = background.verdict(background.axioms(read_cells(cases[name].alignment)))
    assert (verdict.status, len(verdict.unsatisfiable)) == (status, unsatisfiable)


def test_a_taxonomy_that_lacks_a_class_is_no_verdict(ontology):
    assert classify(ontology, {"urn:test:A", "urn:test:B"}).status == "coherent"
    with pytest.raises(NoVerdict, match="lost 1 classes"):
        classify(ontology, {"urn:test:C"})


def test_a_file_that_is_cut_short_is_no_verdict(ontology):
    ontology.write_text(ONTOLOGY[:-40])
    with pytest.raises(NoVerdict):
        classify(ontology, {"urn:test:A"})


@pytest.mark.parametrize("script", ["exec sleep 60", "exit 1", "exit 0"])
def test_a_hang_a_crash_or_silence_is_no_verdict(ontology, tmp_path, monkeypatch, script):
    impostor = tmp_path / "Konclude"
    impostor.write_text(f"#!/bin/sh\n{script}\n")
    impostor.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setattr(judging, "_PATIENCE_SECONDS", (0.2,))
    with pytest.raises(NoVerdict):
        classify(ontology, set())
