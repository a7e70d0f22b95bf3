"""Runs an image to its end: passes its streams along, keeps the time limit, and collects the reports."""

import errno
import math
import os
import select
import signal
import socket
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Protocol

from ..errors import STATUS_COULD_NOT_RUN, STATUS_INTERRUPTED, STATUS_TIME_LIMIT, ToolError, say
from ..files.server import server_for
from . import link, qemu, watchdog
from .console import STDOUT, Console
from .link import Record
from .mailbox import FILE, Answer, Kind, Request
from .outcome import NOTICES, Outcome
from .settings import DEFAULT_TIME_LIMIT, Settings
from .wall_clock import WallClock

SECONDS_TO_ANSWER_A_STOP = 5  # of silence
SECONDS_TO_BOOT = 60
SECONDS_TO_GATHER_OUTPUT = 0.002  # QEMU writes a byte at a time, and waking for each would slow it down
STATUS_RESET = 128 + signal.SIGSEGV


class Listener(Protocol):
    """Whoever explains a run to the user."""

    def notice(self, record: Record, outcome: Outcome) -> None:
        """A warning, or a cycle of mutexes. The run goes on."""

    def finish(self, outcome: Outcome) -> None:
        """The run is over."""


@contextmanager
def _ctrl_c_as_input() -> Iterator[socket.socket]:
    """Makes Ctrl-C something to select on, in place of an exception at any line."""
    ours, theirs = socket.socketpair()
    previous = signal.signal(signal.SIGINT, lambda *_: theirs.send(b"!"))
    with ours, theirs:
        try:
            yield ours
        finally:
            signal.signal(signal.SIGINT, previous)


class Session:
    """The conversation with one booted machine."""

    def __init__(self, machine: qemu.Qemu, settings: Settings, console: Console, listener: Listener) -> None:
        self.outcome = Outcome()
        self._machine = machine
        self._settings = settings
        self._console = console
        self._listener = listener
        self._decoder = link.Decoder(machine.mailbox)
        self.files = server_for(settings)
        self._awaits_input = False  # the kernel has asked for some, and stands still
        self._asked_at = -math.inf
        self._has_explained_files = False
        self._wall_clock = WallClock()
        self._unsent = b""
        self._stopping = ""  # why we asked the kernel to stop, if we have
        self._next_stop_request = math.inf  # the kernel may put the first off; see end_on_request
        default_limit = 0 if settings.realtime or settings.window else DEFAULT_TIME_LIMIT
        self._limit = default_limit if settings.timeout is None else settings.timeout
        self._deadline = time.monotonic() + SECONDS_TO_BOOT

    def follow(self) -> Outcome:
        """Returns when the run has ended, one way or another."""
        with _ctrl_c_as_input() as ctrl_c:
            while not self.outcome.cause:
                if self.step(ctrl_c):
                    ctrl_c.recv(1)
                    self._stop("interrupted")
        return self.outcome

    def step(self, *others: socket.socket) -> bool:
        """Waits for the machine or the console, and serves them. True if one of `others` has something to read."""
        machine, console = self._machine, self._console
        theirs = {other.fileno() for other in others}
        needs_input = self._awaits_input or console.wanted and not self._unsent
        takes_output = bool(self._stopping) or not console.pacer.full
        readers = [*[machine.output] * takes_output, *theirs, *[console.stdin] * needs_input]
        due = min(self._deadline, console.pacer.next_due, self._next_stop_request)
        patience = min(max(due - time.monotonic(), 0), 3600)
        readable, writable, _ = select.select(readers, [machine.input] if self._unsent else [], [], patience)
        if console.stdin in readable and self._awaits_input:
            self._give_input(console.take())
        elif console.stdin in readable:
            self._unsent = console.read()
        if writable:
            try:
                self._unsent = self._unsent[machine.input.send(self._unsent):]
            except ConnectionError:
                self._unsent = b""
        if machine.output in readable:
            self._take(machine.receive())
        console.pacer.show_what_is_due()
        if not self.outcome.cause and time.monotonic() >= self._deadline:
            if "start" not in self.outcome.latest:
                raise ToolError(f"the kernel did not start within {SECONDS_TO_BOOT} seconds. Try `tharsis doctor`.")
            self._stop("time_limit")
        if not self.outcome.cause and time.monotonic() >= self._next_stop_request:
            self._request_stop()
        return not self.outcome.cause and not theirs.isdisjoint(readable)

    def _take(self, data: bytes) -> None:
        if not data:
            self._machine_ended()
        started, asked, heard = time.monotonic(), False, False
        for item in self._decoder.feed(data):
            asked = isinstance(item, Request)
            heard |= not asked
            if isinstance(item, Record):
                self._handle(item)
            elif isinstance(item, Request):
                self._serve(item)
            elif item.channel == FILE:
                self.files.write(item)
            else:
                self._console.write_at(item.channel, item.data, item.time)
        if self._stopping and heard:
            self._deadline = time.monotonic() + SECONDS_TO_ANSWER_A_STOP
        elif self._settings.timeout is None and not asked:
            self._deadline += time.monotonic() - started  # a pager may have kept us waiting
        # A program that has just had an answer is likely to ask again, and stands still until we look.
        if asked:
            self._asked_at = started
        if len(data) < 4096 and not self.outcome.cause and started - self._asked_at > SECONDS_TO_GATHER_OUTPUT:
            time.sleep(SECONDS_TO_GATHER_OUTPUT)

    def _serve(self, request: Request) -> None:
        if request.kind == Kind.input:
            self._awaits_input = True
            if self._stopping:
                self._give_input(None)
        elif request.kind == Kind.pause:
            self._console.pacer.catch_up()
            passed = self._wall_clock.wait(request.numbers[0], [self._console.stdin] * self._console.wanted)
            self._machine.mailbox.answer(Answer(numbers=(passed,)))
        else:
            self._machine.mailbox.answer(Answer() if request.kind == Kind.catch_up else self.files.answer(request))

    def _give_input(self, data: bytes | None) -> None:
        """With None, the kernel asks again."""
        self._awaits_input = False
        self._machine.mailbox.answer(Answer(errno.EAGAIN) if data is None else Answer(data=data))

    def _explain_files(self, failed: Record) -> None:
        """The program says "No such file" of one that the user can see, or "Permission denied" of their own."""
        path = failed.text("path")
        if self._has_explained_files or not self._settings.host_files or not failed.number("hidden") or "\0" in path:
            return
        if (failed.number("writing") or os.path.lexists(path)) and self._settings.keep_files:
            self._has_explained_files = True
            self._console.begin_message()
            say(f"note: {path!r} is out of the program's reach. It writes only in the current folder and /tmp, and "
                "also reads what its arguments name. See docs/files.md.")

    def _handle(self, record: Record) -> None:
        if record.kind == "refuse":
            raise ToolError(f"the kernel cannot start: {record.line.partition(' ')[2]}")
        if record.kind == "start":
            if record.number("protocol") > link.PROTOCOL:
                raise ToolError("this image was built by a newer version of Tharsis")
            self._deadline = time.monotonic() + self._limit if self._limit else math.inf
        elif record.kind == "input":
            self._console.wanted = not record.number("asks")
            if self._console.interactive and self._settings.timeout is None:
                self._deadline = math.inf
        elif record.kind == "open_failed":
            self._explain_files(record)
        elif record.kind == "terminal":
            self._console.set_modes(bool(record.number("by_line")), bool(record.number("echo")))
        elif record.kind in NOTICES:
            self.outcome.read_events(self._machine.read_memory)
            self._console.pacer.make_way()
            self._console.begin_message()
            self._listener.notice(record, self.outcome)
        elif record.kind == "end":
            cause = record.text("cause")
            if cause != "exit" or self._settings.trace:
                self.outcome.read_events(self._machine.read_memory)
            self._end(self._stopping or cause if cause == "stopped" else cause, record.number("status"))
        self.outcome.add(record)

    def _request_stop(self) -> None:
        self._machine.send("inject-nmi")
        self._next_stop_request = time.monotonic() + watchdog.SECONDS_BETWEEN_STOP_REQUESTS

    def _stop(self, cause: str) -> None:
        """Asks the kernel to describe its threads and stop. The second time, gives up on it."""
        if self._stopping or "start" not in self.outcome.latest:
            self._end(self._stopping or cause, 0)
            return
        self._stopping = cause
        self._deadline = time.monotonic() + SECONDS_TO_ANSWER_A_STOP
        self._request_stop()
        if self._awaits_input:
            self._give_input(None)  # QEMU does nothing else while its CPU waits for us

    def _machine_ended(self) -> None:
        status = self._machine.process.wait()
        # QEMU catches the polite signals, and then ends with 0 as it does after a reset.
        if status != 0 or "start" not in self.outcome.latest or "terminating on signal" in self._machine.complaints():
            how = f"was ended by signal {-status}" if status < 0 else "stopped"
            raise ToolError(f"QEMU {how} before the program had finished. {self._machine.complaints()}".rstrip())
        self._end("window_closed" if self._settings.window else "reset", STATUS_RESET)

    def _end(self, cause: str, status: int) -> None:
        by_host = {"time_limit": STATUS_TIME_LIMIT, "interrupted": STATUS_INTERRUPTED,
                   "window_closed": STATUS_INTERRUPTED}
        if cause in by_host:
            self._console.pacer.give_up()
        else:
            self._console.pacer.catch_up()
        self.outcome.cause = cause
        self.outcome.status = by_host.get(cause, status)
        self.outcome.time_limit = self._limit


def run(image: Path, settings: Settings, listener: Listener, console: Console | None = None) -> Outcome:
    """Boots an image and follows it to its end."""
    if not console:
        console = Console(settings)
        console.paced = os.isatty(STDOUT) and not (settings.realtime or settings.run_for)
    try:
        with qemu.start(image, settings, console.boot_parameters(), more_options=watchdog.QEMU_OPTIONS) as machine:
            session = Session(machine, settings, console, listener)
            with closing(session.files), watchdog.Watchdog(machine, image) as watcher:
                outcome = session.follow()
            if watcher.has_stopped_it and outcome.cause == "stopped":
                outcome.cause = "kernel_loop"
    finally:
        console.restore()
    if outcome.cause != "exit":
        console.begin_message()
    listener.finish(outcome)
    for complaint in session.files.complaints:
        console.begin_message()
        say(complaint)
        outcome.status = outcome.status or STATUS_COULD_NOT_RUN
    return outcome
