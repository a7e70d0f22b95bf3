"""Judges the joinable threads that are left when main returns: had they work to do, or are they endless on purpose?"""

import re

from . import events, source
from .causes import Cause, known
from .events import MAIN_THREAD, Entry, Event, Slip, ThreadState, WaitReason, WaitResult
from .scene import Scene, Thread, at
from .text import counted, listed, paragraph

_NO_TIME = 5_000_000  # nanoseconds: a main that has run for less, and never waited, has given its threads no chance
_NEWS = (WaitReason.semaphore, WaitReason.condition, WaitReason.barrier, WaitReason.message)

# Start functions that nobody would wait for: one that only ends, and one that sleeps and then ends the program.
_DOES_NOTHING = re.compile(r"(?:\s|\(void\)\s*\w+;|(?:return|pthread_exit)[\s(]*\w*[\s)]*;)*}")
_WATCHDOG = re.compile(r"[^{}]*sleep\s*\([^{}]*\b(?:_?exit|abort)\s*\([^{}]*}")
_ENDLESS = re.compile(r"\bwhile\s*\(\s*(?:1|true|TRUE)\s*\)|\bfor\s*\(\s*;\s*;\s*\)")


class _Main:
    """What main did before it returned."""

    def __init__(self, scene: Scene, now: int) -> None:
        self._scene = scene
        self._now = now
        self.creations = {entry.subject: entry for entry in events.of_kinds(scene.outcome, Event.thread_started)}
        own = [entry for entry in events.of_kinds(scene.outcome, Event.blocked, Event.semaphore_taken, Event.woken)
               if entry.subject == MAIN_THREAD]
        waits = [entry for entry in own if entry.kind == Event.semaphore_taken
                 or entry.kind == Event.blocked and entry.value != WaitReason.mutex]
        self._last_wait: Entry | None = waits[-1] if waits else None
        self._timed_out = bool(own) and own[-1].kind == Event.woken and own[-1].value == WaitResult.timed_out

    def gave_no_time(self, thread: Thread) -> bool:
        """Whether it returned right after it had created the thread."""
        creation = self.creations.get(thread.number)
        if not creation or "input" in self._scene.outcome.latest:
            return False
        waited = self._last_wait is not None and self._last_wait.number > creation.number
        return not waited and min(self._scene.threads[MAIN_THREAD].cpu, self._now - creation.time) < _NO_TIME

    @property
    def had_word(self) -> bool:
        """Whether its last wait was ended by word from a thread, which may have been that the work is done."""
        if self._timed_out:
            return False
        if not self._last_wait:
            return self._scene.outcome.events_lost > 0
        return self._last_wait.kind == Event.semaphore_taken or self._last_wait.value in _NEWS

    def times_an_experiment(self, thread: Thread) -> bool:
        """Whether it has put itself above the thread, and then slept: that is how a real-time run is given a length."""
        return self._timed_out and self._scene.threads[MAIN_THREAD].priority > thread.record.number("base")

    def team_of(self, thread: Thread) -> int:
        """The same for threads that one line creates."""
        creation = self.creations.get(thread.number)
        return creation.place if creation else thread.record.number("function")


def _waits_for_work(thread: Thread) -> bool:
    return thread.state == ThreadState.blocked and thread.reason not in (WaitReason.sleep, WaitReason.mutex)


def _has_work(scene: Scene, thread: Thread, main: _Main) -> bool:
    body = source.body_of(scene.symbols.place(thread.record.number("function") + 1))
    if _DOES_NOTHING.fullmatch(body) or _WATCHDOG.fullmatch(body) or "watchdog" in thread.name.lower():
        return False
    if not thread.cpu:
        return main.gave_no_time(thread) or not _ENDLESS.search(body)
    if _waits_for_work(thread) or main.times_an_experiment(thread):
        return False
    if main.gave_no_time(thread):
        return True
    places = thread.calls.places[::-1]
    if not places or not all(source.is_readable(place) for place in places if place.line):
        return False
    loops = [loop for place in places for loop in source.loops_around(place)]
    if main.had_word:
        return thread.reason == WaitReason.sleep and not loops
    return not loops or loops[0].counts


def explain_unfinished(scene: Scene, now: int, left: int) -> Cause | None:
    """None if, as far as can be told, the program means to end the `left` threads that it has not joined."""
    main = _Main(scene, now)
    threads = [thread for thread in scene.threads.values() if thread.number != MAIN_THREAD]
    busy = [thread for thread in threads if _has_work(scene, thread, main)]
    # A member of a pool that was never needed is no different from the others.
    excused = {main.team_of(thread) for thread in threads if thread not in busy}
    busy = [thread for thread in busy if thread.cpu or main.team_of(thread) not in excused]
    if not busy:
        return None
    created = known(*(scene.symbols.place(main.creations[thread.number].place)
                      for thread in busy if thread.number in main.creations))
    exits = scene.threads[MAIN_THREAD].calls.place
    how = f"calls exit{at(exits)}" if exits else "returns"
    one = len(busy) == 1
    who = busy[0].name if one else "at least " * (left > len(threads)) + counted(len(busy), "thread")
    origin = f", created at {listed(list(map(str, created)))}," if created else ""
    return Cause(f"warning:{Slip.threads_unfinished.name}", known(*created, exits), [
        f"warning: main {how} while {who}{origin} still {'has' if one else 'have'} work to do", *scene.summary(busy),
        *paragraph("The end of main is the end of every thread. Join each one first, with pthread_join, or end main "
                   "with pthread_exit. If a thread is meant to be cut short, detach it.")])
