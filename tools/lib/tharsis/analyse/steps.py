"""The working, as a student would write it. Times are in milliseconds."""

import itertools
from collections.abc import Iterator

from . import fixed
from .blocking import Blocking, Blockings
from .bounds import Bound
from .edf import Band, jobs_due
from .model import Task, TaskSet, TooLong, ms, releases_in, utilisation

MOST_LINES = 30  # of one recurrence, or one demand test
MOST_JOBS = 12


def _blocking(blocking: Blocking) -> str:
    if blocking.time is None:
        return "B has no bound"
    parts = [f"{ms(length)} ({task} holds {resource})" for length, task, resource in blocking.sections]
    return f"B = {' + '.join(parts) or 0}" + f" = {ms(blocking.time)}" * (len(parts) > 1)


def _comparison(response: int, task: Task) -> str:
    meets = response <= task.deadline
    return (f"R = {ms(response)} {'<=' if meets else '>'} D = {ms(task.deadline)}, so {task.name} "
            f"{'meets' if meets else 'can miss'} its deadline")


def _recurrence(letter: str, own: str, values: list[int], rivals: list[Task], first_job: bool) -> Iterator[str]:
    yield f"{letter}0 = {own} = {ms(values[0])}" if first_job else f"{letter}0 = {ms(values[0])}"
    for index, (window, following) in enumerate(zip(values, [*values[1:], values[-1]]) if rivals else (), 1):
        if index == MOST_LINES:
            yield "..."
        if index < MOST_LINES or index == len(values):
            terms = "".join(f" + ceil({ms(window)}/{ms(rival.period)}) x {ms(rival.cost)}" for rival in rivals)
            yield f"{letter}{index} = {own}{terms} = {ms(following)}"


def _fixed(task: Task, blocking: int, rivals: list[Task]) -> Iterator[str]:
    jobs = list(fixed.busy_period(task, blocking, rivals))
    delays = f" + {ms(blocking)}" + f" + {ms(task.start_up)}" * bool(task.start_up)
    if len(jobs) == 1:
        yield from _recurrence("R", ms(task.cost) + delays, jobs[0], rivals, True)
        return
    responses = [values[-1] - job * task.period for job, values in enumerate(jobs)]
    yield f"Its first job ends after the next is released, so each job of the busy period is tried ({len(jobs)})."
    for job, values in enumerate(jobs):
        if job < MOST_JOBS or job == responses.index(max(responses)):
            own = f"{job + 1} x " * bool(job) + ms(task.cost) + delays
            yield f"job {job + 1}:"
            yield from (f"  {line}" for line in _recurrence("w", own, values, rivals, not job))
            yield f"  response = {ms(values[-1])} - {job} x {ms(task.period)} = {ms(responses[job])}"


def _demand_test(band: Band) -> Iterator[str]:
    yield f"Processor demand h(L) at each deadline L up to {ms(band.horizon())}, after which no first miss can come:"
    points = list(band.demand_test())
    for index, (time, _, blocking, needed) in enumerate(points):
        if index == MOST_LINES:
            yield "  ..."
        if index < MOST_LINES or index == len(points) - 1:
            terms = [f"{jobs} x {ms(task.cost)}" for task in band.tasks if (jobs := jobs_due(time, task))]
            terms += [ms(blocking)] * bool(blocking)
            terms += [f"{releases_in(needed, rival)} x {ms(rival.cost)}" for rival in band.above if needed <= time]
            whole = needed <= time or not band.above
            total = f"{' + '.join(terms)} = {ms(needed)}" if whole else f"at least {ms(needed)}"
            yield (f"  h({ms(time)}){' + B' * bool(blocking)}{' + fixed priorities' * bool(band.above)} = {total} "
                   f"{'<=' if needed <= time else '>'} {ms(time)}")


def _of_task(bound: Bound, task_set: TaskSet, blockings: Blockings) -> Iterator[str]:
    task = bound.task
    start_up = f", and {ms(task.start_up)} once for the start-up" * bool(task.start_up)
    yield f"{task.name}: C = {ms(task.cost)}, T = {ms(task.period)}, {_blocking(bound.blocking)}{start_up}"
    if bound.response is None:
        yield f"  No bound: {bound.reason}."
        return
    if not task.by_deadline:
        yield from (f"  {line}" for line in _fixed(task, bound.blocking.time or 0, task_set.rivals(task)))
    else:
        try:
            response, release = Band(task_set, task.priority, blockings).worst_response(task)
            yield f"  Its worst job is released {ms(release)} after the others', and ends at {ms(release + response)}."
        except TooLong:
            yield "  The demand test shows that it ends by its deadline."
    yield f"  {_comparison(bound.response, task)}."


def working(task_set: TaskSet, bounds: list[Bound]) -> Iterator[list[str]]:
    """Paragraphs of lines."""
    shares = " + ".join(f"{ms(task.cost)}/{ms(task.period)}" for task in task_set.tasks)
    yield [f"U = {shares} = {float(utilisation(task_set.tasks)):.3f}"]
    blockings = Blockings(task_set)
    ordered = sorted(bounds, key=lambda bound: bound.task.level, reverse=True)
    for priority, group in itertools.groupby(ordered, key=lambda bound: bound.task.priority):
        equals = list(group)
        if any(bound.task.by_deadline for bound in equals) and all(bound.response for bound in equals):
            try:
                yield list(_demand_test(Band(task_set, priority, blockings)))
            except TooLong:
                yield ["The demand test has too many deadlines to list."]
        yield from (list(_of_task(bound, task_set, blockings)) for bound in equals)
