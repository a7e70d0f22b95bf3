"""A token replays its schedule, everywhere and for ever, or says why it cannot."""

import dataclasses
import re

import pytest
from explore.exploring import LOST_UPDATE, PROGRAMS, explore, token_in
from harness import tharsis

from tharsis.explore.tokens import Token

# Users keep tokens. If one of these stops replaying, the change needs a new version of the format.
STORED = "t1-dfokoaqibt5ta"
STORED_WITH_TIME = "t1-6x7yfcng"
LATE_WAKE_UP = """\
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>
volatile int count, seen = -1;
void* watch(void* unused) {
    while (count == 0) {}
    usleep(300);
    seen = count;
    return unused;
}
int main(void) {
    pthread_t watcher;
    pthread_create(&watcher, NULL, watch, NULL);
    while (seen < 0 && count < 5000)
        count++;
    pthread_join(watcher, NULL);
    printf("%d\\n", seen);
    return 1;
}
"""


@pytest.mark.parametrize("options", [[], ["--mips", 1000, "--seed", 9], ["--mips", 1], ["--races"]], ids=str)
def test_a_stored_token_replays_under_any_path_and_speed(source, options):
    result = tharsis("run", "--schedule", STORED, *options, source(LOST_UPDATE, "else where/other name.c"))
    assert (result.returncode, result.stdout) == (134, "count is 1\n"), result.stderr


@pytest.mark.quick
def test_a_stored_token_keeps_its_slices_spins_and_times(source):
    result = tharsis("run", "--schedule", STORED_WITH_TIME, source(LATE_WAKE_UP))
    assert (result.returncode, result.stdout) == (1, "4298\n"), result.stderr


def test_trace_and_debug_replay_it(source):
    program = source(LOST_UPDATE)
    traced = tharsis("trace", "--schedule", STORED, program)
    assert traced.returncode == 134 and "count is 1" in traced.stdout and "add#2" in traced.stdout
    debugged = tharsis("debug", "--schedule", STORED, "--batch", "-ex", "break 8", "-ex", "continue", "-ex", "next",
                       "-ex", "delete", "-ex", "break 18", "-ex", "continue", "-ex", "print count", program)
    assert "$1 = 1" in debugged.stdout, debugged.stdout + debugged.stderr


def test_an_endless_spin_replays_as_one():
    words = [PROGRAMS / "spins.c", "--", "wrong_fifo_spinner_starves_its_equal"]
    result = tharsis("run", "--schedule", token_in(explore(*words)), *words)
    assert result.returncode == 123 and "starves set" in result.stderr


@pytest.mark.parametrize("token", ["", "t1-", "nonsense", STORED[:-1], STORED + "a", STORED[:8] + "7" + STORED[9:],
                                   "t0" + STORED[2:], "t1-é"])
def test_a_damaged_token_is_refused(source, token):
    result = tharsis("run", "--schedule", token, source(LOST_UPDATE))
    assert result.returncode == 125 and "token is damaged" in result.stderr


def test_a_newer_token_is_refused(source):
    result = tharsis("run", "--schedule", "t3" + STORED[2:], source(LOST_UPDATE))
    assert result.returncode == 125 and "newer version" in result.stderr


@pytest.mark.parametrize("text, more", [(LOST_UPDATE.replace("count++", "count += 1"), []), (LOST_UPDATE, ["-O2"]),
                                        (LOST_UPDATE, ["--", "x"])], ids=["source", "option", "argument"])
def test_a_token_for_a_changed_program_is_refused(source, text, more):
    result = tharsis("run", "--schedule", STORED, source(text), *more)
    assert result.returncode == 125 and "have changed since" in result.stderr


def test_a_changed_header_is_a_changed_program(source):
    header = source(LOST_UPDATE, "my folder/all of it.h")
    program = source('#include "all of it.h"\n', "my folder/program.c")
    token = token_in(explore(program))
    header.write_text(re.sub(r"count\+\+", "++count", LOST_UPDATE))
    assert "have changed since" in tharsis("run", "--schedule", token, program).stderr


def test_a_token_from_another_compiler_says_so_and_one_that_does_not_fit_is_no_success(source):
    program = source(LOST_UPDATE)
    token = Token.parse(token_in(explore(program)))
    elsewhere = dataclasses.replace(token, compiler=(99, 1))
    fitting = tharsis("run", "--schedule", elsewhere, program)
    assert fitting.returncode == 134 and "made with GCC 99.1" in fitting.stderr
    moved = tuple(decision._replace(position=decision.position + 1600) for decision in token.decisions)
    assert tharsis("run", "--schedule", dataclasses.replace(elsewhere, decisions=moved), program).returncode == 125
