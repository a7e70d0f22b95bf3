"""--races reports each race once, by name, and nothing in a program that is synchronised."""

import re

import pytest
from explore.exploring import LOST_UPDATE, PROGRAMS, assert_cleared, cases, explore, token_in
from harness import tharsis

VARIABLES = {
    "racy_local_variable": r"savings\.balance\[1\]",
    "racy_block": r"malloc\(races\.c:\d+\)\+8",
    "racy_free": r"malloc\(races\.c:\d+\)\+8",
    "racy_memset": r"bytes\[1\]",
}


@pytest.mark.parametrize("file, case", cases("racy", "races.c"))
def test_a_race_is_reported_once_with_its_variable(file, case):
    result = tharsis("run", "--races", PROGRAMS / file, "--", case)
    assert result.returncode == 66, result.stderr
    names = re.findall(r"data race on (.*)", result.stderr)
    assert len(names) == 1 and re.fullmatch(VARIABLES.get(case, "data"), names[0])


@pytest.mark.quick_if("clean_locks")
@pytest.mark.parametrize("file, case", cases("clean", "races.c"))
def test_a_synchronised_program_has_no_race(file, case):
    result = tharsis("run", "--races", PROGRAMS / file, "--", case)
    assert result.returncode == 0 and "race" not in result.stderr, result.stderr
    assert_cleared(explore("--races", PROGRAMS / file, "--", case))


@pytest.mark.quick
def test_a_report_has_both_threads_and_lines(source):
    result = tharsis("run", "--races", source(LOST_UPDATE))
    assert result.stdout == "count is 2\n"
    assert result.stderr.splitlines()[:3] == [
        "tharsis: data race on count", "  add#1  writes it at program.c:8", "  add#2  reads it at program.c:8"]


def test_explore_finds_a_race_that_the_first_schedule_hides(source):
    program = source("""
        #include <pthread.h>
        pthread_mutex_t mutex;
        int data;
        void* write_early(void* unused) {
            data = 1;
            pthread_mutex_lock(&mutex);
            pthread_mutex_unlock(&mutex);
            return unused;
        }
        void* write_late(void* unused) {
            pthread_mutex_lock(&mutex);
            pthread_mutex_unlock(&mutex);
            data = 2;
            return unused;
        }
        int main(void) {
            pthread_t a, b;
            pthread_create(&a, NULL, write_early, NULL);
            pthread_create(&b, NULL, write_late, NULL);
            pthread_join(a, NULL);
            pthread_join(b, NULL);
        }
        """)
    assert tharsis("run", "--races", program).returncode == 0
    assert "--races shows them" in explore(program).stdout
    result = explore("--races", program)
    assert "data race on data" in result.stdout
    assert tharsis("run", "--races", "--schedule", token_in(result), program).returncode == 66


def test_the_detector_says_when_it_runs_out_of_room(source):
    program = source("""
        #include <pthread.h>
        #include <string.h>
        char large[12 << 20];
        void* clear(void* unused) { return memset(large, 0, sizeof large); }
        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, clear, NULL);
            pthread_join(thread, NULL);
        }
        """)
    result = tharsis("run", "--races", "--memory", 64, program)
    assert result.returncode == 0 and "run out of room" in result.stderr
