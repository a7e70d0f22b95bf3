"""Shows a program's output at a pace that a person can read, though its sleeping costs no time."""

import math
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
