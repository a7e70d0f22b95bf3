"""Finding and starting the programs that the command relies on."""

import ctypes
import fcntl
import os
import shutil
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import ToolError, say

CROSS_PREFIX = "i686-linux-gnu-"

PACKAGE_OF = {
    "qemu-system-i386": "qemu-system-x86",
    "grub-mkrescue": "grub-common",
    "xz": "xz-utils",
}

PR_SET_PDEATHSIG = 1


def find(program: str) -> str:
    """The path of a program, or an error that names the Debian package that has it."""
    path = shutil.which(program)
    if path is None:
        package = "g++-i686-linux-gnu" if program.startswith(CROSS_PREFIX) else PACKAGE_OF.get(program, program)
        raise ToolError(f"{program} is not installed. On Debian it is in the package {package}.")
    return path


def cross(tool: str) -> str:
    """The path of gcc, g++ or one of binutils for the kernel's CPU."""
    return find(CROSS_PREFIX + tool)


def gdb_name() -> str:
    """Debian's plain gdb is for the host's CPU alone, so it is the second choice."""
    return "gdb" if shutil.which("gdb") and not shutil.which("gdb-multiarch") else "gdb-multiarch"


def die_with_parent() -> None:
    """For Popen's preexec_fn: the child is killed even if this process is, with no chance to clean up."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def environment_without_make() -> dict[str, str]:
    """The environment for a build of ours, free of the settings of any make that started us."""
    inherited = {"MAKEFLAGS", "MFLAGS", "MAKELEVEL", "MAKEOVERRIDES", "CC", "CXX", "CPP", "AR", "AS", "LD",
                 "CFLAGS", "CXXFLAGS", "CPPFLAGS", "LDFLAGS", "LIBS", "DESTDIR", "CPATH", "C_INCLUDE_PATH",
                 "CPLUS_INCLUDE_PATH"}
    return {name: value for name, value in os.environ.items() if name not in inherited}


@contextmanager
def exclusive(lock_file: Path, waiting_for: str | None = None) -> Iterator[int]:
    """Keeps other commands out. A child that is given the descriptor holds the lock if it outlives us."""
    try:
        lock_file.parent.mkdir(parents=True, exist_ok=True)
        # A read-only checkout that is built already can be used, and a lock needs no right to write.
        lock = lock_file.open("r" if lock_file.exists() and not os.access(lock_file, os.W_OK) else "w")
    except OSError as error:
        raise ToolError(f"cannot build in {lock_file.parent}: {error.strerror}") from error
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if waiting_for:
                say(f"waiting for another command, which is building {waiting_for}")
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield lock.fileno()
