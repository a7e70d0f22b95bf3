"""What the user says of a thread's timing, with --task or in a task file."""

import argparse
import re
from typing import NamedTuple

from ...durations import parse_duration
from ...explain.text import printable

FORM = "NAME:period=DURATION,deadline=DURATION"
_MOST_CHARACTERS = 300
_NAMESAKE = re.compile(r"(#\d+|\(id \d+\))$")


class Declaration(NamedTuple):
    """A time that is 0 is left to be recognised."""

    name: str
    period: int = 0
    deadline: int = 0
    releases: range | None = None  # for a task file, which leaves nothing to recognise

    def covers(self, name: str) -> bool:
        """`worker` stands for worker#1 and worker#2 as well."""
        return self.name == name or self.releases is None and self.name == plain_name(name)


def plain_name(name: str) -> str:
    """A thread's name, without what tells it from its namesakes."""
    return _NAMESAKE.sub("", name)


def declaration(text: str) -> Declaration:
    """An argparse type."""
    if len(text) > _MOST_CHARACTERS:
        raise argparse.ArgumentTypeError(f"{text[:20]!r}... is too long")
    name, _, settings = text.rpartition(":")
    if not name or not settings:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form {FORM}")
    times: dict[str, int] = {}
    for setting in settings.split(","):
        key, equals, value = (part.strip() for part in setting.partition("="))
        if key not in ("period", "deadline") or not equals:
            raise argparse.ArgumentTypeError(f"{setting!r} is neither period=DURATION nor deadline=DURATION")
        if key in times:
            raise argparse.ArgumentTypeError(f"{text!r} gives the {key} twice")
        try:
            times[key] = parse_duration(value)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        if not times[key]:
            raise argparse.ArgumentTypeError(f"the {key} in {text!r} is no time at all")
    return Declaration(printable(name), times.get("period", 0), times.get("deadline", 0))


def declared_for(name: str, declarations: list[Declaration]) -> Declaration:
    """All that is said of one thread. What names it exactly counts most, and then what comes last."""
    result = Declaration(name)
    for given in sorted((given for given in declarations if given.covers(name)), key=lambda given: given.name == name):
        result = Declaration(name, given.period or result.period, given.deadline or result.deadline, given.releases)
    return result
