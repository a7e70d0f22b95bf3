"""The `tharsis` command, with a time limit that depends on the program's progress and not on the host's speed.

The limit is a long one. While the command waits for it, this asks QEMU how far the machine has got. Once that is far
enough, the command's clock jumps to the end of the wait.
"""

import functools
import json
import re
import runpy
import select
import socket
import sys
import tempfile
import time
from pathlib import Path

LIBRARY = Path(__file__).resolve().parents[1] / "tools" / "lib"

LIMIT = 1000  # seconds. No other wait of the command's is half as long.
INSTRUCTIONS = 60_000_000  # to boot, and then to run for some tenths of a second on the program's own clock
INTERRUPT_FLAG = 1 << 9


class Machine:
    """A monitor of our own on the command's QEMU."""

    def __init__(self, path):
        connection = socket.socket(socket.AF_UNIX)
        connection.connect(path)
        self.monitor = connection.makefile("rw")
        self.ask("qmp_capabilities")

    def ask(self, command, arguments=None):
        print(json.dumps({"execute": command, "arguments": arguments or {}}), file=self.monitor, flush=True)
        return next(answer["return"] for answer in map(json.loads, self.monitor) if {"return", "error"} & set(answer))

    def has_halted_for_good(self):
        registers = self.ask("human-monitor-command", {"command-line": "info registers"})
        return "HLT=1" in registers and not int(re.search(r"EFL=(\w+)", registers)[1], 16) & INTERRUPT_FLAG

    def has_run_enough(self):
        return self.ask("query-replay")["icount"] >= INSTRUCTIONS or self.has_halted_for_good()


def skip_long_waits(may_skip):
    real_select, real_clock = select.select, time.monotonic
    skipped = []

    def wait(readers, writers, others, seconds=None):
        if seconds is None or seconds < LIMIT / 2:
            return real_select(readers, writers, others, seconds)
        while not any(ready := real_select(readers, writers, others, 0.02)):
            if may_skip():
                skipped.append(seconds)
                break
        return ready

    select.select = wait
    time.monotonic = lambda: real_clock() + sum(skipped)


def main(monitor):
    sys.path.insert(0, str(LIBRARY))
    from tharsis.boot import qemu

    command_for = qemu.command_for
    qemu.command_for = lambda *arguments: [*command_for(*arguments), "-qmp", f"unix:{monitor},server=on,wait=off"]
    machine = functools.cache(lambda: Machine(monitor))
    skip_long_waits(lambda: machine().has_run_enough())
    sys.argv[2:2] = ["--timeout", str(LIMIT)]
    runpy.run_path(str(LIBRARY / "launch.py"), run_name="__main__")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(f"{folder}/monitor")
