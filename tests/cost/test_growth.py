"""How the counts of tests/bench/growth change with the number of threads."""

import math

import figures
import pytest

MEASURES = ("instructions", "interrupts_off")


@pytest.fixture(scope="module")
def groups():
    return figures.growth()


def test_the_meters_read_a_known_stretch_exactly(groups):
    assert groups["meters"]["known_stretch"][0] == figures.Cost(instructions=102, interrupts_off=101)


def assert_does_not_grow(name, costs):
    for measure in MEASURES:
        assert 0 < max(getattr(costs[count], measure) for count in (100, 1000)) <= getattr(costs[10], measure), name


@pytest.mark.parametrize("state", ["ready", "blocked", "asleep"])
def test_switching_waking_and_locking_do_not_grow(state, groups):
    assert len(groups[state]) == 11
    for name, costs in groups[state].items():
        if (state, name) != ("asleep", "timer_arm"):
            assert_does_not_grow(name, costs)


def test_arming_a_timer_grows_at_most_logarithmically(groups):
    instructions_for_a_level = 70
    costs = groups["asleep"]["timer_arm"]
    for count, cost in costs.items():
        assert cost.instructions <= costs[0].instructions + instructions_for_a_level * math.log2(count + 1)


@pytest.mark.parametrize("name", ["wake_first", "queue_at_head"])
def test_the_head_of_a_long_queue_is_as_near_as_that_of_a_short_one(name, groups):
    assert_does_not_grow(name, groups["involved"][name])


def test_nothing_grows_faster_than_n_log_n(groups):
    for name, costs in groups["involved"].items():
        assert costs[1000].instructions <= 20 * costs[100].instructions, name
