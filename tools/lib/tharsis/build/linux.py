"""Decides whether a program is compiled with `linux`, `__linux__` and `__unix__`.

Many programs choose their headers by these macros, and get none without them. Others keep under them what only Linux
has, or have a variable called `unix`. So a program that mentions one is tried, and is compiled without them if that
goes better.
"""

import os
import re
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

from ..errors import say
from ..processes import cross
from . import compiler, diagnosis, probing, target
from .compiler import Flavour

# With the macros, our headers leave out these names of newlib's, as Linux's do.
_NOT_ON_LINUX = ("itoa", "utoa", "strlwr", "strupr", "strnstr", "infinity", "timespecadd", "timespecsub", "timespeccmp")
_MENTION = re.compile(rf"\b({'|'.join([*target.LINUX_MACROS, *_NOT_ON_LINUX])})\b".encode())
_ERROR = re.compile(r"(?:fatal error|error|Error): (?!format )(.*)")
_UNDECLARED = re.compile(r"implicit declaration of function '(\w+)'")

Sources = list[tuple[Path, str]]  # each with its language


def _trouble(sources: Sources, flavour: Flavour, options: list[str]) -> tuple[bool, list[str], list[str]]:
    """Whether a header is missing, the compiler's errors, and the calls that may not link."""
    messages, names = "", []
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        for number, (source, language) in enumerate(sources):
            command = probing.without_results(compiler.compile_command(language, flavour, options))
            result = f"{scratch}/{number}.o"
            messages += subprocess.run(
                [*command, "-fdiagnostics-plain-output", "-c", "-x", language, compiler.as_argument(source), "-o",
                 result], stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace",
                env={**os.environ, "LC_ALL": "C"}).stderr
            names += subprocess.run([cross("nm"), "--undefined-only", "--just-symbols", result],
                                    capture_output=True, text=True, errors="replace").stdout.split()
    calls = [*_UNDECLARED.findall(messages), *filter(diagnosis.reason_for_absence, names)]
    return "fatal error: " in messages, _ERROR.findall(messages), calls


def suited(flavour: Flavour, sources: Sources, options: list[str]) -> Flavour:
    """The flavour for all of these files, which may share a header and so must agree."""
    if not flavour.defines_linux:
        return flavour
    concerned = [(source, language) for source, language in sources if probing.mentions(
        _MENTION, compiler.as_argument(source), language, compiler.compile_command(language, flavour, options))]
    if not concerned:
        return flavour
    fatal, errors, calls = _trouble(concerned, flavour, options)
    if not errors and not calls:
        return flavour
    portable = replace(flavour, linux=False)
    other_fatal, other_errors, other_calls = _trouble(concerned, portable, options)
    if (other_fatal, len(other_errors), len(other_calls)) >= (fatal, len(errors), len(calls)):
        return flavour
    causes = [*(error for error in errors if error not in other_errors),
              *(f"it calls {call}" for call in calls if call not in other_calls)]
    say(f"note: compiling without `linux`, `__linux__` and `__unix__`. With them, {(causes or errors or calls)[0]}")
    return portable
