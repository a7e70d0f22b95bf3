"""Where the program's clock meets the user's. Nothing here depends on how fast the host is."""

import time

import pytest

from harness import Terminal
from tharsis.boot.pacing import FREE_LINES, NOTE, SECONDS_TO_END_IN, Pacer, Piece


class Screen:
    """A Pacer on a clock that the test moves, and a program that has printed a line a second."""

    def __init__(self, lines, seconds_a_line=0.0):
        self.now, self.shown = 0.0, []
        self.pacer = Pacer(lambda _, data: self.shown.append(int(data)), self.shown.append, lambda: self.now)
        for line in range(lines):
            self.now += seconds_a_line
            self.pacer.add(Piece(b"1", b"%d\n" % line, line))

    def at(self, now):
        self.now = now
        self.pacer.show_what_is_due()
        return self.shown


@pytest.mark.quick
def test_output_that_runs_ahead_is_shown_at_its_own_times_after_a_note():
    screen = Screen(1000)
    assert screen.at(SECONDS_TO_END_IN - 0.1) == [*range(FREE_LINES)]
    assert screen.at(SECONDS_TO_END_IN + 2.5) == [*range(FREE_LINES), NOTE, *range(FREE_LINES, FREE_LINES + 3)]
    screen.pacer.give_up()
    assert f"{1000 - FREE_LINES - 3} lines that are not shown" in screen.at(10_000)[-1]


def test_a_program_that_ends_is_shown_whole_at_once():
    screen = Screen(1000)
    screen.pacer.catch_up()
    assert screen.shown == [*range(1000)]


def test_a_program_that_keeps_the_wall_clocks_pace_is_never_held():
    assert Screen(1000, seconds_a_line=0.5).shown == [*range(1000)]


TICKS = r"""
    #include <stdio.h>
    #include <stdlib.h>
    #include <unistd.h>
    int main(int argc, char** argv) {
        for (int tick = 1; argc == 1 || tick <= atoi(argv[1]); tick++) {
            printf("tick %d\n", tick);
            sleep(1000);
        }
    }
"""


def test_an_endless_program_does_not_flood_a_terminal(source):
    with Terminal("run", "--timeout", 0, source(TICKS)) as terminal:
        terminal.expect(f"follows the wall clock(?s:.*)tick {FREE_LINES + 1}\n")
        terminal.sendintr()
        assert terminal.wait() == 130
    assert terminal.screen.count("tick ") == FREE_LINES + 1 and "not shown" in terminal.screen


def test_a_finite_program_ends_without_waiting_for_the_wall_clock(source):
    with Terminal("run", source(TICKS), "--", 500) as terminal:
        assert terminal.wait() == 0
    assert terminal.screen.count("tick ") == 500


@pytest.mark.parametrize("ticking", [0, 1], ids=["alone", "beside_a_sleeper"])
def test_time_follows_the_wall_clock_while_a_person_is_awaited(source, ticking):
    program = source(r"""
        #include <pthread.h>
        #include <stdio.h>
        #include <time.h>
        #include <unistd.h>
        _Atomic int ticks;
        void* tick(void* unused) {
            for (;; ticks++)
                usleep(10000);
        }
        int main(void) {
            pthread_t ticker;
            if (TICKING && pthread_create(&ticker, NULL, tick, NULL) == 0)
                pthread_detach(ticker);
            for (int round = 0; round < 2; round++) {
                struct timespec now;
                clock_gettime(CLOCK_MONOTONIC, &now);
                printf("at %f after %d ticks\n", now.tv_sec + now.tv_nsec / 1e9, ticks);
                getchar();
            }
        }
    """)
    began = time.monotonic()
    with Terminal("run", f"-DTICKING={ticking}", program) as terminal:
        terminal.expect("after 0 ticks\n")
        time.sleep(1)
        terminal.type("\n")
        seconds, ticks = terminal.expect(r"at ([\d.]+) after (\d+) ticks\n").groups()
        assert 0.001 < float(seconds) < time.monotonic() - began
        assert abs(int(ticks) - ticking * float(seconds) * 100) <= 1 + float(seconds) * 5
        terminal.type("\n")
        assert terminal.wait() == 0
