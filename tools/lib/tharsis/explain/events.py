"""The kernel's events (see docs/maintainers/protocol.md). Each enumeration mirrors the one in a kernel header."""

import gc
import re
import struct
from enum import IntEnum, auto
from typing import NamedTuple

from ..boot.outcome import EVENT_SIZE, Outcome

IDLE_THREAD = 0
MAIN_THREAD = 1
RESERVED = 100  # the priority of a SCHED_DEADLINE thread
THROTTLED = 0xfe  # and while it waits for its next period
BY_INTERRUPT = 0xffffffff  # the actor of what an interrupt handler does

_LAYOUT = struct.Struct("<q6I")
_OBJECT_AND_PLACE = struct.Struct("<16xI8xI")
_OFFSET_OF_KIND = 8


class Event(IntEnum):
    """From kernel/events.h."""

    thread_started = 0
    thread_ended = auto()
    thread_named = auto()
    switched = auto()
    yielded = auto()
    blocked = auto()
    woken = auto()
    priority_set = auto()
    urgency_changed = auto()
    deadline_set = auto()
    sleep_until = auto()
    initialised = auto()
    mutex_wanted = auto()
    mutex_locked = auto()
    mutex_unlocked = auto()
    semaphore_posted = auto()
    semaphore_taken = auto()
    condition_signalled = auto()
    condition_broadcast = auto()
    rwlock_locked = auto()
    rwlock_unlocked = auto()
    signal_handled = auto()
    interrupt = auto()
    period_set = auto()
    relative_deadline_set = auto()
    timer_taken = auto()
    level_set = auto()
    scheduler_told = auto()
    scheduler_acted = auto()
    urgency_set = auto()


class WaitReason(IntEnum):
    """From kernel/events.h."""

    sleep = 0
    mutex = auto()
    semaphore = auto()
    condition = auto()
    join = auto()
    read_lock = auto()
    write_lock = auto()
    barrier = auto()
    once = auto()
    signal = auto()
    message = auto()
    queue_space = auto()
    input = auto()
    interrupt = auto()
    notification = auto()
    readable = auto()
    writable = auto()
    activation = auto()
    verdict = auto()
    scheduling_event = auto()


class WaitResult(IntEnum):
    """From kernel/thread.h."""

    woken = 0
    timed_out = auto()
    interrupted = auto()


class Policy(IntEnum):
    """From kernel/thread.h."""

    fifo = 0
    round_robin = auto()
    time_shared = auto()
    sporadic = auto()
    earliest_deadline = auto()
    reserved = auto()
    application = auto()


class ThreadState(IntEnum):
    """From kernel/thread.h."""

    created = 0
    ready = auto()
    running = auto()
    blocked = auto()
    ended = auto()
    suspended = auto()


class FaultKind(IntEnum):
    """From arch/x86/machine.h."""

    read = 0
    write = auto()
    read_only = auto()
    stack_overflow = auto()
    division = auto()
    floating_point = auto()
    instruction = auto()
    protection = auto()
    breakpoint = auto()


class Slip(IntEnum):
    """From kernel/report/slip.h."""

    scheduling_ignored = 0
    unlock_not_owner = auto()
    wait_without_mutex = auto()
    lock_above_ceiling = auto()
    never_initialised = auto()
    used_after_destroy = auto()
    used_as_copy = auto()
    initialised_in_use = auto()
    destroyed_in_use = auto()
    thread_unknown = auto()
    thread_joined = auto()
    thread_detached = auto()
    result_on_stack = auto()
    lock_in_handler = auto()
    library_in_handler = auto()
    threads_unfinished = auto()


class Entry(NamedTuple):
    """One event of a run."""

    number: int  # from 1, counting those that the ring has lost
    time: int  # nanoseconds since the start
    kind: Event
    subject: int  # the thread that it happened to
    object: int
    value: int
    actor: int  # the thread that was running, or BY_INTERRUPT
    place: int  # a return address in the program's own code, or 0

    @property
    def instant(self) -> int:
        """The time that a deadline_set, a sleep_until or the like carries."""
        return self.object | self.value << 32


def decode(outcome: Outcome, last: int | None = None) -> list[Entry]:
    """The events that the ring held, oldest first: all of them, or only the `last` so many."""
    skipped = 0 if last is None else max(len(outcome.events) // EVENT_SIZE - last, 0)
    rows = _LAYOUT.iter_unpack(memoryview(outcome.events)[skipped * EVENT_SIZE:])
    kinds, make = list(Event), tuple.__new__
    # The collector would search the growing list again and again, which takes most of the time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        # A program that writes through a wild pointer can damage the ring, so a kind may be unknown.
        return [make(Entry, (number, time, kinds[kind], subject, address, value, actor, place))
                for number, (time, kind, subject, address, value, actor, place)
                in enumerate(rows, outcome.events_lost + skipped + 1) if kind < len(kinds)]
    finally:
        if collecting:
            gc.enable()


def _entry(outcome: Outcome, index: int) -> Entry | None:
    time, kind, *rest = _LAYOUT.unpack_from(outcome.events, index * EVENT_SIZE)
    return Entry(outcome.events_lost + index + 1, time, Event(kind), *rest) if kind < len(Event) else None


def oldest(outcome: Outcome) -> Entry | None:
    """The first event that the ring still held."""
    return _entry(outcome, 0) if outcome.events else None


def of_kinds(outcome: Outcome, *kinds: Event) -> list[Entry]:
    """The events of some kinds, found without decoding the others."""
    column = outcome.events[_OFFSET_OF_KIND::EVENT_SIZE]
    matches = re.finditer(b"[" + re.escape(bytes(kinds)) + b"]", column)
    return [entry for match in matches if (entry := _entry(outcome, match.start()))]


def first_uses(outcome: Outcome) -> dict[int, Entry]:
    """For each object, the first event in which the program's own code did something with it."""
    firsts: dict[int, int] = {}
    for index, (address, place) in enumerate(_OBJECT_AND_PLACE.iter_unpack(outcome.events)):
        if place:
            firsts.setdefault(address, index)
    return {address: entry for address, index in firsts.items() if (entry := _entry(outcome, index))}
