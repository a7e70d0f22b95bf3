"""A program that waits for ever says who waits for what, and where."""

import subprocess

import pytest

from tharsis.processes import cross

DEADLOCK = 123


@pytest.fixture
def waits(program):
    return program("waits.c", "-O0")


@pytest.mark.quick_if("-O0")
def test_a_cycle_says_who_holds_what_and_waits_where(program, way):
    waits = program("waits.c", way)
    report = waits.report("cycle", DEADLOCK)
    assert "deadlock: 2 threads wait for each other" in report
    for thread, held, wanted in (("main", "ledger", "vault"), ("auditor", "vault", "ledger")):
        taken = "" if waits.release else f" (taken at {waits.line(f'{thread} takes')})"
        assert f"{thread} holds {held}{taken}, waits for {wanted} at {waits.line(f'{thread} waits')}" in report
    assert f"transfer {waits.line('main waits')} cycle {waits.line('main transfers')} main" in report
    assert (f"ms auditor locks vault at {waits.line('auditor takes')}" in report) != waits.release


def test_a_cycle_is_explained_once_however_often_it_forms(waits):
    report = waits.report("cycle_again", DEADLOCK)
    assert report.count("wait for each other") == report.count("main holds ledger") == 1
    assert "main and auditor are in the deadlock above" in report


def test_namesakes_and_array_elements_are_told_apart(waits):
    report = waits.report("five_dine", DEADLOCK)
    for seat in range(5):
        assert f"philosopher#{seat + 1} holds table.fork[{seat}] " in report
    assert "main waits for philosopher#5 to end" in report


def test_many_threads_that_do_the_same_are_folded(waits):
    result = waits.run("fifty_dine", DEADLOCK)
    assert "50 threads wait for each other" in result.report and "48 more like them" in result.report
    assert len(result.stderr.splitlines()) < 25


def test_locking_twice_names_both_lines(waits):
    report = waits.report("twice", DEADLOCK)
    assert "main locks guard twice" in report
    assert f"(taken at {waits.line('first lock')}), waits for guard at {waits.line('second lock')}" in report


def test_an_object_on_the_heap_is_named_after_the_line_that_initialised_it(waits):
    assert f"locks mutex({waits.line('initialised')})#2 twice" in waits.report("on_heap", DEADLOCK)


def test_a_post_that_nobody_can_send(program, way):
    waits = program("waits.c", way)
    report = waits.report("no_post", DEADLOCK)
    assert "consumer waits for a post that nobody can send" in report
    assert f"consumer waits for a post to items at {waits.line('consumer waits')}" in report
    assert f"main waits for consumer to end at {waits.line('main joins')}" in report


def test_a_line_in_a_header_is_put_in_that_header(waits):
    assert "consumer is created at choose.h:" in waits.report("no_post", DEADLOCK)


@pytest.mark.quick
def test_a_lost_signal_is_traced_to_its_sender(waits):
    report = waits.report("lost_signal", DEADLOCK)
    assert f"main waits for a signal on changed at {waits.line('too late')}" in report
    assert f"signalled by producer at {waits.line('signals')}, when nobody was waiting" in report


def test_waiting_with_a_mutex_that_the_poster_needs(waits):
    assert "main keeps ledger while it waits, and producer cannot go on" in waits.report("wait_with_mutex", DEADLOCK)


def test_a_thread_that_ended_holding_a_mutex(program, way):
    waits = program("waits.c", way)
    report = waits.report("ends_holding", DEADLOCK)
    taken = "" if waits.release else f" (taken at {waits.line('never unlocked')})"
    assert f"forgetful ended while it held vault{taken}." in report
    assert f"main waits for vault at {waits.line('waits for the dead')}" in report


def test_a_message_queue_is_named_after_the_line_that_opened_it(waits):
    assert f"waits for a message on queue({waits.line('opens')}) at" in waits.report("no_message", DEADLOCK)


def test_the_librarys_locks_have_the_names_that_users_know(waits):
    assert "waits for stdout at" in waits.report("library_lock", DEADLOCK)


def test_a_read_write_lock_names_its_holder(waits):
    assert f"catalogue was locked for reading by main at {waits.line('reads')}" in waits.report("upgrade", DEADLOCK)


def test_a_barrier_says_how_many_came(waits):
    assert "Only 1 thread reached gate" in waits.report("short_barrier", DEADLOCK)


def test_a_threads_name_cannot_steer_the_terminal(waits):
    errors = waits.run("strange_name", DEADLOCK).stderr
    assert r"a\x1b[2J\nb{} waits" in errors and "\x1b" not in errors


def test_cxx_threads_and_mutexes_have_the_programs_names(program, way):
    library = program("library.cpp", way)
    report = library.report("cycle", DEADLOCK)
    assert "transfer#1 holds bank::accounts[1].lock" in report
    assert f"waits for bank::accounts[2].lock at {library.line('waits')} transfer#2" in report
    assert "std::" not in report and ".h:" not in report


@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_a_lambda_has_its_own_lines(program, level):
    library = program("library.cpp", level)
    thread, line = f"thread({library.line('creates')})", library.line("lambda waits")
    assert f"{thread} waits for a signal on condition({line}) at {line}" in library.report("lambda_waits", DEADLOCK)


def test_without_debug_information_the_functions_and_variables_are_still_named(program):
    report = program("waits.c", "-g0").report("cycle", DEADLOCK)
    assert "main holds ledger (taken in transfer()), waits for vault in transfer()" in report


def test_a_stripped_image_still_shows_its_cycle(program):
    stripped = program("waits.c", "-O1")
    subprocess.run([cross("strip"), stripped.image], check=True)
    report = stripped.report("cycle", DEADLOCK)
    assert "2 threads wait for each other" in report and "main holds mutex(0x" in report
