"""Builds an outside library once, from its Debian source package."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from .. import paths, status_line
from ..errors import ToolError, say
from ..processes import environment_without_make, exclusive, find

SECONDS_BETWEEN_LOGGED_UPDATES = 20


class Workshop:
    """A scratch folder in which one library's steps run, with their output kept in a log."""

    def __init__(self, name: str, folder: Path, log: Path) -> None:
        self.name = name
        self.folder = folder
        self.log = log
        self.started = time.monotonic()

    def run(self, step: str, command: list[str], folder: Path) -> None:
        """Runs one step, showing that it is alive."""
        folder.mkdir(parents=True, exist_ok=True)
        with self.log.open("ab") as log, subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log,
            env=environment_without_make(),
        ) as process:
            while True:
                self._show(step)
                try:
                    process.wait(1 if sys.stderr.isatty() else SECONDS_BETWEEN_LOGGED_UPDATES)
                    break
                except subprocess.TimeoutExpired:
                    continue
        status_line.clear()
        if process.returncode != 0:
            raise ToolError(f"{self.name}: {step} failed. The output is in {self.log}")

    def unpack(self, archive: Path, *members: str) -> Path:
        """Unpacks a source archive, or some of it, without its top folder."""
        source = self.folder / "source"
        find("xz")
        self.run("unpacking", ["tar", "xf", str(archive), "--strip-components=1", "--wildcards", *members], source)
        return source

    def make(self, step: str, folder: Path, *targets: str) -> None:
        """Runs make on every core."""
        self.run(step, [find("make"), f"-j{os.cpu_count() or 1}", *targets], folder)

    def _show(self, step: str) -> None:
        compiled = sum(1 for _ in self.folder.rglob("*.o"))
        line = f"  {self.name}: {step}, {compiled} files compiled, {time.monotonic() - self.started:.0f} s"
        if sys.stderr.isatty():
            status_line.show(line)
        else:
            print(line, file=sys.stderr, flush=True)


def source_archive(pattern: str, package: str) -> Path:
    """The archive that a Debian source package installs under /usr/src."""
    archives = sorted(Path("/usr/src").glob(pattern))
    if not archives:
        raise ToolError(f"/usr/src/{pattern} is missing. On Debian it is in the package {package}.")
    return archives[-1]


def ensure(name: str, duration: str, inputs: Callable[[], list[str]], recipe: Callable[[Workshop], Path]) -> Path:
    """The folder of a built library. `recipe` makes it if there is none for these `inputs`.

    The folder gets its name in one rename, when it is complete, so an interrupted build leaves nothing.
    """
    if paths.INSTALLED:
        return paths.LIBRARIES / name  # it came ready built
    digest = hashlib.sha256("\0".join(inputs()).encode()).hexdigest()[:10]
    result = paths.LIBRARIES / f"{name}-{digest}"
    if result.is_dir():
        return result
    with exclusive(paths.LIBRARIES / f"{name}.lock", name):
        if result.is_dir():
            return result
        say(f"building {name}. This happens once, and takes {duration}.")
        log = paths.LIBRARIES / f"{name}.log"
        log.write_bytes(b"")
        arriving = paths.LIBRARIES / f"{name}.partial"
        shutil.rmtree(arriving, ignore_errors=True)
        # Autoconf cannot work in a path with spaces, which the checkout's may have.
        with tempfile.TemporaryDirectory(prefix="tharsis-", dir="/tmp", ignore_cleanup_errors=True) as scratch:
            shutil.copytree(recipe(Workshop(name, Path(scratch), log)), arriving)
        arriving.rename(result)
        log.unlink()
    return result
