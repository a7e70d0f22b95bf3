"""`make install` and `make uninstall`. PREFIX and DESTDIR come from the environment.

The installed tree, PREFIX/share/tharsis, has the layout of a checkout, so the command finds its files in the same
way in both. It holds no path of its own, and nothing in it depends on the host's CPU.
"""

import compileall
import os
import py_compile
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import manual
from tharsis import paths
from tharsis.build import kernel, libstdcxx, newlib, target
from tharsis.errors import STATUS_COULD_NOT_RUN, ToolError, say

HOME = Path("share/tharsis")
MANIFEST = HOME / paths.MANIFEST.name
COMMANDS = ("tharsis", "tharsis-cc", "tharsis-c++")

# The kernel's sources are there for GDB to show.
COPIED = ["LICENSE", "README.md", "VERSION", "linker.ld", "apps", "arch", "boot", "docs", "kernel", "libposix",
          "tools/runtime", "tools/cmake", "tools/gdb", "tools/lib", *(f"tools/{name}" for name in COMMANDS)]


def _write(path: Path, data: bytes, executable: bool = False) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    path.chmod(0o755 if executable else 0o644)


def _copy(source: Path, destination: Path) -> None:
    if not source.is_dir():
        _write(destination, source.read_bytes(), bool(source.stat().st_mode & 0o100))
        return
    for entry in source.iterdir():
        if entry.name not in ("__pycache__", "solutions") and not entry.name.startswith("."):
            _copy(entry, destination / entry.name)


def _kernel_files() -> list[Path]:
    """Built first, if need be."""
    folders = {kernel.folder("checked", instrumented=True), kernel.folder("checked", addresses=True),
               kernel.folder("release")}
    return [file for folder in folders for name in ("tharsis-*.o", "diverted") for file in folder.rglob(name)]


def stage(prefix: Path) -> None:
    """Makes the whole installation in an empty folder."""

    def installed(path: Path) -> Path:
        return prefix / HOME / path.relative_to(paths.ROOT)

    for path in [*(paths.ROOT / name for name in COPIED), *_kernel_files()]:
        _copy(path, installed(path))
    _copy(newlib.folder(), installed(paths.LIBRARIES / "newlib"))
    _copy(libstdcxx.folder(), installed(paths.LIBRARIES / "libstdc++"))
    _write(installed(paths.BUILT_WITH), f"{target.compiler_version()}\n".encode())
    # Python cannot save these in a prefix that it may not write in, and would compile at every start.
    compileall.compile_dir(prefix / HOME / "tools", quiet=1, stripdir=str(prefix),
                           invalidation_mode=py_compile.PycInvalidationMode.CHECKED_HASH)

    commands = manual.read_commands()
    _write(prefix / "share/man/man1/tharsis.1", manual.page(commands).encode())
    _write(prefix / "share/bash-completion/completions/tharsis", manual.completion(commands).encode())
    _write(prefix / "share/doc/tharsis/copyright",
           b"".join((paths.ROOT / name).read_bytes() for name in ("tools/packaging/copyright", "LICENSE")))
    (prefix / "bin").mkdir()
    for name in COMMANDS:
        (prefix / "bin" / name).symlink_to(".." / HOME / "tools" / name)
        if name != "tharsis":
            _write(prefix / f"share/man/man1/{name}.1", b".so man1/tharsis.1\n")
    files = sorted(str(path.relative_to(prefix)) for path in prefix.rglob("*") if not path.is_dir())
    _write(prefix / MANIFEST, "".join(f"{name}\n" for name in files).encode())


def _listed(prefix: Path) -> list[Path]:
    """What an installation there wrote, apart from the list itself."""
    manifest = prefix / MANIFEST
    return [Path(line) for line in manifest.read_text().splitlines()] if manifest.is_file() else []


def _remove(prefix: Path) -> None:
    """Only what we wrote, and those of our own folders that are then empty."""
    files = [*_listed(prefix), MANIFEST]
    for name in files:
        if name.parent.name == "__pycache__":  # another version of Python may have added to it
            shutil.rmtree(prefix / name.parent, ignore_errors=True)
        (prefix / name).unlink(missing_ok=True)
    for name in sorted({folder for file in files for folder in file.parents if "tharsis" in folder.parts})[::-1]:
        if (prefix / name).is_dir() and not any((prefix / name).iterdir()):
            (prefix / name).rmdir()


def install(prefix: Path) -> None:
    """Replaces an earlier installation, but no file of anybody else's."""
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        staged = Path(scratch)
        stage(staged)
        files, ours = _listed(staged), set(_listed(prefix))
        for name in files:
            if name not in ours and name.suffix != ".pyc" and os.path.lexists(prefix / name):
                raise ToolError(f"{prefix / name} is in the way, and `make install` did not put it there. "
                                "Move it, or choose another PREFIX.")
        _remove(prefix)
        for name in [MANIFEST, *files]:  # the list first, so that an interrupted installation can be removed
            (prefix / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(staged / name, prefix / name, follow_symlinks=False)
    say(f"installed in {prefix}. The commands are in {prefix / 'bin'}.")


def uninstall(prefix: Path) -> None:
    """Leaves any file that the user has added."""
    if not _listed(prefix):
        raise ToolError(f"`make install` has put nothing in {prefix}. Give the PREFIX and DESTDIR that it had.")
    _remove(prefix)
    say(f"removed from {prefix}")


def _prefix() -> Path:
    prefix = os.path.expanduser(os.environ["PREFIX"])
    if not os.path.isabs(prefix):
        raise ToolError(f"PREFIX must be a full path, such as /usr/local or ~/.local, and not {prefix!r}")
    return Path(os.path.expanduser(os.environ.get("DESTDIR", "")) + prefix)


def status_of(job: Callable[[], None]) -> int:
    """Does a job whose files everybody must be able to read, and explains a failure."""
    os.umask(0o022)
    try:
        job()
        return 0
    except ToolError as error:
        say(str(error))
    except PermissionError as error:
        say(f"{error.filename}: {error.strerror}. Use sudo, or a folder of your own, as in PREFIX=~/.local")
    except OSError as error:
        say(str(error))
    return STATUS_COULD_NOT_RUN


if __name__ == "__main__":
    sys.exit(status_of(lambda: {"install": install, "uninstall": uninstall}[sys.argv[1]](_prefix())))
