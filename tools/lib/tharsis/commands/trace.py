"""tharsis trace: runs a program as `run` does, and then draws what its threads did."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from ..analyse.result import results
from ..options import Parser
from ..trace import page, svg, terminal, trace_events
from ..trace.model import Trace
from ..trace.screen import Terminal
from . import tracing

FORMATS: dict[str, Callable[[Trace], Iterator[str]]] = {
    ".html": page.render, ".htm": page.render, ".svg": svg.render, ".json": trace_events.render}


def main(arguments: list[str]) -> int:
    """Runs the command."""
    parser = Parser("trace", "Runs a program as `tharsis run` does, or a task file, and draws what its threads did.")
    parser.add_argument("--brief", action="store_true", help="leave the tables out of the terminal")
    options = tracing.read_options(parser, arguments, FORMATS,
                                   "also write a .html page, a .svg picture, or .json for Perfetto; may be repeated")
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        status, trace, plan = tracing.record(options, Path(scratch), keep_files=True)
        if not trace:
            return status
        if plan and plan.length < plan.hyperperiod:
            trace.notes.append(plan.description())
        if any(FORMATS[path.suffix.lower()] is page.render for path in options.outputs):
            results(trace, plan.task_set if plan else None)  # the page plots responses against their bounds
        # The files come first, so that they are there even if nobody reads to the end of the text.
        try:
            for path in options.outputs:
                tracing.write(path, FORMATS[path.suffix.lower()](trace))
        finally:
            screen = Terminal.of_standard_output()
            tracing.show(terminal.render(trace, screen, with_tables=not options.brief), screen)
        tracing.check_declarations(options, trace)
    return status
