"""Tells the user, on standard error, what the kernel has reported."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from .. import errors
from ..boot.link import Record
from ..boot.outcome import Outcome

if TYPE_CHECKING:
    from .causes import Cause
    from .reports import Reports


class Reporter:
    """A session's Listener."""

    def __init__(self, image: Path, say: Callable[[str], None] = errors.say) -> None:
        self._image = image
        self._say = say
        self._reports: "Reports | None" = None

    def _loaded(self) -> "Reports":
        from .reports import Reports  # here, so that a run with nothing to explain does not pay for it
        self._reports = self._reports or Reports(self._image)
        return self._reports

    @property
    def causes(self) -> list["Cause"]:
        """What has been told so far."""
        return self._reports.causes if self._reports else []

    def notice(self, record: Record, outcome: Outcome) -> None:
        """Explains a warning, or a cycle of mutexes. A race is kept for the end."""
        if lines := self._loaded().of_notice(record, outcome):
            self._say("\n".join(lines))

    def finish(self, outcome: Outcome) -> None:
        """Explains the races, and a run that did not end by itself."""
        for race in self._reports.races() if self._reports else []:
            self._say("\n".join(race.lines))
        if outcome.cause != "exit":
            self._say("\n".join(self._loaded().of_ending(outcome)))
