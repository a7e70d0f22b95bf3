"""Chooses the explanation for what the kernel has reported, and sees that nothing is said twice."""

from collections.abc import Callable
from pathlib import Path

from ..boot.link import Record
from ..boot.outcome import Outcome
from . import aborts, deadlocks, faults, misuse, slips, spins, stops
from .causes import Cause, known
from .events import Slip
from .history import last_events
from .races import Races
from .scene import Scene, Thread
from .symbols import Symbols
from .text import paragraph
from .unfinished import explain_unfinished

_ENDINGS: dict[str, Callable[[Scene], list[str]]] = {
    "fault": faults.explain_fault,
    "memory": faults.explain_memory,
    "signal": aborts.explain_signal,
    "blocked_in_handler": aborts.explain_blocked_handler,
    "panic": aborts.explain_panic,
    "reset": aborts.explain_reset,
    "spin": spins.explain_spin,
    "time_limit": stops.explain_stop,
    "interrupted": stops.explain_stop,
    "stopped": stops.explain_stop,
    "kernel_loop": stops.explain_kernel_loop,
}


class Reports:
    """The reports of one run. Each is a list of lines, of which the first says what happened."""

    def __init__(self, image: Path) -> None:
        self.causes: list[Cause] = []  # of all the reports so far
        self._symbols = Symbols(image)
        self._said: set[object] = set()
        self._in_cycles: set[int] = set()  # the numbers of the threads
        self._not_objects: set[int] = set()  # what has been found not to be a mutex or the like
        self._slips: set[int] = set()
        self._races = Races()

    def _is_new(self, *what: object) -> bool:
        new = what not in self._said
        self._said.add(what)
        return new

    def _tell(self, cause: Cause | None) -> list[str]:
        self.causes += [cause] if cause else []
        return cause.lines if cause else []

    def _warning(self, scene: Scene, record: Record, thread: Thread) -> Cause | None:
        slip, address = record.number("slip"), record.number("object")
        if slip == Slip.threads_unfinished:
            return explain_unfinished(scene, record.number("time"), record.number("value"))
        # Every call on what is no mutex goes wrong, and for the one reason.
        if address in self._not_objects or misuse.is_let_off(record, thread):
            return None
        self._slips.add(slip)
        if slip in misuse.NOT_AN_OBJECT:
            self._not_objects.add(address)
        # Of a handler's calls, the first is enough.
        where = thread.calls.signal_handler if slip == Slip.library_in_handler else ""
        return slips.explain_slip(scene, record, thread) if self._is_new(slip, where or thread.calls.place) else None

    def _cycle(self, scene: Scene, thread: Thread) -> Cause | None:
        cycle = deadlocks.cycle_through(scene, thread)
        self._in_cycles.update(member.number for member in cycle)
        # Without lines, only the threads tell one cycle from another.
        marks = (place if (place := member.calls.place) and place.line else member.number for member in cycle)
        if not cycle or not self._is_new(frozenset(marks)):
            return None
        return Cause("deadlock", known(*(member.calls.place for member in cycle)),
                     deadlocks.explain_cycle(scene, cycle))

    def of_notice(self, record: Record, outcome: Outcome) -> list[str]:
        """A warning or a cycle. Empty if the same has already happened at the same lines, and for a race."""
        scene = Scene(self._symbols, outcome)
        if record.kind == "race" and record.number("gave_up"):
            return self._tell(Cause("unchecked", (), paragraph(
                "the race detector has run out of room, and sees no more. More --memory may help."), advice_only=True))
        if record.kind == "race":
            self._races.add(scene, record)
            return []
        if record.kind == "strayed":
            return ["the program did not follow the whole schedule. It needs the input and the compiler that "
                    "`explore` had."]
        thread = scene.threads.get(record.number("thread"))
        if not thread:
            return []
        return self._tell(self._warning(scene, record, thread) if record.kind == "warning" else
                          self._cycle(scene, thread))

    def races(self) -> list[Cause]:
        """The races so far, a variable to a report. Ask when the run is over."""
        causes = self._races.take()
        self.causes += causes
        return causes

    def of_races(self) -> list[str]:
        """The same, as lines."""
        return [line for cause in self.races() for line in cause.lines]

    def of_ending(self, outcome: Outcome) -> list[str]:
        """A run that did not end by itself."""
        scene = Scene(self._symbols, outcome)
        if outcome.cause == "deadlock":
            lines = deadlocks.explain_stall(scene, self._in_cycles)
            if deadlocks.still_in_cycles(scene, self._in_cycles):
                return lines  # the cause has been told
            return self._tell(Cause("deadlock", known(*(thread.calls.place for thread in scene.threads.values())),
                                    lines))
        lines = _ENDINGS[outcome.cause](scene) if outcome.cause in _ENDINGS else [outcome.cause.replace("_", " ")]
        who, calls = faults.culprit(scene)
        if outcome.cause in ("fault", "panic") and not lines[0].startswith("stack overflow") and any(
                misuse.damage_by(slip, calls.library_call) for slip in self._slips):
            return [lines[0], "This probably follows from the warning above. Mend that first.",
                    *scene.backtrace(who, calls), *last_events(scene)]
        places = known(calls.place, *aborts.unjoined_threads(scene, calls))
        return self._tell(Cause(outcome.cause, places, lines))
