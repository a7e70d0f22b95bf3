"""Where each job's time went, in figures and in words."""

import bisect
from collections.abc import Iterator
from typing import TypeVar

from ...explain.text import listed
from ..model import Account, Job, Protocol, Span, State, Thread, Trace, Wait
from ..wording import duration, milliseconds
from .history import has_work

LONGEST_LATENCY = 1_000_000  # from a release to its wake-up
LIBRARY_LOCK = "a lock of the C library"

Key = TypeVar("Key")


def _add(times: dict[Key, int], key: Key, time: int) -> None:
    times[key] = times.get(key, 0) + time


class Cpu:
    """Who had the CPU, and when."""

    def __init__(self, trace: Trace) -> None:
        self.turns = sorted(((span.start, span.end, thread) for thread in trace.threads for span in thread.states
                             if span.state == State.running), key=lambda turn: turn[0])
        self._ends = [end for _, end, _ in self.turns]

    def between(self, start: int, end: int) -> Iterator[tuple[int, int, Thread | None]]:
        """The pieces of a stretch of time, each with its thread, or with None if the CPU was idle."""
        index = bisect.bisect_right(self._ends, start)
        while start < end:
            since, until, thread = self.turns[index] if index < len(self.turns) else (end, end, None)
            if since > start:
                yield start, min(since, end), None
            if since < end and until > start:
                yield max(since, start), min(until, end), thread
            start, index = max(until, start), index + 1

    def shares(self, start: int, end: int) -> dict[Thread, int]:
        """How long each thread ran in a stretch of time."""
        times: dict[Thread, int] = {}
        for since, until, thread in self.between(start, end):
            if thread:
                _add(times, thread, until - since)
        return times


def _is_less_urgent(thread: Thread, other: Thread, time: int) -> bool:
    """Leaving aside what mutexes lend."""
    base, others_base = thread.priorities_at(time)[0], other.priorities_at(time)[0]
    return base < others_base if base != others_base else thread.deadline_at(time) > other.deadline_at(time)


def _raising_mutex(thread: Thread, time: int, priority: int) -> str:
    """What let a thread keep the CPU from a more urgent one of this priority, if a mutex did."""
    base, effective = thread.priorities_at(time)
    if effective < priority:
        return ""
    index = bisect.bisect_right(thread.holds, time, key=lambda hold: hold.start)
    hold = thread.holds[index - 1] if index else None
    while hold and (hold.end <= time or not hold.mutex or hold.mutex.protocol == Protocol.none):
        hold = hold.outer
    return hold.label if hold else LIBRARY_LOCK * (effective > base)


def _charge(account: Account, thread: Thread, span: Span, piece: tuple[int, int, Thread | None]) -> None:
    """For a piece of time in which a thread was ready or blocked on a mutex."""
    start, end, runner = piece
    middle, length = (start + end) // 2, end - start
    owner = span.owner if isinstance(span, Wait) else None
    if runner and runner is not owner and not _is_less_urgent(runner, thread, middle):
        _add(account.preempted, runner, length)
    elif span.state == State.blocked_on_mutex:
        _add(account.blocked, (owner, span.label), length)
        if runner and runner is not owner:
            _add(account.intruders, runner, length)
    elif runner and (mutex := _raising_mutex(runner, middle, thread.priorities_at(middle)[0])):
        _add(account.blocked, (runner, mutex), length)
    else:
        account.latency += length


def fill_account(job: Job, cpu: Cpu) -> None:
    """Goes through its thread's states from its start to its finish."""
    account, thread, begun = job.account, job.thread, False
    states = thread.states
    account.preempted = cpu.shares(job.start, min(states[0].start, job.finish))  # before the thread was created
    index = max(bisect.bisect_right(states, job.start, key=lambda span: span.start) - 1, 0)
    while index < len(states) and states[index].start < job.finish:
        span, index = states[index], index + 1
        start, end = max(span.start, job.start), min(span.end, job.finish)
        begun |= has_work(span)
        if span.state == State.running:
            account.cpu += end - start
        elif span.state.has_work:
            for piece in cpu.between(start, end):
                _charge(account, thread, span, piece)
        elif begun or end - start > LONGEST_LATENCY:
            _add(account.waited, span.label, end - start)
        else:
            account.latency += end - start


def chief(times: dict[Key, int], least: float) -> list[tuple[Key, int]]:
    """The longest first, without those that would only distract."""
    return sorted(((key, time) for key, time in times.items() if time >= least), key=lambda item: -item[1])


def with_times(times: list[tuple[Thread, int]]) -> str:
    """`fast (5.00 ms) and middle (3.00 ms)`."""
    return listed([f"{thread.name} ({duration(time)})" for thread, time in times], most=6)


def explain(job: Job) -> str:
    """Why it took as long as it did."""
    account, least = job.account, max(job.response / 200, 1)
    when = f"The job that was released at {milliseconds(job.release)} ms and due at {milliseconds(job.deadline)} ms"
    if not job.finished and job.start == job.finish:
        return f"{when} never began, as an earlier one was still unfinished."
    sentences = [f"{when} {'finished' if job.finished else 'was still unfinished'} at {milliseconds(job.finish)} ms."]
    if job.start - job.release >= least:
        cause = ("its thread did not yet exist" if job.start <= job.thread.states[0].start else
                 "its loop had drifted" if job.thread.drift else "its thread was still busy with what came before")
        sentences.append(f"It began {duration(job.start - job.release)} late, as {cause}.")
    sentences.append(f"It ran for {duration(account.cpu)}." if account.cpu else "It never got the CPU.")
    if preempters := chief(account.preempted, least):
        sentences.append(f"It gave way to {with_times(preempters)}.")
    sentences += [f"It was blocked for {duration(time)} on {mutex}{f', which {owner.name} held' if owner else ''}."
                  for (owner, mutex), time in chief(account.blocked, least)[:4]]
    if intruders := chief(account.intruders, least):
        sentences.append(f"Meanwhile the CPU went to {with_times(intruders)}.")
    sentences += [f"It waited {duration(time)} for {label}." if label else f"It slept for {duration(time)}."
                  for label, time in chief(account.waited, least)[:4]]
    return " ".join(sentences)
