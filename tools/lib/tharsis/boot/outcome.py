"""What the kernel has reported about a run."""

from collections.abc import Callable
from dataclasses import dataclass, field

from .link import Record

EVENT_SIZE = 32  # of an Entry in kernel/report/ring.cpp
NOTICES = ("warning", "cycle", "race", "strayed")  # the records to explain at once, after which the run goes on
SERIES = ("step", "option", "value", "printed", "outcome", "sighting")  # the explorer's, of which each one counts


@dataclass
class Outcome:
    """Filled in as records arrive. docs/maintainers/protocol.md describes them."""

    # One of the kernel's causes, or of the host's: time_limit, interrupted, window_closed, reset, kernel_loop.
    cause: str = ""
    status: int = 0
    time_limit: float = 0  # the seconds that were allowed, if that was the cause
    threads: dict[int, Record] = field(default_factory=dict)  # the latest description of each, by number
    abandoned: dict[int, Record] = field(default_factory=dict)  # of those that ended holding a mutex
    latest: dict[str, Record] = field(default_factory=dict)  # the last record of each kind
    series: dict[str, list[Record]] = field(default_factory=dict)  # all those of the kinds in SERIES
    events: bytes = b""  # the ring, oldest first, as of the last report or the end; empty if it was not needed
    events_lost: int = 0  # how many came before those

    def add(self, record: Record) -> None:
        """Notes a record."""
        self.latest[record.kind] = record
        if record.kind == "thread":
            self.threads[record.number("number")] = record
        elif record.kind == "abandoned":
            if thread := self.threads.pop(record.number("thread"), None):
                self.abandoned[record.number("thread")] = thread
        elif record.kind in SERIES:
            self.series.setdefault(record.kind, []).append(record)
        elif record.kind in NOTICES:
            self.threads = {}  # they were described for that report alone, and may yet end

    def read_events(self, read_memory: Callable[[int, int], bytes]) -> None:
        """Copies the ring that the latest `ring` record describes."""
        if (ring := self.latest.get("ring")) and ring.number("capacity"):
            capacity, count = ring.number("capacity"), ring.number("count")
            data = read_memory(ring.number("address"), min(count, capacity) * EVENT_SIZE)
            oldest = count % capacity * EVENT_SIZE if count > capacity else 0
            self.events = data[oldest:] + data[:oldest]
            self.events_lost = count - len(data) // EVENT_SIZE
