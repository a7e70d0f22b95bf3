"""The three runs of the usual schedule: a plain one with its trace, one for memory, and one for races."""

import dataclasses
import gc
import itertools
import os
import re
import tempfile
from dataclasses import dataclass

from ..boot.console import Console
from ..boot.outcome import EVENT_SIZE, Outcome
from ..boot.session import run
from ..boot.settings import Settings
from ..build.program import Image
from ..explain import events, source
from ..explain.causes import Cause
from ..explain.events import Event, Slip, WaitReason
from ..explain.history import without_last_events
from ..explain.reporter import Reporter
from ..explain.scene import Scene
from ..explain.symbols import Symbols
from ..explain.text import counted, duration, paragraph, quoted
from ..options import settings_from
from ..trace import model
from ..trace.analysis import analyse
from .findings import Finding, Kind, Part, sites_in
from .subject import Subject

SECONDS = 1.5  # for each run, on an idle machine
_EVENTS = 2**15  # as many as can be analysed in a moment
_LINES_OF_OUTPUT = 4
_CUT_SHORT = ("time_limit", "interrupted", "stopped")


@dataclass
class _Run:
    image: Image
    settings: Settings
    outcome: Outcome
    causes: list[Cause]
    last_output: list[str]

    @property
    def time(self) -> int:
        """On the program's own clock."""
        return self.outcome.latest["end"].number("time") if "end" in self.outcome.latest else 0

    @property
    def extent(self) -> str:
        """How much of the program was seen."""
        if self.outcome.cause in _CUT_SHORT or "for" in self.outcome.latest:
            return f"only the first {duration(self.time)} of a run that had not ended"
        return "one whole run" if self.outcome.cause == "exit" else "one run, up to where it failed"

    @property
    def limit(self) -> list[str]:
        """Options that end a repeat of the run a little after this one was stopped."""
        needed = self.outcome.cause in _CUT_SHORT and not self.settings.run_for
        return ["--for", f"{self.time // 10**6 + 1}ms"] * needed


def _run(subject: Subject, way: str, image: Image) -> _Run:
    options = subject.options_for(way)
    settings = dataclasses.replace(
        settings_from(options, image), trace=way == "plain", events=options.events or _EVENTS,
        timeout=SECONDS * subject.slowness if options.timeout is None else options.timeout)
    reporter = Reporter(image.path, say=lambda _: None)
    with subject.input.open("rb") as stdin, tempfile.TemporaryFile() as output:
        console = Console(settings, stdin.fileno(), output.fileno(), output.fileno())
        outcome = run(image.path, settings, reporter, console)
        output.seek(max(output.seek(0, os.SEEK_END) - 1000, 0))
        lines = output.read().decode(errors="replace").splitlines()[-_LINES_OF_OUTPUT:]
    causes = [cause for cause in reporter.causes if cause.kind not in _CUT_SHORT]
    return _Run(image, settings, outcome, causes, list(map(quoted, lines)))


def _finding(cause: Cause, command: str) -> Finding:
    lines = without_last_events(cause.lines)
    lines[0] = lines[0].removeprefix("warning: ")
    sites, topic = {str(place) for place in cause.places}, lines[0].partition(":")[0]
    if cause.advice_only:
        return Finding(Kind.remark, lines, sites, command, cause.kind)
    if cause.kind.startswith("warning:"):
        return Finding(Kind.misuse, lines, sites, command, cause.kind.removeprefix("warning:"))
    if cause.kind == "memory":
        sites |= {site for line in lines if line.startswith("  freed") for site in sites_in(line.partition(",")[0])}
    kind = {"memory": Kind.memory, "race": Kind.race, "deadlock": Kind.deadlock}.get(cause.kind, Kind.crash)
    return Finding(kind, lines, sites, command, "race" if kind == Kind.race else topic)


def _may_be_kept_apart(cycle: model.Finding, outcome: Outcome) -> bool:
    """Whether more than luck may keep the threads of a lock order from meeting, such as a join or a count of seats."""
    creators = {entry.subject: entry.actor for entry in events.of_kinds(outcome, Event.thread_started)}
    for (thread, _), (other, step) in itertools.permutations(cycle.marks, 2):
        joined = creators.get(thread.number) == other.number and thread.ended and thread.states[-1].end <= step.start
        if joined or thread.states[0].start >= step.end:
            return True
    numbers = {thread.number for thread, _ in cycle.marks}
    return any(entry.actor in numbers and (entry.kind != Event.blocked or entry.value == WaitReason.barrier)
               for entry in events.of_kinds(outcome, Event.condition_signalled, Event.condition_broadcast,
                                            Event.semaphore_taken, Event.blocked))


def _trace(subject: Subject, ran: _Run) -> Part:
    if not ran.outcome.events:
        return Part(checked={"trace": "not checked: the run left no events"})
    gc.disable()
    trace = analyse(ran.image.name, Scene(Symbols(ran.image.path), ran.outcome), ran.settings)
    findings = []
    for found in trace.findings:
        lines = [*paragraph(f"{found.kind}: {found.summary}"),
                 *(f"  {line}" for detail in found.details for line in paragraph(detail)), *paragraph(found.advice)]
        # If the threads can meet after all, the search is likely to show the deadlock itself.
        sure = found.kind == "lock order" and not _may_be_kept_apart(found, ran.outcome)
        findings.append(Finding(Kind.lock_order if sure else Kind.remark, lines, sites_in(*lines),
                                subject.command("trace", *ran.limit), found.kind))
    kept = len(ran.outcome.events) // EVENT_SIZE
    among = f"only the last {kept:,} of that run's {kept + ran.outcome.events_lost:,} events"
    return Part(findings, {"trace": "lock order, priority inversion and deadlines, in "
                                    + (among if ran.outcome.events_lost else f"that run's {counted(kept, 'event')}")})


def _lacks(subject: Subject, ran: _Run) -> str:
    """What a program has probably given up for want of, before it created any thread."""
    if ran.outcome.events_lost or any(entry.subject > events.MAIN_THREAD
                                      for entry in events.of_kinds(ran.outcome, Event.thread_started)):
        return ""
    if "input" in ran.outcome.latest and not subject.input.stat().st_size:
        return "input"
    symbols = Symbols(ran.image.path)
    main = symbols.place(symbols.address_of("main") + 1)
    count = re.search(r"\bmain\s*\(\s*int\s+(\w+)", source.line_at(main))
    tested = count and re.search(rf"\bif\s*\(\s*{count[1]}\s*(<|!=|==\s*1\b)", source.body_of(main))
    return "arguments" if tested and not subject.options.arguments else ""


def plain(subject: Subject, image: Image) -> Part:
    """What `run` would report, and what `trace` would find."""
    ran = _run(subject, "plain", image)
    command = subject.command("run", *ran.limit)
    findings = [_finding(cause, command) for cause in ran.causes]
    printed = ["The last that it printed:", *ran.last_output] * bool(ran.last_output)
    for finding in findings:
        if finding.topic in ("failed assertion", "uncaught exception"):  # whose message the program has printed
            finding.lines[1:1] = printed
    ended = ran.outcome.cause == "exit"
    if ended and ran.outcome.status:
        findings.append(Finding(Kind.status, [
            f"the program ends with status {ran.outcome.status}, and any but 0 means that it failed", *printed],
            set(), command, "status"))
    if not subject.options.arguments:
        for finding, cause in zip(findings, ran.causes):
            if finding.topic == "null pointer" and any("argv[" in source.line_at(place) for place in cause.places):
                finding.lines.insert(1, "The program was given no arguments. Give them after --, and test argc.")
    warning = ran.outcome.latest.get("warning")
    trace = _trace(subject, ran)
    return Part(findings + trace.findings,
                {"run": f"crashes, deadlock and misused calls, in {ran.extent}", **trace.checked},
                reads_input="input" in ran.outcome.latest, ended=ended and "for" not in ran.outcome.latest,
                left_threads=warning is not None and warning.number("slip") == Slip.threads_unfinished,
                lacks=_lacks(subject, ran) if ended and ran.outcome.status else "")


# The checkers slow the program down, and enlarge its stacks. What could come of that alone is not held against it.

def addresses(subject: Subject, image: Image) -> Part:
    """What -fsanitize=address finds. It fills new memory, so it also shows up what was never initialised."""
    ran = _run(subject, "addresses", image)
    findings = []
    for cause in ran.causes:
        finding = _finding(cause, subject.command("run", "-fsanitize=address", *ran.limit))
        if finding.topic == "misused container":
            finding.kind = Kind.memory
        if finding.topic in ("pointer never set", "never_initialised") or finding.kind == Kind.memory or (
                cause.kind == "fault" and finding.topic != "stack overflow"):
            findings.append(finding)
    return Part(findings, {"memory": f"overruns, memory that is gone, and bad frees, in {ran.extent}"},
                "input" in ran.outcome.latest)


def instrumented(subject: Subject, image: Image) -> Part:
    """What --races finds."""
    ran = _run(subject, "instrumented", image)
    command = subject.command("run", "--races", *ran.limit)
    return Part([_finding(cause, command) for cause in ran.causes if cause.kind in ("race", "unchecked")],
                {"races": f"data races, in {ran.extent}"}, "input" in ran.outcome.latest)
