"""The periodic tasks of a trace that ran together. A program may run one such experiment after another."""

from ..trace.jobs.history import History
from ..trace.model import Task, Thread, Trace


class Experiment:
    """It lasts from its first release to the end of its last job."""

    def __init__(self, trace: Trace, tasks: list[Task]) -> None:
        self.trace, self.tasks = trace, tasks
        self.start = min(task.jobs[0].release for task in tasks)
        self.end = max(task.jobs[-1].finish for task in tasks)
        self.members = {job.thread for task in tasks for job in task.jobs}
        # The threads with no period that were alive meanwhile.
        self.strangers = [thread for thread in trace.threads if thread not in self.members
                          and thread.states[-1].end > self.start and thread.states[0].start < self.end]
        self._histories: dict[Thread, History] = {}

    def history(self, thread: Thread) -> History:
        """Each is worked out once."""
        if thread not in self._histories:
            self._histories[thread] = History(self.trace, thread)
        return self._histories[thread]


def experiments(trace: Trace) -> list[Experiment]:
    """A new one begins with a task whose thread was created after all the earlier tasks had ended."""
    tasks = [task for task in trace.tasks if task.period]
    groups: list[set[Task]] = []
    end = -1
    for task in sorted(tasks, key=lambda task: task.jobs[0].thread.states[0].start):
        if task.jobs[0].thread.states[0].start > end:
            groups.append(set())
        groups[-1].add(task)
        end = max(end, task.jobs[-1].thread.states[-1].end)
    return [Experiment(trace, [task for task in tasks if task in group]) for group in groups]
