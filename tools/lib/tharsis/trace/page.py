"""Makes the HTML page: the files in viewer/, with the trace inside as data.

The program's names reach the page only through that data, and the viewer only ever shows them as text.
"""

import html
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from string import Template

from ..build.encoding import source_line
from .jobs.accounts import Cpu, explain
from .model import FORMAT_VERSION, Finding, Span, State, Task, Trace
from .rows import lanes
from .scale import Scale
from .sentences import own_places, sentence
from .tables import Block, Table, scheduling, tables
from .wording import UNJUDGED

VIEWER = Path(__file__).with_name("viewer")
SCRIPTS = ("view.js", "shapes.js", "timeline.js", "panels.js", "jobs.js", "plots.js", "search.js", "ruler.js",
           "controls.js")
MOST_LANES = 8
MARKS_IN_VIEW = 5  # when the viewer goes to a finding


def _place(trace: Trace, address: int) -> dict[str, str]:
    place = trace.names.symbols.place(address)
    if not place:
        return {"where": "", "function": "", "code": ""}
    return {"where": str(place), "function": place.function, "code": source_line(place.file, place.line).strip()}


def _task(task: Task, row_of: dict[int, int]) -> dict[str, object]:
    jobs = task.jobs
    return {"name": task.name, "deadline": task.deadline, "bound": task.bound,
            "jobs": {"row": [row_of[job.thread.number] for job in jobs], "release": [job.release for job in jobs],
                     "deadline": [job.deadline for job in jobs], "finish": [job.finish for job in jobs],
                     "finished": [int(job.finished) for job in jobs],
                     "why": [explain(job) if job.late else "" for job in jobs]}}


def _finding(finding: Finding, row_of: dict[int, int]) -> dict[str, object]:
    spans = [finding.view] if finding.view else [span for _, span in finding.marks[:MARKS_IN_VIEW]]
    return {"kind": finding.kind, "summary": finding.summary, "details": finding.details, "advice": finding.advice,
            "event": finding.event, "row": row_of.get(finding.marks[0][0].number, 0),
            "start": min(span.start for span in spans), "end": max(span.end for span in spans)}


def _data(trace: Trace, analysis: Sequence[Block], verdict: Sequence[str]) -> dict[str, object]:
    """Long lists are kept by column, and repeated texts by number, which makes the page small and quick to open."""
    texts: dict[str, int] = {}
    places: dict[int, int] = {}

    def lane(spans: list[Span]) -> dict[str, list[int]]:
        return {"start": [span.start for span in spans], "end": [span.end for span in spans],
                "label": [texts.setdefault(span.label, len(texts)) for span in spans]}

    priority, scale, marks = trace.names.priority, Scale(trace), trace.marks()
    turns = Cpu(trace).turns
    row_of = {thread.number: row for row, thread in enumerate(trace.threads)}
    return {
        "format": "tharsis-trace", "version": FORMAT_VERSION,
        "title": trace.title, "heading": trace.heading(), "start": trace.start, "end": trace.end,
        "folded": {"times": scale.times, "positions": scale.positions},
        "states": [state.meaning for state in State],
        "threads": [{
            "name": thread.name, "scheduling": scheduling(trace, thread),
            "states": lane(thread.states) | {"state": [int(span.state) for span in thread.states]},
            "holds": [lane(spans) for spans in lanes(thread.holds, MOST_LANES)],
            "marks": [lane(spans) for spans in lanes(marks.get(thread, []), 2)],
            "priorities": {"time": [time for time, _, _ in thread.priorities],
                           "base": [priority(base) for _, base, _ in thread.priorities],
                           "effective": [priority(effective) for _, _, effective in thread.priorities]},
        } for thread in trace.threads],
        "wakeUps": {"time": [wake_up.time for wake_up in trace.wake_ups],
                    "from": [row_of.get(wake_up.waker.number, -1) for wake_up in trace.wake_ups],
                    "to": [row_of.get(wake_up.woken.number, -1) for wake_up in trace.wake_ups]},
        "events": {"number": [entry.number for entry in trace.events],
                   "time": [entry.time for entry in trace.events],
                   "row": [row_of.get(entry.subject, -1) for entry in trace.events],
                   "text": [texts.setdefault(sentence(trace.scene, entry), len(texts)) for entry in trace.events],
                   "place": [places.setdefault(address, len(places)) for address in own_places(trace.events)]},
        "cpu": {"start": [start for start, _, _ in turns], "end": [end for _, end, _ in turns],
                "row": [row_of[thread.number] for _, _, thread in turns]},
        "tasks": [_task(task, row_of) for task in trace.tasks if task.jobs],
        "findings": [_finding(finding, row_of) for finding in trace.findings],
        "unjudged": [f"{UNJUDGED}: {reason}" for reason in trace.unjudged],
        "analysis": [block._asdict() if isinstance(block, Table) else block for block in analysis],
        "verdict": list(verdict),
        "notes": trace.notes,
        "tables": [table._asdict() for table in tables(trace, trace.threads)],
        "texts": list(texts),
        "places": [_place(trace, address) for address in places],
    }


def render(trace: Trace, analysis: Sequence[Block] = (), verdict: Sequence[str] = ()) -> Iterator[str]:
    """The file, in one piece. The last two are from `tharsis analyse`."""

    def source(name: str) -> str:
        return (VIEWER / name).read_text(encoding="utf-8")

    # Only a `<` can begin anything that would end the script element.
    data = json.dumps(_data(trace, analysis, verdict), separators=(",", ":")).replace("<", "\\u003c")
    yield Template(source("page.html")).substitute(
        title=html.escape(trace.title), version=FORMAT_VERSION, style=source("page.css"), data=data,
        script="\n".join(map(source, SCRIPTS)))
