"""Each exercise's start fails for its own reason, its solution passes, and likely wrong answers do not."""

import re

import pytest

from exercises.answers import ALTERNATIVES, MISTAKES, STARTS
from harness import ROOT, output_of, tharsis


@pytest.fixture
def attempt(tmp_path):
    """Takes an exercise's files as a student does, puts this text in the starting one, and marks it."""

    def run(name, text=None):
        *_, command = output_of("exercise", name, cwd=tmp_path).splitlines()
        if text:
            (tmp_path / command.split()[-1]).write_text(text)
        return tharsis(*command.split()[1:], "--timeout", 300, cwd=tmp_path)

    return run


def assert_fails(result, reason):
    assert result.returncode == 1 and ": FAILED. " in result.stdout, result.stdout + result.stderr
    assert re.search(reason, result.stdout, re.S), result.stdout


@pytest.mark.quick_if("bank")
@pytest.mark.parametrize("name", STARTS)
def test_the_start_fails_for_the_intended_reason(name, attempt):
    assert_fails(attempt(name), STARTS[name])


@pytest.mark.quick_if("bank-", "task_set-")
@pytest.mark.parametrize("answer", [*STARTS, *ALTERNATIVES])
def test_a_right_answer_passes(answer, attempt, solution):
    name = answer.partition("-")[0]
    result = attempt(name, solution(name, *ALTERNATIVES.get(answer, ())))
    assert result.returncode == 0 and result.stdout.endswith(f"{name}: passed\n"), result.stdout + result.stderr
    assert answer != name or "warning" not in result.stdout


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_likely_mistake_is_caught(mistake, attempt, solution):
    name = mistake.partition("-")[0]
    reason, *changes = MISTAKES[mistake]
    assert_fails(attempt(name, solution(name, *changes)), reason)


def test_an_answer_that_the_search_cuts_short_does_not_pass(attempt, solution):
    endless = r"for (volatile long long count = 0; count >= 0; count++) {} \g<0>"
    assert_fails(attempt("bank", solution("bank", "return moved;", endless)), "take turns: .*never ends")


@pytest.mark.parametrize("ending", ["exit(0)", "_Exit(0)"])
def test_an_answer_that_ends_the_program_passes_no_search(ending, attempt, solution):
    result = attempt("bank", solution("bank", "return moved;", rf"__builtin_{ending}; \g<0>"))
    assert_fails(result, "take turns: the program ended before the check did")


@pytest.mark.quick
def test_every_exercise_is_listed_tested_and_in_the_manual():
    folders = {path.parent.name for path in ROOT.glob("apps/exercises/*/check.c")}
    assert folders == set(STARTS) == set(re.findall(r"^  (\w+)", output_of("exercise"), re.M))
    assert folders == set(re.findall(r"\]\(\.\./apps/exercises/(\w+)/\w", (ROOT / "docs/exercises.md").read_text()))


@pytest.mark.quick
def test_the_course_map_names_every_example_and_no_other():
    course = (ROOT / "docs/teaching.md").read_text().split("## Marking")[0]
    cells = [row.split("|")[2] for row in course.splitlines() if row.startswith("|")]
    examples = {path.stem for path in ROOT.glob("apps/*/*") if path.suffix in (".c", ".cpp")}
    assert set(re.findall(r"`(\w+)`", " ".join(cells))) == examples
