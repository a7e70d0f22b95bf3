"""-fsanitize=address stops at the first bad use of memory, and says what the memory was."""

import re
from pathlib import Path

import pytest

from explain.conftest import Program
from harness import output_of, tharsis

PROGRAMS = Path(__file__).parent / "programs"
ABORT, MEMORY_ERROR, REFUSED = 134, 139, 125
LONG_LINE = "a line that is far too long for it\n"


class Errors(Program):
    """One of programs/, built in one way."""

    def __init__(self, name, options, folder):
        super().__init__(str(PROGRAMS / name), ["-w", *options], folder)

    def words(self, case, status=MEMORY_ERROR):
        """The report with single spaces, and with `<mark>` for each line that a comment marks."""
        result = tharsis("run", self.image, "--", case, input=LONG_LINE)
        assert result.returncode == status, result.stderr
        lines = self.source.read_text().splitlines()

        def mark(place):
            found = re.search(r"/\* (.*) \*/|// (.*)$", lines[int(place[1]) - 1])
            return f"<{found[1] or found[2]}>" if found else place[0]

        return re.sub(rf"{self.source.name}:(\d+)", mark, re.sub(r"\s+", " ", result.stderr))


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    return Errors("errors.c", ["-fsanitize=address"], tmp_path_factory.mktemp("checked"))


@pytest.fixture(scope="module")
def optimised(tmp_path_factory):
    return Errors("errors.c", ["-fsanitize=address", "-O2"], tmp_path_factory.mktemp("optimised"))


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return Errors("errors.c", [], tmp_path_factory.mktemp("plain"))


@pytest.fixture(scope="module")
def cxx(tmp_path_factory):
    return Errors("errors.cpp", ["-fsanitize=address"], tmp_path_factory.mktemp("cxx"))


# `...` stands for any words.
REPORTS = {
    "heap_overrun": "heap overrun: main writes 4 bytes just past the end of a block of 16 bytes, at <heap_overrun> "
                    "allocated by main at <makes numbers>",
    "heap_underrun": "1 byte at an address 4 bytes before the start of a block of 3 bytes, at <heap_underrun>",
    "global_overrun": "the global variable table (16 bytes), at <global_overrun> declared at <declares table>",
    "local_overrun": "stack overrun: main reads ... the local variable row (16 bytes), at <local_overrun> made by "
                     "main in local_overrun at <declares row> It uses index 4 of row, which has 4 elements",
    "large_local_overrun": "the local variable page (100,000 bytes), at <large_local_overrun>",
    "variable_overrun": "outside an array of variable length, at <variable_overrun>",
    "member_overrun": "array overrun: main uses index 4 of queue.slots, which has 4 elements, at <member_overrun>",
    "freed_by_another": "use after free: reader reads 4 bytes ... at <reads late> allocated by main at <makes block>"
                        "... freed by main at <frees block>... after pthread_join",
    "after_realloc": "use after free: main writes ... at <after_realloc>",
    "after_aligned": "use after free: main writes ... 65,536 bytes ... at <after_aligned>",
    "after_return": "use after return: reader reads ... number (4 bytes), at <reads late> made by main in "
                    "start_with_local at <declares number>",
    "after_scope": "use after scope: reader reads 4 bytes in the local variable copy",
    "after_exit": "use after a thread's end: main reads ... sum (4 bytes), at <after_exit> made by summer",
    "after_end": "use after a thread's end: main reads ... sum (4 bytes), at <after_end> made by summer",
    "never_set": "pointer never set: main ... at <never_set> It was read from a block",
    "double_free": "double free: main frees ... at <double_free> allocated by main at <makes text>... freed by main "
                   "at <frees text>",
    "realloc_freed": "double free: main reallocates ... at <realloc_freed>",
    "free_global": "invalid free: main frees the global variable table",
    "free_literal": 'invalid free: main frees the string literal "fixed"',
    "free_middle": "invalid free: main frees a pointer 16 bytes into a block of 32 bytes",
    "free_local": "invalid free: main frees the local variable count (4 bytes), at <free_local>",
    "in_printf": "use after free: main reads 11 bytes ... inside printf, at <in_printf>",
    "in_strcpy": "writes 5 bytes, which run past the end of a block of 4 bytes, inside strcpy, ... one byte more",
    "in_sprintf": "writes 5 bytes, ... inside sprintf, at <in_sprintf>",
    "in_sscanf": "writes 8 bytes, ... inside sscanf, at <in_sscanf> ... sscanf is given less room",
    "in_fgets": "writes 36 bytes, ... table (16 bytes), inside fgets, at <in_fgets>",
    "in_read": "writes 35 bytes, ... inside read, at <in_read>",
    "in_lock": "use after free: ... inside pthread_mutex_lock, at <in_lock>",
    "in_create": "just past the end of a block of 16 bytes, inside pthread_create, at <in_create>",
    "in_join": "a block of 1 byte, inside pthread_join, at <in_join>",
}


def fits(expected, report):
    return re.search(".*".join(map(re.escape, expected.split("..."))), report)


@pytest.mark.quick_if("heap_overrun", "after_return", "in_printf")
@pytest.mark.parametrize("case", REPORTS)
def test_an_error_is_named_with_its_memory(checked, case):
    report = checked.words(case)
    assert fits(REPORTS[case], report) and "__wrap" not in report, report


@pytest.mark.parametrize("case", ["heap_overrun", "global_overrun", "freed_by_another", "after_return", "after_exit"])
def test_optimised_code_is_checked_too(optimised, case):
    assert REPORTS[case].split()[0] in optimised.words(case)


@pytest.mark.parametrize("case", ["right_stacks", "right_heap", "right_library", "right_exit"])
def test_a_right_program_is_not_blamed(checked, optimised, case):
    for program in (checked, optimised):
        result = tharsis("run", "--memory", 128, program.image, "--", case)
        assert (result.returncode, result.stdout) == (0, "ok\n"), result.stderr


@pytest.mark.parametrize("case, expected", [
    ("stale_element", "use after free: main reads ... at <stale_element> ... freed by main at <grows>"),
    ("deleted_twice", "double free: ... at <deleted_twice>"),
    ("dangling_capture", "use after return: ... the local variable times (4 bytes), at <dangling_capture>"),
    ("deleted_mutex", "inside pthread_mutex_lock, at <deleted_mutex>"),
])
def test_cxx_is_checked(cxx, case, expected):
    assert fits(expected, cxx.words(case))


def test_an_exception_leaves_no_marks_on_the_stack(cxx):
    assert output_of("run", cxx.image, "--", "right_exceptions") == "ok\n"


@pytest.mark.quick_if("double_free_merged")
@pytest.mark.parametrize("case, expected", [
    ("double_free", "double free: main frees ... at <double_free> freed by main at <frees text>"),
    ("double_free_merged", "double free: ... at <double_free_merged>"),
    ("double_free_long_after", "invalid or double free: ... at <double_free_long_after>"),
    ("realloc_freed", "double free: main reallocates ... at <realloc_freed>"),
    ("free_global", "invalid free: main frees the global variable table"),
    ("free_local", "invalid free: main frees a variable on the stack of main, at <free_local>"),
    ("free_middle", "not the start of a block that is in use, at <free_middle>"),
])
def test_a_plain_run_stops_at_a_bad_free(plain, case, expected):
    assert fits(expected, plain.words(case, ABORT))


def test_a_plain_run_accepts_every_right_free(plain):
    assert output_of("run", plain.image, "--", "right_heap") == "ok\n"


def test_the_command_that_a_damaged_heap_suggests_finds_the_overrun(source):
    program = source("""
        #include <stdlib.h>
        #include <string.h>
        int main(int count, char** words) {
            char *first = malloc(8), *second = malloc(8);
            memset(first, 'x', atoi(words[1]));
            free(second);
        }""")
    report = tharsis("run", program, "--", 64).stderr
    command = re.search(r"^  tharsis (run -fsanitize=address .*)$", report, re.MULTILINE)
    assert "damaged heap" in report and command, report
    assert "inside memset, at program.c:5" in tharsis(*command[1].split()).stderr


@pytest.mark.parametrize("callee", [0, 40])
def test_the_stack_size_that_an_overflow_suggests_is_enough(source, callee):
    program = source("""
        #include <pthread.h>
        #include <stdio.h>
        #include <stdlib.h>
        void frame(void) { volatile char more[CALLEE * 1000000 + 1]; more[0] = 1; printf("%f", 1.0); }
        void* paint(void* unused) { volatile int picture[3000][3000]; picture[0][0] = 1; frame(); return unused; }
        int main(int count, char** words) {
            pthread_attr_t attributes;
            pthread_t thread;
            pthread_attr_init(&attributes);
            pthread_attr_setstacksize(&attributes, atoi(words[1]) * 1024 * 1024);
            return pthread_create(&thread, &attributes, paint, NULL) || pthread_join(thread, NULL);
        }""")
    report = re.sub(r"\s+", " ", tharsis("run", f"-DCALLEE={callee}", program, "--", 1).stderr)
    suggested = int(re.search(r"setstacksize\(&attributes, (\d+) \* 1024 \* 1024\)", report)[1])
    assert suggested < 38 + callee and "picture, declared at program.c:5, takes 34.33 MiB" in report
    output_of("run", f"-DCALLEE={callee}", program, "--", suggested)


@pytest.mark.parametrize("options, words", [
    (["-fsanitize=address", "--release"], "leave out --release"),
    (["-fsanitize=address,thread"], "cannot check memory and races in one run"),
    (["-fsanitize=memory"], "there is no -fsanitize=memory"),
])
def test_what_cannot_be_done_is_refused(options, words):
    result = tharsis("run", *options, "hello")
    assert result.returncode == REFUSED and words in result.stderr


def test_the_thread_sanitizer_is_the_race_detector(source):
    program = source("""
        #include <pthread.h>
        #include <stdio.h>
        char line[32];
        void* format(void* number) { sprintf(line, "%ld", (long)number); return NULL; }
        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, format, NULL);
            format((void*)1);
            pthread_join(thread, NULL);
        }""")
    result = tharsis("run", "-fsanitize=thread", program)
    assert result.returncode == 66 and "line" in result.stderr and "program.c:4" in result.stderr
