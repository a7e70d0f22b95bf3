"""A program that crashes says what it did, in which thread, and at which of its own lines."""

import re

import pytest

ABORT, DIVISION, BAD_ADDRESS, TERMINATED, ALARM = 134, 136, 139, 143, 142


@pytest.fixture
def crashes(program, way):
    return program("crashes.c", way)


@pytest.mark.parametrize("case, status, words, line", [
    ("null_pointer", BAD_ADDRESS, "null pointer: walker reads address 0x4", "follows null"),
    ("wild_pointer", BAD_ADDRESS, "wild pointer: main writes to address 0xdeadbee0", "wild"),
    ("null_in_library", BAD_ADDRESS, "null pointer: main reads NULL, inside strlen,", "strlen"),
    ("null_in_kernel", BAD_ADDRESS, ", inside pthread_mutex_lock,", "locks null"),
    ("null_function", BAD_ADDRESS, "main calls a function through a null pointer", "calls null"),
    ("literal", BAD_ADDRESS, 'write to a string literal: main writes to "hello"', "literal"),
    ("constant", BAD_ADDRESS, "write to a constant: main writes to limits[2]", "constant"),
    ("divide", DIVISION, "division by zero: main divides by zero", "divides"),
    ("divide_long", DIVISION, "main divides by zero, inside __divdi3,", "divides long"),
    ("assertion", ABORT, "failed assertion: checker stops", "asserts"),
    ("aborts", ABORT, "aborted: main calls abort", "aborts"),
    ("raises", TERMINATED, "ended by SIGTERM, which main sent with raise", "raises"),
])
def test_a_crash_is_named_with_its_line(crashes, case, status, words, line):
    assert f"{words} at {crashes.line(line)} " in crashes.report(case, status)


@pytest.mark.quick
def test_a_backtrace_has_the_users_calls_and_no_others(crashes):
    report = crashes.report("null_pointer", BAD_ADDRESS)
    calls = re.search(r"innermost first[^:]*: (.*?) (Last events|$)", report)[1]
    assert calls == f"second {crashes.line('follows null')} walker {crashes.line('calls second')}"


@pytest.mark.quick_if("-O0")
def test_a_stack_overflow_names_the_thread_and_collapses_the_recursion(crashes):
    report = crashes.report("recursion", BAD_ADDRESS)
    assert "stack overflow: climber has used up its stack of 8 MiB" in report
    assert "pthread_attr_setstacksize(&attributes, N * 1024 * 1024)" in report
    assert re.search(rf"descend {crashes.line('recurses')} \.\.\. [\d,]{{5,}} more calls "
                     f"climber {crashes.line('begins the recursion')}", report)


def test_a_frame_larger_than_the_stack_is_an_overflow_too(crashes):
    report = crashes.report("large_frame", BAD_ADDRESS)
    assert "stack overflow: hoarder" in report and "or take it from malloc" in report


def test_main_is_told_that_its_stack_cannot_grow(program):
    assert "The stack of main cannot grow" in program("crashes.c", "-O0").report("main_recursion", BAD_ADDRESS)


def test_an_overwritten_return_address_is_not_taken_for_a_call(crashes):
    assert "damaged stack: main returns to address 0x41414141 There" in crashes.report("smashed_stack", BAD_ADDRESS)


def test_the_stack_protector_finds_the_function_as_advised(program):
    report = program("crashes.c", "-fstack-protector-all").report("smashed_stack", ABORT)
    assert "damaged stack: main wrote past the end of a local array" in report and "first: overrun " in report


def test_a_fault_in_free_blames_the_heap(crashes):
    report = crashes.report("smashed_heap", BAD_ADDRESS)
    assert re.search(f"damaged heap: .* inside free, at {crashes.line('frees')}", report)


def test_a_signal_from_a_timer_blames_no_thread(program):
    assert "ended by SIGALRM main waits for a signal" in program("crashes.c", "-O0").report("alarmed", ALARM)


def test_a_reset_is_reported(program):
    assert "the machine reset itself" in program("crashes.c", "-O0").report("resets", BAD_ADDRESS)


@pytest.mark.parametrize("case, words, line", [
    ("uncaught", "uncaught exception: withdraw throws an exception that nothing catches", "throws"),
    ("out_of_range", "uncaught exception: main throws an exception that nothing catches", "at"),
    ("unjoined", "main destroys a std::thread that was never joined", "unjoined"),
])
def test_why_cxx_terminates(program, way, case, words, line):
    library = program("library.cpp", way)
    assert f"{words} at {library.line(line)} " in library.report(case, ABORT)
