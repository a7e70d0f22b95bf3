"""tharsis check: runs every check that we have, and gives one verdict."""

import argparse
import functools
import os
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from ..build import instrumentation, kernel
from ..build.program import Image
from ..check import runs, searching, verdict, warnings
from ..check.findings import Kind, Part, distinct
from ..check.subject import Subject
from ..check.workers import Done, together
from ..errors import ToolError
from ..explore.search import Input
from ..options import Parser, seconds, whole_number

STATUS_WRONG = 1
_RUNS = {"plain": runs.plain, "addresses": runs.addresses, "instrumented": runs.instrumented}
_HOW_TO_GIVE = {
    "arguments": "the program gives up at once, and seems to need arguments. Give them after --.",
    "input": "the program gives up at once, and seems to need input. Redirect it from a file, with < FILE.",
}
_NOT_FOR_CHECK = ("release", "realtime", "window", "schedule")


def _read(arguments: list[str]) -> argparse.Namespace:
    parser = Parser("check", "Looks for mistakes with the compiler's warnings, a traced run, the memory checker, the "
                             "race detector and a short search. The exit status is 0 if it finds none, 1 if it finds "
                             "one, and 125 if it could not check.")
    parser.add_argument("--timeout", type=seconds, metavar="SECONDS",
                        help=f"for each of the runs ({runs.SECONDS:g}) and for the search ({searching.SECONDS:g})")
    parser.add_argument("--schedules", type=whole_number(1, 2**32 - 1), default=0, metavar="N",
                        help="how many schedules the search tries, which gives the same result on every machine")
    for name in ("--release", "--realtime", "--window", "--races"):
        parser.add_argument(name, action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--schedule", help=argparse.SUPPRESS)
    options = parser.read(arguments)
    for name in _NOT_FOR_CHECK:
        if getattr(options, name):
            parser.error(f"--{name} is for run, trace and debug")
    instrumentation.require_sources(options.program)
    return options


def _build(subject: Subject) -> tuple[list[Image], Part]:
    """The program in each way, and what the compiler thinks of it."""
    def build_all(corrects_formats: bool) -> list[Done[Image]]:
        return together([functools.partial(subject.build, way, warnings.OPTIONS * (way == "plain"), corrects_formats)
                         for way in _RUNS])

    # Looking for formats to correct takes as long as compiling, and the warnings show whether there are any.
    own_warnings = any(option.startswith(("-W", "-w", "-pedantic")) and option not in ("-Wall", "-Wextra")
                       for option in subject.options.compiler_options)
    built = build_all(own_warnings)
    if not own_warnings and "[-Wformat=]" in built[0].messages:
        built = build_all(True)
    if failed := next((each for each in built if isinstance(each.result, ToolError)), None):
        sys.stderr.write(failed.messages)
        failed.value()
    sys.stderr.writelines(line for line in built[0].messages.splitlines(True) if line.startswith("tharsis: "))
    judged = warnings.judge(built[0].messages, subject.command("run", *warnings.SHOWN_BY))
    if "-w" in subject.options.compiler_options:
        judged.checked["compiler"] = "not checked, because of -w"
    return [each.value() for each in built], judged


def _run(subject: Subject, images: list[Image]) -> list[Part]:
    done = together([functools.partial(run, subject, image) for run, image in zip(_RUNS.values(), images)])
    sys.stderr.writelines(dict.fromkeys(each.messages for each in done))
    return [each.value() for each in done]


def _slowness(wall_seconds: float, cpu_seconds: float) -> float:
    """From the three builds, which on an idle machine keep at least one and a half CPUs busy."""
    return min(max(1.5 * wall_seconds / max(cpu_seconds, 0.01), 1), 10)


def _check(subject: Subject) -> tuple[list[Part], bool]:
    """The results, and whether the program asked for input in vain."""
    cpu = sum(os.times()[:4])
    images, compiled = _build(subject)
    subject = replace(subject, slowness=_slowness(time.monotonic() - subject.started, sum(os.times()[:4]) - cpu))

    # Our standard input is left alone until the program turns out to want it.
    subject.input.touch()
    parts = _run(subject, images)
    reads_input = any(part.reads_input for part in parts)
    if reads_input and subject.input.write_bytes(Input().read()):
        parts = _run(subject, images)
    known = [finding for part in parts for finding in part.findings]
    if parts[0].lacks and all(finding.kind >= Kind.status for finding in [*known, *compiled.findings]):
        status = next(finding for finding in known if finding.kind == Kind.status)
        raise ToolError("\n".join([f"cannot check: {_HOW_TO_GIVE[parts[0].lacks]}", *status.lines[1:]]))
    searched = searching.search(subject, images[-1], parts[0], known)
    return [*parts, searched, compiled], reads_input and not subject.input.stat().st_size


def main(arguments: list[str]) -> int:
    """Runs the command."""
    options = _read(arguments)
    kernel.folder("checked", instrumented=True)
    kernel.folder("checked", addresses=True)
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        parts, lacked_input = _check(Subject(options, arguments, Path(scratch)))
    findings = distinct([finding for part in parts for finding in part.findings])
    checked = {name: extent for part in parts for name, extent in part.checked.items()}
    print(*verdict.describe(findings, checked, lacked_input), sep="\n")
    return STATUS_WRONG if verdict.mistakes_among(findings) else 0
