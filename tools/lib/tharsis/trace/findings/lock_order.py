"""Finds orders of locking that could deadlock under another schedule.

A thread that locks one mutex while it holds another makes a step from the held one to the new one. A cycle of
steps is a deadlock waiting to happen, if its threads can all be in the middle of their steps at once.
"""

from collections import Counter, deque
from collections.abc import Iterator
from typing import NamedTuple

from ...boot.link import Record
from ...explain.events import BY_INTERRUPT, Entry, Event, Policy
from ...explain.names import Names
from ...explain.text import counted, listed
from ..model import Finding, Mutex, Protocol, Span, State, Thread
from ..replay import Replay

# Finding every cycle takes exponential time, so the search has limits.
MOST_TRIES = 1_000_000
MOST_PATHS_TO_A_MUTEX = 4
MOST_NESTING = 16  # only this many of a thread's newest mutexes begin steps
MOST_LINES = 8

Gate = Mutex | int  # a mutex, or the address of a read-write lock


class _Step(NamedTuple):
    thread: Thread
    held: Mutex
    wanted: Mutex
    places: tuple[int, int]  # where it locked each
    gates: frozenset[Gate]  # all that it had to itself
    read_locks: frozenset[Gate]
    semaphores: frozenset[int]  # of which it had taken a unit
    priority: int
    shield: int  # since it locked `held`, no thread of up to this priority could have run

    def can_overlap(self, other: "_Step") -> bool:
        """Whether two threads can be in the middle of these at the same time."""
        return (self.thread is not other.thread and self.gates.isdisjoint(other.gates)
                and self.gates.isdisjoint(other.read_locks) and other.gates.isdisjoint(self.read_locks))


def _lived_together(threads: list[Thread]) -> bool:
    return max(thread.states[0].start for thread in threads) < min(thread.states[-1].end for thread in threads)


class LockOrderFinder:
    """Watches a replay."""

    def __init__(self, replay: Replay, names: Names) -> None:
        self.gave_up = False
        self._replay = replay
        self._names = names
        self._steps: dict[_Step, tuple[int, Span]] = {}  # and the event and the time at which each was first made
        self._last_pause: dict[Thread, int] = {}  # when each last blocked or yielded
        self._last_wanted: dict[Thread, Entry] = {}
        self._read_write_locks: dict[Thread, dict[Gate, bool]] = {}  # held, and whether for writing
        self._units: dict[Thread, Counter[int]] = {}  # taken from each semaphore, and not yet given back
        self._capacity = Counter[int]()  # the highest count of each semaphore
        self._given_back: dict[int, bool] = {}  # whether each post of a semaphore was by a thread that had a unit
        self._tries = 0

    def see(self, thread: Thread, entry: Entry) -> None:
        """Called after each event."""
        kind, address = entry.kind, entry.object
        # A try-lock never waits, and a timed lock not for ever.
        if kind == Event.mutex_locked and len(thread.held) > 1 and entry.number and not entry.value & 0xff:
            self._note_steps(thread, entry)
        elif kind == Event.mutex_wanted:
            self._last_wanted[thread] = entry
        elif kind in (Event.blocked, Event.yielded):
            self._last_pause[thread] = entry.time
        elif kind == Event.rwlock_locked:
            self._read_write_locks.setdefault(thread, {})[address] = bool(entry.value)
        elif kind == Event.rwlock_unlocked:
            self._read_write_locks.get(thread, {}).pop(address, None)
        elif kind in (Event.semaphore_taken, Event.semaphore_posted):
            units = self._units.setdefault(thread, Counter())
            self._capacity[address] = max(self._capacity[address], entry.value + 1)
            if kind == Event.semaphore_posted:
                self._given_back[address] = self._given_back.get(address, True) and units[address] > 0
            units[address] += 1 if kind == Event.semaphore_taken else -1
            if units[address] <= 0:
                del units[address]

    def see_end(self, thread: Thread, record: Record) -> None:
        """A thread that is left waiting for a mutex has made a step too."""
        entry = self._last_wanted.get(thread)
        if entry and entry.number and thread.state == State.blocked_on_mutex and not record.number("timed"):
            self._note_steps(thread, entry)

    def _note_steps(self, thread: Thread, entry: Entry) -> None:
        if entry.actor == BY_INTERRUPT or not thread.states:
            return  # a handler cannot wait, and its locks are not those of the thread that it interrupted
        wanted = self._replay.mutex(entry.object)
        holding = [mutex for mutex in thread.held if mutex is not wanted][-MOST_NESTING:]
        locks = self._read_write_locks.get(thread, {})
        gates = frozenset([*holding, *(lock for lock, writing in locks.items() if writing)])
        read_locks, semaphores = frozenset(locks) - gates, frozenset(self._units.get(thread, ()))
        level = thread.base
        for mutex in holding:
            span, place = thread.held[mutex]
            level = max(level, mutex.ceiling if mutex.protocol == Protocol.ceiling else 0)
            sliced = thread.policy == Policy.round_robin or level == 0
            shield = -1 if self._last_pause.get(thread, -1) >= span.start else level - sliced
            step = _Step(thread, mutex, wanted, (place, entry.place), gates, read_locks, semaphores,
                         thread.base, shield)
            if step not in self._steps:
                self._steps[step] = entry.number, Span(span.start, entry.time, "lock order")

    # ---- The search ----

    def _steps_from(self) -> dict[Mutex, list[_Step]]:
        """Leaves out the mutexes that no cycle leads to, which in a program that keeps to one order is all."""
        steps: dict[Mutex, list[_Step]] = {}
        for step in self._steps:
            steps.setdefault(step.held, []).append(step)
        arrivals = Counter(step.wanted for step in self._steps)
        unreached = [mutex for mutex in steps if not arrivals[mutex]]
        for mutex in unreached:
            for step in steps.pop(mutex, []):
                arrivals[step.wanted] -= 1
                if not arrivals[step.wanted]:
                    unreached.append(step.wanted)
        return steps

    def _is_safe(self, cycle: list[_Step]) -> bool:
        # Threads of one FIFO priority do not preempt each other either, but only a ceiling shows that it is meant.
        if any(isinstance(gate, Mutex) and gate.protocol == Protocol.ceiling for step in cycle for gate in step.gates):
            if all(step.shield >= other.priority for step in cycle for other in cycle if other is not step):
                return True
        # A semaphore that lets in fewer threads than the cycle needs, as for the dining philosophers.
        if any(self._given_back.get(semaphore) and inside > self._capacity[semaphore]
               for semaphore, inside in Counter(semaphore for step in cycle for semaphore in step.semaphores).items()):
            return True
        # A std::mutex begins and ends without an event, so in memory that is reused one address may be several.
        return any(not step.held.initialised and not self._names.symbols.symbol(step.held.address)
                   for step in cycle) and not _lived_together([step.thread for step in cycle])

    def _cycle_through(self, first: _Step, steps_from: dict[Mutex, list[_Step]]) -> list[_Step]:
        """The shortest that could deadlock, if there is one."""
        paths, arrivals = deque([[first]]), Counter[Mutex]()
        while paths and not self.gave_up:
            path = paths.popleft()
            for step in steps_from.get(path[-1].wanted, []):
                self._tries += 1
                if not all(step.can_overlap(earlier) for earlier in path):
                    continue
                if step.wanted is first.held:
                    if not self._is_safe([*path, step]):
                        return [*path, step]
                elif arrivals[step.wanted] < MOST_PATHS_TO_A_MUTEX:
                    arrivals[step.wanted] += 1
                    paths.append([*path, step])
            self.gave_up = self._tries > MOST_TRIES
        return []

    def findings(self) -> Iterator[Finding]:
        """When the replay is over. Lines of the program that are in one finding start no other."""
        steps_from = self._steps_from()
        # What the steps to each mutex have in common. It rules most searches out before they begin.
        gates: dict[Mutex, frozenset[Gate]] = {}
        threads: dict[Mutex, set[Thread]] = {}
        for step in self._steps:
            gates[step.wanted] = gates.get(step.wanted, step.gates) & step.gates
            threads.setdefault(step.wanted, set()).add(step.thread)

        reported: set[tuple[int, int]] = set()
        for step in self._steps:
            if step.held in steps_from and step.places not in reported and threads[step.held] != {step.thread} \
                    and step.gates.isdisjoint(gates[step.held]):
                if cycle := self._cycle_through(step, steps_from):
                    reported.update(step.places for step in cycle)
                    yield self._describe(cycle)

    def _describe(self, cycle: list[_Step]) -> Finding:
        def where(mutex: Mutex, address: int) -> str:
            place = self._names.symbols.place(address)
            return mutex.name(self._names) + (f" ({place})" if place else "")

        threads = [step.thread for step in cycle]
        lines = [f"{step.thread.name} holds {where(step.held, step.places[0])} and locks "
                 f"{where(step.wanted, step.places[1])}" for step in cycle[:MOST_LINES]]
        if len(cycle) > MOST_LINES:
            lines.append(f"and so on, for {counted(len(cycle) - MOST_LINES, 'more thread')}")
        condition = "" if _lived_together(threads) else ", if they ever ran at the same time"
        return Finding(
            "lock order", f"{listed([thread.name for thread in threads])} could deadlock{condition}.", lines,
            "Take the mutexes in one order, or give them a priority ceiling.",
            self._steps[cycle[0]][0], [(step.thread, self._steps[step][1]) for step in cycle], fault=True)
