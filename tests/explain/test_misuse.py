"""Misuse earns one warning for each cause, which changes nothing, and right programs earn none."""

import pytest

DEADLOCK = 123

# By case: what it prints, and each of its warnings with the comment on the line that it must name.
WARNINGS = {
    "uninitialised": ("1 1 1 0 0 1", [
        ("main locks a mutex at {}, but it was never initialised", "locks rubbish"),
        ("main destroys a condition at {}, but it was never initialised", "destroys rubbish"),
        ("main posts items at {}, but it was never initialised", "posts zeroes"),
        ("main waits on barrier at {}, but it was never initialised", "waits on zeroes")]),
    "destroyed": ("1 0 0", [
        ("main locks lock at {}, but it has been destroyed", "locks the destroyed"),
        ("main signals changed at {}, but it has been destroyed", "signals the destroyed"),
        ("main posts items at {}, but it has been destroyed", "posts the destroyed")]),
    "copied": ("0 0 0", [
        ("main locks copy.mutex, a copy of a mutex, at {}", "locks a copy"),
        ("main broadcasts on copy.condition, a copy of a condition, at {}", "broadcasts on a copy"),
        ("main waits on copy.semaphore, a copy of a semaphore, at {}", "waits on a copy")]),
    "in_use": ("1 1 0 0", [
        ("main destroys lock at {}, while holder holds it", "destroys the held"),
        ("main destroys changed at {}, while listener waits for it", "destroys the awaited"),
        ("main initialises items at {}, while holder waits for it", "initialises the awaited"),
        ("main initialises lock at {}, while holder holds it", "initialises the held")]),
    "joins": ("1 0 1 1 1 1", [
        ("main joins fleeting at {}, but it is detached", "joins the detached"),
        ("main joins brief at {}, but it has been joined already", "joins again"),
        ("main joins fleeting at {}, but it is detached", "joins the departed"),
        ("main detaches brief at {}, but it has been joined already", "detaches the joined"),
        ("main joins a thread that was never created at {}", "joins nothing")]),
    "local_result": ("0", [("the result of adder at {} points into its own stack", "gives its local")]),
    "returns_at_once": ("", [
        ("main returns while endless, created at {}, still has work to do", "creates the unstarted")]),
    "returns_after_first_jobs": ("", [("main returns while endless, created", None)]),
    "sleeps_too_little": ("", [("main returns while counted, created", None)]),
    "joins_only_one": ("", [("main returns while counted, created", None)]),
    "handler_locks": ("", [("locker, the handler of SIGALRM, locks lock at {}", "handler locks")]),
    "handler_prints": ("111", [("printer, the handler of SIGALRM, calls printf at {}", "handler prints")]),
    "both_print": ("101010", [("printer, the handler of SIGALRM, calls printf at {}", "handler prints")]),
    "handler_allocates": ("", [("allocator, the handler of SIGALRM, calls malloc at {}", "handler allocates")]),
}
RIGHT = ["right_objects", "right_results", "right_endless_workers", "right_after_word", "right_handlers"]


def assert_warnings(program, case, warnings):
    result = program.run(case, 0)
    told = result.report.split("warning: ")[1:]
    assert len(told) == len(warnings), result.stderr
    for text, (words, comment) in zip(told, warnings):
        assert text.startswith(words.format(comment and program.line(comment))), result.stderr
    return result


@pytest.mark.quick_if("copied", "joins", "sleeps_too_little", "both_print")
@pytest.mark.parametrize("case", WARNINGS)
def test_each_misuse_is_told_once_at_its_line(program, case):
    output, warnings = WARNINGS[case]
    assert assert_warnings(program("misuse.c", "-O0"), case, warnings).stdout == output


@pytest.mark.parametrize("case", ["uninitialised", "destroyed", "copied", "in_use", "joins"])
def test_the_release_build_gives_the_same_results_without_the_warnings(program, case):
    assert assert_warnings(program("misuse.c", "--release"), case, []).stdout == WARNINGS[case][0]


@pytest.mark.quick_if("right_handlers--O0", "right_endless_workers--O0")
@pytest.mark.parametrize("optimisation", ["-O0", "-O2"])
@pytest.mark.parametrize("case", RIGHT)
def test_a_right_program_is_left_alone(program, case, optimisation):
    assert program("misuse.c", optimisation).run(case, 0).stderr == ""


@pytest.mark.parametrize("case, warnings", [
    ("captures_by_value", [("thread(misuse.cpp:", None)]),
    ("deletes_an_awaited_condition", [("main destroys ", None)]),
    ("right_static_threads", []),
])
def test_misuse_is_seen_through_the_cxx_library(program, case, warnings):
    misuse = program("misuse.cpp", "-O0")
    report = assert_warnings(misuse, case, warnings).report
    assert case != "captures_by_value" or f"locks a copy of a mutex at {misuse.line('locks a copy')}" in report
    assert case != "deletes_an_awaited_condition" or f"at {misuse.line('deletes')}, while thread(" in report


@pytest.mark.parametrize("file, handler", [("misuse.c", "locker"), ("misuse.cpp", "on_signal")])
def test_a_deadlock_that_a_handler_causes_says_so(program, file, handler):
    misuse = program(file, "-O0")
    report = misuse.report("handler_deadlocks", DEADLOCK)
    assert f"The signal handler {handler} interrupted main while it held lock" in report
    assert f"waits for lock at {misuse.line('handler locks')}" in report and "recursive" not in report
