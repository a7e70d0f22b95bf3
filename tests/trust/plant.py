"""Plants each fault of faults.py in a copy of the project, and says which test catches it.

Usage: plant.py [WORD...], for the faults that have one of the words in their names, or else all of them.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import ROOT
from trust.faults import FAULTS
from trust.programs import compile_program, run_words

CHECKED = []
SOURCES = ("arch", "boot", "kernel", "libposix", "tools", "tests", "linker.ld", "setup.cfg", "VERSION")

# These are the runs of test_model.py, cut short, and of test_sweep.py.
PROGRAMS = {"model": [1, 100_000], "sweep": ["inheritance"]}

STATUS_COULD_NOT_RUN = 125
SECONDS = 1200  # only so that a kernel which loops for ever is caught too


class Copy:
    """The project in a scratch folder. It shares the libraries, and starts with the kernel as it was last built."""

    def __init__(self, folder):
        self.root = folder / "project"
        self.known_to_pass = set()
        self.objects = {name: compile_program(name, CHECKED, folder) for name in PROGRAMS}
        (self.root / "build").mkdir(parents=True)
        (self.root / "build" / "libraries").symlink_to(ROOT / "build" / "libraries")
        for name in (*SOURCES, "build/checked"):
            if (ROOT / name).exists():
                (shutil.copytree if (ROOT / name).is_dir() else shutil.copy2)(ROOT / name, self.root / name)

    def _run(self, *words):
        return subprocess.run(list(map(str, words)), cwd=self.root, stdin=subprocess.DEVNULL, capture_output=True,
                              text=True, errors="replace")

    def _tharsis(self, words):
        result = self._run(self.root / "tools" / "tharsis", *words)
        if result.returncode == STATUS_COULD_NOT_RUN:
            sys.exit(f"That is not a catch: the kernel did not build or boot.\n{result.stderr}")
        return result

    def _failure_of(self, test):
        """What the test says if it fails. `test` is one of PROGRAMS, or else a word that picks from tests/kernel/."""
        if test in PROGRAMS:
            link, boot = run_words(self.objects[test], CHECKED, PROGRAMS[test], SECONDS)
            self._tharsis(link)
            result = self._tharsis(boot)
            return f"{test}: {complaint(result)}" if result.returncode != 0 else None
        result = self._run(sys.executable, "-m", "pytest", "-x", "-rf", "-k", f"checked and {test}", "tests/kernel")
        failures = [line.split()[1] for line in result.stdout.splitlines() if line.startswith("FAILED")]
        if result.returncode != 0 and not failures:
            sys.exit(f"That is not a catch: the tests did not run.\n{result.stdout}{result.stderr}")
        return failures[0] if failures else None

    def catch(self, fault):
        """What the first test to fail says with the fault in place, or None. That test must pass without it."""
        path = self.root / fault.path
        original = path.read_text()
        path.write_text(original.replace(fault.right, fault.wrong))
        for test in filter(None, [fault.try_first, *PROGRAMS, "kernel"]):
            if failure := self._failure_of(test):
                break
        path.write_text(original)
        if failure and test not in self.known_to_pass:
            if false_alarm := self._failure_of(test):
                sys.exit(f"This fails with no fault planted: {false_alarm}")
            self.known_to_pass.add(test)
        return failure


def complaint(result):
    """One line on how a program failed: its own words, or else the kernel's."""
    own = [line for line in result.stdout.splitlines() if line.startswith(("after step", "broken:"))]
    reports = [line for line in result.stderr.splitlines() if line.startswith("tharsis:") and "warning" not in line]
    return (own or reports or result.stdout.splitlines() or [f"status {result.returncode}"])[-1]


def still_applies(fault):
    path = ROOT / fault.path
    return path.exists() and path.read_text().count(fault.right) == 1


def main(words):
    if stale := [f"  {fault.path}: {fault.name}" for fault in FAULTS if not still_applies(fault)]:
        sys.exit("\n".join(["The source has changed, and these faults no longer apply:", *stale]))
    faults = [fault for fault in FAULTS if not words or any(word in fault.name for word in words)]
    if not faults:
        sys.exit("No fault has any of those words in its name.")
    with tempfile.TemporaryDirectory(prefix="tharsis-faults-") as scratch:
        copy = Copy(Path(scratch))
        caught = 0
        for fault in faults:
            failure = copy.catch(fault)
            caught += failure is not None
            print(f"{fault.name}\n    {failure or 'NOT CAUGHT'}", flush=True)
    print(f"{caught} of {len(faults)} faults caught")
    return caught != len(faults)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
