"""Finds the jobs that missed their deadlines."""

from collections.abc import Iterator

from ...explain.text import counted
from ..jobs.accounts import explain
from ..model import BUDGET, Finding, Job, Span, Task, Trace
from ..wording import duration

MOST_EXPLAINED = 4


def _advice(task: Task, job: Job) -> str:
    account = job.account
    if BUDGET in account.waited:
        return "It spent its SCHED_DEADLINE runtime before its work was done. It needs more runtime, or less work."
    if job.thread.drift:
        return "A relative sleep counts from the end of the work. Use clock_nanosleep with TIMER_ABSTIME."
    if account.cpu > task.deadline:
        return "That job's own work is longer than its deadline, so no priority would save it."
    return "`tharsis analyse` says whether other priorities, a protocol or less work would save it."


def missed_deadlines(trace: Trace) -> Iterator[Finding]:
    """One for each task that was ever late."""
    for task in trace.tasks:
        if not (late := task.late):
            continue
        first, worst = late[0], max(late, key=lambda job: job.finish - job.deadline)
        extent = "at least " if not worst.finished else "up to " * (len(late) > 1)
        period = f"It has a period of {duration(task.period)}, and each" if task.period else "Each"
        due = "when the next is released" if task.deadline == task.period else \
            f"{duration(task.deadline)} after its release"
        shown = late[:MOST_EXPLAINED] if worst in late[:MOST_EXPLAINED] else [*late[:MOST_EXPLAINED - 1], worst]
        details = [explain(job) for job in shown]
        if len(late) > len(shown):
            details.append(f"The page and the JSON explain all {len(late):,} misses.")
        if task.guessed:
            details.append(f"Its period is taken from only {counted(len(first.thread.absolute_sleeps), 'sleep')}. "
                           "If it is not periodic, this is no miss; if the period is another, --task states it.")
        yield Finding(
            "missed deadline",
            f"{task.name} was late in {len(late):,} of {counted(len(task.judged), 'job')}, "
            f"by {extent}{duration(worst.finish - worst.deadline)}. {period} job is due {due}.",
            details, _advice(task, first), trace.event_at(first.deadline),
            [(job.thread, Span(max(job.deadline, job.start, trace.start), job.finish, "late"))
             for job in late if job is first or job.start < job.finish],
            fault=not (task.guessed and first.thread.ended), view=Span(first.release, first.finish))
