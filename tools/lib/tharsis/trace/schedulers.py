"""Sums up what an application's schedulers decided."""

from collections import Counter
from collections.abc import Iterator

from ..explain.decisions import REASONS, Acted, Action, Refusal, Stage, Told, decode, request
from ..explain.events import Entry, Event
from ..explain.text import counted, listed
from .model import Trace
from .wording import milliseconds

_NOUNS = {Action.accept: "admission", Action.reject: "rejection", Action.activate: "activation",
          Action.activate_with_urgency: "activation", Action.suspend: "suspension",
          Action.timed_activation: "timed activation", Action.notification: "notification"}


def summaries(trace: Trace) -> Iterator[str]:
    """A sentence for each scheduler, and one more if any of its actions failed."""
    by_scheduler: dict[int, list[Entry]] = {}
    for entry in trace.events:
        if entry.kind in (Event.scheduler_told, Event.scheduler_acted):
            by_scheduler.setdefault(entry.object, []).append(entry)
    for number, entries in by_scheduler.items():
        name, decisions = trace.names.thread(number), [(entry, decode(entry)) for entry in entries]
        calls = sum(isinstance(told, Told) and told.stage == Stage.called for _, told in decisions)
        actions = [(entry, acted) for entry, acted in decisions if isinstance(acted, Acted)]
        done = Counter(_NOUNS[acted.action] for _, acted in actions
                       if acted.refusal == Refusal.none and acted.action in _NOUNS)
        decided = listed([counted(count, noun) for noun, count in done.items()], len(_NOUNS)) or "nothing"
        yield f"{name} was called {counted(calls, 'time')}, and decided on {decided}."
        if failed := [pair for pair in actions if pair[1].refusal not in (Refusal.none, Refusal.dropped)]:
            entry, acted = failed[0]
            yield (f"{counted(len(failed), 'action')} of {name} failed, and any that followed in the same callback "
                   f"were dropped. At {milliseconds(entry.time)} ms it could not {request(trace.names, entry, acted)}, "
                   f"as {REASONS[acted.refusal]}.")
