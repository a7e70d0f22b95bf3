"""A search checks memory in every schedule."""

import re

import pytest

from harness import tharsis

# In the usual schedule main has joined the thread, or has got there first.
PROGRAM = """
    #include <pthread.h>
    #include <stdio.h>
    #include <stdlib.h>
    #include <string.h>
    _Atomic int used, flag;
    int* _Atomic shared;
    int slots[1], *heap;

    void* take_slot(void* unused) { if (used < 1) slots[used++] = 1; return unused; }
    void* take_room(void* unused) { if (used < 1) heap[used++] = 1; return unused; }
    void* free_once(void* unused) { if (!flag) { flag = 1; free(heap); } return unused; }
    void* print(void* unused) { if (!flag) printf("%s!", (char*)heap); return unused; }
    void* peek(void* unused) { int* seen = shared; flag = 1; return seen ? (void*)*seen : unused; }
    void* lend(void* unused) { int own[40] = {0}; shared = own; shared = NULL; return unused; }
    void* discard(void* unused) { flag = 1; free(heap); return unused; }
    void* lend_and_wait(void* unused) { lend(NULL); while (!flag) sched_yield(); return unused; }

    int main(void) {
        pthread_t first, second;
        heap = calloc(1, sizeof *heap);
        pthread_create(&first, NULL, FIRST, NULL);
        pthread_create(&second, NULL, SECOND, NULL);
        pthread_join(first, NULL);
        pthread_join(second, NULL);
    }"""


@pytest.mark.parametrize("first, second, words", [
    ("take_slot", "take_slot", "array overrun: take_slot#. uses index 1 of slots, which has 1 element"),
    ("take_room", "take_room", "heap overrun: take_room#. writes 4 bytes just past the end"),
    ("free_once", "free_once", "double free"),
    ("print", "discard", "use after free: print reads .* inside printf"),
    ("lend", "peek", "use after a thread's end: peek reads 4 bytes in a variable on the stack of lend"),
    ("lend_and_wait", "peek", "use after (return|a thread's end): peek reads"),
])
def test_an_error_in_one_schedule_is_found_and_replayed(source, first, second, words):
    program = ["-w", f"-DFIRST={first}", f"-DSECOND={second}", source(PROGRAM)]
    assert tharsis("run", "-fsanitize=address", *program).returncode == 0
    found = tharsis("explore", "--schedules", 2000, *program)
    assert found.returncode == 1 and re.search(words, found.stdout), found.stdout + found.stderr
    assert tharsis("run", "--schedule", re.search(r"--schedule (\S+)", found.stdout)[1], *program).returncode == 139


def test_the_cxx_library_may_use_its_own_variables(source):
    program = source('#include <iostream>\nint main() { std::cout << 30 << 1.5 << std::endl; }', "program.cpp")
    result = tharsis("explore", "--schedules", 5, program)
    assert result.returncode == 0, result.stdout
