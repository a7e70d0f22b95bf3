"""The debugger knows the threads of an application's scheduler."""

import re


def test_it_shows_what_the_scheduler_has_decided(gdb):
    *_, listing, threads = gdb(["lottery"], "break on_end_of_quantum", "continue", "schedulers", "threads")
    assert re.search(r"poor +scheduler +active +10 +0 +notification_for_thread is running", listing)
    assert re.search(r"rich +scheduler +suspended +10 +0 *\n", listing)
    assert re.search(r"rich +suspended +APP +10 +10 .*its scheduler", threads)


def test_it_shows_a_timed_activation_and_an_urgency(gdb):
    *_, listing = gdb(["own_edf"], "break on_job_done", "continue", "continue", "schedulers")
    assert re.search(r"fast\S* +scheduler +\w+ +20 +max - \d+", listing)
    *_, listing = gdb(["own_edf"], "break on_new_thread", "continue", "continue", "schedulers")
    assert re.search(r"fast\S* +scheduler +suspended +20 +0 +activation at \d+\.\d+ ms", listing)
