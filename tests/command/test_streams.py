"""Arguments, the three streams and the exit status pass through whole."""

import os
import subprocess

import pytest

from harness import PATIENCE, THARSIS, Terminal, output_of, tharsis

COPY = """
    #include <stdio.h>
    int main(void) {
        for (int byte; (byte = getchar()) != EOF;)
            putchar(byte), fputc(255 - byte, stderr);
    }
"""


@pytest.mark.quick
def test_arguments_arrive_exactly(source, tmp_path):
    program = source("""
        #include <stdio.h>
        int main(int argc, char** argv) {
            for (int i = 0; i < argc; i++)
                printf("%s%c", argv[i], 0);
            return argv[argc] != NULL;
        }
    """, "echo.c")
    arguments = ["", "two words", "it's \"quoted\"", "a,b,,c", "ñandú", "--", "-O2", "--seed", "x=y", "line\nbreak",
                 "$HOME `id`", "", "long" * 10000]
    assert output_of("run", program, "--", *arguments, cwd=tmp_path).split("\0") == ["echo", *arguments, ""]


@pytest.mark.parametrize("status", [0, 1, 2, 128, 255, -1])
def test_the_exit_status_comes_back_whole(source, status):
    result = tharsis("run", source(f"int main(void) {{ return {status}; }}"))
    assert (result.returncode, result.stdout, result.stderr) == (status % 256, "", "")


@pytest.mark.quick
def test_every_byte_passes_through_and_the_streams_stay_apart(source, build):
    data = bytes(range(256)) * 8 + b"\xff\xff\x01\r\n\x04\x03\xff"
    result = tharsis("run", *build, source(COPY), input=data, binary=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, data, bytes(255 - byte for byte in data))


def test_input_comes_from_a_file(source, tmp_path):
    program = source("""
        #include <unistd.h>
        int main(void) {
            char text[100];
            write(1, text, read(0, text, sizeof text));
            return read(0, text, sizeof text);
        }
    """)
    (tmp_path / "input").write_text("one\ntwo")
    with (tmp_path / "input").open() as file:
        result = subprocess.run([THARSIS, "run", program], stdin=file, capture_output=True, timeout=PATIENCE)
    assert (result.returncode, result.stdout) == (0, b"one\ntwo")


def test_a_program_that_does_not_read_leaves_its_input_alone():
    reader, writer = os.pipe()
    os.write(writer, b"for the next command")
    result = subprocess.run([THARSIS, "run", "hello"], stdin=reader, capture_output=True, timeout=PATIENCE)
    assert result.returncode == 0
    assert os.read(reader, 100) == b"for the next command"
    os.close(reader)
    os.close(writer)


def test_the_pace_of_piped_input_does_not_change_the_run(source):
    program = source("""
        #include <pthread.h>
        #include <stdio.h>
        #include <time.h>
        volatile long spins;
        void* spin(void* unused) { for (;;) spins++; }
        int main(void) {
            pthread_t thread;
            char line[100];
            struct timespec now;
            pthread_create(&thread, NULL, spin, NULL);
            while (fgets(line, sizeof line, stdin)) {
                sched_yield();
                clock_gettime(CLOCK_MONOTONIC, &now);
                printf("%ld %ld %s", spins, now.tv_nsec, line);
            }
        }
    """)
    with subprocess.Popen([THARSIS, "run", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        answers = []
        for line in (b"one\n", b"two\n", b"three\n"):
            process.stdin.write(line)
            process.stdin.flush()
            answers.append(process.stdout.readline())
    assert b"".join(answers).decode() == output_of("run", program, input="one\ntwo\nthree\n")
    assert len({answer.split()[0] for answer in answers}) == 3


def test_other_threads_run_while_one_waits_for_the_terminal(source, build):
    program = source("""
        #include <pthread.h>
        #include <stdio.h>
        #include <unistd.h>
        void* tick(void* unused) { sleep(1); puts("tick"); return NULL; }
        int main(void) {
            pthread_t thread;
            int number, total = 0;
            pthread_create(&thread, NULL, tick, NULL);
            for (printf("number? "); scanf("%d", &number) == 1; printf("total %d\\n", total))
                total += number;
            return total;
        }
    """)
    with Terminal("run", *build, program) as terminal:
        terminal.expect("number. tick")
        terminal.type("13\x7f2\n")
        terminal.expect("total 12")
        terminal.type("30\n\x04")
        assert terminal.wait() == 42


def test_a_thread_that_is_reading_can_be_cancelled_or_left_behind(source):
    program = source("""
        #include <pthread.h>
        #include <stdio.h>
        #include <unistd.h>
        void* listen(void* unused) { printf("got %c\\n", getchar()); getchar(); return NULL; }
        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, listen, NULL);
            sleep(1);
            pthread_cancel(thread);
            pthread_join(thread, NULL);
            puts("cancelled");
            printf("got %c\\n", getchar());
            getchar();
            pthread_create(&thread, NULL, listen, NULL);
            sleep(1);
            printf("leaving");
        }
    """)
    with Terminal("run", program) as terminal:
        terminal.expect("cancelled")
        terminal.type("x\n")
        terminal.expect("got x\nleaving")
        assert terminal.wait() == 0


@pytest.mark.quick
def test_raw_mode_gets_each_key_and_ctrl_c_restores_the_terminal(source):
    program = source("""
        #include <misc/console_management.h>
        int main(void) {
            struct position place;
            INIT_CONSOLE_MANAGEMENT
            set_raw_mode();
            disable_echo();
            reset_blocking_mode();
            set_text_color(LIGHTRED);
            set_cursorxy(10, 5);
            printf("%d", getchar());
            get_cursor(&place);
            printf(" at %d,%d\\n", place.row, place.column);
            for (set_blocking_mode();;)
                printf("key %d\\n", getchar());
        }
    """)
    with Terminal("run", "--marte", program) as terminal:
        before = terminal.modes()
        terminal.expect("\033.91m\033.6;11H-1 at 5,12\n")
        terminal.type("q")
        assert terminal.expect(".*\n")[0] == "key 113\n"
        assert terminal.modes() != before
        terminal.type("\x03")
        assert terminal.wait() == 130
        assert terminal.modes() == before
        assert "\033[0m" in terminal.screen


def test_realtime_has_todays_date(source):
    program = source("""
        #include <stdio.h>
        #include <time.h>
        int main(void) { printf("%lld", (long long)time(NULL)); }
    """)
    assert output_of("run", program) == "1735689600"
    assert abs(int(output_of("run", "--realtime", program)) - program.stat().st_mtime) < 2 * PATIENCE


def test_getline_and_err_are_as_on_linux(source):
    result = tharsis("run", source("""
        #include <err.h>
        #include <stdio.h>
        int main(void) {
            char* line = NULL;
            size_t size = 0;
            while (getline(&line, &size, stdin) > 0)
                warnx("read %.3s", line);
            if (!fopen("data", "r"))
                err(3, "data");
        }
    """), input="one\ntwo")
    assert result.returncode == 3
    assert result.stderr == "program: read one\nprogram: read two\nprogram: data: No such file or directory\n"


def test_polling_the_terminal_follows_vmin_and_o_nonblock(source):
    program = source("""
        #include <fcntl.h>
        #include <stdio.h>
        #include <termios.h>
        #include <unistd.h>
        int main(void) {
            struct termios modes;
            char key;
            tcgetattr(0, &modes);
            modes.c_lflag &= ~ICANON;
            modes.c_cc[VMIN] = 0;
            tcsetattr(0, TCSANOW, &modes);
            printf("%d ", (int)read(0, &key, 1));
            fcntl(0, F_SETFL, O_NONBLOCK);
            modes.c_cc[VMIN] = 1;
            tcsetattr(0, TCSANOW, &modes);
            printf("%d\\n", (int)read(0, &key, 1));
        }
    """)
    with Terminal("run", program) as terminal:
        assert terminal.wait() == 0
        assert terminal.screen.endswith("0 -1\n")
