"""The C library: newlib, from Debian's newlib-source."""

import functools
import shutil
import subprocess
from pathlib import Path

from ..processes import cross
from . import corrections, library, target

CONFIGURE_OPTIONS = [
    "--host=i686-elf",
    "--disable-multilib",
    "--disable-dependency-tracking",
    "--disable-newlib-supplied-syscalls",
    "--enable-newlib-retargetable-locking",
    "--enable-newlib-global-stdio-streams",
    "--enable-newlib-global-atexit",
    "--enable-newlib-io-long-long",
    "--enable-newlib-io-long-double",
    "--enable-newlib-io-c99-formats",
    "--enable-newlib-io-pos-args",
    "--enable-newlib-mb",
]

COMPILE_OPTIONS = [
    "-O2",
    "-fno-omit-frame-pointer",  # so that a backtrace gets from the library to the program's own line
    # libposix supplies each thread's state, the system calls and the signals.
    "-D__DYNAMIC_REENT__",
    "-DGETREENT_PROVIDED",
    "-DREENTRANT_SYSCALLS_PROVIDED",
    "-UMISSING_SYSCALL_NAMES",  # or stdio would call a program's own `read` or `write`
    "-DSIGNAL_PROVIDED",
    "-DHAVE_RENAME",
    "-DHAVE_FCNTL",
    "-DHAVE_BLKSIZE",
    "-DMALLOC_ALIGNMENT=16",  # that of max_align_t, on which the compiler's SSE code relies
    "-D_POSIX_MODE",  # the functions of <math.h> set errno
    "-D_GLIBC_EXTENSION",  # printf's %m is the text of errno
    "-D__OBSOLETE_MATH=0",  # exp, log and pow are the ones that glibc has too
]

# newlib builds these only for the systems that it knows to be POSIX.
POSIX_SOURCES = ["fnmatch", "regcomp", "regerror", "regexec", "regfree"]

# Programs name these on Linux. Here their contents are part of the kernel.
EMPTY_LIBRARIES = ["pthread", "rt", "dl", "atomic", "util", "nsl"]


def archive() -> Path:
    """newlib's source."""
    return library.source_archive("newlib/newlib*.tar.*", "newlib-source")


def _let_names_yield(workshop: library.Workshop, built: Path) -> None:
    """Makes a name weak if it shares its object with another.

    The linker takes a whole object for any one name in it. A strong `drand48` that came along with `_drand48_r`
    would then take the place of the kernel's, which is weak, or clash with the program's.
    """
    listing = subprocess.run([cross("nm"), "--defined-only", "--extern-only", "--print-file-name", built.name],
                             cwd=built.parent, check=True, capture_output=True, text=True).stdout
    names: dict[str, list[str]] = {}
    for line in listing.splitlines():
        names.setdefault(line.split(":")[1], []).append(line.split()[-1])
    shared = [member for member in names if len(names[member]) > 1]
    members = workshop.folder / f"{built.stem}-members"
    workshop.run("finishing", [cross("ar"), "x", str(built), *shared], members)
    for member in shared:
        subprocess.run([cross("objcopy"), *(f"-W{name}" for name in names[member]), member], cwd=members, check=True)
    workshop.run("finishing", [cross("ar"), "rs", str(built), *shared], members)


def _build(workshop: library.Workshop) -> Path:
    source = workshop.unpack(archive())
    corrections.apply(source / "newlib")
    objects, prefix = workshop.folder / "objects", workshop.folder / "prefix"
    headers = target.search(objects / "targ-include", source / "newlib/libc/include", target.compiler_headers())
    compiler = [cross("gcc"), *target.LIBRARY_OPTIONS, *headers]
    workshop.run("configuring", [
        str(source / "newlib/configure"), f"--prefix={prefix}", *CONFIGURE_OPTIONS,
        "CC=" + " ".join(compiler),
        "CFLAGS=" + " ".join(COMPILE_OPTIONS), "LDFLAGS=-nostdlib -static",
        f"AR={cross('ar')}", f"RANLIB={cross('ranlib')}", f"READELF={cross('readelf')}",
    ], objects)
    workshop.make("compiling", objects)
    workshop.make("installing", objects, "-j1", "install")
    installed = next(prefix.rglob("libc.a")).parents[1]
    (installed / "lib/libg.a").unlink(missing_ok=True)
    posix = workshop.folder / "posix"
    workshop.run("compiling", [*compiler, *COMPILE_OPTIONS, "-D_GNU_SOURCE", "-c",
                               *(f"{source}/newlib/libc/posix/{name}.c" for name in POSIX_SOURCES)], posix)
    workshop.run("finishing", [cross("ar"), "r", str(installed / "lib/libc.a"),
                               *(f"{name}.o" for name in POSIX_SOURCES)], posix)
    for name in ("libc.a", "libm.a"):
        _let_names_yield(workshop, installed / "lib" / name)
    for name in EMPTY_LIBRARIES:
        (installed / f"lib/lib{name}.a").write_text("!<arch>\n")
    shutil.copy(source / "COPYING.NEWLIB", installed)
    return installed


def _inputs() -> list[str]:
    return [archive().name, str(archive().stat().st_size), *CONFIGURE_OPTIONS, *COMPILE_OPTIONS,
            *target.LIBRARY_OPTIONS, *POSIX_SOURCES, *EMPTY_LIBRARIES, repr(corrections.CORRECTIONS)]


@functools.cache
def folder() -> Path:
    """The folder with newlib's include/ and lib/, built first if need be."""
    return library.ensure("newlib", "a minute or two", _inputs, _build)
