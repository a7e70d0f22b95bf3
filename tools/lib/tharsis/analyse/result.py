"""The analysis of a run, beside what was measured in it."""

from dataclasses import replace
from typing import NamedTuple

from ..trace import model as traced
from ..trace.model import Trace
from ..trace.wording import duration
from .bounds import Bound, Verdict, bounds
from .experiment import Experiment, experiments
from .measured import task_set_of
from .model import TaskSet

LEEWAY = 1.01  # measured costs do not catch all the ways in which the kernel's own time can fall


class Result(NamedTuple):
    """For tasks that ran together."""

    task_set: TaskSet
    rows: list[tuple[Bound, traced.Task]]

    @property
    def is_covered(self) -> bool:
        """Whether the theory applies to all of them."""
        return not any(bound.verdict == Verdict.unknown or bound.task.uncovered for bound, _ in self.rows)

    def names_of(self, verdict: Verdict) -> list[str]:
        """The tasks that got it."""
        return [bound.task.name for bound, _ in self.rows if bound.verdict == verdict]


def unless_refuted(bound: Bound, run: traced.Task) -> Bound:
    """A bound that the run itself has broken is no bound, whatever the cause."""
    if not bound.response or not (worst := run.worst) or worst.response <= bound.response * LEEWAY:
        return bound
    return replace(bound, response=None, verdict=Verdict.unknown if bound.verdict == Verdict.meets else bound.verdict,
                   reason=f"a job took {duration(worst.response)}, where the analysis gives {duration(bound.response)}"
                          ", so the program does something that the analysis does not cover")


def _of_experiment(experiment: Experiment) -> Result:
    task_set = task_set_of(experiment)
    return Result(task_set, [(unless_refuted(bound, run), run)
                             for bound, run in zip(bounds(task_set), experiment.tasks)])


def _of_file(trace: Trace, task_set: TaskSet) -> Result:
    runs = {task.name: task for task in trace.tasks}
    return Result(task_set, [(bound, runs.get(task.name) or traced.Task(task.name, [], task.period, task.deadline))
                             for bound, task in zip(bounds(task_set), task_set.tasks)])


def results(trace: Trace, declared: TaskSet | None) -> list[Result]:
    """From a task file's figures, or else from the measured ones. It also gives the trace's tasks their bounds."""
    found = [_of_file(trace, declared)] if declared else list(map(_of_experiment, experiments(trace)))
    for bound, run in (row for result in found for row in result.rows):
        run.bound = bound.response
    return found
