"""Boots each self-checking program in programs/. A program is named after the rule that it checks.

One that needs options says so in its opening comment, in a line such as `Options: --marte`.
"""

import re
from pathlib import Path

import pytest

from harness import output_of

PROGRAMS = sorted(path for path in (Path(__file__).parent / "programs").iterdir() if path.suffix in (".c", ".cpp"))


@pytest.mark.quick_if("checked")
@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_program(program, build):
    wanted = re.search(r"Options: ([^*\n]*)", program.read_text())
    options = wanted[1].split() if wanted else []
    assert output_of("run", *build, "-O2", "--timeout", 500, *options, program) == "ok\n"
