"""Which machines the kernel runs on, and what it says on the others."""

import re

import pytest
from emulators import COUNTING, START_TIME, Qemu, bochs
from harness import tharsis

TOUR = "\nthreads 0 and 1 took turns\nunfinished\ntharsis: ended by exit, with status 3\n"
ARGUMENTS = ("a b", "", "\"é\", '$x';")
TOUR_FROM_CD = "[tour][a b][][\"é\", '$x';]" + TOUR


@pytest.mark.quick_if("q35")
@pytest.mark.parametrize("options", ["-M pc", "-M q35", "-cpu n270", "-cpu max", "-smp 2", "-m 4", "-m 4096"])
def test_an_image_runs_by_itself(options, build, image_of, tmp_path):
    with Qemu(tmp_path, image_of("tour", *build), *options.split()) as machine:
        assert machine.finish() == "[program]" + TOUR


@pytest.mark.parametrize("clock", [[], COUNTING], ids=["host_time", "icount"])
@pytest.mark.parametrize("board", ["pc", "q35"])
def test_a_cd_runs_its_program_with_its_arguments(board, clock, cd_of, tmp_path):
    with Qemu(tmp_path, cd_of("tour", *ARGUMENTS), "-M", board, *clock) as machine:
        assert machine.finish() == TOUR_FROM_CD


def test_a_cd_runs_on_bochs(build, cd_of, tmp_path):
    with bochs(tmp_path, cd_of("tour", *ARGUMENTS, build=tuple(build))) as machine:
        assert machine.finish() == TOUR_FROM_CD


@pytest.mark.parametrize("options, reason", [
    ("-M pc,pit=off", "this machine has no 8254 interval timer"),
    ("-m 1100k", "there is too little memory for this program"),
    ("-m 2", "there is too little memory for this program"),
    ("-m 3", "there is too little memory for this program"),
    ("-cpu qemu32,-apic", "this CPU has no local APIC, or it is turned off"),
    ("-cpu qemu32,-tsc", "this CPU has no time-stamp counter (TSC)"),
    ("-cpu qemu32,-fxsr", "this CPU cannot save its floating-point state with FXSAVE"),
    ("-cpu pentium3", "this CPU has no SSE2, which programs use for their doubles"),
    ("-cpu pentium", "this CPU is older than a Pentium 4"),
    ("-cpu 486", "this CPU is older than a Pentium 4"),
])
def test_a_machine_that_will_not_do_is_told_why(options, reason, build, image_of, tmp_path):
    with Qemu(tmp_path, image_of("tour", *build), *options.split()) as machine:
        assert machine.finish() == f"tharsis cannot start: {reason}\n"
        assert machine.screen() == machine.serial


@pytest.mark.quick
def test_a_cd_tells_why_too(cd_of, tmp_path):
    with Qemu(tmp_path, cd_of("tour", *ARGUMENTS), "-cpu", "qemu32,-apic") as machine:
        assert "tharsis cannot start: this CPU has no local APIC" in machine.finish()


def test_variables_that_do_not_fit_in_memory_are_refused(source, tmp_path):
    program = source("char big[200 << 20]; int main(void) { return big[1]; }")
    assert tharsis("cc", "--release", program, "-o", tmp_path / "image").returncode == 0
    with Qemu(tmp_path, tmp_path / "image", "-m", "64") as machine:
        assert "too little memory" in machine.finish()


def test_the_command_asks_for_an_amount_of_memory_that_is_enough(build, image_of):
    refused = tharsis("run", "--memory", 2, image_of("tour", *build))
    assert refused.returncode == 125
    needed = re.search(r"too little memory.* --memory (\d+)", refused.stderr)[1]
    assert tharsis("run", "--memory", needed, image_of("tour", *build)).returncode == 3


@pytest.mark.parametrize("boot, counts_instructions", [
    pytest.param(Qemu, False, id="host_time"),
    pytest.param(lambda folder, cd: Qemu(folder, cd, *COUNTING), True, id="icount"),
    pytest.param(bochs, True, id="bochs"),
])
def test_calibrated_clocks_keep_time(boot, counts_instructions, cd_of, tmp_path):
    with boot(tmp_path, cd_of("clocks")) as machine:
        found = {name: int(value) for name, value in re.findall(r"(\w+) (\d+)", machine.finish())}
    assert found["least"] * 0.995 <= found["real"] <= found["most"] * 1.005
    assert found["slept"] >= found["asked"]
    assert START_TIME < found["date"] < START_TIME + 3600
    # How late a machine is that follows the host's clock depends on the host's load.
    if counts_instructions:
        assert found["most"] - found["least"] < 0.005 * found["real"]
        assert found["slept"] < found["asked"] * 1.005
