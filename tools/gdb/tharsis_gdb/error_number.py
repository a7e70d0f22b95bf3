"""`errno`, which in the program is a macro that calls the C library. A replay can call nothing."""

import gdb

from . import frames, kernel
from .command import require_threads
from .server import ask


def _is_in_an_interrupt_handler() -> bool:
    if ask("thread_id", ask("current")) != gdb.selected_thread().num:
        return False
    if not kernel.variable("kernel::scheduler::in_interrupt"):
        return False
    return any(frame.type() == gdb.SIGTRAMP_FRAME for frame in frames.outwards_from(gdb.selected_frame()))


def of_selected_thread() -> gdb.Value:
    """Looks where __getreent() does, in libposix/libc/state.cpp."""
    require_threads()
    if _is_in_an_interrupt_handler():
        state = kernel.at(ask("address", "_impure_ptr"), "_reent").address
        return state.cast(state.type.pointer()).dereference()["_errno"]
    thread = frames.kernel_thread(gdb.selected_thread())
    if thread is None or not int(thread["number"]):
        raise gdb.GdbError("This thread has no errno. Select one of the program's with `thread`.")
    state = kernel.at(int(thread.address), "posix::Pthread")["library"]["state"]
    return state["_errno"] if int(state) else gdb.Value(0).cast(gdb.lookup_type("int"))  # set up on first use


class Errno(gdb.Function):
    """The selected thread's errno. `errno` stands for $_errno()."""

    def __init__(self) -> None:
        super().__init__("_errno")
        gdb.execute("macro define errno $_errno()")

    def invoke(self) -> gdb.Value:
        """Called by GDB."""
        return of_selected_thread()
