"""Boots the self-checking programs for MaRTE's extensions."""

import re
from pathlib import Path

import pytest
from elftools.elf.elffile import ELFFile

from harness import ROOT, output_of, tharsis

PROGRAMS = Path(__file__).parent / "programs"


@pytest.mark.quick_if("checked")
@pytest.mark.parametrize("name", ["application_scheduling", "clocks_and_handlers", "habits"])
def test_with_marte(name, build):
    assert output_of("run", *build, "--marte", "--timeout", 500, PROGRAMS / f"{name}.c") == "ok\n"


@pytest.mark.parametrize("name", ["application_scheduling", "habits"])
def test_without_marte(name):
    assert output_of("run", "--timeout", 500, PROGRAMS / f"{name}.c") == "ok\n"


def test_a_handler_prints_even_while_a_thread_is_printing(source):
    program = source("""
        #include <stdio.h>
        #include <timed_handlers.h>
        static volatile int calls;
        static void tick(void* area, marte_timed_handler_t* self) { printf("<tick %d %.1f>\\n", ++calls, 0.5); }
        int main(void) {
            marte_timed_handler_t handler;
            marte_timed_handler_init(&handler, CLOCK_MONOTONIC, tick, NULL, 0);
            marte_timed_handler_set(&handler, PERIODIC_HANDLER, &(struct timespec){0, 1000000});
            while (calls < 30)
                printf("main has %d words to say, and %.1f more\\n", 7, 1.5);
            marte_timed_handler_destroy(&handler);
        }
    """)
    output = output_of("run", "--marte", program)
    assert re.findall(r"<tick (\d+) 0.5>\n", output) == [str(number) for number in range(1, 31)]
    assert set(re.sub(r"<tick.*\n", "", output).splitlines()) == {"main has 7 words to say, and 1.5 more"}


def test_without_marte_a_handlers_time_is_the_threads_and_its_sets(source):
    program = source("""
        #include <misc/load.h>
        #include <pthread.h>
        #include <stdio.h>
        #include <thread_sets.h>
        #include <timed_handlers.h>
        static void tick(void* area, marte_timed_handler_t* self) { eat(0.003); }
        static long milliseconds(clockid_t clock) {
            struct timespec time;
            clock_gettime(clock, &time);
            return time.tv_nsec / 1000000;
        }
        int main(void) {
            marte_timed_handler_t handler;
            marte_thread_set_t set;
            clockid_t clock;
            marte_threadset_create(&set);
            marte_threadset_add(set, pthread_self());
            marte_getgroupcpuclockid(set, &clock);
            marte_timed_handler_init(&handler, clock, tick, NULL, 0);
            marte_timed_handler_set(&handler, 0, &(struct timespec){0, 1000000});
            eat(0.002);
            printf("%ld %ld %ld\\n", milliseconds(CLOCK_MONOTONIC), milliseconds(CLOCK_THREAD_CPUTIME_ID),
                   milliseconds(clock));
        }
    """)
    assert output_of("run", program) == "4 4 4\n"
    assert output_of("run", "--marte", program) == "5 2 2\n"


def test_an_image_holds_only_the_extensions_that_it_uses(build, tmp_path):
    def extensions_in(program):
        output_of("cc", *build, "--marte", program, "-o", tmp_path / "image")
        with (tmp_path / "image").open("rb") as file:
            symbols = ELFFile(file).get_section_by_name(".symtab").iter_symbols()
            names = " ".join(symbol.name for symbol in symbols if symbol["st_info"]["type"] == "STT_FUNC")
        return set(re.findall("appsched|timed_handler|threadset|vga", names))

    assert extensions_in(ROOT / "apps/realtime/edf.c") == set()
    assert extensions_in(ROOT / "apps/realtime/lottery.c") == {"appsched"}


def test_the_manuals_scheduler_does_what_the_manual_says(source):
    page = (ROOT / "docs/schedulers.md").read_text()
    program = re.search(r"```c\n(.*?)```", page, re.S)[1]
    working, broken = re.findall(r"highest.c\n(.*?)```", page, re.S)
    assert output_of("run", "--marte", source(program)) == working
    report = tharsis("run", "--marte", source(re.sub(r".*addactivateurg.*", "", program))).stderr
    assert [line for line in broken.splitlines() if line != "..." and line not in report] == []
