"""Lets the program's time, in which sleeping costs nothing, pass at a person's pace while it waits for one."""

import math
import select
import time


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
