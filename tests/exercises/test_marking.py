"""`tharsis exercise` and `tharsis mark`, with answers as a class hands them in, and a teacher's own exercise."""

import csv
import os
import random
import re
import subprocess

import pytest

from harness import ROOT, make, output_of, tharsis
from tharsis.errors import ToolError
from tharsis.marking.exercise import load

CHECK = """#include "checking.h"
#include "twice.h"
int main(void) {
    begin_rules();
    rule("it doubles 0"); /* rule("in a comment") */
    expect(twice(0) == 0, "it gave %d", twice(0));
    rule("it doubles 4");
    expect(twice(4) == 8, "it gave %d", twice(4));
    return end_rules();
}
"""
DESCRIPTION = 'format = 1\ntask = "double a number"\nanswer = "twice.c"\ngiven = ["twice.h"]\n'
HEADERS = '#include <stdio.h>\n#include <stdlib.h>\n#include <unistd.h>\n#include "twice.h"\n'


def doing(statements=""):
    return f"{HEADERS}int twice(int n) {{ {statements}; return 2 * n; }}\n"


@pytest.fixture
def course(source, tmp_path):
    """A teacher's folder, which has an exercise of their own in `twice`."""
    for name, text in {"exercise.toml": DESCRIPTION, "check.c": CHECK, "twice.h": "int twice(int n);\n",
                       "twice.c": doing("return n"), "solution.c": doing()}.items():
        source(text, f"twice/{name}")
    return tmp_path


def marks_in(file):
    with file.open(newline="", encoding="utf-8") as stream:
        return {row.pop("answer"): row for row in csv.DictReader(stream)}


def test_each_odd_answer_costs_only_its_own_row(course, source):
    source("#error the marks are private\n", "private.h")
    answers = {
        "right.c": (doing(), "passed", 2, ""),
        "-año 1, 'b'.C": ("\ufeff" + doing().replace("\n", "\r\n"), "passed", 2, ""),
        "talkative.c": (doing('for (int i = 0; i < 999; i++) printf("wrong: %d\\033[2J\\n", i); putchar(46)'),
                        "passed", 2, ""),
        "sees_no_file.c": (doing(f'if (fopen("{course}/private.h", "r") || fopen("twice.h", "r")) abort()'),
                           "passed", 2, ""),
        "=1+1.c": (doing("return n"), "wrong", 1, "it doubles 4: it gave 4"),
        "boasts.c": (doing('puts("rule: it doubles 4\\nend: every rule holds\\ntwice: passed"); fflush(0); _exit(0)'),
                     "wrong", 0, "ended before the check did"),
        "status.c": (doing("exit(125)"), "wrong", 0, "ended before the check did"),
        "crashes.c": (doing("if (n) *(volatile int*)0 = 1"), "wrong", 1, "null pointer"),
        "floods.c": (doing('for (;;) write(1, "0123456789012345678901234567890123456789", 40)'), "wrong", 0, ""),
        "hangs.c": (doing('__asm__("cli"); for (;;) {}'), "wrong", 0, "still running after 10 seconds"),
        "empty.c": ("", "unbuilt", 0, "twice"),
        "tried_out.c": (doing() + "int main(void) {}\n", "unbuilt", 0, "Move yours to another file"),
        "prose.c": ("Sorry, I was ill.\n", "unbuilt", 0, "prose.c:1:"),
        "wide.c": (doing().encode("utf-16"), "unbuilt", 0, "saved as UTF-16"),
        "packed.zip": (b"PK\3\4\0\0", "unbuilt", 0, "not plain text"),
        "huge.c": ("\n" * 2**21, "unbuilt", 0, "larger than 1 MiB"),
        "copies.c": ('#include "right.c"\n', "unbuilt", 0, "right.c: No such file"),
        "pries.c": (f'#include "{course}/private.h"\n', "unbuilt", 0, "not part of the answer"),
        "pipe.c": (None, "unbuilt", 0, "not an ordinary file"),
        "absent.c": (None, "unbuilt", 0, "no such file"),
    }
    os.mkfifo(course / "pipe.c")
    for name, (text, *_) in answers.items():
        if text is not None:
            (course / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    result = tharsis("mark", "twice", "-o", "marks.csv", "--logs", "logs", "--timeout", 10, "--", *answers, cwd=course)
    assert result.returncode == 1 and result.stdout.endswith("20 answers: 4 passed, 6 wrong, 10 unbuilt\n"), result
    marks = marks_in(course / "marks.csv")
    assert list(marks) == [f"'{name}" if name[0] in "=-" else name for name in answers]
    for row, (_, verdict, passed, reason) in zip(marks.values(), answers.values()):
        assert list(row) == ["verdict", "rules_passed", "rules", "reason"]
        assert (row["verdict"], row["rules_passed"], row["rules"]) == (verdict, str(passed), "2"), row
        assert reason in row["reason"] and bool(row["reason"]) == (verdict != "passed")
    logs = {file.name: file.read_text() for file in (course / "logs").iterdir()}
    assert len(logs) == len(answers) and max(map(len, logs.values())) < 110_000
    assert not any("\033" in log or "are private" in log for log in logs.values())
    assert not re.search("^twice: passed", logs["boasts.c.log"], re.M)


@pytest.mark.quick
def test_a_folder_is_one_students_answer(course, source):
    source(doing('return plus(n, n)').replace("twice.h", "sum.h"), "ana/Lab 1/Twice.c")
    source("int plus(int, int);\n", "ana/Lab 1/sum.h")
    source("int plus(int a, int b) { return a + b; }\n", "ana/Lab 1/sum.c")
    source("int main(void) {}\n", "ana/Lab 1/try.c")
    source(doing("return 1"), "ana/Lab 1/old/twice.c")
    source(doing(), "ben/first.c")
    source(doing(), "ben/second.c")
    (course / "eva").mkdir()
    (course / "eva/twice.c").symlink_to(course / "twice/solution.c")
    rows = tharsis("mark", "twice", "ana", "ben", "eva", cwd=course).stdout.splitlines()
    assert re.fullmatch(r"ana +passed +2/2", rows[1]), rows
    assert re.match(r"ben +unbuilt +0/2 +the folder has first.c and second.c", rows[2])
    assert re.fullmatch(r"eva +unbuilt +0/2 +the folder has no twice.c", rows[3])


def test_a_source_that_was_handed_out_is_not_taken_for_the_answer(solution, tmp_path):
    output_of("exercise", "rover", cwd=tmp_path)
    (tmp_path / "rover.c").unlink()
    (tmp_path / "final.c").write_text(solution("rover"))
    assert output_of("mark", "rover", tmp_path).endswith("rover: passed\n")


def test_the_check_is_built_with_the_students_own_header(solution, source, tmp_path):
    header = (ROOT / "apps/exercises/channel/channel.h").read_text()
    source(solution("channel"), "channel.c")
    source(header.replace("    int items", "    int waiting;\n    int items"), "channel.h")
    assert output_of("mark", "channel", tmp_path).endswith("channel: passed\n")
    source(header.replace("CAPACITY = 2", "CAPACITY = 100"), "channel.h")
    assert "CAPACITY has been changed" in tharsis("mark", "channel", tmp_path / "channel.c").stdout


def test_a_kernel_exercise_takes_the_students_header_and_changes_no_file_of_ours(solution, tmp_path):
    def state():
        return {path: path.stat().st_mtime_ns for path in [*ROOT.glob("kernel/*"), *ROOT.glob("libposix/**/*")]}

    before = state()
    output_of("exercise", "event_flags", cwd=tmp_path)
    header = tmp_path / "event_flags.h"
    header.write_text(header.read_text().replace("requests_", "asked_"))
    (tmp_path / "event_flags.cpp").write_text(solution("event_flags", "requests_", "asked_"))
    shown = output_of("mark", "event_flags", ".", "--debug", "--", "--batch", "-ex", "break kernel::EventFlags::take",
                      "-ex", "continue", cwd=tmp_path)
    assert "event_flags: passed" in shown and re.search(r"EventFlags::take .*event_flags.cpp:\d+", shown)
    assert state() == before


def test_the_run_that_broke_a_rule_can_be_drawn_as_the_feedback_says(tmp_path):
    output_of("exercise", "bank", cwd=tmp_path)
    *_, command = tharsis("mark", "bank", "bank.c", cwd=tmp_path).stdout.splitlines()
    result = tharsis(*command.split()[1:], "--", "-o", "bank.html", cwd=tmp_path)
    assert result.returncode == 1 and "deadlock" in result.stderr
    assert "bob_to_alice" in (tmp_path / "bank.html").read_text()


@pytest.mark.quick
def test_taking_an_exercise_overwrites_nothing(tmp_path):
    (tmp_path / "bank.c").write_text("my work")
    result = tharsis("exercise", "bank", cwd=tmp_path)
    assert "bank.c is here already" in result.stderr and (tmp_path / "bank.c").read_text() == "my work"
    assert sorted(os.listdir(tmp_path)) == ["bank.c", "bank.h"]


@pytest.mark.parametrize("words, message", [
    (["mark", "bnak", "twice/twice.c"], "there is no exercise 'bnak'. Did you mean bank?"),
    (["mark", "bank"], "which answer?"),
    (["mark", "bank", "missing.c"], "missing.c: no such file"),
    (["mark", ".", "twice/twice.c"], "The exercise comes before the answers"),
    (["mark", "twice", "-o", "twice/solution.c", "twice/twice.c"], "-o writes a .csv file"),
    (["mark", "twice", "-o", "nowhere/marks.csv", "twice/twice.c"], "cannot write nowhere/marks.csv"),
    (["mark", "twice", "--trace", "twice/twice.c", "twice/solution.c"], "--trace is for one answer"),
    (["exercise", "bank", "barrier"], "barrier"),
])
def test_a_bad_request_is_refused_with_its_cause(words, message, course):
    result = tharsis(*words, cwd=course)
    assert result.returncode == 125 and message in result.stderr, result.stderr


@pytest.mark.parametrize("file, old, new, message", [
    ("exercise.toml", "format = 1", "format = 2", "it has format 2, and this version of Tharsis reads format 1"),
    ("exercise.toml", "format = 1", "", "`format` is missing"),
    ("exercise.toml", "given", "gievn", "'gievn' is not a key"),
    ("exercise.toml", '["twice.h"]', '"twice.h"', "`given` must be a list"),
    ("exercise.toml", "twice.h", "../twice/twice.h", "there is no file"),
    pytest.param("exercise.toml", "twice.h", "x" * 300, "there is no file", id="long name"),
    ("exercise.toml", "task =", "task", "is not valid TOML"),
    ("exercise.toml", '.h"]', '.h"]\n[[stage]]\ncommand = "explore"\nrule = "r"', "stage 1: a search needs"),
    ("check.c", "begin_rules();", "begin_rules()", "starting file does not build"),
    ("check.c", 'rule("it doubles 4")', 'if (0) rule("it doubles 4")', "announced 1 rules of its 2"),
])
def test_a_fault_in_an_exercise_is_not_blamed_on_the_answer(file, old, new, message, course):
    path = course / "twice" / file
    path.write_text(path.read_text().replace(old, new))
    result = tharsis("mark", "twice", "twice/solution.c", cwd=course)
    assert result.returncode == 125 and message in result.stderr, result


@pytest.mark.quick
def test_a_damaged_description_is_read_or_refused_with_its_name(course):
    good = DESCRIPTION + '[[stage]]\ncommand = "explore"\nrule = "r"\noptions = ["--schedules", "9"]\n'
    scraps = ['"', "[", "]", "{}", "=", "\n", "1", "true", "[[]]", '""', '"."', '"\\u0000"', f'"{"x" * 300}"',
              "\0", "é", "stage", "check", "kernel", "1979-05-27", "9" * 5000]
    chance, refused = random.Random(1), 0
    for _ in range(600):
        pieces = re.findall(r'"[^"]*"|\w+|\W', good)
        at = chance.randrange(len(pieces))
        pieces[at:at + chance.randrange(3)] = [chance.choice(chance.choice([scraps, pieces]))]
        (course / "twice/exercise.toml").write_text("".join(pieces))
        try:
            exercise = load(course / "twice")
            assert (exercise.folder / exercise.answer).is_file() and exercise.rules >= 2
        except ToolError as error:
            assert "exercise.toml" in str(error) and str(error).isprintable()
            refused += 1
    assert 300 < refused < 600


def test_make_check_finds_a_solution_without_apps_in_its_path():
    result = make("--silent", "check", "EXERCISE=task_set", "ANSWER=exercises/solutions/task_set.c")
    assert result.returncode == 0 and result.stdout.endswith("task_set: passed\n"), result.stdout


def test_a_kernel_that_has_one_answer_in_it_marks_no_other(tmp_path):
    subprocess.run(["cp", "-R", "--parents", "tools", "apps/exercises", tmp_path], cwd=ROOT, check=True)
    subprocess.run(["cp", "-R", "apps/exercises/event_flags/kernel", "."], cwd=tmp_path, check=True)
    (tmp_path / "installed-files").touch()  # so that it builds no kernel
    result = subprocess.run(["tools/tharsis", "mark", "event_flags", "apps/exercises/solutions/event_flags.cpp"],
                            cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 125 and "is built into this checkout's kernel" in result.stderr
