"""The ways in which a periodic thread is written, and the jobs of each."""

import bisect
import itertools
import math
import statistics
from collections import Counter
from collections.abc import Iterator

from ..model import NO_DEADLINE, SIGNAL, Drift, Job, Sleep, Span
from .history import History, Stretch, has_work

TOLERANCE = 1000  # a program may work its times out in floating point
MOMENT = 100_000  # the kernel's own work around a sleep or a signal is far shorter than this
SMALL = 10  # work that is this many times less than a usual job's is a thread's setting up or its ending


def regular_gap(times: list[int]) -> int:
    """The distance between most of the times, or 0 if they are not regular."""
    gaps = [later - earlier for earlier, later in itertools.pairwise(times)]
    usual = statistics.median_low(gaps) if gaps else 0
    alike = [gap for gap in gaps if abs(gap - usual) < TOLERANCE]
    if usual <= 0 or len(alike) <= len(gaps) / 2:
        return 0
    mean = sum(alike) // len(alike)
    return round(mean, -3) if abs(round(mean, -3) - mean) <= 2 and mean > TOLERANCE else mean


def _usual_cpu(history: History, jobs: list[Job]) -> float:
    return statistics.median([history.cpu(job.start, job.finish) for job in jobs] or [0])


def _without_trifles(history: History, jobs: list[Job]) -> list[Job]:
    """The first and the last may be only the thread's way into its loop, and out of it."""
    usual = _usual_cpu(history, jobs[1:-1]) or max((history.cpu(job.start, job.finish) for job in jobs), default=0)
    return [job for job in jobs if job is not jobs[0] and job is not jobs[-1] or not job.finished
            or history.cpu(job.start, job.finish) * SMALL >= usual]


# ---- Absolute sleeps ----

def loop_of_sleeps(history: History) -> tuple[list[Sleep], int]:
    """The absolute sleeps that end its jobs, and their period, or 0."""
    # A sleep that a signal has cut short is called again with the same time.
    repeats = itertools.groupby(history.thread.absolute_sleeps, key=lambda sleep: sleep.until)
    sleeps = [next(calls) for _, calls in repeats]
    if len(sleeps) == 2 and sleeps[0].place != sleeps[1].place and history.is_over:
        return sleeps, 0  # two lines that ran once each are no loop
    if period := regular_gap([sleep.until for sleep in sleeps]):
        return sleeps, period
    for place, _ in Counter(sleep.place for sleep in sleeps).most_common(1):
        of_one_line = [sleep for sleep in sleeps if sleep.place == place]
        if period := regular_gap([sleep.until for sleep in of_one_line]):
            return of_one_line, period
    return sleeps, 0


def _beginnings(history: History, first: Sleep) -> list[int]:
    """The times at which a loop that works before it sleeps may have begun."""
    return [*(stretch.start for stretch in history.stretches(0, first.called)[-1:]), history.thread.first_ran() or 0]


def period_of_one_sleep(history: History, sleep: Sleep, epochs: list[int]) -> int:
    """For a thread that did a job, slept, and was then cut short. `epochs` are other threads' first releases."""
    beginnings = _beginnings(history, sleep)
    before, after = history.cpu(min(beginnings), sleep.called), history.cpu(sleep.called, history.end)
    if history.is_over or not history.thread.whole or before < MOMENT or before * SMALL < after:
        return 0
    # Programs count from a time that they share, or else from about when the thread began. Periods are round.
    for epoch in epochs:
        period = sleep.until - epoch
        if period > 0 and abs(period - round(period, -5)) < TOLERANCE and abs(epoch - min(beginnings)) < period / 2:
            return round(period, -5)
    periods = [sleep.until - time for time in beginnings if sleep.until - time > 5 * MOMENT]
    nearest = min(periods, key=lambda period: abs(period - round(period, -6)), default=0)
    return round(nearest, -6) if abs(nearest - round(nearest, -6)) < 2 * MOMENT else 0


def _job_before_sleeping(history: History, sleeps: list[Sleep], period: int, later: list[Job]) -> Job | None:
    """A loop that works first and sleeps afterwards has one."""
    first, reservation = sleeps[0], history.thread.reservation
    beginnings = _beginnings(history, first)
    release = reservation[0] if reservation else first.until - period
    job = history.job(release, first.until, beginnings[0], first.called)
    if not history.thread.whole or history.cpu(job.start, job.finish) * SMALL < max(_usual_cpu(history, later), 1):
        return None
    if reservation or any(abs(time - release) < period / 2 for time in beginnings):
        return job
    # After a long preparation, only its likeness to the others shows that it is a job.
    longest = max((other.response for other in later), default=0)
    return job if min(beginnings) < release and job.response < min(1.5 * longest, 0.9 * period) else None


def jobs_between_sleeps(history: History, sleeps: list[Sleep], period: int) -> list[Job]:
    """A job is released when one absolute sleep is due to end, and must reach the next before that is due."""

    def is_regular(index: int) -> bool:
        return not 0 <= index < len(sleeps) - 1 \
            or abs(sleeps[index + 1].until - sleeps[index].until - period) < TOLERANCE

    jobs = []
    for index, (sleep, following) in enumerate(itertools.pairwise(sleeps)):
        deadline = following.until
        # After an overrun, some programs skip the releases that have gone by.
        if not is_regular(index) and is_regular(index - 1) and is_regular(index + 1) \
                and deadline - period < following.called:
            deadline = min(deadline, sleep.until + period)
        if deadline > sleep.until and following.called > sleep.until:
            jobs.append(history.job(sleep.until, deadline, sleep.called, following.called))

    final = sleeps[-1]
    last = [history.job(final.until, final.until + period, final.called, stretch.end)
            for stretch in history.stretches(max(final.until, final.called), history.end)[:1]]
    first = _job_before_sleeping(history, sleeps, period, jobs or [job for job in last if job.finished])
    if last and last[0].finished and (first or history.cpu(last[0].start, last[0].finish) * SMALL
                                      < _usual_cpu(history, jobs)):
        last = []  # that was the thread's way out of its loop
    return [first, *jobs, *last] if first else jobs + last


def planned_jobs(history: History, releases: range, deadline: int) -> list[Job]:
    """Those of analyse/runner.c, whose threads sleep before each job and after the last."""
    calls = [sleep.called for sleep in history.thread.absolute_sleeps]
    calls += [history.end] * (len(releases) + 1 - len(calls))
    return [history.job(release, release + deadline, start, finish)
            for release, (start, finish) in zip(releases, itertools.pairwise(calls)) if release < history.end]


# ---- Timers ----

def jobs_of_a_timer(history: History) -> list[Job]:
    """A job is released by an expiry. There are none if a handler only ever interrupts the thread's other work."""
    # A handler that runs at once in a busy thread begins no job: the thread has overrun, and loses that release.
    # So has one that usually pauses for the signal, and is caught in some other wait.
    expiries, thread = [], history.thread
    is_pausing = 3 * sum(span.label == SIGNAL for span in thread.states) > len(thread.expiries)
    for expiry in thread.expiries:
        before = thread.state_at(expiry.time - 1)
        was_waiting = before.label == SIGNAL if is_pausing else not has_work(before)
        was_masked = history.cpu(expiry.time, expiry.taken) > MOMENT
        if was_waiting or was_masked or not expiry.by_handler:
            expiries.append(expiry)

    jobs: list[Job] = []
    for expiry, following in itertools.zip_longest(expiries, expiries[1:]):
        stretches = history.stretches(expiry.taken, following.taken if following else history.end)
        if not stretches:
            continue
        if is_pausing and (expiry.by_handler or not following):
            finish = next((end for _, end in stretches if thread.state_at(end).label == SIGNAL), stretches[-1].end)
        elif expiry.by_handler or not following or len(stretches) == 1:
            finish = stretches[0].end
        elif 0 <= stretches[-1].start - following.time < MOMENT and history.cpu(*stretches[-1]) < MOMENT:
            finish = stretches[-2].end  # the last is only its way to the next expiry
        else:
            finish = following.taken
        jobs.append(history.job(expiry.time, expiry.time + expiry.period, jobs[-1].finish if jobs else 0, finish))

    # The timer may have woken it once more, without its getting the CPU.
    for stretch in history.stretches(jobs[-1].finish, history.end)[-1:] if jobs and not history.is_over else ():
        period = expiries[-1].period
        release = stretch.start - (stretch.start - expiries[-1].time) % period
        if stretch.end == history.end and stretch.start - release < MOMENT:
            jobs.append(history.job(release, release + period, release, history.end))
    return jobs


# ---- EDF deadlines ----

def _work_under_each_deadline(history: History) -> Iterator[tuple[int, Stretch]]:
    """A thread may set its deadline before it sleeps or after it wakes, so a moment on the other side of the sleep
    falls under the same deadline. That moment is told from the job by how little CPU time it takes."""
    deadlines = history.thread.deadlines
    for (start, deadline), end in zip(deadlines, [time for time, _ in deadlines[1:]] + [history.end]):
        stretches = [stretch for stretch in history.stretches(start, end) if stretch.start <= max(deadline, start)]
        if deadline != NO_DEADLINE and stretches:
            most = max(history.cpu(*stretch) for stretch in stretches)
            work = [stretch for stretch in stretches
                    if history.cpu(*stretch) * SMALL >= most or stretch.end == history.end and not history.is_over]
            yield deadline, Stretch(work[0].start, work[-1].end)


def jobs_under_deadlines(history: History, period: int) -> list[Job]:
    """A job is the work done under one deadline. Its release is that of the sleep or the timer before it, if any."""
    thread = history.thread
    waits = [(sleep.called, sleep.until) for sleep in thread.absolute_sleeps] \
        or [(expiry.taken, expiry.time) for expiry in thread.expiries]
    jobs: list[Job] = []
    used = 0
    for deadline, work in _work_under_each_deadline(history):
        middle = history.halfway(*work) if work.end < history.end else work.end
        before = bisect.bisect_right(waits, middle, key=lambda wait: wait[0])
        release = work.start
        if before > used and waits[before - 1][1] < min(deadline, work.start + MOMENT):
            release, used = waits[before - 1][1], before
        elif not jobs and waits and period and abs(waits[0][1] - period - work.start) < period / 2:
            release = waits[0][1] - period
        jobs.append(history.job(release, deadline, max(work.start - MOMENT, jobs[-1].finish if jobs else 0), work.end))
    return _without_trifles(history, jobs)


# ---- Relative sleeps, and anything else ----

def _whole_sleeps(history: History) -> list[Span]:
    return [span for span in history.thread.relative_sleeps if span.start < span.end < history.end]


def _steady(times: list[int]) -> int:
    """The usual one, if nearly all are like it, or else 0."""
    usual = statistics.median_low(times)
    return usual if sum(abs(time - usual) < MOMENT / 2 for time in times) >= 0.9 * len(times) else 0


def period_of_computed_sleeps(history: History) -> int:
    """If it takes its work off each relative sleep, so as not to drift."""
    sleeps = _whole_sleeps(history)
    if len(sleeps) < 3:
        return 0
    turn = _steady([later.end - earlier.end for earlier, later in itertools.pairwise(sleeps)])
    if length := _steady([span.end - span.start for span in sleeps]):
        # With steady work both are steady. The one that the programmer chose is the rounder.
        if abs(math.remainder(turn, 5 * MOMENT)) >= min(abs(math.remainder(length, MOMENT)), MOMENT / 5):
            return 0
    return round(turn, -4)


def drift_of(history: History) -> Drift | None:
    """If it loops on a relative sleep of a fixed length."""
    sleeps = _whole_sleeps(history)
    length = _steady([span.end - span.start for span in sleeps]) if len(sleeps) >= 3 else 0
    if not length or period_of_computed_sleeps(history):
        return None
    return Drift(length, len(sleeps) - 1, (sleeps[-1].end - sleeps[0].end) // (len(sleeps) - 1))


def jobs_between_waits(history: History, period: int, deadline: int) -> list[Job]:
    """For a thread whose timing is declared: each wake-up releases a job, which ends when it next waits."""
    jobs = _without_trifles(history, [history.job(start, start + deadline, start, end)
                                      for start, end in history.stretches(0, history.end)])
    if period and history.thread.drift and jobs:
        # A loop that is meant to keep a period falls ever further behind it.
        for due, job in zip(itertools.count(jobs[0].release, period), jobs):
            job.release = min(job.release, due)
            job.deadline = job.release + deadline
    return jobs
