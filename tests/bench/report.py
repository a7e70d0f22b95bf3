"""`make bench`: prints what operations cost, how that grows, the size of an image, and how long a user waits."""

import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import everyday
import figures
import tables
from figures import CHECKED, RELEASE, Cost
from tharsis.errors import ToolError

STARTS = 5


def show_operations() -> None:
    """Both builds, beside the ceilings and the peers."""
    release, checked, recorded = figures.operations(RELEASE), figures.operations(CHECKED), figures.recorded()
    tables.show("Instructions per operation. From `ceiling` on, the columns are docs/maintainers/performance.md's.",
                ["row", "release", "checked", *next(iter(recorded.values()))],
                ([name, release[name], checked[name], *others.values()] for name, others in recorded.items()))
    over = [name for name in recorded if release[name] > int(recorded[name]["ceiling"])]
    print(f"Over the ceiling: {', '.join(over)}.\n" if over else "Every row is at or under its ceiling.\n")


def _show_group(title: str, rows: dict[str, dict[int, Cost]]) -> None:
    tables.show(title, ["row", *(f"{count:,}" for count in next(iter(rows.values())))],
                ([name, *(f"{cost.instructions:,} ({cost.interrupts_off:,})" for cost in costs.values())]
                 for name, costs in rows.items()))


def show_growth() -> None:
    """The release build, with more and more threads."""
    groups = figures.growth()
    print("Growth: instructions, and in brackets the longest stretch of them with interrupts off.\n")
    for state in ("ready", "blocked", "asleep"):
        _show_group(f"With this many other threads {state}:", groups[state])
    _show_group("With this many threads, mutexes or messages taking part:", groups["involved"])


def _start(*words: str | Path) -> tuple[float, float]:
    """Seconds from the command to the program's first output, and the CPU seconds of the whole run."""
    began = time.monotonic()
    with subprocess.Popen([figures.THARSIS, "run", *words], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as run:
        if not (run.stdout and run.stdout.read(1)):
            raise ToolError("the minimal program printed nothing")
        waited = time.monotonic() - began
        usage = os.wait4(run.pid, 0)[2]
    return waited, usage.ru_utime + usage.ru_stime


def _typical_start(*words: str | Path) -> str:
    waited, cpu = map(statistics.median, zip(*(_start(*words) for _ in range(STARTS))))
    return f"{waited:.2f} ({cpu:.2f})"


def show_minimal_program() -> None:
    """Its size, and how long the user waits for it."""
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        builds = {Path(scratch, "release"): RELEASE, Path(scratch, "checked"): CHECKED}
        sizes = [figures.sizes(build, image) for image, build in builds.items()]
        tables.show("tests/bench/minimal.c, in bytes:", ["", "release", "checked"], [
            [f"text of the kernel and libposix (limit {figures.TEXT_LIMIT:,})", *(size.kernel_text for size in sizes)],
            ["image: all code and data", *(size.loaded for size in sizes)],
            ["zeroed at boot", *(size.zeroed for size in sizes)],
            ["file, with debugging information", *(size.file for size in sizes)],
        ])
        title = f"Host seconds to the first output, and in brackets CPU seconds in all; the median of {STARTS} runs:"
        tables.show(title, ["", "release", "checked"], [
            ["from source", *(_typical_start(*build, figures.BENCH / "minimal.c") for build in builds.values())],
            ["from an image", *map(_typical_start, builds)],
        ])


def main() -> None:
    """Prints everything."""
    show_operations()
    show_growth()
    show_minimal_program()
    everyday.show()
    print("`make bench-linux` runs the first table's program on real-time Linux, and `make bench-tools` measures "
          "the host's tools.")


if __name__ == "__main__":
    tables.run(main)
