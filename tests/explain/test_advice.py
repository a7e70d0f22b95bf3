"""Failures that look alike each get the advice that fits them."""

import re
import signal
import subprocess

import pytest

from harness import PATIENCE, THARSIS
from tharsis.explain import source
from tharsis.explain.symbols import Place, plain_name

RACE, DEADLOCK, TIME_LIMIT, BAD_ADDRESS = 66, 123, 124, 139


@pytest.fixture
def advice(program):
    return program("advice.c", "-O0")


@pytest.mark.parametrize("case, said, unsaid", [
    ("computes", "main has been at work .* -O2 .* raise --timeout", "--for|--release"),
    ("computes_urgently", "main has been at work .* raise --timeout", "--for|--release"),
    ("locks_a_lot", "main has been at work .* --release", "--for"),
    ("ticks_for_ever", r"most of the time waiting.* --for \d+m?s", "--release|at work"),
])
def test_a_time_limit_says_what_was_going_on_and_which_option_helps(advice, case, said, unsaid):
    report = advice.report(case, TIME_LIMIT)
    assert re.search(said, report) and not re.search(f"spins|starves|interrupts|{unsaid}", report), report


def test_a_thread_that_has_spent_its_budget_is_not_called_ready(advice):
    report = advice.report("ends_while_one_is_throttled", 128 + signal.SIGALRM)
    assert f"rationed is throttled at {advice.line('spends its budget')}, until its next period" in report
    assert not re.search("is ready|priority -1", report)


def test_a_read_from_a_quiet_pipe_is_no_spin(advice):
    with subprocess.Popen([THARSIS, "run", "--timeout", "3", advice.image, "--", "reads"], stdin=subprocess.PIPE,
                          stderr=subprocess.PIPE, text=True) as run:
        assert run.wait(PATIENCE) == TIME_LIMIT
        report = re.sub(r"\s+", " ", run.stderr.read())
    assert f"main waits for standard input at {advice.line('reads')}" in report
    assert not re.search("spins|interrupts", report)


@pytest.mark.quick_if("philosophers")
@pytest.mark.parametrize("case, said", [
    ("philosophers", r"3 threads wait for each other in a circle diner#1 waits for a post to forks\[0\] at {second}, "
                     r"which diner#2 took at {first} .* in one order"),
    ("swapped", r"in a circle consumer waits for a post to items .* consumer keeps guard while it waits"),
    ("rendezvous", r"in a circle pinger waits for a post to pong .* which ponger posts only later"),
])
def test_a_circular_wait_on_semaphores_is_shown(advice, case, said):
    report = advice.report(case, DEADLOCK)
    assert re.search(said.format(first=advice.line("takes the first"), second=advice.line("takes the second")), report)
    assert "sem_init" not in report


def test_a_wait_that_is_no_circle_is_not_called_one(advice):
    report = advice.report("no_circle", DEADLOCK)
    assert "sem_init" in report and "in a circle" not in report


@pytest.fixture(scope="module")
def races(program):
    def report(case):
        result = subprocess.run([THARSIS, "run", "--races", program("advice.c", "-O0").source, "--", case],
                                stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=PATIENCE)
        assert result.returncode == RACE and "__wrap_" not in result.stderr, result.stderr
        return re.sub(r"\s+", " ", result.stderr)
    return report


@pytest.mark.parametrize("case, said", [
    ("loop_address", "data race on index .* Give each thread a copy of its own"),
    ("frees_early", "main frees it .* Let the last thread that uses it free it"),
    ("hidden_result", "gmtime keeps one hidden variable for all threads.* Use gmtime_r"),
    ("two_locks", "holds (left|right) and .* holds (right|left), and different locks do not keep each other out"),
    ("one_lock", "Take left at {unguarded} as well"),
    ("read_locks", "holds shelf only for reading"),
    ("flag", "A loop that waits for a plain variable"),
    ("sleeps_for_a_result", "it must join unguarded before it reads"),
])
def test_the_advice_on_a_race_fits_its_case(races, advice, case, said):
    report = races(case)
    assert report.count("data race") == 1 and "Guard every use with one mutex" not in report
    assert re.search(said.format(unguarded=advice.line("takes no lock")), report), report


def test_a_variable_is_reported_once_with_its_lines(races, advice):
    report, first = races("many_lines"), int(advice.line("first of many").partition(":")[2])
    assert re.findall(r"data race on (\w+)", report) == ["score", "table"]
    assert f"reads it at advice.c:{first}, {first + 1}, {first + 2} and {first + 3}" in report


def test_a_null_stream_is_traced_to_the_fopen_that_failed(advice):
    report = advice.report("reads_a_missing_file", BAD_ADDRESS)
    assert f"null FILE*: main uses a stream that is NULL, inside fscanf, at {advice.line('scans')}" in report
    assert '"missing.txt", for reading: No such file' in report and "&" not in report
    assert "is an & missing?" in advice.report("forgets_the_ampersand", BAD_ADDRESS)


def test_a_warning_keeps_its_names_though_the_ring_is_then_overwritten(advice):
    report = advice.report("warns_then_is_busy", 0, "--events", "128")
    assert re.findall(r"unlocks mutex\((\S+)\)", report) == [advice.line("makes the first"),
                                                             advice.line("makes the second")]


def test_a_diverted_call_goes_by_its_own_name():
    assert [plain_name(name) for name in ("__wrap_sem_wait", "observe::wrap_free(void*)")] == ["sem_wait", "free"]


@pytest.mark.parametrize("code, counts, only_waits", [
    ("for (int i = 0; i < n; i++)\n work(i);", True, False),
    ("for (auto& job : jobs) {\n job(); }", True, False),
    ("for (;;) {\n if (a) b(); else { c(\"}\"); } }", False, False),
    ("while (!queue->done) // for (i = 0; i < 3; i++)\n sched_yield();", False, True),
    ("do {\n} while (atomic_load(&busy));", False, True),
    ("while (step())\n ;", False, False),
    ("while (left--)\n ;", True, False),
])
def test_a_loop_is_read_from_the_source(tmp_path, code, counts, only_waits):
    file = tmp_path / "loop.c"
    file.write_text(f"{code}\nafter();\n")
    [loop] = source.loops_around(Place("main", str(file), 2))
    assert (loop.first, loop.last, loop.counts, loop.only_waits) == (1, 2, counts, only_waits)


@pytest.mark.parametrize("code, once", [
    ("if (empty())\n pthread_cond_wait(&c, &m);\n take();", True),
    ("for (;;) { if (!n) { puts(0);\n c.wait(lock); }\n take(); }", True),
    ("while (!n)\n pthread_cond_wait(&c, &m);\n take();", False),
    ("if (!n) {\n while (!n) pthread_cond_wait(&c, &m); }\n take();", False),
    ("if (!n)\n c.wait(lock, ready);\n take();", False),
    ("for (;;) { if (!n) {\n pthread_cond_wait(&c, &m); continue; }\n take(); }", False),
    ("for (;;) { if (n) take(); else\n pthread_cond_wait(&c, &m);\n log(); }", False),
    ("while (!done) { if (!n)\n pthread_cond_wait(&c, &m);\n }", False),
    ("if (!n)\n pthread_cond_wait(&c, &m);\n if (n) take();", False),
])
def test_a_wait_that_is_not_tested_again_is_read_from_the_source(tmp_path, code, once):
    file = tmp_path / "wait.cpp"
    file.write_text(code)
    assert source.is_tested_only_once(Place("main", str(file), 2)) == once
