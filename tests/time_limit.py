"""The `tharsis` command, with a time limit that depends on the program's progress and not on the host's speed.

The limit is a long one. While the command waits for it, this asks QEMU how far the machine has got. Once that is far
enough, the command's clock jumps to the end of the wait.
"""

import functools
import json
import os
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

real_select, real_clock = select.select, time.monotonic


class Interrupted(Exception):
    """The command has something to do. QEMU may be waiting for that, and would not answer us meanwhile."""


class Machine:
    """A monitor of our own on the command's QEMU."""

    def __init__(self, path):
        self.monitor = socket.socket(socket.AF_UNIX)
        self.monitor.connect(path)
        self.monitor.sendall(b'{"execute": "qmp_capabilities"}')
        self.unread, self.requests, self.readers = b"", 0, []

    def ask(self, command, arguments=None):
        self.requests += 1
        request = {"execute": command, "arguments": arguments or {}, "id": self.requests}
        self.monitor.sendall(json.dumps(request).encode())
        while True:
            *lines, self.unread = self.unread.split(b"\n")
            for answer in map(json.loads, lines):
                if answer.get("id") == self.requests:
                    return answer["return"]
            if real_select([self.monitor, *self.readers], [], [])[0] != [self.monitor]:
                raise Interrupted
            self.unread += self.monitor.recv(1 << 16)

    def has_halted_for_good(self):
        registers = self.ask("human-monitor-command", {"command-line": "info registers"})
        return "HLT=1" in registers and not int(re.search(r"EFL=(\w+)", registers)[1], 16) & INTERRUPT_FLAG

    def has_run_enough(self, readers):
        self.readers = readers
        try:
            return self.ask("query-replay")["icount"] >= INSTRUCTIONS or self.has_halted_for_good()
        except Interrupted:
            return False


def skip_long_waits(may_skip):
    skipped = []

    def wait(readers, writers, others, seconds=None):
        if seconds is None or seconds < LIMIT / 2:
            return real_select(readers, writers, others, seconds)
        while not any(ready := real_select(readers, writers, others, 0.02)):
            if may_skip(readers):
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
    # A machine that waits for piped input stands still, and so would never have run enough.
    skip_long_waits(lambda readers: (0 in readers and not os.isatty(0)) or machine().has_run_enough(readers))
    sys.argv[2:2] = ["--timeout", str(LIMIT)]
    runpy.run_path(str(LIBRARY / "launch.py"), run_name="__main__")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(f"{folder}/monitor")
