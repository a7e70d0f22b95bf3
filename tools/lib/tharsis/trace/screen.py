"""What a terminal can show: its width, its characters and its colours."""

import locale
import os
import shutil
import sys
import textwrap
from dataclasses import dataclass

from ..explain.text import padded, width_of
from .wording import shorten

LEAST_WIDTH = 30
NO_BREAK = "\N{NO-BREAK SPACE}"  # never part of a name, in which it would have been escaped


@dataclass(frozen=True)
class Ink:
    """One thing that the timeline shows."""

    meaning: str
    unicode: str
    ascii: str
    colour: str  # an SGR parameter


@dataclass(frozen=True)
class Terminal:
    """What the output can show."""

    width: int
    encoding: str
    colour: bool

    @staticmethod
    def of_standard_output() -> "Terminal":
        """Asks the locale, because Python's own streams claim UTF-8 even in the C locale."""
        colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM", "dumb") != "dumb"
        width = max(shutil.get_terminal_size().columns, LEAST_WIDTH)
        return Terminal(width, locale.nl_langinfo(locale.CODESET), colour)

    def glyph(self, ink: Ink) -> str:
        """The character that stands for it."""
        return ink.unicode if self.encoding == "UTF-8" else ink.ascii

    def paint(self, text: str, colour: str) -> str:
        """The text, in colour if that is wanted."""
        return f"\033[{colour}m{text}\033[0m" if self.colour and text else text

    def spell(self, text: str) -> str:
        """With escapes for what the encoding lacks."""
        return text.encode(self.encoding, "backslashreplace").decode(self.encoding)

    def fit(self, text: str, width: int) -> str:
        """Padded or shortened to a width."""
        return padded(shorten(self.spell(text), width), width)

    def wrap(self, text: str, indent: str = "") -> list[str]:
        """Lines that fit."""
        text = NO_BREAK.join(map(self.spell, text.split(NO_BREAK)))
        # textwrap counts characters, so one that is two cells wide gets a companion.
        text = "".join(letter + "\0" * (width_of(letter) - 1) for letter in text)
        lines = textwrap.wrap(text, self.width, initial_indent=indent, subsequent_indent=indent + "  ",
                              break_on_hyphens=False)
        return [line.replace(NO_BREAK, " ").replace("\0", "") for line in lines]
