import pytest

from ontomend.common.v1 import common_pb2 as common
from ontomend.diagnoser.v1 import diagnoser_pb2, problem_pb2
from ontomend_diagnoser.report import About


def _entity(ontology, name, label=None):
    iri = f"http://{'ab'[ontology]}#{name}"
    kind = common.ENTITY_KIND_CLASS
    return common.Entity(iri=iri, kind=kind, label=label or name, ontology=ontology)


def _axiom(head, first, second, **fields):
    word = head.replace("EquivalentClasses", "EquivalentTo").replace("Classes", "With")
    return common.Axiom(
        functional=f"{head}(<{first.iri}> <{second.iri}>)",
        text=f"{first.label} {word} {second.label}",
        entities=[first, second],
        **fields,
    )


def _mapping(source, target, confidence):
    mapping = common.Mapping(source=source.iri, target=target.iri, confidence=confidence)
    return _axiom("EquivalentClasses", source, target, mapping=mapping)


@pytest.fixture
def removal():
    """Makes the removal of a mapping from a kind of staff to a kind of resident."""

    def make(name="Intern", label=None, confidence=0.25):
        intern, staff = _entity(0, name, label), _entity(0, "Staff")
        resident, carer = _entity(1, "Resident"), _entity(1, "Carer")
        removed = _mapping(intern, resident, confidence)
        fault = common.Fault(
            status=common.STATUS_INCOHERENT,
            unsatisfiable_class=intern,
            description=f"{intern.label} can have no instance.",
        )
        explanation = problem_pb2.Explanation(
            fault=fault,
            mappings=[removed, _mapping(staff, carer, 0.9)],
            axioms=[
                _axiom("DisjointClasses", carer, resident, ontology=1),
                _axiom("SubClassOf", intern, staff, ontology=0),
            ],
            minimal=True,
        )
        return diagnoser_pb2.Removal(
            mapping=removed.mapping, axiom=removed, cells=[3], explanation=explanation
        )

    return make


@pytest.fixture
def result(removal):
    return diagnoser_pb2.RepairResponse(
        removed=[removal()],
        verified=True,
        minimal=True,
        removed_confidence=0.25,
        cells_before=5,
        cells_after=4,
    )


@pytest.fixture
def about():
    return About(["in/hospital.owl", "in/home.owl"], "matched.rdf", common.STATUS_INCOHERENT, 2)
