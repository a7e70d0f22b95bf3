"""Whatever the user does in GDB, the run is the one that `tharsis run` has."""

import json
import re
import subprocess

import pytest

from harness import THARSIS, Terminal, output_of, tharsis


def result_of_run(programs, *options):
    return tharsis("run", *options, programs / "racers.c").stdout.splitlines()[-1]


def test_steps_breakpoints_watchpoints_and_pauses_leave_the_schedule_alone(gdb, programs, build):
    *_, end = gdb([*build, "racers.c"], "break add", "continue", "continue", "shell sleep 0.3", "stepi 40", "next 5",
                  "delete", "watch counter", "continue", "continue", "delete", "break handle_alarm", "continue",
                  "step 12", "delete", "switch", "switch", "continue")
    assert result_of_run(programs, *build) in end
    assert "exited with code 07" in end


@pytest.mark.parametrize("options", [["--seed", "5"], ["--mips", "500"], ["-O1"]], ids=" ".join)
def test_options_take_effect(gdb, programs, options):
    assert result_of_run(programs, *options) != result_of_run(programs)
    assert result_of_run(programs, *options) in gdb([*options, "racers.c"], "continue")[1]


def test_a_schedule_that_explore_found_is_replayed(gdb, source):
    program = source("""
        #include <assert.h>
        #include <pthread.h>
        static int counter;
        static void* count(void* unused) {
            int seen = counter;
            counter = seen + 1;
            return unused;
        }
        int main(void) {
            pthread_t threads[2];
            for (int i = 0; i < 2; i++)
                pthread_create(&threads[i], NULL, count, NULL);
            for (int i = 0; i < 2; i++)
                pthread_join(threads[i], NULL);
            assert(counter == 2);
        }
    """)
    found = tharsis("explore", program)
    token = re.search(r"--schedule (\S+)", found.stdout + found.stderr)[1]
    assert "exited normally" in gdb([program], "continue")[1]
    *_, step, threads, _, stop, counter = gdb(["--schedule", token, program], "tbreak count", "continue", "step",
                                              "threads", "switch", "continue", "output counter")
    assert "seen" in step and "tools/runtime/" not in step  # it does not enter the instrumentation
    assert re.search(r"count#\d +running", threads)
    assert "SIGABRT" in stop and counter == "1"


def test_priorities_are_in_martes_numbers_with_marte(gdb):
    assert re.search(r"main +running +FIFO +49 +49", gdb(["--marte", "racers.c"], "threads")[1])


def test_a_built_image_can_be_debugged(gdb, programs, tmp_path):
    image = tmp_path / "a b, 'c' $d"
    output_of("cc", programs / "racers.c", "-o", image)
    start, end = gdb([image], "continue")
    assert "main ()" in start
    assert tharsis("run", image).stdout.splitlines()[-1] in end


def test_events_are_those_of_the_trace_forwards_and_back(gdb, tmp_path):
    output_of("trace", "priority_inversion", "-o", tmp_path / "run.json", "--", "inherit")
    traced = json.loads((tmp_path / "run.json").read_text())["traceEvents"]
    events = {event["args"]["event"]: event for event in traced if event.get("cat") == "event"}
    numbers = [41, 42, 48, 12, max(events), 1, 34]
    replies = gdb(["priority_inversion", "--", "inherit"], *(f"event {number}" for number in numbers))[1:]
    for number, reply in zip(numbers, replies):
        assert f"event {number} at {events[number]['ts'] / 1000:.3f} ms: {events[number]['name']}," in reply


def test_going_back_restores_the_variables_and_does_not_repeat_the_output(gdb, programs):
    _, there, first, _, later, back, again, end = gdb(
        ["racers.c"], "event 12", "print counter", "event +6", "print counter", "event -6", "print counter", "continue")
    assert "before" in there and "before" not in back
    assert there.splitlines()[-2:] == back.splitlines()[-2:]
    assert first.split()[-1] == again.split()[-1] != later.split()[-1]
    assert result_of_run(programs) in end


def test_an_event_can_be_reached_after_the_ring_has_overflowed_and_after_the_end(gdb):
    _, whole = gdb(["racers.c"], "event 22")
    *_, small = gdb(["--events", "16", "racers.c"], "continue", "event 22")
    assert re.search(r"event 22 at \S+ ms: \w+", whole)[0] in small


def test_an_event_that_is_not_there_is_refused(gdb):
    _, zero, beyond, word, still = gdb(["racers.c"], "event 0", "event 99999", "event x", "frame")
    assert "There is no event 0" in zero
    assert re.search(r"There is no event 99999: this run's events are 1 to \d+", beyond)
    assert "'x' is not an event's number" in word
    assert "main ()" in still
    assert "no events" in gdb(["--release", "racers.c"], "event 3")[1]


def test_run_starts_again_and_may_have_other_arguments(gdb):
    _, first, again, other, start = gdb(["priority_inversion", "--", "none"], "continue", "run", "run ceiling", "start")
    line = re.search(r"none .*", first)[0]
    assert line in again
    assert "ceiling  high was blocked" in other and line not in other
    assert "main (argc=2" in start


def test_run_refuses_a_redirection_and_says_what_to_do(gdb):
    _, refused, _, end = gdb(["greeter.c"], "run < names", "set args", "run")
    assert "--input" in refused and "nobody" in end


def test_a_replay_cannot_be_changed_and_a_live_run_can(gdb, programs):
    _, refused, end = gdb(["racers.c"], "set var counter = 5", "continue")
    assert "--live" in refused
    assert result_of_run(programs) in end
    *_, counter = gdb(["--live", "racers.c"], "set var counter = 5", "call add(3)", "print counter")
    assert counter == "$1 = 8\n"


def test_input_from_a_file_gives_the_run_that_it_gives_to_run(gdb, programs, tmp_path):
    (tmp_path / "input").write_bytes(b"\xffAda\n")
    _, _, _, name, _, _, again = gdb(["--input", tmp_path / "input", "greeter.c"], "break greet", "continue",
                                     "print name", "delete", "event 3", "continue")
    assert r'"\377Ada"' in name
    with (tmp_path / "input").open("rb") as file:
        expected = subprocess.run([THARSIS, "run", programs / "greeter.c"], stdin=file, capture_output=True).stdout
    assert expected.decode(errors="replace") in again


def test_without_a_terminal_or_a_file_the_input_is_empty(gdb):
    assert "nobody" in gdb(["greeter.c"], "continue")[1]


def test_a_program_that_never_ends_is_recorded_for_as_long_as_it_is_followed(programs):
    with Terminal("debug", programs / "endless.c") as terminal:
        terminal.expect(r"\(gdb\) ")
        terminal.type("continue\n")
        terminal.expect("recording more of the run")
        terminal.expect(r"tick \d+\n")
        terminal.type("\x03")
        terminal.expect(r"(?s)SIGINT.*\(gdb\) ")
        terminal.type("quit\n")
        assert terminal.wait() == 0
    ticks = list(map(int, re.findall(r"tick (\d+)", terminal.screen)))
    assert ticks == list(range(1, ticks[-1] + 1, 100))


def test_the_time_limit_ends_the_recording_but_not_the_session(gdb):
    _, end, again, back = gdb(["--timeout", "0.5", "endless.c"], "continue", "next", "event 3")
    assert "the recording ends here" in end and "the recording ends here" in again
    assert "event 3 at" in back
