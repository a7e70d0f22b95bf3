"""tharsis run: builds a program, boots it, and connects it to the terminal."""

import dataclasses
import tempfile
from pathlib import Path

from ..boot.session import run
from ..explain.reporter import Reporter
from ..options import Parser, image_from, settings_from


def main(arguments: list[str]) -> int:
    """Runs the command."""
    options = Parser("run", "Builds a program and runs it on the kernel, in QEMU.").read(arguments)
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        image = image_from(options, Path(scratch))
        settings = dataclasses.replace(settings_from(options, image), keep_files=True)
        return run(image.path, settings, Reporter(image.path)).status
