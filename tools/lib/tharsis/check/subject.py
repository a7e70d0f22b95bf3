"""The program that is being checked: how to build it in each way, and how the user would ask for the same."""

import argparse
import copy
import shlex
import time
from dataclasses import dataclass, field
from pathlib import Path

from ..build.compiler import Flavour
from ..build.program import Image, build
from ..explain.text import printable

_OWN_WITH_VALUE = ("--timeout", "--schedules")
_NOT_PASSED_ON = (*_OWN_WITH_VALUE, "--races", "-fsanitize")


@dataclass(frozen=True)
class Subject:
    """What was typed after `tharsis check`, and where to work."""

    options: argparse.Namespace
    words: list[str]
    scratch: Path
    started: float = field(default_factory=time.monotonic)
    slowness: float = 1  # how many times longer things take than on an idle machine

    @property
    def input(self) -> Path:
        """The file that every run has as its standard input."""
        return self.scratch / "input"

    def folder(self, way: str) -> Path:
        """Where one way of building it keeps its files. The ways are plain, addresses and instrumented."""
        return self.scratch / way

    def options_for(self, way: str) -> argparse.Namespace:
        """As if the command for that way had read them."""
        options = copy.copy(self.options)
        options.addresses, options.instrumented = way == "addresses", way == "instrumented"
        options.races = options.instrumented
        return options

    def build(self, way: str, more_options: list[str], corrects_formats: bool) -> Image:
        """Compiles and links."""
        options = self.options_for(way)
        flavour = Flavour(marte=options.marte, instrumented=options.instrumented, addresses=options.addresses,
                          corrects_formats=corrects_formats)
        self.folder(way).mkdir(exist_ok=True)
        return build(options.program, [*more_options, *options.compiler_options, *["-Wno-error"] * bool(more_options)],
                     flavour, self.folder(way))

    def command(self, *start: str) -> str:
        """Such as `tharsis run --races bank.c`, with the user's options and arguments."""
        end = self.words.index("--") if "--" in self.words else len(self.words)
        kept = [word for before, word in zip(["", *self.words], self.words[:end])
                if before not in _OWN_WITH_VALUE and word.partition("=")[0] not in _NOT_PASSED_ON]
        return printable(shlex.join(["tharsis", *start, *kept, *self.words[end:]]))
