"""Notices within seconds that the kernel is in a loop with interrupts off, which only a change to it can cause.

It looks at the CPU's registers from outside, through a monitor of its own, so the run is not disturbed.
"""

import functools
import json
import re
import socket
import threading
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from .qemu import Qemu

if TYPE_CHECKING:
    from ..explain.symbols import Symbols

SOCKET = "watchdog"  # in the machine's folder
QEMU_OPTIONS = ["-qmp", f"unix:{SOCKET},server=on,wait=off"]

SECONDS_BETWEEN_STOP_REQUESTS = 0.05
SECONDS_BETWEEN_LOOKS = 1
SECONDS_BETWEEN_SAMPLES = 0.005

# A program that does little but call the kernel is seen with interrupts off nine times in ten, but not so often in a
# row, and it makes events. The instructions keep a machine that the host has hardly run from seeming stuck.
SAMPLES_TO_SUSPECT = 60
SAMPLES_TO_BE_SURE = 300
INSTRUCTIONS_PER_SAMPLE = 200_000

_INTERRUPT_FLAG = 1 << 9

# Code that may rightly keep interrupts off for long: the tools, and whatever waits for the host.
_MAY_TAKE_LONG = re.compile(r"tools/runtime/|kernel/report/record|arch/x86/(host_|serial|console)")


def _ask(monitor: IO[str], command: str, arguments: dict[str, str] | None = None) -> Any:
    print(json.dumps({"execute": command, "arguments": arguments or {}}), file=monitor, flush=True)
    return next(answer["return"] for answer in map(json.loads, monitor) if {"return", "error"} & set(answer))


def _is_in_kernel(symbols: "Symbols", address: int) -> bool:
    # The answer to an exercise may be linked as a part of the program.
    if address >= symbols.address_of("__template_text_start"):
        return symbols.function_name(address).startswith(("kernel::", "machine::"))
    return not any(_MAY_TAKE_LONG.search(place.file) for place in symbols.frames(address + 1))


class Watchdog(threading.Thread):
    """Stops the machine if its kernel is stuck. Use it in a `with` statement, on a machine with QEMU_OPTIONS."""

    def __init__(self, machine: Qemu, image: Path) -> None:
        super().__init__(daemon=True)
        self._machine = machine
        self._image = image
        self._dismissed = threading.Event()
        self.has_stopped_it = False

    def __enter__(self) -> "Watchdog":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._dismissed.set()

    @functools.cached_property
    def _symbols(self) -> "Symbols":
        from ..explain.symbols import Symbols  # here, because few runs get so far
        return Symbols(self._image)

    def _sample(self, monitor: IO[str], samples: int) -> set[int]:
        """Where the CPU was, if interrupts were off every time. Otherwise nothing."""
        counts: set[int] = set()  # of the instructions run so far, at each sample
        seen: set[int] = set()
        while len(counts) < samples or max(counts) - min(counts) < samples * INSTRUCTIONS_PER_SAMPLE:
            registers = _ask(monitor, "human-monitor-command", {"command-line": "info registers"})
            state = re.search(r"EIP=(\w+) EFL=(\w+).* HLT=0", registers)
            if not state or int(state[2], 16) & _INTERRUPT_FLAG or self._dismissed.wait(SECONDS_BETWEEN_SAMPLES):
                return set()
            seen.add(int(state[1], 16))
            counts.add(_ask(monitor, "query-replay")["icount"])
        return seen

    def _event_count(self) -> bytes:
        address = self._symbols.address_of("observe::ring::count")  # which the release build lacks
        return self._machine.read_memory(address, 8) if address else b""

    def _is_stuck(self, monitor: IO[str]) -> bool:
        if not self._sample(monitor, SAMPLES_TO_SUSPECT):
            return False
        events = self._event_count()
        seen = self._sample(monitor, SAMPLES_TO_BE_SURE)
        return (bool(seen) and self._event_count() == events
                and all(_is_in_kernel(self._symbols, address) for address in seen))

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
                connection.connect(str(self._machine.folder / SOCKET))
                with connection.makefile("rw") as monitor:
                    self._watch(monitor)
        except (OSError, ValueError, KeyError, StopIteration):
            pass  # QEMU has ended
