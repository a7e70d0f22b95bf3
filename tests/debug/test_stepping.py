"""Steps, switches and failures."""

import re

import pytest


@pytest.mark.quick
def test_six_steps_go_from_a_contended_lock_to_the_kernels_mutex(gdb, line_of):
    steps = gdb(["fails.c", "--", "cycle"], f"break {line_of('fails.c', '        pthread_mutex_lock(&ledger)')}",
                "continue", *["step"] * 6)[3:]
    assert steps[0].startswith("pthread_mutex_lock (")
    assert re.search(r"^kernel::Mutex::lock \(.* at (\./)?kernel/mutex", "".join(steps), re.MULTILINE)


def test_stepping_on_passes_the_helpers_shows_the_switch_and_comes_out_in_the_other_threads_code(gdb, tmp_path):
    script = tmp_path / "walk.gdb"
    script.write_text('set $steps = 0\nwhile $steps++ < 250 && !$_caller_is("work_until", 0)\nstep\nend\n')
    *_, journey, threads = gdb(["priority_inversion", "--", "inherit"], "tbreak high", "continue", "next 3",
                               f"source {script}", "threads")
    assert re.search(r'(?s)Mutex::lock .*switch_to .*switch\.asm.*mov esp.*"low" stopped.*fxrstor.*on_alarm', journey)
    assert re.search(r"\* \d+ +low +running +FIFO +10 +30", threads) and "work_until (" in journey
    assert not re.search(r"list\.h|critical_section\.h|kernel/report/|objects\.h|\) const \{ return", journey)


def test_the_kernels_arguments_and_live_variables_are_not_optimised_out(gdb):
    *_, stack = gdb(["fails.c", "--", "cycle"], "break kernel::Mutex::add_waiter", "continue", "backtrace -full")
    assert "self = @0x" in stack and "mutex=..., timeout=..." in stack
    assert set(re.findall(r"(\w+) ?= ?<optimized out>", stack)) <= {"result"}  # which has no value yet


def test_output_appears_as_it_is_stepped_over(gdb):
    start, first, second = gdb(["racers.c"], "next", "next")
    assert "before\n" not in start and first.startswith("before\n") and "before" not in second


def test_next_and_finish_stay_in_their_thread_while_another_runs_the_same_function(gdb):
    _, _, _, _, before, *moves, after = gdb(
        ["racers.c"], "break racer if id == (void*)2", "continue", "delete", "event",
        *["next"] * 5, "step", "finish", "print id", "event")
    assert not any("Switching" in move for move in moves)
    assert "racer (id=0x2)" in moves[-2] and "(void *) 0x2" in moves[-1]
    assert int(after.split()[1]) > int(before.split()[1]) + 3  # there were switches meanwhile


def test_a_step_that_is_preempted_ends_in_its_own_thread(gdb, source):
    program = source("""
        #include <pthread.h>
        #include <unistd.h>
        static volatile int rung;
        static void* bell(void* unused) {
            usleep(200);
            rung = 1;
            return unused;
        }
        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, bell, NULL);
            pthread_setschedparam(thread, SCHED_FIFO, &(struct sched_param){.sched_priority = 9});
            while (!rung) {}
            return 0;
        }
    """)
    *_, before, step, after = gdb(["--mips", "31", program], "break 13", "continue", "delete", "output rung", "step",
                                  "output rung")
    assert (before, step.split(), after) == ("0", ["14", "return", "0;"], "1")


def test_a_step_in_a_blocked_thread_waits_until_it_runs_again(gdb):
    *_, threads = gdb(["racers.c"], "tbreak racer", "continue", "thread 1", "stepi", "threads")
    assert re.search(r"\* 1 +main +running", threads) and "racer#1" not in threads


def test_switch_follows_the_schedule(gdb, build):
    replies = gdb([*build, "priority_inversion", "--", "inherit"], "tbreak pthread_mutex_lock", "continue",
                  *["switch"] * 5)
    assert re.findall(r"switched from \w+ to (\w+)", "".join(replies)) == ["medium", "high", "low", "high", "main"]


def test_stepping_over_the_change_of_stacks_changes_thread(gdb):
    replies = gdb(["racers.c"], "tbreak switch_context", "continue", *["stepi"] * 9)
    moved = [reply for reply in replies if "Switching to" in reply]
    assert len(moved) == 1 and '"racer#1" stopped' in moved[0] and "fxrstor" in moved[0]


@pytest.mark.parametrize("how, signal, line, report", [
    ("null", "SIGSEGV", "*nowhere", "null pointer"),
    ("division", "SIGFPE", "/= zero", "division by zero"),
    ("overflow", "SIGSEGV", "int descend", "stack overflow"),
    ("assert", "SIGABRT", "assert(", "failed assertion"),
])
def test_a_failure_stops_at_its_line_with_its_explanation(gdb, line_of, build, how, signal, line, report):
    _, stop, frame, _, clue, end = gdb([*build, "fails.c", "--", how], "continue", "frame", "frame function victim",
                                       "print clue", "continue")
    assert f'"victim" received signal {signal}' in stop and report in stop and "unfinished line" in stop
    assert line_of("fails.c", line) in frame
    assert clue == "$1 = 42\n"
    assert f"terminated with signal {signal}" in end


def test_a_cycle_stops_in_the_thread_that_closes_it(gdb, line_of):
    _, stop, frame, threads = gdb(["fails.c", "--", "cycle"], "continue", "frame", "threads")
    assert "wait for each other" in stop and '"victim" stopped' in stop
    assert line_of("fails.c", "        pthread_mutex_lock(&ledger)") in frame
    assert "vault (held by victim)" in threads and "ledger (held by main)" in threads


def test_a_stall_stops_with_every_thread_in_view_and_can_be_gone_back_from(gdb, line_of):
    _, stop, frame, stack, back = gdb(["fails.c", "--", "stall"], "continue", "frame", "stacks victim", "event -1")
    assert "deadlock" in stop
    assert line_of("fails.c", "pthread_join") in frame
    assert line_of("fails.c", "sem_wait") in stack
    assert re.search(r"event \d+ at .*: blocked, main", back)


def test_a_breakpoint_in_the_kernels_boot_is_reached_by_run(gdb):
    *_, stop, threads = gdb(["racers.c"], "break start_kernel", "run", "threads")
    assert "start_kernel (" in stop and "not started its first thread" in threads


def test_a_breakpoint_on_a_name_that_the_kernel_has_too_means_the_programs_function(gdb):
    *_, first, again = gdb(["racers.c"], "break add", "continue", "run")
    assert "add (times=30000)" in first and "add (times=30000)" in again
