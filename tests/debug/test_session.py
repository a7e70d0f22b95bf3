"""`tharsis debug` as a process: its terminal, its socket, and how it ends."""

import os
import signal
import stat
import subprocess
import time
from pathlib import Path

import pytest

from harness import PATIENCE, ROOT, Terminal, output_of, tharsis

PROMPT = r"\(gdb\) "


def children_of(pid):
    return [int(child) for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def sockets_of(pid):
    targets = (os.readlink(link) for link in Path(f"/proc/{pid}/fd").iterdir())
    return {target[len("socket:["):-1] for target in targets if target.startswith("socket:")}


def test_make_debug_stops_at_main_and_takes_piped_commands():
    result = subprocess.run(["make", "-s", "debug", "INSTALL_PACKAGES=no"], cwd=ROOT, input="backtrace\ncontinue\n",
                            capture_output=True, text=True, timeout=PATIENCE)
    assert result.returncode == 0, result.stderr
    assert "#0  main (" in result.stdout and "high was blocked" in result.stdout


def test_ctrl_c_interrupts_the_program_and_not_the_tool(source):
    program = source("""
        #include <stdio.h>
        int main(void) {
            puts("spinning now");
            for (volatile int turns = 0;; turns++) {}
        }
    """)
    with Terminal("debug", program) as terminal:
        terminal.expect(PROMPT)
        terminal.type("continue\n")
        terminal.expect("spinning now\n")
        terminal.type("\x03")
        terminal.expect(rf"(?s)received signal SIGINT.*{PROMPT}")
        terminal.type("\x03")
        terminal.expect(rf"(?s)Quit.*{PROMPT}")
        terminal.type("print 6 * 7\n")
        terminal.expect("42")


def test_a_program_that_reads_the_terminal_is_debugged_live(programs):
    with Terminal("debug", programs / "greeter.c") as terminal:
        terminal.expect(rf"(?s)reads the terminal.*{PROMPT}")
        terminal.type("break greet\n")
        terminal.expect(PROMPT)
        terminal.type("continue\n")
        terminal.expect(r"who is there\?\n")
        terminal.type("Ada\n")
        terminal.expect(rf'(?s)"Ada".*{PROMPT}')
        terminal.type("continue\n")
        terminal.expect(r"hello, Ada\n")


@pytest.mark.parametrize("ending", ["quit", signal.SIGTERM, signal.SIGKILL], ids=str)
def test_no_process_is_left_behind(ending):
    with Terminal("debug", "hello") as terminal:
        modes = terminal.modes()
        terminal.expect(PROMPT)
        children = children_of(terminal.pid)
        assert sum("qemu" in Path(f"/proc/{child}/comm").read_text() for child in children) == 1
        if ending == "quit":
            terminal.type("quit\n")
        else:
            terminal.kill(ending)
        assert terminal.wait() == {"quit": 0, signal.SIGTERM: 143, signal.SIGKILL: -9}[ending]
        assert ending == signal.SIGKILL or terminal.modes() == modes
    deadline = time.monotonic() + PATIENCE
    while any(map(is_alive, children)):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_two_sessions_do_not_collide_and_use_only_private_unix_sockets(tmp_path, monkeypatch):
    folder = tmp_path / ("a long, long name " * 8)
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    with Terminal("debug", "hello") as first, Terminal("debug", "priority_inversion") as second:
        for terminal in (first, second):
            terminal.expect(PROMPT)
        unix = {line.split()[6] for line in Path("/proc/net/unix").read_text().splitlines()[1:]}
        for pid in (first.pid, *children_of(first.pid)):
            assert sockets_of(pid) <= unix
        named = [path for path in folder.rglob("*") if path.is_socket()]
        assert named and all(stat.S_IMODE(path.parent.stat().st_mode) == 0o700 for path in named)
        for terminal, output in ((first, "Hello, world"), (second, "high was blocked")):
            terminal.type("continue\nquit\n")
            terminal.expect(output)
            assert terminal.wait() == 0
    assert not list(folder.iterdir())


def test_a_script_and_gdbs_own_options_are_passed_on(tmp_path):
    (tmp_path / "commands").write_text("output 6 * 7\nquit 3\n")
    result = tharsis("debug", "hello", "--gdb-option=--eval-command=echo first:", "-x", tmp_path / "commands")
    assert result.stdout.endswith("first:42") and result.returncode == 3


def test_an_option_that_gdb_refuses_does_not_hang():
    result = tharsis("debug", "hello", "--gdb-option=--no-such-thing")
    assert result.returncode != 0 and "no-such-thing" in result.stderr


@pytest.mark.parametrize("path, cause", [("/no/such/file", "No such file"), ("/", "Is a directory"),
                                         ("/dev/zero", "64 MiB of input at most")])
def test_bad_input_is_refused(path, cause):
    result = tharsis("debug", "hello", "--input", path)
    assert result.returncode == 125 and cause in result.stderr


def test_a_stripped_image_is_refused(tmp_path):
    output_of("cc", "-s", ROOT / "apps/basics/hello.c", "-o", tmp_path / "bare")
    result = tharsis("debug", tmp_path / "bare")
    assert result.returncode == 125 and "stripped" in result.stderr
