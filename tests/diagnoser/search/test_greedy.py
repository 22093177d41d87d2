from hypothesis import given
from hypothesis import strategies as st

from ontomend_diagnoser.search.greedy import cheap_diagnosis, greedy_hitting_set
from ontomend_diagnoser.search.memory import Memory
from tests.support.abstract import AbstractProblem, problems


def conflicts(*members):
    return [frozenset(each) for each in members]


def falling_costs(problem, data):
    size = len(problem.suspects)
    costs = data.draw(st.lists(st.integers(0, 9), min_size=size, max_size=size))
    return dict(zip(problem.suspects, sorted(costs, reverse=True), strict=True))


@given(problems(), st.data())
def test_the_finder_still_gives_a_minimal_diagnosis_that_spares_what_is_kept(problem, data):
    keep = data.draw(st.frozensets(st.sampled_from(problem.suspects), max_size=3))
    found = problem.fast().diagnosis(keep, costs=falling_costs(problem, data))
    if any(conflict <= keep for conflict in problem.conflicts):
        assert found is None
    else:
        assert found in problem.minimal_diagnoses()
        assert found.isdisjoint(keep)


@given(problems(), st.data())
def test_it_is_the_preferred_diagnosis_or_a_cheaper_one(problem, data):
    memory, costs = Memory(problem.suspects, problem.conflicts), falling_costs(problem, data)
    cheap, preferred = cheap_diagnosis(memory, costs, set()), memory.preferred_diagnosis()
    assert cheap == preferred or sum(map(costs.get, cheap)) < sum(map(costs.get, preferred))


@given(problems(), st.data())
def test_the_queue_chooses_as_a_scan_of_all_suspects_does(problem, data):
    costs, unhit, chosen = falling_costs(problem, data), {*filter(None, problem.conflicts)}, set()
    found = greedy_hitting_set(unhit, problem.suspects, costs)
    while unhit:
        hits = {s: sum(s in each for each in unhit) for s in reversed(problem.suspects)}
        chosen.add(min(filter(hits.get, hits), key=lambda s: costs[s] / hits[s]))
        unhit = {each for each in unhit if each.isdisjoint(chosen)}
    assert found == chosen


def test_two_suspects_go_if_each_conflicts_with_the_same_three():
    problem = AbstractProblem([*range(5)], conflicts(*({a, b} for a in (0, 1) for b in (2, 3, 4))))
    costs = {0: 9, 1: 9, 2: 8, 3: 8, 4: 8}
    assert problem.fast().diagnosis() == {2, 3, 4}
    assert problem.fast().diagnosis(costs=costs) == {0, 1}


def test_each_group_of_conflicts_is_decided_by_itself():
    memory = Memory([0, 3, 1, 2, 4, 5], conflicts({0, 1}, {0, 2}, {3, 4}, {3, 5}))
    assert cheap_diagnosis(memory, {0: 9, 3: 9, 1: 8, 2: 8, 4: 2, 5: 2}, set()) == {0, 4, 5}
