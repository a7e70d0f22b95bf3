"""Takes one answer through its exercise's stages, as far as the first rule that it breaks.

An answer shares its output with the check, and can print anything. So each run is given a new random key, which the
check reads before the answer starts, and only a line with that key is believed (see apps/exercises/checking.h).
"""

import re
import secrets
import shlex
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from .. import paths
from ..errors import STATUS_COULD_NOT_RUN, STATUS_TIME_LIMIT, ToolError
from . import bounded
from .compiling import try_compiling
from .exercise import Exercise, Stage
from .workspace import Unbuilt, Workspace, prepare

PASSED, WRONG, UNBUILT = "passed", "wrong", "unbuilt"
THARSIS = str(paths.ROOT / "tools/tharsis")

DEFAULT_SECONDS = 30  # for a run. The check stops a thread that spins long before, unless interrupts are off.
_SEARCH_IN_RUNS = 10  # a search may take so many times as long
_SECONDS_TO_BUILD = 120
_HEADLINE = re.compile(r"(?:tharsis: |(?=\S))(?!building|waiting for another|hint|found a failing|The |Replay)(.*)")
_SECOND_MAIN = "tharsis: there is more than one main function"


@dataclass
class Judgement:
    """What became of one answer."""

    verdict: str = PASSED
    rules_passed: int = 0
    reason: str = ""
    log: bounded.Log = field(default_factory=bounded.Log)
    watch: list[str] = field(default_factory=list)  # after `tharsis trace`, these words show the run that decided


class _Transcript:
    """What a stage has printed so far."""

    def __init__(self, log: bounded.Log, workspace: Workspace, searching: bool) -> None:
        self.key = secrets.token_hex(8)
        self.rules: list[str] = []
        self.complaint = ""
        self.finished = False
        self.headline = ""  # of the command's own report
        self.endless = False
        self.no_store_waited = False  # in a search that was to try just that
        self.replay: list[str] = []
        self._log = log
        self._folder = f"{workspace.folder}/"
        self._searching = searching

    def add(self, line: str) -> None:
        """Takes the next line."""
        before, keyed, told = line.partition(f"{self.key} ")
        if self._searching and before.startswith("  tharsis run --schedule "):
            self._note_replay(before)
        elif (before or not keyed) and not before.startswith("Replay it with"):
            self._note_output(before.replace(self._folder, ""))
        kind, _, text = told.partition(": ")
        if kind == "rule" and not self.complaint:
            self.rules.append(text)
        elif kind == "wrong":
            self.complaint = self.complaint or text
        self.finished |= kind == "end"
        if kind in ("rule", "wrong"):
            self._log.add(told)

    def _note_replay(self, line: str) -> None:
        try:
            self.replay = shlex.split(line)[2:]
        except ValueError:
            self._note_output(line)

    def _note_output(self, line: str) -> None:
        if line.startswith(_SECOND_MAIN):  # the usual advice is for one who has chosen the files
            line = "tharsis: the answer has a main function, and so has the check. Move yours to another file."
        self._log.add(f"  {line}")
        if self._searching:
            # Here the program's own lines are indented, so those at the margin are the command's.
            self.endless |= line.lower().startswith(("cut short", "livelock", "starvation"))
            self.no_store_waited |= line.startswith("Not tried: stores that wait in a buffer")
            if line.startswith("  wrong: "):
                self.complaint = line.removeprefix("  wrong: ")
        elif line.startswith("tharsis: warning: ") and self.rules and not self.finished:
            # A misused mutex or the like. As in a search, that is a failure even if the run goes on.
            self.complaint = self.complaint or line.removeprefix("tharsis: warning: ")
        if (self._searching or line.startswith("tharsis: ")) and (headline := _HEADLINE.match(line)):
            self.headline = self.headline or headline[1]


def _fault_in(stage: Stage, status: int | None, told: _Transcript, seconds: float) -> str:
    """Empty if the stage was passed."""
    if status is None or (status == STATUS_TIME_LIMIT and not told.complaint):
        return f"it was still running after {seconds:g} seconds. {stage.if_endless}"
    if status != 0 or (stage.command == "run" and (told.complaint or not told.finished)):
        return told.complaint or told.headline or "the program ended before the check did"
    if told.no_store_waited:
        return "it has assembly code, with which a search cannot try that. Use <stdatomic.h> in its place."
    return f"in some schedules it never ends. {stage.if_endless}" if told.endless else ""


def _try_stage(stage: Stage, workspace: Workspace, seconds: float, judgement: Judgement) -> None:
    searching = stage.command == "explore"
    told = _Transcript(judgement.log, workspace, searching)
    words = ["--no-files", "-w", *stage.options, *workspace.program, "--", *stage.arguments]
    if searching:
        seconds *= _SEARCH_IN_RUNS
        judgement.log.add(f"rule: {stage.rule}")
        status = bounded.run([THARSIS, "explore", *words], workspace.folder, seconds, told.add)
    else:
        status = bounded.run([THARSIS, "run", "--timeout", str(seconds), "-DMARKING", *words], workspace.folder,
                             seconds + _SECONDS_TO_BUILD, told.add, told.key.encode())
    if status == STATUS_COULD_NOT_RUN and not (told.rules or told.complaint or judgement.rules_passed):
        raise Unbuilt(told.headline or "it could not be built with the check")
    rules = [stage.rule] if searching else told.rules
    judgement.rules_passed += len(rules)
    if fault := _fault_in(stage, status, told, seconds):
        judgement.rules_passed -= bool(rules)
        judgement.verdict, judgement.reason = WRONG, f"{rules[-1]}: {fault}" if rules else fault
    if fault or not judgement.watch:
        judgement.watch = told.replay if searching else words


@contextmanager
def judged(exercise: Exercise, answer: Path, seconds: float = DEFAULT_SECONDS) -> Iterator[Judgement]:
    """The files that its `watch` names last until the end of the `with` block."""
    judgement = Judgement()
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        try:
            workspace = prepare(exercise, answer, Path(scratch).resolve())
            try_compiling(exercise, workspace, judgement.log)
            for stage in exercise.stages:
                if judgement.verdict == PASSED:
                    _try_stage(stage, workspace, seconds, judgement)
        except Unbuilt as error:
            judgement.verdict, judgement.reason = UNBUILT, str(error)
        if judgement.verdict == PASSED and judgement.rules_passed != exercise.rules:
            raise ToolError(f"the exercise {exercise.name} is at fault: its check announced {judgement.rules_passed} "
                            f'rules of its {exercise.rules}. Each rule("...") must be reached once, in one stage.')
        yield judgement


def judge(exercise: Exercise, answer: Path, seconds: float = DEFAULT_SECONDS) -> Judgement:
    """For when nobody is going to watch."""
    with judged(exercise, answer, seconds) as judgement:
        return judgement


def require_sound(exercise: Exercise) -> None:
    """If not even the starting file builds, the fault is in the exercise or the machine, and not in an answer."""
    start = judge(exercise, exercise.folder / exercise.answer)
    if start.verdict == UNBUILT:
        raise ToolError("\n".join([f"nothing can be marked, as {exercise.name}'s own starting file does not build "
                                   f"and run: {start.reason}", *start.log.lines()]))
