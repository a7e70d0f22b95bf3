"""Finds threads that are ready, and are kept from the CPU with no end in sight."""

from collections.abc import Iterator

from ..jobs.accounts import Cpu, chief, with_times
from ..model import Finding, Span, State, Thread, Trace
from ..wording import duration, milliseconds

SHORTEST = 10_000_000  # a thread that a program leaves behind as it ends has not starved
LONG = 1_000_000_000


def _is_long(thread: Thread, wait: Span, periods: dict[Thread, int]) -> bool:
    length, life = wait.end - wait.start, thread.states[-1].end - thread.states[0].start
    if thread in periods:
        return length > 2 * periods[thread]
    return length >= SHORTEST and (length >= LONG or length * 2 >= life)


def starving_threads(trace: Trace, cpu: Cpu) -> Iterator[Finding]:
    """Waiting for a more urgent thread to finish its work is not starving. Waiting to the end of the run is, and
    so is waiting while periodic threads, which never finish, take all of the CPU."""
    periods = {job.thread: task.period or task.deadline for task in trace.tasks for job in task.jobs[:1]}
    for thread in trace.threads:
        wait = max((span for span in thread.states if span.state == State.ready),
                   key=lambda span: span.end - span.start, default=None)
        if not wait or not _is_long(thread, wait, periods):
            continue
        length, base = wait.end - wait.start, thread.priorities_at(wait.start)[0]
        shares = cpu.shares(wait.start, wait.end)
        # Time-shared threads take turns, however many they are.
        ahead = sum(time for other, time in shares.items() if other.priorities_at(wait.end - 1)[1] >= max(base, 1))
        periodic = sum(time for other, time in shares.items() if 3 * periods.get(other, length) < length)
        to_the_end = wait.end == trace.end
        if ahead < 0.9 * length or not to_the_end and periodic < 0.9 * length:
            continue
        yield Finding(
            "starvation",
            f"{thread.name} was ready for {duration(length)} without running, from {milliseconds(wait.start)} ms"
            f"{' to the end of the run' * to_the_end}.",
            [f"The CPU went to {with_times(chief(shares, max(shares.values()) / 100))}."],
            f"A thread runs only when none that is ahead of it is ready. Those must sleep or wait more, or "
            f"{thread.name} needs a higher priority.",
            trace.event_at(wait.start), [(thread, Span(wait.start, wait.end, "starves"))])
