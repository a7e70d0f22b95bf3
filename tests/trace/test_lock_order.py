"""Lock orders that could deadlock are reported, and those that could not are not."""

import re

import pytest

AB, BA = "+a +b -b -a", "+b +a -a -b"
THREE = ["one:O0:{} +a +b -b -a {}", "two:O0:s3 {} +b +c -c -b {}", "three:O0:s6 {} +c +a -a -c {}"]


def three(before, after):
    return [thread.format(before, after) for thread in THREE]


@pytest.mark.quick
def test_it_names_the_threads_the_mutexes_and_the_lines(trace, source):
    traced = trace(source("""
        #include <pthread.h>
        static pthread_mutex_t ledger, vault;
        static void* auditor(void* unused) {
            pthread_mutex_lock(&vault);
            pthread_mutex_lock(&ledger);
            pthread_mutex_unlock(&ledger), pthread_mutex_unlock(&vault);
            return unused;
        }
        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, auditor, NULL), pthread_join(thread, NULL);
            pthread_mutex_lock(&ledger);
            pthread_mutex_lock(&vault);
        }
        """, "bank.c"))
    assert traced.status == 0
    assert ("lock order: auditor and main could deadlock.\n"
            "  auditor holds vault (bank.c:4) and locks ledger (bank.c:5)\n"
            "  main holds ledger (bank.c:12) and locks vault (bank.c:13)\n") in traced.text


RISKY = {
    "three threads in a circle": three("w0", "w0"),
    "threads that ran one after the other": [f"one:O0:{AB}", "join", f"two:O0:{BA}"],
    "inheritance": ["a=inherit", "b=inherit", f"one:F10:{AB}", f"two:F20:{BA}"],
    "a try-lock that is the first of the two": ["one:F10:?a +b -b -a", f"two:F20:{BA}"],
    "a gate that only one thread takes": [f"one:F10:+c {AB} -c", f"two:F20:{BA}"],
    "a gate that one thread once forgets": [f"one:F10:+c {AB} -c {AB}", f"two:F20:+c {BA} -c"],
    "a gate that both only read-lock": [f"one:F10:R {AB} U", f"two:F20:R {BA} U"],
    "a ceiling on the wrong mutex": ["b=ceiling20", f"one:F10:{AB}", f"two:F20:{BA}"],
    "ceilings and a sleep between the locks":
        ["a=ceiling20", "b=ceiling20", "one:F10:+a s1 +b -b -a", f"two:F20:{BA}"],
    "ceilings at which threads are time-sliced": ["a=ceiling20", "b=ceiling20", f"one:R20:{AB}", f"two:R20:{BA}"],
    "a semaphore that lets all three in": ["seats=3", *three("P", "V")],
    "a semaphore that is only a signal": ["seats=0", "giver:F9:V s1 V", f"one:F10:P {AB}", f"two:F20:P {BA}"],
    "a wait on a condition that locks the outer mutex again": ["one:F20:+a +b ca -b -a", "two:F10:n s1 " + AB],
    "the deadlock itself": ["one:F10:+a s2 +b", "two:F20:+b s2 +a"],
}


@pytest.mark.parametrize("case", RISKY)
def test_a_risk_is_found_with(script, case):
    [finding] = script(*RISKY[case]).findings("lock order")
    assert re.search("one holds . .* and locks", finding) and re.search("two holds . .* and locks", finding)


SAFE = {
    "one order": [f"one:F10:{AB}", f"two:F20:{AB}"],
    "a single thread": [f"one:F10:{AB} {BA}"],
    "a circle of three steps by two threads": ["one:F10:+a +b -b -a +b +c -c -b", "two:F20:+c +a -a -c"],
    "no nesting": ["one:F10:+a -a +b -b", "two:F20:+b -b +a -a"],
    "a try-lock": ["one:F10:+a ?b -b -a", f"two:F20:{BA}"],
    "a timed lock": ["one:F10:+a ~b50 -b -a", f"two:F20:{BA}"],
    "a timed lock that has yet to give up": ["one:F10:+a s2 ~b50", "two:F20:+b s2 +a", "end:F30:s9 x0"],
    "a gate": [f"one:F10:+c {AB} -c", f"two:F20:+c {BA} -c"],
    "a write lock as the gate": [f"one:F10:W {AB} U", f"two:F20:R {BA} U"],
    "a semaphore that lets only two of three in": ["seats=2", *three("P", "V")],
    "ceilings": ["a=ceiling20", "b=ceiling20", f"one:F10:{AB}", f"two:F20:{BA}"],
    "ceilings at the threads' own priority": ["a=ceiling20", "b=ceiling20", f"one:F20:{AB}", f"two:F20:{BA}"],
    "ceilings above time-sliced threads": ["a=ceiling5", "b=ceiling5", f"one:O0:{AB}", f"two:O0:{BA}"],
    "mutexes that were initialised again in between": [f"one:F10:{AB}", "join", "a=none", "b=none", f"two:F20:{BA}"],
}


@pytest.mark.parametrize("case", SAFE)
def test_there_is_no_alarm_with(script, case):
    traced = script(*SAFE[case])
    assert traced.status == 0 and traced.findings("lock order") == []


@pytest.mark.parametrize("gated", [0, 1])
def test_one_slip_among_many_mutexes_is_one_finding_and_under_a_gate_is_none(trace, source, gated):
    traced = trace(f"-DGATED={gated}", source("""
        #include <pthread.h>
        #include <stdlib.h>
        static pthread_mutex_t account[40], gate;
        static void* teller(void* seed) {
            unsigned state = (unsigned)seed;
            if (GATED) pthread_mutex_lock(&gate);
            for (int i = 0; i < 2000; i++) {
                int from = rand_r(&state) % 40, to = (from + 1 + rand_r(&state) % 39) % 40;
                pthread_mutex_lock(&account[from]);
                pthread_mutex_lock(&account[to]);
                pthread_mutex_unlock(&account[to]), pthread_mutex_unlock(&account[from]);
            }
            if (GATED) pthread_mutex_unlock(&gate);
            return NULL;
        }
        int main(void) {
            for (int seed = 1; seed <= 3; seed++) {
                pthread_t thread;
                pthread_create(&thread, NULL, teller, (void*)seed), pthread_join(thread, NULL);
            }
        }
        """))
    assert ["if they ever ran at the same time" in finding for finding in traced.findings()] == [True] * (not gated)
    assert traced.json["otherData"]["notes"] == []


def test_memory_that_is_reused_without_an_initialisation_is_not_taken_for_the_same_mutexes(trace, source):
    traced = trace(source("""
        #include <pthread.h>
        #include <stdlib.h>
        static void* user(void* first) {
            pthread_mutex_t* pair = calloc(2, sizeof *pair);
            pthread_mutex_lock(&pair[!first]);
            pthread_mutex_lock(&pair[!!first]);
            pthread_mutex_unlock(&pair[0]), pthread_mutex_unlock(&pair[1]);
            free(pair);
            return NULL;
        }
        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, user, NULL), pthread_join(thread, NULL);
            pthread_create(&thread, NULL, user, &thread), pthread_join(thread, NULL);
        }
        """))
    assert [row["locks"] for row in traced.table("Mutex").values()] == [2, 2]
    assert traced.findings() == []
