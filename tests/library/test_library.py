"""The C library behaves as a program from Linux expects."""

import platform
import re
import subprocess
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

from harness import Terminal, output_of, tharsis
from tharsis.build import kernel, newlib
from tharsis.processes import cross

HERE = Path(__file__).parent
PROGRAMS = sorted((HERE / "programs").iterdir())


def tool(name, *words):
    return subprocess.run([cross(name), *words], check=True, capture_output=True, text=True).stdout


@pytest.mark.quick_if("checked-drand48", "checked-linux_thread", "checked-stack_array", "checked-time_t_werror",
                      "checked-textbook")
@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
@pytest.mark.parametrize("options", [[], ["--release", "-O2"]], ids=["checked", "release"])
def test_program(program, options):
    lines = output_of("run", *options, "--timeout", 500, program).splitlines()
    assert lines[-1] == "ok"
    if program.stem == "unbuffered_lines":
        assert Counter(re.sub(r"\d+$", "", line) for line in lines) == {"printed ": 5000, "put": 20000, "ok": 1}


def here_and_on_linux(name, tmp_path):
    if platform.machine() != "x86_64":
        pytest.skip("the host is the model, and it is not an x86-64")
    program = HERE / "compared" / name
    subprocess.run(["gcc", "-fno-builtin", program, "-pthread", "-lm", "-o", tmp_path / "native"], check=True)
    native = subprocess.run([tmp_path / "native"], check=True, capture_output=True, text=True, env={"TZ": "UTC"})
    return output_of("run", "-fno-builtin", program).splitlines(), native.stdout.splitlines()


@pytest.mark.quick
def test_doubles_dates_and_texts_are_those_of_linux(tmp_path):
    ours, theirs = here_and_on_linux("exactly.c", tmp_path)
    assert ours == theirs


def test_long_doubles_are_within_a_few_last_places_of_linux(tmp_path):
    def parse(line):
        call, sign, digits, power = line.split()
        return call, sign, int(digits) * Fraction(2) ** int(power)

    wrong = []
    for ours, theirs in zip(*here_and_on_linux("long_doubles.c", tmp_path), strict=True):
        (call, sign, value), (_, right_sign, right) = parse(ours), parse(theirs)
        exact = re.match("floor|ceil|trunc|round|nearby|modf|fmod|remainder|fdim|next|fma|logb|sqrt", call)
        places = 0 if exact else 64 if call.startswith("pow") else 8
        if sign != right_sign or abs(value - right) > right * places / 2**63:
            wrong.append((ours, theirs))
    assert wrong == []


def test_messages_go_to_standard_error_with_the_programs_name(source):
    result = tharsis("run", source("""
        #include <errno.h>
        #include <error.h>
        #include <syslog.h>
        int main(void) {
            syslog(LOG_CRIT, "release %d\\n", 1);
            openlog("lab", LOG_PID, LOG_USER);
            setlogmask(LOG_UPTO(LOG_INFO));
            syslog(LOG_DEBUG, "hidden");
            errno = EBUSY;
            syslog(LOG_USER | LOG_INFO, "lock: %m");
            error(3, EINVAL, "giving %s", "up");
        }
    """))
    assert (result.returncode, result.stdout) == (3, "")
    assert result.stderr.splitlines() == ["program: release 1", "lab[1000]: lock: Device or resource busy",
                                          "program: giving up: Invalid argument"]


def test_printf_gives_the_text_of_errno_and_takes_no_argument_for_it(source):
    result = tharsis("run", source("""
        #include <errno.h>
        #include <stdio.h>
        int main(void) {
            errno = EPERM;
            printf("%m, %d\\n", 1);
            fprintf(stderr, "%.9m, %d\\n", 2);
            errno = EBUSY;
            fprintf(fopen("/dev/stdout", "we"), "%s: %m\\n", "lock");
        }
    """))
    assert result.stdout == "Operation not permitted, 1\nlock: Device or resource busy\n"
    assert result.stderr == "Operation, 2\n"


def test_a_terminal_has_a_name_takes_raw_mode_and_drops_what_was_typed_ahead(source):
    with Terminal("run", source("""
        #include <stdio.h>
        #include <sys/termios.h>
        #include <poll.h>
        #include <unistd.h>
        int main(void) {
            struct termios modes;
            tcgetattr(0, &modes);
            cfmakeraw(&modes);
            modes.c_cc[VTIME] = 1;
            printf("%d %s\\n", tcsetattr(0, TCSANOW, &modes), ttyname(1));
            poll(&(struct pollfd){0, POLLIN}, 1, -1);
            printf("dropped %d\\n", tcflush(0, TCIFLUSH));
            printf("got %c\\n", getchar());
        }
    """)) as terminal:
        terminal.expect("0 /dev/stdout")
        terminal.type("a")
        terminal.expect("dropped 0")
        terminal.type("b")
        terminal.expect("got b")
        assert terminal.wait() == 0


def test_no_name_of_ours_loses_to_one_of_newlibs(source, tmp_path):
    """Even if a program brings in every object of newlib's that another name can bring."""
    ours = set((kernel.folder("checked") / "tharsis-kernel.o.names").read_text().split())
    listing = tool("nm", "--defined-only", "--extern-only", "--just-symbols", *newlib.folder().glob("lib/lib[cm].a"))
    theirs = {name for name in listing.split() if name.isidentifier()}
    assert {"drand48", "strtok", "calloc", "exit"} <= ours & theirs
    (tmp_path / "wanted").write_text("".join(f"-u {name}\n" for name in theirs))
    output_of("cc", source("int main(void) {}"), f"-Wl,@{tmp_path}/wanted,--unresolved-symbols=ignore-all",
              f"-Wl,-Map={tmp_path}/map,--cref", "-o", tmp_path / "image")
    table = (tmp_path / "map").read_text().partition("Cross Reference Table")[2]
    definers = dict(re.findall(r"^(\w+)\s+(\S.*)", table, re.M))
    assert {name for name in ours & theirs if not definers[name].endswith("tharsis-kernel.o")} == set()


def test_an_interrupt_needs_no_sse_registers(build, tmp_path):
    """It does not save them. The kernel has no such code, and nor has what it calls of the C library's strings."""
    folder = kernel.folder("release" if build else "checked")
    assert "%xmm" not in tool("objdump", "-d", folder / "tharsis-kernel.o")
    called = [name for name in tool("nm", "--undefined-only", "--just-symbols", folder / "tharsis-kernel.o").split()
              if re.fullmatch(r"mem(cpy|set|move|cmp|chr)|str(len|n?cmp|[nl]?cpy|r?chr)", name)]
    assert "memcpy" in called
    tool("ld", "-r", *(f"-u{name}" for name in called), newlib.folder() / "lib/libc.a", "-o", tmp_path / "called.o")
    assert "%xmm" not in tool("objdump", "-d", tmp_path / "called.o")
