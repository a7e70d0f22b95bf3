"""Chooses the explanation for what the kernel has reported, and sees that nothing is said twice."""

from collections.abc import Callable
from pathlib import Path

from ..boot.link import Record
from ..boot.outcome import Outcome
from . import aborts, deadlocks, faults, races, slips, spins, stops
from .scene import Scene
from .symbols import Symbols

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
}


class Reports:
    """The reports of one run. Each is a list of lines, of which the first says what happened."""

    def __init__(self, image: Path) -> None:
        self._symbols = Symbols(image)
        self._said: set[object] = set()
        self._in_cycles: set[int] = set()  # the numbers of the threads

    def _is_new(self, *what: object) -> bool:
        new = what not in self._said
        self._said.add(what)
        return new

    def of_notice(self, record: Record, outcome: Outcome) -> list[str]:
        """A warning, a race or a cycle. Empty if the same has already happened at the same lines."""
        scene = Scene(self._symbols, outcome)
        if record.kind == "race":
            race = races.Race(scene, record)
            return race.lines() if self._is_new(race.places) else []
        if record.kind == "strayed":
            return ["the program did not follow the whole schedule. It needs the input that `explore` was given."]
        thread = scene.threads.get(record.number("thread"))
        if not thread:
            return []
        if record.kind == "warning":
            new = self._is_new(record.number("slip"), thread.calls.place)
            return slips.explain_slip(scene, record, thread) if new else []
        cycle = deadlocks.cycle_through(scene, thread)
        self._in_cycles.update(member.number for member in cycle)
        # Without lines, only the threads tell one cycle from another.
        marks = (place if (place := member.calls.place) and place.line else member.number for member in cycle)
        return deadlocks.explain_cycle(scene, cycle) if cycle and self._is_new(frozenset(marks)) else []

    def of_ending(self, outcome: Outcome) -> list[str]:
        """A run that did not end by itself."""
        scene = Scene(self._symbols, outcome)
        if outcome.cause == "deadlock":
            return deadlocks.explain_stall(scene, self._in_cycles)
        return _ENDINGS[outcome.cause](scene) if outcome.cause in _ENDINGS else [outcome.cause.replace("_", " ")]
