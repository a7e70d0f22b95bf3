"""The release's make targets are all there, and answers that were written for it still pass."""

import re
import shutil
from pathlib import Path

import pytest

from harness import ROOT, copy_checkout, make

ANSWERS = Path(__file__).parent / "kept/answers"

TARGETS = """help run trace debug explore iso pictures apps doctor check install uninstall deb compile_commands.json
    test conformance model sweep faults bench bench-linux bench-tools lint format clean kernels packages
    test-packages lint-packages""".split()


@pytest.mark.quick
@pytest.mark.parametrize("target", TARGETS)
def test_a_target_has_a_recipe_whose_scripts_exist(target):
    prerequisites = {"packages", "test-packages", "lint-packages", "kernels"} - {target}
    result = make("--dry-run", *(f"--assume-old={name}" for name in prerequisites), target)
    assert result.returncode == 0 and "Nothing to be done" not in result.stdout, result.stdout
    scripts = re.findall(r"\b(?:[\w/]+\.py|tools/[\w-]+)\b", result.stdout)
    assert [script for script in scripts if not (ROOT / script).exists()] == []


@pytest.mark.parametrize("words, shown", [
    (["run", "APP=hello", "ARGS=Ada", "OPTIONS=--release"], "Hello, Ada"),
    (["trace", "APP=priority_inversion", "ARGS=none"], "unbounded priority inversion"),
    (["explore", "APP=peterson", "OPTIONS=--schedules 20"], "no failure in 20 schedules"),
    (["apps"], "priority_inversion"),
    (["check"], "feedback_queue"),
], ids=["run", "trace", "explore", "apps", "check"])
def test_a_target_takes_its_variables(words, shown):
    result = make(*words)
    assert result.returncode == 0 and shown in result.stdout, result.stdout


def assert_passes(name, *words, tree=ROOT):
    result = make("--silent", "check", f"EXERCISE={name}", *words, tree=tree)
    assert result.returncode == 0 and result.stdout.endswith(f"{name}: passed\n"), result.stdout


@pytest.mark.quick_if("periodic")
@pytest.mark.parametrize("name", ["channel", "periodic"])
def test_an_answer_in_a_file_passes(name):
    assert_passes(name, f"ANSWER={ANSWERS / name}.c")


def test_a_wrong_answer_in_a_file_fails(source):
    text = (ANSWERS / "periodic.c").read_text().replace("CLOCK_MONOTONIC", "CLOCK_REALTIME")
    result = make("check", "EXERCISE=periodic", f"ANSWER={source(text)}")
    assert result.returncode != 0 and "periodic: FAILED" in result.stdout, result.stdout


@pytest.mark.quick
def test_the_answers_to_the_kernel_exercises_pass(tmp_path):
    """With the headers and the POSIX side that the release handed out, as a student's checkout has them."""
    names = ("event_flags", "feedback_queue")
    tree = copy_checkout(tmp_path)
    for name in names:
        shutil.copytree(ANSWERS / name, tree, dirs_exist_ok=True, copy_function=shutil.copy)
    for name in names:
        assert_passes(name, tree=tree)
