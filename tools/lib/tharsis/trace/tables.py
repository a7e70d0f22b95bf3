"""The figures of a trace, as rows of text that any format can lay out."""

import statistics
from typing import NamedTuple

from ..explain.events import RESERVED, Policy
from .model import Drift, Mutex, State, Task, Thread, Trace
from .wording import milliseconds

MOST_MUTEXES = 20
UNKNOWN = "-"

_NAME_OF_POLICY = {Policy.fifo: "FIFO", Policy.round_robin: "RR", Policy.time_shared: "OTHER",
                   Policy.sporadic: "SPORADIC", Policy.earliest_deadline: "EDF", Policy.application: "APP",
                   Policy.reserved: "DEADLINE"}


class Table(NamedTuple):
    """The first column holds names, and the others line up on the right."""

    caption: str
    headings: list[str]
    rows: list[list[str]]


Block = Table | str | list[str]  # of a report: a table, a paragraph, or lines that keep their indentation


def scheduling(trace: Trace, thread: Thread) -> str:
    """Its last policy and base priority: `FIFO 30`."""
    return _NAME_OF_POLICY[thread.policy] + f" {trace.names.priority(thread.base)}" * (0 < thread.base < RESERVED)


def _thread_row(thread: Thread) -> list[str]:
    created, first_ran = thread.states[0].start, thread.first_ran()
    times = [thread.time_in(State.running), thread.time_in(State.ready),
             thread.time_in(State.blocked_on_mutex, State.blocked), thread.time_in(State.sleeping), thread.held_back,
             first_ran - created if thread.whole and first_ran is not None else None,
             thread.states[-1].end - created if thread.whole and thread.ended else None]
    return [thread.name, *map(_cell, times)]


def _cell(time: float | None) -> str:
    return UNKNOWN if time is None else milliseconds(time)


def worst_response(task: Task) -> str:
    """With `>` before it if that job never finished."""
    worst = task.worst
    return UNKNOWN if not worst else ">" * (not worst.finished) + milliseconds(worst.response)


def _job_row(task: Task) -> list[str]:
    responses, costs = task.responses, [job.account.cpu for job in task.jobs if job.finished]
    return [task.name, _cell(task.period or None), _cell(task.deadline), str(len(task.judged)), str(len(task.late)),
            _cell(statistics.fmean(responses) if responses else None), worst_response(task), _cell(task.jitter),
            _cell(max((job.account.blocking for job in task.jobs), default=None)),
            f"{statistics.fmean(costs) / task.period:.1%}" if costs and task.period else UNKNOWN]


def _drift_row(name: str, drift: Drift) -> list[str]:
    each = drift.cycle - drift.sleep
    return [name, _cell(drift.sleep), str(drift.turns), _cell(drift.cycle), _cell(each), _cell(each * drift.turns)]


def _mutex_table(trace: Trace) -> Table:
    # A variable that is initialised again and again is one mutex to the programmer.
    lives: dict[tuple[str, str], list[Mutex]] = {}
    for mutex in trace.mutexes:
        if mutex.locks or mutex.waits:
            lives.setdefault((mutex.name(trace.names), mutex.protocol.name), []).append(mutex)
    ranked = sorted(lives.items(), key=lambda item: -sum(sum(mutex.waits) for mutex in item[1]))
    rows = []
    for (name, protocol), mutexes in ranked[:MOST_MUTEXES]:
        waits = [wait for mutex in mutexes for wait in mutex.waits]
        locks, hold = sum(mutex.locks for mutex in mutexes), max(mutex.longest_hold for mutex in mutexes)
        in_library = mutexes[0].in_library
        rows.append([name, protocol, UNKNOWN if in_library else str(locks), str(len(waits)), milliseconds(sum(waits)),
                     milliseconds(max(waits, default=0)), UNKNOWN if in_library else milliseconds(hold)])
    which = f": the {MOST_MUTEXES} most waited for, of {len(ranked):,}" if len(ranked) > MOST_MUTEXES else ""
    return Table(f"Mutex contention (ms){which}",
                 ["mutex", "protocol", "locks", "contended", "total wait", "max wait", "max hold"], rows)


def tables(trace: Trace, threads: list[Thread]) -> list[Table]:
    """Those that have any rows, for these of the trace's threads."""
    which = f": {len(threads):,} of {len(trace.threads):,}" if len(threads) < len(trace.threads) else ""
    every = [
        Table(f"Threads (ms){which}",
              ["thread", "CPU", "waiting", "blocked", "asleep", "held back", "first turn", "turnaround"],
              [_thread_row(thread) for thread in threads]),
        Table("Jobs (ms)", ["thread", "period", "deadline", "jobs", "late", "mean response", "worst response", "jitter",
                            "blocking", "utilisation"], [_job_row(task) for task in trace.tasks[:len(threads)]]),
        Table("Loops on a relative sleep (ms)",
              ["thread", "sleep", "turns", "mean turn", "drift a turn", "drift in all"],
              [_drift_row(thread.name, thread.drift) for thread in threads if thread.drift]),
        _mutex_table(trace),
    ]
    return [table for table in every if table.rows]
