"""The commands that run the program to a context switch or to an event."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import gdb

from . import frames, kernel
from .command import refuse_argument, require_threads
from .server import ask

_UNDER_AN_EDITOR = os.environ.get("THARSIS_DEBUG_INTERPRETER", "").startswith("mi")


@contextmanager
def _threads_of_breakpoints_kept() -> Iterator[None]:
    """GDB would delete the breakpoints that are for one thread, with the process."""
    for_one = [(point, point.thread) for point in gdb.breakpoints() if point.thread is not None]
    for point, _ in for_one:
        point.thread = None
    try:
        yield
    finally:
        present = {thread.num for thread in gdb.selected_inferior().threads()}
        for point, thread_id in for_one:
            if point.is_valid() and thread_id in present:
                point.thread = thread_id
            elif point.is_valid():
                print(f"Breakpoint {point.number} is deleted, as there is no thread {thread_id} here.")
                point.delete()


def _go_to(goal: str | int, going_back: bool = False) -> bool:
    """The goal replaces the next `continue`, so GDB's own idea of the program stays true. False if it ended."""
    ask("go_to", goal, going_back)
    try:
        # Only in a new process can threads get their ids again, but an editor's session would end with the old one.
        if not gdb.selected_inferior().pid or (going_back and not _UNDER_AN_EDITOR):
            with _threads_of_breakpoints_kept():
                gdb.execute("run")
        else:
            gdb.execute("continue")
    finally:
        ask("go_to", None)
    return bool(gdb.selected_inferior().pid)


def _show_own_place() -> None:
    if place := frames.own_place():
        print(f"{gdb.selected_thread().name} is at {place}")


def switch(argument: str) -> None:
    """Run to the next context switch, and stop in the thread that it switches to."""
    refuse_argument(argument)
    require_threads()
    before = ask("current")
    name = ask("thread", before)  # it may be about to end
    if _go_to("switch") and (after := ask("current")) != before:
        print(f"switched from {name} to {ask('thread', after)}")
        _show_own_place()


def event(argument: str) -> None:
    """Go to an event of `tharsis trace`, forwards or back. Breakpoints on the way are ignored.
    Usage: event N, or event +N or event -N to count from the latest. Alone, it shows the latest.
    """
    if not kernel.is_checked():
        raise gdb.GdbError("The release build has no events. Build the program without --release.")
    if not argument:
        require_threads()
    else:
        relative = argument[0] in "+-"
        if not (argument.isascii() and argument[relative:].isdigit()):
            raise gdb.GdbError(f"{argument!r} is not an event's number.")
        number = int(argument) + (ask("latest_event") if relative else 0)
        last = ask("last_event")
        if number < 1 or (last is not None and number > last):
            known = "start at 1" if last is None else f"are 1 to {last}"
            raise gdb.GdbError(f"There is no event {number}: this run's events {known}.")
        if not _go_to(number, going_back=number <= ask("latest_event")):
            return
    print(ask("describe_latest_event"))
    _show_own_place()
