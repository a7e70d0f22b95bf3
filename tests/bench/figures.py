"""Takes the measurements for `make bench` and tests/cost. docs/maintainers/performance.md has the method."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from elftools.elf.elffile import ELFFile

from tharsis import paths
from tharsis.errors import ToolError

BENCH = paths.ROOT / "tests/bench"
THARSIS = paths.ROOT / "tools/tharsis"
PAGE = paths.ROOT / "docs/maintainers/performance.md"

RELEASE, CHECKED = ["--release"], list[str]()
TEXT_LIMIT = 32 * 1024


@dataclass(frozen=True)
class Cost:
    """Of one operation, in instructions."""

    instructions: int
    interrupts_off: int  # the longest stretch


@dataclass(frozen=True)
class Sizes:
    """Of an image, in bytes."""

    kernel_text: int  # with libposix
    loaded: int  # all the code and initialised data, which is what a boot loader copies
    zeroed: int
    file: int  # with the debugging information


def tharsis(*words: str | Path) -> str:
    """The output of a command that must succeed."""
    result = subprocess.run([THARSIS, *words], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True)
    if result.returncode != 0:
        raise ToolError(f"the benchmark ended with status {result.returncode}\n{result.stdout}".rstrip())
    return result.stdout


def _counted(program: Path, build: list[str]) -> str:
    return tharsis("run", *build, "--mips", "1000", "--timeout", "600", "-O2", program)


def rows_in(output: str) -> dict[str, int]:
    """Reads what posix_bench.c prints."""
    return {name: int(count) for name, count in re.findall(r"^bench (\w+) (\d+)\s*$", output, re.M)}


def operations(build: list[str]) -> dict[str, int]:
    """The instructions that each operation of posix_bench.c takes."""
    return rows_in(_counted(BENCH / "posix_bench.c", build))


def recorded() -> dict[str, dict[str, str]]:
    """The page's table of the peers and the ceilings, by row and then by column. It is their only copy."""
    table = next(block for block in PAGE.read_text().split("\n\n") if block.startswith("| row | ceiling |"))
    (_, *columns), _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in table.splitlines())
    return {name.strip("`"): dict(zip(columns, cells)) for name, *cells in rows}


def growth() -> dict[str, dict[str, dict[int, Cost]]]:
    """What tests/bench/growth finds: by group, then by operation, then by the number of threads."""
    groups: dict[str, dict[str, dict[int, Cost]]] = {}
    for group, name, count, *cost in map(str.split, _counted(BENCH / "growth", RELEASE).splitlines()):
        groups.setdefault(group, {}).setdefault(name, {})[int(count)] = Cost(*map(int, cost))
    return groups


def sizes(build: list[str], image: Path) -> Sizes:
    """Links minimal.c into `image`, and measures that."""
    tharsis("cc", *build, "-O2", BENCH / "minimal.c", "-o", image)
    with image.open("rb") as file:
        elf = ELFFile(file)
        start, end = (elf.get_section_by_name(".symtab").get_symbol_by_name(f"__kernel_text_{edge}")[0]["st_value"]
                      for edge in ("start", "end"))
        segments = [segment for segment in elf.iter_segments() if segment["p_type"] == "PT_LOAD"]
    loaded = sum(segment["p_filesz"] for segment in segments)
    return Sizes(end - start, loaded, sum(segment["p_memsz"] for segment in segments) - loaded, image.stat().st_size)
