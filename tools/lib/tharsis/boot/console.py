"""Connects the program's standard streams to ours."""

import os
import select
import stat
import termios
from typing import Any

from ..errors import say
from . import link
from .mailbox import CAPACITY
from .pacing import Pacer, Piece
from .settings import Settings

STDIN, STDOUT, STDERR = 0, 1, 2
FROM_FILE, FROM_PIPE, LIVE = 0, 1, 2  # the values of the boot parameter `input`
LOCAL_MODES, CONTROL_CHARACTERS = 3, 6  # indices in a termios list


class Console:
    """The three streams. Standard input is not touched until the program reads it."""

    def __init__(self, settings: Settings, stdin: int = STDIN, stdout: int = STDOUT, stderr: int = STDERR) -> None:
        self.stdin = stdin
        self._outputs = {link.OUTPUT: stdout, link.ERROR: stderr}
        self.interactive = os.isatty(stdin)
        self._window = settings.window
        self._live = self.interactive or settings.realtime or settings.window
        self.wanted = False  # the program takes its input from the serial port, and there may be more
        self._saved_modes: list[Any] | None = None
        self._unfinished_line = False
        self._styled = False
        self.pacer = Pacer(self.write, self._tell)
        self.paced = False

    def boot_parameters(self) -> dict[str, int]:
        """What the kernel needs to know of the streams."""
        from_file = stat.S_ISREG(os.fstat(self.stdin).st_mode)
        streams = (self.stdin, *self._outputs.values())
        terminals = sum(os.isatty(stream) << number for number, stream in enumerate(streams))
        return {"input": LIVE if self._live else FROM_FILE if from_file else FROM_PIPE,
                "terminals": terminals | self._window}

    def take(self) -> bytes | None:
        """The next input, which is empty at its end. None if there is none yet."""
        try:
            return os.read(self.stdin, CAPACITY)
        except BlockingIOError:
            return None
        except OSError:
            self.interactive = False
            return b""

    def read(self) -> bytes:
        """The next input, encoded for the serial port."""
        if (data := self.take()) is None:
            return b""
        # A person can go on typing after Ctrl-D, and so can one at the window's keyboard.
        self.wanted = bool(data) or self.interactive
        return link.encode_input(data) if self.wanted or not self._window else b""

    def write_at(self, stream: bytes, data: bytes, time: int) -> None:
        """Takes output that was written at `time` nanoseconds on the program's clock."""
        if self.paced:
            self.pacer.add(Piece(stream, data, time / 1e9))
        else:
            self.write(stream, data)

    def _tell(self, message: str) -> None:
        self.begin_message()
        say(message)

    def write(self, stream: bytes, data: bytes) -> None:
        """Passes on the program's output, byte for byte."""
        descriptor = self._outputs[stream]
        if stream == link.ERROR or os.isatty(descriptor):
            self._unfinished_line = not data.endswith(b"\n")
            self._styled |= b"\033[" in data and os.isatty(descriptor)
        while data:
            try:
                data = data[os.write(descriptor, data):]
            except BlockingIOError:
                select.select([], [descriptor], [])

    def begin_message(self) -> None:
        """Makes sure that a report of ours starts on a line of its own."""
        if self._unfinished_line:
            self.write(link.ERROR, b"\n")

    def set_modes(self, by_line: bool, echo: bool) -> None:
        """Changes the terminal as the program asks. Ctrl-C always works."""
        if not self.interactive:
            return
        self._saved_modes = self._saved_modes or termios.tcgetattr(self.stdin)
        modes = [*self._saved_modes[:CONTROL_CHARACTERS], list(self._saved_modes[CONTROL_CHARACTERS])]
        if not by_line:
            modes[LOCAL_MODES] &= ~termios.ICANON
            modes[CONTROL_CHARACTERS][termios.VMIN], modes[CONTROL_CHARACTERS][termios.VTIME] = 1, 0
        if not echo:
            modes[LOCAL_MODES] &= ~termios.ECHO
        termios.tcsetattr(self.stdin, termios.TCSANOW, modes)

    def restore(self) -> None:
        """Leaves the terminal with the modes that it had, and without the program's colours."""
        try:
            if self._saved_modes:
                termios.tcsetattr(self.stdin, termios.TCSANOW, self._saved_modes)
            if self._styled:
                os.write(next(filter(os.isatty, self._outputs.values()), STDERR), b"\033[0m")
        except (OSError, termios.error):
            pass  # the terminal has gone
        self._saved_modes, self._styled = None, False
