"""A thread's part of the timeline, cut into columns. The terminal's are characters, and the SVG's are pixels."""

from collections.abc import Sequence
from enum import IntFlag
from typing import NamedTuple

from .model import Span, State, Thread, Trace
from .scale import Key, Scale

MOST_THREADS = 500
MOST_LANES = 4


class Moment(IntFlag):
    """What the textbooks mark in a job's life."""

    release = 1
    deadline = 2
    miss = 4


class Row(NamedTuple):
    """Each list has an item for each column, which is None where there is nothing to show."""

    thread: Thread
    states: list[tuple[State, str] | None]  # what it did for most of the column, and what it waited for
    cpu: list[float]  # the share of the column for which it ran, where `states` would not show that; otherwise 0
    crowded: bool  # it ran in snatches, too many to draw
    holds: list[list[str | None]]  # a lane for each depth of nesting
    raised: list[str | None]
    marks: list[str | None]
    moments: list[Moment | None]


def lanes(spans: Sequence[Span], most: int) -> list[list[Span]]:
    """Shares out spans that are in order of their start, so that those in one lane do not overlap."""
    result: list[list[Span]] = []
    for span in spans:
        lane = next((lane for lane in result if lane[-1].end <= span.start), None)
        if lane:
            lane.append(span)
        elif len(result) < most:
            result.append([span])
    return result


def _largest(cells: list[dict[Key, float]]) -> list[Key | None]:
    return [max(cell, key=cell.__getitem__) if cell else None for cell in cells]


def _states(thread: Thread, scale: Scale, columns: int) -> tuple[list[tuple[State, str] | None], list[float], bool]:
    running = State.running, ""
    cells = scale.shares(((span.start, span.end, (span.state, span.label)) for span in thread.states), columns)
    states, cpu = _largest(cells), [cell.get(running, 0) for cell in cells]
    if sum(span.state == State.running for span in thread.states) > max(sum(map(bool, cells)), columns / 4):
        return states, [share if share < 0.95 else 0 for share in cpu], True
    # The end of a run that the next column shows is not worth a mark.
    return states, [0 if running in states[max(column - 1, 0):column + 2] else share
                    for column, share in enumerate(cpu)], False


def _moments(thread: Thread, trace: Trace, scale: Scale, columns: int, spacing: int) -> list[Moment | None]:
    """Where releases are too close to tell apart, only the misses are marked."""
    cells: list[Moment | None] = [None] * columns

    def mark(time: int, moment: Moment) -> None:
        if trace.start <= time <= trace.end:
            column = min(int(scale.position(time) * columns + 1e-6), columns - 1)
            both = moment | (cells[column] or moment)
            cells[column] = Moment.miss if Moment.miss in both else both

    has_room = len(thread.jobs) * spacing <= columns
    for job in thread.jobs:
        if has_room:
            mark(job.release, Moment.release)
        if has_room or job.late:
            mark(job.deadline, Moment.miss if job.late else Moment.deadline)
    return cells


def rows(trace: Trace, scale: Scale, columns: int, spacing: int = 2) -> list[Row]:
    """For each thread, or for the chief ones if there are too many. A job's marks need `spacing` columns."""

    def labels(spans: list[Span], least: float = 0) -> list[str | None]:
        cells = scale.shares(((span.start, span.end, span.label) for span in spans), columns) if spans else []
        return _largest([cell if sum(cell.values()) >= least else {} for cell in cells])

    def usual(spans: list[Span]) -> list[str | None]:
        """A few short spans are worth showing, but many would look like one long one."""
        return labels(spans, 0.5 if len(spans) > columns else 0)

    marks = trace.marks()
    result = []
    for thread in trace.chief_threads(MOST_THREADS):
        raised = [Span(start, end, str(trace.names.priority(priority))) for start, end, priority in thread.raised()]
        holds = [usual(lane) for lane in lanes(thread.holds, MOST_LANES)]
        states, cpu, crowded = _states(thread, scale, columns)
        result.append(Row(thread, states, cpu, crowded, holds, usual(raised), labels(marks.get(thread, [])),
                          _moments(thread, trace, scale, columns, spacing)))
    return result
