"""Explains a cycle of mutexes when it forms, and a run in which no thread can ever go on."""

import itertools
from collections.abc import Iterator

from . import events, stranded
from .circles import explain_circle, find_circle, in_handler
from .events import Entry, Event, WaitReason
from .history import doer, last_events
from .scene import Scene, Thread, at
from .text import counted, listed, paragraph

_MOST_CLUES = 6

_ADVICE = {
    WaitReason.semaphore: "Check the count given to sem_init, and that every wait has its post on every path.",
    WaitReason.condition: "A condition does not remember a signal. Wait in a loop that tests a shared variable, and "
                          "signal after each change to it, or broadcast if several threads wait.",
    WaitReason.barrier: "Check that a barrier's count is the number of threads that reach it, in every round.",
    WaitReason.read_lock: "Check that every lock of a read-write lock has its unlock.",
    WaitReason.write_lock: "A write lock waits for every reader, even the caller itself. Unlock before locking again.",
    WaitReason.message: "Check that as many messages are sent as are received.",
    WaitReason.queue_space: "Check that as many messages are received as are sent.",
    WaitReason.signal: "No timer is set that could send a signal, and no thread is left to send one.",
    WaitReason.once: "A one-time initialisation must not wait for a thread that needs it, or need itself.",
    WaitReason.interrupt: "No interrupt line is unmasked. Call posix_intr_unlock after posix_intr_associate.",
}


def cycle_through(scene: Scene, start: Thread) -> list[Thread]:
    """The threads of the cycle of mutex waits that `start` is in, from the oldest. Empty if it is in none."""
    chain: dict[int, Thread] = {}
    thread: Thread | None = start
    while thread and thread.number not in chain and not thread.timed:
        chain[thread.number] = thread
        thread = scene.threads.get(thread.owner)
    members = list(chain.values()) if thread is start else []
    oldest = min(range(len(members)), key=lambda index: members[index].number, default=0)
    return members[oldest:] + members[:oldest]


def explain_cycle(scene: Scene, cycle: list[Thread]) -> list[str]:
    """Who holds what, taken where, and waits where."""
    if len(cycle) == 1:
        headline = f"{cycle[0].name} locks {scene.names.object(cycle[0].object)} twice, and so waits for itself"
        advice = ("Unlock it before locking it again: look for a return or a continue that skips the unlock. If "
                  "one locking function has to call another, use a recursive mutex.")
    else:
        headline = f"{len(cycle)} threads wait for each other"
        advice = "Take the mutexes in one order, or give them a priority ceiling."
        if any(scene.names.is_library_lock(thread.object) for thread in cycle):
            advice = "Take the locks in one order. Every call that uses a stream takes its lock, as flockfile does."
    if blame := in_handler(scene, cycle):
        headline, advice = f"{headline}, because of a signal handler", blame
    return [f"deadlock: {headline}", *scene.summary(cycle), *paragraph(advice), *scene.backtraces(cycle),
            *last_events(scene)]


def abandoned_mutexes(scene: Scene) -> list[str]:
    """The threads that have ended with a mutex still locked, and what to do about it."""
    awaited = {thread.owner for thread in scene.threads.values()}
    culprits = [thread for thread in scene.ended.values() if thread.number in awaited or thread.holds]
    culprits.sort(key=lambda thread: thread.number not in awaited)
    sentences = [f"{thread.name} ended{at(thread.calls.place)} while it held {scene.held(thread)}."
                 for thread in culprits[:_MOST_CLUES]]
    return paragraph(*sentences, "Nobody else may unlock a thread's mutex. Unlock it on every way out of the thread, "
                     "with a clean-up handler if it may be cancelled.") if culprits else []


def _last_on(scene: Scene, *kinds: Event) -> dict[int, Entry]:
    return {entry.object: entry for entry in events.of_kinds(scene.outcome, *kinds)}


def _did(scene: Scene, entry: Entry) -> str:
    """Such as `by producer at queue.c:9`."""
    own_place = entry.actor == entry.subject or entry.kind != Event.semaphore_taken
    return f"by {doer(scene, entry)}{at(scene.symbols.place(entry.place)) if own_place else ''}"


def _waiters(scene: Scene, *reasons: WaitReason) -> dict[int, list[Thread]]:
    waiters: dict[int, list[Thread]] = {}
    for thread in scene.threads.values():
        if thread.reason in reasons:
            waiters.setdefault(thread.object, []).append(thread)
    return waiters


def _semaphore_clues(scene: Scene) -> Iterator[str]:
    posts, takes = _last_on(scene, Event.semaphore_posted), _last_on(scene, Event.semaphore_taken)
    for semaphore in _waiters(scene, WaitReason.semaphore):
        name, post, take = scene.names.object(semaphore), posts.get(semaphore), takes.get(semaphore)
        if take:
            yield f"{name} was last taken {_did(scene, take)}, and nobody has posted it since."
        elif not post and not scene.outcome.events_lost:
            yield f"Nobody has ever posted {name}."


def _condition_clues(scene: Scene) -> Iterator[str]:
    signals = _last_on(scene, Event.condition_signalled, Event.condition_broadcast)
    for condition in _waiters(scene, WaitReason.condition):
        name, signal = scene.names.object(condition), signals.get(condition)
        if signal:
            effect = "and woke an earlier wait" if signal.value else "when nobody was waiting, so it was lost"
            yield f"{name} was last signalled {_did(scene, signal)}, {effect}."
        elif not scene.outcome.events_lost:
            yield f"Nobody has ever signalled {name}."


def _read_write_lock_clues(scene: Scene) -> Iterator[str]:
    holds: dict[tuple[int, int], list[Entry]] = {}
    for entry in events.of_kinds(scene.outcome, Event.rwlock_locked, Event.rwlock_unlocked):
        taken = holds.setdefault((entry.object, entry.subject), [])
        taken[:] = [*taken, entry] if entry.kind == Event.rwlock_locked else taken[:-1]
    awaited = set(map(scene.names.object, _waiters(scene, WaitReason.read_lock, WaitReason.write_lock)))
    for (lock, _), taken in holds.items():
        if taken and scene.names.object(lock) in awaited:
            yield (f"{scene.names.object(lock)} was locked for {'writing' if taken[0].value else 'reading'} "
                   f"{_did(scene, taken[0])}, and is still held.")


def _clues(scene: Scene) -> Iterator[str]:
    """What the events say of the objects that are waited for."""
    for barrier, waiters in _waiters(scene, WaitReason.barrier).items():
        yield f"Only {counted(len(waiters), 'thread')} reached {scene.names.object(barrier)}."
    if not scene.release:
        yield from _semaphore_clues(scene)
        yield from _condition_clues(scene)
        yield from _read_write_lock_clues(scene)


def _waits_with_a_mutex(scene: Scene) -> list[str]:
    """A thread that waits for something else, and keeps from the others a mutex that they need."""
    for waiter in scene.threads.values():
        owner = scene.threads.get(waiter.owner)
        if owner and owner.reason not in (WaitReason.mutex, None):
            mutex = scene.names.object(waiter.object)
            return paragraph(f"{owner.name} keeps {mutex} while it waits, and {waiter.name} cannot go on without it. "
                             f"Unlock {mutex} before the wait, or lock it only afterwards.")
    return []


def _headline(threads: list[Thread]) -> str:
    reasons = {thread.reason for thread in threads} - {WaitReason.join}
    awaited = ("a post that nobody can send" if reasons == {WaitReason.semaphore} else
               "a signal that nobody can send" if reasons in ({WaitReason.condition}, {WaitReason.signal}) else "")
    waiting = [thread.name for thread in threads if thread.reason != WaitReason.join]
    if awaited:
        return f"{listed(waiting, 3)} {'waits' if len(waiting) == 1 else 'wait'} for {awaited}"
    return "no thread can ever run again"


def still_in_cycles(scene: Scene, in_reported_cycles: set[int]) -> list[Thread]:
    """The threads that are held by a deadlock that has been explained."""
    return [thread for thread in scene.threads.values()
            if thread.number in in_reported_cycles and cycle_through(scene, thread)]


def explain_stall(scene: Scene, in_reported_cycles: set[int]) -> list[str]:
    """What every thread waits for. Threads of cycles that have been explained are only named."""
    known = still_in_cycles(scene, in_reported_cycles)
    others = [thread for thread in scene.threads.values() if thread not in known]
    if known:
        names = listed([thread.name for thread in known])
        return [f"the run ends, as no thread can ever run again: {names} {'is' if len(known) == 1 else 'are'} in "
                "the deadlock above", *scene.summary(others), *abandoned_mutexes(scene)]

    # The explorer ends a run at a circle, though other threads may go on.
    found = scene.outcome.latest.get("circle")
    stuck = [thread for thread in others if not found or thread.number in found.numbers("thread")]
    if circle := find_circle(scene, stuck):
        return [*explain_circle(scene, circle), *abandoned_mutexes(scene),
                *scene.backtraces([link.waiter for link in circle]), *last_events(scene)]

    if stranding := stranded.in_stall(scene):
        return [f"deadlock: {stranding.headline}", *scene.summary(others), *stranding.lines, *abandoned_mutexes(scene),
                *scene.backtraces(others), *last_events(scene)]

    causes = abandoned_mutexes(scene) + (paragraph(in_handler(scene, stuck)) or _waits_with_a_mutex(scene))
    clues = itertools.islice(_clues(scene), _MOST_CLUES)
    reasons = {thread.reason for thread in stuck}
    advice = [text for reason, text in _ADVICE.items() if reason in reasons]
    ended_owner = next((scene.ended[thread.owner] for thread in others if thread.owner in scene.ended), None)
    headline = f"{ended_owner.name} ended without unlocking a mutex" if ended_owner else _headline(others)
    if found:
        headline = f"{listed([thread.name for thread in stuck])} wait for each other in a circle"
    return [f"deadlock: {headline}", *scene.summary(others), *clues,
            *(causes or paragraph(*dict.fromkeys(advice))), *scene.backtraces(others), *last_events(scene)]
