"""Lengths of time as people write them, such as 1.5ms."""

import argparse
import re
from fractions import Fraction

NANOSECONDS_IN = {"s": 10**9, "ms": 10**6, "us": 10**3, "µs": 10**3, "μs": 10**3, "ns": 1}
LONGEST = 100 * 365 * 86_400 * 10**9  # a century, which the kernel's clocks can count
_MOST_CHARACTERS = 40
_FORM = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+) *(\w*)")


def parse_duration(text: str) -> int:
    """In nanoseconds. Raises a ValueError that is fit to show."""
    if len(text) > _MOST_CHARACTERS:
        raise ValueError(f"{text[:_MOST_CHARACTERS]!r}... is too long to be a duration")
    match = _FORM.fullmatch(text.strip())
    if not match or match[2] not in NANOSECONDS_IN:
        raise ValueError(f"{text!r} is not a duration. Write a number with s, ms, us or ns, such as 1.5ms")
    nanoseconds = Fraction(match[1]) * NANOSECONDS_IN[match[2]]
    if nanoseconds.denominator != 1:
        raise ValueError(f"{text!r} is not a whole number of nanoseconds")
    if nanoseconds > LONGEST:
        raise ValueError(f"{text!r} is longer than a century")
    return int(nanoseconds)


def positive_duration(text: str) -> int:
    """An argparse type."""
    try:
        if nanoseconds := parse_duration(text):
            return nanoseconds
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    raise argparse.ArgumentTypeError(f"{text!r} is no time at all")
