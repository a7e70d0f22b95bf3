"""Runs the Open POSIX Test Suite's tests that are listed in applicable.txt, unedited.

Each must pass, unless known_failures.txt lists it, and then it must not. One in known_races.txt may also deadlock.
None may earn a warning, unless known_warnings.txt lists it, and then it must.
"""

import argparse
import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import suite
from tharsis import paths
from tharsis.boot.console import Console
from tharsis.boot.session import run
from tharsis.boot.settings import Settings
from tharsis.build import kernel, program
from tharsis.build.compiler import Flavour
from tharsis.errors import ToolError
from tharsis.explain.reporter import Reporter

HERE = Path(__file__).parent
LOGS = paths.BUILD / "conformance"

# Those of the suite's own Makefile, without its warnings.
OPTIONS = ["-O2", "-std=gnu99", "-D_POSIX_C_SOURCE=200112L", "-w"]

VERDICTS = {0: "passed", 1: "failed", 2: "unresolved", 4: "unsupported", 5: "untested"}


def listed_in(file):
    """A paragraph is the names of some tests, and then the reason, indented."""
    lines = (HERE / file).read_text().splitlines()
    return {name for line in lines if not line.startswith(("#", " ")) for name in line.split()}


def verdict_of(name, folder, flavour, timeout):
    """Builds and runs one test, for its verdict and its warnings. All that it prints, and all that is said about it,
    goes to its log."""
    log_path = LOGS / f"{name.replace('/', '-')}.log"
    with tempfile.TemporaryDirectory() as scratch, log_path.open("w") as log, open(os.devnull) as nothing:
        os.dup2(log.fileno(), 2)
        # Under build/libraries, its lines would be taken for a library's, and left out of the reports.
        linked = Path(scratch, "suite")
        linked.symlink_to(folder)
        source = linked / "conformance/interfaces" / f"{name}.c"
        try:
            image = program.build([str(source)], [*OPTIONS, f"-I{linked}/include"], flavour, Path(scratch))
        except ToolError as error:
            print(error, file=sys.stderr, flush=True)
            return "did not build", []
        settings = Settings([image.name], timeout=timeout)
        reporter = Reporter(image.path)
        outcome = run(image.path, settings, reporter, Console(settings, nothing.fileno(), 2, 2))
    verdict = VERDICTS.get(outcome.status, f"status {outcome.status}") if outcome.cause == "exit" else outcome.cause
    return verdict, [cause.lines[0] for cause in reporter.causes if cause.kind.startswith("warning:")]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prefixes", nargs="*", help="run only the tests whose names start like this")
    parser.add_argument("--suite", type=Path, help="a copy of the suite's source")
    parser.add_argument("--release", action="store_true", help="use the release kernel")
    parser.add_argument("--timeout", type=float, default=600, help="host seconds for each test")
    parser.add_argument("-j", type=int, default=os.cpu_count(), help="how many to run at once")
    options = parser.parse_args()

    folder = (options.suite or suite.fetch()).resolve()
    if not (folder / "conformance/interfaces").is_dir():
        raise ToolError(f"{folder} has no conformance/interfaces, so it is not the Open POSIX Test Suite")
    applicable = (HERE / "applicable.txt").read_text().split()
    known, warned = listed_in("known_failures.txt"), listed_in("known_warnings.txt")
    racy = listed_in("known_races.txt")
    if strays := (known | warned | racy) - set(applicable):
        raise ToolError(f"these are listed as known, but not in applicable.txt: {', '.join(sorted(strays))}")
    names = [name for name in applicable if name.startswith(tuple(options.prefixes or [""]))]
    if not names:
        raise ToolError("no test has such a name")

    flavour = Flavour(release=options.release)
    kernel.folder(flavour.variant)
    LOGS.mkdir(parents=True, exist_ok=True)
    passes = surprises = 0
    with ProcessPoolExecutor(options.j) as pool:
        verdicts = pool.map(partial(verdict_of, folder=folder, flavour=flavour, timeout=options.timeout), names)
        for done, (name, (verdict, warnings)) in enumerate(zip(names, verdicts), 1):
            passes += verdict == "passed"
            if verdict == "deadlock" and name in racy:
                print(f"{name} deadlocked, as its own race allows", flush=True)
            elif (verdict == "passed") == (name in known):
                surprises += 1
                print(f"unexpected: {name}: {verdict}", flush=True)
            # The release kernel has few of the warnings.
            if bool(warnings) != (name in warned) and (warnings or not options.release):
                surprises += 1
                print(f"unexpected: {name}: {'; '.join(warnings) or 'no warning'}", flush=True)
            if done % 100 == 0:
                print(f"  {done} of {len(names)} done", flush=True)
    print(f"conformance: {passes} of {len(names)} pass, and {surprises} results were not as expected. "
          f"The logs are in {LOGS.relative_to(paths.ROOT)}.")
    return 1 if surprises else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except ToolError as problem:
        sys.exit(f"conformance: {problem}")
