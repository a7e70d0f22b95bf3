"""tharsis mark: judges one answer to an exercise, with full feedback, or a class's, into a table."""

import argparse
import os
import shlex
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ..build import kernel
from ..errors import ToolError
from ..explain.text import printable, width_of
from ..marking import bounded, results
from ..marking import exercise as exercises
from ..marking.exercise import Exercise
from ..marking.judge import DEFAULT_SECONDS, PASSED, THARSIS, UNBUILT, WRONG, Judgement, judge, judged, require_sound
from ..marking.workspace import copy_in_kernel
from ..options import seconds, whole_number
from ..plain_parser import PlainParser

STATUS_NOT_PASSED = 1


def _parser() -> PlainParser:
    parser = PlainParser(prog="tharsis mark", usage="%(prog)s EXERCISE [OPTION...] ANSWER...", description=(
        "Checks answers to an exercise: one with full feedback, or several into a table. The exit status is 0 if all "
        "pass, 1 if one is wrong or does not build, and 125 if they could not be marked."))
    add = parser.add_argument
    add("exercise", metavar="EXERCISE", help="a name from `tharsis exercise`, or the path of an exercise's folder")
    add("answers", nargs="*", metavar="ANSWER", help="a source file, or a folder that holds one student's files")
    add("-o", "--output", type=Path, metavar="FILE", help="also write the table to a .csv file")
    add("--logs", type=Path, metavar="FOLDER", help="write each answer's feedback to a file in this folder")
    add("-j", "--jobs", type=whole_number(1, 256), metavar="N", help="how many to mark at once (one for each core)")
    add("--timeout", type=seconds, default=DEFAULT_SECONDS, metavar="SECONDS",
        help=f"limit on host time for each run of an answer; a search has ten times as long ({DEFAULT_SECONDS})")
    add("--trace", dest="watch", action="store_const", const="trace",
        help="then draw the run that broke a rule. Words after -- are options for `tharsis trace`")
    add("--debug", dest="watch", action="store_const", const="debug",
        help="then open that run in GDB. Words after -- are options for `tharsis debug`")
    return parser


def _read(arguments: list[str]) -> argparse.Namespace:
    parser = _parser()
    split = arguments.index("--") if "--" in arguments else len(arguments)
    options = parser.parse_intermixed_args(arguments[:split])
    options.for_watching = arguments[split + 1:]
    if not options.watch:
        options.answers += options.for_watching
    if not options.answers:
        parser.error("which answer? Give a file or a folder after the exercise")
    if options.watch and len(options.answers) > 1:
        parser.error(f"--{options.watch} is for one answer")
    if not options.timeout:
        parser.error("an answer may never end, so --timeout must be more than 0")
    if options.output and options.output.suffix.lower() != ".csv":
        parser.error(f"-o writes a .csv file, and {options.output} is not named as one")
    if not any(map(os.path.lexists, options.answers)):
        raise ToolError(f"{options.answers[0]}: no such file or folder")
    return options


def _prepare_outputs(options: argparse.Namespace) -> None:
    """Before the work, which may be long. An earlier CSV file stays as it is until there is a new one."""
    if options.logs:
        options.logs.mkdir(parents=True, exist_ok=True)
    for path in (path for path in (options.logs, options.output) if path):
        if not os.access(path if path.exists() else path.parent, os.W_OK) or path.is_dir() != (path is options.logs):
            raise ToolError(f"cannot write {path}")


def _watch(command: str, words: list[str]) -> None:
    sys.stdout.flush()
    previous = signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for GDB
    subprocess.run([THARSIS, command, *words])
    signal.signal(signal.SIGINT, previous)


def _blame_the_exercise_if_due(exercise: Exercise, judgements: list[Judgement]) -> None:
    if all(judgement.verdict == UNBUILT for judgement in judgements) and not copy_in_kernel(exercise):
        require_sound(exercise)


def _mark_one(exercise: Exercise, options: argparse.Namespace) -> Judgement:
    with judged(exercise, Path(options.answers[0]), options.timeout) as judgement:
        _blame_the_exercise_if_due(exercise, [judgement])
        print(*results.feedback(exercise, judgement), sep="\n")
        if options.watch and judgement.watch:
            _watch(options.watch, [*options.for_watching, *judgement.watch])
        elif judgement.verdict == WRONG and judgement.watch:
            command = shlex.join(["tharsis", "mark", options.exercise, options.answers[0], "--trace"])
            print(f"To draw that run, or with --debug to step through it:\n  {printable(command)}")
    return judgement


def _mark_class(exercise: Exercise, options: argparse.Namespace) -> list[Judgement]:
    width = max(width_of(printable(name)) for name in ["answer", *options.answers])
    print(results.table_heading(width), flush=True)
    judgements = []
    with ThreadPoolExecutor(options.jobs or len(os.sched_getaffinity(0))) as pool:
        try:
            marked = pool.map(lambda answer: judge(exercise, Path(answer), options.timeout), options.answers)
            for answer, judgement in zip(options.answers, marked):
                print(results.table_row(exercise, answer, judgement, width), flush=True)
                judgements.append(judgement)
        except BaseException:
            bounded.abandoned.set()
            pool.shutdown(cancel_futures=True)
            raise
    _blame_the_exercise_if_due(exercise, judgements)
    print(results.summary(judgements))
    return judgements


def mark(arguments: list[str]) -> list[Judgement]:
    """Does what a command line asks."""
    options = _read(arguments)
    exercise = exercises.find(options.exercise)
    _prepare_outputs(options)
    for stage in exercise.stages:  # now, so that building counts against no answer's time
        searching = stage.command == "explore"
        kernel.folder("checked", searching, not searching and "-fsanitize=address" in stage.options)
    judgements = _mark_class(exercise, options) if len(options.answers) > 1 else [_mark_one(exercise, options)]
    marks = list(zip(options.answers, judgements))
    if options.output:
        results.write_csv(options.output, exercise, marks)
    if options.logs:
        results.write_logs(options.logs, exercise, marks)
    return judgements


def main(arguments: list[str]) -> int:
    """Runs the command."""
    return 0 if all(judgement.verdict == PASSED for judgement in mark(arguments)) else STATUS_NOT_PASSED
