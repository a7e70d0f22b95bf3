"""Brings the kernel up to date with its sources."""

import functools
import os
import shlex
import subprocess
from pathlib import Path

from .. import paths, status_line
from ..errors import ToolError, say
from ..processes import environment_without_make, exclusive, find
from . import newlib, target


def _relative(option: str) -> str:
    """make cannot handle spaces in paths, and the checkout's own may have some."""
    return option.removeprefix(f"{paths.ROOT}{os.sep}")


@functools.cache
def folder(variant: str, instrumented: bool = False, addresses: bool = False) -> Path:
    """The folder with the kernel's objects. `variant` is checked or release.

    The checked kernel can also be `instrumented`, or check `addresses`, and that one is then
    in a folder of that name inside.
    """
    result = paths.BUILD / variant
    if paths.INSTALLED:
        return result
    options = shlex.join(_relative(option) for option in target.c_options(newlib.folder()))
    find("nasm")
    command = [find("make"), "--no-print-directory", "--no-builtin-rules", f"-j{os.cpu_count() or 1}", "-f",
               "tools/kernel.mk", f"VARIANT={variant}", f"TARGET_OPTIONS={options}",
               "instrumented" if instrumented else "addresses" if addresses else "all"]
    with exclusive(paths.BUILD / f"{variant}.lock") as lock, subprocess.Popen(
        command, cwd=paths.ROOT, env=environment_without_make(), pass_fds=[lock],
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True,
    ) as make:
        assert make.stdout is not None
        for count, line in enumerate(make.stdout):
            if count == 0:
                say(f"building the {variant} kernel")
            status_line.show(line.rstrip())
    status_line.clear()
    if make.returncode != 0 and not os.access(paths.BUILD, os.W_OK):
        raise ToolError(f"the {variant} kernel is not up to date, and {paths.BUILD} is read-only. "
                        "Its owner can build everything with `make build`.")
    if make.returncode != 0:
        raise ToolError(f"the {variant} kernel did not build")
    return result
