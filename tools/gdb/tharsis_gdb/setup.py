"""Sets GDB up for the kernel."""

import gdb

from . import error_number, frames, kernel, listings, namesakes, printers, schedulers, travel
from .command import Command
from .server import ask

SETTINGS = (
    "set remotetimeout unlimited",  # `run` with other arguments waits for a new recording
    "set print thread-events off",
    "set print inferior-events off",
    "set confirm off",  # `run` and `quit` lose nothing that a replay cannot bring back
    "set sysroot /",
)

# What `step` goes over: code that every kernel function uses, and that says nothing about any of them.
SKIPPED_FILES = (
    "kernel/list.h", "kernel/thread_queue.h", "kernel/ready_queue.h", "kernel/critical_section.h", "kernel/events.h",
    "kernel/duration.h", "kernel/urgency.h", "kernel/clock.h", "kernel/timer.h", "kernel/report/*",
    "tools/runtime/*/*", "libposix/objects.h", "libposix/sync/mutex.h", "libposix/misuse/*",
)
# The one-line accessors, the checks of arguments, and the casts from the program's types to the kernel's.
SKIPPED_FUNCTIONS = (
    r"^kernel::.*::(current|empty|first|threads|owner|waiters|has_waiters|protocol|ceiling|level|count)\(\)",
    r"^machine::(disable|restore)_interrupts\(",
    r"^kernel::Mutex::(is_free|next_listed|leave_list)\(",
    r"^(posix::|\(anonymous namespace\)::)*(self|semaphore_in|condition_in)\b",
    r"^\(anonymous namespace\)::(is_relock|checks_errors|is_deadlock)\b",
)


def _send_layout() -> None:
    offsets = {name: kernel.offset_of("kernel::Thread", name)
               for name in ("number", "name", "function", "stack", "all_link", "context")}
    saved = [field.name.replace("return_address", "eip")
             for field in kernel.type_named("(anonymous namespace)::SwitchFrame").fields()]
    ask("layout", {**offsets, "stack_pointer": kernel.offset_of("kernel::Thread", "context", "stack_pointer"),
                   "switch_frame": saved})


def install(address: str) -> None:
    """Connects to the `tharsis` command."""
    for setting in SETTINGS:
        gdb.execute(setting)
    for pattern in SKIPPED_FILES:
        gdb.execute(f"skip -gfile {pattern}", to_string=True)
    for pattern in SKIPPED_FUNCTIONS:
        escaped = pattern.replace("\\", "\\\\")
        gdb.execute(f'skip -rfunction "{escaped}"', to_string=True)
    for function in (listings.threads, listings.info_threads, listings.ready, listings.timers, listings.stacks,
                     schedulers.schedulers, travel.switch, travel.event):
        Command(function)
    Command(listings.waiters, gdb.COMPLETE_EXPRESSION)
    error_number.Errno()
    gdb.current_progspace().pretty_printers.append(printers.look_up)
    gdb.events.breakpoint_created.connect(namesakes.prefer_own_function)
    gdb.events.stop.connect(frames.select_cause_of_failure)
    gdb.execute(f"target extended-remote {address}", to_string=True)
    _send_layout()
