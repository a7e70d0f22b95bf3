"""Boots the machines that search, and follows them until one finds a failure or the budget is spent."""

import os
import select
import stat
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path

from ..boot import link, qemu
from ..boot.console import STDIN
from ..boot.link import Record
from ..boot.mailbox import CAPACITY, Answer, Kind, Request
from ..boot.outcome import SERIES
from ..boot.session import SECONDS_TO_GATHER_OUTPUT
from ..boot.settings import Settings
from ..errors import ToolError
from ..files.server import Server, server_for
from .tokens import controlled

MOST_INPUT = 4 * 2**20  # what the kernel keeps
SECONDS_OF_SILENCE = 60  # a machine that is searching speaks many times a second
SECONDS_OF_SILENCE_AT_THE_END = 8
SECONDS_BETWEEN_UPDATES = 0.25


@dataclass(frozen=True)
class Budget:
    """How much to search, and how. A limit of 0 is none."""

    seconds: float
    schedules: int
    seed: int = 0
    jobs: int = 1
    strategy: str = "both"  # or systematic or random; a test may ask for the reduced or the bounded search alone
    spurious: bool = False
    punctual: bool = False
    fair: bool = False
    multiprocessor: bool = False
    same_output: bool = False

    def rules(self) -> dict[str, int]:
        """Which schedules there are."""
        return {"spurious": int(self.spurious), "punctual": int(self.punctual), "fair": int(self.fair),
                "multiprocessor": int(self.multiprocessor)}

    def parameters(self, job: int) -> dict[str, int]:
        """For one of the machines. The first searches systematically, and any others at random."""
        searches = {"both": ("reduced", "bounded", "random"), "systematic": ("reduced", "bounded")}.get(
            self.strategy, (self.strategy,)) if job == 0 else ("random",)
        return {
            "search": (self.schedules + self.jobs - 1 - job) // self.jobs,
            **dict.fromkeys(searches, 1),
            "search_seed": (self.seed + job * 0x9e3779b9 * 0x10001) % 2**32,
            "same_output": int(self.same_output), **self.rules(),
        }


class Input:
    """Our standard input, read when a program first asks for it. Every schedule gets the same."""

    def __init__(self) -> None:
        self.data: bytes | None = None
        with suppress(OSError):  # a pipe's size is known only by reading it, which takes it from whoever comes next
            if stat.S_ISREG((status := os.fstat(STDIN)).st_mode):
                self._require_room(status.st_size - os.lseek(STDIN, 0, os.SEEK_CUR))

    @staticmethod
    def _require_room(size: int) -> None:
        if size > MOST_INPUT:
            raise ToolError(f"a search can keep {MOST_INPUT >> 20} MiB of standard input, and there is more. "
                            "Give it less: a small input also lets it try more schedules.")

    def read(self) -> bytes:
        """All of it. A terminal gives none, as nobody is there to type for each schedule."""
        if self.data is None:
            with open(STDIN, "rb", closefd=False) as stream:
                self.data = b"" if os.isatty(STDIN) else stream.read(MOST_INPUT + 1) or b""
        self._require_room(len(self.data))
        return self.data


@dataclass
class Job:
    """One machine, and what it has reported."""

    machine: qemu.Qemu
    files: Server
    latest: dict[str, Record] = field(default_factory=dict)
    progress: Record = Record.parse("progress")
    series: dict[str, list[Record]] = field(default_factory=dict)  # all the records of the kinds in SERIES
    heard_at: float = field(default_factory=time.monotonic)
    asked_at: float = 0
    input_taken: int = 0

    def __post_init__(self) -> None:
        self.decoder = link.Decoder(self.machine.mailbox)

    def receive(self, stdin: Input) -> None:
        """Takes what the machine has written."""
        data = self.machine.receive()
        if not data:
            if self.machine.process.wait() != 0 or "start" not in self.latest:
                raise ToolError(f"QEMU stopped during the search. {self.machine.complaints()}".rstrip())
            raise ToolError("a schedule reset the machine, so the search cannot go on. The program has probably "
                            "written over the kernel's memory.")
        for item in self.decoder.feed(data):
            if isinstance(item, Record):
                self._take(item)
            elif isinstance(item, Request):
                self.machine.mailbox.answer(self._answer(item, stdin))
                self.asked_at = time.monotonic()
        self.heard_at = time.monotonic()

    def require_life(self, seconds: float) -> None:
        """Fails if the machine has been silent for so long."""
        if time.monotonic() - self.heard_at <= seconds or select.select([self.machine.output], [], [], 0)[0]:
            return
        if "start" not in self.latest:
            raise ToolError("the kernel did not start. Try `tharsis doctor`.")
        raise ToolError("a schedule hung in code that the search cannot see into, such as a malloc whose heap has been "
                        "damaged. --races may show the cause.")

    def _answer(self, request: Request, stdin: Input) -> Answer:
        if request.kind != Kind.input:
            return Answer() if request.kind == Kind.catch_up else self.files.answer(request)
        self.input_taken += CAPACITY
        return Answer(data=stdin.read()[self.input_taken - CAPACITY:self.input_taken])

    def _take(self, record: Record) -> None:
        self.latest[record.kind] = record
        if record.kind == "refuse":
            raise ToolError(f"cannot search: {record.line.partition(' ')[2]}")
        if record.kind in ("progress", "found", "searched"):
            self.progress = record
        elif record.kind in SERIES:
            self.series.setdefault(record.kind, []).append(record)


@dataclass
class Result:
    """How a search ended."""

    jobs: list[Job]
    stdin: Input = field(default_factory=Input)
    seconds: float = 0  # without booting and shrinking
    interrupted: bool = False

    @property
    def finder(self) -> Job | None:
        """The machine that found a failure."""
        return next((job for job in self.jobs if "found" in job.latest), None)

    def total(self, name: str) -> int:
        """The sum of a count over all the machines."""
        return sum(job.progress.number(name) for job in self.jobs)

    @property
    def is_complete(self) -> bool:
        """Whether there is no schedule left to try."""
        return bool(self.jobs[0].progress.number("complete"))


def _serve(jobs: list[Job], stdin: Input) -> None:
    readable = select.select([job.machine.output for job in jobs], [], [], SECONDS_BETWEEN_UPDATES)[0]
    for job in jobs:
        if job.machine.output in readable:
            job.receive(stdin)
        if "searched" not in job.latest:
            job.require_life(SECONDS_OF_SILENCE)
    if time.monotonic() - max(job.asked_at for job in jobs) > SECONDS_TO_GATHER_OUTPUT:  # or a machine may be waiting
        time.sleep(SECONDS_TO_GATHER_OUTPUT)


def _serve_until(job: Job, kind: str, stdin: Input) -> None:
    while kind not in job.latest:
        _serve([job], stdin)


def _follow(result: Result, budget: Budget, show: Callable[[Result], None]) -> None:
    for job in result.jobs:
        _serve_until(job, "start", result.stdin)
    started, shown = time.monotonic(), 0.0
    while not (result.finder or result.is_complete or all("searched" in job.latest for job in result.jobs)):
        if budget.seconds and result.seconds >= budget.seconds:
            for job in result.jobs:
                if "searched" not in job.latest:
                    job.require_life(SECONDS_OF_SILENCE_AT_THE_END)
            return
        _serve(result.jobs, result.stdin)
        result.seconds = time.monotonic() - started
        if result.seconds - shown >= SECONDS_BETWEEN_UPDATES:
            show(result)
            shown = result.seconds


def search(image: Path, settings: Settings, budget: Budget, show: Callable[[Result], None]) -> Result:
    """`show` is called a few times a second. Ctrl-C ends the search, and leaves what it has covered."""
    with ExitStack() as stack:
        result = Result([
            Job(stack.enter_context(qemu.start(image, controlled(settings, **budget.parameters(job)), {})),
                server_for(settings))
            for job in range(budget.jobs)])
        try:
            _follow(result, budget, show)
        except KeyboardInterrupt:
            result.interrupted = True
        if finder := result.finder:
            for job in result.jobs:
                if job is not finder:
                    job.machine.process.kill()
            _serve_until(finder, "told", result.stdin)
    return result
