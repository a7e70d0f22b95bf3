"""The memory that the kernel shares with us, and the gates at which it waits for an answer.

docs/maintainers/protocol.md describes both. A program can write anywhere, so nothing in the memory is trusted.
"""

import fcntl
import mmap
import os
import struct
from collections.abc import Iterator
from contextlib import suppress
from enum import IntEnum, auto
from typing import NamedTuple

from ..errors import ToolError

OUTBOX, OUTBOX_SIZE = 0x10000, 256 * 1024  # as in arch/x86/host_link.cpp
MESSAGE, CAPACITY = OUTBOX + OUTBOX_SIZE, 16 * 1024
NUMBERS = 6
BLOCK_HEADER = struct.Struct("<q4I")
MESSAGE_HEADER = struct.Struct(f"<{NUMBERS + 2}I")
OUTPUT, ERROR, FILE = b"1", b"2", b"F"  # the channels

DAMAGED = "the program has written over the kernel's link to this command, so the run cannot go on"
_CHANNELS = {ord(channel): channel for channel in (OUTPUT, ERROR, FILE)}
_PAGE = 4096
_NANOSECONDS_IN_A_BATCH = 10_000_000


class Kind(IntEnum):
    """machine::Request."""

    catch_up = 0
    input = auto()
    home = auto()
    look_up = auto()
    list = auto()
    read = auto()
    create = auto()
    resize = auto()
    set_mode = auto()
    remove = auto()
    rename = auto()
    flush = auto()
    pause = auto()


class Block(NamedTuple):
    """Bytes that the program has written, at `time` nanoseconds on its own clock."""

    channel: bytes
    data: bytes
    time: int = 0
    file: int = 0
    offset: int = 0


class Request(NamedTuple):
    """The kernel does nothing more until it has an Answer."""

    kind: Kind
    numbers: tuple[int, ...] = (0,) * NUMBERS
    text: bytes = b""


class Answer(NamedTuple):
    """`error` is 0, or an error number of the program's C library."""

    error: int = 0
    numbers: tuple[int, ...] = ()
    data: bytes = b""


class Gate:
    """A pipe that QEMU writes a byte to. While the pipe is full, the guest's CPU stands still."""

    def __init__(self, reader: int, writer: int) -> None:
        self._reader, self.writer = reader, writer
        os.set_blocking(reader, False)
        os.set_blocking(writer, False)
        fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, _PAGE)

    def open(self) -> None:
        """Lets the CPU go on."""
        with suppress(BlockingIOError):
            os.read(self._reader, 1 << 16)

    def close(self) -> None:
        """Makes the CPU wait when it next comes here."""
        self.open()  # or the byte that it left would keep a page from being filled
        with suppress(BlockingIOError):
            while True:
                os.write(self.writer, bytes(_PAGE))


class Mailbox:
    """Our side of arch/x86/host_link.cpp."""

    def __init__(self, memory: mmap.mmap, gates: tuple[Gate, Gate]) -> None:
        self._memory = memory
        self._gates = gates
        self._gate = 1  # of the latest request
        self._taken = 0  # of the outbox
        gates[0].close()

    def take_blocks(self, count: int) -> Iterator[Block]:
        """Those that the kernel has rung for. Neighbours that were written at much the same time come as one."""
        memory, unpack, start = self._memory, BLOCK_HEADER.unpack_from, OUTBOX + self._taken
        first, pieces, expected = Block(b"", b""), list[bytes](), (0, 0, 0)
        for _ in range(count):
            time, channel, size, file, offset = unpack(memory, start)
            start += BLOCK_HEADER.size
            if channel not in _CHANNELS or start + size > OUTBOX + OUTBOX_SIZE:
                raise ToolError(DAMAGED)
            if (channel, file, file and offset) != expected or time - first.time > _NANOSECONDS_IN_A_BATCH:
                if pieces:
                    yield first._replace(data=b"".join(pieces))
                first, pieces = Block(_CHANNELS[channel], b"", time, file, offset), []
            pieces.append(memory[start:start + size])
            expected = channel, file, file and offset + size
            start += (size + 3) & -4
        self._taken = start - OUTBOX
        yield first._replace(data=b"".join(pieces))

    def take_request(self, gate: int) -> Request | None:
        """The request that waits at that gate. None if the kernel has only rung again for the last one."""
        if gate == self._gate:
            return None
        self._gate, self._taken = gate, 0
        kind, *numbers, size = MESSAGE_HEADER.unpack_from(self._memory, MESSAGE)
        if kind >= len(Kind) or size > CAPACITY:
            raise ToolError(DAMAGED)
        start = MESSAGE + MESSAGE_HEADER.size
        return Request(Kind(kind), tuple(numbers), self._memory[start:start + size])

    def answer(self, answer: Answer) -> None:
        """Answers the latest request."""
        assert len(answer.data) <= CAPACITY
        numbers = (*answer.numbers, *[0] * (NUMBERS - len(answer.numbers)))
        message = MESSAGE_HEADER.pack(answer.error, *numbers, len(answer.data)) + answer.data
        self._memory[MESSAGE:MESSAGE + len(message)] = message
        self._gates[1 - self._gate].close()
        self._gates[self._gate].open()
