"""What `trace` and `analyse` share: running a program or a task file, and writing files of what it did."""

import argparse
import dataclasses
import gc
import sys
import tempfile
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import NamedTuple

from ..analyse import task_file
from ..analyse.running import RUNNER, Plan
from ..boot.console import Console
from ..boot.session import run
from ..boot.settings import DEFAULT_MIPS, shift_for
from ..errors import ToolError, say
from ..explain.reporter import Reporter
from ..explain.scene import Scene
from ..explain.symbols import Symbols
from ..explain.text import listed, printable
from ..options import Parser, image_from, settings_from
from ..trace.analysis import analyse
from ..trace.jobs.declarations import FORM, declaration
from ..trace.model import Trace
from ..trace.screen import Terminal

NEEDS_EVENTS = "the release kernel records no events, so there would be nothing to draw"


class Recording(NamedTuple):
    """One run."""

    status: int
    trace: Trace | None
    plan: Plan | None  # if it was of a task file


def read_options(parser: Parser, arguments: list[str], suffixes: Collection[str],
                 outputs_help: str) -> argparse.Namespace:
    """Adds the options that both commands have, and checks the files to write before the run, which may be long."""
    parser.usage = "%(prog)s [OPTION...] PROGRAM... [-- ARGUMENT...]\n       %(prog)s [OPTION...] TASKS.toml"
    parser.add_argument("-o", dest="outputs", type=Path, action="append", default=[], metavar="FILE", help=outputs_help)
    parser.add_argument("--task", dest="tasks", type=declaration, action="append", default=[], metavar=FORM,
                        help="declare either or both for a thread; may be repeated")
    options = parser.read(arguments)
    if options.release:
        raise ToolError(f"{NEEDS_EVENTS}. Leave out --release.")
    for path in options.outputs:
        if path.suffix.lower() not in suffixes:
            *others, last = (suffix for suffix in suffixes if suffix != ".htm")
            raise ToolError(f"-o {path}: the name must end in {', '.join(others)} or {last}")
        _check_output(path)
    return options


def _check_output(path: Path) -> None:
    """It leaves an existing file as it is."""
    if path.is_dir():
        raise ToolError(f"-o {path}: that is a folder")
    if not path.parent.is_dir():
        raise ToolError(f"-o {path}: there is no folder {path.parent}")
    try:
        if path.exists():
            path.open("a").close()
        else:
            tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise ToolError(f"-o {path}: cannot write there: {error.strerror}") from None


def names_task_file(options: argparse.Namespace) -> bool:
    """Whether the command line has one in place of a program."""
    return any(word.lower().endswith(task_file.SUFFIX) for word in options.program)


def _plan(options: argparse.Namespace) -> Plan:
    if len(options.program) > 1 or options.arguments:
        raise ToolError("a task file stands alone: it takes no other files, and no arguments")
    if options.instrumented or options.marte or options.realtime or options.compiler_options:
        raise ToolError("a task file is no C program, so leave out the options that are for programs")
    task_set = task_file.read(Path(options.program[0]))
    if options.tasks:
        raise ToolError("--task is for programs. Write the period and the deadline in the task file.")
    return Plan(task_set, options.run_for, None if options.mips == DEFAULT_MIPS else shift_for(options.mips))


def record(options: argparse.Namespace, scratch: Path, keep_files: bool = False) -> Recording:
    """Builds it, runs it and follows its events. The trace needs the image, which is in `scratch`."""
    plan = _plan(options) if names_task_file(options) else None
    to_build = argparse.Namespace(**{**vars(options), "program": [str(RUNNER)], "compiler_options": ["-O2"]})
    image = image_from(to_build if plan else options, scratch)
    symbols = Symbols(image.path)
    if symbols.address_of("__image_start") and not symbols.address_of("observe::ring::entries"):
        raise ToolError(f"{image.path} was built with --release, and {NEEDS_EVENTS}. Build it again without.")
    settings = dataclasses.replace(settings_from(options, image), trace=True, keep_files=keep_files)
    title = printable(Path(options.program[0]).name if plan else " ".join(settings.arguments))
    settings = plan.settings(settings) if plan else settings
    console = Console(settings)
    outcome = run(image.path, settings, Reporter(image.path), console)
    if not outcome.events:
        say("there is no trace, because the machine stopped before its events could be read")
        return Recording(outcome.status, None, plan)

    gc.disable()  # all that is built from here on lives to the end, so collecting would only take time
    scene = Scene(symbols, outcome)
    trace = plan.trace(title, scene, settings) if plan else analyse(title, scene, settings, options.tasks)
    console.begin_message()
    return Recording(outcome.status, trace, plan)


def check_declarations(options: argparse.Namespace, trace: Trace) -> None:
    """A --task that names no thread would otherwise be ignored without a word."""
    for declared in options.tasks:
        if not any(declared.covers(thread.name) for thread in trace.threads):
            raise ToolError(f"--task {declared.name}: no thread has that name. The threads are "
                            f"{listed([thread.name for thread in trace.threads], most=12)}.")


def write(path: Path, pieces: Iterable[str]) -> None:
    """One of the files that -o names."""
    try:
        with path.open("w", encoding="utf-8") as file:
            file.writelines(pieces)
    except OSError as error:
        raise ToolError(f"-o {path}: {error.strerror}") from None
    say(f"wrote {path}")


def show(lines: Iterable[str], screen: Terminal) -> None:
    """On standard output."""
    sys.stdout.buffer.writelines(f"{line}\n".encode(screen.encoding, "replace") for line in lines)
    sys.stdout.buffer.flush()
