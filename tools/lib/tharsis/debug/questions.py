"""Answers the extension in tools/gdb, which asks for names and says where the program is to go."""

import json
from collections.abc import Callable

from ..explain import events
from ..explain.events import Event
from ..explain.symbols import Symbols
from .naming import Naming, so_far
from .program import Program
from .thread_ids import ThreadIds
from .threads import Layout

_ABOUT_AN_OBJECT = ("mutex_", "semaphore_", "condition_", "rwlock_", "initialised")


class Questions:
    """A question is a JSON list of a word and its arguments. Both it and the answer are sent in hexadecimal."""

    def __init__(self, program: Program, naming: Naming, ids: ThreadIds) -> None:
        self.goal: str | int | None = None  # "switch", or an event's number: where the next `continue` is to stop
        self.going_back = False  # whether the user has seen the way to the goal already
        self.failed = False  # whether the latest stop was for a failure of the program
        self._program = program
        self._naming = naming
        self._answers: dict[str, Callable[..., object]] = {
            "layout": lambda offsets: setattr(program, "layout", Layout(**offsets)),
            "go_to": self._go_to,
            "thread": lambda number: naming.names().thread(number),
            "object": lambda address: naming.names().object(address),
            "priority": lambda priority: naming.names().priority(priority),
            "address": program.symbols.address_of,
            "function": program.symbols.function_name,
            "thread_id": ids.id_of,
            "thread_ids": lambda: [ids.id_of(number) for number in program.threads.all()],
            "thread_address": lambda thread_id: program.threads.address_of(ids.number_of(thread_id)),
            "current": lambda: program.threads.current(),
            "is_booting": lambda: program.threads.booting,
            "is_own": lambda address, file: _is_own(program.symbols, address, file),
            "has_failed": lambda: self.failed,
            "latest_event": lambda: program.ring.count(),
            "last_event": self._last_event,
            "describe_latest_event": self._describe_latest_event,
        }

    def answer(self, packet: str) -> str:
        """The reply to a `qTharsis` packet."""
        question, *arguments = json.loads(bytes.fromhex(packet))
        return json.dumps(self._answers[question](*arguments)).encode().hex()

    def _go_to(self, goal: str | int | None, going_back: bool = False) -> None:
        self.goal, self.going_back = goal, going_back

    def _last_event(self) -> int | None:
        """None unless the whole run has been recorded."""
        recording = self._program.launch.recording
        return recording.outcome.latest["ring"].number("count") if recording and recording.is_whole else None

    def _describe_latest_event(self) -> str:
        names = self._naming.names()
        for entry in events.decode(so_far(self._program), last=1):
            detail = f", {names.object(entry.object)}" if entry.kind.name.startswith(_ABOUT_AN_OBJECT) else ""
            if entry.kind == Event.urgency_changed:
                detail = f", to {names.priority(entry.value & 0xff)}"
            return (f"event {entry.number} at {entry.time / 1e6:.3f} ms: {entry.kind.name}, "
                    f"{names.thread(entry.subject)}{detail}")
        return "There has been no event yet."


def _is_own(symbols: Symbols, address: int, file: str) -> bool:
    """Whether a frame is in the user's code. Inlining can put frames of several files at one address."""
    return any(place.file.rpartition("/")[2] == file.rpartition("/")[2] for place in symbols.own_frames(address))
