"""Every event in words. The reports of failures have words for most kinds, and these are the rest."""

from collections.abc import Iterator

from ..explain.events import BY_INTERRUPT, IDLE_THREAD, THROTTLED, Entry, Event, WaitReason
from ..explain.history import doer, phrase
from ..explain.scene import Scene
from .model import NO_DEADLINE
from .wording import milliseconds

_CAUSED_BY_ANOTHER = {Event.thread_started, Event.woken, Event.priority_set, Event.thread_named}


def _phrase(scene: Scene, entry: Entry) -> str:
    names = scene.names
    match entry.kind:
        case Event.thread_named:
            return "is named"
        case Event.priority_set if entry.value & 0xff == THROTTLED:
            return "is throttled until its next period"
        case Event.priority_set:
            return f"is given base priority {names.priority(entry.value & 0xff)}"
        case Event.deadline_set if entry.instant == NO_DEADLINE:
            return "now has no deadline"
        case Event.deadline_set:
            return f"now has its deadline at {milliseconds(entry.instant)} ms"
        case Event.sleep_until:
            return f"asks to sleep until {milliseconds(entry.instant)} ms"
        case Event.period_set:
            return f"has a period of {milliseconds(entry.instant)} ms"
        case Event.relative_deadline_set:
            return f"has {milliseconds(entry.instant)} ms for each job"
        case Event.timer_taken:
            return f"takes a timer's expiry of {milliseconds(entry.instant)} ms"
        case Event.level_set if entry.object:
            return f"gives {names.object(entry.object, entry.number)} preemption level {entry.value}"
        case Event.level_set:
            return f"is given preemption level {entry.value}"
        case Event.initialised:
            return f"initialises {names.object(entry.object, entry.number)}"
        case Event.mutex_wanted:
            owner = f", which {names.thread(entry.value)} holds" if entry.value else ""
            return f"wants {names.object(entry.object, entry.number)}{owner}"
        case Event.interrupt:
            return f"is interrupted by line {entry.value}"
        case Event.blocked if entry.value == WaitReason.join:
            return "waits for a thread to end"  # the scene knows only of the threads that were left at the end
        case Event.woken if not entry.value and entry.actor == BY_INTERRUPT:
            return "is woken by an interrupt"
    return phrase(scene, entry)


def sentence(scene: Scene, entry: Entry) -> str:
    """Such as `high is woken by low`."""
    text = f"{doer(scene, entry)} {_phrase(scene, entry)}"
    if entry.kind in _CAUSED_BY_ANOTHER and entry.actor not in (entry.subject, BY_INTERRUPT, IDLE_THREAD):
        return f"{text} by {scene.names.thread(entry.actor)}"
    return text


def own_places(events: list[Entry]) -> Iterator[int]:
    """For each event, where the program caused it, or 0. For a switch, where the thread that now runs left off."""
    left_off: dict[int, int] = {}
    running = None
    for entry in events:
        if entry.kind == Event.switched:
            left_off[entry.actor if running is None else running] = entry.place
            running = entry.subject
            yield left_off.get(running, 0)
        else:
            # The line that an interrupt happened to strike is not its cause.
            yield 0 if entry.actor == BY_INTERRUPT else entry.place
