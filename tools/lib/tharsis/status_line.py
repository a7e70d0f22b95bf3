"""One line of a terminal, on standard error, that says how a long job is going. A file or a pipe gets none."""

import sys


def show(text: str) -> None:
    """Replaces the last one."""
    if sys.stderr.isatty():
        print(f"\033[K{text}", end="\r", file=sys.stderr, flush=True)


def clear() -> None:
    """Before anything else is printed."""
    if sys.stderr.isatty():
        print("\033[K", end="", file=sys.stderr, flush=True)
