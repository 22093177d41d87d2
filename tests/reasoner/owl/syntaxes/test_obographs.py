import json
from pathlib import Path

import pytest

from ontomend_common.errors import Failure
from ontomend_reasoner.owl.rewriting import rewrite
from tests.reasoner.owl.documents import NS, axioms, caveats, read, refusal

GRAPHS = (Path(__file__).parents[1] / "samples" / "graphs.json").read_bytes()
AXIOMS = axioms("""
    SubClassOf(:Novel :Book) SubClassOf(:Book ObjectSomeValuesFrom(:has :Page))
    InverseObjectProperties(:has :in) SubObjectPropertyOf(:has :touches)
    ClassAssertion(:Novel :emma) ObjectPropertyAssertion(:has :emma :cover)
    EquivalentClasses(:Book :Tome)
    EquivalentClasses(:Atlas ObjectIntersectionOf(:Book ObjectSomeValuesFrom(:has :Map)))
    ObjectPropertyDomain(:has :Book) ObjectPropertyRange(:has :Part)
    DataPropertyDomain(:pages :Book)
    SubClassOf(:Atlas ObjectAllValuesFrom(:has :Map))
    SubObjectPropertyOf(ObjectPropertyChain(:has :has) :touches)
""")


def test_edges_and_axiom_lists_become_axioms_and_nodes_have_names():
    ontology = read(GRAPHS)
    assert set(ontology.axioms) == AXIOMS
    assert ontology.iris == ("http://example.org/library",)
    assert ontology.names[NS + "Book"] == [
        ("book", "", True),
        ("volume", "", True),
        ("work", "", False),
    ]
    assert ontology.descriptions[NS + "Book"] == "Bound pages."
    assert ontology.annotations.obsolete == {NS + "Tome": ["L:Book"]}
    assert caveats(ontology)["unparsed_entries"].example.startswith(
        "graphs/0/logicalDefinitionAxioms/1"
    )


def test_every_axiom_can_be_taken_out_and_put_back():
    bare = rewrite(GRAPHS, "o.json", AXIOMS, [])
    assert not read(bare).axioms
    assert json.loads(bare)["graphs"][0]["nodes"] == json.loads(GRAPHS)["graphs"][0]["nodes"]
    assert set(read(rewrite(bare, "o.json", set(), sorted(AXIOMS))).axioms) == AXIOMS


def test_an_axiom_that_the_format_cannot_hold_is_named():
    with pytest.raises(Failure, match="cannot state DisjointClasses"):
        rewrite(GRAPHS, "o.json", set(), [*axioms("DisjointClasses(:Book :Page)")])


def test_a_broken_entry_is_refused_with_its_place():
    message = refusal('{"graphs": [{"edges": [{"sub": "A:1", "pred": "is_a", "obj": 2}]}]}')
    assert 'graphs/0/edges/0: invalid OBO Graphs JSON: "obj" is not a string' in message
