"""The analysis in words and tables, which the terminal and the page both show."""

from collections.abc import Iterator

from ..explain.text import counted, listed
from ..trace.model import Protocol, Trace
from ..trace.tables import UNKNOWN, Block, Table, worst_response
from ..trace.wording import duration, milliseconds
from . import advice, steps
from .blocking import Blockings, under
from .bounds import COARSE, Bound, Verdict
from .edf import Band
from .model import TaskSet, TooLong, ms, utilisation
from .result import Result
from .running import Plan

UNBOUNDED = "unbounded"
MOST_TASKS_TO_VARY = 40
_NAME_OF_PROTOCOL = {Protocol.ceiling: "ceilings", Protocol.inherit: "inheritance", Protocol.none: "no protocol"}


def _heading(task_set: TaskSet) -> str:
    some_edf = any(task.by_deadline for task in task_set.tasks)
    policy = "EDF" if task_set.by_deadline else "EDF and fixed priorities" if some_edf else "fixed priorities"
    protocols = sorted({resource.protocol for resource in task_set.resources.values()})
    names = ["the stack resource policy" if protocol == Protocol.ceiling and task_set.by_deadline
             else _NAME_OF_PROTOCOL[protocol] for protocol in protocols]
    return f"{counted(len(task_set.tasks), 'task')} under {policy}" + f", with {listed(names)}" * bool(names)


def _response_table(result: Result) -> Table:
    rows = []
    for bound, run in result.rows:
        task = bound.task
        blocking = milliseconds(bound.blocking.time) if bound.blocking.time is not None else \
            UNBOUNDED if bound.verdict == Verdict.fails else UNKNOWN
        rows.append([task.name, str(task.priority), *map(milliseconds, (task.period, task.deadline, task.cost)),
                     blocking, UNKNOWN if bound.response is None else milliseconds(bound.response),
                     worst_response(run), f"{len(run.late)}/{len(run.judged)}"])
    return Table(f"{_heading(result.task_set)} (ms)",
                 ["thread", "priority", "period", "deadline", "cost", "blocking", "bound", "worst", "late"], rows)


def _blocking_table(task_set: TaskSet) -> Table:
    def cell(time: int | None) -> str:
        return UNBOUNDED if time is None else milliseconds(time)

    with_protocols = [Blockings(under(protocol, task_set)) for protocol in (Protocol.ceiling, Protocol.inherit)]
    rows = []
    for task in task_set.tasks:
        shares = any(other.level < task.level and other.sections.keys() & task.sections.keys()
                     for other in (*task_set.tasks, *task_set.others))
        rows.append([task.name, *(cell(blockings.at(task.level).time) for blockings in with_protocols),
                     cell(None if shares else 0)])
    return Table("Blocking under each protocol (ms)", ["thread", *_NAME_OF_PROTOCOL.values()], rows)


def _sections(task_set: TaskSet) -> str:
    users = (*task_set.tasks, *task_set.others)
    parts = [f"{name} by " + listed([f"{task.name} ({ms(task.sections[name])})" for task in users
                                     if name in task.sections], most=8) for name in task_set.resources]
    return f"Longest critical sections (ms): {'; '.join(parts[:20])}{'; ...' * (len(parts) > 20)}."


def _demand_test(task_set: TaskSet) -> str:
    try:
        *_, last = points = list(Band(task_set, task_set.tasks[0].priority, Blockings(task_set)).demand_test())
    except TooLong:
        return ""
    if last.needed <= last.time:
        return f" The processor-demand test passes at each of the {counted(len(points), 'deadline')} that it must try."
    return (f" The processor-demand test fails: the jobs that are due in the first {ms(last.time)} ms need "
            f"{ms(last.needed)} ms{', with the blocking' * bool(last.blocking)}.")


def _utilisation(task_set: TaskSet, bounds: list[Bound]) -> str:
    tasks, load = task_set.tasks, utilisation(task_set.tasks)
    text = f"Utilisation is {float(load):.1%}"
    if task_set.by_deadline:
        has_bounds = all(bound.response for bound in bounds)
        return f"{text}, and EDF's bound is 100%.{_demand_test(task_set) if has_bounds else ''}"
    limit = len(tasks) * (2 ** (1 / len(tasks)) - 1)
    text += f", and Liu and Layland's bound for {counted(len(tasks), 'task')} is {limit:.1%}."
    applies = all(bound.blocking.time == 0 and bound.response and bound.task.deadline >= bound.task.period
                  and not bound.task.by_deadline for bound in bounds) \
        and all(one.priority > other.priority for one in tasks for other in tasks if one.period < other.period)
    if load > 1:
        return f"{text} The CPU is overloaded."
    if load > limit:
        return f"{text} Above that bound a set may still be schedulable: the response times decide."
    return text if applies else (f"{text} That bound holds only with rate-monotonic priorities, no blocking and no "
                                 "deadline shorter than its period, so here the response times decide.")


def _growth_table(task_set: TaskSet, fails: bool) -> Iterator[Block]:
    if len(task_set.tasks) > MOST_TASKS_TO_VARY:
        yield f"How much each cost could grow is worked out only for up to {MOST_TASKS_TO_VARY} tasks."
        return
    growths = [advice.growth(task_set, index) for index in range(len(task_set.tasks))]
    if not fails:
        growths = [max(growth or 0, 0) for growth in growths]
    if all(growth is None for growth in growths):
        yield "No change to any one cost would make it schedulable."
        return
    yield Table(f"How much any one cost {'would have to change' if fails else 'could grow'} (ms)",
                ["thread", "cost", "by", "to"],
                [[task.name, milliseconds(task.cost), *([UNKNOWN] * 2 if growth is None else
                                                        [milliseconds(growth), milliseconds(task.cost + growth)])]
                 for task, growth in zip(task_set.tasks, growths)])


def _blocks(result: Result, with_steps: bool) -> Iterator[Block]:
    task_set, bounds = result.task_set, [bound for bound, _ in result.rows]
    yield _response_table(result)
    yield _utilisation(task_set, bounds)
    yield from (f"{bound.task.name} has no bound: {bound.reason}." for bound in bounds if bound.response is None)
    if coarse := [bound.task.name for bound in bounds if bound.response and bound.reason]:
        yield f"For {listed(coarse)}, the bound is just the deadline: {COARSE}."
    if guessed := [run.name for _, run in result.rows if run.guessed]:
        yield f"The period of {listed(guessed)} is taken from only one or two sleeps."
    if start_up := max((bound.task.start_up for bound in bounds if bound.response), default=0):
        yield (f"The bounds include up to {duration(start_up)}, once, for work that is no task's job, such as "
               "starting the threads.")
    covered = not any(resource.uncovered for resource in task_set.resources.values())
    if task_set.resources and covered:
        yield _sections(task_set)
        yield _blocking_table(task_set)
    if with_steps:
        yield from steps.working(task_set, bounds)
    if result.is_covered:
        yield from _growth_table(task_set, bool(result.names_of(Verdict.fails)))


def report(trace: Trace, results: list[Result], plan: Plan | None, with_steps: bool) -> list[Block]:
    """`plan` is a task file's."""
    blocks = [block for result in results for block in _blocks(result, with_steps)]
    blocks += [f"{task.name} has no bound: it has deadlines but no period. --task {task.name}:period=DURATION states "
               "the least time between its jobs." for task in trace.tasks if not task.period]
    if plan:
        blocks.append(f"The bounds come from the file's figures, and hold for any offsets. {plan.description()} "
                      f"The kernel's own time can add up to {duration(plan.overhead)} to a response.")
    elif results:
        blocks.append(f"Costs and critical sections are the longest measured in {duration(trace.end - trace.start)} of "
                      "this run, with the kernel's time. They are no proof of the worst case: other input may take "
                      "longer, and then these bounds do not hold.")
    return blocks
