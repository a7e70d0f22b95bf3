"""Groups the schedules by the lines that they printed, and shows how the groups differ."""

import functools
import operator
from collections import Counter
from dataclasses import dataclass

from ..explain.text import counted, quoted
from .program import Program
from .search import Result

_MOST_SHOWN = 6
_MOST_LINES = 4


@dataclass
class Outcome:
    """The schedules that printed the same lines, in whatever order."""

    token: str  # of one of them
    schedules: int
    lines: list[str] | None  # as that one printed them; None if the outcomes before it had too much to send


def gather(result: Result, program: Program, multiprocessor: bool) -> list[Outcome]:
    """In the order in which they were first seen."""
    found: dict[int, Outcome] = {}
    for job in result.jobs:
        texts = {record.number("outcome"): record.text("output").splitlines() + record.text("error").splitlines()
                 for record in job.series.get("printed", [])}
        counts = dict(enumerate(job.progress.numbers("count")))
        for record in job.series.get("outcome", []):
            number = record.number("outcome")
            outcome = Outcome(str(program.token(record, multiprocessor)), 0, texts.get(number))
            found.setdefault(record.number("hash"), outcome).schedules += counts.get(number, 1)
    return list(found.values())


def _beyond(lines: list[str], common: Counter[str]) -> list[str]:
    """The lines that are not among the common ones. Results come last, so of many it is the last that are shown."""
    left = Counter(lines) - common
    own = []
    for line in lines:
        own += [f"  {quoted(line)}"] * (left[line] > 0)
        left[line] -= 1
    if len(own) > _MOST_LINES:
        return [f"    ... {counted(len(own) - _MOST_LINES + 1, 'line')}, and then:", *own[1 - _MOST_LINES:]]
    return own or ["    (none of the lines that differ)"]


def describe(outcomes: list[Outcome], has_more: bool, program: Program) -> list[str]:
    """Nothing, if there is only one."""
    if len(outcomes) < 2:
        return []
    total = sum(outcome.schedules for outcome in outcomes)
    known = [outcome for outcome in outcomes if outcome.lines is not None]
    shown = sorted(known, key=lambda outcome: -outcome.schedules)[:_MOST_SHOWN]
    common = functools.reduce(operator.and_, (Counter(outcome.lines or []) for outcome in shown))
    lines = [f"The output depends on the schedule. {'More than ' * has_more}{len(outcomes):,} outcomes were seen, "
             "which differ in these lines:"]
    for outcome in shown:
        share = "most schedules" if 2 * outcome.schedules > total else counted(outcome.schedules, "schedule")
        lines += [f"  in {share}, {'such as' if outcome.schedules > 1 else 'namely'} {outcome.token}:",
                  *_beyond(outcome.lines or [], common)]
    if len(outcomes) > len(shown):
        lines.append(f"  ... and {len(outcomes) - len(shown):,} more")
    return [*lines, "If it should not, --same-output makes this a failure and tells the story. To replay one:",
            program.command("TOKEN")]


def contrast(first: Outcome, printed: list[str]) -> list[str]:
    """For --same-output."""
    common = Counter(first.lines or []) & Counter(printed)
    return ["the output depends on the schedule", "  this one printed:", *_beyond(printed, common),
            f"  and {first.token} printed:", *_beyond(first.lines or [], common)]
