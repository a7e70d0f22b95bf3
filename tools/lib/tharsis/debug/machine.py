"""One booted QEMU, controlled through its GDB stub."""

import dataclasses
import math
import os
import re
import select
import socket
import time
from collections.abc import Iterator, Set
from contextlib import contextmanager
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from ..boot import qemu
from ..boot.console import Console
from ..boot.session import Listener, Session
from ..boot.settings import Settings
from ..errors import ToolError
from .packets import INTERRUPT, Connection, short_path
from .recording import Recording

# The first registers of a `g` packet, in its order.
REGISTERS = ("eax", "ecx", "edx", "ebx", "esp", "ebp", "esi", "edi", "eip", "eflags")
WORD = 4

_MOST_BYTES_IN_A_READ = 2048
_BREAKPOINT, _WRITE_WATCHPOINT = 0, 2
_SIGNAL_OF_TRAP, _SIGNAL_OF_SHUTDOWN = "05", "03"


class Point(NamedTuple):
    """A breakpoint or a watchpoint, as a `Z` packet has it."""

    kind: int
    address: int
    size: int


def breakpoint_at(address: int) -> Point:
    """Stops before the instruction."""
    return Point(_BREAKPOINT, address, 1)


def watchpoint_on(address: int) -> Point:
    """Stops after a write to the word."""
    return Point(_WRITE_WATCHPOINT, address, WORD)


class Why(Enum):
    """What stopped the machine."""

    trap = auto()  # a step, a breakpoint or a watchpoint
    arrived = auto()  # at the place that was asked for
    interrupted = auto()
    deadlocked = auto()  # some threads are, at least
    program_ended = auto()
    recording_ended = auto()


class Stop(NamedTuple):
    """`watch` is a watchpoint's part of the stop reply, such as `watch:00123456;`."""

    why: Why
    watch: str = ""

    @property
    def watched(self) -> int:
        """The address of the watchpoint that was hit, or 0."""
        return int(self.watch.partition(":")[2].rstrip(";") or "0", 16)


class _PatientSession(Session):
    """A run under GDB has no time limit, however long the user pauses."""

    def _stop(self, cause: str) -> None:
        self._deadline = math.inf


class Machine:
    """It is stopped, except during resume()."""

    def __init__(self, process: qemu.Qemu, stub: Connection, session: Session, user: Connection) -> None:
        self.process = process
        self.outcome = session.outcome
        self.is_spent = False  # it has replayed all of its recording
        self._stub = stub
        self._session = session
        self._user = user
        self._points: set[Point] = set()
        self._known: dict[str, str] = {}  # the replies to reads, until something changes

    def ask(self, packet: str) -> str:
        """Passes a request to the stub."""
        if packet[0] not in "gm":
            self._known = {}
            return self._stub.ask(packet)
        if packet not in self._known:
            self._known[packet] = self._stub.ask(packet)
        return self._known[packet]

    def monitor(self, command: str) -> str:
        """Runs a command of QEMU's monitor, and returns what it prints."""
        reply, text = self.ask(f"qRcmd,{command.encode().hex()}"), b""
        while reply.startswith("O") and reply != "OK":
            reply, text = self._stub.receive(), text + bytes.fromhex(reply[1:])
        return text.decode(errors="replace")

    def registers(self) -> str:
        """All of them, as a `g` packet."""
        return self.ask("g")

    def register(self, name: str) -> int:
        """One of REGISTERS."""
        start = REGISTERS.index(name) * WORD
        return int.from_bytes(bytes.fromhex(self.registers())[start:start + WORD], "little")

    def read(self, address: int, size: int) -> bytes:
        """Up to 2 KiB of memory. What cannot be read is zeroes, as a program may have damaged any pointer."""
        assert size <= _MOST_BYTES_IN_A_READ
        reply = self.ask(f"m{address:x},{size:x}")
        return bytes.fromhex(reply) if len(reply) == 2 * size else bytes(size)

    def word(self, address: int) -> int:
        """A pointer or a number in memory."""
        return int.from_bytes(self.read(address, WORD), "little")

    def position(self) -> int:
        """How many instructions a replay has run."""
        return int(re.findall(r"\d+", self.monitor("info replay"))[-1])

    def stop_at_position(self, position: int) -> None:
        """Makes a replay stop there, as `arrived`."""
        self.monitor(f"replay_break {position}")

    def resume(self, points: Set[Point], step: bool = False) -> Stop:
        """Runs until something stops it, and passes on the program's output meanwhile."""
        for change, changed in (("z", self._points - points), ("Z", points - self._points)):
            for point in changed:
                self.ask(f"{change}{point.kind},{point.address:x},{point.size:x}")
        self._points, self._known = set(points), {}
        self._stub.send("s" if step else "c")
        interrupted = stopping = False
        while (reply := self._stub.poll()) is None:
            interrupted |= self._user.poll() == INTERRUPT
            if (interrupted or self.outcome.cause) and not stopping:
                self._stub.interrupt()
                stopping = True
            self._session.step(self._stub.channel, self._user.channel)
        while select.select([self.process.output], [], [], 0)[0]:
            self._session.step()
        if self.outcome.cause:
            return Stop(Why.program_ended)
        if reply[1:3] == _SIGNAL_OF_SHUTDOWN:
            self.is_spent = True
            return Stop(Why.recording_ended)
        watch = re.search(r"[ra]?watch:\w+;", reply)
        if interrupted and not watch:
            return Stop(Why.interrupted)
        return Stop(Why.trap, watch[0] if watch else "") if reply[1:3] == _SIGNAL_OF_TRAP else Stop(Why.arrived)


def _connect(process: qemu.Qemu, channel: socket.socket) -> None:
    folder = os.open(process.folder, os.O_RDONLY)
    try:
        while channel.connect_ex(short_path(folder, "stub")) != 0:
            if process.process.poll() is not None:
                raise ToolError(f"QEMU did not start. {process.complaints()}".rstrip())
            time.sleep(0.005)
    finally:
        os.close(folder)


@contextmanager
def boot(image: Path, settings: Settings, recording: Recording | None, console: Console, listener: Listener,
         user: Connection) -> Iterator[Machine]:
    """A machine before its first instruction: a replay, or without a recording a live one."""
    of_host = recording.of_host if recording else console.boot_parameters()
    # With sleep=on, a pause moves a live machine's time by microseconds, and not to its next timer.
    clock = f",rr=replay,rrfile={recording.log}" if recording else ",sleep=on"
    options = ["-S", "-gdb", "unix:stub,server=on,wait=off"]
    if recording:
        options += ["-no-shutdown", *recording.options]  # so that the end of the recording is only a stop
    with qemu.start(image, settings, of_host, clock, options) as process, socket.socket(socket.AF_UNIX) as channel:
        _connect(process, channel)
        session = _PatientSession(process, dataclasses.replace(settings, timeout=0), console, listener)
        stub = Connection(channel)
        try:
            stub.ask("qXfer:features:read:target.xml:0,1")  # until it is asked this, it hides some registers
            yield Machine(process, stub, session, user)
        finally:
            console.restore()
