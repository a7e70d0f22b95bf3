"""The C++ library: libstdc++, from Debian's GCC source. Debian's ready-made one needs glibc."""

import functools
import re
import shutil
from pathlib import Path

from .. import paths
from ..processes import cross
from . import library, newlib, target

SOURCE_MEMBERS = ["libstdc++-v3", "libgcc", "libiberty", "libbacktrace", "include", "config", "config.*",
                  "config-ml.in", "install-sh", "ltmain.sh", "missing", "mkinstalldirs", "gcc/BASE-VER",
                  "gcc/DATESTAMP", "COPYING3", "COPYING.RUNTIME"]

CONFIGURE_OPTIONS = [
    "--host=i686-elf",
    "--with-cross-host=yes",
    "--with-target-subdir=.",  # with this, configure does not try to link programs
    "--with-newlib",
    "--disable-shared",
    "--disable-multilib",
    "--disable-nls",
    "--disable-libstdcxx-pch",
    "--disable-libstdcxx-filesystem-ts",
    "--disable-libstdcxx-backtrace",
    "--enable-tls",
]

COMPILE_OPTIONS = ["-O2", "-fno-omit-frame-pointer"]

# What the kernel has, but configure cannot find out without linking a program.
FEATURES = ["HAVE_TLS", "HAVE_ALIGNED_ALLOC", "HAVE_POSIX_MEMALIGN", "_GLIBCXX_USE_CLOCK_MONOTONIC",
            "_GLIBCXX_USE_CLOCK_REALTIME", "_GLIBCXX_USE_NANOSLEEP", "_GLIBCXX_USE_SCHED_YIELD",
            "_GLIBCXX_USE_GETTIMEOFDAY", "_GLIBCXX_USE_PTHREAD_COND_CLOCKWAIT",
            "_GLIBCXX_USE_PTHREAD_MUTEX_CLOCKLOCK", "_GLIBCXX_USE_PTHREAD_RWLOCK_CLOCKLOCK",
            "_GLIBCXX_USE_PTHREAD_RWLOCK_T", "_GLIBCXX_USE_SC_NPROCESSORS_ONLN",
            "HAVE_QUICK_EXIT", "HAVE_AT_QUICK_EXIT", "HAVE_TIMESPEC_GET", "HAVE_SETENV", "HAVE_HYPOTF",
            *(f"HAVE_{name}L" for name in ("ACOS", "ASIN", "ATAN", "ATAN2", "CEIL", "COS", "COSH", "EXP", "FABS",
                                           "FLOOR", "FMOD", "FREXP", "HYPOT", "LDEXP", "LOG", "LOG10", "MODF", "POW",
                                           "SIN", "SINH", "SQRT", "TAN", "TANH"))]

# What configure may conclude from a declaration, but the library must do without: the call is not there, or every
# program with a stream would carry it.
NOT_FEATURES = ["HAVE_POLL", "HAVE_POLL_H", "HAVE_WRITEV", "HAVE_SYS_UIO_H", "HAVE_SYS_IOCTL_H", "HAVE_SYS_STATVFS_H",
                "HAVE_DIRFD", "HAVE_FDOPENDIR", "HAVE_OPENAT", "HAVE_UNLINKAT", "HAVE_LINK", "HAVE_SYMLINK",
                "HAVE_READLINK", "HAVE_SOCKATMARK", "_GLIBCXX_USE_FCHMOD", "_GLIBCXX_USE_FCHMODAT",
                "_GLIBCXX_USE_GET_NPROCS", "_GLIBCXX_USE_LSTAT", "_GLIBCXX_USE_REALPATH", "_GLIBCXX_USE_SENDFILE",
                "_GLIBCXX_USE_UTIME", "_GLIBCXX_USE_UTIMENSAT"]

# The library is compiled against the layouts in these.
LAYOUT_HEADERS = ["sys/_pthreadtypes.h", "sys/dirent.h"]


def archive() -> Path:
    """The source of the cross compiler's own version of GCC."""
    major = target.compiler_version().split(".")[0]
    return library.source_archive(f"gcc-{major}/gcc-*.tar.*", f"gcc-{major}-source")


def _declare_features(config: Path) -> None:
    text = config.read_text()
    for feature in FEATURES:
        text = re.sub(rf"/\* #undef {feature} \*/", f"#define {feature} 1", text)
    for feature in NOT_FEATURES:
        text = re.sub(rf"#define {feature} 1", f"/* #undef {feature} */", text)
    config.write_text(text)


def _build(workshop: library.Workshop) -> Path:
    source = workshop.unpack(archive(), "--no-wildcards-match-slash", *(f"*/{name}" for name in SOURCE_MEMBERS))
    objects, prefix = workshop.folder / "objects/libstdc++-v3", workshop.folder / "prefix"

    # configure finds threads only if it sees this file from its own folder.
    (objects.parent / "libgcc").mkdir(parents=True)
    shutil.copy(source / "libgcc/gthr-posix.h", objects.parent / "libgcc/gthr-default.h")

    # Links give the headers a path without spaces. The missing start file makes every trial link fail, where
    # it would otherwise succeed against glibc.
    ours, theirs = workshop.folder / "libposix", workshop.folder / "newlib"
    ours.symlink_to(paths.HEADERS)
    theirs.symlink_to(newlib.folder() / "include")
    headers = [word for path in (ours, target.compiler_headers(), theirs) for word in ("-idirafter", str(path))]
    options = " ".join([*target.LIBRARY_OPTIONS, *headers])
    workshop.run("configuring", [
        str(source / "libstdc++-v3/configure"), f"--prefix={prefix}", f"--libdir={prefix}/lib",
        f"--with-gxx-include-dir={prefix}/include", *CONFIGURE_OPTIONS,
        f"CC={cross('gcc')} {options}", f"CXX={cross('g++')} {options}", "LDFLAGS=-Wl,no-start-file.o",
        "CFLAGS=" + " ".join(COMPILE_OPTIONS), "CXXFLAGS=" + " ".join(COMPILE_OPTIONS),
        f"AR={cross('ar')}", f"RANLIB={cross('ranlib')}",
    ], objects)
    _declare_features(objects / "config.h")
    workshop.make("compiling", objects)
    workshop.make("installing", objects, "install")

    result = workshop.folder / "result"
    shutil.copytree(prefix / "include", result / "include")
    (result / "lib").mkdir()
    shutil.copy(next(prefix.rglob("libstdc++.a")), result / "lib")
    for notice in ("COPYING3", "COPYING.RUNTIME"):
        shutil.copy(source / notice, result)
    return result


def _inputs() -> list[str]:
    layouts = "".join((paths.HEADERS / name).read_text() for name in LAYOUT_HEADERS)
    return [archive().name, newlib.folder().name, re.sub(r"/\*.*?\*/|\s", "", layouts, flags=re.DOTALL),
            *CONFIGURE_OPTIONS, *COMPILE_OPTIONS, *FEATURES, *NOT_FEATURES]


@functools.cache
def folder() -> Path:
    """The folder with libstdc++'s include/ and lib/, built first if need be."""
    return library.ensure("libstdc++", "a few minutes", _inputs, _build)


def include_options() -> list[str]:
    """The header folders. They must come ahead of the C library's."""
    include = folder() / "include"
    return target.search(paths.HEADERS / "c++", include, include / "i686-elf", include / "backward")
