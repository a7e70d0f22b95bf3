"""tharsis analyse: response times, predicted and measured."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from ..analyse import sheet
from ..analyse.report import report
from ..analyse.result import results
from ..analyse.verdict import verdict
from ..errors import STATUS_COULD_NOT_RUN, STATUS_INTERRUPTED
from ..options import Parser
from ..trace import page, terminal
from ..trace.model import Trace
from ..trace.screen import Terminal
from ..trace.tables import Block, Table
from ..trace.wording import duration
from . import tracing

DEFAULT_LENGTH = 10 * 10**9  # periodic programs seldom end by themselves


def _lines(trace: Trace, blocks: list[Block], conclusion: list[str], screen: Terminal) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Table):
            yield from terminal.table_lines(block, screen)
        else:
            yield ""
            for line in [block] if isinstance(block, str) else block:
                text = line.lstrip()
                yield from screen.wrap(text, " " * (len(line) - len(text)))
    yield from terminal.unjudged_lines(trace, screen)
    for finding in trace.findings:
        yield from terminal.finding_lines(finding, screen)
    yield from terminal.note_lines(trace, screen)
    yield ""
    for paragraph in conclusion:
        yield from (screen.paint(line, "1") for line in screen.wrap(paragraph))


def main(arguments: list[str]) -> int:
    """Runs the command."""
    parser = Parser("analyse", "Runs a program or a task file, and gives each periodic thread's worst response: as "
                               "the analysis bounds it, and as it was measured.")
    parser.add_argument("--steps", action="store_true", help="show the working")
    options = tracing.read_options(parser, arguments, (".csv", ".htm", ".html"),
                                   "also write a .csv table or a .html page; may be repeated")
    is_limited = not options.run_for and not tracing.names_task_file(options)
    options.run_for = DEFAULT_LENGTH if is_limited else options.run_for
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        status, trace, plan = tracing.record(options, Path(scratch))
        if status == STATUS_INTERRUPTED and (not trace or trace.scene.outcome.cause == "interrupted"):
            return status
        if not trace:
            return STATUS_COULD_NOT_RUN
        tracing.check_declarations(options, trace)
        if is_limited and "for" in trace.scene.outcome.latest:
            trace.notes.append(f"The program was stopped after {duration(DEFAULT_LENGTH)}. --for changes that.")
        found = results(trace, plan.task_set if plan else None)
        blocks = report(trace, found, plan, options.steps)
        conclusion, status = verdict(trace, found, is_of_file=bool(plan))
        try:
            for path in options.outputs:
                tracing.write(path, [sheet.render(found)] if path.suffix.lower() == ".csv"
                              else page.render(trace, blocks, conclusion))
        finally:
            screen = Terminal.of_standard_output()
            tracing.show(_lines(trace, blocks, conclusion, screen), screen)
    return status
