"""What the theory takes for granted, and whether a program kept to it. Where it did not, a bound would be too low."""

import itertools
from collections.abc import Iterator

from ..explain.events import Policy
from ..trace.jobs.patterns import MOMENT
from ..trace.model import BUDGET, NO_DEADLINE, Job, Task
from ..trace.replay import NOTIFIER
from ..trace.wording import duration
from .experiment import Experiment

# A thread with no period may run ahead of the tasks for this long in all, and as long again for every ten of them:
# enough to create them, and to join them.
START_UP = 1_000_000


def base_priority(job: Job) -> int:
    """As it ended, by when its thread has been set up."""
    return job.thread.priorities_at(job.finish - 1)[0]


def is_by_deadline(job: Job) -> bool:
    """Whether EDF ordered it among the jobs of its priority."""
    return job.thread.deadline_at(job.finish - 1) != NO_DEADLINE and job.thread.policy != Policy.sporadic


def _pauses(task: Task, experiment: Experiment) -> Iterator[str]:
    for job in task.jobs:
        for label, time in job.account.waited.items():
            yield "a job was throttled, having spent its SCHED_DEADLINE runtime" if label == BUDGET else (
                f"a job {f'waits for {label}' if label else 'sleeps'} (for {duration(time)}), and the analysis "
                "assumes that jobs wait only for mutexes")
    for job, following in itertools.pairwise(task.jobs):
        history = experiment.history(job.thread)
        for stretch in history.stretches(job.finish, following.start):
            if stretch.start > job.finish and history.cpu(*stretch) > MOMENT:
                yield f"it also wakes between its jobs, and runs for {duration(history.cpu(*stretch))}"


def _changes_of_urgency(task: Task) -> Iterator[str]:
    first = task.jobs[0]
    bases = first.thread.bases_between(first.finish if first.finished else first.release, task.jobs[-1].finish)
    if len(bases) > 1 or len(set(map(base_priority, task.jobs))) > 1:
        yield "its priority changes from time to time"
    for job in task.jobs[1:]:  # the first may have been released before its thread was set up
        given = job.thread.deadline_at(job.finish - 1) - job.release
        if job.finished and is_by_deadline(job) and abs(given - task.deadline) > MOMENT:
            yield (f"EDF ran a job by a deadline of {duration(given)} after its release, and the analysis assumes that "
                   f"every job is run by its task's deadline, {duration(task.deadline)}")


def _early_releases(task: Task) -> Iterator[str]:
    least = min((later.release - earlier.release for earlier, later in itertools.pairwise(task.jobs[1:])),
                default=task.period)
    if task.period - least > min(MOMENT, task.period // 20):
        yield (f"two of its jobs were released only {duration(least)} apart, and the analysis assumes at least its "
               f"period, {duration(task.period)}")


def _strangers_ahead(task: Task, experiment: Experiment) -> Iterator[str]:
    count, start = len(experiment.tasks), experiment.start
    for thread in experiment.strangers:
        if thread.name == NOTIFIER or max(thread.bases_between(start, experiment.end)) < base_priority(task.jobs[0]):
            continue
        history, end = experiment.history(thread), experiment.end
        if history.is_over and not thread.ended:  # what it does as it ends the program does not count
            end = min([end, *(stretch.start for stretch in history.stretches(0, history.end)[1:][-1:])])
        cpu = history.cpu(start, end)
        # Whatever wakes again and again is no start-up, however little it did in this run.
        if cpu > START_UP + START_UP * count // 10 or len(history.stretches(start, end)) > count + 3:
            yield (f"{thread.name} can run ahead of it and has no period, yet ran for {duration(cpu)}. "
                   f"--task {thread.name}:period=DURATION states the least time between its jobs")


def objection(task: Task, experiment: Experiment) -> str:
    """The first reason why the theory does not cover a task, if there is one."""
    unmeasured = [] if task.responses else ["no job of its finished, so its cost is unknown"]
    return next(itertools.chain(_pauses(task, experiment), unmeasured, _changes_of_urgency(task),
                                _early_releases(task), _strangers_ahead(task, experiment)), "")
