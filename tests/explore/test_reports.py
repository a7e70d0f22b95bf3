"""Outcomes, findings, stories, and scheduling by hand."""

import re

import pytest
from explore.exploring import LOST_UPDATE, PROGRAMS, cases, explore, token_in
from harness import Terminal, tharsis

ONLY_PRINTS = LOST_UPDATE.replace("assert(count == 2);", "").replace("count++;", 'puts("adding"); count++;')

SEATS = """\
#include <assert.h>
#include <pthread.h>
pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;
int seats = 1;
void* book(void* unused) {
    pthread_mutex_lock(&m); int some = seats > 0; pthread_mutex_unlock(&m);
    pthread_mutex_lock(&m); seats -= some; pthread_mutex_unlock(&m);
    return unused;
}
int main(void) {
    pthread_t t[8];
    for (int i = 0; i < CLERKS; i++) pthread_create(&t[i], NULL, book, NULL);
    for (int i = 0; i < CLERKS; i++) pthread_join(t[i], NULL);
    assert(seats == 0);
}
"""

PHILOSOPHERS = """\
#include <pthread.h>
#include <stdio.h>
pthread_mutex_t forks[5];
void* dine(void* seat) {
    long low = (long)seat < 4 ? (long)seat : 0, high = (long)seat < 4 ? low + 1 : 4;
    pthread_mutex_lock(&forks[low]);
    pthread_mutex_lock(&forks[high]);
    printf("%ld eats\\n", (long)seat);
    pthread_mutex_unlock(&forks[high]);
    pthread_mutex_unlock(&forks[low]);
    return NULL;
}
int main(void) {
    pthread_t diners[5];
    for (long i = 0; i < 5; i++) pthread_create(&diners[i], NULL, dine, (void*)i);
    for (int i = 0; i < 5; i++) pthread_join(diners[i], NULL);
}
"""


@pytest.mark.quick
def test_each_outcome_is_shown_by_what_differs_with_a_token_that_gives_it(source):
    program = source(ONLY_PRINTS)
    result = explore(program)
    assert result.returncode == 0 and "adding" not in result.stdout
    shown = dict(re.findall(r" (t2-\w+):\n +(.*)\n", result.stdout))
    assert sorted(shown.values()) == ["count is 1", "count is 2"]
    for token, line in shown.items():
        assert tharsis("run", "--schedule", token, program).stdout.splitlines()[-1] == line


def test_same_output_makes_another_outcome_a_failure(source):
    result = explore("--same-output", source(ONLY_PRINTS))
    token_in(result)
    assert re.search(r"this one printed:\n +count is 1\n +and t2-\w+ printed:\n +count is 2\n", result.stdout)


def test_five_philosophers_are_covered_in_full_and_the_order_of_their_lines_is_no_difference(source):
    """Each of the five forks has two orders, and two of the 32 combinations are circles."""
    result = explore("--same-output", source(PHILOSOPHERS))
    assert result.returncode == 0
    assert "that the program's policies permit.\nEach is one of 30," in result.stdout


def test_a_thread_that_is_not_joined_may_print_or_not(source):
    result = explore(source("""
        #include <pthread.h>
        #include <stdio.h>
        void* greet(void* unused) { puts("hello"); return unused; }
        int main(void) { pthread_t thread; pthread_create(&thread, NULL, greet, NULL); }
        """))
    assert "policies permit" in result.stdout and "2 outcomes" in result.stdout and "    hello\n" in result.stdout


def test_parts_of_lines_do_not_change_places_unnoticed(source):
    result = explore(source(ONLY_PRINTS.replace('puts("adding"); count++;', 'printf("("); printf(")\\n");')))
    assert "2 outcomes" in result.stdout and "(()" in result.stdout


@pytest.mark.parametrize("case", [case for kind in ("starvation", "livelock", "none")
                                  for _, case in cases(kind, "progress.c")])
def test_starvation_and_livelock_are_named_and_are_no_failure(case):
    schedules = 400 if "flags" in case else 200 if re.search("livelock|random|monitor", case) else 30
    result = explore(PROGRAMS / "progress.c", "--", case, schedules=schedules)
    assert result.returncode == 0, result.stdout
    findings = re.findall(r"^(starvation|livelock): (\S+).*\n  \S+ .* at progress\.c:\d+$", result.stdout, re.MULTILINE)
    kind = case.partition("_")[0]
    assert [found for found, _ in findings] == [kind] * (kind != "none"), result.stdout
    assert kind != "starvation" or findings[0][1] == "main"
    assert ("--schedule t2-" in result.stdout) == (kind != "none")


def test_a_story_has_the_guarded_values_and_the_new_threads(source):
    story = explore("-DCLERKS=2", source(SEATS)).stdout
    assert re.findall(r"which makes (\S+)", story) == ["book#1", "book#2"]
    assert re.findall(r"(\w+) seats = (\S+)", story)[:2] == [("reads", "1"), ("reads", "1")]
    assert "writes seats = -1" in story
    assert story.count("(m), and waits") == story.count("gets m")


def test_a_random_failure_is_shrunk_to_one_preemption_and_needs_no_unfairness(source):
    result = explore("--strategy", "random", "--seed", 3, "-DCLERKS=8", source(SEATS))
    assert "with 1 preemption," in result.stdout and "--fair" not in result.stdout


@pytest.mark.quick
def test_choices_from_a_pipe_can_break_the_program_and_end_with_a_token(source):
    program = source(LOST_UPDATE)
    result = tharsis("explore", "--by-hand", program, input="main main\n2\n3 3\n")
    assert "Shared: count = 0" in result.stdout
    assert re.search(r"2 +add#1 +program\.c:8 +writes count +\| count\+\+;", result.stdout), result.stdout
    assert tharsis("run", "--schedule", token_in(result), program).stdout == "count is 1\n"


def test_a_choice_that_is_not_on_offer_is_refused(source):
    result = tharsis("explore", "--by-hand", source(LOST_UPDATE), input="9\n")
    assert result.returncode == 125 and "'9' is not among the choices, which are 1, 2" in result.stderr


def test_in_a_terminal_a_choice_can_be_undone(source):
    with Terminal("explore", "--by-hand", source(LOST_UPDATE)) as terminal:
        for typed, shown in (("2", "reads count = 0"), ("2", "count = 1"), ("u", "Shared: count = 0"),
                             ("nobody", "not among the choices"), ("c", r"Nothing has failed[\s\S]*--schedule t2-")):
            terminal.expect("Who is next")
            terminal.type(typed + "\n")
            terminal.expect(shown)
        assert terminal.wait() == 0
