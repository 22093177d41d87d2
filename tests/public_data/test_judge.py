"""The independent judge can give every verdict, and takes no failure for one."""

import os
import subprocess
import sys

import pytest

from benchmarks.judge import NoVerdict, read_cells
from benchmarks.judge.reasoners import konclude
from benchmarks.results import ROOT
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
    assert konclude(ontology, {"urn:test:A", "urn:test:B"}, cap=120).status == "coherent"
    with pytest.raises(NoVerdict, match="lost 1 classes"):
        konclude(ontology, {"urn:test:C"}, cap=120)


@pytest.mark.parametrize(("most", "status"), [(1, "coherent"), (0, "incoherent")])
def test_time_stamps_can_be_counted(judge, tmp_path, most, status):
    path = tmp_path / "times.ofn"
    path.write_text(
        "Prefix(xsd:=<http://www.w3.org/2001/XMLSchema#>) Ontology("
        "Declaration(Class(<urn:t:A>)) Declaration(DataProperty(<urn:t:at>)) "
        "SubClassOf(<urn:t:A> DataExactCardinality(1 <urn:t:at> xsd:dateTimeStamp)) "
        f"SubClassOf(<urn:t:A> DataMaxCardinality({most} <urn:t:at>)))"
    )
    assert judge.background([path]).verdict(frozenset()).status == status


def test_a_file_that_is_cut_short_is_no_verdict(ontology):
    ontology.write_text(ONTOLOGY[:-40])
    with pytest.raises(NoVerdict):
        konclude(ontology, {"urn:test:A"}, cap=120)


@pytest.mark.parametrize("script", ["exec sleep 60", "exit 1", "exit 0"])
def test_a_hang_a_crash_or_silence_is_no_verdict(ontology, tmp_path, monkeypatch, script):
    impostor = tmp_path / "Konclude"
    impostor.write_text(f"#!/bin/sh\n{script}\n")
    impostor.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    with pytest.raises(NoVerdict):
        konclude(ontology, set(), cap=0.2)


def test_it_loads_no_code_of_the_product():
    script = "import sys, benchmarks.judge; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "benchmarks.judge.reasoners" in modules
    assert [name for name in modules if name.startswith(("ontomend", "tests"))] == []
