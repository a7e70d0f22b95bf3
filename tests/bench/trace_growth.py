"""Measures how the time and memory of `tharsis trace` grow with the length of a trace.

usage: PYTHONPATH=tools/lib /usr/bin/python3 tests/bench/trace_growth.py [EVENTS...]

It runs trace_load.c once for each length, by default a full ring and ten times that. Each format is then made
from the same events in a process of its own, so the figures leave out the compiler and QEMU.
"""

import gc
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from tharsis.boot.outcome import EVENT_SIZE
from tharsis.boot.session import run
from tharsis.boot.settings import Settings
from tharsis.build.compiler import Flavour
from tharsis.build.program import build
from tharsis.commands.trace import FORMATS
from tharsis.explain.reporter import Reporter
from tharsis.explain.scene import Scene
from tharsis.explain.symbols import Symbols
from tharsis.trace import terminal
from tharsis.trace.analysis import analyse
from tharsis.trace.model import Trace
from tharsis.trace.screen import Terminal

FULL_RING = 2**18  # as in kernel/report/ring.cpp

RENDERERS: dict[str, Callable[[Trace], Iterator[str]]] = {
    "terminal": lambda trace: terminal.render(trace, Terminal(100, "UTF-8", colour=False)),
    **{suffix: FORMATS[suffix] for suffix in (".svg", ".html", ".json")},
}


def measure(image: Path, events: int) -> None:
    """Prints a row for each format."""
    settings = Settings(["trace_load", str(events)], timeout=0, events=events, memory=2048, trace=True)
    outcome = run(image, settings, Reporter(image))
    events = len(outcome.events) // EVENT_SIZE
    for name, render in RENDERERS.items():
        if not (child := os.fork()):
            gc.disable()  # as the command does
            with open(os.devnull, "w") as nowhere:
                nowhere.writelines(render(analyse("", Scene(Symbols(image), outcome), settings)))
            os._exit(0)
        _, status, usage = os.wait4(child, 0)
        if status:
            sys.exit(f"making {name} failed")
        seconds = usage.ru_utime + usage.ru_stime
        print(f"{events:>10,} {name:>9} {seconds:>8.1f} {usage.ru_maxrss / 1024:>9.0f} "
              f"{seconds / events * 1e6:>9.1f} {usage.ru_maxrss * 1024 / events:>12.0f}", flush=True)


def main(arguments: list[str]) -> None:
    """Prints the table."""
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        image = build([str(Path(__file__).with_name("trace_load.c"))], [], Flavour(False, False), Path(scratch))
        print("    events    format    CPU s  peak MiB  us/event  bytes/event", flush=True)
        for events in [int(word) for word in arguments] or [FULL_RING, 10 * FULL_RING]:
            measure(image.path, events)


if __name__ == "__main__":
    main(sys.argv[1:])
