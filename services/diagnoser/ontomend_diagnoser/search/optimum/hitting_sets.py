"""The cheapest set of suspects that hits some conflicts, by MaxSAT.

Each conflict is a hard clause, and keeping a suspect is a soft one. Groups of conflicts that share
no suspect are solved apart, and a group that has not changed is not solved again. The solver is
PySAT's RC2, which works in whole numbers, so its optimum is exact.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pysat.examples.rc2 import RC2Stratified
from pysat.formula import WCNF

from ontomend_common.budget import Budget, OutOfTime
from ontomend_diagnoser.search.greedy import greedy_hitting_set, groups
from ontomend_diagnoser.search.verdicts import Conflict

_SOLVER_STEPS_BETWEEN_LOOKS_AT_THE_CLOCK = 1000


@dataclass(frozen=True, slots=True)
class HittingSet:
    """Suspects that hit the conflicts, and a cost that no such set is below."""

    suspects: frozenset[int]
    lower_bound: int


class HittingSets:
    """Solves for a family of conflicts that grows. `costs` has the most trusted suspect first."""

    def __init__(self, costs: Mapping[int, int]) -> None:
        self._costs = costs
        self._rank = {suspect: rank for rank, suspect in enumerate(costs)}
        self._solved: dict[frozenset[Conflict], HittingSet] = {}

    def cheapest(self, conflicts: Sequence[Conflict], budget: Budget) -> HittingSet:
        """The optimum. A group that the budget does not stretch to is hit greedily instead."""
        free = frozenset(s for conflict in conflicts for s in conflict if not self._costs[s])
        parts = [
            self._solved.get(group) or self._solve(group, budget)
            for group in sorted(groups(filter(free.isdisjoint, conflicts)), key=len)
        ]
        suspects = free.union(*(part.suspects for part in parts))
        return HittingSet(suspects, sum(part.lower_bound for part in parts))

    def _solve(self, group: frozenset[Conflict], budget: Budget) -> HittingSet:
        # Variables go by rank, so that the solver's choice among equals does not depend on the ids.
        suspects = sorted(frozenset[int]().union(*group), key=self._rank.__getitem__)
        variables = {suspect: variable for variable, suspect in enumerate(suspects, 1)}
        formula = WCNF()
        formula.extend(sorted(sorted(map(variables.__getitem__, each)) for each in group))
        for suspect in suspects:
            formula.append([-variables[suspect]], weight=self._costs[suspect])
        with _Solver(formula, budget) as solver:
            try:
                model = set(solver.compute())
            except OutOfTime:
                return HittingSet(greedy_hitting_set(group, suspects, self._costs), solver.cost)
            chosen = frozenset(s for s in suspects if variables[s] in model)
            self._solved[group] = HittingSet(chosen, solver.cost)
        return self._solved[group]


class _Solver(RC2Stratified):  # type: ignore[misc]
    """RC2 under a budget. Whenever it stops, `cost` is a lower bound.

    Its own `interrupt` can be lost, or be taken for a proof that there is no solution.
    """

    def __init__(self, formula: WCNF, budget: Budget) -> None:
        self._budget = budget
        super().__init__(formula, solver="g3", adapt=True, exhaust=True, minz=True)

    def _call_oracle(self, assumptions: Sequence[int] = (), expect_interrupt: bool = False) -> bool:
        while True:
            self._budget.check()
            self.oracle.conf_budget(_SOLVER_STEPS_BETWEEN_LOOKS_AT_THE_CLOCK)
            # Only a solver that expects an interrupt lets other threads run.
            if (found := self.oracle.solve_limited(assumptions, expect_interrupt=True)) is not None:
                return bool(found)
