"""The formulas, against the textbooks' worked examples and against a search of every order of priorities."""

import itertools
import random
import re
from dataclasses import replace

import pytest

from tharsis.analyse import advice
from tharsis.analyse.blocking import Blockings
from tharsis.analyse.bounds import Verdict, bounds
from tharsis.analyse.edf import Band
from tharsis.analyse.fixed import busy_period
from tharsis.analyse.model import Resource, Task, TaskSet, utilisation
from tharsis.trace.model import Protocol

pytestmark = pytest.mark.quick

MS = 10**6


def task_set(*rows, protocol=Protocol.ceiling, edf=False):
    """Each row is C, T, D and perhaps the sections, in milliseconds. The first is the most urgent."""
    tasks = tuple(Task(f"t{index}", 1 if edf else len(rows) - index, period * MS, deadline * MS, cost * MS,
                       {name: length * MS for name, length in dict(*uses).items()}, edf)
                  for index, (cost, period, deadline, *uses) in enumerate(rows))
    return TaskSet(tasks, {name: Resource(protocol) for task in tasks for name in task.sections})


def responses(tasks):
    return [bound.response and bound.response / MS for bound in bounds(tasks)]


def passes(tasks):
    return all(bound.verdict == Verdict.meets for bound in bounds(tasks))


EXAMPLES = {
    "Burns and Wellings, set A": ([(10, 30, 30), (10, 40, 40), (12, 50, 50)], [10, 20, 52]),
    "Burns and Wellings, set C": ([(5, 20, 20), (10, 40, 40), (40, 80, 80)], [5, 15, 80]),
    "Burns and Wellings, set D": ([(3, 7, 7), (3, 12, 12), (5, 20, 20)], [3, 6, 20]),
    "Burns and Wellings, short deadlines": ([(3, 20, 5), (3, 15, 7), (4, 10, 10), (3, 20, 20)], [3, 6, 10, 20]),
    "Buttazzo, deadline monotonic": ([(1, 4, 3), (1, 5, 4), (2, 6, 5), (1, 11, 10)], [1, 2, 4, 10]),
}


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_recurrence(example):
    rows, expected = EXAMPLES[example]
    assert responses(task_set(*rows)) == expected


def test_lehoczkys_fifth_job_is_the_worst():
    first, second = (tasks := task_set((26, 70, 70), (62, 100, 118))).tasks
    ends = [values[-1] // MS for values in busy_period(second, 0, [first])]
    assert [end - 100 * job for job, end in enumerate(ends)] == [114, 102, 116, 104, 118, 106, 94]
    assert responses(tasks) == [26, 118] and passes(tasks)


@pytest.mark.parametrize("protocol, expected", [(Protocol.inherit, [17, 14, 6, 0]), (Protocol.ceiling, [9, 8, 6, 0]),
                                                (Protocol.none, [None, None, None, 0])])
def test_buttazzos_blocking_terms(protocol, expected):
    tasks = task_set((5, 100, 100, {"a": 1, "b": 2}), (15, 200, 200, {"b": 9, "c": 3}),
                     (20, 300, 300, {"a": 8, "b": 7}), (20, 400, 400, {"a": 6, "b": 5, "c": 4}), protocol=protocol)
    assert [bound.blocking.time and bound.blocking.time / MS for bound in bounds(tasks)] == expected


def test_buttazzos_demand_test():
    tasks = task_set((2, 6, 4), (2, 8, 5), (3, 9, 7), edf=True)
    points = list(Band(tasks, 1, Blockings(tasks)).demand_test())
    assert [(point.time // MS, point.demand // MS) for point in points] == [(4, 2), (5, 4), (7, 7), (10, 9), (13, 11),
                                                                            (16, 16)]


def test_spuris_responses_under_edf():
    assert responses(task_set((1, 4, 4), (2, 6, 9), (2, 8, 6), (2, 16, 12), edf=True)) == [2, 7, 4, 10]


def test_inheritance_reaches_through_nested_mutexes():
    tasks = task_set((2, 50, 50, {"outer": 1}), (5, 60, 60, {"outer": 3, "inner": 1}), (9, 90, 90, {"inner": 7}),
                     protocol=Protocol.inherit)
    nested = replace(tasks, resources={**tasks.resources, "inner": Resource(Protocol.inherit, inside={"outer"})})
    assert [bounds(each)[0].blocking.time / MS for each in (tasks, nested)] == [3, 10]


def test_ceilings_keep_a_nested_mutex_free():
    tasks = task_set((2, 50, 50, {"outer": 1}), (5, 60, 60, {"outer": 3, "inner": 1}), (9, 90, 90, {"inner": 7}))
    nested = replace(tasks, resources={**tasks.resources, "inner": Resource(Protocol.ceiling, inside={"outer"})})
    assert [bound.blocking.time / MS for bound in bounds(nested)] == [3, 7, 0]


def test_a_full_cpu_with_blocking_has_a_bound_and_an_overloaded_one_has_none():
    assert responses(task_set((5, 10, 10, {"a": 1}), (10, 20, 40), (1, 1000, 1000, {"a": 1}))) == [6, 26, None]


@pytest.mark.parametrize("edf", [False, True])
def test_a_long_critical_section_is_blamed_where_nothing_else_would_help(edf):
    [sentence] = advice.rescue(task_set((2, 10, 4, {"a": 1}), (4, 20, 20, {"a": 3}), edf=edf))
    assert sentence.endswith("it needs shorter critical sections.")


def random_set(chance, edf=False):
    rows = []
    for _ in range(chance.randint(2, 4)):
        period = chance.choice([8, 10, 12, 15, 20, 30])
        cost = chance.randint(1, period // 3 + 1)
        rows.append((cost, period, chance.randint(cost, period * 3 // 2),
                     {chance.choice("ab"): chance.randint(1, cost)} if chance.random() < 0.5 else {}))
    return task_set(*rows, protocol=chance.choice([Protocol.ceiling, Protocol.inherit]), edf=edf)


def test_a_cost_can_grow_by_what_is_said_and_by_no_more():
    for seed in range(80):
        tasks = random_set(random.Random(seed), edf=seed % 2 == 1)
        first, *rest = tasks.tasks
        if (growth := advice.growth(tasks, 0)) is None:
            assert not passes(tasks), seed
            continue
        grown = [replace(tasks, tasks=(replace(first, cost=first.cost + more), *rest))
                 for more in (growth, growth + 1000)]
        assert list(map(passes, grown)) == [True, False], seed


def test_the_demand_test_forwards_and_backwards_and_the_bounds_agree():
    verdicts = []
    for seed in range(300):
        tasks = random_set(random.Random(seed), edf=True)
        if utilisation(tasks.tasks) <= 1:
            band = Band(tasks, 1, Blockings(tasks))
            verdicts.append(band.passes())
            assert verdicts[-1] == all(point.needed <= point.time for point in band.demand_test()), seed
            assert verdicts[-1] == passes(tasks), seed
    assert min(verdicts.count(True), verdicts.count(False)) > 20


def test_priorities_are_offered_whenever_some_would_do_and_those_offered_work():
    offered = refused = 0
    for seed in range(250):
        tasks = random_set(random.Random(seed))
        if passes(tasks):
            continue

        def ranked(priorities, resources=tasks.resources):
            return TaskSet(tuple(replace(task, priority=priority) for task, priority in zip(tasks.tasks, priorities)),
                           resources)

        ceilings = {name: Resource(Protocol.ceiling) for name in tasks.resources}
        orders = itertools.permutations(range(1, len(tasks.tasks) + 1))
        possible = any(passes(ranked(order, ceilings)) for order in orders)
        remedies = [sentence for sentence in advice.rescue(tasks) if sentence.startswith("It would")]
        assert bool(remedies) == possible, seed
        offered, refused = offered + possible, refused + (not possible)
        for remedy in remedies:
            given = dict(re.findall(r"(t\d) (\d+)", remedy))
            priorities = [int(given.get(task.name, task.priority)) for task in tasks.tasks]
            assert passes(ranked(priorities, ceilings if "ceiling" in remedy else tasks.resources)), seed
    assert offered > 10 and refused > 10
