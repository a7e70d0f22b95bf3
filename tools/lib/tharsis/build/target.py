"""The options that turn Debian's i686 Linux compiler into a compiler for this kernel."""

import functools
import subprocess
from pathlib import Path

from .. import paths
from ..processes import cross

LINUX_MACROS = ("linux", "__linux", "__linux__", "__gnu_linux__", "unix", "__unix", "__unix__")
NOT_LINUX = [f"-U{name}" for name in LINUX_MACROS]

CODE_OPTIONS = [
    "-fno-pie",
    "-fno-stack-protector",
    "-mstack-protector-guard=global",
    # A frame larger than a page touches each of its pages in turn, so it cannot step over a stack's guard.
    "-fstack-clash-protection",
    # Thread-local data is found through one word, which is all that a context switch has to change.
    "-mno-tls-direct-seg-refs",
    # The link drops what is not used, and sorts the C++ library's templates apart from the program's code.
    "-ffunction-sections",
    "-fdata-sections",
    *NOT_LINUX,
    "-nostdinc",
]

# Doubles round as on 64-bit Linux, and QEMU is several times faster at them than on the x87. Programs and libraries
# get these. The kernel does not, so an interrupt has no SSE registers to save.
SSE_OPTIONS = ["-msse2", "-mfpmath=sse"]

# A library's vectors would need a stack that is aligned to 16 bytes, which a caller in assembly may not give it.
LIBRARY_OPTIONS = [*CODE_OPTIONS, *SSE_OPTIONS, "-fno-tree-vectorize"]


@functools.cache
def _ask_compiler(option: str) -> str:
    return subprocess.run([cross("gcc"), option], check=True, capture_output=True, text=True).stdout.strip()


def compiler_headers() -> Path:
    """GCC's own headers, such as <stddef.h>."""
    return Path(_ask_compiler("-print-file-name=include"))


def compiler_version() -> str:
    """Such as 12.2.0."""
    return _ask_compiler("-dumpfullversion")


def lenient_c_options() -> list[str]:
    """Keep as warnings what the GCC of a course's Linux only warns of, or does not mind."""
    return [
        "-std=gnu17",
        "-Wno-error=pointer-to-int-cast", "-Wno-error=int-to-pointer-cast",  # to and from 64 bits
        # From version 14, a call without a declaration is an error, as is a pointer of the wrong type.
        *["-fpermissive"] * (int(compiler_headers().parent.name.split(".")[0]) >= 14),
    ]


def search(*folders: Path) -> list[str]:
    """Options that make these the system's header folders, in this order."""
    return [word for folder in folders for word in ("-isystem", str(folder))]


def c_options(newlib: Path) -> list[str]:
    """Everything that a compilation for the kernel needs. Our headers come ahead of newlib's."""
    return [*CODE_OPTIONS, "-D__THARSIS__", *search(paths.HEADERS, compiler_headers(), newlib / "include")]
