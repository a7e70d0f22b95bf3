"""Each token that the release printed gives the run that it gave then.

A failure here means that users' tokens have broken. Never record them again: give the new behaviour a new version of
the token's format, and keep the old behaviour for `t1`.
"""

import json
from pathlib import Path

import pytest

from harness import tharsis

KEPT = Path(__file__).parent / "kept"
TOKENS = json.loads((KEPT / "tokens.json").read_text())


def replay(command, case):
    return tharsis(command, "--schedule", case["token"], *case["program"].split(), cwd=KEPT / "programs")


@pytest.mark.quick_if("mutexes", "timed_waits", "printing", "slices", "containers-O0")
@pytest.mark.parametrize("name", TOKENS)
def test_a_token_replays_with_the_same_output_and_status(name):
    case = TOKENS[name]
    result = replay("run", case)
    assert (result.returncode, result.stdout.splitlines(keepends=True)) == (case["status"], case["output"]), \
        result.stderr
    assert "did not follow" not in result.stderr


def test_trace_draws_the_same_run():
    case = TOKENS["conditions-O0"]
    result = replay("trace", case)
    assert result.returncode == case["status"] and result.stdout.startswith("".join(case["output"])), result.stderr
    assert "visit#4" in result.stdout
