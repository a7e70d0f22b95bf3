"""The checked build's ring of events (kernel/report/ring.cpp), read from a stopped machine's memory."""

from ..boot.link import Record
from ..boot.outcome import EVENT_SIZE
from ..explain.symbols import Symbols
from .machine import Machine


class Ring:
    """Where the ring and its count are."""

    def __init__(self, machine: Machine, symbols: Symbols) -> None:
        self._machine = machine
        self.count_address, self._entries, self._capacity = (
            symbols.address_of(f"observe::ring::{name}") for name in ("count", "entries", "capacity"))

    @property
    def exists(self) -> bool:
        """False in the release build."""
        return bool(self.count_address)

    def count(self) -> int:
        """The number of the latest event."""
        return int.from_bytes(self._machine.read(self.count_address, 8), "little") if self.exists else 0

    def slot_of(self, number: int) -> int:
        """The address at which an event is written. There must have been an event already."""
        return self._machine.word(self._entries) + (number - 1) % self._machine.word(self._capacity) * EVENT_SIZE

    def record(self) -> Record:
        """What the kernel would report of it now."""
        entries, capacity = map(self._machine.word, (self._entries, self._capacity))
        return Record.parse(f"ring address={entries} capacity={capacity} count={self.count()}")
