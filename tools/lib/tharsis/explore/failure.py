"""Replays a failing schedule from a fresh boot, which proves its token, and reports on it."""

import dataclasses
import itertools
import shlex
import tempfile
from pathlib import Path

from ..boot.console import Console
from ..boot.link import Record
from ..boot.outcome import Outcome
from ..boot.session import run
from ..boot.settings import Settings
from ..explain.reports import Reports
from ..explain.scene import Scene
from ..explain.symbols import Symbols
from ..explain.text import counted, paragraph, printable
from . import story
from .search import Job, Result
from .tokens import Decision, Token

_LINES_OF_OUTPUT = 8
_SECONDS_TO_REPLAY = 300


class _Replay:
    """A session's Listener, which keeps the kernel's reports for later."""

    def __init__(self, image: Path) -> None:
        self._reports = Reports(image)
        self.lines: list[str] = []
        self.raced = False

    def _add(self, report: list[str]) -> None:
        """The story has told of the last events already."""
        self.lines += itertools.takewhile(lambda line: not line.startswith("Last events"), report)

    def notice(self, record: Record, outcome: Outcome) -> None:
        """A warning, a race or a cycle."""
        self.raced |= record.kind == "race" and not record.number("gave_up")
        self._add(self._reports.of_notice(record, outcome))

    def finish(self, outcome: Outcome) -> None:
        """The end."""
        self._add(self._reports.of_races())
        if outcome.cause != "exit":
            self._add(self._reports.of_ending(outcome))
        elif not self.raced:
            self.lines.append(f"the program exited with status {outcome.status}")


def _last_output(data: bytes) -> list[str]:
    lines = data.decode(errors="replace").splitlines()
    heading = "The program printed:" if len(lines) <= _LINES_OF_OUTPUT else "The last that the program printed:"
    shown = [f"  {printable(line.expandtabs())[:200]}" for line in lines[-_LINES_OF_OUTPUT:]]
    return [heading, *shown] if shown else []


def token_of(finder: Job, program: bytes) -> Token:
    """The schedule that a machine has found."""
    schedule = finder.latest["schedule"]
    return Token(program, tuple(map(Decision, *(schedule.numbers(name) for name in Decision._fields))))


def describe(result: Result, finder: Job, token: Token, image: Path, settings: Settings,
             command: list[str]) -> list[str]:
    """The report, as lines. `command` is the words that name the program, with its options and arguments."""
    schedule = finder.latest["schedule"]
    settings = token.applied_to(settings)
    # A race is a failure even in a program that never ends, so the replay stops where the search did.
    limit = {"effort": min(schedule.number("effort"), 2**32 - 1)}
    settings = dataclasses.replace(settings, trace=True, timeout=_SECONDS_TO_REPLAY,
                                   parameters={**settings.parameters, **limit})
    replay = _Replay(image)
    with tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as output:
        stdin.write(result.stdin.data or b"")
        stdin.seek(0)
        outcome = run(image, settings, replay, Console(settings, stdin.fileno(), output.fileno(), output.fileno()))
        output.seek(0)
        printed = output.read()
    if outcome.cause == "interrupted":
        raise KeyboardInterrupt

    lines = [f"found a failing schedule, with {counted(schedule.number('preemptions'), 'preemption')}, after trying "
             f"{result.total('schedules'):,}", *story.tell(Scene(Symbols(image), outcome), finder.steps),
             *_last_output(printed)]
    if outcome.status:
        lines += replay.lines
    else:
        lines += paragraph(f"In the search it ended with status {schedule.number('status')}, but from a fresh boot it "
                           "did not fail. The program probably reads memory that it has never written.")
    same_input = " (with the same standard input)" if result.stdin.data else ""
    return [*lines, f"Replay it with run, trace or debug{same_input}:",
            f"  tharsis run --schedule {token} {printable(shlex.join(command))}"]
