"""Sources that were written for a course's 64-bit Linux build as they are."""

import os
import re
import shutil
import subprocess

import pytest

from harness import PATIENCE, copy_checkout, output_of, tharsis

FORMATS = """
    #include <inttypes.h>
    #include <stdio.h>
    #include <time.h>
    #include "log.h"
    int main(void) {
        uint64_t big = 5000000000;
        struct timespec span = {3, 250};
        time_t scanned = -1;
        sscanf("6000000000", "%ld", &scanned);
        printf("é\\t%lu %5lx|%-4ld|%09ld %s\\n", big, big, span.tv_sec, span.tv_nsec, __FILE__);
        printf("%d\\x20" "\\x41" "B %" PRIu64 " %lu %llu\\n", span.tv_sec, 8UL, sizeof(int), sizeof(char));
        SHOW(scanned); SHOW(span.tv_nsec);
        show(-big);
        switch (span.tv_nsec) {
        case 250:
            printf("line %d\\n", __LINE__); /* fall through */
        default:
            return 0;
        }
    }
"""
LOG = """
    #define SHOW(value) printf(#value " is %ld%c", value, '\\n')
    static void show(int64_t value) { printf("%ld, 100%%ld\\n", value); }
"""
PRINTED = """é\t5000000000 12a05f200|3   |000000250 main.c
3 AB 8 4 1
scanned is 6000000000
span.tv_nsec is 250
-5000000000, 100%ld
line 16
"""


@pytest.mark.quick_if("-Werror")
@pytest.mark.parametrize("words", ["run", "run -Wall -Wextra -Werror", "run -w -O2", "run --races"])
def test_conversions_fit_their_integers(words, source, tmp_path):
    main, _ = source(FORMATS, "main.c"), source(LOG, "log.h")
    before = main.read_bytes()
    result = tharsis(*words.split(), "main.c", cwd=tmp_path)
    assert (result.returncode, result.stdout) == (0, PRINTED), result.stderr
    assert result.stderr.count("note") == 1 and "log.h:2, main.c:9" in result.stderr
    assert "warning" not in result.stderr
    assert main.read_bytes() == before and sorted(path.name for path in tmp_path.iterdir()) == ["log.h", "main.c"]


def test_a_makefile_gets_its_object_and_its_rule(source, tmp_path):
    source(FORMATS, "main.c"), source(LOG, "log.h")
    output_of("cc", "-c", "-Wall", "-Werror", "-MMD", "main.c", cwd=tmp_path)
    assert (tmp_path / "main.d").read_text() == "main.o: main.c log.h\n"
    output_of("cc", "main.o", "-o", "image", cwd=tmp_path)
    assert output_of("run", "image", cwd=tmp_path) == PRINTED


@pytest.mark.parametrize("name", ["program.c", "program.cpp"])
def test_the_programs_own_printing_function_is_corrected_too_and_a_crash_keeps_its_line(name, source):
    result = tharsis("run", "-Wall", "-Werror", source("""
        #include <stdarg.h>
        #include <stdio.h>
        #include <time.h>
        static void say(int level, const char *format, ...) {
            va_list rest;
            va_start(rest, format);
            vfprintf(level ? stdout : stderr, format, rest);
            va_end(rest);
        }
        int main(void) {
            say(1, "%ld s %d\\n", (time_t)7, 8);
            return *(volatile int*)NULL;
        }
    """, name))
    assert (result.returncode, result.stdout) == (139, "7 s 8\n") and f"{name}:12" in result.stderr


def test_other_mistakes_keep_their_messages_and_lines(source):
    result = tharsis("run", "-Wall", "-Werror", source("""
        #include <stdio.h>
        #include <time.h>
        int main(void) {
            printf("%ld\\n", time(NULL));
            printf("%d\\n", 1.5);
        }
    """))
    assert result.returncode == 125 and "program.c:5:" in result.stderr and "double" in result.stderr


def test_a_format_that_is_not_in_the_call_is_corrected_or_pointed_out(source):
    result = tharsis("run", source("""
        #include <stdio.h>
        #include <time.h>
        static const char format[] = "%ld %d\\n";
        int main(void) {
            printf(format, (time_t)1, 2);
            printf(format, 3L, 4);
        }
    """))
    assert result.stdout.endswith("3 4\n")
    assert "warning" in result.stderr and "program.c:5" in result.stderr and "%lld" in result.stderr


WHICH = """
    #include <stdio.h>
    int main(void) {
    #if defined(linux) && defined(__linux__) && defined(__unix__)
        puts("linux");
    #else
        puts("other");
    #endif
    }
"""


@pytest.mark.quick_if("header")
@pytest.mark.parametrize("other, options, expected", [
    pytest.param("", [], "linux", id="plain"),
    pytest.param("", ["--marte"], "other", id="marte"),
    pytest.param("#ifdef __linux__\n#include <linux/perf_event.h>\n#endif", [], "other", id="header"),
    pytest.param("int unix;", [], "other", id="variable"),
    pytest.param("#ifdef __unix__\n#include <unistd.h>\nint split(void) { return fork(); }\n#endif", [], "other",
                 id="absent_call"),
    pytest.param("#include <stdlib.h>\nvoid itoa(int n, char* s) { *s = n; }", [], "linux", id="own_itoa"),
    pytest.param("#include <stdlib.h>\nchar* f(char* s) { return itoa(1, s, 10); }", [], "other", id="newlibs_itoa"),
])
def test_linuxs_macros_are_defined_unless_the_program_does_better_without(other, options, expected, source):
    assert output_of("run", *options, source(WHICH), source(other + "\n", "other.c")) == expected + "\n"


def test_sloppy_c_gets_warnings(source):
    result = tharsis("run", source("""
        #include <pthread.h>
        static total;
        void add(int* amount) { total += *amount; }
        void* leave(void* unused) { return; }
        main() {
            pthread_t thread;
            int amount = 5;
            pthread_create(&thread, 0, add, &amount);
            pthread_join(thread, 0);
            pthread_create(&thread, 0, leave, 7);
            printf("%d\\n", total);
            exit(0);
        }
    """))
    assert (result.returncode, result.stdout) == (0, "5\n") and "warning" in result.stderr


@pytest.mark.quick
def test_a_capital_l_means_long_long_in_formats_alone(source):
    assert output_of("run", source("""
        #include <stdio.h>
        int main(void) {
            long long big = -1;
            sscanf("5000000000", "%Ld", &big);
            printf("é\\t%11Lu %Lx %Ld %.1Lf %s 5%%Ld\\n", big, big, 7L, 1.5L, "%Ld");
        }
    """)) == "é\t 5000000000 12a05f200 7 1.5 %Ld 5%Ld\n"


CXX17 = "struct Job { int requires; };"


@pytest.mark.quick_if("both")
@pytest.mark.parametrize("declaration, statement, standard, notes", [
    pytest.param("int pause;", "", 20, [], id="untouched"),
    pytest.param(CXX17, "", 17, ["C++17"], id="older"),
    pytest.param("", "usleep(1);", 20, ["<unistd.h>"], id="undeclared"),
    pytest.param(CXX17, "usleep(1);", 17, ["<unistd.h>", "C++17"], id="both"),
])
def test_cxx_that_only_linuxs_defaults_allow_is_compiled_with_them(declaration, statement, standard, notes, source):
    result = tharsis("run", source(f"""
        #include <csignal>
        #include <cstdio>
        {declaration}
        int main() {{ {statement} printf("%ld", __cplusplus / 100 % 100LL); }}
    """, "program.cpp"))
    assert (result.returncode, result.stdout) == (0, str(standard)), result.stderr
    assert re.findall(r"<unistd.h>|C\+\+17|%lld|error", result.stderr) == [*notes, "%lld"]


def test_a_mistake_in_cxx_is_told_once_and_a_chosen_standard_is_kept(source):
    wrong = tharsis("run", source("int main() { return nothing; }", "wrong.cpp"))
    assert (wrong.returncode, wrong.stderr.count("error"), "note" in wrong.stderr) == (125, 1, False)
    assert tharsis("run", "-std=gnu++20", source(CXX17 + "int main() {}", "older.cpp")).returncode == 125


def test_a_variable_that_is_defined_twice_gets_advice_that_works(source):
    files = source("int total;\nint main(void) { return total; }", "main.c"), source("\nint total;", "other.c")
    refused = tharsis("run", *files)
    assert refused.returncode == 125 and "total is defined twice, at main.c:1 and at other.c:" in refused.stderr
    assert "-fcommon" in refused.stderr and tharsis("run", "-fcommon", *files).returncode == 0


def test_a_makefiles_m64_is_ignored_with_a_note(source):
    result = tharsis("run", "-m64", source("int main(void) { return sizeof(long); }"))
    assert result.returncode == 4 and "-m64 is ignored" in result.stderr


WRAPPERS = """
    #include <arpa/inet.h>
    #include <ifaddrs.h>
    #include <net/if.h>
    #include <netdb.h>
    #include <stdio.h>
    #include <sys/epoll.h>
    #include <sys/msg.h>
    #include <sys/sem.h>
    #include <sys/sendfile.h>
    #include <sys/shm.h>
    #include <sys/un.h>
    #include <sys/wait.h>
    #include <unistd.h>
    int Listen(void) { return listen(socket(AF_INET, SOCK_STREAM, 0), SOMAXCONN); }
    int Resolve(const char* name) { return gethostbyname(name) ? 0 : h_errno; }
    int Reap(int* status) { return fork() ? waitpid(-1, status, WNOHANG) : execlp("ls", "ls", NULL); }
    int Attach(void) { return !shmat(shmget(IPC_PRIVATE, 1, IPC_CREAT), 0, 0); }
    int Serve(struct epoll_event* event) { return epoll_wait(3, event, 1, -1) + sendfile(4, 5, NULL, 1); }
    int Queue(void) { return msgget(1, 0) + semget(1, 1, 0); }
    int main(void) { printf("%x\\n", CALL); }
"""


@pytest.mark.parametrize("command", ["run", "run --races"])
def test_wrappers_that_are_never_called_do_no_harm(command, source):
    assert output_of(*command.split(), "-Wall", "-Werror", "-DCALL=htons(1)", source(WRAPPERS)) == "100\n"


def test_a_wrapper_that_is_called_fails_to_link_with_its_line(source):
    result = tharsis("run", "-DCALL=Listen()", source(WRAPPERS))
    assert result.returncode == 125 and "fork" not in result.stderr
    assert "socket is used at program.c:14, but is not available: there is no network" in result.stderr


def test_a_built_checkout_runs_programs_while_it_is_read_only(tmp_path):
    if subprocess.run(["unshare", "--map-root-user", "--mount", "true"], capture_output=True).returncode != 0:
        pytest.skip("this machine allows no name space in which to mount a folder read-only")
    copy = copy_checkout(tmp_path / "copy")
    shutil.rmtree(copy / "tools/lib/tharsis/__pycache__", ignore_errors=True)

    def run(*options, mount='mount --bind "$0" "$0" && mount -o remount,bind,ro "$0" &&'):
        return subprocess.run(["unshare", "--map-root-user", "--mount", "sh", "-c", f'{mount} "$0/tools/tharsis" "$@"',
                               copy, "run", *options, "hello"], cwd=tmp_path, stdin=subprocess.DEVNULL,
                              capture_output=True, text=True, timeout=PATIENCE)

    assert run(mount="").returncode == 0
    built = run()
    assert built.returncode == 0 and "Hello" in built.stdout, built.stderr
    os.utime(copy / "kernel/mutex.cpp")
    stale = run()
    assert stale.returncode == 125 and "read-only" in stale.stderr and "make build" in stale.stderr
