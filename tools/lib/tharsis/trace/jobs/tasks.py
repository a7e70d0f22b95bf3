"""Finds each thread's jobs, or the reason why it cannot be judged."""

import statistics

from ...explain.events import Policy
from ...explain.text import listed
from ..model import Job, Task, Thread, Trace
from ..replay import NOTIFIER
from ..wording import duration
from . import patterns
from .declarations import Declaration, declared_for, plain_name
from .history import History

MOST_WAITING_JOBS = 10_000
MOST_NAMES = 12
CUT_SHORT = "the same function as a periodic thread's, but the run ended before a period showed"


def _timer_period(thread: Thread) -> int:
    periods = {expiry.period for expiry in thread.expiries}
    return periods.pop() if len(periods) == 1 else 0


def _recognise(history: History, declared: Declaration, epochs: list[int]) -> tuple[list[Job], int]:
    """The jobs and their period."""
    thread = history.thread
    sleeps, period = patterns.loop_of_sleeps(history)
    stated = declared.period or (thread.reservation[1] if thread.reservation else 0)
    if thread.deadlines and not thread.reservation:
        period = stated or period or _timer_period(thread)
        jobs = patterns.jobs_under_deadlines(history, period)
        return jobs, period or patterns.regular_gap([job.deadline for job in jobs])
    if len(thread.expiries) > len(sleeps):
        if jobs := patterns.jobs_of_a_timer(history) if _timer_period(thread) else []:
            return jobs, declared.period or _timer_period(thread)
    elif sleeps:
        if len(sleeps) == 1:
            period = patterns.period_of_one_sleep(history, sleeps[0], epochs)
        if period := stated or period:
            return patterns.jobs_between_sleeps(history, sleeps, period), period
    deadline = declared.deadline or thread.relative_deadline or stated
    if not deadline or not any(declared[1:]) and thread.reservation and len(history.stretches(0, history.end)) < 2:
        return [], 0
    return patterns.jobs_between_waits(history, stated, deadline), stated


def _task(history: History, declared: Declaration, epochs: list[int]) -> Task | None:
    thread = history.thread
    if declared.releases is not None:
        return Task(thread.name, patterns.planned_jobs(history, declared.releases, declared.deadline),
                    declared.period, declared.deadline)
    jobs, period = _recognise(history, declared, epochs)
    if not jobs:
        return None
    if thread.deadlines and not thread.reservation:
        stated, usual = declared.deadline, statistics.median_low(job.deadline - job.release for job in jobs)
    else:
        stated, usual = declared.deadline or thread.relative_deadline or declared.period, period
    for job in jobs if stated else ():
        job.deadline = job.release + stated
    task = Task(thread.name, jobs, period, stated or max(round(usual, -3), 1))
    task.guessed = 0 < len(thread.absolute_sleeps) < 3 and not (declared.period or thread.deadlines or thread.expiries)
    # Releases go on behind a job that never finishes.
    if period and not jobs[-1].finished:
        jobs += [history.job(release, release + task.deadline, history.end, history.end)
                 for release in range(jobs[-1].release + period, history.end, period)[:MOST_WAITING_JOBS]]
    return task


def _tasks_of_timers(trace: Trace, declarations: list[Declaration]) -> list[Task]:
    """Under SIGEV_THREAD each job is a thread of its own."""
    tasks: dict[tuple[str, int], Task] = {}
    for thread in sorted(trace.threads, key=lambda thread: thread.number):
        if expiry := thread.started_by:
            name = plain_name(thread.name)
            deadline = declared_for(name, declarations).deadline or expiry.period
            thread.jobs = [History(trace, thread).job(expiry.time, expiry.time + deadline, 0, thread.states[-1].end)]
            tasks.setdefault((name, expiry.period), Task(name, [], expiry.period, deadline)).jobs += thread.jobs
    return list(tasks.values())


def _reason(trace: Trace, thread: Thread) -> str:
    """It reads after a list of names."""
    if thread.first_ran() is None:
        return "never ran"
    if thread.drift:
        sleep, _, cycle = thread.drift
        return (f"a loop on a relative sleep of {duration(sleep)}, which takes {duration(cycle)} a turn. If the sleep "
                f"is meant as its period, it drifts by {duration(cycle - sleep)} each time")
    if thread.relative_sleeps and (period := patterns.period_of_computed_sleeps(History(trace, thread))):
        return f"a loop that works out its relative sleeps, and wakes every {duration(period)} without drifting"
    if thread.expiries:
        return ("a timer's handler only interrupts other work" if _timer_period(thread)
                else "driven by timers of different periods")
    if thread.reservation:
        return "no sched_yield or sleep ends a job"
    if thread.absolute_sleeps:
        return "too few absolute sleeps to show a period" if len(thread.absolute_sleeps) < 3 else \
            "absolute sleeps that are not evenly spaced"
    if thread.policy == Policy.sporadic:
        return "a sporadic server has no deadlines"
    return "no absolute sleep, periodic timer or EDF deadline shows a period"


def find_tasks(trace: Trace, declarations: list[Declaration]) -> None:
    """Fills in the trace's `tasks` and `unjudged`, and each thread's `jobs` and `drift`."""
    tasks: dict[Thread, Task] = {task.jobs[0].thread: task for task in _tasks_of_timers(trace, declarations)}
    epochs: list[int] = []
    # A thread with few sleeps may need the others' first releases, so it comes after them.
    for thread in sorted(trace.threads, key=lambda thread: -len(thread.absolute_sleeps)):
        declared = declared_for(thread.name, declarations)
        if thread.started_by or not (thread.absolute_sleeps or thread.relative_sleeps or thread.expiries
                                     or thread.deadlines or thread.relative_deadline or any(declared[1:])):
            continue
        history = History(trace, thread)
        thread.drift = patterns.drift_of(history)
        if task := _task(history, declared, epochs):
            tasks[thread], thread.jobs = task, task.jobs
            epochs += [job.release for job in task.jobs[:1]]
            if thread.absolute_sleeps or thread.expiries:
                thread.drift = None  # those sleeps are within its jobs
    trace.tasks = [tasks[thread] for thread in trace.threads if thread in tasks]

    reasons: dict[str, list[str]] = {}
    siblings = set(trace.siblings_of_tasks())
    for thread in trace.threads:
        is_real_time = any(base for _, base, _ in thread.priorities) or any(declared_for(thread.name, declarations)[1:])
        if is_real_time and thread not in tasks and not thread.jobs and thread.name != NOTIFIER:
            reasons.setdefault(CUT_SHORT if thread in siblings else _reason(trace, thread), []).append(thread.name)
    trace.unjudged = [f"{listed(names, MOST_NAMES)}: {reason}." for reason, names in reasons.items()]
