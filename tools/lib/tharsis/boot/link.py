"""The bytes that pass between the kernel and the host. docs/maintainers/protocol.md describes them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import unquote

from ..errors import ToolError
from .mailbox import DAMAGED, ERROR as ERROR, OUTPUT as OUTPUT, Block, Mailbox, Request

PROTOCOL = 2

ESCAPE = b"\xff"
ESCAPE_ITSELF = b"\x00"
END_OF_INPUT = ESCAPE + b"\x01"

REPORT = b"R"

BLOCK_BELL, FIRST_REQUEST_BELL = 1, 2
LONGEST_RECORD = 1 << 20

_BELLS = re.compile(rb"(\x01+|[\x02\x03])")
_NUMBER = re.compile(r"0x[0-9a-f]{1,16}|0|[1-9][0-9]{0,19}")


def encode_input(data: bytes) -> bytes:
    """Standard input as the kernel expects it. No data means its end."""
    return data.replace(ESCAPE, ESCAPE + ESCAPE_ITSELF) or END_OF_INPUT


@dataclass(frozen=True)
class Record:
    """One line of the kernel's reports: a kind, and values by name. A name may have several values."""

    kind: str
    fields: dict[str, list[str]]
    line: str

    @staticmethod
    def parse(line: str) -> "Record":
        """Reads `kind name=value ...`."""
        kind, *pairs = line.split(" ")
        fields: dict[str, list[str]] = {}
        for pair in pairs:
            name, _, value = pair.partition("=")
            fields.setdefault(name, []).append(value)
        return Record(kind, fields, line)

    def numbers(self, name: str) -> list[int]:
        """All of a field's values. A stop request may cut a record short, so a broken value is left out."""
        return [int(value, 0) for value in self.fields.get(name, []) if _NUMBER.fullmatch(value)]

    def number(self, name: str, otherwise: int = 0) -> int:
        """A field's only value."""
        return next(iter(self.numbers(name)), otherwise)

    def text(self, name: str) -> str:
        """A field that holds text, or the empty string."""
        return unquote(self.fields.get(name, [""])[0], errors="replace")


class Decoder:
    """Makes sense of the kernel's one stream of bytes. In protocol 1 the program's output is part of it."""

    def __init__(self, mailbox: Mailbox) -> None:
        self._mailbox = mailbox
        self._stream = b""  # none, until the kernel chooses one
        self._after_escape = False
        self._partial_record = b""

    def feed(self, data: bytes) -> Iterator[Block | Record | Request]:
        """Yields what the kernel has sent, in its order."""
        for index, piece in enumerate(data.split(ESCAPE)):
            self._after_escape |= index > 0
            if self._after_escape and piece:
                self._after_escape = False
                if piece.startswith(ESCAPE_ITSELF):
                    piece = ESCAPE + piece[1:]
                else:
                    self._stream, piece = piece[:1], piece[1:]
            if self._stream == REPORT:
                for position, part in enumerate(_BELLS.split(piece)):
                    yield from self._rung(part) if position % 2 else self._records(part)
            elif piece and self._stream in (OUTPUT, ERROR):
                yield Block(self._stream, piece)

    def _rung(self, bells: bytes) -> Iterator[Block | Request]:
        if bells[0] == BLOCK_BELL:
            yield from self._mailbox.take_blocks(len(bells))
        elif request := self._mailbox.take_request(bells[0] - FIRST_REQUEST_BELL):
            yield request

    def _records(self, text: bytes) -> Iterator[Record]:
        *lines, self._partial_record = (self._partial_record + text).split(b"\n")
        if len(self._partial_record) > LONGEST_RECORD:
            raise ToolError(DAMAGED)
        return (Record.parse(line.decode(errors="replace")) for line in lines if line)
