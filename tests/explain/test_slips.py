"""Warnings, time limits, and mistakes in interrupt handlers."""

import re
import subprocess
import sys

import pytest

from harness import ROOT, Terminal

TIME_LIMIT, INTERRUPTED, ABORT, BAD_ADDRESS = 124, 130, 134, 139


@pytest.fixture
def slips(program, way):
    return program("slips.c", way)


@pytest.mark.quick_if("-O0")
@pytest.mark.parametrize("case, output, words, line", [
    ("ignored_attributes", "0", "pthread_create at {} are ignored .* PTHREAD_EXPLICIT_SCHED", "creates"),
    ("foreign_unlock", "1", "intruder unlocks lock at {}, but main holds it", "unlocks"),
    ("idle_read_write_lock", "1", "main unlocks shelf at {}, but it is not locked", "gives back the shelf"),
    ("bare_wait", "1", "main waits on a condition at {} without holding its mutex, lock", "waits"),
    ("above_ceiling", "1", "main, of priority 20, locks lock at {}, whose ceiling is only 10", "locks"),
])
def test_a_slip_is_told_once_and_changes_nothing(slips, case, output, words, line):
    result = slips.run(case, 0)
    assert result.stdout.split() == [output] * 3
    assert result.report.count("warning:") == 1 and re.search(words.format(slips.line(line)), result.report)


def test_priorities_are_in_the_programs_own_numbers(program):
    report = program("slips.c", "--marte").report("above_ceiling", 0)
    assert "of priority 20" in report and "only 10" in report


@pytest.mark.quick_if("-O0")
def test_a_time_limit_names_the_spinner_and_whom_it_starves(slips):
    report = slips.report("starves", TIME_LIMIT)
    assert re.search(r"spinner SCHED_FIFO 20 is running .* spinner spins at slips.c:\d+, and starves setter", report)
    assert "main SCHED_OTHER waits for spinner to end" in report


def test_a_spinner_that_fills_the_ring_is_found_too(program):
    report = program("slips.c", "-O0").report("yields", TIME_LIMIT, "--events", "64")
    assert "yielder spins at slips.c" in report and "and starves setter" in report


def test_a_spinner_with_interrupts_disabled_is_found(slips):
    report = slips.report("interrupts_off", TIME_LIMIT)
    assert re.search(r"main spins at slips.c:\d+ with interrupts disabled.* It starves setter", report)


def test_disabled_interrupts_are_noticed_while_the_spinner_is_in_the_kernel(program):
    report = program("slips.c", "-O0").report("interrupts_off_in_calls", TIME_LIMIT)
    assert "with interrupts disabled" in report


@pytest.mark.parametrize("case", ["shares", "periodic"])
def test_threads_that_get_their_turns_are_not_called_starved(program, case):
    report = program("slips.c", "-O0").report(case, TIME_LIMIT)
    assert "raise --timeout" in report and "starves" not in report and "interrupts disabled" not in report


def test_threads_that_block_are_not_said_to_spin(program):
    report = program("slips.c", "-O0").report("overloaded", TIME_LIMIT)
    assert "have kept the CPU from main" in report and "spins" not in report


def test_ctrl_c_says_briefly_what_the_threads_were_doing(program):
    with Terminal("run", program("slips.c", "-O0").image, "--", "shares") as terminal:
        terminal.expect("started")
        terminal.type("\x03")
        assert terminal.wait() == INTERRUPTED
        assert re.search(r"tharsis: interrupted.*\n +main +SCHED_OTHER +is .*\n +counter .*\n\Z", terminal.screen)


def test_a_blocking_call_in_a_handler_is_named(slips):
    report = slips.report("handler_blocks", ABORT)
    assert f"the interrupt handler waiting_handler calls sem_wait at {slips.line('handler waits')}" in report


def test_a_fault_in_a_handler_blames_no_thread(slips):
    report = slips.report("handler_faults", BAD_ADDRESS)
    assert f"the interrupt handler faulting_handler writes to NULL at {slips.line('handler faults')}" in report


def test_a_panic_names_the_call_that_led_to_it(program):
    slips = program("slips.c", "-O0")
    report = slips.report("copied_semaphore", ABORT)
    assert "kernel panic" in report and f"inside sem_post, at {slips.line('posts a copy')}" in report


def test_a_run_with_nothing_to_explain_loads_no_explanations():
    command = [sys.executable, "-X", "importtime", ROOT / "tools/lib/launch.py", "run", "hello"]
    result = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=True)
    assert re.findall(r"elftools|tharsis\.explain\.\w+", result.stderr) == ["tharsis.explain.reporter"]
