"""Follows a schedule from a fresh boot. That proves its token, and gives the kernel's own reports and the names."""

import dataclasses
import tempfile
from pathlib import Path

from ..boot.console import Console
from ..boot.link import Record
from ..boot.outcome import Outcome
from ..boot.session import run
from ..boot.settings import Settings
from ..explain.history import without_last_events
from ..explain.reports import Reports
from ..explain.scene import Scene
from ..explain.symbols import Symbols
from ..explain.text import quoted

_LINES_OF_OUTPUT = 8
_SECONDS_TO_REPLAY = 300


class Replay:
    """One run. It is the session's Listener, and keeps the reports for later."""

    def __init__(self, image: Path, settings: Settings, stdin: bytes, effort: int) -> None:
        """The program may never end, so the run stops after so much effort, as it did in the search."""
        self._reports = Reports(image)
        self.lines: list[str] = []
        self.raced = self.warned = False
        settings = dataclasses.replace(settings, trace=True, timeout=_SECONDS_TO_REPLAY,
                                       parameters={**settings.parameters, "effort": min(effort, 2**32 - 1)})
        with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as output:
            source.write(stdin)
            source.seek(0)
            self.outcome = run(image, settings, self,
                               Console(settings, source.fileno(), output.fileno(), output.fileno()))
            output.seek(0)
            self.printed = output.read().decode(errors="replace")
        if self.outcome.cause == "interrupted":
            raise KeyboardInterrupt
        self.scene = Scene(Symbols(image), self.outcome)

    def _add(self, report: list[str]) -> None:
        """The story has told of the last events already."""
        self.lines += without_last_events(report)

    def notice(self, record: Record, outcome: Outcome) -> None:
        """A warning, a race or a cycle."""
        self.raced |= record.kind == "race" and not record.number("gave_up")
        self._add(self._reports.of_notice(record, outcome))
        self.warned |= any(cause.kind.startswith("warning") and not cause.advice_only for cause in self._reports.causes)

    def finish(self, outcome: Outcome) -> None:
        """The end."""
        self._add(self._reports.of_races())
        if outcome.cause != "exit":
            self._add(self._reports.of_ending(outcome))
        elif outcome.status and not self.raced:
            self.lines.append(f"the program exited with status {outcome.status}")

    @property
    def failed(self) -> bool:
        """Whether a search would count the run as a failure."""
        return bool(self.outcome.status) or self.warned

    def last_output(self) -> list[str]:
        """The end of what the program printed, under a heading."""
        lines = self.printed.splitlines()
        heading = "The program printed:" if len(lines) <= _LINES_OF_OUTPUT else "The last that the program printed:"
        return [heading, *map(quoted, lines[-_LINES_OF_OUTPUT:])] if lines else []
