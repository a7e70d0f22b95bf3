"""The calls behave as on Linux, whether or not the host keeps the files."""

import subprocess
from pathlib import Path

import pytest

from harness import PATIENCE, THARSIS, Terminal, output_of, tharsis

PROGRAMS = Path(__file__).parent / "programs"
CASES = ["streams", "descriptors", "folders", "devices", "pipes", "waiting", "locks"]


@pytest.mark.quick_if("checked")
def test_the_calls_work_and_leave_nothing_behind(build, tmp_path):
    assert output_of("run", *build, PROGRAMS / "calls.c", "--", *CASES, cwd=tmp_path) == "ok\n" * len(CASES)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("option", ["--no-files", "-fsanitize=address", "--races"])
def test_the_calls_work_with(option, tmp_path):
    assert output_of("run", option, PROGRAMS / "calls.c", "--", *CASES, cwd=tmp_path) == "ok\n" * len(CASES)


def test_cxx_has_file_streams_and_folders(tmp_path):
    assert output_of("run", PROGRAMS / "streams.cpp", cwd=tmp_path) == "ok\n"


def test_the_random_device_follows_the_seed(source, tmp_path):
    output_of("cc", "-o", tmp_path / "dice", source("""
        #include <stdio.h>
        int main(void) { printf("%x", getw(fopen("/dev/urandom", "rb"))); }
    """))
    first, again, other = (output_of("run", "--seed", seed, tmp_path / "dice") for seed in (1, 1, 2))
    assert first == again != other


def test_exit_flushes_every_stream(source):
    assert output_of("run", source("""
        #define _GNU_SOURCE
        #include <stdio.h>
        #include <unistd.h>
        ssize_t pass_on(void* cookie, const char* bytes, size_t count) { return write(1, bytes, count); }
        int main(void) {
            FILE* out = fdopen(1, "w");
            setvbuf(out, NULL, _IOFBF, 4096);
            fputs("one ", out);
            fputs("two", fopencookie(NULL, "w", (cookie_io_functions_t){.write = pass_on}));
        }
    """)) == "one two"


def test_an_image_without_files_holds_none_of_their_code(source, tmp_path):
    output_of("cc", "-o", tmp_path / "image", source("""
        #include <stdio.h>
        int main(void) { printf("%d", getchar()); }
    """))
    names = subprocess.run(["i686-linux-gnu-nm", "-C", tmp_path / "image"], capture_output=True, text=True).stdout
    assert "posix::console::read" in names and "posix::files::" not in names and "stream_locks" not in names


def test_a_pipe_that_nobody_writes_is_a_deadlock_and_one_that_nobody_reads_a_signal(source, tmp_path):
    output_of("cc", "-g", "-o", tmp_path / "image", source("""
        #include <unistd.h>
        int main(int argc, char** argv) {
            int ends[2];
            pipe(ends);
            return argc > 1 ? close(ends[0]) + write(ends[1], "x", 1) : read(ends[0], ends, 1);
        }
    """))
    stuck = tharsis("run", tmp_path / "image")
    assert stuck.returncode == 123 and "waits for something to read" in stuck.stderr
    assert tharsis("run", tmp_path / "image", "--", "write").returncode == 141


def test_poll_waits_for_the_terminal_and_a_pipe_together(source):
    with Terminal("run", source("""
        #include <poll.h>
        #include <pthread.h>
        #include <stdio.h>
        #include <unistd.h>
        int ends[2];
        void* tick(void* unused) { usleep(1000); write(ends[1], "tick\\n", 5); return unused; }
        int main(void) {
            char line[20];
            pthread_t thread;
            pipe(ends);
            pthread_create(&thread, NULL, tick, NULL);
            struct pollfd wishes[] = {{0, POLLIN}, {ends[0], POLLIN}};
            for (int turn = 0; turn < 2 && poll(wishes, 2, -1) == 1; turn++)
                printf("got %.*s", (int)read(wishes[0].revents ? 0 : ends[0], line, 20), line);
            return pthread_join(thread, NULL);
        }
    """)) as terminal:
        terminal.expect("got tick")
        terminal.type("key\n")
        terminal.expect("got key")
        assert terminal.wait() == 0


@pytest.mark.parametrize("command, stream", [("run", "stdout"), ("run", "stderr"), ("trace", "stdout")])
def test_a_closed_output_pipe_gives_the_usual_status(source, command, stream):
    program = source(f"""
        #include <stdio.h>
        int main(void) {{ for (;;) fputs("yes\\n", {stream}); }}
    """)
    with subprocess.Popen([THARSIS, command, program], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        closed, other = (process.stdout, process.stderr)[::1 if stream == "stdout" else -1]
        while closed.readline() != b"yes\n":
            assert process.poll() is None
        closed.close()
        assert (b"Error" in other.read(), process.wait(PATIENCE)) == (False, 141)
