"""Reports on a failing schedule."""

from dataclasses import dataclass
from pathlib import Path

from ..boot.settings import Settings
from ..explain.text import counted, paragraph
from . import outcomes, story
from .outcomes import Outcome
from .program import Program
from .replay import Replay
from .search import Job, Result
from .tokens import Action, Token

# As in tools/runtime/explore/run.h. A replay of these ends as the program likes, and of a race only with --races.
STATUS_MISUSE, STATUS_OTHER_OUTPUT, STATUS_RACE = 256, 257, 66


def token_of(finder: Job, program: Program, multiprocessor: bool) -> Token:
    """The schedule that a machine has found."""
    schedule = finder.latest["schedule"]
    return program.token(schedule, multiprocessor,
                         schedule.number("status") not in (STATUS_MISUSE, STATUS_OTHER_OUTPUT, STATUS_RACE))


def needs(token: Token) -> list[str]:
    """What a schedule relies on that an ordinary run on this kernel never does."""
    actions = {decision.action for decision in token.decisions}
    sentences = []
    if actions & {Action.overtake, Action.wake}:
        sentences.append("This schedule serves a thread ahead of one that was waiting before it. Linux does that, and "
                         "this kernel does not: --fair leaves such schedules out.")
    if Action.spurious in actions:
        sentences.append("This schedule has a wait on a condition that ends with no signal. POSIX allows that, which "
                         "is why a wait belongs in a while loop.")
    if Action.delay_store in actions:
        sentences.append("This schedule has a store that waits in its CPU's store buffer, where the other CPUs do not "
                         "see it. A fence after it, or a sequentially consistent atomic store, empties the buffer.")
    return paragraph(*sentences) if sentences else []


@dataclass
class Failure:
    """The parts of the report, each ready to print."""

    found: str
    story: list[str]
    printed: list[str]  # by the program
    explanation: list[str]  # whose first line says what went wrong
    replay: list[str]

    def lines(self) -> list[str]:
        """In the order in which things happened."""
        return [self.found, *self.story, *self.printed, *self.explanation, *self.replay]


def describe(result: Result, finder: Job, token: Token, image: Path, settings: Settings, program: Program,
             first: Outcome | None) -> Failure:
    """`first` is the outcome that --same-output compares with."""
    schedule = finder.latest["schedule"]
    replay = Replay(image, token.applied_to(settings), result.stdin.data or b"", schedule.number("effort"))
    printed, explanation = replay.last_output(), replay.lines
    if schedule.number("status") == STATUS_OTHER_OUTPUT and first:
        printed, explanation = [], outcomes.contrast(first, replay.printed.splitlines())
    elif not replay.failed or "strayed" in replay.outcome.latest:
        explanation = paragraph(
            f"In the search it ended with status {schedule.number('status')}, but from a fresh boot it did not fail "
            "in that way. The program probably reads memory that it has never written.")
    same_input = " (with the same standard input)" if result.stdin.data else ""
    return Failure(f"found a failing schedule, with {counted(schedule.number('preemptions'), 'preemption')}, after "
                   f"trying {result.total('schedules'):,}",
                   [*story.tell(replay.scene, finder.series.get("step", [])), *needs(token)], printed, explanation,
                   [f"Replay it with run, trace or debug{same_input}:", program.command(token)])
