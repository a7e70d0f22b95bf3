"""Durations and tokens, on seeded random input: a text gives the right value or a ValueError, and nothing else."""

import base64
import binascii
import random

import pytest

from tharsis.durations import LONGEST, parse_duration
from tharsis.explore.tokens import Action, Decision, Token

pytestmark = pytest.mark.quick

ODD_CHARACTERS = "0123456789..-+e smunµ٣²\0\n_/tS"


def test_a_duration_is_read_exactly():
    chance = random.Random(1)
    for _ in range(5000):
        nanoseconds = chance.randrange(10 ** chance.randrange(1, 19))
        unit, digits = chance.choice([("s", 9), ("ms", 6), ("us", 3), ("ns", 0)])
        whole, part = divmod(nanoseconds, 10**digits)
        assert parse_duration(f"{whole}.{part:0{digits}}{chance.choice(['', ' '])}{unit}") == nanoseconds


def test_any_text_is_a_duration_or_is_refused_in_words():
    chance = random.Random(2)
    accepted = 0
    for _ in range(20000):
        text = "".join(chance.choices(ODD_CHARACTERS, k=chance.randrange(6)))
        try:
            assert 0 <= parse_duration(text) <= LONGEST
            assert text.strip().endswith("s") and text.strip()[0] in "0123456789."
            accepted += 1
        except ValueError as error:
            assert str(error).startswith(repr(text))
    assert accepted > 50


@pytest.mark.parametrize("text", ["0.5ns", "-1s", "1e3s", "infs", "4000000000s", "9" * 10**7 + "s"],
                         ids=lambda t: t[:12])
def test_a_duration_that_the_kernel_cannot_keep_is_refused(text):
    with pytest.raises(ValueError) as refusal:
        parse_duration(text)
    assert len(str(refusal.value)) < 200


@pytest.mark.parametrize("good", ["t1-g7g22airbqbrqcegke", "t2-ojd4cdacambaaoahaiaoaajqshya"])
def test_a_changed_token_is_refused_in_words(good):
    chance = random.Random(3)
    assert str(Token.parse(good)) == good
    for _ in range(5000):
        place = chance.randrange(len(good))
        text = good[:place] + chance.choice([*ODD_CHARACTERS, *"abcxyz", ""]) + good[place + chance.randrange(2):]
        if text.strip().lower() != good:
            with pytest.raises(ValueError, match="this token"):
                Token.parse(text)


def test_a_token_is_read_as_it_was_written():
    chance = random.Random(4)
    for _ in range(500):
        decisions = tuple(Decision(*(chance.getrandbits(chance.randint(1, bits)) for bits in (32, 64, 28)),
                                   chance.choice(list(Action))) for _ in range(chance.randrange(8)))
        token = Token(chance.randbytes(3), decisions, (chance.randrange(200), 2), *chance.choices([False, True], k=2))
        assert Token.parse(chance.choice([str.upper, str.lower, " {}\r\n".format])(str(token))) == token


def test_any_bytes_with_a_right_checksum_are_a_token_or_are_refused_in_words():
    chance, accepted = random.Random(5), 0
    for _ in range(3000):
        version = chance.randrange(4)
        data = bytes(chance.choices([0, 1, 2, 3, 0x7f, 0x80, 0xff], k=chance.randrange(16)))
        data += binascii.crc_hqx(data, version).to_bytes(2, "big")
        text = f"t{version}-{base64.b32encode(data).decode().rstrip('=').lower()}"
        try:
            assert str(Token.parse(text)) == text and version in (1, 2)
            accepted += 1
        except ValueError as error:
            assert str(error).startswith("this token")
    assert 50 < accepted < 1500


def test_an_oversized_token_is_refused():
    with pytest.raises(ValueError, match="this token"):
        Token.parse("t1-" + "7" * 10**7)
