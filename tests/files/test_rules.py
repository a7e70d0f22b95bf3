"""What a program may reach, and what is kept of its work."""

import os
import random
import resource
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest

from harness import PATIENCE, THARSIS, output_of, tharsis

SHARING = Path(__file__).parent / "programs" / "sharing.c"
ABSENT, DENIED = "No such file or directory", "Permission denied"


@pytest.fixture(params=["/tmp", "/var/tmp"])
def tmp_path(request):
    """A program has a /tmp of its own, so it matters whether the way to the current folder is through the host's."""
    with tempfile.TemporaryDirectory(dir=request.param) as folder:
        yield Path(folder)


def perform(shell, home, steps, *words):
    """`steps` has what each line must print."""
    printed = output_of("run", shell, *words, input="".join(f"{step}\n" for step, _ in steps), cwd=home)
    assert list(zip((step for step, _ in steps), printed.splitlines(), strict=True)) == steps


@pytest.mark.quick
def test_a_program_reaches_nothing_outside_the_rules(shell, home, contents):
    os.mkfifo(home / "fifo")
    before = contents()
    perform(shell, home, [
        ("show data", "<data>."), ("show alias", "<inner>."), ("show sub/../data", "<data>."),
        (f"show {home}/data", "<data>."), ("list .", ". .. alias data loop sub ."), ("list sub", ". .. inner ."),
        *((f"show {path}", ABSENT) for path in ("out", "up/secret", ".git/config", "git/config", "sub/.key", "fifo",
                                                home.parent / "secret", "/etc/passwd")),
        *((f"{verb} {path} x", DENIED) for verb in ("put", "move data") for path in (
            "../new", "../secret", "out", "dangling", ".new", "sub/.key", "fifo", home.parent / "new", "/new")),
        ("show ../secret", DENIED), ("show ../home/data", DENIED), ("list ..", DENIED), ("enter ..", DENIED),
        (f"list {home.parent}", DENIED), (f"move {home} /tmp/home", DENIED), ("mkdir .hg", DENIED),
        ("move .git old", ABSENT), ("remove out", ABSENT), ("show loop", "Too many symbolic links"),
    ])
    assert contents() == before


def test_an_argument_opens_the_way_to_what_it_names(shell, home, contents):
    before = contents()
    perform(shell, home, [
        ("show out", "<secret>."), ("show ../shared/table", "<table>."), ("list ../shared", ". .. table ."),
        ("show .git/config", "<config>."), ("show ../shared/.key", DENIED), ("list .git", DENIED),
        ("put out x", DENIED), ("put ../shared/new x", DENIED), ("remove ../shared/table", DENIED),
        ("put .git/new x", DENIED), ("put .state x", "."),
    ], "--", "out", "--tables=../shared", ".git/config", ".state")
    assert contents() == {**before, "home/.state": "x"}


def test_the_hosts_tmp_is_neither_seen_nor_changed(shell, home):
    with tempfile.NamedTemporaryFile("w+", dir="/tmp") as of_the_host:
        path = of_the_host.name
        print("the host's", file=of_the_host, flush=True)
        perform(shell, home, [(f"show {path}", ABSENT), (f"put {path} x", "."), (f"show {path}", "x."),
                              (f"remove {path}", ".")])
        assert Path(path).read_text() == "the host's\n"


def test_with_no_files_it_sees_and_changes_none(shell, home, contents):
    before = contents()
    perform(shell, home, [("show data", ABSENT), (f"show {home}/data", ABSENT), ("put data x", "."),
                          ("show data", "x."), ("list .", ". .. data dev tmp .")], "--no-files", "--", "data")
    assert contents() == before


CHANGES = [("add data more", "."), ("mkdir new", "."), ("move sub/inner new/moved", "."), ("add new/moved !", "."),
           ("remove sub", "Directory not empty"), ("put sub/inner again", "."), ("move new newer", "."),
           ("show newer/moved", "<inner>!."), ("remove alias", "."), ("show data", "<data>more."),
           ("put /tmp/tharsis-scratch x", "."), ("show /tmp/tharsis-scratch", "x.")]


@pytest.mark.quick
def test_run_puts_the_changes_on_the_host(shell, home, contents):
    expected = {**contents(), "home/data": "<data>more", "home/newer": False, "home/newer/moved": "<inner>!",
                "home/sub/inner": "again"}
    del expected["home/alias"]
    perform(shell, home, CHANGES)
    assert contents() == expected and not os.path.exists("/tmp/tharsis-scratch")


def test_debug_shows_the_run_that_trace_does_and_changes_nothing(shell, home, contents, tmp_path_factory):
    script = tmp_path_factory.mktemp("script") / "script"
    script.write_text("".join(f"{step}\ntime\n" for step, _ in CHANGES))
    before = contents()
    debugged = output_of("debug", "--batch", "--input", script, "-ex", "continue", shell, cwd=home)
    assert contents() == before
    with script.open() as stdin:
        traced = subprocess.run([THARSIS, "trace", shell], stdin=stdin, cwd=home, capture_output=True, text=True,
                                timeout=PATIENCE).stdout
    assert "\n".join(traced.splitlines()[:2 * len(CHANGES)]) in debugged and "<inner>!" in debugged
    assert (home / "data").read_text() == "<data>more"


def test_a_run_repeats_although_the_last_one_left_its_output(shell, home):
    first, second = (output_of("run", shell, input="put result x\ntime\nput other y\ntime\n", cwd=home) for _ in "12")
    assert first == second


def test_a_large_file_passes_through_whole(shell, home):
    data = random.Random(1).randbytes(3_000_001)
    (home / "large").write_bytes(data)
    perform(shell, home, [("add large end", "."), ("copy large /tmp/copy", "."), ("copy /tmp/copy copy", ".")])
    assert (home / "copy").read_bytes() == data + b"end"


@pytest.mark.parametrize("how, status", [("exit", 0), ("crash", 139), ("deadlock", 123), ("ctrl-c", 130), ("for", 0)])
def test_what_was_written_is_kept_however_the_run_ends(shell, home, how, status):
    with subprocess.Popen([THARSIS, "run", shell, *["--for", "50ms"] * (how == "for")], cwd=home, text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        print("put log flushed,\nend", how, file=process.stdin, flush=True)
        if how == "ctrl-c":
            assert [process.stdout.readline(), process.stdout.readline()] == [".\n", "waiting\n"]
            process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == status
    assert (home / "log").read_text() == "flushed,in the buffer"


def test_ctrl_c_is_answered_while_the_program_waits_for_a_pipe(shell, home):
    with subprocess.Popen([THARSIS, "run", shell], cwd=home, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        print("show data", file=process.stdin, flush=True)
        assert process.stdout.readline() == "<data>.\n"
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130 and "shell.c:" in process.stderr.read()


def test_a_write_that_the_host_cannot_keep_is_reported(shell, home):
    with subprocess.Popen([THARSIS, "run", shell], cwd=home, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        print("put result x", file=process.stdin, flush=True)
        assert process.stdout.readline() == ".\n"
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (1, 1))
        printed, said = process.communicate("add result more\n", timeout=PATIENCE)
    assert (printed, process.returncode) == ("File too large\n", 125)
    assert "what the program wrote to 'result' is not all there: File too large" in said


def test_the_limits_give_their_errors(shell, home):
    perform(shell, home, [("fill large", f"{256 << 20} No space left on device"),
                          ("add data x", "No space left on device"),
                          ("make", "4095 No space left on device"), ("open", "1020 Too many open files")])


def test_a_search_starts_each_schedule_from_the_same_files_and_finds_a_lost_update(home):
    (home / "count").write_text("5")
    assert "no failure" in output_of("explore", "--schedules", 200, SHARING, "--", "locked", cwd=home)
    lost = tharsis("explore", "--schedules", 2000, SHARING, "--", "lost", cwd=home)
    assert lost.returncode == 1 and "count() == 7" in lost.stdout
    assert (home / "count").read_text() == "5"


def test_a_pipe_orders_what_threads_do(home):
    assert "no failure" in output_of("explore", "--races", "--schedules", 100, SHARING, "--", "pipe", cwd=home)


def test_a_search_refuses_more_input_than_it_can_keep(source):
    program = source("#include <stdio.h>\nint main(void) { return getchar() != 'x'; }")
    assert "no failure" in output_of("explore", program, input="x" * (4 << 20))
    refused = tharsis("explore", program, input="x" * ((4 << 20) + 1))
    assert refused.returncode == 125 and "4 MiB of standard input" in refused.stderr
