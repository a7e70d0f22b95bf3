"""`tharsis check` names each usual mistake once, and leaves right programs alone."""

import re
import shlex

import pytest

from check.survey import MISTAKES, marked_line
from harness import tharsis

WRONG, REFUSED = 1, 125
SOURCES = sorted(source for source in MISTAKES.glob("[a-z]*") if source.is_file())


def check(*words, **options):
    """Its limits are counted in work and not in seconds, so a busy machine gives the same verdict."""
    return tharsis("check", "--timeout", 0, "--schedules", 200, *words, **options)


def headlines(result):
    return re.findall(r"^\d+\. (.*)", result.stdout, re.MULTILINE)


@pytest.mark.quick_if("late_free", "double_free")
@pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.stem)
def test_a_mistake_comes_first_with_its_line(source):
    result = check("--for", "1s", source)
    first = re.split(r"^(?:2\. |Checked:|Worth a look)", result.stdout, flags=re.MULTILINE)[0]
    assert result.returncode == WRONG and re.search(rf"{marked_line(source)}\b", first), result.stdout + result.stderr
    # In loop_address, every thread then also writes to the same wrong element.
    assert len(headlines(result)) == 1 + (source.stem == "loop_address"), result.stdout


@pytest.mark.parametrize("name", ["heap_overrun.c", "lost_update.c", "late_free.c"])
def test_the_command_that_is_given_shows_the_mistake_again(name):
    command = re.search(r"(?:See it again:|^) +tharsis (run .*)", check(MISTAKES / name).stdout, re.MULTILINE)[1]
    again = tharsis(*shlex.split(command))
    assert again.returncode != 0 and marked_line(MISTAKES / name) in again.stderr


@pytest.mark.quick_if("hello")
@pytest.mark.parametrize("name", ["hello", "peterson", "sporadic_server", "rtc_driver",
                                  "priority_inversion"])
def test_a_right_example_passes_and_the_verdict_says_what_was_checked(name):
    result = check(name)
    assert result.returncode == 0 and result.stdout.startswith("no mistake found"), result.stdout + result.stderr
    assert re.findall(r"^  (\w+) {2,}", result.stdout.partition("Checked:")[2], re.MULTILINE) == [
        "compiler", "run", "trace", "memory", "races", "search"]


def test_an_endless_program_passes_and_is_said_to_be_unfinished(source):
    result = tharsis("check", "--timeout", 1, source("""
        #include <stdio.h>
        #include <unistd.h>
        int main(void) {
            for (;; sleep(1))
                puts("tick");
        }"""))
    assert result.returncode == 0 and "of a run that had not ended" in result.stdout, result.stdout + result.stderr


def test_separate_mistakes_are_told_apart_with_the_worst_first(source):
    result = check(source("""
        #include <pthread.h>
        #include <stdlib.h>
        int count;
        void* add(void* unused) { count++; return unused; }
        int* dangling(void) { int local = 0; return &local; }
        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, add, NULL);
            count++;
            pthread_join(thread, NULL);
            char* block = malloc(count);
            block[count] = 0;
        }"""))
    assert [line.split(" on ")[0].split(":")[0] for line in headlines(result)] == [
        "heap overrun", "data race", "compiler's warning at program.c"], result.stdout


def test_a_race_comes_with_the_results_that_it_can_give():
    assert "The output depends on the schedule" in check(MISTAKES / "lost_update.c").stdout.partition("Worth a look")[0]


def test_output_that_varies_without_a_race_and_a_mild_warning_are_only_remarks(source):
    result = check(source("""
        #include <pthread.h>
        #include <stdio.h>
        _Atomic int last;
        void* sign(void* unused) { last = 1; }
        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, sign, NULL);
            last = 2;
            pthread_join(thread, NULL);
            printf("last %d\\n", last);
        }"""))
    assert result.returncode == 0, result.stdout
    assert all(words in result.stdout for words in ("last 1", "last 2", "program.c:4: control reaches end"))


def test_every_run_gets_the_arguments_and_the_standard_input(source):
    program = source("""
        #include <stdio.h>
        #include <stdlib.h>
        int main(int count, char** words) {
            int index = 0;
            char* block = calloc(atoi(words[1]), 1);
            scanf("%d", &index);
            block[index] = 1;
        }""")
    assert "heap overrun" in check(program, "--", 5, input="5\n").stdout
    assert check(program, "--", 6, input="5\n").returncode == 0
    assert "It reads standard input, and got none" in re.sub(r"\s+", " ", check(program, "--", 6).stdout)


def test_a_status_other_than_0_is_a_mistake(source):
    result = check(source('#include <stdio.h>\nint main(void) { puts("usage: give a number"); return 2; }'))
    assert result.returncode == WRONG and "status 2" in result.stdout and "usage: give a number" in result.stdout


def test_what_cannot_be_checked_gets_no_verdict(source):
    for words, message in [([source("int main(void) { return missing; }")], "undeclared"),
                           (["--release", "hello"], "--release is for run"), (["absent.c"], "no such file")]:
        result = check(*words)
        assert (result.returncode, result.stdout) == (REFUSED, "") and result.stderr.count(message) == 1 + (
            message == "undeclared"), result.stderr
