"""Tells which clashes break a requirement, and names the conflict behind each."""

from collections import defaultdict
from functools import lru_cache

from ontomend_reasoner.owl.terms import THING, Term, subterms
from ontomend_reasoner.parts import Part, cut
from ontomend_reasoner.propagation.concepts import Concept, Node, leaves
from ontomend_reasoner.propagation.saturation import Saturation
from ontomend_reasoner.questions import Conflict, Fault, Requirements, Status

# No IRI has a space in it, so these names meet no class of any ontology.
_WITNESS = ("Class", "a witness")
_PROBE = "counterexample "


class Watch:
    """The requirements, as nodes that may not clash.

    A negative test case is watched through probes: new classes of its counterexamples, which are
    all empty just if it is entailed.
    """

    def __init__(self, state: Saturation, required: Requirements) -> None:
        self.required = required
        self.probes: list[Part] = []
        """The definitions of the probes, which are to be added as trusted."""
        self._state = state
        self._tests: defaultdict[Concept, list[tuple[int, list[Concept]]]] = defaultdict(list)
        for index, test in enumerate(required.negative_tests):
            probes = [probe for axiom in test for probe in _probes(axiom)]
            if all(definition for _, definition in probes):
                names = [state.book.name(name) for name, _ in probes]
                self.probes += (part for _, definition in probes for part in definition)
                for name in names:
                    self._tests[name].append((index, names))

    def is_fault(self, node: Node) -> bool:
        """Whether a clash in this node breaks a requirement."""
        if node.name is None or not (entity := node.name.term):
            return False
        if entity[0] != "Class" or entity == THING or entity[1] in self.required.satisfiable:
            return True
        return self._entailed_test(node.name) is not None

    def fault(self, node: Node) -> Fault:
        """The requirement that a clash breaks."""
        return self._blame(node)[0]

    def conflict(self, node: Node) -> Conflict:
        """The suspects behind a clash that breaks a requirement."""
        fault, nodes = self._blame(node)
        why = tuple(each.label[self._state.book.bottom] for each in nodes)
        return Conflict(frozenset(leaf for leaf in leaves(why) if isinstance(leaf, int)), fault)

    def _blame(self, node: Node) -> tuple[Fault, list[Node]]:
        assert node.name is not None
        kind, iri = entity = node.name.term
        if kind != "Class" or entity == THING:
            return Fault(Status.INCONSISTENT), [node]
        if entailed := self._entailed_test(node.name):
            index, nodes = entailed
            return Fault(Status.ENTAILS_NEGATIVE_TEST, negative_test=index), nodes
        return Fault(Status.INCOHERENT, unsatisfiable_class=iri), [node]

    def _entailed_test(self, probe: Concept) -> tuple[int, list[Node]] | None:
        typical, bottom = self._state.typical, self._state.book.bottom
        for index, names in self._tests.get(probe, ()):
            if all(name in typical and bottom in typical[name].label for name in names):
                return index, [typical[name] for name in names]
        return None


@lru_cache(maxsize=8192)
def _probes(axiom: Term) -> list[tuple[Term, tuple[Part, ...]]]:
    """For each part of the axiom, a probe and its definition, which is empty if we know none."""
    probes = []
    for part in cut(axiom):
        name, members = ("Class", _PROBE + repr(part.axiom)), _counterexamples(part)
        probes.append((name, cut(("SubClassOf", name, members)) if members else ()))
    return probes


def _counterexamples(part: Part) -> Term | None:
    # In a conclusion, an anonymous individual means "something", which is no single thing.
    if not part.inclusion or any(term[0] == "AnonymousIndividual" for term in subterms(part.axiom)):
        return None
    sub, sup = part.inclusion
    if sub[0] in ("DataProperty", "ObjectPropertyChain"):
        return None
    if sub[0] in ("ObjectProperty", "ObjectInverseOf"):
        sub, sup = ("ObjectSomeValuesFrom", sub, _WITNESS), ("ObjectSomeValuesFrom", sup, _WITNESS)
    return "ObjectIntersectionOf", sub, ("ObjectComplementOf", sup)
