"""A run is the same every time, and --seed gives another."""

import pytest

from harness import output_of

RACE = """
    #include <pthread.h>
    #include <stdio.h>
    long counter;
    void* add(void* unused) {
        for (int i = 0; i < 3000000; i++)
            counter++;
        return NULL;
    }
    int main(void) {
        pthread_t a, b;
        pthread_create(&a, NULL, add, NULL);
        pthread_create(&b, NULL, add, NULL);
        pthread_join(a, NULL);
        pthread_join(b, NULL);
        printf("%ld", counter);
    }
"""


@pytest.mark.quick_if("checked")
def test_the_same_updates_are_lost_every_time_and_others_with_another_seed(source, build):
    program = source(RACE)
    first = int(output_of("run", *build, program))
    assert first < 6_000_000
    assert int(output_of("run", *build, source(RACE, "elsewhere, with spaces/program.c"))) == first
    assert len({first, *(int(output_of("run", *build, "--seed", seed, program)) for seed in (1, 2))}) == 3


def test_mips_sets_how_long_an_instruction_takes(source):
    program = source("""
        #include <stdio.h>
        #include <time.h>
        int main(void) {
            int turns = 5000000;
            clock_t start = clock();
            __asm__ volatile("1: dec %0; jnz 1b" : "+r"(turns));
            printf("%lu", (clock() - start) / 1000);
        }
    """)
    milliseconds = [output_of("run", *speed, program) for speed in ([], ["--mips", 1000], ["--mips", 250])]
    assert milliseconds == ["80", "10", "40"]
