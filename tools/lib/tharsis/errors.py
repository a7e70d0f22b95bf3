"""How the command fails, and how it talks to the user."""

import sys

STATUS_TIME_LIMIT = 124
STATUS_COULD_NOT_RUN = 125
STATUS_INTERRUPTED = 130


class ToolError(Exception):
    """A failure that its message explains in full, so it is shown without a traceback."""


def in_words(error: OSError) -> str:
    """Such as `bank.c: Permission denied`."""
    return f"{error.filename}: {error.strerror}" if error.filename else str(error)


def say(message: str) -> None:
    """Tells the user something on standard error, which leaves standard output to the program."""
    print(f"tharsis: {message}", file=sys.stderr, flush=True)
