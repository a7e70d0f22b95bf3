"""The options of every command that takes a program, and the image and the machine that they ask for."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path

from .boot.settings import (DEFAULT_MEMORY, DEFAULT_MIPS, DEFAULT_TIME_LIMIT, MOST_EVENTS, MOST_MEMORY, SPEEDS,
                            Settings, shift_for)
from .build import instrumentation, sanitizer
from .build.compiler import Flavour
from .build.program import Image, build
from .durations import positive_duration
from .errors import ToolError, say
from .explore.tokens import Token
from .plain_parser import PlainParser

COMPILER_PREFIXES = ("-I", "-D", "-U", "-O", "-std=", "-W", "-f", "-l", "-L", "-g", "-m")
COMPILER_WORDS = ("-w", "-pthread", "-pedantic", "-pedantic-errors", "-ansi")
COMPILER_WORDS_WITH_VALUE = ("-I", "-D", "-U", "-l", "-L", "-include", "-isystem")


def whole_number(least: int, most: int) -> Callable[[str], int]:
    """An argparse type."""

    def convert(text: str) -> int:
        if not (text.isascii() and text.isdigit() and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} to {most}")
        return int(text)

    return convert


def _token(text: str) -> Token:
    try:
        return Token.parse(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def seconds(text: str) -> float:
    """An argparse type."""
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds")


def _split(words: list[str]) -> tuple[list[str], list[str], list[str]]:
    """Sorts a command line into our own words, the compiler's, and the program's."""
    ours: list[str] = []
    compilers: list[str] = []
    remaining = iter(words)
    for word in remaining:
        if word == "--":
            break
        if word in COMPILER_WORDS_WITH_VALUE:
            value = next(remaining, None)
            if value is None:
                raise ToolError(f"{word} needs a value")
            compilers += [word, value]
        elif word in COMPILER_WORDS or word.startswith(COMPILER_PREFIXES):
            compilers.append(word)
        else:
            ours.append(word)
    return ours, compilers, list(remaining)


class Parser(PlainParser):
    """A command adds its own options to these, and then calls `read`."""

    def __init__(self, command: str, description: str) -> None:
        self._command = command
        super().__init__(
            prog=f"tharsis {command}", description=description, allow_abbrev=False, conflict_handler="resolve",
            usage="%(prog)s [OPTION...] PROGRAM... [-- ARGUMENT...]",
            epilog="-I -D -U -O -std= -W -w -f -l and -pthread are as for GCC. The default is -O0 -g. "
                   "-fsanitize=address checks memory, and -fsanitize=thread is --races.",
        )
        self.add_argument("program", nargs="*", metavar="PROGRAM",
                          help="source files (C, C++, NASM), a folder of them, an image, or an example's name")
        self.add_argument("--marte", action="store_true", help="use the defaults of MaRTE OS")
        self.add_argument("--release", action="store_true", help="use the optimised kernel, without checks or events")
        self.add_argument("--mips", type=whole_number(1, 1000), default=DEFAULT_MIPS, metavar="N",
                          help=f"speed of the virtual CPU, in millions of instructions a second ({DEFAULT_MIPS})")
        self.add_argument("--seed", type=whole_number(0, 2**32 - 1), default=0, metavar="N",
                          help="other time slices, so another interleaving")
        self.add_argument("--schedule", type=_token, metavar="TOKEN", help="replay what `tharsis explore` found")
        self.add_argument("--races", action="store_true", help="detect data races")
        self.add_argument("--for", dest="run_for", type=positive_duration, metavar="DURATION",
                          help="end the run, with status 0, after so much of the program's own time, such as 2s")
        self.add_argument("--timeout", type=seconds, metavar="SECONDS",
                          help=f"limit on host time; 0 for none ({DEFAULT_TIME_LIMIT}, or none if interactive)")
        self.add_argument("--memory", type=whole_number(1, MOST_MEMORY), default=DEFAULT_MEMORY, metavar="MIB",
                          help=f"guest memory ({DEFAULT_MEMORY})")
        self.add_argument("--events", type=whole_number(16, MOST_EVENTS), metavar="N",
                          help="how many of the latest events the kernel keeps")
        self.add_argument("--no-files", action="store_true", help="the program sees none of this computer's files")
        self.add_argument("--realtime", action="store_true", help="follow the wall clock")
        self.add_argument("--window", action="store_true", help="show the VGA console")

    def read(self, words: list[str]) -> argparse.Namespace:
        """Parses a command line. The result also has `compiler_options` and `arguments`."""
        ours, compiler_options, arguments = _split(words)
        options, unknown = self.parse_known_intermixed_args(ours)
        if unknown:
            self.error(f"unknown option {unknown[0]} (the program's own arguments go after --)")
        if not options.program:
            self.error("which program? Give a source file, or a name from `tharsis apps`")
        options.compiler_options, sanitizers = sanitizer.take_out(compiler_options)
        options.races = options.races or "thread" in sanitizers
        self._check_instrumentation(options)
        # A schedule's run checks memory in its own way.
        options.addresses = "address" in sanitizers and self._command != "explore" and not options.schedule
        self._check_addresses(options)
        options.arguments = arguments
        return options

    def _check_instrumentation(self, options: argparse.Namespace) -> None:
        control = "explore" if self._command == "explore" else "--schedule" if options.schedule else ""
        options.instrumented = bool(control or options.races)
        if options.instrumented and self._command == "iso":
            self.error(f"a CD cannot use {control or '--races'}")
        if options.instrumented and options.release:
            self.error(f"{control or '--races'} needs the checked kernel's events, so leave out --release")
        if control and options.realtime:
            self.error(f"with {control} the schedule moves the clock, so leave out --realtime")

    def _check_addresses(self, options: argparse.Namespace) -> None:
        if options.addresses and self._command == "iso":
            self.error(f"a CD cannot use {sanitizer.ADDRESS}")
        if options.addresses and options.release:
            self.error(sanitizer.NOT_WITH_RELEASE)
        if options.addresses and options.races:
            self.error("GCC cannot check memory and races in one run. `tharsis check` does one after the other")


def image_from(options: argparse.Namespace, scratch: Path) -> Image:
    """Builds the program that the options name."""
    if options.instrumented:
        instrumentation.require_sources(options.program)
    first_format = options.schedule is not None and options.schedule.version == 1
    flavour = Flavour(options.release, options.marte, options.instrumented, first_format=first_format,
                      addresses=options.addresses)
    image = build(options.program, options.compiler_options, flavour, scratch)
    if options.schedule and options.schedule.program != fingerprint_from(options, scratch):
        raise ToolError("this schedule was found for another program, or its source, its compiler options or its "
                        "arguments have changed since. Run `tharsis explore` again.")
    if options.schedule and options.schedule.compiler not in ((), compiler := instrumentation.compiler_version()):
        say("this token was made with GCC {}.{}, and this is GCC {}.{}. If the program does not follow it, run "
            "`tharsis explore` again.".format(*options.schedule.compiler, *compiler))
    elif first_format and (compiler := instrumentation.compiler_version())[0] != 12:
        say("t1 tokens were made for GCC 12, and this is GCC {}.{}. If the program does not follow this one, run "
            "`tharsis explore` again.".format(*compiler))
    return image


def fingerprint_from(options: argparse.Namespace, scratch: Path) -> bytes:
    """What ties a token to the program that image_from has built."""
    return instrumentation.fingerprint(scratch, options.compiler_options, options.marte, options.arguments)


def settings_from(options: argparse.Namespace, image: Image) -> Settings:
    """The machine that the options ask for."""
    shift = shift_for(options.mips)
    if abs(SPEEDS[shift] - options.mips) >= 1:
        say(f"QEMU's speeds are 1000 MIPS and its halves, so this run is at {SPEEDS[shift]:g}")
    settings = Settings(
        arguments=[image.name, *options.arguments], shift=shift, seed=options.seed,
        memory=options.memory, timeout=options.timeout, events=options.events, marte=options.marte,
        run_for=options.run_for, host_files=not options.no_files,
        realtime=options.realtime, window=options.window, parameters={"races": 1} if options.races else {},
    )
    token: Token | None = options.schedule
    return token.applied_to(settings) if token else settings
