"""What passes between an application's scheduler and its threads, in words."""

from enum import IntEnum, auto
from typing import NamedTuple

from .events import Entry, Event
from .names import Names

KINDS = (Event.scheduler_told, Event.scheduler_acted, Event.urgency_set)


class Callback(IntEnum):
    """From libposix/appsched/protocol.h."""

    new_thread = 0
    thread_ready = auto()
    explicit_call = auto()
    notification_for_thread = auto()


class Stage(IntEnum):
    """From libposix/appsched/protocol.h."""

    unsent = 0
    held = auto()
    queued = auto()
    called = auto()
    answered = auto()
    skipped = auto()


class Action(IntEnum):
    """From libposix/appsched/protocol.h."""

    accept = 0
    reject = auto()
    activate = auto()
    activate_with_urgency = auto()
    suspend = auto()
    timed_activation = auto()
    notification = auto()
    timed_activation_due = auto()


class Refusal(IntEnum):
    """From libposix/appsched/protocol.h."""

    none = 0
    no_such_thread = auto()
    not_its_thread = auto()
    not_accepted = auto()
    already_accepted = auto()
    thread_waits = auto()
    dropped = auto()


class Told(NamedTuple):
    """A scheduler_told event."""

    callback: Callback
    stage: Stage


class Acted(NamedTuple):
    """A scheduler_acted event."""

    action: Action
    refusal: Refusal


_NEWS = {
    Callback.new_thread: "asks to be admitted",
    Callback.thread_ready: "has finished waiting",
    Callback.explicit_call: "calls its scheduler",
    Callback.notification_for_thread: "reaches the time of its notification",
}
_DONE = {
    Action.accept: "is accepted by {}",
    Action.reject: "is rejected by {}",
    Action.activate: "is activated by {}",
    Action.activate_with_urgency: "is activated by {}",
    Action.suspend: "is suspended by {}",
    Action.timed_activation: "is given a timed activation by {}",
    Action.notification: "is given a time for a notification by {}",
    Action.timed_activation_due: "reaches the timed activation that {} set",
}
_ASKED = {Action.activate_with_urgency: "activate", Action.timed_activation: "set a timed activation for",
          Action.notification: "set a notification for"}
REASONS = {
    Refusal.no_such_thread: "that thread has ended, or never was",
    Refusal.not_its_thread: "that thread is not one of its own",
    Refusal.not_accepted: "that thread has not been accepted",
    Refusal.already_accepted: "that thread has been accepted already",
    Refusal.thread_waits: "that thread is in a sleep or a wait",
    Refusal.dropped: "an earlier action has failed",
}


def decode(entry: Entry) -> Told | Acted | None:
    """None for any other event, and for one that a wild pointer has damaged."""
    first, second = entry.value & 0xff, entry.value >> 8
    if entry.kind == Event.scheduler_told and first < len(Callback) and second < len(Stage):
        return Told(Callback(first), Stage(second))
    if entry.kind == Event.scheduler_acted and first < len(Action) and second < len(Refusal):
        return Acted(Action(first), Refusal(second))
    return None


def request(names: Names, entry: Entry, acted: Acted) -> str:
    """Such as `activate worker`."""
    whom = "a thread" if acted.refusal == Refusal.no_such_thread or entry.subject == entry.object else None
    return f"{_ASKED.get(acted.action, acted.action.name)} {whom or names.thread(entry.subject)}"


def is_told_of_the_scheduler(entry: Entry) -> bool:
    """Whether phrase() has the scheduler as its subject, and not the thread."""
    match decode(entry):
        case Told(stage=stage):
            return stage in (Stage.called, Stage.answered)
        case Acted(refusal=refusal):
            return refusal != Refusal.none
    return False


def phrase(names: Names, entry: Entry) -> str:
    """Such as `is suspended by scheduler`, for an event of one of the KINDS."""
    scheduler = names.thread(entry.object) if entry.kind != Event.urgency_set else ""
    match decode(entry):
        case Told(callback, Stage.called):
            return f"runs {callback.name} for {names.thread(entry.subject)}"
        case Told(callback, Stage.answered):
            return f"returns from {callback.name}"
        case Told(callback, Stage.held):
            return f"{_NEWS[callback]}, but a locked ceiling keeps that from {scheduler}"
        case Told(callback, Stage.skipped):
            return f"{_NEWS[callback]}, but {scheduler} has no {callback.name}"
        case Told(callback, _):
            return f"{_NEWS[callback]}, and {scheduler} is told"
        case Acted(action, Refusal.none):
            return _DONE[action].format(scheduler)
        case Acted(action, refusal):
            return f"fails to {request(names, entry, Acted(action, refusal))}, as {REASONS[refusal]}"
    return f"now has urgency {entry.instant}" if entry.kind == Event.urgency_set else "is scheduled"
