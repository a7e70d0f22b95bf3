"""Judges a program whose output depends on the schedule. That may be meant, but for two causes it never is."""

from collections.abc import Callable
from dataclasses import dataclass

from ..explain import events, source
from ..explain.events import Event, WaitReason
from ..explain.text import paragraph
from ..explore.outcomes import Outcome, contrast
from ..explore.program import Program
from ..explore.replay import Replay
from ..explore.tokens import Action, Token
from .findings import Finding, Kind, sites_in

_MOST_SHOWN = 2


def in_brief(lines: list[str]) -> list[str]:
    """The commonest outcomes of `explore`'s list."""
    starts = [index for index, line in enumerate(lines) if line.startswith("  in ")]
    return [*lines[:starts[_MOST_SHOWN]], "  ..."] if len(starts) > _MOST_SHOWN else lines[:-2]


def _wakes_for_no_reason(outcome: Outcome) -> bool:
    return any(decision.action == Action.spurious for decision in Token.parse(outcome.token).decisions)


@dataclass
class Outputs:
    """What the schedules of a search have printed."""

    outcomes: list[Outcome]  # the first is that of the plainest schedule
    program: Program
    replay: Callable[[Token], Replay]

    def _finding(self, lines: list[str], outcome: Outcome) -> Finding:
        _, *difference = contrast(self.outcomes[0], outcome.lines or [])
        found = "The usual schedule does not show this, but the search found one that does:"
        return Finding(Kind.schedule, [*lines, found, *difference], sites_in(*lines),
                       self.program.command(outcome.token).strip())

    def lost_work(self) -> Finding | None:
        """For a program whose threads all end in the usual schedule: one that does so only by luck."""
        shortest = min(self.outcomes, key=lambda outcome: len(outcome.lines or []), default=None)
        if not shortest or len(shortest.lines or []) >= len(self.outcomes[0].lines or []):
            return None
        headline, *rest = self.replay(Token.parse(shortest.token)).lines or [""]
        if not headline.startswith(("warning: main returns while", "warning: main calls exit")):
            return None
        return self._finding([headline.removeprefix("warning: "), *rest], shortest)

    def wait_under_if(self) -> Finding | None:
        """A thread that takes a wake-up for proof that its condition holds."""
        outcome = next(filter(_wakes_for_no_reason, self.outcomes[1:]), None)
        if not outcome:
            return None
        scene = self.replay(Token.parse(outcome.token)).scene
        for entry in events.of_kinds(scene.outcome, Event.blocked):
            place = scene.symbols.place(entry.place) if entry.value == WaitReason.condition else None
            if source.is_tested_only_once(place):
                return self._finding([
                    f"{scene.names.thread(entry.subject)} waits on a condition at {place} under `if`, and not `while`",
                    *paragraph("A wait may end for no reason, and another thread may get in first after a signal. "
                               "Test again after every wait: write while in place of if.")], outcome)
        return None
