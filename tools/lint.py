"""Runs the linters on all the code, and the type checker on the Python source.

With --format it lays out the C and C++ instead. Given files, it looks at those alone.
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from compile_commands import clang_options
from tharsis import paths

# The benchmark stays byte for byte as the other kernels ran it.
LEFT_AS_IT_IS = {Path("tests/bench/posix_bench.c")}

# What users keep from a release can never be changed, so no linter looks at it.
KEPT_FROM_A_RELEASE = Path("tests/released/kept")


def project_files() -> list[Path]:
    """What git tracks, or would."""
    listing = subprocess.run(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], check=True,
                             capture_output=True, text=True).stdout
    return [Path(name) for name in listing.split("\0") if os.path.isfile(name)]


def is_shell_script(path: Path) -> bool:
    """Scripts have no suffix, so this looks at the first line."""
    with path.open("rb") as file:
        first_line = file.readline()
    return first_line.startswith(b"#!") and first_line.rstrip().endswith(b"sh")


def is_typed(path: Path) -> bool:
    """Tests need no annotations. The benchmarks are programs, and have them."""
    return not path.is_relative_to("tests") or path.is_relative_to("tests/bench")


def passes(command: list[str]) -> bool:
    """Runs one check, and shows its output if it fails."""
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")
    if result.returncode != 0:
        print(result.stdout, end="", flush=True)
    return result.returncode == 0


def main(arguments: list[str]) -> int:
    """Returns the exit status."""
    os.chdir(paths.ROOT)
    files = [Path(word) for word in arguments if word != "--format"] or project_files()
    files = [path for path in files if not path.is_relative_to(KEPT_FROM_A_RELEASE)]
    laid_out = [str(path) for path in files if path.suffix in (".c", ".cpp", ".h") and path not in LEFT_AS_IT_IS]
    if "--format" in arguments:
        return subprocess.run(["clang-format", "-i", *laid_out]).returncode if laid_out else 0
    python = [path for path in files if path.suffix == ".py"]
    checks = [
        (["clang-format", "--dry-run", "--Werror"], laid_out),
        ([sys.executable, "-m", "flake8"], [str(path) for path in python]),
        ([sys.executable, "-m", "mypy", "--strict"], [str(path) for path in python if is_typed(path)]),
        (["shellcheck"], [str(path) for path in files if is_shell_script(path)]),
    ]
    commands = [[*tool, *names] for tool, names in checks if names]
    commands += [["clang-tidy", "--quiet", str(path), "--", *clang_options(path)]
                 for path in files if path.suffix in (".c", ".cpp")]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failures = list(pool.map(passes, commands)).count(False)
    print(f"lint: {failures} of {len(commands)} checks found something")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
