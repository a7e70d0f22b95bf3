"""Prints the benchmarks' tables as Markdown, ready for docs/maintainers/performance.md."""

import sys
from collections.abc import Callable, Iterable, Sequence

from tharsis.errors import STATUS_COULD_NOT_RUN, ToolError, say


def show(title: str, heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """The first column holds names, and the others figures."""
    lines = [list(heads), *([f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row] for row in rows)]
    first, *others = (max(3, *map(len, column)) for column in zip(*lines))
    lines.insert(1, ["-" * first, *("-" * (width - 1) + ":" for width in others)])
    print(f"{title}\n")
    for name, *cells in lines:
        print("|", " | ".join([name.ljust(first), *map(str.rjust, cells, others)]), "|")
    print(flush=True)


def run(main: Callable[[], None]) -> None:
    """Runs a benchmark, and fails as the `tharsis` command does."""
    try:
        main()
    except ToolError as error:
        say(str(error))
        sys.exit(STATUS_COULD_NOT_RUN)
