"""The history of a run. Times are in nanoseconds since its start, and priorities are the kernel's."""

import bisect
import math
import operator
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from ..explain.events import Entry, Policy
from ..explain.names import Names
from ..explain.scene import Scene
from ..explain.text import counted
from .wording import duration

FORMAT_VERSION = 1  # of the files that `-o` writes
NO_DEADLINE = 2**63 - 1
HIGHEST_LEVEL = 2**16 - 1
BUDGET = "its next budget"  # what a throttled SCHED_DEADLINE thread waits for
SIGNAL = "a signal"  # and one in pause or sigwait


class State(IntEnum):
    """What a row of the timeline shows. viewer/ knows these by number."""

    running = 0
    ready = 1
    blocked_on_mutex = 2
    blocked = 3
    sleeping = 4

    @property
    def has_work(self) -> bool:
        """Whether the thread is in the middle of a job, rather than waiting for something to do."""
        return self <= State.blocked_on_mutex

    @property
    def meaning(self) -> str:
        """For a legend."""
        return ("running", "ready", "blocked on a mutex", "blocked on something else", "sleeping")[self]


class Protocol(IntEnum):
    """From kernel/mutex.h."""

    none = 0
    inherit = 1
    ceiling = 2


@dataclass(slots=True)
class Span:
    """A stretch of time in a row of the timeline."""

    start: int
    end: int
    label: str = ""  # what is waited for, or held; or the priority that a thread is raised to
    state: State = State.running  # this matters only in a thread's row of states


@dataclass(slots=True)
class Hold(Span):
    """A thread has a mutex."""

    mutex: "Mutex | None" = None
    outer: "Hold | None" = None  # the latest of those that the thread already had


@dataclass(slots=True)
class Wait(Span):
    """A thread is blocked on a mutex."""

    owner: "Thread | None" = None  # when the wait began


class Sleep(NamedTuple):
    """A call to sleep until a set time."""

    called: int
    until: int
    place: int


@dataclass(slots=True)
class Expiry:
    """A thread takes an expiry of a periodic timer."""

    taken: int
    time: int
    period: int
    by_handler: bool = False  # and not by sigwait or read


@dataclass(slots=True)
class Account:
    """Where the time went, from a job's start to its finish."""

    cpu: int = 0
    latency: int = 0  # the kernel was on its way to the job
    preempted: "dict[Thread, int]" = field(default_factory=dict)  # by threads that were at least as urgent
    blocked: "dict[tuple[Thread | None, str], int]" = field(default_factory=dict)  # by whom, and on which mutex
    intruders: "dict[Thread, int]" = field(default_factory=dict)  # who ran meanwhile, in place of the owner
    waited: dict[str, int] = field(default_factory=dict)  # for anything else; a sleep has no label

    @property
    def blocking(self) -> int:
        """The measured counterpart of the analysis's blocking term."""
        return sum(self.blocked.values())


@dataclass(slots=True, eq=False)
class Job:
    """One activation of a thread that has a period or deadlines."""

    thread: "Thread"
    release: int
    deadline: int
    start: int  # its release, or later if the thread was not yet free to turn to it
    finish: int  # or the end of the trace, if it never did
    finished: bool = True
    account: Account = field(default_factory=Account)

    @property
    def response(self) -> int:
        """So far, if it is unfinished."""
        return self.finish - self.release

    @property
    def late(self) -> bool:
        """A job that is unfinished at its deadline has missed it."""
        return self.finish > self.deadline if self.finished else self.finish >= self.deadline


@dataclass(eq=False)
class Task:
    """A series of jobs. They are one thread's, unless a timer starts a thread for each."""

    name: str
    jobs: list[Job]
    period: int  # 0 if it has none
    deadline: int  # after each release
    guessed: bool = False  # the period comes from just one or two sleeps
    bound: int | None = None  # on its responses, if an analysis has given one

    @property
    def judged(self) -> list[Job]:
        """Without those that the end of the run cut short before they were due."""
        return [job for job in self.jobs if job.finished or job.late]

    @property
    def late(self) -> list[Job]:
        """Those that missed their deadlines."""
        return [job for job in self.jobs if job.late]

    @property
    def responses(self) -> list[int]:
        """Of the jobs that finished."""
        return [job.response for job in self.jobs if job.finished]

    @property
    def worst(self) -> Job | None:
        """The job with the longest response. If it is unfinished, the truth is longer still."""
        return max(self.judged, key=operator.attrgetter("response"), default=None)

    @property
    def jitter(self) -> int | None:
        """The longest response of a finished job, less the shortest."""
        responses = self.responses
        return max(responses) - min(responses) if responses else None


class Drift(NamedTuple):
    """A loop on a relative sleep."""

    sleep: int
    turns: int
    cycle: int  # the mean time from one wake-up to the next


@dataclass(slots=True, eq=False)
class Mutex:
    """One life of a mutex: initialising its address again makes another."""

    address: int
    initialised: int = 0  # the number of that event, if it is in the trace
    protocol: Protocol = Protocol.none
    ceiling: int = 0
    level: int = HIGHEST_LEVEL  # of preemption, under EDF
    in_library: bool = False  # the C library's locks leave no trace unless they are contended

    locks: int = 0
    waits: list[int] = field(default_factory=list)  # how long each one was
    longest_hold: int = 0

    # At the moment that the replay has reached:
    owner: "Thread | None" = None
    waiters: "dict[Thread, None]" = field(default_factory=dict)  # a set that keeps its order

    def name(self, names: Names) -> str:
        """What the program calls it."""
        return names.object(self.address, self.initialised)


@dataclass(slots=True, eq=False)
class Thread:
    """A thread, and all that happened to it."""

    number: int
    name: str
    whole: bool = True  # its start is in the trace
    ended: bool = False
    function: int = 0  # at which it started, if that is known

    states: list[Span] = field(default_factory=list)  # with no gaps
    holds: list[Hold] = field(default_factory=list)  # of mutexes, in the order of locking
    priorities: list[tuple[int, int, int]] = field(default_factory=list)  # time, base, effective
    deadlines: list[tuple[int, int]] = field(default_factory=list)  # when each was set, and for when
    absolute_sleeps: list[Sleep] = field(default_factory=list)
    relative_sleeps: list[Span] = field(default_factory=list)
    expiries: list[Expiry] = field(default_factory=list)
    started_by: Expiry | None = None  # under SIGEV_THREAD
    other_locks: dict[int, Entry] = field(default_factory=dict)  # its last take of each semaphore or read-write lock
    reservation: tuple[int, int] | None = None  # under SCHED_DEADLINE: since when, and with what period
    relative_deadline: int = 0  # if the program has stated one
    level: int = HIGHEST_LEVEL
    held_back: int = 0  # how long it had work while a thread of lower base priority ran
    jobs: list[Job] = field(default_factory=list)
    drift: Drift | None = None

    # At the moment that the replay has reached, and so in the end:
    state: State | None = None  # None before its start and after its end
    policy: Policy = Policy.time_shared
    base: int = 0
    effective: int = 0
    deadline: int = NO_DEADLINE
    wanted: Mutex | None = None
    held: dict[Mutex, tuple[Hold, int]] = field(default_factory=dict)  # and where it took each

    def time_in(self, *states: State) -> int:
        """The total."""
        return sum(span.end - span.start for span in self.states if span.state in states)

    def first_ran(self) -> int | None:
        """When it first had the CPU."""
        return next((span.start for span in self.states if span.state == State.running), None)

    def state_at(self, time: int) -> Span:
        """Or the nearest, if it did not exist then."""
        return self.states[max(bisect.bisect_right(self.states, time, key=operator.attrgetter("start")) - 1, 0)]

    def priorities_at(self, time: int) -> tuple[int, int]:
        """The base and the effective one."""
        index = bisect.bisect_right(self.priorities, time, key=operator.itemgetter(0))
        return self.priorities[max(index - 1, 0)][1:] if self.priorities else (self.base, self.effective)

    def bases_between(self, start: int, end: int) -> set[int]:
        """Every base priority that it had between two times."""
        return {self.priorities_at(start)[0], *(base for time, base, _ in self.priorities if start < time < end)}

    def deadline_at(self, time: int) -> int:
        """The one by which EDF scheduled it."""
        index = bisect.bisect_right(self.deadlines, time, key=operator.itemgetter(0))
        return self.deadlines[index - 1][1] if index else NO_DEADLINE

    def raised(self) -> list[tuple[int, int, int]]:
        """The start, end and priority of each stretch above its base priority."""
        ends = [time for time, _, _ in self.priorities[1:]] + [self.states[-1].end]
        return [(start, end, effective) for (start, base, effective), end in zip(self.priorities, ends)
                if effective > base]


class WakeUp(NamedTuple):
    """One thread made another ready."""

    time: int
    waker: Thread
    woken: Thread
    starts_or_joins: bool  # by creating it, or by ending


@dataclass
class Finding:
    """Something that the user should know, in words."""

    kind: str  # what the text begins with
    summary: str
    details: list[str]
    advice: str
    event: int  # where to look first
    marks: list[tuple[Thread, Span]]  # the stretches of the timeline that it is about, the first one first
    fault: bool = False  # it is wrong whatever the program is meant to do
    view: Span | None = None  # what to show of the timeline, if not the first few marks

    def lines(self) -> list[str]:
        """All of its text."""
        return [f"{self.kind}: {self.summary}", *self.details, self.advice]


@dataclass
class Trace:
    """Everything that the pictures show."""

    title: str
    scene: Scene
    events: list[Entry]
    start: int
    end: int
    threads: list[Thread] = field(default_factory=list)  # in the order of their rows
    tasks: list[Task] = field(default_factory=list)  # likewise
    mutexes: list[Mutex] = field(default_factory=list)
    wake_ups: list[WakeUp] = field(default_factory=list)
    idle: list[Span] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    unjudged: list[str] = field(default_factory=list)  # which real-time threads have no jobs, and why
    notes: list[str] = field(default_factory=list)  # about what the trace lacks

    @property
    def names(self) -> Names:
        """What to call things."""
        return self.scene.names

    def heading(self) -> str:
        """One line that says what this is a trace of."""
        return (f"{self.title}: {counted(len(self.threads), 'thread')}, {duration(self.end - self.start)}, "
                f"{counted(len(self.events), 'event')}")

    def is_over(self, thread: Thread) -> bool:
        """Whether it ended, or ended the program, rather than being cut short."""
        outcome, last = self.scene.outcome, thread.states[-1]
        by_itself = outcome.cause == "exit" and "for" not in outcome.latest
        return thread.ended or by_itself and last.state == State.running and last.end == self.end

    def siblings_of_tasks(self) -> list[Thread]:
        """Real-time threads that run the same function as a task, yet were cut short before they showed a period."""
        functions = {task.jobs[0].thread.function for task in self.tasks if task.jobs} - {0}
        return [thread for thread in self.threads
                if thread.function in functions and thread.base and not thread.jobs and not self.is_over(thread)
                and (thread.absolute_sleeps or thread.states[-1].state.has_work)]

    def event_at(self, time: int) -> int:
        """The number of the first event at or after a time, or else of the last."""
        index = bisect.bisect_left(self.events, time, key=lambda entry: entry.time)
        return self.events[min(index, len(self.events) - 1)].number

    def marks(self) -> dict[Thread, list[Span]]:
        """The findings' marks, by thread and in order of time."""
        marks: dict[Thread, list[Span]] = {}
        for thread, span in sorted((mark for finding in self.findings for mark in finding.marks),
                                   key=lambda mark: mark[1].start):
            marks.setdefault(thread, []).append(span)
        return marks

    def chief_threads(self, most: int) -> list[Thread]:
        """As many as there is room for, in their usual order. Findings count first, and then CPU time."""
        marked = self.marks()
        chosen = set(sorted(self.threads, key=lambda thread: -math.inf if thread in marked
                            else -thread.time_in(State.running))[:most])
        return [thread for thread in self.threads if thread in chosen]
