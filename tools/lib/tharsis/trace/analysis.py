"""Turns the outcome of a run into a Trace."""

import itertools
from collections.abc import Iterator, Sequence

from ..boot.outcome import EVENT_SIZE, Outcome
from ..boot.settings import MOST_EVENTS, Settings
from ..explain.events import MAIN_THREAD, Entry, Event, decode
from ..explain.scene import Scene
from ..explain.text import counted
from .findings.deadlines import missed_deadlines
from .findings.inversion import InversionFinder
from .findings.lock_order import LockOrderFinder
from .findings.starvation import starving_threads
from .jobs.accounts import Cpu, fill_account
from .jobs.declarations import Declaration
from .jobs.tasks import find_tasks
from .model import Thread, Trace
from .opening import opening_events
from .replay import Replay
from .schedulers import summaries
from .wording import duration, shorten

LONGEST_TITLE = 80
MOST_FINDINGS_OF_A_KIND = 20


def _overflow_note(trace: Trace, outcome: Outcome, settings: Settings) -> str:
    total = outcome.events_lost + len(outcome.events) // EVENT_SIZE
    wanted = min(total, MOST_EVENTS)
    remedy = f"--events {wanted}"
    # The kernel gives the ring at most half of the memory that is free.
    if (memory := 2 * wanted * EVENT_SIZE // 2**20 + 32) > settings.memory:
        remedy += f" --memory {memory}"
    return (f"The event ring overflowed: the first {outcome.events_lost:,} of {counted(total, 'event')} are missing, "
            f"which is the first {duration(trace.start)} of {duration(trace.end)}. Figures and findings cover the "
            f"rest. To keep {'them all' if wanted == total else 'as many as possible'}, add {remedy}.")


def _in_order_of_rows(threads: list[Thread]) -> list[Thread]:
    """The most urgent first. If main runs one group of threads after another, each group stays together."""
    group_of: dict[Thread, int] = {}
    groups, last_end = 0, -1
    for thread in sorted(threads, key=lambda thread: thread.states[0].start):
        if thread.number != MAIN_THREAD:
            groups += thread.states[0].start > last_end
            group_of[thread], last_end = groups, max(last_end, thread.states[-1].end)
    return sorted(threads, key=lambda thread: (group_of.get(thread, 0) * (groups > 1), -thread.base, thread.number))


def _counted_from(origin: int, events: list[Entry]) -> Iterator[Entry]:
    for entry in events:
        if entry.kind in (Event.sleep_until, Event.deadline_set):
            high, low = divmod(max(entry.instant - origin, 0), 2**32)
            entry = entry._replace(object=low, value=high)
        yield entry._replace(time=max(entry.time - origin, 0))


def analyse(title: str, scene: Scene, settings: Settings, declarations: Sequence[Declaration] = (),
            origin: int = 0) -> Trace:
    """The scene is that of the end of a run, and must have events.

    For a task file, `origin` is the moment that counts as time 0, and main, which only starts the tasks, is left out.
    """
    outcome, names = scene.outcome, scene.names
    events = decode(outcome)
    # The time limit may strike while the newest event is half written over the oldest.
    if len(events) > 1 and events[0].time > events[1].time:
        del events[0]
    end = scene.end("time") or events[-1].time
    if origin:
        events, end = list(_counted_from(origin, events)), max(end - origin, 1)
    start = min(events[0].time, end - 1) if outcome.events_lost else 0
    trace = Trace(shorten(title, LONGEST_TITLE), scene, events, start, end)

    replay = Replay(trace)
    inversions, lock_orders = InversionFinder(replay, names), LockOrderFinder(replay, names)
    opening = opening_events(events, outcome.threads) if outcome.events_lost else ()
    subjects = {}
    for thread, entry in replay.follow(itertools.chain(opening, events)):
        subjects[thread.number] = thread
        inversions.see(thread, entry)
        lock_orders.see(thread, entry)
    for number in sorted(subjects.keys() & outcome.threads.keys()):
        lock_orders.see_end(subjects[number], outcome.threads[number])
    replay.finish()
    trace.threads = _in_order_of_rows([thread for thread in trace.threads
                                       if not origin or thread.number != MAIN_THREAD])
    find_tasks(trace, list(declarations))
    cpu = Cpu(trace)
    for job in (job for task in trace.tasks for job in task.jobs):
        fill_account(job, cpu)

    if outcome.events_lost:
        trace.notes.append(_overflow_note(trace, outcome, settings))
    for findings in (inversions.findings(), list(missed_deadlines(trace)), list(starving_threads(trace, cpu)),
                     list(lock_orders.findings())):
        trace.findings += findings[:MOST_FINDINGS_OF_A_KIND]
        if left_out := findings[MOST_FINDINGS_OF_A_KIND:]:
            trace.notes.append(f"Not shown: {counted(len(left_out), 'more finding')} of {left_out[0].kind}.")
    trace.notes += summaries(trace)
    if lock_orders.gave_up:
        trace.notes.append("This program nests its mutexes in too many ways to check them all.")
    return trace
