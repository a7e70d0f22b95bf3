"""Takes a task set from an experiment: periods, priorities, worst costs and critical sections."""

import dataclasses
from collections import Counter
from collections.abc import Iterator

from ..trace import model as traced
from ..trace.model import NO_DEADLINE, Hold, Job, Mutex, Protocol, Thread
from .assumptions import START_UP, base_priority, is_by_deadline, objection
from .experiment import Experiment
from .model import Level, Resource, Task, TaskSet


def _rounded_up(time: int) -> int:
    """To the microsecond, so that the figures that are shown add up."""
    return -(-time // 1000) * 1000


def _with_ends(holds: list[Hold]) -> Iterator[tuple[Hold, int]]:
    """A section lasts until the mutexes that were locked in it are free too, as they may be unlocked after it."""
    ends = [hold.end for hold in holds]
    for index in reversed(range(len(holds))):
        later = index + 1
        while later < len(holds) and holds[later].start < holds[index].end:
            ends[index], later = max(ends[index], ends[later]), later + 1
    return zip(holds, ends)


class _Measurer:
    """For one experiment."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment, self._names = experiment, experiment.trace.names
        # A semaphore that only lets the tasks start is no lock.
        users = Counter(address for thread in (*experiment.members, *experiment.strangers)
                        for address, last in thread.other_locks.items() if last.time > experiment.start + START_UP)
        self._shared_locks = {address for address, count in users.items() if count > 1}
        self._mutexes: dict[str, Mutex] = {}
        self._resources: dict[str, Resource] = {}

    def _cost(self, job: Job, following: Job | None) -> int:
        """With the kernel's work to wake it and to put it to sleep, and any wait for the C library's locks."""
        account = job.account
        tail = self._experiment.history(job.thread).cpu(job.finish, following.start) if following else 0
        library = sum(time for (_, mutex), time in account.blocked.items() if mutex not in self._mutexes)
        return account.cpu + account.latency + library + tail

    def _in_jobs(self, thread: Thread, start: int, end: int) -> int:
        """How long a thread ran between two times as a task, and so not to set itself up or to tidy up."""
        if thread not in self._experiment.members:
            return 0
        return self._experiment.history(thread).cpu(max(start, thread.jobs[0].start), min(end, thread.jobs[-1].finish))

    def _start_up(self, task: traced.Task) -> int:
        """The delays that the recurrence knows nothing of. It does count the jobs of the task's rivals."""
        first = task.jobs[0]
        rivals = [thread for thread in self._experiment.members
                  if base_priority(thread.jobs[0]) > base_priority(first)]
        late = first.start - first.release - sum(self._in_jobs(rival, first.release, first.start) for rival in rivals)
        return late + max((sum(max(time - self._in_jobs(thread, job.start, job.finish), 0)
                               for thread, time in job.account.preempted.items())
                           for job in task.jobs if job.finished), default=0)

    def _note(self, hold: Hold, mutex: Mutex, thread: Thread) -> None:
        self._mutexes[hold.label] = mutex
        resource = self._resources.get(hold.label, Resource(mutex.protocol))
        if hold.outer and hold.outer.label not in resource.inside:
            resource = dataclasses.replace(resource, inside=resource.inside | {hold.outer.label})
        stretches = self._experiment.history(thread).stretches(hold.start, hold.end)
        if hold.start < hold.end and stretches != [(hold.start, hold.end)]:
            resource = dataclasses.replace(resource, uncovered=f"which {thread.name} holds while it sleeps or waits")
        self._resources[hold.label] = resource

    def _sections(self, threads: list[Thread]) -> dict[str, int]:
        experiment = self._experiment
        sections: dict[str, int] = {}
        for thread in threads:
            for hold, end in _with_ends(thread.holds):
                if hold.mutex and hold.end > experiment.start and hold.start < experiment.end:
                    self._note(hold, hold.mutex, thread)
                    length = _rounded_up(experiment.history(thread).cpu(hold.start, end))
                    sections[hold.label] = max(sections.get(hold.label, 0), length)
            for address in self._shared_locks & thread.other_locks.keys():
                name = self._names.object(address, thread.other_locks[address].number)
                self._resources[name] = Resource(Protocol.none, uncovered="which is no mutex, and so has no protocol")
                sections[name] = 0
        return sections

    def _task(self, task: traced.Task, sections: dict[str, int], others: list[Task]) -> Task:
        jobs = task.jobs
        cost = max(self._cost(job, following) for job, following in zip(jobs, [*jobs[1:], None]))
        # The blocking term has only the less urgent threads, but one of any priority can sleep with a lock.
        endless = (f"it can be blocked through {name}, {cause}" for other in others for name in other.sections
                   if name in sections and (cause := self._resources[name].uncovered))
        return Task(task.name, self._names.priority(max(map(base_priority, jobs))), task.period, task.deadline,
                    max(_rounded_up(cost), 1000), sections, is_by_deadline(jobs[0]),
                    start_up=_rounded_up(self._start_up(task)),
                    uncovered=objection(task, self._experiment) or next(endless, ""))

    def _ceiling(self, mutex: Mutex, tasks: list[Task]) -> Level | None:
        """Under EDF, it reaches the shortest deadline among the tasks whose levels it keeps from starting."""
        if mutex.protocol != Protocol.ceiling:
            return None
        priority = self._names.priority(mutex.ceiling)
        kept_off = [task.level for task, run in zip(tasks, self._experiment.tasks)
                    if task.priority == priority and (not task.by_deadline or run.jobs[0].thread.level <= mutex.level)]
        return max(kept_off, default=(priority, -NO_DEADLINE))

    def task_set(self) -> TaskSet:
        """In the order of the experiment's tasks."""
        experiment = self._experiment
        sections = [self._sections(list({job.thread: None for job in task.jobs})) for task in experiment.tasks]
        others = [Task(thread.name, self._names.priority(min(thread.bases_between(experiment.start, experiment.end))),
                       0, NO_DEADLINE, 0, used, by_deadline=True)
                  for thread in experiment.strangers if (used := self._sections([thread]))]
        tasks = [self._task(task, used, others) for task, used in zip(experiment.tasks, sections)]
        for name, mutex in self._mutexes.items():
            self._resources[name] = dataclasses.replace(self._resources[name], ceiling=self._ceiling(mutex, tasks))
        return TaskSet(tuple(tasks), self._resources, tuple(others))


def task_set_of(experiment: Experiment) -> TaskSet:
    """Its tasks, as the theory sees them."""
    return _Measurer(experiment).task_set()
