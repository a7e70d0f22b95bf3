"""--for ends a run on the program's own clock."""

import pytest

from harness import output_of, tharsis

TICKS = r"""
    #include <stdio.h>
    #include <unistd.h>
    int main(void) {
        for (int tick = 0;; tick++) {
            printf("%d ", tick);
            sleep(1);
        }
    }
"""


@pytest.mark.quick_if("checked")
def test_an_endless_program_ends_cleanly_with_all_that_it_printed(source, build):
    result = tharsis("run", *build, "--for", "2500ms", source(TICKS))
    assert (result.returncode, result.stdout, result.stderr) == (0, "0 1 2 ", "")


def test_a_thread_that_never_blocks_is_stopped_too(source):
    assert output_of("run", "--for", "10ms", source("int main(void) { for (;;) {} }")) == ""


def test_a_program_that_ends_sooner_keeps_its_status(source):
    assert tharsis("run", "--for", "100s", source("int main(void) { return 7; }")).returncode == 7


def test_a_deadlock_is_still_a_deadlock():
    assert tharsis("run", "--for", "100s", "self_deadlock").returncode == 123


def test_an_endless_program_can_be_traced(source):
    assert "1 thread, 5.00 s" in output_of("trace", "--for", "5s", source(TICKS))


def test_a_length_without_a_unit_is_refused():
    result = tharsis("run", "--for", "10", "hello")
    assert result.returncode == 125 and "s, ms, us or ns" in result.stderr
