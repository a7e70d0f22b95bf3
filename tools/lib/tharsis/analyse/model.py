"""A task set, as the theory sees it. Times are in nanoseconds, and a higher priority is more urgent."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

from ..trace.model import Protocol

# Who can preempt whom: the priority, and then under EDF the relative deadline, negated.
Level = tuple[int, int]


class TooLong(Exception):
    """A calculation would take too many steps, as it may when the CPU is all but full."""


@dataclass(frozen=True)
class Task:
    """T, D and C, and the longest critical section on each resource."""

    name: str
    priority: int
    period: int
    deadline: int
    cost: int
    sections: dict[str, int] = field(default_factory=dict)
    by_deadline: bool = False  # EDF orders it among the tasks of its priority
    offset: int = 0
    start_up: int = 0  # a delay that it suffers once, from work that is no task's job
    uncovered: str = ""  # why the theory does not apply to it, if it does not

    @property
    def level(self) -> Level:
        """Its preemption level."""
        return self.priority, -self.deadline if self.by_deadline else 0

    @property
    def utilisation(self) -> Fraction:
        """C / T."""
        return Fraction(self.cost, self.period)


@dataclass(frozen=True)
class Resource:
    """A mutex."""

    protocol: Protocol
    ceiling: Level | None = None  # if it has been given one, in place of the highest of its users'
    inside: frozenset[str] = frozenset()  # those that are held when it is locked
    uncovered: str = ""  # why its sections have no length, if they have none


@dataclass(frozen=True)
class TaskSet:
    """Tasks that run together."""

    tasks: tuple[Task, ...]
    resources: dict[str, Resource]
    others: tuple[Task, ...] = ()  # threads with no period, which matter only for their critical sections

    @property
    def by_deadline(self) -> bool:
        """Whether EDF alone orders them all."""
        return all(task.by_deadline and task.priority == self.tasks[0].priority for task in self.tasks)

    def rivals(self, task: Task) -> list[Task]:
        """The other tasks that can run ahead of one. An equal can, if it was released first."""
        return [other for other in self.tasks if other is not task and other.priority >= task.priority]


def utilisation(tasks: Iterable[Task]) -> Fraction:
    """The share of the CPU that they need."""
    return sum((task.utilisation for task in tasks), Fraction())


def releases_in(window: int, task: Task) -> int:
    """ceil(window / T)."""
    return -(-window // task.period)


def ms(time: int) -> str:
    """In milliseconds, exactly, and without needless zeroes."""
    whole, part = divmod(abs(time), 10**6)
    return f"{'-' * (time < 0)}{whole}.{part:06}".rstrip("0").rstrip(".")
