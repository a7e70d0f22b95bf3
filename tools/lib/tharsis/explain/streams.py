"""Explains a crash on a FILE* that is null because fopen failed."""

import re

from .calls import Calls
from .scene import Scene
from .text import printable

_TAKES_A_STREAM = re.compile(
    r"(v?f(w?printf|w?scanf)|f(getw?[cs]|putw?[cs]|read|write|close|seeko?|tello?|[gs]etpos|eof|error|ileno|lockfile)|"
    r"(un)?getw?c|putw?c|_*get(line|delim)|rewind|clearerr|setv?buf|setlinebuf)(_unlocked)?")
_FILE_SIZE = 128  # bytes, which newlib's FILE does not exceed
_OFFSET_OF_FLAGS = 12


def null_stream(scene: Scene, calls: Calls, address: int, writes: bool) -> tuple[str, str, str] | None:
    """What it is called, what the thread did, and what to try. None if the bad address is not a stream's."""
    failure = scene.outcome.latest.get("open_failed")
    if not calls.library_call:
        # feof and ferror are macros, which read the flags in the program's own code.
        if not failure or address != _OFFSET_OF_FLAGS:
            return None
    # A call begins by reading members of its stream. Its other pointers are written to, or go to a string function.
    elif (not _TAKES_A_STREAM.fullmatch(calls.library_call) or writes or not 0 < address < _FILE_SIZE
          or calls.library_functions[0].startswith(("str", "mem"))):
        return None
    check = "Test what fopen returns: if (file == NULL) { perror(name); exit(1); }"
    if not failure:
        return "null FILE*", "uses a stream that is NULL", f"Check that the stream has been opened. {check}"
    purpose = "writing" if failure.number("writing") else "reading"
    rules = ("A program sees only the current folder and what its arguments name, and nothing with --no-files. "
             * failure.number("hidden"))
    return ("null FILE*", "uses a stream that is NULL",
            f'The last fopen that failed was of "{printable(failure.text("path"))}", for {purpose}: '
            f"{printable(failure.text('reason'))}. {rules}{check}")
