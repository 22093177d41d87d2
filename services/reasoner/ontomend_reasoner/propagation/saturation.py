"""Applies Horn rules to typical individuals until nothing new follows.

Each class has one node, and so has each distinct kind of successor that an existential demands.
A node that is in a named class does not redo that class's reasoning: it becomes an heir of the
class's node. Every change is logged, so that adding an axiom can be taken back.
"""

from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice
from typing import TypeAlias, TypeVar

from ontomend_common.budget import Budget
from ontomend_reasoner.propagation.concepts import (
    Concept,
    Edge,
    Kind,
    Lifted,
    Node,
    Role,
    Rule,
    Why,
)
from ontomend_reasoner.propagation.rules import Rulebook

Checkpoint: TypeAlias = tuple[int, int]
_T = TypeVar("_T")

# Successors that know what their predecessors passed on can multiply exponentially.
_DEEPEST = 1

# Enum attributes are slow to look up, and these are compared for every fact.
NAME, VIA, UP, AND, OR, SOME, ALL, MOST, DATA, MARK, BOTTOM = Kind


class Saturation:
    """The facts that follow from the rules added so far."""

    def __init__(self, book: Rulebook) -> None:
        self.book = book
        self.typical: dict[Concept, Node] = {}
        self.successors: dict[frozenset[Concept], Node] = {}
        self.empty: list[Node] = []
        """The typical nodes that clash, in the order that they did."""
        self._new_facts = deque[tuple[Node, Concept, bool]]()
        self._unlinked: dict[Node, None] = {}
        self._facts: list[Node] = []
        self._undo: list[Callable[[], object]] = []
        self.typical_node(book.top)

    def checkpoint(self) -> Checkpoint:
        """The present state, which must be saturated, as a place to return to."""
        return len(self._facts), len(self._undo)

    def restore(self, checkpoint: Checkpoint) -> None:
        """Forget all that came after the checkpoint."""
        facts, changes = checkpoint
        self._new_facts.clear()
        self._unlinked.clear()
        for node in reversed(self._facts[facts:]):
            node.label.popitem()[0].holders.pop()
        for undo in reversed(self._undo[changes:]):
            undo()
        del self._facts[facts:], self._undo[changes:]

    def add(self, rules: Iterable[Rule], why: Why) -> None:
        """Add rules, and apply them to what is known already."""
        for rule in rules:
            premises, conclusion = rule
            first = premises[0]
            if len(premises) == 1:
                self._append(first.told, (conclusion, why))
                shared = first.kind is NAME or first.kind is VIA
                for node in (self.typical_node(first),) if shared else tuple(first.holders):
                    self.derive(node, conclusion, _both(node.label[first], why))
                continue
            for premise, other in zip(premises, (*premises[1:], first), strict=True):
                self._hand_down(premise)
                self._append(premise.joins.setdefault(other, []), (rule, why))
            for node in tuple(min(premises, key=lambda each: len(each.holders)).holders):
                self._join(node, rule, why)

    def typical_node(self, name: Concept) -> Node:
        """The node of a name."""
        if (node := self.typical.get(name)) is None:
            core: dict[Concept, Why] = {name: None}
            if name.kind is NAME:
                core[self.book.top] = None
            node = self.typical[name] = self.new_node(core, name)
            self._undo.append(self.typical.popitem)
        return node

    def new_node(self, core: dict[Concept, Why], name: Concept | None = None) -> Node:
        """A node that nothing else refers to yet."""
        node = Node(core, name)
        for concept, why in core.items():
            self.derive(node, concept, why)
        return node

    def derive(self, node: Node, concept: Concept, why: Why, inherited: bool = False) -> None:
        """Record a fact, for `run` to draw the consequences."""
        if concept not in node.label:
            node.label[concept] = why
            concept.holders.append(node)
            self._facts.append(node)
            self._new_facts.append((node, concept, inherited))

    def run(self, budget: Budget, is_fatal: Callable[[Node], bool]) -> Node | None:
        """Saturate, or stop at a fatal clash and return its node. Then `restore` must follow."""
        bottom, new_facts, steps = self.book.bottom, self._new_facts, 0
        while new_facts or self._unlinked:
            steps += 1
            if not steps % 4096:
                budget.check()
            if not new_facts:
                # Classes before their heirs, so that a clash is laid at the most general door.
                unlinked, self._unlinked = self._unlinked, {}
                for node in unlinked:
                    budget.check()
                    self._link(node)
                continue
            node, concept, inherited = new_facts.popleft()
            if concept is bottom:
                if node.name is not None:
                    self._append(self.empty, node)
                if is_fatal(node):
                    return node
            elif bottom in node.label:
                continue
            self._conclude(node, concept, inherited)
        return None

    def _conclude(self, node: Node, concept: Concept, inherited: bool) -> None:
        label, kind = node.label, concept.kind
        why = label[concept]
        if concept.inherited:
            for heir, link in node.heirs:
                if concept not in heir.label:
                    self.derive(heir, concept, _both(link, why), True)
        if joins := concept.joins:
            fewer, more = (joins, label) if len(joins) < len(label) else (label, joins)
            for other in [other for other in fewer if other in more]:
                for rule, reason in joins[other]:
                    self._join(node, rule, reason)

        if inherited:
            pass  # The node that it came from has drawn these conclusions, and handed them down.
        elif (kind is NAME or kind is VIA) and concept is not node.name:
            self._inherit(node, self.typical_node(concept), why)
        else:
            for conclusion, reason in concept.told:
                self.derive(node, conclusion, _both(why, reason))

        if kind is not NAME:
            self._unfold(node, concept, why, inherited)

    def _unfold(self, node: Node, concept: Concept, why: Why, inherited: bool) -> None:
        kind = concept.kind
        if kind is SOME or kind is ALL or kind is MOST:
            self._unlinked[node] = None
            if kind is SOME and not inherited:
                self._insert(node.demands, concept)
        elif kind is UP or kind is BOTTOM:
            for edge in node.predecessors:
                self._lift(edge, concept, why)
        elif kind is AND:
            for operand in concept.operands:
                self.derive(node, operand, why)
        elif kind is VIA:
            self._unlinked[node] = None
            if node.name is not None and node.name.kind is VIA:  # A role has a new superrole.
                for demand in node.name.role.demands:
                    self._unlinked.update(dict.fromkeys(demand.holders))
        elif kind is DATA:
            for other, reason in tuple(node.label.items()):
                if other.kind is DATA and _exclusive(concept, other):
                    self.derive(node, self.book.bottom, (why, reason))

    def _join(self, node: Node, rule: Rule, why: Why) -> None:
        """A(x)  B(x)  A ⊓ B ⊑ C  ⟹  C(x)"""
        premises, conclusion = rule
        label = node.label
        if conclusion not in label and all(map(label.__contains__, premises)):
            self.derive(node, conclusion, (why, *map(label.__getitem__, premises)))

    def _inherit(self, heir: Node, parent: Node, link: Why) -> None:
        """A(x)  C(typical A)  ⟹  C(x)"""
        self._append(parent.heirs, (heir, link))
        known = heir.label
        for concept, why in parent.label.items():
            if concept.inherited and concept not in known:
                self.derive(heir, concept, _both(link, why), True)

    def _lift(self, edge: Edge, concept: Concept, why: Why) -> None:
        """x → y  ⊥(y)  ⟹  ⊥(x),  and  x → y  up C(y)  ⟹  C(x)"""
        conclusion = concept.filler if concept.kind is UP else concept
        if conclusion not in edge.source.label:
            self.derive(edge.source, conclusion, Lifted(why, edge))

    def _link(self, node: Node) -> None:
        """∃r.C(x)  ∀s.D(x)  r ⊑ s  ⟹  x → y, where y is typical of C, D and via r"""
        label = node.label
        limits = [fact for fact in label if fact.kind is ALL or fact.kind is MOST]
        demands = [fact for fact in label if fact.kind is SOME] if limits else list(node.demands)
        if self.book.bottom in label or not demands:
            return
        cores: dict[Concept, dict[Concept, Why]] = {}
        applicable: dict[Role, list[Concept]] = {}
        counted: dict[Concept, list[tuple[Concept, Why]]] = {}
        for demand in demands:
            core = cores[demand] = {demand.role.via: None, demand.filler: None}
            above = self.typical_node(demand.role.via).label
            if demand.role not in applicable:
                applicable[demand.role] = [each for each in limits if each.role.via in above]
            for limit in applicable[demand.role]:
                why = label[limit], above[limit.role.via]
                if limit.kind is ALL:
                    core.setdefault(limit.filler, why)
                else:
                    counted.setdefault(limit, []).append((demand, (why, label[demand])))
        for limit, limited in counted.items():
            self._count(node, limit, limited, cores)
        for demand, core in cores.items():
            if len(core) > 2 and node.depth < _DEEPEST:
                self._connect(Edge(node, label[demand], core), node.depth + 1)
            elif demand in node.demands:
                self._connect(Edge(node, label[demand], dict(islice(core.items(), 2))), 0)

    def _count(
        self,
        node: Node,
        limit: Concept,
        limited: list[tuple[Concept, Why]],
        cores: dict[Concept, dict[Concept, Why]],
    ) -> None:
        """≥m r(x)  ≤n r(x)  m > n  ⟹  ⊥(x). And under ≤1 r(x), all r-neighbours of x are one."""
        first, first_why = limited[0]
        from_predecessor = limit.role.inverse.via
        for demand, why in limited:
            if demand.count > limit.count:
                self.derive(node, self.book.bottom, why)
            elif limit.count == 1:
                if from_predecessor in node.label:
                    same = why, node.label[from_predecessor]
                    self.derive(node, demand.role.inverse.via, same)
                    self.derive(node, self.book.up(demand.filler), same)
                for concept, reason in tuple(cores[demand].items()):
                    cores[first].setdefault(concept, (first_why, why, reason))

    def _connect(self, edge: Edge, depth: int) -> None:
        key = frozenset(edge.core)
        if (successor := self.successors.get(key)) is None:
            successor = self.successors[key] = self.new_node({c: c for c in edge.core})
            successor.depth = depth
            self._undo.append(self.successors.popitem)
        if successor not in edge.source.successors:
            self._insert(edge.source.successors, successor)
            self._append(successor.predecessors, edge)
            for concept, why in tuple(successor.label.items()):
                if concept.kind is UP or concept.kind is BOTTOM:
                    self._lift(edge, concept, why)

    def _hand_down(self, concept: Concept) -> None:
        """From now on, heirs need to know whether they have this concept."""
        if not concept.inherited:
            concept.inherited = True
            self._undo.append(partial(setattr, concept, "inherited", False))
            for node in tuple(concept.holders):
                for heir, link in node.heirs:
                    self.derive(heir, concept, _both(link, node.label[concept]), True)

    def _append(self, items: list[_T], item: _T) -> None:
        items.append(item)
        self._undo.append(items.pop)

    def _insert(self, keys: dict[_T, None], key: _T) -> None:
        keys[key] = None
        self._undo.append(keys.popitem)


def _both(first: Why, second: Why) -> Why:
    return second if first is None else first if second is None else (first, second)


def _exclusive(first: Concept, second: Concept) -> bool:
    (family, value), (other_family, other_value) = first.term, second.term
    return bool(
        family != other_family or (None not in (value, other_value) and value != other_value)
    )
