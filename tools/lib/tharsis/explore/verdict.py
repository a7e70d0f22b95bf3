"""A search from start to finish, with all that there is to say of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from ..boot.settings import Settings
from ..errors import ToolError
from . import coverage, failure, findings, outcomes
from .failure import Failure
from .outcomes import Outcome
from .program import Program
from .search import Budget, Result, search

__all__ = ["Program", "Verdict", "examine"]


@dataclass
class Verdict:
    """Each list of lines is ready to print, and is empty if there is nothing to say."""

    schedules: int
    interrupted: bool
    lacked_input: bool  # the program reads standard input, and there was none
    outcomes: list[Outcome]
    failure: Failure | None = None
    outcome_lines: list[str] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)  # starvation and livelock
    coverage: list[str] = field(default_factory=list)

    def lines(self) -> list[str]:
        """The whole report."""
        return self.failure.lines() if self.failure else [*self.coverage, *self.findings, *self.outcome_lines]


def examine(image: Path, settings: Settings, budget: Budget, program: Program,
            show: Callable[[Result], None] = lambda _: None) -> Verdict:
    """`show` is called a few times a second."""
    result = search(image, settings, budget, show)
    seen = outcomes.gather(result, program, budget.multiprocessor)
    verdict = Verdict(result.total("schedules"), result.interrupted, result.stdin.data == b"", seen)
    if finder := result.finder:
        token = failure.token_of(finder, program, budget.multiprocessor)
        verdict.failure = failure.describe(result, finder, token, image, settings, program, seen[0] if seen else None)
        return verdict
    if not verdict.schedules and not result.interrupted:
        raise ToolError("not even one schedule ended in the time allowed. Raise --timeout.")
    verdict.coverage = coverage.describe(result, budget, "races" in settings.parameters, program)
    verdict.findings = findings.describe(result, image, settings, program, budget.multiprocessor)
    verdict.outcome_lines = outcomes.describe(seen, bool(result.total("more_outcomes")), program)
    return verdict
