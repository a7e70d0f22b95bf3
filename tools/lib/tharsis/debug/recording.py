"""Runs the program ahead of GDB, with QEMU logging all that a replay needs."""

import dataclasses
import io
import os
import time
from dataclasses import dataclass
from pathlib import Path

from ..boot import link, qemu
from ..boot.console import Console
from ..boot.link import Record
from ..boot.mailbox import CAPACITY, Request
from ..boot.outcome import Outcome
from ..boot.session import Session
from ..boot.settings import Settings
from ..errors import ToolError
from .packets import short_path

FIRST_SECONDS = 2.0  # of the host's processor

_MOST_REPRIEVES = 20
_MOST_INPUT = 64 * qemu.MIB


class NeedsTerminal(Exception):
    """The program reads what a person types, which cannot be known ahead."""


@dataclass(frozen=True)
class Recording:
    """A run that can be replayed."""

    log: str  # QEMU's file
    of_host: dict[str, int]  # the boot parameters and
    options: list[str]  # QEMU's options that the replay must have too
    input: bytes
    outcome: Outcome
    seconds: float  # how long it was allowed to go on

    @property
    def is_whole(self) -> bool:
        """Whether it goes to the program's end."""
        return "end" in self.outcome.latest


class StoredConsole(Console):
    """Gives a recording and each of its replays the same input, in the same pieces."""

    def __init__(self, settings: Settings, stdin: int, stored: bytes | None) -> None:
        """With None, the input is that of a live run."""
        super().__init__(settings, stdin)
        self._stored = None if stored is None else io.BytesIO(stored)

    def take(self) -> bytes | None:
        return self._stored.read(CAPACITY) if self._stored else super().take()

    def read(self) -> bytes:
        if not self._stored:
            return super().read()
        self.wanted = False  # an image of protocol 1 has its input already
        return b""


class _Unattended(StoredConsole):
    """The output is for the replay to show."""

    def write(self, stream: bytes, data: bytes) -> None:
        pass

    def set_modes(self, by_line: bool, echo: bool) -> None:
        pass


class _Silence:
    """The reports are for the replay to show."""

    def notice(self, record: Record, outcome: Outcome) -> None:
        """Says nothing."""

    def finish(self, outcome: Outcome) -> None:
        """Says nothing."""


def _processor_seconds(machine: qemu.Qemu) -> float:
    user, system = Path(f"/proc/{machine.process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


class _RecordedSession(Session):
    _reprieves = 0

    def _handle(self, record: Record) -> None:
        if record.kind == "input" and self._console.interactive:
            raise NeedsTerminal
        super()._handle(record)

    def _stop(self, cause: str) -> None:
        if cause == "interrupted":
            raise KeyboardInterrupt
        # On a busy host QEMU has had less than its time, and a short program should still be recorded whole.
        if _processor_seconds(self._machine) < self._limit and self._reprieves < _MOST_REPRIEVES:
            self._reprieves += 1
            self._deadline = time.monotonic() + self._limit / 2
            return
        self._end(cause, 0)  # without asking the kernel to stop, a request that QEMU's log would leave out

    def finish_log(self) -> None:
        """QEMU completes its log only if it ends in good order. Until then, it needs the answers that a replay gets."""
        machine = self._machine
        machine.call("query-replay", self._linger)  # is answered once the CPU has logged what it is running
        machine.send("quit")
        while self._linger():
            pass
        if machine.process.wait() != 0:
            raise ToolError(f"QEMU could not record the run. {machine.complaints()}".rstrip())

    def _serve(self, request: Request) -> None:
        super()._serve(request)
        if self._awaits_input:
            self._give_input(self._console.take())

    def _linger(self) -> bool:
        data = self._machine.receive()
        for item in self._decoder.feed(data):
            if isinstance(item, Request):
                self._serve(item)
        return bool(data)


def _read_input(stdin: int) -> bytes:
    with open(stdin, "rb", closefd=False) as stream:
        data = stream.read(_MOST_INPUT + 1)
    if len(data) > _MOST_INPUT:
        raise ToolError(f"a replay can have {_MOST_INPUT // qemu.MIB} MiB of input at most. Add --live for more.")
    return data


def _store_for_protocol_1(data: bytes, path: str) -> list[str]:
    """Returns QEMU's options for it. Under sleep=off, a QEMU that is recording passes no input to a serial port."""
    Path(path).write_bytes((link.encode_input(data) if data else b"") + link.END_OF_INPUT)
    return ["-fw_cfg", f"name=opt/tharsis/input,file={path}"]


class Recorder:
    """Makes recordings of one image with one input, in a private folder."""

    def __init__(self, image: Path, stdin: int, folder: int) -> None:
        self._image = image
        self._stdin = stdin
        self._folder = folder
        self._input = b"" if os.isatty(stdin) else _read_input(stdin)
        self._options = [] if os.isatty(stdin) else _store_for_protocol_1(self._input, short_path(folder, "input"))

    def record(self, settings: Settings, seconds: float = FIRST_SECONDS) -> Recording:
        """The whole run, or its first `seconds`. May raise NeedsTerminal or KeyboardInterrupt."""
        seconds = min(seconds, settings.timeout or seconds)
        console = _Unattended(settings, self._stdin, self._input)
        of_host = {**console.boot_parameters(), "trace": 1}
        settings = dataclasses.replace(settings, trace=True, timeout=seconds)
        log = short_path(self._folder, f"recording-{time.monotonic_ns()}")
        with qemu.start(self._image, settings, of_host, f",rr=record,rrfile={log}", self._options) as machine:
            session = _RecordedSession(machine, settings, console, _Silence())
            outcome = session.follow()
            session.finish_log()
        return Recording(log, of_host, self._options, self._input, outcome, seconds)
