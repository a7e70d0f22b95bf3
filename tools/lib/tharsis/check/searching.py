"""The short search of other schedules."""

import itertools
import os
import time

from ..boot.console import STDIN
from ..build.program import Image
from ..errors import ToolError
from ..explain.text import counted, paragraph
from ..explore.failure import Failure
from ..explore.replay import Replay
from ..explore.search import Budget
from ..explore.tokens import Token
from ..explore.verdict import Program, examine
from ..options import settings_from
from .findings import Finding, Kind, Part, sites_in
from .outputs import Outputs, in_brief
from .subject import Subject

SECONDS = 3.0
_SECONDS_IN_ALL = 8.5  # the search is cut down to a second, if the rest of the check has taken that long
_MOST_SCHEDULES = 5000
_EFFORT_TO_REPLAY = 2**32 - 1  # only schedules that have ended are replayed
_FURTHER_REPORTS = ("warning: ", "deadlock: ", "data race on ")

# Every schedule would stop at one of these, and tell of it again.
_IN_THE_WAY = (Kind.memory, Kind.crash, Kind.deadlock, Kind.misuse, Kind.status)


def _failure(failure: Failure, usual: Part) -> Finding:
    """`explore` tells the story and then what went wrong. Here the headline comes first, as in every finding."""
    headline, *explanation = failure.explanation or ["the program fails"]
    explanation = list(itertools.takewhile(lambda line: not line.startswith("the run ends, as"), explanation))
    if headline.startswith("warning: "):  # the advice on whatever follows from a misuse would mislead
        if later := [line for line in explanation if line.startswith(_FURTHER_REPORTS)]:
            explanation[explanation.index(later[0]):] = [f"Then: {line.removeprefix('warning: ')}" for line in later]
    lead = "The usual schedule does not show this, but the search" if usual.ended else "The search"
    printed, asserted = failure.printed, headline.startswith("failed assertion")  # which points to its message
    lines = [headline.removeprefix("warning: "), *printed * asserted, *explanation,
             *paragraph(f"{lead} {failure.found}:"), *failure.story, *printed * (not asserted), *failure.replay]
    return Finding(Kind.schedule, lines, sites_in(*failure.lines()))


def search(subject: Subject, image: Image, usual: Part, known: list[Finding]) -> Part:
    """`usual` is the plain run, and `known` what all the runs have found."""
    if any(finding.kind in _IN_THE_WAY for finding in known):
        return Part(checked={"search": "not made, because the usual schedule already goes wrong"})
    options = subject.options_for("instrumented")
    # A race ends a schedule. Once one is known, it is better to see what comes of it.
    options.races = not any(finding.topic == "race" for finding in known)
    left = _SECONDS_IN_ALL - (time.monotonic() - subject.started) / subject.slowness
    short = 0 if options.schedules else min(max(left, 1), SECONDS) * subject.slowness
    seconds = short if options.timeout is None else options.timeout
    budget = Budget(seconds, options.schedules or (0 if options.timeout else _MOST_SCHEDULES), options.seed,
                    spurious=True)
    if subject.input.stat().st_size:
        with subject.input.open("rb") as file:
            os.dup2(file.fileno(), STDIN)
    settings, program = settings_from(options, image), Program.of(options, subject.folder("instrumented"))
    try:
        verdict = examine(image.path, settings, budget, program)
    except ToolError as error:
        return Part(checked={"search": f"not made: {str(error).removeprefix('cannot search: ')}"})
    if verdict.interrupted:
        raise KeyboardInterrupt
    if verdict.failure:
        return Part([_failure(verdict.failure, usual)],
                    {"search": f"{counted(verdict.schedules, 'schedule')}, up to the first that failed"})

    def replay(token: Token) -> Replay:
        return Replay(image.path, token.applied_to(settings), subject.input.read_bytes(), _EFFORT_TO_REPLAY)

    findings = [Finding(Kind.remark, verdict.findings, set(), subject.command("explore"))] * bool(verdict.findings)
    if verdict.outcome_lines and any(finding.kind == Kind.race for finding in known):
        findings.append(Finding(Kind.remark, verdict.outcome_lines, set(), topic="outcomes"))
    elif verdict.outcome_lines:
        outputs = Outputs([outcome for outcome in verdict.outcomes if outcome.lines is not None], program, replay)
        mistake = outputs.wait_under_if() or (outputs.lost_work() if usual.ended and not usual.left_threads else None)
        findings.append(mistake or Finding(Kind.remark, in_brief(verdict.outcome_lines), set(),
                                           subject.command("explore")))
    # The races have been told of already.
    coverage = [line for line in verdict.coverage if "--races shows" not in line]
    coverage += ["It did not look for more races."] * (not options.races)
    return Part(findings, {"search": "\n".join(coverage)})
