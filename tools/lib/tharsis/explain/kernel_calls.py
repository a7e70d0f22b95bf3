"""The kernel's own part of a backtrace, for whoever has changed the kernel."""

import itertools
import re

from .calls import Calls
from .symbols import Place, Symbols
from .text import table

_MOST_LINES = 12
_SOURCE = re.compile(r"(?:.*/)?((?:kernel|libposix|arch)/.*)")
_ONLY_REPORTS = re.compile(r"kernel/(report/|events\.h)")


def kernel_places(symbols: Symbols, calls: Calls) -> list[Place]:
    """The calls inside the kernel that the program's innermost line led to. A file is named from the project's root."""
    inner = itertools.takewhile(lambda address: not symbols.place(address), calls.addresses)
    frames = (place for address in inner if symbols.lies_in("kernel_text", address - 1)
              for place in symbols.frames(address))
    return [place._replace(file=file[1]) for place in frames
            if (file := _SOURCE.fullmatch(place.file)) and not _ONLY_REPORTS.match(file[1])]


def kernel_calls(symbols: Symbols, calls: Calls) -> list[str]:
    """Those calls under a heading, or nothing if the thread was not in the kernel."""
    rows = [[place.function, f"{place.file}:{place.line}"] for place in kernel_places(symbols, calls)]
    return ["Calls inside the kernel, innermost first:", *table(rows[:_MOST_LINES])] if rows else []
