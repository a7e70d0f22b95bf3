"""What `tharsis explore` prints, and how it takes its options."""

import re
import shlex
import subprocess

import pytest
from explore.exploring import LOST_UPDATE, explore, token_in
from harness import ROOT, Terminal, output_of, tharsis
from tharsis.build import libstdcxx

THREE_THREADS = ROOT / "tests/bench/three_threads.c"


@pytest.mark.quick
def test_the_story_shows_the_lost_update_with_one_preemption(source):
    result = explore(source(LOST_UPDATE))
    assert "with 1 preemption," in result.stdout
    rows = re.findall(r"^  (add#\d) +program\.c:8 +(.*)", result.stdout, re.MULTILINE)
    first, second = rows[0][0], rows[2][0]
    assert first != second
    assert rows == [(first, "reads count = 0"), (first, "-- is preempted --"), (second, "reads count = 0"),
                    (second, "writes count = 1"), (first, "writes count = 1")]
    assert 'assertion "count == 2" failed' in result.stdout


def test_the_printed_command_replays_the_failure(source):
    result = explore("-DNOTE=a b", source(LOST_UPDATE, "it's here.c"), "--", "one two")
    command = shlex.split(result.stdout.splitlines()[-1])
    assert tharsis(*command[1:]).returncode == 134


@pytest.mark.parametrize("strategy", ["systematic", "random"])
def test_either_strategy_finds_it_alone_and_shrinks_it(source, strategy):
    result = explore("--strategy", strategy, source(LOST_UPDATE))
    token_in(result)
    assert "with 1 preemption," in result.stdout


def test_a_budget_in_schedules_repeats_exactly():
    reports = [explore(THREE_THREADS, schedules=700).stdout for _ in range(2)]
    assert reports[0] == reports[1]
    assert reports[0].startswith("no failure in 700 schedules\nCovered: every schedule ")


def test_jobs_share_the_budget():
    assert explore("-j", 3, THREE_THREADS, schedules=100).stdout.startswith("no failure in 100 schedules")


def test_seeds_give_other_schedules(source):
    reports = {explore("--strategy", "random", "--seed", seed, source(LOST_UPDATE)).stdout for seed in range(3)}
    assert len(reports) > 1


def test_a_complete_search_has_seen_every_interleaving(source):
    """Two threads of three steps can interleave in 20 ways. Each in turn is made the one failure."""
    program = source("""
        #include <pthread.h>
        #include <stdatomic.h>
        #include <stdlib.h>
        atomic_int steps;
        void* step(void* unused) {
            long mine = 0;
            for (int i = 0; i < 3; i++)
                mine |= 1 << steps++;
            return (void*)mine;
        }
        int main(int count, char** arguments) {
            pthread_t a, b;
            void* steps_of_a;
            pthread_create(&a, NULL, step, NULL);
            pthread_create(&b, NULL, step, NULL);
            pthread_join(a, &steps_of_a);
            pthread_join(b, NULL);
            return (long)steps_of_a == strtol(arguments[1], NULL, 2);
        }
        """)
    for order, preemptions in (("111000", 0), ("100011", 1), ("010101", 4), ("101010", 4)):
        result = explore("--strategy", "systematic", program, "--", order, schedules=100_000)
        assert re.match(rf"found a failing schedule, with {preemptions} preemption", result.stdout), result.stdout
    impossible = explore("--strategy", "systematic", program, "--", "111100", schedules=100_000)
    assert "Covered: every schedule that the program's policies permit" in impossible.stdout


def test_a_terminal_shows_progress_and_ctrl_c_tells_what_was_covered():
    with Terminal("explore", "--timeout", 0, THREE_THREADS) as terminal:
        terminal.expect(r"\d+ s: [\d,]+ schedules")
        terminal.type("\x03")
        terminal.expect(r"no failure in [\d,]+ schedules")
        assert terminal.wait() == 130


@pytest.mark.parametrize("words, complaint", [
    (["explore", "--release"], "leave out --release"),
    (["explore", "--schedule", "t1-a"], "is for run, trace and debug"),
    (["explore", "--schedules", "0"], "whole number"),
    (["explore", "--memory", "12"], "too little memory"),
    (["run", "--races", "--release"], "leave out --release"),
    (["iso", "--races"], "a CD cannot use --races"),
], ids=str)
def test_bad_options_are_named(words, complaint):
    result = tharsis(*words, "hello")
    assert result.returncode == 125 and complaint in result.stderr, result.stderr


def test_a_program_that_does_not_compile_is_not_a_verdict(source):
    assert explore(source("int main(void) { return }\n")).returncode == 125


def test_compiled_code_is_refused_because_it_would_not_be_covered(source, tmp_path):
    output_of("cc", source(LOST_UPDATE), "-o", tmp_path / "image")
    result = explore(tmp_path / "image")
    assert result.returncode == 125 and "compiled already" in result.stderr


def symbols(path, *options):
    return subprocess.run(["i686-linux-gnu-nm", *options, path], capture_output=True, text=True, check=True).stdout


def test_an_ordinary_image_has_none_of_this(source, tmp_path):
    output_of("cc", source(LOST_UPDATE), "-o", tmp_path / "image")
    assert not re.search(r"7explore|5races|__tsan|__wrap_pthread", symbols(tmp_path / "image"))


@pytest.mark.quick
def test_every_diverted_function_still_exists():
    """The linker does not mind a name that nobody calls, so a changed signature would go unnoticed."""
    output_of("explore", "hello")
    missing = re.findall(r"_Z\w+", symbols(ROOT / "build/checked/instrumented/tharsis-kernel.o", "--undefined-only"))
    assert set(missing) <= set(symbols(libstdcxx.folder() / "lib/libstdc++.a", "--defined-only").split())
