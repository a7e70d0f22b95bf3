"""The analysis of a run, beside what was measured in it."""

from typing import NamedTuple

from ..trace import model as traced
from ..trace.model import Trace
from . import measured
from .bounds import Bound, bounds
from .model import TaskSet


class Result(NamedTuple):
    """For tasks that ran together."""

    task_set: TaskSet
    rows: list[tuple[Bound, traced.Task]]


def results(trace: Trace, declared: TaskSet | None) -> list[Result]:
    """From a task file's figures, or else from the measured ones. It also gives the trace's tasks their bounds."""
    by_name = {task.name: task for task in trace.tasks}
    groups = measured.groups(trace) if declared is None else [
        measured.Group(declared, [by_name.get(task.name) or traced.Task(task.name, [], task.period, task.deadline)
                                  for task in declared.tasks])]
    found = [Result(task_set, list(zip(bounds(task_set), runs))) for task_set, runs in groups]
    for bound, run in (row for result in found for row in result.rows):
        run.bound = bound.response
    return found
