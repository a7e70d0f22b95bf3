"""GDB's threads and frames."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import gdb

from . import kernel
from .server import ask

_MOST_FRAMES = 200  # the program's own are never this deep in the kernel, and an overflowed stack is far deeper


def gdb_thread(number: int) -> gdb.InferiorThread | None:
    """GDB's thread for one of the kernel's."""
    thread_id = ask("thread_id", number)
    return next((thread for thread in gdb.selected_inferior().threads() if thread.num == thread_id), None)


def all_threads() -> list[gdb.InferiorThread]:
    """By id. GDB may also know of the idle thread while it has no CPU, and of threads that are still to be created."""
    threads = sorted(gdb.selected_inferior().threads(), key=lambda thread: int(thread.num))
    present = ask("thread_ids") if threads else []
    return [thread for thread in threads if thread.num in present]


def kernel_thread(thread: gdb.InferiorThread) -> gdb.Value | None:
    """The kernel's thread for one of GDB's. None if it is still to be created."""
    address = ask("thread_address", thread.num)
    return kernel.at(address, "kernel::Thread") if address else None


@contextmanager
def selection_kept() -> Iterator[None]:
    """For looking at other threads without changing which one the user's next command means."""
    thread, frame = gdb.selected_thread(), gdb.selected_frame()
    try:
        yield
    finally:
        thread.switch()
        frame.select()


def outwards_from(frame: gdb.Frame) -> Iterator[gdb.Frame]:
    """A frame, and then its callers."""
    for _ in range(_MOST_FRAMES):
        yield frame
        try:
            if not (frame := frame.older()):
                break
        except gdb.error:
            break  # the program has damaged its stack


def own_frame() -> gdb.Frame | None:
    """The selected thread's innermost frame in code that the user wrote."""
    for frame in outwards_from(gdb.newest_frame()):
        line = frame.find_sal()
        if line.symtab and ask("is_own", frame.pc() + (frame.level() == 0), line.symtab.fullname()):
            return frame
    return None


def place_of(frame: gdb.Frame) -> str:
    """Such as `bank.c:12`, or the empty string."""
    line = frame.find_sal()
    return f"{os.path.basename(line.symtab.filename)}:{line.line}" if line.symtab else ""


def own_place() -> str:
    """Such as `bank.c:12`, or the empty string."""
    frame = own_frame()
    return place_of(frame) if frame else ""


def select_cause_of_failure(_event: gdb.StopEvent) -> None:
    """A failed assertion or a deadlock stops deep in the kernel, but its cause is in the program."""
    if ask("has_failed") and (frame := own_frame()) and frame.level() > 0:
        print("The program's own code is at:")
        gdb.execute(f"frame {frame.level()}")
