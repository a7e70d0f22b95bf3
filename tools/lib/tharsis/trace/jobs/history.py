"""Questions about one thread's past."""

import bisect
import itertools
from typing import NamedTuple

from ..model import BUDGET, Job, Span, State, Thread, Trace


class Stretch(NamedTuple):
    """A time during which a thread had work without a pause."""

    start: int
    end: int


def has_work(span: Span) -> bool:
    """A throttled thread is in the middle of a job too."""
    return span.state.has_work or span.label == BUDGET


class History:
    """Answers each in logarithmic time."""

    def __init__(self, trace: Trace, thread: Thread) -> None:
        self.thread = thread
        self.end = trace.end
        self.is_over = trace.is_over(thread)
        self._runs = [span for span in thread.states if span.state == State.running]
        self._run_starts = [span.start for span in self._runs]
        self._cpu_before = list(itertools.accumulate((span.end - span.start for span in self._runs), initial=0))
        groups = (list(spans) for working, spans in itertools.groupby(thread.states, key=has_work) if working)
        self._stretches = [Stretch(spans[0].start, spans[-1].end) for spans in groups]

    def _cpu_until(self, time: int) -> int:
        index = bisect.bisect_right(self._run_starts, time) - 1
        return self._cpu_before[index] + min(time, self._runs[index].end) - self._run_starts[index] if index >= 0 else 0

    def cpu(self, start: int, end: int) -> int:
        """How long it ran between two times."""
        return max(self._cpu_until(end) - self._cpu_until(start), 0)

    def halfway(self, start: int, end: int) -> int:
        """When it had had half of that."""
        if not self.cpu(start, end):
            return start
        half = (self._cpu_until(start) + self._cpu_until(end)) // 2
        index = bisect.bisect_right(self._cpu_before, half) - 1
        return self._run_starts[index] + half - self._cpu_before[index]

    def stretches(self, start: int, end: int) -> list[Stretch]:
        """The parts of them that lie between two times."""
        first = bisect.bisect_right(self._stretches, start, key=lambda stretch: stretch.end)
        last = bisect.bisect_left(self._stretches, end, key=lambda stretch: stretch.start)
        return [Stretch(max(stretch.start, start), min(stretch.end, end)) for stretch in self._stretches[first:last]
                if start < end]

    def job(self, release: int, deadline: int, start: int, finish: int) -> Job:
        """One that lasts to the end of the trace is unfinished, unless its thread is over."""
        start = min(max(release, start), finish)
        return Job(self.thread, min(release, finish), deadline, start, finish, finish < self.end or self.is_over)
