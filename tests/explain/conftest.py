import functools
import re
from pathlib import Path

import pytest

from harness import output_of, tharsis

PROGRAMS = Path(__file__).parent / "programs"


class Program:
    """One of programs/, built in one way."""

    def __init__(self, name, options, folder):
        self.source = PROGRAMS / name
        self.image = folder / "image"
        self.release = "--release" in options
        self.optimised = "-O2" in options
        output_of("c++" if name.endswith(".cpp") else "cc", *options, self.source, "-o", self.image)

    def line(self, comment):
        """Such as `waits.c:31`, for the line that has this comment."""
        lines = self.source.read_text().splitlines()
        marked = re.compile(rf"/\* {comment} \*/|// {comment}$")
        [number] = [number for number, line in enumerate(lines, 1) if marked.search(line)]
        return f"{self.source.name}:{number}"

    def run(self, case, status, *options):
        """The result's `report` is standard error with single spaces, whatever its columns and wrapping."""
        result = tharsis("run", *options, self.image, "--", case, endless=status == 124)
        assert result.returncode == status and "Traceback" not in result.stderr, result.stderr
        result.report = re.sub(r"\s+", " ", result.stderr)
        return result

    def report(self, case, status, *options):
        return self.run(case, status, *options).report


@pytest.fixture(scope="session")
def program(tmp_path_factory):
    """program("waits.c", "-O2") builds it once for all tests."""
    return functools.cache(lambda name, *options: Program(name, options, tmp_path_factory.mktemp("explain")))


@pytest.fixture(params=["-O0", "-O2", "--release"])
def way(request):
    """Each way to build that gives different backtraces."""
    return request.param
