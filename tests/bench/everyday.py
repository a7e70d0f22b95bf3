"""The time that a student waits for everyday work, beside the host's own build of the same program.

usage: PYTHONPATH=tools/lib /usr/bin/python3 tests/bench/everyday.py [ANOTHER_THARSIS]

Given the command of another checkout, it times that too.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import figures
import tables
from tharsis.errors import ToolError
from tharsis.processes import find

SOURCE = figures.BENCH / "everyday.c"
WORKLOADS = ("mutex", "semaphore", "arithmetic", "libm", "print", "read")
INPUT = b"one line of a student's input, of fifty bytes....\n" * 20_000
STATUS_USAGE = 2


def _cpu_seconds(command: list[str | Path], input_file: Path, status: int = 0) -> float:
    with input_file.open("rb") as stdin:
        run = subprocess.Popen(command, stdin=stdin, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, ending, usage = os.wait4(run.pid, 0)
    if os.waitstatus_to_exitcode(ending) != status:
        raise ToolError(f"the workload {command[-1]} ended with status {os.waitstatus_to_exitcode(ending)}")
    return float(usage.ru_utime + usage.ru_stime)


def _column(compiler: list[str | Path], runner: list[str | Path], scratch: Path) -> list[float]:
    """Each workload's time, less that of a run that does nothing."""
    program, input_file = scratch / "everyday", scratch / "input"
    input_file.write_bytes(INPUT)
    subprocess.run([*compiler, SOURCE, "-pthread", "-lm", "-o", program], check=True)
    command: list[str | Path] = [*runner, program, "--"] if runner else [program]
    start_up = _cpu_seconds([*command, "nothing"], input_file, STATUS_USAGE)
    return [max(_cpu_seconds([*command, workload], input_file) - start_up, 0) for workload in WORKLOADS]


def show(*others: Path) -> None:
    """With default options."""
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        columns = [_column([find("gcc")], [], Path(scratch))]
        columns += [_column([command, "cc"], [command, "run", "--timeout", "0"], Path(scratch))
                    for command in (figures.THARSIS, *others)]
    tables.show("tests/bench/everyday.c, in host CPU seconds less the start-up:",
                ["workload", "gcc, natively", "tharsis", *map(str, others)],
                ([name, *(f"{seconds:.2f}" for seconds in row)] for name, *row in zip(WORKLOADS, *columns)))


if __name__ == "__main__":
    tables.run(lambda: show(*map(Path, sys.argv[1:])))
