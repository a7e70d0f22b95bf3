"""Shows the program's output, and the kernel's reports, among what GDB prints."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr

from ..boot import link
from ..boot.console import Console
from ..boot.link import Record
from ..boot.outcome import Outcome
from ..boot.session import Listener
from ..boot.settings import Settings
from ..errors import say
from .packets import Connection
from .recording import StoredConsole

_BYTES_IN_A_PACKET = 1024


class Output:
    """A session's Listener. For use only while GDB is waiting for the program to stop."""

    def __init__(self, user: Connection, direct: Console | None, reporter: Listener) -> None:
        """Without a `direct` console, GDB is given everything to show, as its full-screen and MI modes need."""
        self._user = user
        self._direct = direct
        self._reporter = reporter
        self._hidden = False
        self._unfinished_line = False

    @contextmanager
    def hidden(self, hide: bool = True) -> Iterator[None]:
        """For the part of a replay that the user has seen already."""
        before, self._hidden = self._hidden, self._hidden or hide
        try:
            yield
        finally:
            self._hidden = before

    def write(self, stream: bytes, data: bytes) -> None:
        """Shows bytes of link.OUTPUT or link.ERROR."""
        if self._hidden or not data:
            return
        self._unfinished_line = not data.endswith(b"\n")
        if self._direct:
            self._direct.write(stream, data)
            return
        for start in range(0, len(data), _BYTES_IN_A_PACKET):
            self._user.send("O" + data[start:start + _BYTES_IN_A_PACKET].hex())

    @contextmanager
    def _as_message(self) -> Iterator[None]:
        with redirect_stderr(io.StringIO()) as text:
            yield
        if text.getvalue():
            self.write(link.ERROR, b"\n" * self._unfinished_line + text.getvalue().encode(errors="replace"))

    def tell(self, message: str) -> None:
        """Says something of our own."""
        with self._as_message():
            say(message)

    def notice(self, record: Record, outcome: Outcome) -> None:
        """Explains a warning, or a cycle of mutexes."""
        if not self._hidden:
            with self._as_message():
                self._reporter.notice(record, outcome)

    def finish(self, outcome: Outcome) -> None:
        """Explains how the run ended."""
        with self._as_message():
            self._reporter.finish(outcome)


class ProgramConsole(StoredConsole):
    """The program's streams under GDB."""

    def __init__(self, settings: Settings, stdin: int, stored: bytes | None, output: Output) -> None:
        super().__init__(settings, stdin, stored)
        self._output = output

    def write(self, stream: bytes, data: bytes) -> None:
        self._output.write(stream, data)
