"""The example of Shchekotykhin, Fleiss, Rodler and Friedrich (2012), in OWL and in the abstract."""

NAMESPACE = "http://example.org/paper#"

AXIOMS = {
    1: "SubClassOf(:A :B)",
    2: "SubClassOf(:B :E)",
    3: "SubClassOf(:B ObjectIntersectionOf(:D ObjectComplementOf(ObjectSomeValuesFrom(:s :C))))",
    4: "SubClassOf(:C ObjectComplementOf(ObjectUnionOf(:D :E)))",
    5: "SubClassOf(:D ObjectComplementOf(:B))",
}

# With no test case.
UNTESTED_CONFLICTS = [{3, 5}]
UNTESTED_DIAGNOSES = [{3}, {5}]

# With the test cases POSITIVE and NEGATIVE.
CONFLICTS = [{1, 3}, {2, 4}, {3, 5}, {3, 4}]
DIAGNOSES = [{2, 3}, {3, 4}, {1, 4, 5}]


def document(*axioms: str) -> bytes:
    """An ontology in functional syntax over the example's entities."""
    declarations = [
        *(f"Declaration(Class(:{name}))" for name in "ABCDE"),
        "Declaration(ObjectProperty(:s))",
        "Declaration(NamedIndividual(:v))",
        "Declaration(NamedIndividual(:w))",
    ]
    return "\n".join(
        [f"Prefix(:=<{NAMESPACE}>)", "Ontology(", *declarations, *axioms, ")"]
    ).encode()


ONTOLOGY = document(*AXIOMS.values())
BACKGROUND = document(
    "ClassAssertion(:A :w)", "ClassAssertion(:A :v)", "ObjectPropertyAssertion(:s :v :w)"
)
POSITIVE = document("ClassAssertion(:B :w)")
NEGATIVE = document("ClassAssertion(ObjectComplementOf(:C) :w)")


def number(functional: str) -> int:
    """The paper's number for one of its axioms, as the services write it."""
    names = frozenset(name for name in "ABCDE" if f"<{NAMESPACE}{name}>" in functional)
    return next(
        n for n, axiom in AXIOMS.items() if names == {c for c in "ABCDE" if f":{c}" in axiom}
    )
