"""Finds threads that wait for each other in a circle, whatever they wait on.

A mutex has an owner, but a semaphore does not. Who was to post one is read from the events: a thread that has taken
it as a lock, or the threads that have posted it before. Failing that, it is read from the code ahead of each thread.
"""

import functools
import re
from typing import NamedTuple

from . import events, source
from .events import Entry, Event, ThreadState, WaitReason
from .scene import Scene, Thread, at
from .text import listed, paragraph, table


class Link(NamedTuple):
    """Why one thread cannot go on until another does."""

    waiter: Thread
    awaited: Thread
    words: str  # which follow what the waiter does
    is_lock: bool


class _Links:
    """Whom each blocked thread waits for."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene

    @functools.cached_property
    def _histories(self) -> dict[int, list[Entry]]:
        histories: dict[int, list[Entry]] = {}
        for entry in events.of_kinds(self._scene.outcome, Event.semaphore_posted, Event.semaphore_taken,
                                     Event.rwlock_locked, Event.rwlock_unlocked):
            histories.setdefault(entry.object, []).append(entry)
        return histories

    def _held(self, waiter: Thread, holder: Thread, taken: Entry | None) -> Link:
        # A unit that a post hands over is taken at the poster's line.
        where = at(self._scene.symbols.place(taken.place)) if taken and taken.actor == taken.subject else ""
        who = "it" if holder is waiter else holder.name
        return Link(waiter, holder, f"which {who} took{where}" if where else f"which {who} holds", True)

    def _about_to_post(self, pattern: str) -> list[Thread]:
        posts = re.compile(rf"sem_post\s*\(\s*&?\s*{pattern}\s*\)")
        return [thread for thread in self._scene.threads.values()
                if any(posts.search(source.rest_of_function(place)) for place in thread.calls.places)]

    def _on_semaphore(self, waiter: Thread) -> list[Link]:
        scene = self._scene
        taken: dict[int, list[Entry]] = {}
        posters: set[int] = set()
        is_lock = True  # only those who have taken it post it
        for entry in self._histories.get(waiter.object, []):
            if entry.kind == Event.semaphore_taken:
                taken.setdefault(entry.subject, []).append(entry)
                continue
            if taken.get(entry.actor):
                taken[entry.actor].pop()
            elif entry.actor in posters or not scene.outcome.events_lost:
                is_lock = False
            posters.add(entry.actor)
        name = re.escape(scene.names.object(waiter.object))
        ahead = self._about_to_post(name)
        holders = [thread for thread in scene.threads.values() if is_lock and taken.get(thread.number)
                   and (thread is not waiter or thread.number in posters or thread in ahead)]
        if holders:
            holders = [thread for thread in holders if thread is not waiter] or holders  # another could give it a unit
            return [self._held(waiter, thread, taken[thread.number][-1]) for thread in holders]
        later = [Link(waiter, thread, f"which {thread.name} posts only later", False)
                 for thread in scene.threads.values()
                 if thread is not waiter and (thread.number in posters or thread in ahead)]
        # The source does not show which element of an array a thread will post, if it computes the index.
        any_element = re.sub(r"\\\[\d+\\\]", lambda _: r"\[\s*[^\d\s][^;]*\]", name)
        return later or [Link(waiter, thread, f"which {thread.name} may post, but only later", False)
                         for thread in self._about_to_post(any_element) if thread is not waiter]

    def _on_read_write_lock(self, waiter: Thread) -> list[Link]:
        name, taken = self._scene.names.object, dict[int, list[Entry]]()
        for lock, history in self._histories.items():
            for entry in history if name(lock) == name(waiter.object) else []:
                stack = taken.setdefault(entry.subject, [])
                stack[:] = [*stack, entry] if entry.kind == Event.rwlock_locked else stack[:-1]
        return [self._held(waiter, thread, taken[thread.number][-1]) for thread in self._scene.threads.values()
                if taken.get(thread.number) and thread is not waiter]

    def of(self, waiter: Thread) -> list[Link]:
        """Any one of these threads might let it go on."""
        scene = self._scene
        if waiter.timed or waiter.state == ThreadState.ready and not waiter.owner:
            return []
        if owner := scene.threads.get(waiter.owner):
            where = at(scene.symbols.place(owner.holds.get(waiter.object, 0)))
            return [Link(waiter, owner, f"which {owner.name} {f'took{where}' if where else 'holds'}", True)]
        if waiter.reason == WaitReason.join:
            joined = scene.joined(waiter.object)
            return [Link(waiter, joined, "", False)] if joined else []
        if waiter.reason in (WaitReason.read_lock, WaitReason.write_lock):
            return self._on_read_write_lock(waiter)
        return self._on_semaphore(waiter) if waiter.reason == WaitReason.semaphore else []


def find_circle(scene: Scene, threads: list[Thread]) -> list[Link]:
    """A circle among these threads, or nothing. One of locks alone is the surest, and is looked for first."""
    most_threads = 200  # each is tried as a start
    links_of = functools.cache(_Links(scene).of)
    among = set(threads[:most_threads])
    for only_locks in (True, False):
        for start in threads[:most_threads]:
            paths, seen = [list[Link]()], {start}
            for path in paths:  # which grows, so the shortest circle comes first
                for link in links_of(path[-1].awaited if path else start):
                    if only_locks and not link.is_lock:
                        continue
                    if link.awaited is start:
                        return [*path, link]
                    if link.awaited in among and link.awaited not in seen:
                        seen.add(link.awaited)
                        paths.append([*path, link])
    return []


def in_handler(scene: Scene, threads: list[Thread]) -> str:
    """Advice, if one of the threads waits inside a signal handler, and so cannot finish what that interrupted."""
    for thread in threads:
        if handler := thread.calls.signal_handler:
            holds = f" while it held {scene.held(thread)}" if scene.held(thread) else ""
            return (f"The signal handler {handler} interrupted {thread.name}{holds}, and {thread.name} cannot go on "
                    "until the handler returns. A handler must not wait: let it set a volatile sig_atomic_t or call "
                    "sem_post, and do the work outside it.")
    return ""


def _advice(scene: Scene, circle: list[Link]) -> str:
    def name(link: Link) -> str:
        return scene.names.object(link.waiter.object)
    if advice := in_handler(scene, [link.waiter for link in circle]):
        return advice
    if len(circle) == 1:
        return f"Post {name(circle[0])} before taking it again: look for a return or a continue that skips the post."
    if all(link.is_lock for link in circle):
        return ("Each holds what the one before it needs. Let every thread take them in one order, such as the lowest "
                "number first, or let fewer threads try at once.")
    if lock := next((link for link, after in zip(circle, circle[1:] + circle[:1])
                     if link.is_lock and not after.is_lock), None):
        return (f"{lock.awaited.name} keeps {name(lock)} while it waits, and {lock.waiter.name} cannot go on without "
                f"it. Give {name(lock)} up before the wait, or take it only afterwards.")
    semaphores = [name(link) for link in circle if link.waiter.reason == WaitReason.semaphore]
    if not semaphores:
        return "These threads join each other in a circle. Join each thread from the one that created it."
    if len(semaphores) < len(circle):
        return f"Post {listed(semaphores)} before the join, once for each thread that waits."
    return ("Each waits before the post that another needs. One of them must be able to go first: let it post before "
            "it waits, or let the semaphore that it waits on start above 0. If the threads did get going, count "
            "whether every wait has its post.")


def explain_circle(scene: Scene, circle: list[Link], with_others: bool = True) -> list[str]:
    """Who waits for whom, and how to break the circle."""
    first = circle[0].waiter
    headline = (f"{len(circle)} threads wait for each other in a circle" if len(circle) > 1 else
                f"{first.name} takes {scene.names.object(first.object)} again, and so waits for itself")
    rows = [[link.waiter.name, scene.doing(link.waiter) + "," * bool(link.words), link.words] for link in circle]
    others = [thread for thread in scene.threads.values()
              if with_others and all(thread is not link.waiter for link in circle)]
    return [f"deadlock: {headline}", *table(rows), *["Meanwhile:"] * bool(others), *scene.summary(others),
            *paragraph(_advice(scene, circle))]
