"""The short search of other schedules."""

import os
import re
import time

from ..boot.console import STDIN
from ..build.program import Image
from ..errors import ToolError
from ..explain.text import counted, paragraph
from ..explore.search import Budget
from ..explore.verdict import Program, examine
from ..options import settings_from
from .findings import Finding, Kind, Part, sites_in
from .subject import Subject

SECONDS = 3.0
_SECONDS_IN_ALL = 8.5  # the search is cut down to a second, if the rest of the check has taken that long
_MOST_SCHEDULES = 5000
_HEADLINE = re.compile(r"[a-z][\w' ]{3,30}: |data race on |the program exited|ended by ")

# Every schedule would stop at one of these, and tell of it again.
_IN_THE_WAY = (Kind.memory, Kind.crash, Kind.deadlock, Kind.misuse, Kind.status)


def _failure(report: list[str]) -> Finding:
    """`explore` tells the story and then what went wrong. Here the headline comes first, as in every finding."""
    found, *middle, replay, command = report
    start = next((index for index, line in enumerate(middle) if _HEADLINE.match(line)), len(middle))
    output = next((index for index, line in enumerate(middle) if line.endswith("program printed:")), start)
    headline, *explanation = middle[start:] or ["the program fails"]
    printed, asserted = middle[output:start], headline.startswith("failed assertion")  # which points to its message
    lines = [headline.removeprefix("warning: "), *printed * asserted, *explanation,
             *paragraph(f"The usual schedule does not show this, but the search {found}:"), *middle[:output],
             *printed * (not asserted), replay, command]
    return Finding(Kind.schedule, lines, sites_in(*report))


def search(subject: Subject, image: Image, known: list[Finding]) -> Part:
    """`known` is what the runs have found."""
    if any(finding.kind in _IN_THE_WAY for finding in known):
        return Part(checked={"search": "not made, because the usual schedule already goes wrong"})
    options = subject.options_for("instrumented")
    # A race ends a schedule. Once one is known, it is better to see what comes of it.
    options.races = not any(finding.kind == Kind.race for finding in known)
    left = _SECONDS_IN_ALL - (time.monotonic() - subject.started) / subject.slowness
    usual = 0 if options.schedules else min(max(left, 1), SECONDS) * subject.slowness
    seconds = usual if options.timeout is None else options.timeout
    budget = Budget(seconds, options.schedules or (0 if options.timeout else _MOST_SCHEDULES), options.seed,
                    spurious=True)
    if subject.input.stat().st_size:
        with subject.input.open("rb") as file:
            os.dup2(file.fileno(), STDIN)
    try:
        verdict = examine(image.path, settings_from(options, image), budget,
                          Program.of(options, subject.folder("instrumented")))
    except ToolError as error:
        return Part(checked={"search": f"not made: {str(error).removeprefix('cannot search: ')}"})
    if verdict.interrupted:
        raise KeyboardInterrupt
    if verdict.failure:
        return Part([_failure(verdict.failure)],
                    {"search": f"{counted(verdict.schedules, 'schedule')}, up to the first that failed"})
    remarks = [Finding(Kind.remark, lines, set(), subject.command("explore"))
               for lines in (verdict.findings, verdict.outcome_lines) if lines]
    if verdict.outcome_lines and not options.races:
        remarks[-1] = Finding(Kind.remark, verdict.outcome_lines, set(), topic="outcomes")
    # The races have been told of already.
    return Part(remarks, {"search": "\n".join(line for line in verdict.coverage if "--races shows" not in line)})
