"""Explains threads that an application's scheduler has left suspended, or has left waiting for its answer."""

from typing import NamedTuple

from . import events
from .decisions import REASONS, Acted, Action, Callback, Refusal, Stage, Told, decode, request
from .events import Entry, Event, ThreadState, WaitReason
from .scene import Scene, Thread
from .text import duration, listed, paragraph

_MOST_TOLD = 4

_ADVICE = {
    Callback.new_thread: "An accepted thread starts suspended. Activate it too, at once or with a timed activation.",
    Callback.thread_ready: "A thread whose sleep or wait ends is suspended until its scheduler activates it. Do "
                           "that in thread_ready.",
}
_GENERAL_ADVICE = ("Every suspension needs a later activation. A scheduler is not told when a thread blocks or ends, "
                   "so have the thread call posix_appsched_invoke_scheduler first if another is then to run.")
_ADVICE_ON_REFUSALS = "Actions stop at the first that fails, so put those that may fail last."


class Stranding(NamedTuple):
    """A scheduler's part in a run that cannot go on."""

    headline: str
    lines: list[str]


class _Story(NamedTuple):
    scheduler: str
    text: str
    advice: str
    since: int = 0  # when the scheduler last dealt with the thread
    has_plans: bool = False  # a timed activation or a notification is still to come


def _history(scene: Scene) -> list[Entry]:
    return [entry for entry in events.of_kinds(scene.outcome, Event.scheduler_told, Event.scheduler_acted)
            if decode(entry)]


def _failure(scene: Scene, history: list[Entry], refused: Entry) -> str:
    """Why an action was not carried out, going back to the one that failed if it was dropped."""
    failed = next((entry for entry in reversed(history) if entry.number <= refused.number
                   and isinstance(acted := decode(entry), Acted) and acted.refusal != Refusal.dropped), refused)
    first, last = decode(failed), decode(refused)
    assert isinstance(first, Acted) and isinstance(last, Acted)
    earlier = f" That came after its attempt to {request(scene.names, failed, first)}, which" * (failed is not refused)
    return (f"{scene.names.thread(refused.object)} asked to {request(scene.names, refused, last)}"
            f"{f'.{earlier}' if earlier else ', which'} failed, as {REASONS[first.refusal]}.")


def _has_plans(own: list[Entry]) -> bool:
    activation = notification = False
    for decision in map(decode, own):
        if isinstance(decision, Told):
            notification &= decision.callback != Callback.notification_for_thread
        elif decision and decision.refusal == Refusal.none:
            notification |= decision.action == Action.notification
            if decision.action in (Action.timed_activation, Action.timed_activation_due):
                activation = decision.action == Action.timed_activation
    return activation or notification


def _story(scene: Scene, history: list[Entry], number: int) -> _Story:
    """Of a thread that is suspended, or that awaits its verdict."""
    name, own = scene.names.thread(number), [entry for entry in history if entry.subject == number]
    if not own:
        return _Story("its scheduler", "", f"{_ADVICE[Callback.thread_ready]} {_GENERAL_ADVICE}")
    last, scheduler = own[-1], scene.names.thread(own[-1].object)
    when = f"at {duration(last.time)}"

    def story(text: str, advice: str) -> _Story:
        return _Story(scheduler, text, advice, last.time, _has_plans(own))

    # The end of a callback is noted after its actions.
    deeds = [entry for entry in own if not isinstance(told := decode(entry), Told) or told.stage != Stage.answered]
    match decode(deeds[-1] if deeds else last):
        case Told(callback, Stage.skipped):
            return story(f"{scheduler} was not asked about {name} {when}, as its {callback.name} is null.",
                         "Give it a new_thread that accepts or rejects." if callback == Callback.new_thread else
                         _ADVICE.get(callback, _GENERAL_ADVICE))
        case Told(_, Stage.held):
            return story(f"{name} has been due since {duration(last.time)}, but {scheduler} is not told while a mutex "
                         f"is locked whose ceiling {name} does not pass.", "Do not wait while holding such a mutex.")
        case Told(callback, _) if decode(last) == Told(callback, Stage.answered):
            if callback == Callback.new_thread:
                return story(f"The new_thread of {scheduler} returned {when}, and neither accepted nor rejected the "
                             "thread.", "pthread_create waits until the scheduler does one or the other.")
            return story(f"The {callback.name} of {scheduler} returned {when} without activating {name}.",
                         _ADVICE.get(callback, _GENERAL_ADVICE))
        case Told():
            return story(f"{scheduler} has yet to answer for {name}.", "")
        case Acted(Action.accept, Refusal.none):
            return story(f"{scheduler} accepted {name} {when}, and never activated it.", _ADVICE[Callback.new_thread])
        case Acted(_, Refusal.none):
            return story(f"{scheduler} last dealt with {name} {when}, and left it suspended.", _GENERAL_ADVICE)
        case Acted(_, Refusal.not_accepted):
            return story(_failure(scene, history, deeds[-1]), "Accept a thread before any other action on it.")
    return story(_failure(scene, history, deeds[-1]), _ADVICE_ON_REFUSALS)


def _unjudged(history: list[Entry]) -> list[int]:
    """The threads that have asked to be admitted, and have had no verdict."""
    waiting: dict[int, None] = {}
    for entry in history:
        match decode(entry):
            case Told(Callback.new_thread, Stage.queued | Stage.skipped):
                waiting[entry.subject] = None
            case Acted(Action.accept | Action.reject, Refusal.none):
                waiting.pop(entry.subject, None)
    return list(waiting)


def _stuck_in_callback(scene: Scene, history: list[Entry]) -> Thread | None:
    """A scheduler that waits for something other than its next event."""
    schedulers = (scene.threads.get(number) for number in dict.fromkeys(entry.object for entry in history))
    return next((thread for thread in schedulers if thread and thread.state == ThreadState.blocked), None)


def _told(stories: list[_Story]) -> list[str]:
    return [*(line for story in stories[:_MOST_TOLD] for line in paragraph(story.text)),
            *paragraph(*dict.fromkeys(story.advice for story in stories[:_MOST_TOLD]))]


def _suspended(scene: Scene) -> list[Thread]:
    return [thread for thread in scene.threads.values() if thread.state == ThreadState.suspended]


def in_stall(scene: Scene) -> Stranding | None:
    """For a run in which no thread can go on. None if no scheduler has a part in that."""
    suspended = _suspended(scene)
    asking = [thread for thread in scene.threads.values()
              if thread.state == ThreadState.blocked and thread.reason == WaitReason.verdict]
    if not suspended and not asking:
        return None
    history = _history(scene)
    if stuck := _stuck_in_callback(scene, history):
        return Stranding(f"{stuck.name} waits inside a callback, and its threads wait for it", paragraph(
            "Nothing is decided until that callback returns. A scheduler must not wait for a thread that it may have "
            "suspended, nor for a mutex that such a thread uses."))
    stories = [_story(scene, history, number) for number in [*(each.number for each in suspended), *_unjudged(history)]]
    schedulers = list(dict.fromkeys(story.scheduler for story in stories)) or ["its scheduler"]
    if not suspended:
        names = listed([thread.name for thread in asking])
        return Stranding(f"{listed(schedulers)} never answered {names}", _told(stories) or paragraph(
            "A scheduler's new_thread must accept or reject each thread, as pthread_create waits for that."))
    names = listed([thread.name for thread in suspended], 3)
    if schedulers == ["its scheduler"]:
        schedulers = ["a scheduler"]
    return Stranding(f"{listed(schedulers)} {'has' if len(schedulers) == 1 else 'have'} left {names} suspended",
                     _told(stories))


def at_stop(scene: Scene) -> list[str]:
    """For a run that was stopped: the threads that have been suspended for half of it, with no time set for them."""
    suspended, oldest = _suspended(scene), events.oldest(scene.outcome)
    long_ago = scene.end("time") // 2
    if not suspended or not oldest:
        return []
    history = _history(scene)
    stories = {thread.name: _story(scene, history, thread.number) for thread in suspended}
    forgotten = {name: story for name, story in stories.items()
                 if not story.has_plans and max(story.since, oldest.time) <= long_ago}
    if not forgotten:
        return []
    return [*paragraph(f"The program's own scheduler has left {listed(list(forgotten))} suspended for over half of "
                       "the run."), *_told(list(forgotten.values()))]
