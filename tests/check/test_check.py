"""`tharsis check` names each usual mistake once, and leaves right programs alone."""

import re
import shlex

import pytest

from check.survey import MISTAKES, marked_line
from examples.test_catalogue import RIGHT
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
    assert len(headlines(result)) == 1, result.stdout


@pytest.mark.parametrize("name", ["heap_overrun.c", "lost_update.c", "late_free.c"])
def test_the_command_that_is_given_shows_the_mistake_again(name):
    command = re.search(r"(?:See it again:|^) +tharsis (run .*)", check(MISTAKES / name).stdout, re.MULTILINE)[1]
    again = tharsis(*shlex.split(command))
    assert again.returncode != 0 and marked_line(MISTAKES / name) in again.stderr


@pytest.mark.quick_if("hello")
@pytest.mark.parametrize("name", ["hello", "sporadic_server", "rtc_driver", "priority_inversion", "group_budget",
                                  "lottery", "live_timeline", *RIGHT])
def test_a_right_example_passes_and_the_verdict_says_what_was_checked(name):
    result = check(name)
    assert result.returncode == 0 and result.stdout.startswith("no mistake found"), result.stdout + result.stderr
    assert re.findall(r"^  (\w+) {2,}", result.stdout.partition("Checked:")[2], re.MULTILINE) == [
        "compiler", "run", "trace", "memory", "races", "search"]


@pytest.mark.parametrize("name", ["store_buffer", "peterson_fence", "priority_is_no_lock"])
def test_a_trick_for_one_cpu_is_a_data_race(name):
    result = check(name)
    assert result.returncode == WRONG and "1. data race on " in result.stdout, result.stdout + result.stderr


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


def test_a_failure_that_needs_an_unfair_lock_is_headed_by_what_went_wrong():
    result = check(MISTAKES / "one_condition.c")
    assert headlines(result)[0].startswith("deadlock"), result.stdout
    assert "--fair leaves such schedules out" in " ".join(result.stdout.split())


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


def test_a_program_that_gives_up_for_want_of_arguments_or_input_is_not_blamed(source):
    program = source("""
        #include <stdio.h>
        int main(int count, char** words) {
            if (count != 2)
                return 1;
            return getchar() == EOF;
        }""")
    for words, message in [([], "seems to need arguments"), (["--", "x"], "seems to need input")]:
        result = check(program, *words)
        assert (result.returncode, result.stdout) == (REFUSED, "") and message in result.stderr


def test_the_status_of_a_void_main_is_put_down_to_that(source):
    result = check(source("int three(void) { return 3; }\nvoid main(void) { three(); }"))
    assert len(headlines(result)) == 1 and "Write int main" in re.sub(r"\s+", " ", result.stdout), result.stdout


def test_lock_orders_that_a_count_of_seats_keeps_apart_are_no_mistake(source):
    result = check(source("""
        #include <pthread.h>
        pthread_mutex_t forks[2], door;
        pthread_cond_t free_seat;
        int seated;
        void eat(pthread_mutex_t* first, pthread_mutex_t* second) {
            pthread_mutex_lock(first);
            pthread_mutex_lock(second);
            pthread_mutex_unlock(second);
            pthread_mutex_unlock(first);
        }
        void* dine(void* left_handed) {
            pthread_mutex_lock(&door);
            while (seated)
                pthread_cond_wait(&free_seat, &door);
            seated = 1;
            pthread_mutex_unlock(&door);
            eat(&forks[!left_handed], &forks[!!left_handed]);
            pthread_mutex_lock(&door);
            seated = 0;
            pthread_cond_signal(&free_seat);
            pthread_mutex_unlock(&door);
            return NULL;
        }
        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, dine, NULL);
            dine(&thread);
            pthread_join(thread, NULL);
        }"""))
    assert result.returncode == 0 and "lock order" in result.stdout.partition("Worth a look")[2], result.stdout


def test_a_flag_that_a_handler_sets_for_other_threads_is_only_a_remark(source):
    result = check(source("""
        #include <pthread.h>
        #include <signal.h>
        volatile sig_atomic_t stop;
        void on_signal(int number) { stop = 1; }
        void* look(void* unused) { return stop ? NULL : unused; }
        int main(void) {
            pthread_t thread;
            signal(SIGINT, on_signal);
            pthread_create(&thread, NULL, look, NULL);
            raise(SIGINT);
            pthread_join(thread, NULL);
        }"""))
    assert result.returncode == 0 and "on_signal is a signal handler, so it must not take a mutex" in result.stdout


def test_what_cannot_be_checked_gets_no_verdict(source):
    for words, message in [([source("int main(void) { return missing; }")], "undeclared"),
                           (["--release", "hello"], "--release is for run"), (["absent.c"], "no such file")]:
        result = check(*words)
        assert (result.returncode, result.stdout) == (REFUSED, "") and result.stderr.count(message) == 1 + (
            message == "undeclared"), result.stderr
