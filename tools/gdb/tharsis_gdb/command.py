"""What the commands have in common."""

from collections.abc import Callable, Sequence

import gdb

from .server import ask


class Command(gdb.Command):
    """A function as a command of the same name, with a space for each `_`. Its docstring is the command's help."""

    def __init__(self, function: Callable[[str], None], completer: int = gdb.COMPLETE_NONE) -> None:
        self.__doc__ = "\n".join(line.strip() for line in (function.__doc__ or "").strip().splitlines())
        self._function = function
        super().__init__(function.__name__.replace("_", " "), gdb.COMMAND_USER, completer)

    def invoke(self, argument: str, _from_terminal: bool) -> None:
        """Called by GDB."""
        try:
            self._function(argument.strip())
        except gdb.error as error:
            raise gdb.GdbError(str(error)) from None  # which GDB shows without a Python traceback


def refuse_argument(argument: str) -> None:
    """For a command that takes none."""
    if argument:
        raise gdb.GdbError(f"This command takes no argument, but was given {argument!r}.")


def require_threads() -> None:
    """For a command that reads the kernel's data."""
    if not gdb.selected_inferior().pid:
        raise gdb.GdbError("The program is not running. `start` runs it to main.")
    if ask("is_booting"):
        raise gdb.GdbError("The kernel has not started its first thread yet.")


def print_table(heading: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """In columns that are as wide as they need to be."""
    lines = [[str(cell) for cell in row] for row in (heading, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths)).rstrip())
