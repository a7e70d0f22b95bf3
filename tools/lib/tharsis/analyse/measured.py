"""Takes task sets from a trace: periods, priorities, worst costs and critical sections."""

import dataclasses
from collections import Counter
from typing import NamedTuple

from ..explain.events import Policy
from ..trace import model as traced
from ..trace.jobs.history import History
from ..trace.model import BUDGET, Hold, Job, Mutex, Protocol, Thread, Trace
from ..trace.replay import NOTIFIER
from ..trace.wording import duration
from .model import Level, Resource, Task, TaskSet

# A thread with no period may run ahead of the tasks for this long in all, and as long again for every ten of them:
# enough to create them, and to join them.
START_UP = 1_000_000


class Group(NamedTuple):
    """Tasks that ran together, as the theory sees them and as they were traced."""

    task_set: TaskSet
    traced: list[traced.Task]


def _rounded_up(time: int) -> int:
    """To the microsecond, so that the figures that are shown add up."""
    return -(-time // 1000) * 1000


def _span(task: traced.Task) -> tuple[int, int]:
    return task.jobs[0].release, task.jobs[-1].finish


def _together(tasks: list[traced.Task]) -> list[list[traced.Task]]:
    """A program may run one experiment after another."""
    groups: list[set[traced.Task]] = []
    end = -1
    for task in sorted(tasks, key=lambda task: task.jobs[0].thread.states[0].start):
        if task.jobs[0].thread.states[0].start > end:
            groups.append(set())
        groups[-1].add(task)
        end = max(end, task.jobs[-1].thread.states[-1].end)
    return [[task for task in tasks if task in group] for group in groups]


class _Measurer:
    """For one group."""

    def __init__(self, trace: Trace, tasks: list[traced.Task]) -> None:
        self._trace, self._tasks = trace, tasks
        self._start, self._end = min(_span(task)[0] for task in tasks), max(_span(task)[1] for task in tasks)
        self._members = {job.thread for task in tasks for job in task.jobs}
        # A semaphore that only lets the tasks start is no lock.
        users = Counter(address for thread in trace.threads for address, last in thread.other_locks.items()
                        if last.time > self._start + START_UP and thread.states[0].start < self._end)
        self._shared_locks = {address for address, count in users.items() if count > 1}
        self._histories: dict[Thread, History] = {}
        self._mutexes: dict[str, Mutex] = {}
        self._resources: dict[str, Resource] = {}

    def _history(self, thread: Thread) -> History:
        if thread not in self._histories:
            self._histories[thread] = History(self._trace, thread)
        return self._histories[thread]

    def _priority(self, job: Job) -> int:
        return self._trace.names.priority(job.thread.priorities_at(job.finish - 1)[0])

    def _cost(self, job: Job, following: Job | None) -> int:
        """With the kernel's work to wake it and to put it to sleep, and any wait for the C library's locks."""
        history, account = self._history(job.thread), job.account
        tail = history.end_of_turn(job.finish) - job.finish if following and following.start > job.finish else 0
        library = sum(time for (_, mutex), time in account.blocked.items() if mutex not in self._mutexes)
        return account.cpu + account.latency + library + min(tail, following.start - job.finish if following else 0)

    def _note(self, hold: Hold, mutex: Mutex, thread: Thread) -> None:
        self._mutexes[hold.label] = mutex
        resource = self._resources.get(hold.label, Resource(mutex.protocol))
        if hold.outer and hold.outer.label not in resource.inside:
            resource = dataclasses.replace(resource, inside=resource.inside | {hold.outer.label})
        if hold.start < hold.end and self._history(thread).stretches(hold.start, hold.end) != [(hold.start, hold.end)]:
            resource = dataclasses.replace(resource, uncovered=f"which {thread.name} holds while it sleeps or waits")
        self._resources[hold.label] = resource

    def _sections(self, threads: list[Thread]) -> dict[str, int]:
        sections: dict[str, int] = {}
        for thread in threads:
            for hold in thread.holds:
                if hold.mutex and hold.end > self._start and hold.start < self._end:
                    self._note(hold, hold.mutex, thread)
                    length = _rounded_up(self._history(thread).cpu(hold.start, hold.end))
                    sections[hold.label] = max(sections.get(hold.label, 0), length)
            for address in self._shared_locks & thread.other_locks.keys():
                name = self._trace.names.object(address, thread.other_locks[address].number)
                self._resources[name] = Resource(Protocol.none, uncovered="which is no mutex, and so has no protocol")
                sections[name] = 0
        return sections

    def _uncovered(self, task: traced.Task) -> str:
        for job in task.jobs:
            for label, time in job.account.waited.items():
                if label == BUDGET:
                    return "a job was throttled, having spent its SCHED_DEADLINE runtime"
                return (f"a job {f'waits for {label}' if label else 'sleeps'} (for {duration(time)}), and the "
                        "analysis assumes that jobs wait only for mutexes")
        if not task.responses:
            return "no job of its finished, so its cost is unknown"
        first, last = _span(task)
        begun = task.jobs[0].finish if task.jobs[0].finished else first
        bases = self._bases(task.jobs[0].thread, begun, last)
        if len(bases) > 1 or len(set(map(self._priority, task.jobs))) > 1:
            return "its priority changes from time to time"
        return ""

    @staticmethod
    def _bases(thread: Thread, start: int, end: int) -> set[int]:
        return {thread.priorities_at(start)[0], *(base for time, base, _ in thread.priorities if start < time < end)}

    def _stranger_ahead(self, task: traced.Task) -> str:
        """Why a thread that has no period leaves this task with no bound, if one does."""
        allowed = START_UP + START_UP * len(self._tasks) // 10
        base = task.jobs[0].thread.priorities_at(task.jobs[0].finish - 1)[0]
        for thread in self._trace.threads:
            if thread not in self._members and max(self._bases(thread, self._start, self._end)) >= base \
                    and thread.states[-1].end > self._start and thread.states[0].start < self._end:
                history, end = self._history(thread), self._end
                if history.is_over and not thread.ended:  # what it does as it ends the program does not count
                    end = min([end, *(stretch.start for stretch in history.stretches(0, history.end)[1:][-1:])])
                cpu = history.cpu(self._start, end)
                # Whatever wakes again and again is no start-up, however little it did in this run.
                often = len(history.stretches(self._start, end)) > len(self._tasks) + 3
                if thread.name != NOTIFIER and (cpu > allowed or often):
                    return (f"{thread.name} can run ahead of it and has no period, yet ran for {duration(cpu)}. "
                            f"--task {thread.name}:period=DURATION states the least time between its jobs")
        return ""

    def _task(self, task: traced.Task, sections: dict[str, int]) -> Task:
        jobs = task.jobs
        cost = max(self._cost(job, following) for job, following in zip(jobs, [*jobs[1:], None]))
        start_up = jobs[0].start - jobs[0].release + max(
            (sum(time for thread, time in job.account.preempted.items() if thread not in self._members)
             for job in jobs if job.finished), default=0)
        by_deadline = jobs[0].thread.deadline_at(jobs[0].finish - 1) != traced.NO_DEADLINE \
            and jobs[0].thread.policy != Policy.sporadic
        return Task(task.name, max(map(self._priority, jobs)), task.period, task.deadline, max(_rounded_up(cost), 1000),
                    sections, by_deadline, start_up=_rounded_up(start_up),
                    uncovered=self._uncovered(task) or self._stranger_ahead(task))

    def _ceiling(self, mutex: Mutex, tasks: list[Task]) -> Level | None:
        """Under EDF, it reaches the shortest deadline among the tasks whose levels it keeps from starting."""
        if mutex.protocol != Protocol.ceiling:
            return None
        priority = self._trace.names.priority(mutex.ceiling)
        kept_off = [task.level for task, run in zip(tasks, self._tasks)
                    if task.priority == priority and (not task.by_deadline or run.jobs[0].thread.level <= mutex.level)]
        return max(kept_off, default=(priority, -traced.NO_DEADLINE))

    def group(self) -> Group:
        """Measures them."""
        sections = [self._sections(list({job.thread: None for job in task.jobs})) for task in self._tasks]
        others = [Task(thread.name, self._trace.names.priority(min(self._bases(thread, self._start, self._end))),
                       0, traced.NO_DEADLINE, 0, used, by_deadline=True)
                  for thread in self._trace.threads if thread not in self._members
                  and thread.states[-1].end > self._start and thread.states[0].start < self._end
                  and (used := self._sections([thread]))]
        tasks = [self._task(task, used) for task, used in zip(self._tasks, sections)]
        for name, mutex in self._mutexes.items():
            self._resources[name] = dataclasses.replace(self._resources[name], ceiling=self._ceiling(mutex, tasks))
        return Group(TaskSet(tuple(tasks), self._resources, tuple(others)), self._tasks)


def groups(trace: Trace) -> list[Group]:
    """Of the tasks that have periods."""
    return [_Measurer(trace, tasks).group() for tasks in _together([task for task in trace.tasks if task.period])]
