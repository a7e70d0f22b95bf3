"""What would happen to other task sets: with larger costs, other priorities, or another protocol."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import replace

from ..explain.text import listed
from ..trace.model import Protocol
from . import fixed
from .blocking import Blockings, under
from .edf import MOST_POINTS, Band
from .model import Task, TaskSet, TooLong, ms, utilisation

STEP = 1000  # costs are tried to the microsecond
# Growth needs many demand tests, so each gets only so many terms. One that needs more fails, which is on the safe side.
TERMS_FOR_GROWTH = 10_000


def _meets(task_set: TaskSet, index: int, blockings: Blockings, points: int = MOST_POINTS) -> bool:
    """Whether one task meets its deadlines. Under EDF, whether all those of its priority do."""
    task = task_set.tasks[index]
    rivals, blocking = task_set.rivals(task), blockings.at(task.level).time
    load = sum(other.cost / other.period for other in (task, *rivals))
    if blocking is None or load > 0.999 and utilisation([task, *rivals]) > 1:  # fractions are exact, but slow
        return False
    try:
        if not task.by_deadline:
            return fixed.worst_response(task, blocking, rivals, task.deadline) <= task.deadline
        band = Band(task_set, task.priority, blockings)
        return all(band.blocking(other.deadline).time is not None for other in band.tasks) and band.passes(points)
    except TooLong:
        return False


def _tasks_to_check(task_set: TaskSet) -> list[int]:
    """One stands for each EDF band. The least urgent come first, as they are the likeliest to fail."""
    chosen = {(task.priority, -1 if task.by_deadline else index): index for index, task in enumerate(task_set.tasks)}
    return [chosen[key] for key in sorted(chosen)]


def is_schedulable(task_set: TaskSet) -> bool:
    """Whether every task meets its deadlines."""
    blockings = Blockings(task_set)
    return all(_meets(task_set, index, blockings) for index in _tasks_to_check(task_set))


def _with(task_set: TaskSet, index: int, task: Task) -> TaskSet:
    return replace(task_set, tasks=(*task_set.tasks[:index], task, *task_set.tasks[index + 1:]))


def _largest(least: int, most: int, fits: Callable[[int], bool]) -> int | None:
    if fits(most):
        return most
    if not fits(least):
        return None
    while most - least > 1:
        middle = (least + most) // 2
        least, most = (middle, most) if fits(middle) else (least, middle)
    return least


def growth(task_set: TaskSet, index: int) -> int | None:
    """How much one task's cost, outside its critical sections, could grow with every deadline still met.

    It is negative if the cost must shrink, and None if no change to this cost would be enough.
    """
    task, blockings = task_set.tasks[index], Blockings(task_set)

    def fits(checked: int, steps: int) -> bool:
        grown = _with(task_set, index, replace(task, cost=task.cost + steps * STEP))
        return _meets(grown, checked, blockings, TERMS_FOR_GROWTH // len(task_set.tasks))

    nested = any(task_set.resources[name].inside for name in task.sections)
    locked = max(task.sections.values()) if nested else sum(task.sections.values())
    least = -(max(task.cost - max(locked, 1), 0) // STEP)
    most = max((min(task.deadline, task.period) - task.cost) // STEP, least)
    for checked in _tasks_to_check(task_set):
        found = _largest(least, most, functools.partial(fits, checked))
        if found is None:
            return None
        most = found
    return most * STEP


def _numbers(task_set: TaskSet) -> list[int]:
    """A priority for each task, from the lowest up: the set's own, if they are all different."""
    own = sorted({task.priority for task in task_set.tasks})
    first = max(min(own[0], 100 - len(task_set.tasks)), 1)
    return own if len(own) == len(task_set.tasks) and own[0] > 0 else list(range(first, first + len(task_set.tasks)))


def _best_priorities(task_set: TaskSet) -> TaskSet | None:
    """Audsley's method: from the lowest priority up, give each to any task that meets its deadlines there.

    Trying the longest deadline first gives the deadline-monotonic order whenever that will do.
    """
    numbers = _numbers(task_set)
    resources = {name: replace(resource, ceiling=None) for name, resource in task_set.resources.items()}
    tasks = tuple(replace(task, priority=numbers[-1] + 1, by_deadline=False) for task in task_set.tasks)
    task_set = replace(task_set, tasks=tasks, resources=resources)
    left = sorted(range(len(tasks)), key=lambda index: (-tasks[index].deadline, -index))
    for number in numbers:
        for index in left:
            trial = _with(task_set, index, replace(tasks[index], priority=number))
            if _meets(trial, index, Blockings(trial)):
                task_set = trial
                left.remove(index)
                break
        else:
            return None
    return task_set if is_schedulable(task_set) else None


def _priorities(task_set: TaskSet) -> str:
    tasks = sorted(task_set.tasks, key=lambda task: -task.priority)
    return "the priorities " + listed([f"{task.name} {task.priority}" for task in tasks], len(tasks))


def _ceilings(task_set: TaskSet) -> str:
    reach = Blockings(task_set).reach
    if task_set.by_deadline:
        return "the stack resource policy, in which each mutex has the highest preemption level among its users"
    return "the ceiling protocol with " + listed([f"{name} at {max(priority, 1)}"
                                                  for name, (priority, _) in reach.items()], len(reach))


def _remedies(task_set: TaskSet) -> Iterator[str]:
    with_ceilings = under(Protocol.ceiling, task_set)
    if task_set.resources and is_schedulable(with_ceilings):
        yield _ceilings(with_ceilings)
    if any(task.by_deadline for task in task_set.tasks):
        return
    protocols = {resource.protocol for resource in task_set.resources.values()}
    with_inheritance = under(Protocol.inherit, task_set)
    if Protocol.none in protocols and is_schedulable(with_inheritance):
        yield "priority inheritance"
    if Protocol.ceiling not in protocols and (better := _best_priorities(task_set)):
        yield _priorities(better)
    elif not is_schedulable(with_ceilings) and (better := _best_priorities(with_ceilings)):
        yield _priorities(better) + (f", and {_ceilings(better)}" if task_set.resources else "")


def _last_resort(task_set: TaskSet) -> str:
    """What is left, when neither priorities nor ceilings would do."""
    free = TaskSet(tuple(replace(task, sections={}) for task in task_set.tasks), {})
    if is_schedulable(free):
        return "Blocking is the cause: it needs shorter critical sections."
    sections = ", and shorter critical sections may help" * bool(task_set.resources)
    return f"It needs less work or longer deadlines{sections}."


def rescue(task_set: TaskSet) -> list[str]:
    """Sentences on what would save a set that fails."""
    if (load := utilisation(task_set.tasks)) > 1:
        return [f"No priorities, ceilings or policy would save it: the tasks need {float(load):.1%} of the CPU. "
                "Only less work or longer periods would."]
    if hopeless := next((task for task in task_set.tasks if task.cost > task.deadline), None):
        return [f"No priorities, ceilings or policy would save it: {hopeless.name} costs {ms(hopeless.cost)} ms, "
                f"and its deadline is {ms(hopeless.deadline)} ms."]
    if is_schedulable(replace(task_set, tasks=tuple(replace(task, start_up=0) for task in task_set.tasks))):
        return [f"It would be schedulable but for up to {ms(max(task.start_up for task in task_set.tasks))} ms of work "
                "that is no task's job. Set every thread up before the first release, and tidy up after the last job."]
    if remedies := list(_remedies(task_set)):
        return [f"It would {'also ' * bool(index)}be schedulable with {remedy}."
                for index, remedy in enumerate(remedies)]
    if task_set.by_deadline:
        return [f"No priorities or ceilings would save it. {_last_resort(task_set)}"]
    if any(task.by_deadline for task in task_set.tasks):
        return ["Other ceilings would not save it. Other priorities were not tried, as some of its tasks use EDF."]
    top = max(task.priority for task in task_set.tasks)
    as_edf = replace(task_set, tasks=tuple(replace(task, priority=top, by_deadline=True) for task in task_set.tasks))
    if is_schedulable(under(Protocol.ceiling, as_edf)):
        return ["No fixed priorities or ceilings would save it. It would be schedulable under EDF"
                f"{', with the stack resource policy' * bool(task_set.resources)}."]
    return [f"No priorities or ceilings would save it, nor would EDF. {_last_resort(task_set)}"]
