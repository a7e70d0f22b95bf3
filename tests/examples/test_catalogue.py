"""`tharsis explore` gives each entry of the catalogue its textbook verdict."""

import re
import shutil

import pytest

from explore.exploring import assert_cleared
from harness import ROOT, tharsis

SEARCH_FOR_A_FAULT = ["explore", "--schedules", 5000]
SEARCH_IN_VAIN = ["explore", "--schedules", 300, "--races", "--spurious"]

# Each kind of failure: what the report says, and the status of a run that ends so.
ASSERTION = ("failed assertion", 134)
DEADLOCK = ("deadlock: ", 123)
SPIN = ("endless spin: ", 123)
WATCHDOG = ("no progress: ", 1)
EITHER = ("failed assertion|deadlock: ", None)
CORRUPTION = ("failed assertion|null pointer: ", None)

# An ordinary run of these passes.
SOMETIMES_WRONG = {
    "increment_decrement": ASSERTION,
    "two_withdrawals": ASSERTION,
    "allocator_unlocked": CORRUPTION,
    "allocator_swapped": DEADLOCK,
    "flag_variable": ASSERTION,
    "test_then_set": ASSERTION,
    "set_then_test": SPIN,
    "lost_wakeup": DEADLOCK,
    "if_or_while": ASSERTION,
    "signal_or_broadcast": DEADLOCK,
    "philosophers_deadlock": DEADLOCK,
}
ALWAYS_WRONG = {"give_way": WATCHDOG, "strict_alternation": WATCHDOG, "spin_priorities": WATCHDOG,
                "self_deadlock": DEADLOCK}

LOCKS_FOR_MANY = ["bakery", "disable_interrupts", "test_and_set", "exchange", "compare_and_swap", "load_linked",
                  "ticket_lock", "spin_and_yield", "queueing_lock"]
RIGHT = ["allocator_mutex", "allocator_semaphore", "dekker", "peterson", *LOCKS_FOR_MANY, "recursive_condition",
         "recursive_mutex", "semaphore_first_come", "semaphore_by_priority", "semaphore_of_units",
         "philosophers_monitor"]

# Changes that an entry's comment suggests, or that a student might make: a pattern, its replacement, the failure.
MISTAKES = {
    "allocator_mutex": (r"pthread_mutex_lock\(&stack_mutex\);\s+(push\(block\);)\s+.*", r"\1", CORRUPTION),
    "peterson": (r"(wants\[self\] = true;)\s+(giving_way = self;)", r"\2 \1", ASSERTION),
    "bakery": (r"while \(choosing\[other\]\)", "while (false)", ASSERTION),
    "strict_alternation": (r'#include "watchdog.h"', "", SPIN),
    "spin_priorities": (r'#include "watchdog.h"', "", SPIN),
    "queueing_lock": (r"waiting--;", "waiting--; held = false;", ASSERTION),
    "recursive_condition": (r"if \(--depth == 0\)", "if (--depth >= 0)", ASSERTION),
    "recursive_mutex": (r"(owner = NOBODY;)\s+(pthread_mutex_unlock\(&mutex\);)", r"\2 \1", EITHER),
    "semaphore_first_come": (r"while \(ticket >= units_posted\)(\s+.*)", r"while (!units_posted)\1 units_posted--;",
                             ASSERTION),
    "semaphore_by_priority": (r" && \(\*place\)->priority >= priority", "", ASSERTION),
    "semaphore_of_units": (r"ticket != now_serving \|\| ", "", EITHER),
    "philosophers_monitor": (r"while \(eating", "if (eating", ASSERTION),
}
REPAIRS = {
    "if_or_while": (r"if \(items == 0\)", "while (items == 0)"),
    "two_withdrawals": (r"if \(balance >= amount\)\s+.*",
                        r"static pthread_mutex_t m; pthread_mutex_lock(&m); \g<0> pthread_mutex_unlock(&m);"),
    "philosophers_deadlock": (r"pthread_mutex_lock\(&forks\[seat\]\);\s+.*",
                              "int last = seat == SEATS - 1; pthread_mutex_lock(&forks[last ? 0 : seat]);"
                              "pthread_mutex_lock(&forks[last ? seat : seat + 1]);"),
}


@pytest.fixture
def edited(tmp_path):
    """Copies the examples, makes one change to one of them, and returns its path."""

    def edit(name, pattern, replacement):
        [path] = shutil.copytree(ROOT / "apps", tmp_path / "apps").rglob(f"{name}.c")
        text, count = re.subn(pattern, replacement, path.read_text())
        assert count == 1
        path.write_text(text)
        return path

    return edit


def assert_caught(program, failure):
    """Returns the token."""
    result = tharsis(*SEARCH_FOR_A_FAULT, program)
    assert result.returncode == 1, result.stdout + result.stderr
    assert re.search(failure[0], result.stdout), result.stdout
    return re.search(r"--schedule (\S+)", result.stdout)[1]


def assert_left_alone(*words):
    assert_cleared(tharsis(*SEARCH_IN_VAIN, *words))


@pytest.mark.quick_if("lost_wakeup", "set_then_test")
@pytest.mark.parametrize("name", {**SOMETIMES_WRONG, **ALWAYS_WRONG})
def test_a_wrong_entry_is_caught_and_its_token_replays_the_failure(name):
    failure = words, status = {**SOMETIMES_WRONG, **ALWAYS_WRONG}[name]
    assert tharsis("run", name).returncode == (status if name in ALWAYS_WRONG else 0)
    replay = tharsis("run", "--schedule", assert_caught(name, failure), name)
    assert replay.returncode in ([status] if status else [134, 139])
    assert re.search(words, replay.stderr)


@pytest.mark.quick_if("peterson")
@pytest.mark.parametrize("name", RIGHT)
def test_a_right_entry_is_left_alone(name):
    assert_left_alone(*["-DTHREADS=3"] * (name in LOCKS_FOR_MANY), name)


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_in_an_entry_is_caught(name, edited):
    *change, failure = MISTAKES[name]
    assert_caught(edited(name, *change), failure)


@pytest.mark.parametrize("name", REPAIRS)
def test_the_suggested_repair_is_left_alone(name, edited):
    assert_left_alone(edited(name, *REPAIRS[name]))


def test_a_broadcast_reaches_the_waiter_that_a_signal_misses():
    assert_left_alone("signal_or_broadcast", "--", "broadcast")
