"""Each task's bound, or the reason why it has none."""

from dataclasses import dataclass, replace
from enum import Enum, auto

from ..trace.model import Protocol
from . import fixed
from .blocking import Blocking, Blockings, Section
from .edf import Band
from .model import Task, TaskSet, TooLong, utilisation

TOO_LONG = "its busy period is too long to work through"
COARSE = "the demand test passes, but a closer bound would take too long to work out"


class Verdict(Enum):
    """On one task."""

    meets = auto()
    fails = auto()
    unknown = auto()  # the theory does not cover it


@dataclass(frozen=True)
class Bound:
    """What the analysis says of one task."""

    task: Task
    blocking: Blocking
    verdict: Verdict
    response: int | None = None
    reason: str = ""  # if there is no response, or only a coarse one


def _without_blocking_term(task: Task, section: Section, task_set: TaskSet) -> tuple[Verdict, str]:
    _, holder, name = section
    if cause := task_set.resources[name].uncovered:
        return Verdict.unknown, f"it can be blocked through {name}, {cause}"
    if name in task.sections:
        return Verdict.fails, (f"its blocking is unbounded. It shares {name} with {holder}, and with no protocol "
                               f"whatever preempts {holder} prolongs the wait")
    return Verdict.fails, (f"{name} has no protocol, so {holder} can hold up the others that use it without limit, "
                           "and their delayed jobs then come all at once")


def _with_protocols_only(task_set: TaskSet) -> TaskSet:
    def without_the_rest(tasks: tuple[Task, ...]) -> tuple[Task, ...]:
        return tuple(replace(task, sections={name: length for name, length in task.sections.items()
                                             if task_set.resources[name].protocol != Protocol.none}) for task in tasks)

    return TaskSet(without_the_rest(task_set.tasks), task_set.resources, without_the_rest(task_set.others))


def _bound(task: Task, task_set: TaskSet, blockings: Blockings) -> Bound:
    rivals, blocking = task_set.rivals(task), blockings.at(task.level)
    band = Band(task_set, task.priority, blockings) if task.by_deadline else None
    endless = [term for term in (band.blockings_from(task) if band else [blocking]) if term.time is None]
    verdict, reason = _without_blocking_term(task, endless[0].sections[0], task_set) if endless else (Verdict.meets, "")
    if blocking.time is None and all(task_set.resources[name].protocol != Protocol.none for name in task.sections) \
            and not any(resource.inside for resource in task_set.resources.values()):
        blocking = Blockings(_with_protocols_only(task_set)).at(task.level)  # the others' waits are not its blocking

    if (load := utilisation([task, *rivals])) > 1:
        who = "it and the tasks that can run ahead of it need" if rivals else "it needs"
        return Bound(task, blocking, Verdict.fails, reason=f"{who} {float(load):.1%} of the CPU")
    if task.uncovered:
        return Bound(task, blocking, Verdict.unknown, reason=task.uncovered)
    if endless:
        return Bound(task, blocking, verdict, reason=reason)
    if odd := next((rival for rival in rivals if rival.uncovered), None):
        return Bound(task, blocking, Verdict.unknown,
                     reason=f"{odd.name} can run ahead of it, and the analysis does not cover {odd.name}")
    try:
        return _by_deadline(task, blocking, band) if band else \
            _judged(task, blocking, fixed.worst_response(task, blocking.time or 0, rivals))
    except TooLong:
        return Bound(task, blocking, Verdict.unknown, reason=TOO_LONG)


def _judged(task: Task, blocking: Blocking, response: int) -> Bound:
    return Bound(task, blocking, Verdict.meets if response <= task.deadline else Verdict.fails, response)


def _by_deadline(task: Task, blocking: Blocking, band: Band) -> Bound:
    try:
        return _judged(task, blocking, band.worst_response(task)[0])
    except TooLong:
        if band.passes():
            return Bound(task, blocking, Verdict.meets, task.deadline, COARSE)
        return Bound(task, blocking, Verdict.fails, reason=f"the demand test fails, and {TOO_LONG}")


def bounds(task_set: TaskSet) -> list[Bound]:
    """In the order of the tasks."""
    blockings = Blockings(task_set)
    return [_bound(task, task_set, blockings) for task in task_set.tasks]
