"""The command that shows an application's schedulers, and what they have decided."""

import gdb

from . import kernel
from .command import print_table, refuse_argument, require_threads
from .server import ask

_NO_DEADLINE = 2**63 - 1


def _scheduled(thread: gdb.Value) -> gdb.Value | None:
    pointer = thread["server"] if kernel.word_for(thread["policy"]) == "application" else 0
    return kernel.at(int(pointer), "posix::appsched::ScheduledThread") if int(pointer) else None


def _urgency(number: int) -> str:
    """Schedulers often count down from the top, and twenty digits would hide that."""
    return str(number) if number < 2**63 else f"max - {2**64 - 1 - number}"


def _plans(scheduled: gdb.Value) -> str:
    plans = []
    for timer, words in (("activation_timer_", "activation"), ("notification_timer_", "notification")):
        if int(scheduled[timer]["clock_"]):
            plans.append(f"{words} at {kernel.milliseconds(int(scheduled[timer]['expiry']))}")
    messages = scheduled["messages_"]
    for message in (messages[index] for index in range(messages.type.range()[1] + 1)):
        if (stage := kernel.word_for(message["stage"])) in ("held", "queued", "called"):
            plans.append(f"{kernel.word_for(message['callback'])} is {'running' if stage == 'called' else stage}")
    return ", ".join(plans)


def schedulers(argument: str) -> None:
    """List the threads under SCHED_APP: whose they are, whether they are active, and what is planned for them.
    Within one priority, the active thread with the greatest urgency runs.
    """
    refuse_argument(argument)
    require_threads()
    rows = []
    for thread in kernel.all_threads():
        if (scheduled := _scheduled(thread)) is None:
            continue
        waits = kernel.word_for(thread["state"]) == "blocked"
        rows.append([kernel.name_of(thread), str(ask("thread", int(scheduled["scheduler"]["id_"]))),
                     "waiting" if waits else "active" if scheduled["active_"] else "suspended",
                     kernel.priority(thread["base"]["priority"]),
                     _urgency((_NO_DEADLINE - int(thread["base"]["deadline"])) % 2**64), _plans(scheduled)])
    if rows:
        print_table(["thread", "scheduler", "state", "priority", "urgency", "to come"], rows)
    else:
        print("No thread is under SCHED_APP.")
