"""Runs a command on an answer, which may never end, and may print without end."""

import contextlib
import os
import select
import signal
import subprocess
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path

from ..explain.text import counted, printable

_LONGEST_LINE = 400
_FIRST_LINES, _LAST_LINES = 100, 150
_SECONDS_BETWEEN_LOOKS = 0.2

# Set when the marking is given up. Whichever thread is running a command then ends it.
abandoned = threading.Event()


class Log:
    """The first and the last of any number of lines, safe to show on a terminal."""

    def __init__(self) -> None:
        self._first: list[str] = []
        self._last: deque[str] = deque(maxlen=_LAST_LINES)
        self._count = 0

    def add(self, line: str) -> None:
        """A long one is cut short."""
        line = printable(line[:_LONGEST_LINE + 1].expandtabs().rstrip())
        self._count += 1
        (self._first if self._count <= _FIRST_LINES else self._last).append(
            line[:_LONGEST_LINE] + "..." * (len(line) > _LONGEST_LINE))

    def lines(self) -> list[str]:
        """With a note where some are left out."""
        left_out = self._count - len(self._first) - len(self._last)
        return [*self._first, *[f"({counted(left_out, 'line')} left out)"] * bool(left_out), *self._last]


def _follow(output: int, deadline: float, on_line: Callable[[str], None]) -> bool:
    """False if the time ran out before the output ended."""
    unfinished = b""
    while time.monotonic() < deadline:
        if abandoned.is_set():
            raise KeyboardInterrupt
        if select.select([output], [], [], _SECONDS_BETWEEN_LOOKS)[0]:
            data = os.read(output, 2**16)
            *lines, unfinished = (unfinished + (data or b"\n" * bool(unfinished))).split(b"\n")
            for line in lines:
                on_line(line.decode(errors="replace"))
            if not data:
                return True
            if len(unfinished) > 2**17:  # its end is kept, where the check may be in the middle of a line of its own
                unfinished = unfinished[:2**12] + unfinished[-2**12:]
    return False


def run(command: list[str], folder: Path, seconds: float, on_line: Callable[[str], None],
        stdin: bytes = b"") -> int | None:
    """Passes on each line of both its outputs. Returns its status, or None if it had to be ended."""
    reading, writing = os.pipe()  # which, unlike a file, cannot be read a second time
    os.write(writing, stdin)
    os.close(writing)
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch, open(reading, "rb") as input_file:
        with subprocess.Popen(command, cwd=folder, stdin=input_file, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              env={**os.environ, "TMPDIR": scratch, "LC_ALL": "C.UTF-8", "LANGUAGE": ""},
                              start_new_session=True) as process:
            assert process.stdout is not None
            try:
                return process.wait() if _follow(process.stdout.fileno(), time.monotonic() + seconds, on_line) else None
            finally:
                if process.returncode is None:
                    with contextlib.suppress(ProcessLookupError):
                        os.killpg(process.pid, signal.SIGKILL)
