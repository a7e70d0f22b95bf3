"""However a run ends, it has the right status, keeps its output, and leaves no QEMU behind."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from harness import PATIENCE, THARSIS, tharsis

PROGRAM = """
    #include <assert.h>
    #include <semaphore.h>
    #include <signal.h>
    #include <stdio.h>
    #include <stdlib.h>
    volatile int zero;
    int deep(int n) { return deep(n + 1) + zero; }
    int main(void) {
        sem_t sem;
        sem_init(&sem, 0, 0);
        printf("a line\\nand a half");
        STATEMENT;
    }
"""

ENDLESS = """
    #include <stdio.h>
    int main(void) { for (;;) puts("again"); }
"""


@pytest.mark.quick_if("release")
@pytest.mark.parametrize("statement, status", [
    ("*(int*)0 = zero", 139),
    ('*(volatile char*)"text" = 0', 139),
    ("deep(0)", 139),
    ("return 7 / zero", 136),
    ("__builtin_trap()", 132),
    ("assert(zero)", 134),
    ("abort()", 134),
    ("raise(SIGTERM)", 143),
    ("sem_wait(&sem)", 123),
    ("for (;;) {}", 124),
    ('__asm__("cli"); for (;;) {}', 124),
    ('__asm__("cli; hlt")', 124),
])
def test_a_bad_end_has_its_status_and_keeps_the_output(source, build, statement, status):
    result = tharsis("run", *build, "-w", source(PROGRAM.replace("STATEMENT", statement)), endless=status == 124)
    assert (result.returncode, result.stdout) == (status, "a line\nand a half")
    assert result.stderr.strip()


def test_the_time_limit_comes_by_the_hosts_clock(source):
    """How far the program gets depends on the host, so nothing is asked of that."""
    result = tharsis("run", "--timeout", 0.2, source("int main(void) { for (;;) {} }"))
    assert result.returncode == 124 and "stopped after 0.2 s" in result.stderr


def test_a_machine_that_resets_does_not_boot_again(source):
    result = tharsis("run", source(PROGRAM.replace("STATEMENT", '__asm__("lidt %0; int3" : : "m"(sem))')))
    assert (result.returncode, result.stdout) == (139, "a line\n")
    assert "reset" in result.stderr


def _is_running(process_id):
    try:
        return Path(f"/proc/{process_id}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def _qemu_of(process):
    names = (path.parent.name for path in Path("/proc").glob("[0-9]*/stat"))
    for name in names:
        try:
            if Path(f"/proc/{name}/stat").read_text().rpartition(")")[2].split()[1] == str(process.pid):
                return name
        except OSError:
            continue
    raise AssertionError("the command has no child")


@pytest.mark.quick_if("130")
@pytest.mark.parametrize("ending, status", [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9),
                                            ("closed pipe", 141)])
def test_no_qemu_is_left_behind(source, tmp_path, ending, status):
    with subprocess.Popen(["env", f"TMPDIR={tmp_path}", THARSIS, "run", "--timeout", "0", source(ENDLESS)],
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout.readline() == b"again\n"
        qemu = _qemu_of(process)
        if ending == "closed pipe":
            process.stdout.close()
        else:
            process.send_signal(ending)
            process.stdout.read()
        assert process.wait(PATIENCE) == status
    deadline = time.monotonic() + PATIENCE
    while _is_running(qemu):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    assert ending == signal.SIGKILL or not list(tmp_path.glob("tharsis-*"))


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_the_program_is_not_blamed_when_qemu_is_ended_from_outside(source, ending):
    with subprocess.Popen([THARSIS, "run", "--timeout", "0", source(ENDLESS)], stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "again\n"
        os.kill(int(_qemu_of(process)), ending)
        report = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 125 and f"signal {ending.value}" in report and "reset" not in report


def test_endless_output_does_not_fill_the_hosts_memory(source):
    def resident_kibibytes(process_id):
        return int(Path(f"/proc/{process_id}/status").read_text().partition("VmRSS:")[2].split()[0])

    with subprocess.Popen([THARSIS, "run", "--release", "--timeout", "0", source(ENDLESS)],
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as process:
        process.stdout.read(200_000)
        both = (process.pid, _qemu_of(process))
        before = sum(map(resident_kibibytes, both))
        assert len(process.stdout.read(8_000_000)) == 8_000_000
        growth = sum(map(resident_kibibytes, both)) - before
        process.terminate()
    assert growth < 4000  # half of the output, and more than the one 2 MiB page that QEMU may touch
