"""The search tries what Linux and a multiprocessor would do, and says when a failure needs that."""

import re

import pytest
from explore.exploring import PROGRAMS, assert_cleared, cases, explore, token_in
from harness import ROOT, tharsis


@pytest.mark.parametrize("file, case", cases("unfair", "soundness.c"))
def test_a_waiter_may_be_passed_over_unless_the_search_is_fair(file, case):
    words = [PROGRAMS / file, "--", case]
    result = explore("--punctual", *words)
    assert re.search("ahead of .*, which was waiting|is not the first waiter", result.stdout), result.stdout
    assert "--fair leaves such schedules out" in result.stdout
    assert tharsis("run", "--schedule", token_in(result), *words).returncode == 134
    assert_cleared(explore("--punctual", "--fair", *words))


def test_a_weak_exchange_fails_spuriously_on_request():
    words = [PROGRAMS / "soundness.c", "--", "weak_exchange_is_not_retried"]
    assert "spurious failures of compare_exchange_weak. --spurious adds them" in explore(*words).stdout
    result = explore("--spurious", *words)
    token_in(result)
    assert result.stdout.count("compare-exchange fails spuriously") == 2


def test_a_ceiling_keeps_nobody_off_another_cpu():
    token_in(explore("--multiprocessor", PROGRAMS / "policies.c", "--", "right_ceiling_keeps_the_others_out"))


def test_a_weak_atomic_store_is_named_in_the_verdict(source):
    program = source("""
        #include <stdatomic.h>
        atomic_int flag;
        int main(void) { atomic_store_explicit(&flag, 1, memory_order_relaxed); }
        """)
    verdict = " ".join(explore(program).stdout.split())
    assert "weaker than memory_order_seq_cst" in verdict and "--multiprocessor" in verdict


def test_a_program_that_only_locks_is_not_told_of_more_cpus():
    result = explore("allocator_mutex")
    assert_cleared(result)
    assert "--multiprocessor" not in result.stdout


def test_a_waiter_that_is_woken_in_vain_is_seen_to_wait_again():
    result = explore(ROOT / "tests/check/mistakes/one_condition.c")
    assert "deadlock" in result.stdout and "spins" not in result.stdout
    for thread in ("main", "take#1", "take#2"):
        steps = re.findall(rf"^  {thread} +one_condition\.c:\d+ +(.*)", result.stdout, re.MULTILINE)
        assert steps[-1] == "pthread_cond_wait(changed), and waits"
