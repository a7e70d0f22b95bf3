"""The threads of a run as the kernel last described them, and the phrases that every report uses of them."""

import functools
from enum import IntEnum
from typing import TypeVar

from ..boot.link import Record
from ..boot.outcome import Outcome
from .calls import Calls
from .events import THROTTLED, Policy, ThreadState, WaitReason
from .names import Names
from .symbols import Place, Symbols
from .text import listed, table

_Enumeration = TypeVar("_Enumeration", bound=IntEnum)

_MOST_ALIKE = 6  # threads that do the same at the same line are shown one by one up to this many
_MOST_BACKTRACES = 6
_LARGEST_THREAD = 2048  # bytes, which a Pthread in libposix/threads/pthread.h does not exceed
# The helper for SIGEV_THREAD and an application's scheduler, while they have nothing to do, are not shown.
_IDLE_HELPERS = (WaitReason.notification, WaitReason.scheduling_event)

_WAITS = {
    WaitReason.sleep: "sleeps",
    WaitReason.mutex: "waits for {object}",
    WaitReason.semaphore: "waits for a post to {object}",
    WaitReason.condition: "waits for a signal on {object}",
    WaitReason.join: "waits for {thread} to end",
    WaitReason.read_lock: "waits to read-lock {object}",
    WaitReason.write_lock: "waits to write-lock {object}",
    WaitReason.barrier: "waits for the others at {object}",
    WaitReason.once: "waits for a one-time initialisation",
    WaitReason.signal: "waits for a signal",
    WaitReason.message: "waits for a message on {object}",
    WaitReason.queue_space: "waits for room in {object}",
    WaitReason.input: "waits for input",
    WaitReason.interrupt: "waits for an interrupt",
    WaitReason.notification: "waits for a notification",
    WaitReason.activation: "is suspended by its scheduler",
    WaitReason.verdict: "waits for a scheduler's answer",
    WaitReason.scheduling_event: "has nothing to decide",
    WaitReason.readable: "waits for something to read from a pipe or other descriptor",
    WaitReason.writable: "waits for room in a pipe",
}

_POLICIES = {
    Policy.fifo: "SCHED_FIFO",
    Policy.round_robin: "SCHED_RR",
    Policy.time_shared: "SCHED_OTHER",
    Policy.sporadic: "SCHED_SPORADIC",
    Policy.earliest_deadline: "SCHED_EDF",
    Policy.application: "SCHED_APP",
    Policy.reserved: "SCHED_DEADLINE",
}


def member(enumeration: type[_Enumeration], value: int) -> _Enumeration | None:
    """None if there is no such member: a program that writes through a wild pointer can damage anything."""
    return enumeration(value) if 0 <= value < len(enumeration) else None


def at(place: Place | None) -> str:
    """` at bank.c:7`, to end a phrase with, or as much of that as is known."""
    return f" {'at' if place.line else 'in'} {place}" if place else ""


class Thread:
    """What a `thread` record says."""

    def __init__(self, record: Record, scene: "Scene") -> None:
        self.record = record
        self._scene = scene
        self.number = record.number("number")
        self.state = member(ThreadState, record.number("state"))
        self.policy = member(Policy, record.number("policy"))
        self.priority = record.number("effective")
        self.cpu = record.number("cpu")
        self.reason = member(WaitReason, record.number("reason", -1))
        self.object = record.number("object")
        self.timed = bool(record.number("timed"))
        self.owner = record.number("owner")  # of the mutex that it waits for, or 0
        self.holds = dict(zip(record.numbers("holds"), record.numbers("taken")))  # where it took each mutex
        # To the kernel a SCHED_DEADLINE thread with no budget is ready, below the idle thread. To a reader it sleeps.
        self.throttled = self.priority == THROTTLED and self.state == ThreadState.ready
        if self.throttled:
            self.state, self.reason, self.timed = ThreadState.blocked, WaitReason.sleep, True

    @property
    def name(self) -> str:
        """What to call it."""
        return self._scene.names.thread(self.number)

    @functools.cached_property
    def calls(self) -> Calls:
        """Its backtrace."""
        calls = Calls.of(self._scene.symbols, self.record, self._scene.release)
        return self._scene.completed(calls) if self is self._scene.running else calls

    @property
    def scheduling(self) -> str:
        """Such as `SCHED_FIFO 20`."""
        policy = _POLICIES[self.policy] if self.policy is not None else "?"
        base, effective = (self._scene.names.priority(self.record.number(name)) for name in ("base", "effective"))
        own = policy if self.policy in (Policy.time_shared, Policy.reserved) else f"{policy} {base}"
        return own if self.priority == self.record.number("base") else f"{own} raised to {effective}"


class Scene:
    """Everything that is known at the moment of a report."""

    def __init__(self, symbols: Symbols, outcome: Outcome) -> None:
        self.symbols = symbols
        self.outcome = outcome
        self.names = Names(symbols, outcome)
        self.release = "ring" not in outcome.latest
        self.ended = {number: Thread(record, self) for number, record in outcome.abandoned.items()}
        described = (Thread(record, self) for _, record in sorted(outcome.threads.items()))
        self.threads = {thread.number: thread for thread in described if thread.reason not in _IDLE_HELPERS}
        self._by_address = {thread.record.number("address"): thread
                            for thread in (*self.ended.values(), *self.threads.values())}

    def end(self, name: str) -> int:
        """A field of the `end` record, or 0 if there was none."""
        return self.outcome.latest["end"].number(name) if "end" in self.outcome.latest else 0

    @property
    def running(self) -> Thread | None:
        """The thread that had the CPU when the run ended."""
        return self.threads.get(self.end("running"))

    def completed(self, calls: Calls) -> Calls:
        """A fault or a stop can come at any instruction, so with those the kernel also sends a scan of the stack."""
        scan = self.outcome.latest.get("fault") or self.outcome.latest.get("stop")
        return calls.completed_by(Calls.of(self.symbols, scan, scanned=True)) if scan else calls

    @functools.cached_property
    def handler(self) -> Calls | None:
        """The calls of the interrupt handler that had the CPU when the run ended."""
        record = self.outcome.latest.get("handler")
        return self.completed(Calls.of(self.symbols, record, self.release)).within_interrupt() if record else None

    def joined(self, queue: int) -> Thread | None:
        """The thread whose end is awaited in a wait queue, which lies just after that thread's address."""
        below = [address for address in self._by_address if 0 <= queue - address < _LARGEST_THREAD]
        return self._by_address[max(below)] if below else None

    def wait(self, reason: WaitReason, queue: int, as_of: int | None = None) -> str:
        """Such as `waits for a post to items`."""
        phrase = _WAITS[reason]
        if reason == WaitReason.join:
            thread = self.joined(queue)
            return phrase.format(thread=thread.name if thread else "a thread")
        return phrase.format(object=self.names.object(queue, as_of)) if "{" in phrase else phrase

    @functools.cached_property
    def _wanted(self) -> dict[int, dict[int, int]]:
        """The mutexes that are waited for, by owner. The release build knows of no others."""
        wanted: dict[int, dict[int, int]] = {}
        for thread in self.threads.values():
            wanted.setdefault(thread.owner, {})[thread.object] = 0
        return wanted

    def held(self, thread: Thread) -> str:
        """Such as `ledger (bank.c:12)`, for each mutex that it holds."""
        mutexes = {**self._wanted.get(thread.number, {}), **thread.holds}
        places = {mutex: self.symbols.place(taken) for mutex, taken in mutexes.items()}
        return listed([self.names.object(mutex) + (f" (taken{at(place)})" if place else "")
                       for mutex, place in places.items()])

    def doing(self, thread: Thread) -> str:
        """What it is doing and where, such as `waits for vault at bank.c:15`."""
        if thread.number in self.ended:
            return "has ended"
        if thread.throttled:
            return f"is throttled{at(thread.calls.place)}, until its next period"
        if thread.state == ThreadState.suspended:
            return f"{_WAITS[WaitReason.activation]}{at(thread.calls.place) if thread.cpu else ', and has never run'}"
        # A thread that a condition has signalled waits for the mutex, and one that was woken may not have left.
        # It still waits if another has taken the mutex meanwhile.
        if thread.reason is not None and (thread.state != ThreadState.ready or thread.owner):
            phrase = self.wait(thread.reason, thread.object)
            if thread.timed and thread.reason != WaitReason.sleep:
                phrase += ", with a timeout,"
            elif not thread.timed and thread.reason == WaitReason.sleep and thread.state == ThreadState.blocked:
                phrase = "waits to be woken"  # on a futex, as std::latch does
        elif thread.state == ThreadState.running or thread is self.running:
            phrase = "is running"
        else:
            phrase = "is ready to go on" if thread.cpu else "is ready, and has never run"
        return (phrase + at(thread.calls.place)).rstrip(",")

    def summary(self, threads: list[Thread], scheduling: bool = False) -> list[str]:
        """A row for each thread. Many that do the same thing share one."""
        alike: dict[object, list[Thread]] = {}
        for thread in threads:
            shape = (thread.record.number("function"), thread.reason, thread.calls.place, thread.priority,
                     thread.reason is None and thread.state, *thread.holds.values())
            alike.setdefault(shape, []).append(thread)
        rows = []
        for group in alike.values():
            shown = group if len(group) <= _MOST_ALIKE else group[:2]
            for thread in shown:
                held = self.held(thread)
                rows.append([thread.name, thread.scheduling * scheduling, f"holds {held}," if held else "",
                             self.doing(thread)])
            if len(shown) < len(group):
                rows.append([f"... and {len(group) - len(shown):,} more like them, up to {group[-1].name}"])
        return table(rows)

    def backtraces(self, threads: list[Thread]) -> list[str]:
        """The calls of those threads of which they say more than one line would. Equal ones are shown once."""
        alike: dict[tuple[Place, ...], list[Thread]] = {}
        for thread in threads:
            if len(thread.calls.places) > 1:
                alike.setdefault(tuple(thread.calls.places), []).append(thread)
        return [line for group in list(alike.values())[:_MOST_BACKTRACES]
                for line in self.backtrace(listed([thread.name for thread in group]), group[0].calls)]

    def backtrace(self, whose: str, calls: Calls) -> list[str]:
        """One backtrace, under its heading."""
        caveat = " (approximate with --release)" if self.release else ""
        return [f"Calls of {whose}, innermost first{caveat}:", *calls.lines()] if calls.places else []
