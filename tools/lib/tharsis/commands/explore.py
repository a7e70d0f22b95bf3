"""tharsis explore: runs a program under many schedules, in search of one that breaks it."""

import argparse
import tempfile
from pathlib import Path

from .. import status_line
from ..errors import STATUS_INTERRUPTED, say
from ..explore import coverage
from ..explore.hand import play
from ..explore.search import Budget, Result
from ..explore.verdict import Program, examine
from ..options import Parser, image_from, seconds, settings_from, whole_number

DEFAULT_SECONDS = 15
STATUS_FOUND = 1


def _parser() -> Parser:
    parser = Parser("explore", "Runs a program under many schedules, in search of one that breaks it. The exit status "
                               "is 0 if none does, 1 if one does, and 125 if there could be no search.")
    search_options = parser.add_argument_group("for the search")
    add = search_options.add_argument
    add("--timeout", type=seconds, metavar="SECONDS",
        help=f"how long to search; 0 for no limit ({DEFAULT_SECONDS}, or no limit with --schedules)")
    add("--schedules", type=whole_number(1, 2**32 - 1), default=0, metavar="N",
        help="how many schedules to try, which gives the same result on every machine")
    add("--seed", type=whole_number(0, 2**32 - 1), default=0, metavar="N", help="other random schedules")
    add("-j", "--jobs", type=whole_number(1, 256), default=1, metavar="N", help="how many machines search at once (1)")
    add("--strategy", choices=("both", "systematic", "random"), default="both",
        help="few preemptions first, random schedules, or both in turn (both)")
    add("--races", action="store_true", help="count a data race as a failure")
    add("--spurious", action="store_true",
        help="also wake threads from conditions, and fail a weak compare-exchange, for no reason")
    add("--punctual", action="store_true", help="never hold a thread up until another's sleep or timed wait ends")
    add("--same-output", action="store_true", help="count it as a failure if two schedules print different lines")
    add("--fair", action="store_true", help="serve waiting threads only in this kernel's order, which Linux does not")
    add("--multiprocessor", action="store_true", help="give each thread a CPU of its own, with x86's store buffer")
    add("--by-hand", action="store_true", help="choose who runs yourself, in a terminal or from a pipe")
    for of_other_commands in ("--release", "--realtime", "--window"):
        parser.add_argument(of_other_commands, action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--schedule", help=argparse.SUPPRESS)
    return parser


def _budget(options: argparse.Namespace) -> Budget:
    default_seconds = 0 if options.schedules else DEFAULT_SECONDS
    jobs = 1 if options.strategy == "systematic" else min(options.jobs, options.schedules or options.jobs)
    return Budget(default_seconds if options.timeout is None else options.timeout, options.schedules, options.seed,
                  jobs, options.strategy, options.spurious, options.punctual, options.fair, options.multiprocessor,
                  options.same_output)


def _show_progress(result: Result) -> None:
    status_line.show(f"tharsis: {coverage.progress_line(result)}")


def main(arguments: list[str]) -> int:
    """Runs the command."""
    parser = _parser()
    options = parser.read(arguments)
    if options.schedule is not None or options.window:
        parser.error(f"{'--window' if options.window else '--schedule'} is for run, trace and debug")
    if options.by_hand and options.same_output:
        parser.error("--by-hand follows one schedule, so --same-output has nothing to compare")
    budget = _budget(options)
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        image = image_from(options, Path(scratch))
        settings = settings_from(options, image)
        program = Program.of(options, Path(scratch))
        if options.by_hand:
            return STATUS_FOUND if play(image.path, settings, budget, program) else 0
        try:
            verdict = examine(image.path, settings, budget, program, _show_progress)
        finally:
            status_line.clear()
    if verdict.lacked_input:
        say("the program reads standard input, and got none. Redirect it from a file to give it some.")
    print(*verdict.lines(), sep="\n")
    return STATUS_FOUND if verdict.failure else STATUS_INTERRUPTED if verdict.interrupted else 0
