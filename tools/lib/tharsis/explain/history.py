"""The last few things that the threads did before a report."""

import itertools

from . import decisions, events
from .events import Entry, Event, WaitReason, WaitResult
from .scene import Scene, at, member
from .text import table

_HEADING = "Last events:"
_SHOWN = 8
_SEARCHED = 200
_EVENTS_THAT_START_MAIN = 3

_PHRASES = {
    Event.thread_started: "is created",
    Event.thread_ended: "ends",
    Event.switched: "runs",
    Event.yielded: "yields",
    Event.mutex_locked: "locks {}",
    Event.mutex_unlocked: "unlocks {}",
    Event.semaphore_posted: "posts {}",
    Event.semaphore_taken: "takes {}",
    Event.condition_signalled: "signals {}",
    Event.condition_broadcast: "broadcasts on {}",
    Event.rwlock_locked: "locks {}",
    Event.rwlock_unlocked: "unlocks {}",
}
_WAKINGS = {WaitResult.woken: "is woken", WaitResult.timed_out: "is woken by its timer"}
_KINDS = {*_PHRASES, Event.scheduler_told, Event.scheduler_acted,
          Event.blocked, Event.woken, Event.urgency_changed, Event.signal_handled}

# These happen to a thread wherever it is, so the event's place is not that thread's.
_WITHOUT_PLACE = {Event.switched, Event.woken, Event.urgency_changed, Event.thread_ended}
_BY_THE_ACTOR = {Event.semaphore_posted, Event.condition_signalled, Event.condition_broadcast}


def doer(scene: Scene, entry: Entry) -> str:
    """Whom an event is told of."""
    if entry.kind in decisions.KINDS and decisions.is_told_of_the_scheduler(entry):
        return scene.names.thread(entry.object)
    return scene.names.thread(entry.actor if entry.kind in _BY_THE_ACTOR else entry.subject)


def phrase(scene: Scene, entry: Entry) -> str:
    """What the doer did, for the kinds of event that a report shows."""
    if entry.kind in decisions.KINDS:
        return decisions.phrase(scene.names, entry)
    if entry.kind == Event.blocked:
        reason = member(WaitReason, entry.value)
        return "waits" if reason is None else scene.wait(reason, entry.object, entry.number)
    if entry.kind == Event.woken:
        return _WAKINGS.get(member(WaitResult, entry.value) or WaitResult.woken, "is interrupted")
    if entry.kind == Event.urgency_changed and entry.value & 0xff == events.THROTTLED:
        return "is throttled until its next period"
    if entry.kind == Event.urgency_changed:
        return f"now has priority {scene.names.priority(entry.value)}"
    if entry.kind == Event.signal_handled:
        return f"handles signal {entry.value}"
    words = _PHRASES[entry.kind]
    return words.format(scene.names.object(entry.object, entry.number)) if "{" in words else words


def _is_of_interest(entry: Entry) -> bool:
    if entry.subject == events.IDLE_THREAD:
        return entry.kind in _BY_THE_ACTOR  # an interrupt handler did it
    return entry.kind in _KINDS and entry.number > _EVENTS_THAT_START_MAIN


def last_events(scene: Scene) -> list[str]:
    """Nothing if all that has happened is that main began."""
    entries = [entry for entry in events.decode(scene.outcome, _SEARCHED) if _is_of_interest(entry)]
    rows = []
    for entry in entries[-_SHOWN:]:
        placed = entry.kind == Event.thread_started or entry.kind not in _WITHOUT_PLACE and entry.actor == entry.subject
        where = at(scene.symbols.place(entry.place)) if placed else ""
        rows.append([f"#{entry.number}", f"{entry.time / 1e6:.3f} ms", doer(scene, entry),
                     phrase(scene, entry) + where])
    return [_HEADING, *table(rows)] if rows else []


def without_last_events(report: list[str]) -> list[str]:
    """A report as far as that list."""
    return list(itertools.takewhile(lambda line: line != _HEADING, report))
