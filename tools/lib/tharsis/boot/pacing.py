"""Where the program's time, in which sleeping costs nothing, meets the wall clock of the person who watches."""

import math
import select
import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

FREE_LINES = 100  # are shown at once, whatever their times
FAR_AHEAD = 5  # times the wall clock's pace, which a program that only computes does not reach
SECONDS_TO_END_IN = 3
MOST_PIECES = 500_000
MOST_BYTES = 64 << 20

NOTE = ("this program keeps sleeping and has not ended, so from here its output follows the wall clock.\n"
        "Ctrl-C stops it. To have it end by itself, add --for 10s or the like.")


class Piece(NamedTuple):
    """One write of the program's."""

    stream: bytes
    data: bytes
    seconds: float  # on the program's clock


class Pacer:
    """Keeps an endless program that sleeps from flooding a terminal with days of output in seconds.

    Nobody can know that it is endless. So once it is far ahead of the wall clock, its output is held while the machine
    runs on. If it ends soon, everything is shown at once. If not, the output is shown at the times at which it was
    printed. The machine never knows.
    """

    def __init__(self, write: Callable[[bytes, bytes], None], tell: Callable[[str], None],
                 clock: Callable[[], float] = time.monotonic) -> None:
        self._write, self._tell, self._clock = write, tell, clock
        self._started = clock()
        self._lines = 0
        self._held: deque[Piece] = deque()
        self._held_bytes = 0
        self._lag: float | None = None  # a piece is due at its own time plus this, on the wall clock
        self._has_told = False

    def add(self, piece: Piece) -> None:
        """Shows it, now or later."""
        if self._lag is None and self._is_flood(piece):
            self._lag = self._clock() + SECONDS_TO_END_IN - piece.seconds
        if self._lag is None:
            self._lines += piece.data.count(b"\n")
            self._write(piece.stream, piece.data)
        else:
            self._held.append(piece)
            self._held_bytes += len(piece.data)

    def _is_flood(self, piece: Piece) -> bool:
        return self._lines >= FREE_LINES and piece.seconds > FAR_AHEAD * (self._clock() - self._started)

    @property
    def full(self) -> bool:
        """The machine should be left to wait until some of its output has been shown."""
        return len(self._held) >= MOST_PIECES or self._held_bytes >= MOST_BYTES

    @property
    def next_due(self) -> float:
        """When, on the wall clock, `show_what_is_due` will have something to show."""
        return self._held[0].seconds + self._lag if self._held and self._lag is not None else math.inf

    def show_what_is_due(self) -> None:
        """Call it at `next_due`, or at any other time."""
        while self.next_due <= self._clock():
            if not self._has_told:
                self._has_told = True
                self._tell(NOTE)
            self._show_next()

    def _show_next(self) -> None:
        piece = self._held.popleft()
        self._held_bytes -= len(piece.data)
        self._write(piece.stream, piece.data)

    def catch_up(self) -> None:
        """Shows everything, for a program that has ended or that waits for an answer."""
        while self._held:
            self._show_next()
        self._lag, self._lines = None, 0

    def make_way(self) -> None:
        """Before a report of ours, which comes after all earlier output unless that would be a flood."""
        if not self._has_told:
            self.catch_up()

    def give_up(self) -> None:
        """For a run that is stopped from outside. What lies in the future of the user's clock is not shown."""
        self.make_way()
        if lines := sum(piece.data.count(b"\n") for piece in self._held):
            self._tell(f"the program had run ahead of its output, by {lines:,} lines that are not shown")
        self._held.clear()


class WallClock:
    """Tells an idle kernel how much time passes while one of its threads waits for a person."""

    LONGEST_WAIT = 0.02  # seconds. QEMU does nothing else meanwhile, such as passing on the window's keys.
    NEW_WAIT_AFTER = 1.0

    def __init__(self) -> None:
        self._told_until = -math.inf

    def wait(self, nanoseconds: int, keyboard: list[int]) -> int:
        """Waits that long at most, or until there is something to read. Returns the nanoseconds that have passed."""
        # The time between two requests counts too, or the program's clock would fall behind.
        if time.monotonic() - self._told_until > self.NEW_WAIT_AFTER:
            self._told_until = time.monotonic()
        left = self._told_until + nanoseconds / 1e9 - time.monotonic()
        select.select(keyboard, [], [], min(max(left, 0), self.LONGEST_WAIT))
        passed = min(nanoseconds, math.ceil((time.monotonic() - self._told_until) * 1e9))
        self._told_until += passed / 1e9
        return max(passed, 0)
