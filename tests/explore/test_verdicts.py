"""The search blames the programs that are wrong, for the right reason, and no others."""

import subprocess

import pytest
from explore.exploring import PROGRAMS, assert_cleared, cases, explore, token_in
from harness import PATIENCE, THARSIS, tharsis

FILES = ("policies.c", "spins.c", "programs.c", "soundness.c", "circles.c")

# Any other wrong case fails an assertion, or in spins.c spins for ever.
REASONS = {
    "wrong_twenty_philosophers": "deadlock: 20 threads wait for each other",
    "wrong_endless_philosophers": "deadlock: 5 threads wait for each other",
    "wrong_exit_from_a_thread": "the program exited with status 3",
    "wrong_pointer_is_cleared_after_its_test": "null pointer: use_pointer",
    "wrong_stack_overflows_in_one_order": "stack overflow: overflow_if_second",
    "wrong_signal_comes_between_the_test_and_pause": "deadlock: test_and_pause",
    "wrong_unlock_by_another_thread": "unlocks mutex",
    "wrong_block_is_freed_under_its_mutex": "frees malloc(soundness.c:",
    "wrong_mutex_is_freed_after_a_sleep": "frees malloc(soundness.c:",
    "wrong_large_block_is_freed_during_its_use": "frees malloc(soundness.c:",
    "wrong_block_is_moved_during_its_use": "frees malloc(soundness.c:",
    "wrong_function_returns_before_its_variable_is_read": "returned",
    **{case: "2 threads wait for each other in a circle" for _, case in cases("wrong_circle", "circles.c")},
    "wrong_circle_of_conditions": "answer and ask wait for each other in a circle",
}


@pytest.mark.quick_if("right_fifo_order_holds")
@pytest.mark.parametrize("file, case", cases("right", *FILES))
def test_a_correct_program_is_never_blamed(file, case):
    """Threads that back off can keep in step for ever, and a wait that is retried can time out for ever. A few random
    schedules see to it that they do."""
    result = explore(PROGRAMS / file, "--", case, schedules=40 if "hundred" in case else 300)
    assert_cleared(result, may_cut_short=30 if "backing_off" in case else 3 if "never_early" in case else 0)


@pytest.mark.quick_if("wrong_timeout_is_not_handled", "wrong_circle_and_main_returns")
@pytest.mark.parametrize("file, case", cases("wrong", *FILES))
def test_a_wrong_program_is_caught(file, case):
    result = explore(PROGRAMS / file, "--", case, schedules=3000)
    token_in(result)
    assert REASONS.get(case, "endless spin" if file == "spins.c" else "failed assertion") in result.stdout


def test_a_program_that_works_for_ever_is_cut_short_and_not_blamed():
    result = explore(PROGRAMS / "spins.c", "--", "endless_work", schedules=6)
    assert result.returncode == 0
    assert "Cut short: 6 schedules" in result.stdout
    with pytest.raises(AssertionError):
        assert_cleared(result)
    assert "that the program's policies permit" not in result.stdout


def test_spurious_wake_ups_are_tried_on_request():
    words = [PROGRAMS / "programs.c", "--", "right_unless_wake_ups_are_spurious"]
    assert "--spurious adds them" in explore(*words).stdout
    result = explore("--spurious", *words)
    assert "wait_without_a_loop wakes spuriously" in result.stdout
    assert tharsis("run", "--schedule", token_in(result), *words).returncode == 134


def test_punctual_threads_are_not_held_up():
    assert_cleared(explore("--punctual", PROGRAMS / "policies.c", "--", "wrong_timeout_is_not_handled"))


def test_every_schedule_gets_the_same_input():
    words = [PROGRAMS / "programs.c", "--", "depends_on_input"]
    assert_cleared(explore(*words, input="1\n"))
    token = token_in(explore("-j", 2, *words, input="0\n"))
    assert tharsis("run", "--schedule", token, *words, input="0\n").returncode == 134
    assert "did not follow the whole schedule" in tharsis("run", "--schedule", token, *words, input="1\n").stderr


@pytest.mark.parametrize("is_file", [True, False])
def test_more_input_than_a_search_can_keep_is_refused(source, tmp_path, is_file):
    """A file's size is known, so it is refused even if the program would not read it."""
    with open(tmp_path / "huge", "wb") as huge:
        huge.truncate(3 * 2**30)
    program = "hello" if is_file else source("#include <stdio.h>\nint main(void) { return getchar(); }\n")
    with open(huge.name if is_file else "/dev/zero", "rb") as stdin:
        result = subprocess.run([THARSIS, "explore", program], stdin=stdin, capture_output=True, text=True,
                                timeout=PATIENCE)
    assert result.returncode == 125 and "4 MiB of standard input" in result.stderr


def test_a_verdict_says_that_threads_were_left_waiting():
    assert "taken for idle workers" in explore(PROGRAMS / "circles.c", "--", "right_workers_never_get_work").stdout
    assert "idle workers" not in explore(PROGRAMS / "soundness.c", "--", "right_cancellation_is_deferred").stdout


def test_cxx_threads():
    assert_cleared(explore("--races", PROGRAMS / "library.cpp"))
    result = explore(PROGRAMS / "library.cpp", "--", "unguarded")
    token_in(result)
    assert "names.size() == 2" in result.stdout


def test_a_spin_in_assembly_gives_way():
    files = [PROGRAMS / "uses_lock.c", PROGRAMS / "lock.asm"]
    result = explore(*files)
    assert_cleared(result)
    assert "inside assembly code" in result.stdout
    token_in(explore(*files, "--", "slips"))


def test_an_optimised_spin_on_a_plain_variable_never_ends(source):
    program = source("""
        #include <pthread.h>
        int done;
        void* finish(void* unused) { done = 1; return unused; }
        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, finish, NULL);
            while (!done) {}
        }
        """)
    assert_cleared(explore(program))
    assert "endless spin: main" in explore("-O2", program).stdout


def test_a_program_may_have_its_own_eat_and_alarm_in_another_file(source):
    own = source("int alarm = 4;\nint eat(int meals) { return meals + 1; }\n", "own.c")
    main = source("extern int alarm;\nint eat(int);\nint main(void) { return eat(alarm) != 5; }\n")
    assert_cleared(explore("-w", main, own))
