"""Each exercise's start fails for its own reason, its solution passes, and likely wrong answers do not."""

import re
import shutil
import subprocess

import pytest

from harness import PATIENCE, ROOT, output_of

IN_KERNEL = ("event_flags", "feedback_queue")

STARTS = {
    "first_use": r"data race|loaded a second time",
    "bank": r"deadlock: ",
    "barrier": r"wrong: a thread left round 2",
    "channel": r"every waiting receiver away\nwrong: thread 1 of the two is still asleep",
    "periodic": r"wrong: with a period of 10 ms, job 2 started at 10\.[34]",
    "task_set": r"wrong: (brake|sensor) took",
    "event_flags": r"wrong: the waiter should be waiting, but it timed out",
    "feedback_queue": r"were\n  B20 A20\n",
}

# The exercise and the mistake: what the check says, and then patterns in the solution with their replacements.
MISTAKES = {
    "first_use-double_checked_locking": (
        "data race", r"(    pthread_mutex_lock)", r"if (table) return table;\n\1"),
    "first_use-locked_after_a_failure": (
        "still locked", r"(    pthread_mutex_unlock)", r"if (!result) return 0;\1"),
    "first_use-spin_lock": (
        "keeps the CPU busy", r"pthread_mutex_lock\(&mutex\);",
        "static int held; while (__atomic_exchange_n(&held, 1, __ATOMIC_SEQ_CST)) sched_yield();",
        r"pthread_mutex_unlock\(&mutex\);", "__atomic_store_n(&held, 0, __ATOMIC_SEQ_CST);"),
    "bank-one_lock_around_the_locking": (
        "carol cannot pay dave", r"pthread_mutex_lock\(&first.*?second->mutex\);",
        r"static pthread_mutex_t all; pthread_mutex_lock(&all); \g<0> pthread_mutex_unlock(&all);"),
    "bank-balance_tested_before_locking": (
        "data race|overdrawn", r"if \(from->balance < amount\)", "if (0)",
        r"from == to", "from == to || from->balance < amount"),
    "bank-retries_without_sleeping": (
        "is in use\nwrong: a thread keeps the CPU busy", r"from->number < to->number", "true",
        r"pthread_mutex_lock\(&second->mutex\);",
        "while (pthread_mutex_trylock(&to->mutex)) {"
        "pthread_mutex_unlock(&from->mutex); sched_yield(); pthread_mutex_lock(&from->mutex); }"),
    "bank-to_itself": ("to itself is refused\n.*deadlock", r"from == to", "0"),
    "barrier-one_gate": ("wrong: a thread left round", r"pass_together\(&way_out\);", ""),
    "barrier-unguarded_count": ("data race|left round|deadlock", r"sem_(wait|post)\(&guard\);", ""),
    "channel-receiver_waits_under_if": ("found a failing schedule", r"while (\(channel->count == 0)", r"if \1"),
    "channel-sender_waits_under_if": ("found a failing schedule", r"while (\(channel->count == CAP)", r"if \1"),
    "channel-close_signals": ("thread 2 of the two is still asleep", "cond_broadcast", "cond_signal"),
    "channel-close_without_the_mutex": (
        "found a failing schedule", r"(pthread_mutex_lock\S+)\s+(channel->closed = true;)", r"\2 \1"),
    "channel-close_drops_items": ("item 1 was not delivered", r"count > 0", "count > 0 && !channel->closed"),
    "periodic-relative_sleep": (
        "on the way to sleep does not delay the next job\nwrong",
        r"struct timespec time = \{", r"long long left = release - nanoseconds_now(); \g<0>",
        r"release ([/%]) second", r"left \1 second", r"TIMER_ABSTIME, &time, NULL", "0, &time, &time"),
    "periodic-catches_up": ("are skipped\nwrong", r"release \+= .*?;", "release += period;"),
    "periodic-ignores_signals": ("start a job early\nwrong", r"== EINTR", "== -1"),
    "periodic-calendar_clock": ("moves no release\nwrong", "CLOCK_MONOTONIC", "CLOCK_REALTIME"),
    "task_set-inheritance": ("wrong: sensor took", "PRIO_PROTECT", "PRIO_INHERIT"),
    "task_set-ceiling_too_high": ("wrong: brake took", "bus_ceiling = 30", "bus_ceiling = 40"),
    "task_set-blocking_forgotten": ("12 ms is too low for display", r"\] = 16", "] = 12"),
    "event_flags-no_reschedule": ("before set.. returns\nwrong", r"scheduler::reschedule\(critical\);", ""),
    "event_flags-reschedules_in_the_loop": (
        "medium ran early", r"waiters_\.wake(\(.*?;)", r"{ waiters_.wake_and_reschedule\1 break; }"),
    "event_flags-order_of_arrival": (
        "raised should have been served", r"for \(Thread\* waiter.*?waiter = next;\s+\}",
        "for (Request& r : requests_) if (r.thread->waiting_in && take(r.wanted)) waiters_.wake(critical, *r.thread);"),
    "feedback_queue-head_of_the_level": ("at each level\nwrong", r"scheduler::move_to_tail.*?;", ""),
    "feedback_queue-timer_left_armed": ("leaves no timer armed", r"boost_timer_\.cancel.*?;", ""),
    "feedback_queue-boost_by_cpu_time": ("middle level.\nwrong", r"monotonic_clock\.", "thread_.cpu_clock."),
    "feedback_queue-sets_the_effective_priority": (
        "less urgent than h.\nwrong", r"policy::set_priority.*?;",
        "thread_.base.priority = levels[level].priority;"
        "scheduler::set_effective_urgency(critical, thread_, thread_.base);"),
}

# Right answers that are not ours, in the same form.
ALTERNATIVES = {
    "first_use-atomic_fast_path": (
        r"table\* table;", "table* _Atomic table;", r"(    pthread_mutex_lock)", r"if (table) return table;\n\1"),
    "bank-ordered_by_address": (r"from->number < to->number", "from > to"),
    "barrier-gates_in_alternation": (
        r"pass_together\(&entrance\);\s+pass_together\(&way_out\);",
        "static _Thread_local int round; pass_together(round++ % 2 ? &entrance : &way_out);"),
    "channel-always_broadcasts": ("cond_signal", "cond_broadcast"),
    "task_set-other_numbers": (r"\[BRAKE\] = 40", "[BRAKE] = 80", r"ceiling = 30", "ceiling = 79"),
    "event_flags-begins_again_after_each_waiter": (
        r"waiters_\.wake\(critical, \*waiter\);", r"{ \g<0> next = waiters_.first(); }"),
    "feedback_queue-absolute_boosts": (
        r"\{ on_boost\(critical\); \}", "{ origin = uptime(); on_boost(critical); }",
        r"namespace kernel \{", r"\g<0> static Duration origin;",
        r"monotonic_clock\.after\(critical, boost_period\)", "{&monotonic_clock, origin = origin + boost_period}"),
}


@pytest.fixture
def attempt(check, request, tmp_path):
    """Checks this text as the answer to an exercise, or with no text the exercise as it is handed out."""

    def run(name, text=None):
        if name in IN_KERNEL:
            tree = request.getfixturevalue("tree")
            folder = ROOT / "apps/exercises" / name
            subprocess.run(["cp", "-Rn", folder / "kernel", folder / "libposix", "."], cwd=tree)
            start = folder / f"kernel/{name}.cpp"
            (tree / f"kernel/{name}.cpp").write_text(text or start.read_text())
            return check(name, tree=tree)
        if not text:
            return check(name)
        answer = tmp_path / "my answer.c"
        answer.write_text(text)
        return check(name, answer)

    return run


def assert_fails(result, reason):
    assert result.returncode == 1 and ": FAILED. " in result.stdout, result.stdout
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
    assert result.returncode == 0 and result.stdout.endswith(f"{name}: passed\n"), result.stdout
    assert "warning" not in result.stdout


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_likely_mistake_is_caught(mistake, attempt, solution):
    name = mistake.partition("-")[0]
    reason, *changes = MISTAKES[mistake]
    assert_fails(attempt(name, solution(name, *changes)), reason)


def test_the_kernel_exercises_leave_other_programs_as_they_were(attempt, tree):
    for name in IN_KERNEL:
        attempt(name)
    command = ["run", "priority_inversion"]
    in_copy = subprocess.run([tree / "tools/tharsis", *command], capture_output=True, text=True, timeout=PATIENCE)
    assert in_copy.stdout == output_of(*command), in_copy.stderr


def test_an_answer_that_ends_the_program_early_does_not_pass(attempt, solution):
    assert_fails(attempt("periodic", solution("periodic", r"while \(job\(\)\)", r"__builtin_exit(0); \g<0>")),
                 "ended before the check did")


def test_an_answer_that_the_search_cuts_short_does_not_pass(attempt, solution):
    endless = r"for (volatile long long count = 0; count >= 0; count++) {} \g<0>"
    assert_fails(attempt("first_use", solution("first_use", "return result;", endless)), "never ends")


def test_an_answer_that_does_not_compile_is_not_judged(attempt):
    result = attempt("periodic", "not C")
    assert result.returncode == 125
    assert "did not compile" in result.stdout and "FAILED" not in result.stdout


@pytest.mark.parametrize("words, message", [
    (["bnak"], "there is no exercise 'bnak'"),
    (["bank", "missing.c"], "missing.c: no such file"),
    (["event_flags", "answer.cpp"], "Copy it to kernel/event_flags.cpp"),
])
def test_a_bad_request_is_refused_with_its_cause(words, message, check):
    result = check(*words)
    assert result.returncode == 125 and message in result.stdout, result.stdout


def test_a_kernel_exercise_says_how_to_begin(check, tmp_path):
    for folder in ("apps/exercises", "tools"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    result = check("event_flags", tree=tmp_path)
    assert result.returncode == 125
    start = ROOT / "apps/exercises/event_flags/kernel/event_flags.cpp"
    assert result.stdout.splitlines()[-1].strip() in start.read_text()


@pytest.mark.quick
def test_every_exercise_is_listed_tested_and_in_the_manual(check):
    folders = {path.parent.name for path in ROOT.glob("apps/exercises/*/check.c")}
    assert folders == set(STARTS) == set(re.findall(r"^  (\w+)", check().stdout, re.M))
    assert folders == set(re.findall(r"\]\(\.\./apps/exercises/(\w+)/\w", (ROOT / "docs/teaching.md").read_text()))


@pytest.mark.quick
def test_the_course_map_names_every_example_and_no_other():
    course = (ROOT / "docs/teaching.md").read_text().split("## Exercises")[0]
    cells = [row.split("|")[2] for row in course.splitlines() if row.startswith("|")]
    examples = {path.stem for path in ROOT.glob("apps/*/*") if path.suffix in (".c", ".cpp")}
    assert set(re.findall(r"`(\w+)`", " ".join(cells))) == examples
