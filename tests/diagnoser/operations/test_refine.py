from functools import partial

import pytest

from ontomend.diagnoser.v1 import diagnoser_pb2 as pb
from ontomend.diagnoser.v1 import problem_pb2
from ontomend.diagnoser.v1.problem_pb2 import Problem
from ontomend_common.errors import Reason
from tests.support.requests import alignment, claim, conference, failing, ontology, removed

LEFT = ontology("DisjointClasses(a:Paper a:Person a:Trip)", classes="a:Event")
RIGHT = ontology("SubClassOf(b:Excursion b:Person)", classes="b:Paper b:Poster b:Event")
# The first two conflict, and the matcher is surer of the wrong one. The third is only wrong.
MATCHED = "a:Person = b:Person 0.5", "a:Trip = b:Excursion 0.9", "a:Paper = b:Poster 1"


def request(*mappings, ontologies=(LEFT, RIGHT), keep=(), **options):
    problem = Problem(ontologies=ontologies, alignment=alignment(*mappings), **options)
    return pb.RepairRequest(problem=problem, keep=alignment(*keep) if keep else None)


@pytest.fixture
def refine(diagnoser):
    return lambda request: diagnoser.Refine(pb.RefineRequest(repair=request)).result


def test_what_is_refuted_goes_and_then_the_least_supported_of_a_conflict(refine):
    result = refine(request(*MATCHED))
    assert removed(result) == ["a:Trip = b:Excursion", "a:Paper = b:Poster"]
    assert (result.verified, result.minimal) == (True, True)
    forced, refuted = result.removed
    assert not forced.evidence
    assert [claim(each.mapping) for each in forced.explanation.mappings][1:] == [
        "a:Person = b:Person"
    ]
    assert refuted.evidence == "Paper has a namesake in ontology2, and that is not Poster"


def test_a_repair_goes_by_confidence_unless_it_is_asked_for_the_evidence(diagnoser):
    assert removed(diagnoser.Repair(request(*MATCHED))) == ["a:Person = b:Person"]
    asked = request(*MATCHED, priors=problem_pb2.PRIORS_EVIDENCE)
    assert removed(diagnoser.Repair(asked)) == ["a:Trip = b:Excursion"]


def test_one_mapping_does_not_cost_several_unless_the_caller_vouches_for_it(refine, diagnoser):
    names = "Mass", "Speed", "Force"
    left = ontology(
        "DisjointClasses(a:Base a:Measure)", *(f"SubClassOf(a:{n} a:Measure)" for n in names)
    )
    right = ontology(*(f"SubClassOf(b:{name} b:Base)" for name in names))
    base, *others = (f"a:{name} = b:{name}" for name in ("Base", *names))
    asked = partial(request, base, *others, ontologies=(left, right))
    result = refine(asked())
    assert (removed(result), result.verified, result.minimal) == ([base], True, True)
    assert removed(refine(asked(keep=[base]))) == others
    assert removed(refine(asked(fault_probabilities={base: 0}))) == others
    assert removed(diagnoser.Repair(asked(priors=problem_pb2.PRIORS_EVIDENCE))) == others


def test_guesses_that_nothing_speaks_for_do_not_outweigh_a_mapping_of_one_name(refine):
    left = ontology("DisjointClasses(a:Person a:Trip)", "DisjointClasses(a:Person a:Banquet)")
    right = ontology("SubClassOf(b:Guest b:Person)", "SubClassOf(b:Tourist b:Person)")
    guesses = ["a:Trip = b:Tourist", "a:Banquet = b:Guest"]
    asked = request("a:Person = b:Person", *guesses, ontologies=(left, right))
    assert removed(refine(asked)) == guesses


def test_a_mapping_to_keep_is_never_dropped(refine):
    result = refine(request(*MATCHED, keep=["b:Poster = a:Paper", "a:Trip = b:Excursion"]))
    assert removed(result) == ["a:Person = b:Person"]


def test_a_mapping_that_a_positive_test_case_states_is_never_dropped(refine):
    stated = problem_pb2.TestCase(ontology=ontology("EquivalentClasses(a:Paper b:Poster)"))
    assert not removed(refine(request(MATCHED[2], positive_tests=[stated])))


def test_every_cell_of_an_unknown_entity_goes_and_other_relations_stay(refine):
    ghost = "a:Ghost = b:Event"
    result = refine(request(ghost, "a:Paper ? b:Poster", "a:Event = b:Event", ghost))
    assert [(claim(each.mapping), [*each.cells]) for each in result.removed] == [(ghost, [0, 3])]
    assert [each.cell for each in result.ignored_cells] == [1]


def test_an_entity_of_the_background_is_not_unknown(refine):
    background = [ontology("SubClassOf(a:Party a:Event)")]
    assert not removed(refine(request("a:Party = b:Event", MATCHED[0], background=background)))


def test_an_unknown_entity_stays_while_an_import_is_missing(refine):
    partial = ontology(classes="a:Event")
    content = partial.document.content.replace(b"Ontology(", b"Ontology(<urn:a> Import(<urn:b>)")
    partial.document.content, partial.ignore_missing_imports = content, True
    asked = request("a:Ghost = b:Paper", "a:Event = b:Event", ontologies=(partial, RIGHT))
    assert not removed(refine(asked))


def test_where_names_say_nothing_it_is_the_plain_repair_and_says_so(refine, diagnoser):
    ontologies = ontology("DisjointClasses(a:C001 a:C002)"), RIGHT
    mappings = "a:C001 = b:Paper 0.4", "a:C002 = b:Paper 0.6", "a:C999 = b:Event"
    asked = request(*mappings, ontologies=ontologies)
    result = refine(asked)
    assert removed(result) == removed(diagnoser.Repair(asked)) == ["a:C001 = b:Paper"]
    [warning] = (each for each in result.warnings if each.code == "no_evidence")
    assert "no name but a code" in warning.message


def test_an_ontologys_own_fault_is_set_aside_by_default(refine):
    faulty = ontology("ClassAssertion(owl:Nothing a:x)", classes="a:Paper")
    result = refine(request("a:Paper = b:Paper", ontologies=(faulty, RIGHT)))
    assert (result.verified, len(result.coverage.set_aside), removed(result)) == (True, 1, [])


def test_there_must_be_an_alignment(refine):
    with failing(Reason.INVALID_REQUEST, "no alignment"):
        refine(pb.RepairRequest(problem=Problem(ontologies=[LEFT])))


def test_a_wrong_property_mapping_does_not_cost_the_right_classes(refine, data):
    result = refine(pb.RepairRequest(problem=conference(data, "ldoa-cmt-ekaw")))
    gone = {(each.mapping.source, each.mapping.target) for each in result.removed}
    names = "Paper", "Person", "Document", "Review", "writtenBy"
    assert [n for n in names if (f"http://cmt#{n}", f"http://ekaw#{n}") in gone] == ["writtenBy"]
