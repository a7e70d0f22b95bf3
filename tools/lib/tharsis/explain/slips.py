"""Explains the classic slips, after which the run goes on as POSIX says."""

from ..boot.link import Record
from . import misuse
from .causes import Cause, known
from .events import Slip
from .scene import Scene, Thread, at
from .text import paragraph


def _words(scene: Scene, warning: Record, thread: Thread) -> tuple[str, str]:
    slip, value, where = warning.number("slip"), warning.number("value"), at(thread.calls.place)
    if slip == Slip.scheduling_ignored:
        return (f"the policy and priority given to pthread_create{where} are ignored",
                f"The new thread inherits those of {thread.name}, {thread.scheduling}. To use the attributes' own, "
                "call pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED).")
    mutex = scene.names.object(warning.number("object"))
    if slip == Slip.unlock_not_owner:
        state = f"{scene.names.thread(value)} holds it" if value else "it is not locked"
        advice = ("Only the thread that took a lock may unlock it. To let another thread go on, use a semaphore."
                  if value else "Look for a second unlock, or for a lock that was skipped or that failed.")
        return (f"{thread.name} unlocks {mutex}{where}, but {state}",
                f"The call does nothing, and returns EPERM. {advice}")
    if slip == Slip.wait_without_mutex:
        return (f"{thread.name} waits on a condition{where} without holding its mutex, {mutex}",
                f"The call does not wait, and returns EPERM. Lock {mutex} first, and test the condition under it.")
    priority = scene.names.priority(thread.record.number("base"))
    return (f"{thread.name}, of priority {priority}, locks {mutex}{where}, whose ceiling is only "
            f"{scene.names.priority(value)}",
            "The call does not lock it, and returns EINVAL. With pthread_mutexattr_setprioceiling, set the ceiling to "
            "the highest priority of any thread that uses the mutex.")


def explain_slip(scene: Scene, warning: Record, thread: Thread) -> Cause:
    """What the call did, and what was probably meant."""
    slip = Slip(warning.number("slip"))
    headline, advice = misuse.WORDS.get(slip, _words)(scene, warning, thread)
    origin = misuse.end_of(scene, warning.number("value")) if slip == Slip.result_on_stack else None
    return Cause(f"warning:{slip.name}", known(origin, thread.calls.place),
                 [f"warning: {headline}", *paragraph(advice), *scene.backtraces([thread])])
