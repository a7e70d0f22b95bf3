"""The worst response under fixed priorities.

It comes when a task is released together with all its rivals, just after a less urgent one has begun its worst
critical section. Job q, counted from 0, then ends at the least w such that

    w = (q + 1) C + B + the sum over rivals j of ceil(w / Tj) Cj

and its response is w - q T. If a job ends after the next is released, the next may fare worse, so it is tried too.
"""

import itertools
import math
from collections.abc import Iterator, Sequence

from .model import Task, TooLong, releases_in

MOST_TERMS = 2_000_000


def windows(work: int, rivals: Sequence[Task], start: int = 0) -> Iterator[int]:
    """The successive values of w, for so much work of one's own. The last is the solution."""
    window = max(work, start)
    for _ in range(MOST_TERMS // (len(rivals) + 1)):
        yield window
        following = work + sum(releases_in(window, rival) * rival.cost for rival in rivals)
        if following <= window:
            return
        window = following
    raise TooLong


def busy_period(task: Task, blocking: int, rivals: Sequence[Task], limit: float = math.inf) -> Iterator[list[int]]:
    """The values of w for each job. It stops early at a response above `limit`. The CPU must not be overloaded."""
    # If the CPU is exactly full, the busy period may never end, but it repeats after a hyperperiod.
    jobs = math.lcm(task.period, *(rival.period for rival in rivals)) // task.period
    start, steps = 0, 0
    for job in itertools.takewhile(lambda job: job < jobs, itertools.count()):
        values = []
        for window in windows((job + 1) * task.cost + blocking + task.start_up, rivals, start):
            values.append(window)
            if window - job * task.period > limit:
                yield values
                return
        yield values
        if values[-1] <= (job + 1) * task.period:
            return
        start, steps = values[-1] + task.cost, steps + len(values)
        if steps * (len(rivals) + 1) > MOST_TERMS:
            raise TooLong


def worst_response(task: Task, blocking: int, rivals: Sequence[Task], limit: float = math.inf) -> int:
    """Or, if that is above `limit`, some figure that is."""
    return max(values[-1] - job * task.period for job, values in enumerate(busy_period(task, blocking, rivals, limit)))
