"""Writes a trace in the Trace Event format, which Perfetto and chrome://tracing open.

Slices on one track must nest, and mutexes need not be unlocked in order, so each mutex has a track of its own.
"""

import json
from collections.abc import Iterator

from ..explain.events import IDLE_THREAD
from .jobs.accounts import explain
from .model import FORMAT_VERSION, Span, State, Trace
from .sentences import own_places, sentence

THREADS, MUTEXES = 1, 2  # the two "processes"
KERNEL_TRACK = 2**31 - 1  # for the idle thread's events, as Perfetto gives thread 0 a meaning of its own

Item = dict[str, object]


def _item(phase: str, name: str, category: str, time: int, track: int, process: int = THREADS, **more: object) -> Item:
    return {"ph": phase, "name": name, "cat": category, "ts": time / 1000, "pid": process, "tid": track, **more}


def _slice(name: str, category: str, span: Span, track: int, process: int = THREADS) -> Item:
    return _item("X", name, category, span.start, track, process, dur=(span.end - span.start) / 1000)


def _track(name: str, position: int, track: int, process: int = THREADS) -> Iterator[Item]:
    yield _item("M", "thread_name", "", 0, track, process, args={"name": name})
    yield _item("M", "thread_sort_index", "", 0, track, process, args={"sort_index": position})


def _threads(trace: Trace) -> Iterator[Item]:
    yield _item("M", "process_name", "", 0, 0, args={"name": trace.title})
    yield from _track("idle", len(trace.threads), KERNEL_TRACK)
    for position, thread in enumerate(trace.threads):
        yield from _track(thread.name, position, thread.number)
        for span in thread.states:
            waits = span.state in (State.blocked_on_mutex, State.blocked)
            yield _slice(f"waits for {span.label}" if waits else span.state.name, span.state.name, span, thread.number)
        for time, _, effective in thread.priorities:
            yield _item("C", f"priority of {thread.name}", "priority", time, thread.number,
                        args={"effective": trace.names.priority(effective)})
    for number, (time, waker, woken, _) in enumerate(trace.wake_ups, 1):
        yield _item("s", "wakes", "wake-up", time, waker.number, id=number)
        yield _item("f", "wakes", "wake-up", time, woken.number, id=number, bp="e")


def _mutexes(trace: Trace) -> Iterator[Item]:
    yield _item("M", "process_name", "", 0, 0, MUTEXES, args={"name": "mutexes"})
    tracks: dict[str, int] = {}
    for thread in trace.threads:
        for span in thread.holds:
            if span.label not in tracks:
                tracks[span.label] = KERNEL_TRACK - 1 - len(tracks)  # clear of the threads' numbers
                yield from _track(span.label, len(tracks), tracks[span.label], MUTEXES)
            yield _slice(f"held by {thread.name}", "hold", span, tracks[span.label], MUTEXES)


def _jobs(trace: Trace) -> Iterator[Item]:
    for task in trace.tasks:
        for number, job in enumerate(task.jobs, 1):
            track = job.thread.number
            about: Item = {"job": number, "finished": job.finished, "late": job.late,
                           "response": job.response / 1000 if job.finished else None,
                           "blocking": job.account.blocking / 1000}
            yield _item("i", "release", "job", job.release, track, s="t", args=about)
            if job.late:
                yield _item("i", "miss", "job", job.deadline, track, s="t", args=about | {"what": explain(job)})
            elif job.deadline <= trace.end:
                yield _item("i", "deadline", "job", job.deadline, track, s="t", args={"job": number})


def _moments(trace: Trace) -> Iterator[Item]:
    for entry, address in zip(trace.events, own_places(trace.events)):
        place = trace.names.symbols.place(address)
        track = KERNEL_TRACK if entry.subject == IDLE_THREAD else entry.subject
        yield _item("i", entry.kind.name, "event", entry.time, track, s="t",
                    args={"event": entry.number, "what": sentence(trace.scene, entry), "where": str(place or "")})
    for finding in trace.findings:
        thread, span = finding.marks[0]
        yield _item("i", finding.kind, "finding", span.start, thread.number, s="g",
                    args={"event": finding.event, "what": " ".join(finding.lines())})
    for note in trace.notes:
        yield _item("i", "note", "note", trace.start, KERNEL_TRACK, s="g", args={"what": note})


def render(trace: Trace) -> Iterator[str]:
    """The file, in pieces."""
    about = {"format": "tharsis-trace", "version": FORMAT_VERSION, "program": trace.title, "notes": trace.notes,
             "unjudged": trace.unjudged}
    yield f'{{"displayTimeUnit": "ms", "otherData": {json.dumps(about)}, "traceEvents": ['
    separator, encode = "\n", json.JSONEncoder(separators=(",", ":")).encode
    for part in (_threads, _mutexes, _jobs, _moments):
        for item in part(trace):
            yield separator + encode(item)
            separator = ",\n"
    yield "\n]}\n"
