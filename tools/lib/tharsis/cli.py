"""Chooses the command, and turns failures into a message and an exit status."""

import importlib
import os
import signal
import sys
from types import FrameType

from . import paths
from .errors import STATUS_COULD_NOT_RUN, STATUS_INTERRUPTED, ToolError, in_words, say

# Each command's module, and what it does.
COMMANDS = {
    "run": ("run", "build a program and run it"),
    "check": ("check", "look for mistakes in every way that we can, and give one verdict"),
    "trace": ("trace", "run it, and draw what its threads did"),
    "analyse": ("analyse", "response times of periodic threads, predicted and measured"),
    "debug": ("debug", "step through it, and through the kernel, in GDB"),
    "explore": ("explore", "search for a schedule that breaks it"),
    "iso": ("iso", "put it on a bootable CD image"),
    "cc": ("cc", "compile and link, with GCC's arguments"),
    "c++": ("cxx", "the same for C++"),
    "apps": ("apps", "list the examples"),
    "exercise": ("exercise", "list the exercises, or put the files of one in this folder"),
    "mark": ("mark", "check answers to an exercise"),
    "doctor": ("doctor", "check the tools and their versions"),
}
SPELLINGS = {"analyze": "analyse"}

USAGE = """usage: tharsis COMMAND [OPTION...] PROGRAM... [-- ARGUMENT...]

{commands}

PROGRAM is source files, a folder of them, a built image, or an example's name.
`tharsis COMMAND --help` lists a command's options."""


def _usage() -> str:
    return USAGE.format(commands="\n".join(f"  {name:10}{summary}" for name, (_, summary) in COMMANDS.items()))


def dispatch(arguments: list[str]) -> int:
    """Runs the command that the first word names."""
    if not arguments:
        raise ToolError(f"a command is missing\n{_usage()}")
    name = SPELLINGS.get(arguments[0], arguments[0])
    if name in ("-h", "--help", "help"):
        print(_usage())
        return 0
    if name == "--version":
        print("tharsis", (paths.ROOT / "VERSION").read_text().strip())
        return 0
    if name not in COMMANDS:
        raise ToolError(f"there is no command {name!r}. The commands are {', '.join(COMMANDS)}.")
    status: int = importlib.import_module(f".commands.{COMMANDS[name][0]}", __package__).main(arguments[1:])
    return status


def _leave(number: int, _frame: FrameType | None) -> None:
    """Unwinds, so that QEMU is ended and the terminal restored on the way out."""
    raise SystemExit(128 + number)


def _open_missing_streams() -> None:
    """If a standard stream were closed, the next file that we opened would take its place."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)


def main(arguments: list[str]) -> int:
    """Runs a command line, and returns its exit status."""
    _open_missing_streams()
    signal.signal(signal.SIGTERM, _leave)
    signal.signal(signal.SIGHUP, _leave)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        status = dispatch(arguments)
        if sys.stdout:
            sys.stdout.flush()
        return status
    except ToolError as error:
        say(str(error))
    except KeyboardInterrupt:
        return STATUS_INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Python flushes standard output once more as it ends
        return 128 + signal.SIGPIPE
    except OSError as error:
        say(in_words(error))
    return STATUS_COULD_NOT_RUN
