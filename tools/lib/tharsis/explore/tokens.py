"""A schedule as a word that a user can copy.

A token is `t`, the format's version, a dash, and then base 32: the program's fingerprint, three numbers for each
decision, and a CRC-16. A number takes seven bits to a byte. tools/runtime/explore/schedule.h says what a decision is.

Users keep tokens. Anything that changes what one means needs a new version, and the old one must go on working.
"""

import base64
import binascii
import dataclasses
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..boot.console import FROM_PIPE
from ..boot.settings import Settings
from ..build.instrumentation import FINGERPRINT_SIZE

VERSION = 1
_ACTIONS = 4  # the action shares a number with the target
_CHECKSUM_SIZE = 2
_MOST_DECISIONS = 4096
_MOST_CHARACTERS = 25 * _MOST_DECISIONS
_DAMAGED = "this token is damaged. Copy the whole of it from the report of `tharsis explore`"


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


@dataclass(frozen=True)
class Token:
    """A schedule, and the program that it is for."""

    program: bytes
    decisions: tuple[Decision, ...]

    def __str__(self) -> str:
        data = self.program + b"".join(
            _packed(number) for thread, position, target, action in self.decisions
            for number in (thread, position, target * _ACTIONS + action))
        data += binascii.crc_hqx(data, VERSION).to_bytes(_CHECKSUM_SIZE, "big")
        return f"t{VERSION}-{base64.b32encode(data).decode().rstrip('=').lower()}"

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
        token = Token(data[:FINGERPRINT_SIZE], tuple(
            Decision(thread, position, *divmod(rest, _ACTIONS))
            for thread, position, rest in zip(numbers[::3], numbers[1::3], numbers[2::3])))
        # Writing it out again checks the checksum, and everything else.
        if max(numbers, default=0) >= 2**32 or len(token.decisions) > _MOST_DECISIONS or str(token) != text:
            raise ValueError(_DAMAGED)
        return token

    def applied_to(self, settings: Settings) -> Settings:
        """The settings that replay it."""
        return controlled(settings, schedule=",".join(str(number) for each in self.decisions for number in each))
