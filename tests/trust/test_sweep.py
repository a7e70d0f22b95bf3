"""An interrupt on every instruction of each operation. The program in sweep/ checks that it missed none."""

import pytest

from trust.programs import figures_in, run_program

OPERATIONS = ["lock that waits", "unlock that wakes", "wait", "signal", "broadcast", "take that waits",
              "post that wakes", "exit and join", "cancel of a condition's waiter", "lock with a deadline",
              "take that a timed handler ends", "call of a scheduler", "wake through a scheduler", "timed activation",
              "yield of a reservation"]


@pytest.mark.quick_if("release")
def test_invariants_hold_wherever_an_interrupt_lands(build, tmp_path):
    # The checked kernel takes ten times the instructions, so it gets the one kind of mutex that does the most.
    figures = figures_in(run_program("sweep", build, tmp_path, *([] if build else ["inheritance"])))
    for operation in OPERATIONS:
        assert figures[f"{operation}, interrupts"] > 50 * figures[f"{operation}, sweeps"] > 0
