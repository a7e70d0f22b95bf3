"""The kernel against an independent model of it, in model/."""

import pytest

from trust.programs import figures_in, run_program

STEPS = 1_000_000

# A run that never came to one of these would prove little.
CASES = [
    *(f"lock {result}" for result in ("0", "ETIMEDOUT", "EDEADLK", "EINVAL", "EOWNERDEAD", "ENOTRECOVERABLE",
                                      "cancelled")),
    *(f"wait {result}" for result in ("0", "ETIMEDOUT", "EOWNERDEAD", "cancelled")),
    *(f"take {result}" for result in ("0", "ETIMEDOUT", "EINTR", "cancelled")),
    *(f"{call} 0" for call in ("try_lock", "unlock", "set_ceiling", "signal", "broadcast", "post", "yield",
                               "set_priority", "set_parameters", "create", "exit")),
    "cycles broken by a timeout", "boosts passed on", "woken waiters overtaken", "woken waiters that left",
]


def test_kernel_agrees_with_the_model_after_every_step(build, tmp_path):
    seed = 2 if build else 1
    figures = figures_in(run_program("model", build, tmp_path, seed, STEPS))
    assert figures["steps"] == STEPS
    assert [case for case in CASES if figures.get(case, 0) < 100] == []


@pytest.mark.quick
def test_a_shorter_run_agrees_and_reports_though_its_last_thread_has_been_cancelled(tmp_path):
    assert figures_in(run_program("model", ["--release"], tmp_path, 1, 300_000))["steps"] == 300_000
