"""Notices within seconds that the kernel is in a loop with interrupts off, which only a change to it can cause.

It looks at the CPU's registers from outside, through a monitor of its own, so the run is not disturbed.
"""

import json
import re
import socket
import threading
from pathlib import Path
from typing import IO, Any

SOCKET = "watchdog"  # in the machine's folder
QEMU_OPTIONS = ["-qmp", f"unix:{SOCKET},server=on,wait=off"]

SECONDS_BETWEEN_STOP_REQUESTS = 0.05
SECONDS_BETWEEN_LOOKS = 1
SECONDS_BETWEEN_SAMPLES = 0.005

# A program that does little but call the kernel is seen with interrupts off most of the time, but not so often in a
# row. The instructions keep a machine that the host has hardly run from seeming stuck.
SAMPLES = 300
INSTRUCTIONS = 100_000_000

_INTERRUPT_FLAG = 1 << 9

# Code that may rightly keep interrupts off for long: the tools, and whatever waits for the host.
_MAY_TAKE_LONG = re.compile(r"tools/runtime/|kernel/report/record|arch/x86/(host_|serial|console)")


def _ask(monitor: IO[str], command: str, arguments: dict[str, str] | None = None) -> Any:
    print(json.dumps({"execute": command, "arguments": arguments or {}}), file=monitor, flush=True)
    return next(answer["return"] for answer in map(json.loads, monitor) if {"return", "error"} & set(answer))


def _all_in_kernel(image: Path, instructions: set[int]) -> bool:
    from ..explain.symbols import Symbols  # here, because few runs get so far
    symbols = Symbols(image)

    def is_kernel(address: int) -> bool:
        # The answer to an exercise may be linked as a part of the program.
        if address >= symbols.address_of("__template_text_start"):
            return symbols.function_name(address).startswith(("kernel::", "machine::"))
        return not any(_MAY_TAKE_LONG.search(place.file) for place in symbols.frames(address + 1))
    return all(map(is_kernel, instructions))


class Watchdog(threading.Thread):
    """Stops the machine if its kernel is stuck. Use it in a `with` statement, on a machine with QEMU_OPTIONS."""

    def __init__(self, folder: Path, image: Path) -> None:
        super().__init__(daemon=True)
        self._socket = folder / SOCKET
        self._image = image
        self._dismissed = threading.Event()
        self.has_stopped_it = False

    def __enter__(self) -> "Watchdog":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._dismissed.set()

    def _is_stuck(self, monitor: IO[str]) -> bool:
        counts: set[int] = set()  # of the instructions run so far, at each sample
        seen: set[int] = set()
        while len(counts) < SAMPLES or max(counts) - min(counts) < INSTRUCTIONS:
            registers = _ask(monitor, "human-monitor-command", {"command-line": "info registers"})
            state = re.search(r"EIP=(\w+) EFL=(\w+).* HLT=0", registers)
            if not state or int(state[2], 16) & _INTERRUPT_FLAG or self._dismissed.wait(SECONDS_BETWEEN_SAMPLES):
                return False
            seen.add(int(state[1], 16))
            counts.add(_ask(monitor, "query-replay")["icount"])
        return _all_in_kernel(self._image, seen)

    def _watch(self, monitor: IO[str]) -> None:
        _ask(monitor, "qmp_capabilities")
        while not self._is_stuck(monitor):
            if self._dismissed.wait(SECONDS_BETWEEN_LOOKS):
                return
        self.has_stopped_it = True
        while not self._dismissed.wait(SECONDS_BETWEEN_STOP_REQUESTS):
            _ask(monitor, "inject-nmi")

    def run(self) -> None:
        if self._dismissed.wait(SECONDS_BETWEEN_LOOKS):
            return
        try:
            with socket.socket(socket.AF_UNIX) as connection:
                connection.connect(str(self._socket))
                with connection.makefile("rw") as monitor:
                    self._watch(monitor)
        except (OSError, ValueError, KeyError, StopIteration):
            pass  # QEMU has ended
