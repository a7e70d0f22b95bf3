"""Explains a run that we stopped, at the time limit or on Ctrl-C: what each thread was doing, and who starved whom."""

from . import events, stranded
from .activity import describe_activity, interrupt_storm, spins
from .circles import explain_circle, find_circle
from .deadlocks import abandoned_mutexes, cycle_through
from .events import Event, Policy, ThreadState, WaitReason
from .faults import culprit
from .history import last_events
from .kernel_calls import kernel_calls
from .scene import Scene, Thread, at
from .text import duration, listed, paragraph

_LONG_WAIT = 100_000_000  # nanoseconds: several of the longest time slices
_LONG_OFF = 20_000_000  # far longer than the kernel keeps interrupts off; see end_on_request
_LOOPS = "Look at the loops in these calls: one that removes items from the list that it walks is the usual cause."


def outranks(hog: Thread, other: Thread) -> bool:
    """Whether `other` cannot run until `hog` gives way."""
    sliced = hog.policy in (Policy.round_robin, Policy.time_shared)
    return hog.priority > other.priority or hog.priority == other.priority and not sliced


def _unchanged_since(scene: Scene) -> tuple[dict[int, int], dict[int, int]]:
    """When each thread last began or ceased to run, or was woken; and when each was last woken."""
    changed: dict[int, int] = {}
    woken: dict[int, int] = {}
    running = None
    for entry in events.of_kinds(scene.outcome, Event.switched, Event.woken, Event.thread_started):
        changed[entry.subject] = entry.time
        if entry.kind == Event.switched:
            changed[entry.actor if running is None else running], running = entry.time, entry.subject
        else:
            woken[entry.subject] = entry.time
    return changed, woken


def _find_starvation(scene: Scene, runnable: list[Thread]) -> list[str]:
    """`runnable` begins with the thread that has had the most CPU time."""
    now, oldest = scene.end("time"), events.oldest(scene.outcome)
    if not oldest:
        # Without events, only a thread that has had nearly all of the time is surely spinning.
        hogs = [thread for thread in runnable if thread.cpu * 10 >= now * 9]
        starved = [thread for thread in runnable if thread.state == ThreadState.ready and thread not in hogs]
    else:
        changed, woken = _unchanged_since(scene)
        long_ago = max(now - min(_LONG_WAIT, now // 2), oldest.time)
        starved = [thread for thread in runnable
                   if thread is not scene.running and changed.get(thread.number, 0) <= long_ago]
        hogs = [thread for thread in runnable if thread not in starved and woken.get(thread.number, 0) <= long_ago]
    for hog in hogs:
        if victims := [thread for thread in starved if outranks(hog, thread)]:
            return starvation(hog, victims, spins(hog))
    highest = max((thread.priority for thread in runnable), default=0)
    if oldest and (names := [thread.name for thread in starved if thread.priority < highest]):
        return paragraph(f"Threads of higher priority have kept the CPU from {listed(names)} for at least "
                         f"{duration(now - long_ago)}. Together they may need all of it.")
    return []


def _interrupts_stayed_off(scene: Scene) -> bool:
    """Asked to stop, the kernel waits for interrupts to come on. An image of release 8ac8957 does not."""
    stop = scene.outcome.latest.get("stop")
    if not stop or stop.number("interrupts_on"):
        return False
    if "off_for" in stop.fields:
        return stop.number("off_for") >= _LONG_OFF
    return scene.symbols.lies_in("program_text", stop.number("at") - 1)


def _waits_for_the_host(thread: Thread) -> bool:
    """A read from a pipe stops the whole machine until the bytes come."""
    return any(name.startswith("posix::console::read") for name in thread.calls.library_functions)


def _with_interrupts_off(scene: Scene, hog: Thread) -> list[str]:
    others = [thread.name for thread in scene.threads.values()
              if thread is not hog and (thread.state == ThreadState.ready or thread.timed)]
    in_kernel = kernel_calls(scene.symbols, hog.calls)
    return [*paragraph(f"{hog.name} {'spins' if spins(hog) else 'runs'}{at(hog.calls.place)} with interrupts disabled, "
                       "so no timer can fire and nothing can preempt it.",
                       f"It starves {listed(others)}." * bool(others),
                       "Enable interrupts again before any loop that waits or takes long.",
                       "If the program never disables them, look for a loop in the kernel." * bool(in_kernel)),
            *in_kernel]


def starvation(hog: Thread, starved: list[Thread], spinning: bool) -> list[str]:
    """Why a thread keeps others from running, and what to do about it."""
    names, where = listed([thread.name for thread in starved]), at(hog.calls.place)
    if any(thread.priority < hog.priority for thread in starved):
        reason = "The most urgent thread that is ready always runs, and sched_yield gives way only to equals."
    else:
        reason = "Under its policy a thread keeps the CPU from its equals. SCHED_RR would share it."
    block = "block while it waits: on a semaphore, on a condition, or in a sleep."
    if spinning:
        return paragraph(f"{hog.name} spins{where}, and starves {names}. {reason} Make {hog.name} {block}")
    return paragraph(f"{hog.name} runs{where} without ever blocking, and starves {names}. {reason} If {hog.name} is "
                     f"waiting for something, make it {block} If it computes and only needs longer, raise --timeout.")


def _diagnosis(scene: Scene) -> list[str]:
    """Why the program had not ended, as far as that can be seen."""
    running, threads = scene.running, list(scene.threads.values())
    if running and _waits_for_the_host(running):
        return paragraph(f"{running.name} waits for standard input{at(running.calls.place)}, which is a pipe that has "
                         "neither sent more nor been closed. The program's clock stands still meanwhile. Give it its "
                         "input, or redirect it from /dev/null. If the input is only slow, raise --timeout.")
    if _interrupts_stayed_off(scene):
        if scene.handler and scene.handler.places:
            return paragraph(f"The interrupt handler {scene.handler.places[-1].function} was running"
                             f"{at(scene.handler.place)}. No thread runs until a handler returns.")
        if running and any(place.function.startswith("kernel::") for place in running.calls.places[:1]):
            return paragraph(f"{running.name} is in the kernel's code{at(running.calls.place)}, and interrupts have "
                             f"stayed off. {_LOOPS}")
        if running:
            return _with_interrupts_off(scene, running)
    runnable = [thread for thread in threads if thread.state in (ThreadState.ready, ThreadState.running)]
    runnable.sort(key=lambda thread: -thread.cpu)
    if finding := interrupt_storm(scene) or _find_starvation(scene, runnable):
        return finding
    # Another thread may yet post a semaphore that is used for signalling, so only a circle of locks is sure.
    circle = find_circle(scene, [thread for thread in threads if not cycle_through(scene, thread)])
    if len(circle) > 1 and all(link.is_lock for link in circle):
        return explain_circle(scene, circle, with_others=False)
    if scene.outcome.cause == "interrupted":
        return []
    if any(thread.reason == WaitReason.input for thread in threads):
        return paragraph("The program waits for standard input. Give it some, or redirect it from /dev/null.")
    quiet = all(scene.end("time") - entry.time > _LONG_WAIT for entry in events.decode(scene.outcome, 1))
    return [*describe_activity(scene), *(kernel_calls(scene.symbols, running.calls) if running and quiet else [])]


def explain_kernel_loop(scene: Scene) -> list[str]:
    """The host has seen the kernel run for seconds with interrupts off."""
    if not _interrupts_stayed_off(scene):
        return explain_stop(scene)
    who, calls = culprit(scene)
    inside = f" inside {calls.library_call}" if calls.library_call else ""
    place = next((place for place in calls.places if not place.file.endswith(".h")), calls.place)
    return [f"endless loop in the kernel: {who} is stuck{inside}{at(place)}",
            *paragraph("The kernel has run for seconds with interrupts off, and was stopped.", _LOOPS,
                       "If you have not changed it, the program has copied, freed or overwritten an object in use."),
            *kernel_calls(scene.symbols, calls), *scene.backtrace(who, calls), *last_events(scene)]


def explain_stop(scene: Scene) -> list[str]:
    """Ctrl-C is a usual way to end a program, so it gets only the threads, and a finding if there is one."""
    outcome, threads = scene.outcome, list(scene.threads.values())
    interrupted = outcome.cause != "time_limit"
    headline = "interrupted" if interrupted else f"time limit: the program was stopped after {outcome.time_limit:g} s"
    if "end" not in outcome.latest:
        return [headline, *paragraph("The kernel did not answer, so nothing is known of the threads.")]
    stuck = [thread.name for thread in threads if thread.owner and cycle_through(scene, thread)]
    lines = [f"{headline}, at {duration(scene.end('time'))} on its own clock", *scene.summary(threads, scheduling=True),
             *paragraph(f"The deadlock above still holds {listed(stuck)}." * bool(stuck)), *abandoned_mutexes(scene),
             *stranded.at_stop(scene), *_diagnosis(scene)]
    return lines if interrupted else [*lines, *scene.backtraces(threads), *last_events(scene)]
