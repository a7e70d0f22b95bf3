"""Follows the kernel's events one by one, and writes down what each thread and each mutex went through."""

from collections.abc import Callable, Iterable, Iterator

from ..explain.events import (BY_INTERRUPT, IDLE_THREAD, RESERVED, THROTTLED, Entry, Event, Policy, WaitReason,
                              WaitResult)
from .model import (BUDGET, NO_DEADLINE, SIGNAL, Expiry, Hold, Mutex, Protocol, Sleep, Span, State, Thread, Trace, Wait,
                    WakeUp)

# The waits that are not for an object of the program's.
_LABEL_OF_REASON: dict[int, str] = {
    WaitReason.sleep: "",
    WaitReason.join: "a thread to end",
    WaitReason.signal: SIGNAL,
    WaitReason.input: "input",
    WaitReason.interrupt: "an interrupt",
    WaitReason.notification: "a notification",
    WaitReason.activation: "activation",
    WaitReason.verdict: "a scheduler's answer",
    WaitReason.scheduling_event: "an event",
    WaitReason.readable: "something to read",
    WaitReason.writable: "room in a pipe",
}
NOTIFIER = "notifier"  # the thread in libposix/signals/notification.cpp that starts those of SIGEV_THREAD
_POLICIES, _PROTOCOLS = dict(enumerate(Policy)), dict(enumerate(Protocol))


class Replay:
    """Fills in a Trace. After each event, its threads and mutexes stand as they did in the kernel."""

    def __init__(self, trace: Trace) -> None:
        self.now = trace.start
        self.running: Thread | None = None
        self.contended: dict[Mutex, None] = {}  # those that have waiters; a set that keeps its order
        self._trace = trace
        self._threads: dict[int, Thread] = {}
        self._mutexes: dict[int, Mutex] = {}  # the present one at each address
        self._idle = False
        self._cpu_by_base: dict[int, int] = {}  # the CPU time so far of each base priority
        self._cpu_below: dict[Thread, int] = {}  # for threads that have work: that of lower ones, when last seen
        self._contending: set[Thread] = set()  # of those that are blocked on a mutex
        self._throttled: set[Thread] = set()
        self._done_early: set[Thread] = set()  # of those, the ones that gave up the rest of their budget
        self._asked_to_sleep = 0  # the number of the latest `sleep_until`
        self._took_expiry = 0  # and of the latest `timer_taken`
        self._period = 0  # from the latest `period_set`
        self._handlers: dict[Event, Callable[[Thread, Entry], None]] = {
            kind: getattr(self, f"_{kind.name}") for kind in Event if hasattr(self, f"_{kind.name}")}

    def follow(self, events: Iterable[Entry]) -> Iterator[tuple[Thread, Entry]]:
        """Yields each event, and its subject, once it has taken effect."""
        for entry in events:
            self._advance(entry.time)
            thread = self._thread(entry.subject)
            if handler := self._handlers.get(entry.kind):
                handler(thread, entry)
            yield thread, entry
        self._advance(self._trace.end)

    def finish(self) -> None:
        """Closes whatever the end of the run has left open."""
        for thread in self._threads.values():
            self._count_wait(thread)
            self._enter(thread, None)
            for mutex in list(thread.held):
                self._release(thread, mutex)
        self._set_idle(False)
        self._trace.threads = [thread for thread in self._threads.values() if thread.states]

    def _thread(self, number: int) -> Thread:
        if number not in self._threads:
            self._threads[number] = Thread(number, self._trace.names.thread(number))
        return self._threads[number]

    def mutex(self, address: int, initialised: int = 0) -> Mutex:
        """The mutex that is at an address now."""
        if initialised or address not in self._mutexes:
            mutex = self._mutexes[address] = Mutex(address, initialised)
            if self._trace.names.is_library_lock(address):
                mutex.in_library, mutex.protocol = True, Protocol.inherit
            self._trace.mutexes.append(mutex)
        return self._mutexes[address]

    # ---- Time ----

    def _advance(self, time: int) -> None:
        # A wild pointer can damage the ring, and even then time must not run backwards.
        if self.now < time <= self._trace.end:
            if self.running:
                base = self.running.base
                self._cpu_by_base[base] = self._cpu_by_base.get(base, 0) + time - self.now
            self.now = time

    def _count_held_back(self, thread: Thread, has_work: bool) -> None:
        """Called whenever a thread gains work, loses it, or is about to change its base priority."""
        below = sum(time for base, time in self._cpu_by_base.items() if base < thread.base)
        thread.held_back += below - self._cpu_below.pop(thread, below)
        if has_work:
            self._cpu_below[thread] = below

    def _enter(self, thread: Thread, state: State | None, label: str = "") -> None:
        has_work = state is not None and state.has_work
        if has_work != (thread in self._cpu_below):
            self._count_held_back(thread, has_work)
        if thread.state is not None:
            thread.states[-1].end = self.now
            if thread.states[-1].start == self.now:
                thread.states.pop()
        thread.state = state
        if state == State.blocked_on_mutex and thread.wanted:
            thread.states.append(Wait(self.now, self.now, label, state, thread.wanted.owner))
        elif state is not None:
            thread.states.append(Span(self.now, self.now, label, state))

    def _make_ready(self, thread: Thread) -> None:
        if thread not in self._throttled:
            self._enter(thread, State.ready)
        elif thread in self._done_early:
            self._enter(thread, State.sleeping)
        else:
            self._enter(thread, State.blocked, BUDGET)

    def _set_idle(self, idle: bool) -> None:
        if self._idle:
            self._trace.idle[-1].end = self.now
        if idle:
            self._trace.idle.append(Span(self.now, self.now))
        self._idle = idle

    # ---- Scheduling ----

    def _thread_started(self, thread: Thread, entry: Entry) -> None:
        thread.whole, thread.function = entry.number > 0, entry.object
        thread.priorities = [(self.now, thread.base, thread.effective)]
        self._make_ready(thread)
        self._note_wake_up(thread, entry, True)
        if self.running and self.running.name == NOTIFIER and self.running.expiries:
            thread.started_by = self.running.expiries.pop()

    def _thread_ended(self, thread: Thread, _entry: Entry) -> None:
        thread.ended = True
        self._enter(thread, None)

    def _switched(self, thread: Thread, _entry: Entry) -> None:
        if self.running and self.running.state == State.running:
            self._make_ready(self.running)
        elif self.running:
            self._run_until_now(self.running)
        self._set_idle(thread.number == IDLE_THREAD)
        self.running = None if self._idle else thread
        if self._idle:
            return
        self._enter(thread, State.running)
        if (mutex := thread.wanted) and mutex.in_library:
            self._stop_waiting(thread)
            mutex.owner = thread

    def _run_until_now(self, thread: Thread) -> None:
        """A thread that has blocked or ended runs on in the kernel until the switch, as its CPU-time clock does."""
        if thread.ended and thread.states:
            thread.states[-1].end = self.now
        elif len(thread.states) > 1:
            thread.states[-2].end = thread.states[-1].start = self.now

    def _blocked(self, thread: Thread, entry: Entry) -> None:
        if entry.value == WaitReason.mutex:
            self._wait_for(thread, self.mutex(entry.object))
            return
        if entry.value == WaitReason.activation:  # it may have been woken to take a mutex
            self._stop_waiting(thread)
        label = _LABEL_OF_REASON.get(entry.value)
        if label is None:
            label = self._trace.names.object(entry.object, entry.number) if entry.value < len(WaitReason) else "unknown"
        self._enter(thread, State.sleeping if entry.value == WaitReason.sleep else State.blocked, label)
        if entry.value == WaitReason.sleep and entry.number != self._asked_to_sleep + 1:
            thread.relative_sleeps.append(thread.states[-1])

    def _woken(self, thread: Thread, entry: Entry) -> None:
        self._count_wait(thread)
        if entry.value != WaitResult.woken:
            self._stop_waiting(thread)
        joins = bool(thread.states) and thread.states[-1].label == _LABEL_OF_REASON[WaitReason.join]
        if joins and entry.value == WaitResult.woken and self.running:
            thread.states[-1].label = f"{self.running.name} to end"
        self._make_ready(thread)
        self._note_wake_up(thread, entry, joins)

    def _note_wake_up(self, thread: Thread, entry: Entry, starts_or_joins: bool) -> None:
        if entry.actor != BY_INTERRUPT and self.running:
            self._trace.wake_ups.append(WakeUp(self.now, self.running, thread, starts_or_joins))

    def _priority_set(self, thread: Thread, entry: Entry) -> None:
        has_work = thread in self._cpu_below
        self._count_held_back(thread, False)
        # If the effective priority does not simply follow, the next event says so.
        lent = thread.effective if thread.effective > thread.base else self._lent_to(thread)
        thread.base = RESERVED if entry.value & 0xff == THROTTLED else entry.value & 0xff
        thread.policy = _POLICIES.get(entry.value >> 8, Policy.fifo)
        self._set_effective(thread, max(lent, thread.base))
        self._count_held_back(thread, has_work)
        if thread.policy not in (Policy.earliest_deadline, Policy.reserved):
            self._set_deadline(thread, NO_DEADLINE)

    def _lent_to(self, thread: Thread) -> int:
        """The priority that its mutexes give it."""
        ceilings = [mutex.ceiling for mutex in thread.held if mutex.protocol == Protocol.ceiling]
        waiters = [waiter.effective for mutex in self.contended for waiter in mutex.waiters
                   if mutex.owner is thread and mutex.protocol == Protocol.inherit]
        return max(ceilings + waiters, default=0)

    def _urgency_changed(self, thread: Thread, entry: Entry) -> None:
        if entry.value & 0xff == THROTTLED:
            self._set_effective(thread, thread.base)
            self._throttled.add(thread)
            if thread.state == State.ready:
                self._make_ready(thread)
            return
        self._set_effective(thread, entry.value)
        if thread in self._throttled:
            if thread.state is not None and (thread.states[-1].label == BUDGET
                                             or thread.state == State.sleeping and thread in self._done_early):
                self._enter(thread, State.ready)
            self._throttled.remove(thread)
            self._done_early.discard(thread)

    def _set_effective(self, thread: Thread, priority: int) -> None:
        thread.effective = priority
        if not thread.priorities or thread.priorities[-1][1:] != (thread.base, priority):
            thread.priorities.append((self.now, thread.base, priority))

    def _deadline_set(self, thread: Thread, entry: Entry) -> None:
        self._set_deadline(thread, entry.instant)

    def _set_deadline(self, thread: Thread, deadline: int) -> None:
        if deadline != thread.deadline:
            thread.deadline = deadline
            thread.deadlines.append((self.now, deadline))

    def _level_set(self, thread: Thread, entry: Entry) -> None:
        if entry.object:
            self.mutex(entry.object).level = entry.value
        else:
            thread.level = entry.value

    # ---- What shows where jobs begin and end ----

    def _sleep_until(self, thread: Thread, entry: Entry) -> None:
        thread.absolute_sleeps.append(Sleep(self.now, entry.instant, entry.place))
        self._asked_to_sleep = entry.number

    def _yielded(self, thread: Thread, _entry: Entry) -> None:
        if thread.policy == Policy.reserved:
            self._done_early.add(thread)

    def _period_set(self, _thread: Thread, entry: Entry) -> None:
        self._period = max(entry.instant, 1)

    def _relative_deadline_set(self, thread: Thread, entry: Entry) -> None:
        thread.relative_deadline = entry.instant
        if thread.policy == Policy.reserved:
            since = thread.deadline - entry.instant if thread.deadline != NO_DEADLINE else self.now
            thread.reservation = thread.reservation[0] if thread.reservation else since, self._period

    def _timer_taken(self, thread: Thread, entry: Entry) -> None:
        if self._period and entry.instant <= self.now:
            thread.expiries.append(Expiry(self.now, entry.instant, self._period))
            self._took_expiry = entry.number

    def _signal_handled(self, thread: Thread, entry: Entry) -> None:
        if thread.expiries and entry.number == self._took_expiry + 1:
            thread.expiries[-1].by_handler = True

    def _semaphore_taken(self, thread: Thread, entry: Entry) -> None:
        thread.other_locks[entry.object] = entry

    _rwlock_locked = _semaphore_taken

    # ---- Mutexes ----

    def _initialised(self, _thread: Thread, entry: Entry) -> None:
        if entry.value == WaitReason.mutex:
            self.mutex(entry.object, entry.number)

    def _mutex_wanted(self, thread: Thread, entry: Entry) -> None:
        mutex = self.mutex(entry.object)
        if mutex.in_library:
            mutex.owner = self._thread(entry.value) if entry.value else None
        if thread.state == State.blocked:  # on a condition, which has been signalled
            self._wait_for(thread, mutex)

    def _wait_for(self, thread: Thread, mutex: Mutex) -> None:
        if thread.wanted is not mutex:
            self._stop_waiting(thread)
        thread.wanted = mutex
        mutex.waiters[thread] = None
        # A thread that a condition has signalled passes through the queue even when it need not wait.
        if mutex.owner or len(mutex.waiters) > 1:
            self._contending.add(thread)
        self.contended[mutex] = None
        self._enter(thread, State.blocked_on_mutex, mutex.name(self._trace.names))

    def _count_wait(self, thread: Thread) -> None:
        if thread.wanted and thread in self._contending:
            self._contending.remove(thread)
            thread.wanted.waits.append(self.now - thread.states[-1].start)

    def _stop_waiting(self, thread: Thread) -> None:
        mutex, thread.wanted = thread.wanted, None
        if mutex:
            del mutex.waiters[thread]
            if not mutex.waiters:
                del self.contended[mutex]

    def _mutex_locked(self, thread: Thread, entry: Entry) -> None:
        mutex = self.mutex(entry.object)
        self._stop_waiting(thread)
        mutex.owner = thread
        if mutex.in_library:
            return
        mutex.protocol, mutex.ceiling = _PROTOCOLS.get(entry.value >> 8 & 0xff, Protocol.none), entry.value >> 16
        mutex.locks += entry.number > 0
        outer = next((hold for hold, _ in reversed(thread.held.values())), None)
        span = Hold(self.now, self.now, mutex.name(self._trace.names), mutex=mutex, outer=outer)
        thread.held[mutex] = span, entry.place
        thread.holds.append(span)

    def _mutex_unlocked(self, thread: Thread, entry: Entry) -> None:
        self._release(thread, self.mutex(entry.object))

    def _release(self, thread: Thread, mutex: Mutex) -> None:
        mutex.owner = None
        if mutex in thread.held:
            span, _ = thread.held.pop(mutex)
            span.end = self.now
            mutex.longest_hold = max(mutex.longest_hold, span.end - span.start)
