"""Runs a task file on the kernel, through runner.c, and tells the trace what to call things."""

import dataclasses
import math
from pathlib import Path

from ..boot.settings import SPEEDS, Settings
from ..errors import ToolError
from ..explain import events
from ..explain.events import MAIN_THREAD, Event
from ..explain.names import Names
from ..explain.scene import Scene
from ..trace.analysis import analyse
from ..trace.jobs.declarations import Declaration
from ..trace.model import Protocol, Trace
from ..trace.wording import duration
from .blocking import Blockings
from .model import Task, TaskSet

RUNNER = Path(__file__).with_name("runner.c")
INSTRUCTIONS = 250_000_000  # of a run with no --for, which then takes about a second
USUAL_EVENTS, MOST_EVENTS = 100_000, 4_000_000
OVERHEAD = 2000  # instructions for each task: the most by which the kernel makes a response exceed the textbook's


class _NamesInFile(Names):
    """runner.c makes its threads and its mutexes in the order of the file."""

    def __init__(self, scene: Scene, task_set: TaskSet) -> None:
        super().__init__(scene.symbols, scene.outcome)
        self._tasks = {number: task.name for number, task in enumerate(task_set.tasks, MAIN_THREAD + 1)}
        made = [entry.object for entry in events.of_kinds(scene.outcome, Event.initialised)
                if not self.is_library_lock(entry.object)]
        self._resources = dict(zip(made, task_set.resources))

    def thread(self, number: int) -> str:
        """The task's name."""
        return self._tasks.get(number) or super().thread(number)

    def object(self, address: int, as_of: int | None = None) -> str:
        """The resource's name."""
        return self._resources.get(address) or super().object(address, as_of)


class Plan:
    """How long a task set is run for, and on how fast a CPU."""

    def __init__(self, task_set: TaskSet, run_for: int | None, shift: int | None) -> None:
        self.task_set, tasks = task_set, task_set.tasks
        self.hyperperiod = math.lcm(*(task.period for task in tasks))
        # With offsets, the schedule is sure to repeat only after two hyperperiods.
        latest = max(task.offset for task in tasks)
        self._wanted = latest + self.hyperperiod * (2 if latest else 1)
        events_a_nanosecond = sum((7 + 8 * len(task.sections)) / task.period for task in tasks)
        self.length = run_for or min(self._wanted, max(round(USUAL_EVENTS / events_a_nanosecond), 1))
        self._events = round(self.length * events_a_nanosecond) + 1000 * len(tasks)
        if self._events > MOST_EVENTS:
            raise ToolError(f"--for {duration(self.length)} would make too many events to keep. These tasks can be "
                            f"run for {duration(0.9 * MOST_EVENTS / events_a_nanosecond)} at most.")
        # The fastest CPU that the host can emulate for that long, but not so slow that the kernel's time shows.
        slowest = math.floor(math.log2(max(min(task.cost for task in tasks) / (50 * 2000), 1)))
        enough = math.ceil(math.log2(max(self.length / INSTRUCTIONS, 1)))
        self.shift = min(enough, slowest, len(SPEEDS) - 1) if shift is None else shift
        if not run_for:
            self.length = min(self.length, INSTRUCTIONS << self.shift)
        self._is_cut = not run_for and self.length < self._wanted
        # The last jobs get until their deadlines, within reason.
        due = [self._releases(task)[-1] + task.deadline for task in tasks if self._releases(task)]
        self._end = max(min(max(due, default=0), 2 * self.length), self.length) + self.overhead

    @property
    def overhead(self) -> int:
        """In nanoseconds."""
        return OVERHEAD * (len(self.task_set.tasks) + 1) << self.shift

    def _releases(self, task: Task) -> range:
        return range(task.offset, self.length, task.period)

    def description(self) -> str:
        """How long it ran, and why."""
        if self.length == self.hyperperiod:
            return f"Jobs were released for one hyperperiod, {duration(self.length)}."
        whole = duration(self.hyperperiod) if self.hyperperiod < 10**16 else "months or more"
        why = " That is this run's limit, which --for changes." if self._is_cut else ""
        return f"Jobs were released for {duration(self.length)}, and the hyperperiod is {whole}.{why}"

    def settings(self, settings: Settings) -> Settings:
        """Those of the command line, with the runner's arguments."""
        task_set, reach = self.task_set, Blockings(self.task_set).reach
        rank = {level: rank for rank, level in enumerate(sorted({task.level for task in task_set.tasks}), 1)}
        protocol = next((resource.protocol for resource in task_set.resources.values()), Protocol.none)
        numbers = [1 << self.shift, self._end, task_set.by_deadline, protocol, len(reach), len(task_set.tasks)]
        for name in task_set.resources:
            numbers += [reach[name][0], rank[reach[name]]]
        for task in task_set.tasks:
            numbers += [task.priority, rank[task.level], task.offset, task.period, task.deadline, task.cost,
                        len(self._releases(task)), len(task.sections)]
            for name, length in task.sections.items():
                numbers += [list(task_set.resources).index(name), length]
        return dataclasses.replace(settings, arguments=["runner", *(str(int(number)) for number in numbers)],
                                   shift=self.shift, run_for=None, events=2 * self._events)

    def trace(self, title: str, scene: Scene, settings: Settings) -> Trace:
        """In the file's names, and with time counted from the moment that offsets count from."""
        sleeps = [entry for entry in events.of_kinds(scene.outcome, Event.sleep_until) if entry.subject == MAIN_THREAD]
        if not sleeps or scene.outcome.events_lost:
            raise ToolError(f"the run of {title} has not left all its events. Try a shorter --for, or more --memory.")
        scene.names = _NamesInFile(scene, self.task_set)
        declarations = [Declaration(task.name, task.period, task.deadline, self._releases(task))
                        for task in self.task_set.tasks]
        return analyse(title, scene, settings, declarations, origin=sleeps[0].instant - self._end)
