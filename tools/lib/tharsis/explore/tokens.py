"""A schedule as a word that a user can copy.

A token is `t`, the format's version, a dash, and then base 32: the program's fingerprint, some numbers, and a CRC-16.
A number takes seven bits to a byte. tools/runtime/explore/schedule.h says what a decision is.

    t1   for each decision: the thread, the position, and 4 * target + action
    t2   GCC's major and minor version, and the flags; then for each decision: the thread, the two halves of the
         position, and 16 * target + action

Users keep tokens. Anything that changes what one means needs a new version, and the old one must go on working.
"""

import base64
import binascii
import dataclasses
import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from ..boot.console import FROM_PIPE
from ..boot.link import Record
from ..boot.settings import Settings
from ..build.instrumentation import FINGERPRINT_SIZE

VERSION = 2
_ACTIONS = {1: 4, 2: 16}  # by version: the action shares a number with the target
_HALF = 2**32
_MULTIPROCESSOR, _FAILS = 1, 2  # the flags
_CHECKSUM_SIZE = 2
_MOST_DECISIONS = 4096
_MOST_CHARACTERS = 35 * _MOST_DECISIONS
_DAMAGED = "this token is damaged. Copy the whole of it from the report of `tharsis explore`"


class Action(IntEnum):
    """What a decision does."""

    run = 0
    expire = 1
    spurious = 2
    hold_back = 3
    overtake = 4
    wake = 5
    fail_exchange = 6
    delay_store = 7
    flush_store = 8
    stuck = 9


class Decision(NamedTuple):
    """One departure from the plain schedule."""

    thread: int
    position: int
    target: int
    action: int


def _packed(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([0x80 | number & 0x7f]) + _packed(number >> 7)


def _unpacked(data: bytes) -> Iterator[int]:
    for piece in re.findall(rb"[\x80-\xff]{0,5}[\x00-\x7f]", data):
        yield sum((byte & 0x7f) << 7 * index for index, byte in enumerate(piece))


def controlled(settings: Settings, **parameters: int | str) -> Settings:
    """The settings for a search or a replay, in which nothing of the host may change what the program does."""
    fixed: dict[str, int | str] = {"input": FROM_PIPE, "terminals": 0}
    return dataclasses.replace(settings, seed=0, parameters={**settings.parameters, **fixed, **parameters})


def decisions_in(record: Record) -> tuple[Decision, ...]:
    """The schedule that the kernel has sent."""
    return tuple(map(Decision, *(record.numbers(name) for name in Decision._fields)))


@dataclass(frozen=True)
class Token:
    """A schedule, and the program that it is for."""

    program: bytes
    decisions: tuple[Decision, ...]
    compiler: tuple[int, ...] = ()  # its version; a `t1` token does not say
    multiprocessor: bool = False
    fails: bool = False  # the run ends with a status other than 0
    version: int = VERSION

    def _numbers(self) -> Iterator[int]:
        if self.version > 1:
            yield from (*self.compiler, _MULTIPROCESSOR * self.multiprocessor + _FAILS * self.fails)
        for thread, position, target, action in self.decisions:
            halves = divmod(position, _HALF) if self.version > 1 else (position,)
            yield from (thread, *halves, target * _ACTIONS[self.version] + action)

    def __str__(self) -> str:
        data = self.program + b"".join(map(_packed, self._numbers()))
        data += binascii.crc_hqx(data, self.version).to_bytes(_CHECKSUM_SIZE, "big")
        return f"t{self.version}-{base64.b32encode(data).decode().rstrip('=').lower()}"

    @staticmethod
    def _from_numbers(version: int, program: bytes, numbers: list[int]) -> "Token":
        if version == 1:
            return Token(program, tuple(
                Decision(thread, position, *divmod(rest, _ACTIONS[1]))
                for thread, position, rest in zip(numbers[::3], numbers[1::3], numbers[2::3])), version=1)
        major, minor, flags = [*numbers, 0, 0, 0][:3]
        decisions = (Decision(thread, calls * _HALF + since, *divmod(rest, _ACTIONS[2]))
                     for thread, calls, since, rest in zip(*(numbers[start::4] for start in range(3, 7))))
        return Token(program, tuple(decisions), (major, minor), bool(flags & _MULTIPROCESSOR), bool(flags & _FAILS))

    @staticmethod
    def parse(text: str) -> "Token":
        """Raises a ValueError that is fit to show."""
        if len(text) > _MOST_CHARACTERS:
            raise ValueError(_DAMAGED)
        text = text.strip().lower()
        match = re.fullmatch(r"t([0-9]{1,4})-(.*)", text)
        if match and int(match[1]) > VERSION:
            raise ValueError("this token is from a newer version of Tharsis")
        try:
            data = base64.b32decode(match[2].upper() + "=" * (-len(match[2]) % 8)) if match else b""
        except ValueError:
            raise ValueError(_DAMAGED) from None
        numbers = list(_unpacked(data[FINGERPRINT_SIZE:-_CHECKSUM_SIZE]))
        token = Token._from_numbers(int(match[1]) if match else VERSION, data[:FINGERPRINT_SIZE], numbers)
        # Writing it out again checks the checksum, and everything else.
        if max(numbers, default=0) >= 2**32 or len(token.decisions) > _MOST_DECISIONS or str(token) != text:
            raise ValueError(_DAMAGED)
        return token

    def applied_to(self, settings: Settings) -> Settings:
        """The settings that replay it. A t1 token counts the time that taking each stack from the heap costs."""
        settings = dataclasses.replace(settings, stack_room=self.version > 1)
        return controlled(settings, schedule=",".join(str(number) for each in self.decisions for number in each),
                          format=self.version, multiprocessor=int(self.multiprocessor), fails=int(self.fails))
