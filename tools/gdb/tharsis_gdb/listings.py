"""The commands that show the kernel's state."""

import re
from collections.abc import Iterator

import gdb

from . import frames, kernel, printers
from .command import print_table, refuse_argument, require_threads
from .server import ask

_CLOCKS = {"monotonic": "kernel::monotonic_clock", "real-time": "kernel::calendar_clock",
           "process CPU": "kernel::busy_clock"}


def _priorities(thread: gdb.Value) -> list[int]:
    return [kernel.priority(thread[urgency]["priority"]) for urgency in ("base", "effective")]


def threads(argument: str) -> None:
    """List the threads: state, priorities, place in the program, and what each holds and waits for.
    The Id is for GDB's `thread` command, and * marks the thread that is selected.
    """
    refuse_argument(argument)
    require_threads()
    selected, rows = gdb.selected_thread(), []
    listed = kernel.all_threads()
    running = kernel.variable("kernel::scheduler::running")
    if all(thread.address != running for thread in listed):
        listed.append(running.dereference())  # it is idle, or ending
    with frames.selection_kept():
        for thread in listed:
            if not (seen_by_gdb := frames.gdb_thread(int(thread["number"]))):
                continue
            seen_by_gdb.switch()
            rows.append([f"{'*' if seen_by_gdb is selected else ' '} {seen_by_gdb.num}", kernel.name_of(thread),
                         kernel.word_for(thread["state"]), kernel.policy_of(thread), *_priorities(thread),
                         frames.own_place(), ", ".join(kernel.held_by(thread)), kernel.awaited_by(thread)])
    print_table(["  Id", "thread", "state", "policy", "base", "effective", "at", "holds", "waits for"], rows)


def _ids_in(argument: str) -> list[range]:
    """GDB's list of threads, such as `1 3-5` or `$_thread`."""
    spans = []
    for word in argument.split():
        ends = re.fullmatch(r"(?:1\.)?(\d+|\$\w+)(?:-(\d+|\$\w+))?", word)
        if not ends:
            raise gdb.GdbError(f"{word!r} is not a thread's id, or a range of them such as 2-4.")
        first, last = (int(gdb.parse_and_eval(end)) for end in (ends[1], ends[2] or ends[1]))
        spans.append(range(first, last + 1))
    return spans


def _whereabouts(thread: gdb.Value | None) -> str:
    """Of the selected thread. One that is in none of the program's functions is shown where it is in the kernel."""
    own = frames.own_frame()
    frame = own or gdb.newest_frame()
    if not own and thread is not None and frame.name() == "begin_thread":
        return f"about to start {ask('function', int(thread['function']))}"
    return f"{frame.name() or '??'} () at {frames.place_of(frame) or hex(frame.pc())}"


def info_threads(argument: str) -> None:
    """List the threads, each at its line in the program, with what it waits for.
    Usage: info threads [ID]... where an ID may be a range, such as 2-4. `threads` shows priorities too.
    """
    spans = _ids_in(argument.removeprefix("-gid"))  # with one process, a global id is the same as the Id
    chosen = [thread for thread in frames.all_threads() if not spans or any(thread.num in span for span in spans)]
    if not chosen:
        print(f"No threads match '{argument}'." if spans else "No threads.")
        return
    selected, rows = gdb.selected_thread(), []
    with frames.selection_kept():
        for seen_by_gdb in chosen:
            seen_by_gdb.switch()
            thread = frames.kernel_thread(seen_by_gdb)
            state, awaited = ("running", "") if thread is None else (kernel.word_for(thread["state"]),
                                                                     kernel.awaited_by(thread))
            rows.append([f"{'*' if seen_by_gdb is selected else ' '} {seen_by_gdb.num}",
                         f'Thread {seen_by_gdb.num} "{seen_by_gdb.name}"', state, _whereabouts(thread), awaited])
    print_table(["  Id", "Target Id", "State", "Frame", "Waits for"], rows)


def ready(argument: str) -> None:
    """List the ready queue, in the order in which its threads would run.
    The running thread is not in the queue, and neither is a blocked one.
    """
    refuse_argument(argument)
    require_threads()
    print(f"running: {kernel.with_priority(kernel.variable('kernel::scheduler::running').dereference())}")
    print(f"ready:   {', '.join(map(kernel.with_priority, kernel.ready_threads())) or 'none'}")


def _armed_on(clock: gdb.Value) -> Iterator[gdb.Value]:
    nodes, seen = [clock["timers_"]["root_"]], {0}
    while nodes:
        if int(node := nodes.pop()) not in seen:
            seen.add(int(node))
            nodes += [node["left"], node["right"]]
            yield kernel.at(int(node), "kernel::Timer")


def _purpose(timer: gdb.Value) -> str:
    for thread in kernel.all_threads():
        if timer.address == thread["time_slice"].address:
            return f"ends the time slice of {kernel.name_of(thread)}"
        if timer.address == thread["timeout"].address:
            if kernel.word_for(thread["wait_reason"]) == "sleep":
                return f"wakes {kernel.name_of(thread)}"
            return f"ends the wait of {kernel.name_of(thread)} for {kernel.awaited_by(thread)}"
    return f"calls {ask('function', int(timer['action_']))}"


def timers(argument: str) -> None:
    """List the armed timers, clock by clock and earliest first.
    A time on the real-time clock is shown as the time since the program started.
    """
    refuse_argument(argument)
    require_threads()
    clocks = {name: kernel.variable(variable) for name, variable in _CLOCKS.items()}
    clocks.update((f"CPU of {kernel.name_of(thread)}", thread["cpu_clock"]) for thread in kernel.all_threads())
    rows = []
    for name, clock in clocks.items():
        zero = int(clock["offset_"]) if name == "real-time" else 0
        for timer in sorted(_armed_on(clock), key=lambda timer: (int(timer["expiry"]), int(timer["arrival"]))):
            rows.append([name, kernel.milliseconds(int(timer["expiry"]) - zero), _purpose(timer)])
    if rows:
        print_table(["clock", "expires at", "and then"], rows)
    else:
        print("No timer is armed.")


def waiters(argument: str) -> None:
    """List the queue of a mutex, semaphore or condition variable, first to be woken first.
    Usage: waiters EXPRESSION, which is the object or a pointer to it.
    """
    if not argument:
        raise gdb.GdbError("Which object? For example: waiters my_mutex")
    require_threads()
    value = gdb.parse_and_eval(argument)
    while not (printer := printers.printer_for(value)):
        if value.type.strip_typedefs().code not in (gdb.TYPE_CODE_PTR, gdb.TYPE_CODE_REF):
            raise gdb.GdbError(f"{argument} is not a mutex, a semaphore or a condition variable.")
        value = value.referenced_value()
    print(printer.summary())
    if queue := printer.waiters():
        print_table(["place", "thread", "state", "base", "effective"],
                    [[place, kernel.name_of(thread), kernel.word_for(thread["state"]), *_priorities(thread)]
                     for place, thread in enumerate(queue, 1)])
    else:
        print("No thread waits for it.")


def stacks(argument: str) -> None:
    """Show the backtrace of every thread, or of one.
    Usage: stacks [NAME], with a name as `threads` shows it.
    """
    require_threads()
    everyone = frames.all_threads()
    chosen = [thread for thread in everyone if argument in ("", thread.name)]
    if not chosen:
        names = ", ".join(thread.name for thread in everyone)
        raise gdb.GdbError(f"No thread is called {argument}. The threads are {names}.")
    gdb.execute(f"thread apply {' '.join(str(thread.num) for thread in chosen)} -c backtrace")
