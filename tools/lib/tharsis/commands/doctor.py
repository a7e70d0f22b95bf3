"""tharsis doctor: checks each tool, boots a tiny program, and says how to mend what is wrong."""

import argparse
import functools
import importlib.util
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from .. import paths
from ..build import libstdcxx, newlib, target
from ..errors import STATUS_COULD_NOT_RUN, ToolError
from ..processes import CROSS_PREFIX, find, gdb_name
from .iso import grub_modules

# Returns what it found, or raises a ToolError that says how to mend it.
Check = Callable[[], str]

SECONDS_FOR_AN_ANSWER = 120

# The timer, a switch of threads and the way back to the host must all work for this to end with its status.
TRIAL_STATUS = 42
TRIAL_PROGRAM = f"""#include <pthread.h>
#include <unistd.h>
static int status;
static void* work(void* unused) {{ usleep(1000); status = {TRIAL_STATUS}; return unused; }}
int main(void) {{ pthread_t thread; pthread_create(&thread, 0, work, 0); pthread_join(thread, 0); return status; }}
"""


def _ask(program: str, *words: str) -> str:
    path = find(program)
    try:
        result = subprocess.run([path, *words], stdin=subprocess.DEVNULL, capture_output=True, text=True,
                                errors="replace", timeout=SECONDS_FOR_AN_ANSWER)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise ToolError(f"{path} does not run ({error}). Install it again.") from None
    if result.returncode != 0:
        complaint = result.stderr.strip().partition("\n")[0] or f"status {result.returncode}"
        raise ToolError(f"{path} fails ({complaint}). Install it again.")
    return result.stdout


def _version(program: str, oldest: tuple[int, ...] = ()) -> str:
    """`oldest` is the first release that has every option that we give it."""
    # What stands in brackets is the distribution's own numbering.
    found = re.search(r"\s(\d+(?:\.\d+)+)", re.sub(r"\(.*?\)", "", _ask(program, "--version")))
    if not found:
        return "of unknown version"
    if tuple(map(int, found[1].split("."))) < oldest:
        raise ToolError(f"{found[1]} is too old. Install {'.'.join(map(str, oldest))} or later.")
    return found[1]


def _tool(program: str, *oldest: int) -> tuple[str, Check]:
    return program, functools.partial(_version, program, oldest)


def _python_library(module: str, package: str) -> str:
    if not importlib.util.find_spec(module):
        raise ToolError(f"{sys.executable} cannot import it. On Debian it is in the package {package}.")
    return f"for Python {platform.python_version()}"


def _gdb() -> str:
    program = gdb_name()
    version = _version(program, (12,))
    try:
        _ask(program, "-nx", "--batch", "-ex", "python gdb.execute('set architecture i386')")
    except ToolError:
        raise ToolError(f"{program} lacks Python or the i386. Debian's package gdb-multiarch has both.") from None
    return version


def _installed_libraries() -> str:
    built_with, present = paths.BUILT_WITH.read_text().strip(), target.compiler_version()
    if built_with.split(".")[0] != present.split(".")[0]:
        raise ToolError(f"they were built with GCC {built_with}, and the compiler is now {present}. "
                        "Build and install Tharsis again.")
    return f"built with GCC {built_with}"


def _writable(folder: str | Path, advice: str) -> str:
    try:
        Path(folder).mkdir(exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise ToolError(f"cannot write in {folder}: {error.strerror}. {advice}") from None
    return str(folder)


def _trial() -> str:
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        source = Path(scratch, "trial.c")
        source.write_text(TRIAL_PROGRAM)
        status = subprocess.run([paths.ROOT / "tools/tharsis", "run", source], stdin=subprocess.DEVNULL).returncode
    if status != TRIAL_STATUS:
        raise ToolError(f"a tiny program ended with status {status}, not {TRIAL_STATUS}. The message above says why.")
    return "a tiny program was built, booted and ran"


def _essentials() -> list[tuple[str, Check]]:
    checks = [_tool(f"{CROSS_PREFIX}gcc", 12), _tool(f"{CROSS_PREFIX}g++", 12), _tool(f"{CROSS_PREFIX}ld", 2, 37),
              _tool("qemu-system-i386"), ("pyelftools", lambda: _python_library("elftools", "python3-pyelftools")),
              ("wcwidth", lambda: _python_library("wcwidth", "python3-wcwidth"))]
    if paths.INSTALLED:
        return [*checks, ("libraries", _installed_libraries)]
    return [*checks, _tool("nasm"), _tool("make", 4, 2), _tool("xz"),
            ("newlib's source", lambda: newlib.archive().name),
            ("build folder", lambda: _writable(paths.BUILD, "Use a clone of your own, or an installed copy."))]


def _extras() -> dict[str, list[tuple[str, Check]]]:
    """What only one use needs, by that use."""
    return {
        **({"NASM source": [_tool("nasm")]} if paths.INSTALLED
           else {"C++": [("GCC's source", lambda: libstdcxx.archive().name)]}),
        "`tharsis debug`": [("gdb", _gdb)],
        "`tharsis iso`": [_tool("grub-mkrescue"), ("GRUB's modules", grub_modules), _tool("xorriso")],
    }


def _passes(name: str, check: Check, verdict: str = "FAIL") -> bool:
    try:
        verdict, finding = "ok", check()
    except (ToolError, OSError, subprocess.CalledProcessError) as error:
        finding = str(error)
    print(f"{verdict:6}{name:20}{finding}", flush=True)
    return verdict == "ok"


def main(arguments: list[str]) -> int:
    """Runs the command."""
    parser = argparse.ArgumentParser(prog="tharsis doctor", description=(
        "Checks each tool, boots a tiny program, and says how to mend what is wrong. "
        f"The exit status is 0 if programs can run, and {STATUS_COULD_NOT_RUN} if not."))
    if unknown := parser.parse_known_args(arguments)[1]:
        raise ToolError(f"doctor takes no arguments, but was given {unknown[0]}")
    # Lists, not generators: one failure must not hide the next.
    ready = all([_passes(*check) for check in _essentials()])
    lacking = [use for use, checks in _extras().items() if not all([_passes(*check, "lacks") for check in checks])]
    if not (ready and _passes("boot", _trial)):
        print("Programs cannot run until each FAIL is mended.")
        return STATUS_COULD_NOT_RUN
    print(f"Programs run. Mend each lack to use {' or '.join(lacking)}." if lacking else "All is well.")
    return 0
