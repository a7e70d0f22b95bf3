"""The kernel's threads as GDB's own: `info threads`, their ids, and their errno."""

import re

import pytest

# The workers come and go one after another, and the idle thread runs while each sleeps.
RELAY = """
    #include <pthread.h>
    #include <unistd.h>
    static void* first(void* unused) { usleep(100); return unused; }
    static void* second(void* unused) { usleep(100); return unused; }
    static void* third(void* unused) { usleep(100); return unused; }
    int main(void) {
        void* (*workers[])(void*) = {first, second, third};
        for (int i = 0; i < 3; i++) {
            pthread_t thread;
            pthread_create(&thread, NULL, workers[i], NULL);
            pthread_join(thread, NULL);
        }
    }
"""


def ids_in(listing):
    """By name. GDB's number for a thread must be the one in its Target Id."""
    rows = [re.match(r'[* ] (\d+) +Thread \1 "(.*?)"', line) for line in listing.splitlines()[1:]]
    assert rows and all(rows), listing
    return {row[2]: int(row[1]) for row in rows}


def test_info_threads_shows_each_at_its_own_line_with_what_it_waits_for(gdb, line_of, build):
    *_, listing, frame = gdb([*build, "objects.c"], "break look", "continue", "up", "info threads", "frame")
    rows = [re.split(r" {2,}", line.strip()) for line in listing.splitlines()[1:]]
    assert len(rows) == 8
    assert rows[0] == ["* 1", 'Thread 1 "main"', "running", f"look () at {line_of('objects.c', 'void look')}"]
    assert rows[1][2:] == ["blocked", f"watcher () at {line_of('objects.c', 'pthread_cond_wait')}", "condition changed"]
    assert rows[4][2:] == ["blocked", f"eater () at {line_of('objects.c', 'pthread_mutex_lock(&table.fork[2])')}",
                           "table.fork[2] (held by main)"]
    assert rows[6][2:] == ["ready", "about to start sleeper"]
    assert frame.startswith("#1 ")


def test_info_threads_takes_ids_and_needs_no_process(gdb):
    *_, some, own, none, bad, _, _, over = gdb(
        ["racers.c"], "break racer", "continue", "info threads 1 3-9", "info threads $_thread", "info threads 7",
        "info threads x", "delete", "continue", "info threads")
    assert ids_in(some) == {"main": 1, "racer#2": 3} and ids_in(own) == {"racer#1": 2}
    assert none == "No threads match '7'.\n" and "'x' is not a thread's id" in bad and over == "No threads.\n"


@pytest.mark.quick
def test_threads_keep_their_ids_when_event_goes_back_before_their_creation(gdb):
    _, _, before, _, alone, _, after, _, _, after_the_end = gdb(
        ["priority_inversion", "--", "inherit"], "event 41", "info threads", "event 2", "info threads", "event 41",
        "info threads", "continue", "event 41", "info threads")
    assert len(ids_in(before)) == 4 and ids_in(alone) == {"main": 1}
    assert before == after == after_the_end


def test_a_thread_that_has_ended_has_its_id_again_when_event_goes_back(gdb, source):
    tour = [command for number in range(4, 37, 3) for command in (f"event {number}", "info threads")]
    back = [command for number in range(34, 1, -3) for command in (f"event {number}", "info threads")]
    listings = gdb([source(RELAY)], *tour, *back)[2::2]
    assert {"first", "second", "third", "idle"} <= {name for listing in listings for name in ids_in(listing)}
    assert listings[:11] == listings[11:][::-1]


def test_a_thread_first_seen_on_the_way_back_takes_no_other_threads_id(gdb, source):
    *_, before, _, _, _, early, _, stop, after = gdb(
        [source(RELAY)], "break third", "continue", "info threads", "event 2", "tbreak first", "continue",
        "info threads", "next", "continue", "info threads")
    assert ids_in(early) == {"main": 1, "first": 3}
    assert 'Thread 2 "third" hit Breakpoint' in stop and before == after


def test_a_breakpoint_for_one_thread_outlasts_going_back(gdb):
    *_, stop = gdb(["racers.c"], "event 20", "break add thread 3", "event 12", "continue")
    assert 'Thread 3 "racer#2" hit Breakpoint' in stop


ERRORS = """
    #include <errno.h>
    #include <pthread.h>
    #include <stdio.h>
    #include <unistd.h>
    static void* closer(void* unused) {
        close(99);
        return unused;
    }
    int main(void) {
        pthread_t thread;
        errno = ERANGE;
        pthread_create(&thread, NULL, closer, NULL);
        pthread_join(thread, NULL);
        printf("errno is %d\\n", errno);
    }
"""


def test_errno_is_that_of_the_selected_thread(gdb, source, build):
    *_, fresh, _, failed, both = gdb([*build, source(ERRORS)], "break closer", "continue", "print errno", "next",
                                     "print errno", "thread apply all -ascending -q print errno")
    assert (fresh, failed, both) == ("$1 = 0\n", "$2 = 9\n", "$3 = 34\n$4 = 9\n")


def test_errno_can_be_set_in_a_live_run(gdb, source):
    *_, end = gdb(["--live", source(ERRORS)], "break pthread_join", "continue", "set var errno = 5", "continue")
    assert "errno is 5" in end
