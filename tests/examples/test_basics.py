"""The examples of threads, synchronisation, signals and C++ each make their point."""

import re
from itertools import accumulate

import pytest

from harness import output_of, tharsis


def lines_of(*words):
    return output_of("run", *words).splitlines()


def levels(lines, up, down):
    """After each line, how many more have had the word `up` than the word `down`."""
    return list(accumulate((up in line) - (down in line) for line in lines))


def items(lines, verb):
    return [int(line.split()[-1]) for line in lines if verb in line]


@pytest.mark.quick
def test_join_waits_for_the_thread():
    assert lines_of("hello", "--", "Ada") == [
        "main starts a thread.", "Hello, Ada, from a thread.", "main has joined it."]


def test_a_semaphore_signals_whoever_comes_first():
    assert lines_of("semaphore_signal") == [
        "main waits, and the count is 0", "calculator posts", "main reads 36",
        "calculator posts", "main waits, and the count is 1", "main reads 49"]


def test_a_counter_loses_updates_without_a_mutex_and_the_seed_says_which():
    runs = [re.findall(r"(\d+) of (\d+)", output_of("run", "--seed", seed, "counter")) for seed in (0, 0, 1)]
    for (careless, wanted), (careful, _) in runs:
        assert int(careless) < int(careful) == int(wanted)
    assert runs[0] == runs[1] != runs[2]


def test_the_monitor_fills_the_car_park_and_no_more():
    lines = lines_of("monitor")
    parked = levels(lines, "enters", "leaves")
    assert max(parked) == 2
    assert {count for count, line in zip(parked, lines) if "waits" in line} == {2}
    assert sorted(line for line in lines if "leaves" in line) == [f"car {car} leaves" for car in range(1, 6)]


@pytest.mark.quick
@pytest.mark.parametrize("name, consumers", [("buffer_semaphores", 1), ("buffer_conditions", 2)])
def test_a_bounded_buffer_fills_and_delivers_each_item_once_in_order(name, consumers):
    lines = lines_of(name)
    assert items(lines, "puts") == items(lines, "takes") == list(range(1, 9))
    assert set(levels(lines, "puts", "takes")) == {0, 1, 2, 3}
    assert len({line.split(" takes")[0] for line in lines if "takes" in line}) == consumers


@pytest.mark.quick
def test_an_urgent_message_overtakes_and_a_full_queue_holds_the_sender():
    lines = lines_of("message_passing")
    sent, received = ([line.split(": ")[1] for line in lines if verb in line] for verb in ("sent", "received"))
    assert sent.index("alarm") == 2
    assert received == sorted(sent, key=lambda text: text != "alarm")
    assert max(levels(lines, "sent", "received")) == 3


def test_readers_overlap_and_the_writer_waits_to_be_alone():
    lines = lines_of("readers_writers")
    inside = levels(lines, "begins", "ends")
    assert max(inside) == 3
    assert [count for count, line in zip(inside, lines) if "writer" in line] == [1, 0, 1, 0]
    assert all("reader" in line for line in lines[:12])
    assert {int(a) + int(b) for a, b in re.findall(r"(\d+) \+ (\d+)", "\n".join(lines))} == {100}


def test_a_timer_keeps_its_period_and_counts_what_was_skipped():
    jobs = re.findall(r"at +(\S+) ms, (\d+) periods", output_of("run", "periodic_timer"))
    assert [int(float(start)) for start, _ in jobs] == [10, 20, 30, 30 + 35, 70, 80]
    assert [int(skipped) for _, skipped in jobs] == [0, 0, 0, 2, 0, 0]


def test_an_optimised_loop_sees_the_flag_only_if_it_is_volatile():
    assert lines_of("-O2", "volatile_flag") == ["main has seen the flag"]
    result = tharsis("run", "-O2", "-DNOT_VOLATILE", "volatile_flag")
    assert result.returncode == 1
    assert "still not seen the flag" in result.stdout


def test_the_monitor_class_waits_for_money_and_survives_an_exception():
    lines = lines_of("monitor_class")
    assert items(lines, "balance") == [30, 10, 40, 70, 0]
    assert "refused: a deposit must be positive" in lines


def test_the_pool_shares_out_the_tasks_and_each_future_gets_its_own_result():
    answers = re.findall(r"(\d+) primes below (\d+), says (.*)", output_of("run", "thread_pool"))
    primes = set(range(2, 12000)).difference(*(range(2 * factor, 12000, factor) for factor in range(2, 110)))
    assert [(int(count), int(limit)) for count, limit, _ in answers] == [
        (sum(prime < limit for prime in primes), limit) for limit in range(12000, 0, -2000)]
    assert {worker for _, _, worker in answers} == {"worker 1", "worker 2", "worker 3"}
