"""What a program that had not ended was busy with, and which option would help it."""

from ..boot.outcome import EVENT_SIZE
from . import events, source
from .events import Event, ThreadState, WaitReason
from .scene import Scene, Thread, at
from .text import duration, listed, paragraph

_KERNEL_BOUND = 10_000  # nanoseconds of CPU time for each event, below which the kernel's checks take much of it
_STORM = 50_000  # nanoseconds between a device's interrupts, below which little else gets done


def spins(thread: Thread) -> bool:
    """Whether it is in a loop that does nothing but wait. From outside, that looks just like a computation."""
    loops = source.loops_around(thread.calls.place)
    return thread.calls.library_call == "pthread_spin_lock" or bool(loops) and loops[-1].only_waits


def _outermost_loop(thread: Thread) -> source.Loop | None:
    return next((loop for place in reversed(thread.calls.places) for loop in source.loops_around(place)), None)


def _round_length(nanoseconds: int) -> str:
    """A length for --for that the run has been seen to reach."""
    lengths = {10**10: "10s", 10**9: "1s", 10**8: "100ms"}
    return next((words for length, words in lengths.items() if length <= nanoseconds), "10ms")


def interrupt_storm(scene: Scene) -> list[str]:
    """A device that interrupts again as soon as its handler has returned."""
    most = 100
    last = events.decode(scene.outcome, most)
    if len(last) < most or any(entry.kind != Event.interrupt for entry in last):
        return []
    return paragraph(f"The device on line {last[-1].value} keeps interrupting, so the threads hardly run. Its handler "
                     "must tell it that the interrupt has been served."
                     ) if scene.end("time") - last[0].time < most * _STORM else []


def _work(scene: Scene, busy: list[Thread]) -> list[str]:
    """Sentences on the threads that have used the CPU, the busiest first."""
    workers = [thread for thread in busy if not spins(thread)]
    if not workers:
        return [f"{busy[0].name} spins{at(busy[0].calls.place)}, in a loop that only waits. Check that what it waits "
                "for does change, and that the variable is atomic or guarded by a mutex."]
    cpu, first = sum(thread.cpu for thread in workers), workers[0]
    names = listed([thread.name for thread in workers], 3)
    sentences = [f"{names} {'has' if len(workers) == 1 else 'have'} been at work for {duration(cpu)} of CPU time, "
                 f"and {f'{first.name} ' * (len(workers) > 1)}was last seen{at(first.calls.place) or ' running'}."]
    count = scene.outcome.events_lost + len(scene.outcome.events) // EVENT_SIZE
    if count * _KERNEL_BOUND > cpu:
        return [*sentences, "Much of that went on calls of the kernel, which --release makes several times faster."]
    return [*sentences, "A computation is slower in the emulator than on the host, and -O2 may make up for that."]


def describe_activity(scene: Scene) -> list[str]:
    """For a program in which no thread is starved."""
    now, threads = scene.end("time"), list(scene.threads.values())
    runnable = [thread for thread in threads if thread.state in (ThreadState.ready, ThreadState.running)]
    active = [thread for thread in threads if thread in runnable or thread.timed or thread.reason == WaitReason.mutex]
    cpu = sum(thread.cpu for thread in threads)
    busy = sorted((thread for thread in active if thread.cpu * 4 * len(threads) >= cpu), key=lambda thread: -thread.cpu)
    sentences = (_work(scene, busy) if busy and cpu * 4 >= now else
                 ["The threads have spent most of the time waiting."] * (cpu * 4 < now))
    endless = [thread.name for thread in active
               if not spins(thread) and (loop := _outermost_loop(thread)) and not loop.counts]
    if endless or cpu * 4 < now:
        subject = (f"The loop of {listed(endless, 3)} has no bound. If the program" if endless else "If it")
        sentences.append(f"{subject} is meant to run for ever, end it with --for, as in --for {_round_length(now)}.")
    return paragraph(*sentences, "If it only needs longer, raise --timeout. With --timeout 0 there is no limit.")
