"""How times and names are written where room is short."""

from ..explain.text import width_of

UNJUDGED = "Not judged for deadlines"
HOW_TO_DECLARE = "--task NAME:period=10ms,deadline=5ms declares either or both."
_UNITS = (("s", 10**9), ("ms", 10**6), ("us", 10**3))


def unit_for(nanoseconds: float) -> tuple[str, int]:
    """The largest unit that is no longer than this, and its length."""
    return next((unit for unit in _UNITS if nanoseconds >= unit[1]), ("ns", 1))


def duration(nanoseconds: float) -> str:
    """To three figures or more: `30.0 ms`."""
    name, length = unit_for(nanoseconds)
    amount = nanoseconds / length
    return f"{amount:.{0 if length == 1 or amount >= 100 else 1 if amount >= 10 else 2}f} {name}"


def milliseconds(nanoseconds: float) -> str:
    """To the microsecond, and without the unit."""
    return f"{nanoseconds / 1e6:.3f}"


def shorten(text: str, width: int) -> str:
    """Cuts out the middle, since namesakes differ at the end."""
    head, tail = text[:len(text) // 2][:width], text[len(text) // 2:][-width:]
    while width_of(text) > width:
        head, tail = (head[:-1], tail) if len(head) > len(tail) else (head, tail[1:])
        text = f"{head}~{tail}"
    return text
