"""Prints the table in docs/check.md: what finds each program of mistakes/, here and with the host's sanitizers.

    /usr/bin/python3 tests/check/survey.py [NAME...]
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

MISTAKES = Path(__file__).parent / "mistakes"
THARSIS = Path(__file__).resolve().parents[2] / "tools" / "tharsis"
SECONDS = 10

# The address sanitizer is given its best chance, and leaks are no part of the question.
HOST_OPTIONS = {"ASAN_OPTIONS": "detect_leaks=0:detect_stack_use_after_return=1"}

OURS = {
    "`run`": ["run"],
    "with `-fsanitize=address`": ["run", "-fsanitize=address"],
    "with `--races`": ["run", "--races"],
    "`check`": ["check"],
}


def marked_line(source):
    """Such as `double_free.c:24`."""
    [number] = [number for number, line in enumerate(source.read_text().splitlines(), 1) if "/* here */" in line]
    return f"{source.name}:{number}"


def _cell(source, report, complaint):
    if re.search(rf"{re.escape(marked_line(source))}\b", report):
        return "line"
    return "other" if re.search(complaint, report, re.MULTILINE) else ""


def _ours(source, words):
    limit = ["--timeout", str(SECONDS), "--for", "1s", *["--schedules", "200"] * ("check" in words)]
    result = subprocess.run([THARSIS, *words, *limit, "-w", source], input="", capture_output=True, text=True,
                            errors="replace")
    report = result.stdout if "check" in words else re.sub(r"(?s)Last events.*?(?=tharsis:|\Z)", "", result.stderr)
    return _cell(source, report, r"^tharsis: (?!building|note|time limit)|^\d+ mistakes? found")


def _host(source, sanitizer):
    with tempfile.TemporaryDirectory() as scratch:
        program = Path(scratch, "program")
        subprocess.run(["g++" if source.suffix == ".cpp" else "gcc", "-g", "-w", "-pthread", f"-fsanitize={sanitizer}",
                        source, "-o", program], check=True)
        # The thread sanitizer of GCC 12 cannot start where addresses are random in all the bits of a new kernel.
        result = subprocess.run(["timeout", "--signal=KILL", str(SECONDS), "setarch", "--addr-no-randomize", program],
                                input="", capture_output=True, text=True, errors="replace",
                                env={**os.environ, **HOST_OPTIONS})
    if "FATAL" in result.stderr or "setarch" in result.stderr:
        sys.exit(result.stderr)
    return _cell(source, result.stderr, r"Sanitizer")


def main(names):
    """Prints the rows as they are measured."""
    columns = [*OURS, "Linux, address", "Linux, thread"]
    print(f"| mistake | {' | '.join(columns)} |\n|{'---|' * (len(columns) + 1)}")
    rows = []
    for source in sorted(MISTAKES.glob("*.c*")):
        if not source.name.startswith(".") and (not names or source.stem in names):
            rows.append([*(_ours(source, words) for words in OURS.values()), _host(source, "address"),
                         _host(source, "thread")])
            print(f"| `{source.stem}` | {' | '.join(rows[-1])} |", flush=True)
    print(f"| lines named, of {len(rows)} | {' | '.join(str(column.count('line')) for column in zip(*rows))} |")


if __name__ == "__main__":
    main(sys.argv[1:])
