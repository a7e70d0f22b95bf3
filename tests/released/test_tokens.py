"""Each token that the release printed gives the run that it gave then.

A failure here means that users' tokens have broken. Never record them again: give the new behaviour a new version of
the token's format, and keep the old behaviour for `t1`.
"""

import json
import re
from pathlib import Path

import pytest

from harness import tharsis
from tharsis.build.instrumentation import compiler_version

KEPT = Path(__file__).parent / "kept"
TOKENS = json.loads((KEPT / "tokens.json").read_text())


def replay(command, case):
    return tharsis(command, "--schedule", case["token"], *case["program"].split(), cwd=KEPT / "programs")


def check_with_another_compiler(case, result):
    """It makes other instructions, so times differ. Its C++ library makes other accesses, which a token counts."""
    assert "made for GCC 12" in result.stderr
    if ".cpp" in case["program"] and "did not follow" in result.stderr:
        assert result.returncode != 0
    else:
        ours, released = (re.sub(r"\d+ ns", "", text) for text in (result.stdout, "".join(case["output"])))
        assert (result.returncode, ours) == (case["status"], released) and "did not follow" not in result.stderr


@pytest.mark.quick_if("mutexes", "timed_waits", "printing", "slices", "containers-O0")
@pytest.mark.parametrize("name", TOKENS)
def test_a_token_replays_with_the_same_output_and_status(name):
    case = TOKENS[name]
    result = replay("run", case)
    if compiler_version()[0] != 12:
        return check_with_another_compiler(case, result)
    assert (result.returncode, result.stdout.splitlines(keepends=True)) == (case["status"], case["output"]), \
        result.stderr
    assert "did not follow" not in result.stderr


def test_trace_draws_the_same_run():
    case = TOKENS["conditions-O0"]
    result = replay("trace", case)
    assert result.returncode == case["status"] and result.stdout.startswith("".join(case["output"])), result.stderr
    assert "visit#4" in result.stdout
