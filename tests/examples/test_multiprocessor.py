"""The examples that are right on one CPU and wrong on two."""

import pytest

from explore.exploring import assert_cleared, explore, token_in
from harness import tharsis


@pytest.mark.parametrize("name, habit", [
    ("store_buffer", "accesses that race"), ("peterson_fence", "accesses that race"),
    ("priority_is_no_lock", "real-time priorities"), ("disable_interrupts", "cli()")])
def test_a_trick_for_one_cpu_fails_on_two(name, habit):
    on_one = explore(name)
    assert_cleared(on_one)
    assert habit in " ".join(on_one.stdout.split()) and "--multiprocessor" in on_one.stdout
    on_two = explore("--multiprocessor", name, schedules=3000)
    assert ("is still waiting" in on_two.stdout) == (name in ("store_buffer", "peterson_fence"))
    assert tharsis("run", "--schedule", token_in(on_two), name).returncode == 134


def test_a_fence_mends_petersons_lock():
    result = explore("--multiprocessor", "-DFENCE", "peterson_fence", schedules=1000)
    assert_cleared(result)
    assert "weaker than x86's" in result.stdout
