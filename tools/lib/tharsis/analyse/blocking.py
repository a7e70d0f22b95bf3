"""The blocking term: how long less urgent tasks can keep a job waiting.

A critical section can block a job if its task is below the job's level, and its resource reaches that level. With
ceilings, and under the stack resource policy, a job waits for one such section. With inheritance it may wait once for
each task, and also at most once for each resource. With no protocol there is no limit.
"""

import bisect
import dataclasses
from typing import NamedTuple

from ..trace.model import Protocol
from .model import Level, TaskSet


class Section(NamedTuple):
    """A task's longest use of a resource."""

    length: int
    task: str
    resource: str


class Blocking(NamedTuple):
    """B, and the sections that add up to it. If there is no B, the one section is the cause."""

    time: int | None
    sections: list[Section]


def _longest_of_each(sections: list[Section], field: str) -> list[Section]:
    return list({getattr(section, field): section for section in sorted(sections)}.values())


def _total(sections: list[Section]) -> int:
    return sum(section.length for section in sections)


class Blockings:
    """The term for any level of one task set."""

    def __init__(self, task_set: TaskSet) -> None:
        self._resources = task_set.resources
        self._users = [task for task in (*task_set.tasks, *task_set.others) if task.sections]
        self.reach: dict[str, Level] = {}  # the highest level at which each resource's holder can matter
        for task in self._users:
            for name in task.sections:
                self.reach[name] = max(self.reach.get(name, task.level), task.level,
                                       self._resources[name].ceiling or task.level)
        # Whoever waits for a mutex also waits for those that its holder locks meanwhile. Ceilings keep those free.
        all_free = all(each.protocol == Protocol.ceiling and not each.uncovered for each in self._resources.values())
        nested = [(name, outer) for name in self.reach for outer in self._resources[name].inside & self.reach.keys()
                  if not all_free]
        while raised := [(name, outer) for name, outer in nested if self.reach[name] < self.reach[outer]]:
            self.reach.update((name, self.reach[outer]) for name, outer in raised)
        self._corners = sorted({*self.reach.values(), *(task.level for task in self._users)})
        self._known: dict[int, Blocking] = {}

    def at(self, level: Level) -> Blocking:
        """It changes only at the levels of the tasks and the resources, so each value is worked out once."""
        key = bisect.bisect_left(self._corners, level)
        if key not in self._known:
            self._known[key] = self._work_out(level)
        return self._known[key]

    def _work_out(self, level: Level) -> Blocking:
        sections = [Section(length, task.name, name) for task in self._users if task.level < level
                    for name, length in task.sections.items() if self.reach[name] >= level]
        resources = [self._resources[section.resource] for section in sections]
        for section, resource in zip(sections, resources):
            if resource.protocol == Protocol.none or resource.uncovered:
                return Blocking(None, [section])
        if all(resource.protocol == Protocol.ceiling for resource in resources):
            chosen = sorted(sections)[-1:]
        elif any(resource.inside for resource in resources):
            chosen = _longest_of_each(sections, "task")  # with nesting, one resource can block twice
        else:
            chosen = min(_longest_of_each(sections, "task"), _longest_of_each(sections, "resource"), key=_total)
        return Blocking(_total(chosen), chosen)


def under(protocol: Protocol, task_set: TaskSet) -> TaskSet:
    """The same set, if all its mutexes had one protocol, and the lowest ceilings that their users allow."""
    return dataclasses.replace(task_set, resources={name: dataclasses.replace(resource, protocol=protocol, ceiling=None)
                                                    for name, resource in task_set.resources.items()})
