"""The tasks that EDF orders within one priority.

The processor-demand test says whether they meet their deadlines: from a common release, the jobs that are due by each
deadline L, and the blocking B(L), must fit into L. Spuri's analysis then gives each task's worst response, by trying
each release that makes its deadline coincide with another's.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from .blocking import Blocking, Blockings
from .fixed import MOST_TERMS, windows
from .model import Task, TaskSet, TooLong, releases_in, utilisation

MOST_POINTS = 200_000


class Point(NamedTuple):
    """One line of the test."""

    time: int  # L
    demand: int  # of the jobs that are due by then
    blocking: int
    needed: int  # those, and the work of any tasks of fixed priority that comes meanwhile


def jobs_due(time: int, task: Task) -> int:
    """How many are released and due from 0 to a time."""
    return max((time - task.deadline) // task.period + 1, 0)


class Band:
    """The EDF tasks of one priority. Together with their rivals, they must not overload the CPU."""

    def __init__(self, task_set: TaskSet, priority: int, blockings: Blockings) -> None:
        self.tasks = [task for task in task_set.tasks if task.by_deadline and task.priority == priority]
        self.above = [task for task in task_set.tasks
                      if task.priority > priority or task.priority == priority and not task.by_deadline]
        self._priority, self._blockings = priority, blockings
        self._longest = max(task.deadline for task in self.tasks)
        self._repeats = math.lcm(*(task.period for task in self.tasks + self.above)) + self._longest
        self._start_up = max(task.start_up for task in self.tasks)

    def blocking(self, time: int) -> Blocking:
        """B(L): by tasks whose relative deadlines are longer than L."""
        return self._blockings.at((self._priority, -time))

    def blockings_from(self, task: Task) -> list[Blocking]:
        """Every value that can affect a task."""
        return [self.blocking(time) for time in sorted({other.deadline for other in self.tasks})
                if time >= task.deadline]

    def _delay(self, time: int) -> int:
        return (self.blocking(time).time or 0) + self._start_up

    def _busy_period(self, limit: int) -> int:
        """The longest that the CPU can be busy with them, if that is under the limit."""
        for window in windows(max(self._delay(task.deadline) for task in self.tasks), self.tasks + self.above, start=1):
            if window >= limit:
                return limit
        return window

    def _far_horizon(self) -> int:
        spare = 1 - utilisation(self.tasks)
        # Beyond the longest deadline, the demand is at most U L + excess.
        excess = self._delay(self._longest) + sum((task.period - task.deadline) * task.utilisation
                                                  for task in self.tasks)
        if self.above or excess > 0 and not spare:
            return self._repeats
        return max(min(math.ceil(excess / spare), self._repeats), self._longest) if excess > 0 else self._longest

    def horizon(self) -> int:
        """No deadline beyond this can be the first to be missed."""
        return max(self._busy_period(self._far_horizon()), self._longest)

    def _deadlines(self, first: int, last: int) -> Iterator[int]:
        series = [range(task.deadline + jobs_due(first - 1, task) * task.period, last + 1, task.period)
                  for task in self.tasks]
        return (time for time, _ in itertools.groupby(heapq.merge(*series)))

    def demand_test(self, most: int = MOST_POINTS) -> Iterator[Point]:
        """Each deadline in turn, up to the first that is missed."""
        for count, time in enumerate(self._deadlines(0, self.horizon())):
            if count >= most or count * len(self.tasks) > MOST_TERMS:
                raise TooLong
            demand = sum(jobs_due(time, task) * task.cost for task in self.tasks)
            for needed in windows(demand + self._delay(time), self.above):
                if needed > time:
                    break
            yield Point(time, demand, self._delay(time), needed)
            if needed > time:
                return

    def passes(self, most: int = MOST_POINTS) -> bool:
        """Whether every deadline is met. Going backwards, it can skip those that a later one shows to be safe."""
        if self.above:
            return all(point.needed <= point.time for point in self.demand_test(most))
        time, longest_delay = self._far_horizon(), max(self._delay(task.deadline) for task in self.tasks)
        for _ in range(most):
            due = [(jobs, task) for task in self.tasks if (jobs := jobs_due(time, task))]
            if not due:
                return True
            time = max(task.deadline + (jobs - 1) * task.period for jobs, task in due)
            demand = sum(jobs * task.cost for jobs, task in due)
            if demand + self._delay(time) > time:
                return False
            time = min(demand + longest_delay, time) - 1
        raise TooLong

    def worst_response(self, task: Task) -> tuple[int, int]:
        """And the release that has it, counted from the other tasks' common release."""
        others = [other for other in self.tasks if other is not task]
        worst, terms, unblocked = (0, 0), 0, 1

        def finish(deadline: int, work: int, window: int) -> int:
            nonlocal terms
            while (terms := terms + len(self.tasks) + len(self.above)) < MOST_TERMS // len(self.tasks):
                following = work + sum(releases_in(window, rival) * rival.cost for rival in self.above) + sum(
                    min(releases_in(window, other), jobs_due(deadline, other)) * other.cost for other in others)
                if following <= window:
                    return window
                window = following
            raise TooLong

        for deadline in self._deadlines(task.deadline, task.deadline + self._busy_period(self._repeats) - 1):
            release, own = deadline - task.deadline, jobs_due(deadline, task) * task.cost
            unblocked = finish(deadline, own, unblocked)  # it only grows, so each search goes on from the last
            response = finish(deadline, own + self._delay(deadline), unblocked) - release
            worst = (response, release) if response > worst[0] else worst
        return worst
