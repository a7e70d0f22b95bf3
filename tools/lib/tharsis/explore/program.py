"""What a report needs to know of the program, in order to give a token for it."""

import argparse
import shlex
from dataclasses import dataclass
from pathlib import Path

from ..boot.link import Record
from ..boot.settings import DEFAULT_MEMORY
from ..build.instrumentation import compiler_version, has_assembly, unseen_copies
from ..explain.text import printable
from ..options import fingerprint_from
from .tokens import Token, decisions_in


@dataclass(frozen=True)
class Program:
    """One that has been built for a search."""

    fingerprint: bytes
    compiler: tuple[int, ...]
    words: list[str]  # that name it on a command line, with its options and arguments
    has_assembly: bool
    unseen_copies: list[str]

    @staticmethod
    def of(options: argparse.Namespace, scratch: Path) -> "Program":
        """The one that options.image_from has built."""
        memory = ["--memory", str(options.memory)] if options.memory != DEFAULT_MEMORY else []
        words = [*["--races"] * options.races, *["--marte"] * options.marte, *["--no-files"] * options.no_files,
                 *memory, *options.compiler_options, *options.program,
                 *(["--", *options.arguments] if options.arguments else [])]
        return Program(fingerprint_from(options, scratch), compiler_version(), words, has_assembly(scratch),
                       unseen_copies(scratch))

    def token(self, schedule: Record, multiprocessor: bool, fails: bool = False) -> Token:
        """For a record that holds a schedule."""
        return Token(self.fingerprint, decisions_in(schedule), self.compiler, multiprocessor, fails)

    def command(self, token: Token | str) -> str:
        """The line that replays a schedule."""
        return f"  tharsis run --schedule {token} {printable(shlex.join(self.words))}"
