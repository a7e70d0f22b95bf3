"""Measures how many schedules `tharsis explore` tries in a second on one core.

usage: /usr/bin/python3 tests/bench/schedules.py [OPTION...] [PROGRAM...]

The program is three_threads.c unless another is given. The time is the CPU time of the command and of QEMU, so other
load on the host matters little. That of a search of one schedule is taken off, which leaves out compiling and booting.
"""

import re
import resource
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
SCHEDULES = 10_000
FEWEST = 2_000
TARGET = 1_500


def search(words: list[str], schedules: int) -> tuple[int, float]:
    """How many schedules were tried, and the seconds of CPU time that it took."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    report = subprocess.run([HERE.parents[1] / "tools/tharsis", "explore", "--schedules", str(schedules), *words],
                            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if not (tried := re.match(r"no failure in ([\d,]+)", report)):
        sys.exit(f"the benchmark needs a correct program\n{report}")
    return int(tried[1].replace(",", "")), after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main(words: list[str]) -> int:
    """Returns 1 if the default program misses the target."""
    program = words or [str(HERE / "three_threads.c")]
    search(program, 1)  # the kernel may have to be built
    _, setting_up = search(program, 1)
    tried, seconds = search(program, SCHEDULES)
    if tried < FEWEST:
        sys.exit(f"the search was over after {tried} schedules, and the benchmark needs {FEWEST}")
    rate = (tried - 1) / (seconds - setting_up)
    print(f"{rate:,.0f} schedules a second ({tried:,} in {seconds:.1f} s, of which {setting_up:.1f} s is setting up)")
    return int(not words and rate < TARGET)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
