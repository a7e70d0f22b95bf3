"""`make bench-linux`: runs posix_bench.c on Debian's real-time Linux kernel, and compares the release build."""

import re
import subprocess
import tempfile
from pathlib import Path

import figures
import tables
from tharsis import apt, paths
from tharsis.boot import qemu
from tharsis.boot.settings import SPEEDS, Settings
from tharsis.errors import ToolError, say
from tharsis.processes import cross, die_with_parent, find

PACKAGE = "linux-image-rt-686-pae"  # it depends on the package of the current version
FOLDER = paths.BUILD / PACKAGE

# The benchmark is the first process, so Linux panics when it ends, and the reboot that follows ends QEMU.
COMMAND_LINE = "console=ttyS0 quiet mitigations=off panic=-1"
SECONDS_TO_RUN = 900


def fetch_kernel() -> Path:
    """Linux's image, which is downloaded and unpacked the first time."""
    if not FOLDER.is_dir():
        say(f"downloading {PACKAGE} into {FOLDER}")
        with apt.private("deb", FOLDER.parent) as debian:
            current = re.search(r"Depends: (linux-image-\S+)", debian.run("apt-cache", "depends", PACKAGE))
            if not current:
                raise ToolError(f"this release of Debian has no {PACKAGE}")
            debian.run("apt-get", "download", current[1])
            unpacked = debian.folder / "unpacked"
            if subprocess.run(["dpkg-deb", "--extract", *debian.folder.glob("*.deb"), unpacked]).returncode != 0:
                raise ToolError(f"{current[1]} could not be unpacked")
            (unpacked / "boot").rename(FOLDER)
    return next(FOLDER.glob("vmlinuz-*"))


def run_on(kernel: Path) -> dict[str, int]:
    """The benchmark's rows."""
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        Path(scratch, "image").symlink_to(kernel)
        try:
            subprocess.run([cross("gcc"), "-O2", "-static", "-pthread", figures.BENCH / "posix_bench.c", "-o", "init"],
                           cwd=scratch, check=True)
            subprocess.run([find("cpio"), "--create", "--quiet", "--format=newc", "--file=files"], input=b"init\n",
                           cwd=scratch, check=True)
            console = subprocess.run(
                [*qemu.command_for(Settings([], shift=SPEEDS.index(1000))), "-kernel", "image", "-initrd", "files",
                 "-append", COMMAND_LINE, "-serial", "stdio"],
                cwd=scratch, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True, errors="replace", check=True,
                timeout=SECONDS_TO_RUN, preexec_fn=die_with_parent).stdout
        except subprocess.SubprocessError as error:
            raise ToolError(str(error)) from error
    rows = figures.rows_in(console)
    if rows.keys() != figures.recorded().keys():
        raise ToolError(f"the benchmark did not finish on Linux:\n{console}")
    return rows


def main() -> None:
    """Prints the table."""
    kernel = fetch_kernel()
    linux, ours = run_on(kernel), figures.operations(figures.RELEASE)
    tables.show(f"Instructions for each operation, with Linux {kernel.name.removeprefix('vmlinuz-')}:",
                ["row", "Tharsis", "Linux", "ratio"],
                ([name, ours[name], linux[name], f"{linux[name] / ours[name]:.1f}"] for name in figures.recorded()))


if __name__ == "__main__":
    tables.run(main)
