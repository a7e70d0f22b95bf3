"""Tries the compiler on an answer before anything else does, with limits on what that may cost and read."""

import re
import tempfile
from pathlib import Path

from .. import paths
from ..build import compiler, encoding, newlib, target
from . import bounded
from .exercise import OURS, Exercise
from .workspace import Unbuilt, Workspace

_SECONDS = 120
# A GiB of memory, 20 seconds of CPU time, and files of 64 MiB.
_LIMITED = ["/bin/sh", "-c", 'ulimit -v 1048576; ulimit -t 20; ulimit -f 131072; ulimit -c 0; exec "$@"', "sh"]


def _may_include(file: Path, exercise: Exercise, workspace: Workspace) -> bool:
    """Anything else might be a solution, or a private file that an error message would then quote."""
    folders = [workspace.folder, exercise.folder / "libposix/include", target.compiler_headers(), newlib.folder(),
               *(paths.ROOT / name for name in ("libposix", "kernel", "arch", "build/libraries"))]
    return any(file.is_relative_to(folder.resolve()) for folder in folders) or (
        file.suffix == ".h" and file.is_relative_to(OURS.parent))


def try_compiling(exercise: Exercise, workspace: Workspace, log: bounded.Log) -> None:
    """Logs the compiler's warnings and errors. Raises Unbuilt if there is an error."""
    flavour = compiler.Flavour(marte="--marte" in workspace.options)
    options = [word for word in workspace.options if not word.startswith("--")]
    for source in workspace.answer:
        said = bounded.Log()
        with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
            language = compiler.LANGUAGE_OF_SUFFIX.get(source.suffix, "c")
            command = [*_LIMITED, *compiler.compile_command(language, flavour, ["-Wall", *options]),
                       "-Wno-invalid-offsetof" if language == "c++" else "-Wall", compiler.as_argument(source)]
            rule = Path(scratch, "rule")
            status = bounded.run([*command, "-M", "-MG", "-MF", str(rule)], workspace.folder, _SECONDS, lambda _: None)
            for file in encoding.prerequisites(rule.read_bytes()) if rule.exists() else []:
                path = (workspace.folder / file).resolve()
                if not _may_include(path, exercise, workspace) and path.exists():
                    raise Unbuilt(f"it includes {file}, which is not part of the answer or of the exercise")
            if status is not None:
                status = bounded.run([*command, "-c", "-o", f"{scratch}/object"], workspace.folder, _SECONDS, said.add)
        lines = [line.replace(f"{workspace.folder}/", "") for line in said.lines()]
        for line in lines:
            log.add(f"  {line}")
        if status != 0:
            errors = (line for line in lines if re.match(r"\S.*\b(error|Error|out of memory)\b", line))
            raise Unbuilt(f"it did not compile: {next(errors, 'the compiler ran out of time or memory')}")
