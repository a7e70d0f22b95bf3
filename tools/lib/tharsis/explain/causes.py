"""One thing that is wrong with a run, as data."""

from dataclasses import dataclass

from .symbols import Place


@dataclass(frozen=True)
class Cause:
    """A report, and what it is about."""

    kind: str  # `race`, `warning:` and the name of a Slip, `deadlock`, or the cause of the run's end
    places: tuple[Place, ...]  # the program's own lines, the chief first
    lines: list[str]  # the report, whose first line says what happened
    advice_only: bool = False  # the program may be right all the same


def known(*places: Place | None) -> tuple[Place, ...]:
    """Those of the places that are known, each once."""
    return tuple(dict.fromkeys(place for place in places if place))
