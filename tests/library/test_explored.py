"""The search sees the calls that the compiler's instrumentation does not."""

import pytest

from harness import tharsis

FUTEX_LOCK = """
    #include <assert.h>
    #include <linux/futex.h>
    #include <pthread.h>
    #include <stdatomic.h>
    #include <sys/syscall.h>
    #include <unistd.h>
    static atomic_int taken, never;
    static int total;
    static void* add(void* unused) {
        while (atomic_exchange(&taken, 1))
            syscall(SYS_futex, WRONG ? &never : &taken, FUTEX_WAIT, !WRONG, NULL);
        total++;
        atomic_store(&taken, 0);
        syscall(SYS_futex, WRONG ? &never : &taken, FUTEX_WAKE, 1);
        return unused;
    }
"""
LARGE_ATOMIC = """
    #include <assert.h>
    #include <pthread.h>
    #include <stdatomic.h>
    struct large { int count, rest[3]; };
    static _Atomic struct large shared;
    #define total atomic_load(&shared).count
    static void* add(void* unused) {
        struct large seen = shared;
        if (WRONG)
            shared = (struct large){seen.count + 1};
        else
            while (!atomic_compare_exchange_strong(&shared, &seen, ((struct large){seen.count + 1}))) {}
        return unused;
    }
"""
MAIN = """
    int main(void) {
        pthread_t thread;
        pthread_create(&thread, NULL, add, NULL);
        add(NULL);
        pthread_join(thread, NULL);
        assert(total == 2);
    }
"""


@pytest.mark.parametrize("wrong", [0, 1], ids=["right", "wrong"])
@pytest.mark.parametrize("text", [FUTEX_LOCK, LARGE_ATOMIC], ids=["futex", "large_atomic"])
def test_only_the_wrong_program_fails(text, wrong, source):
    result = tharsis("explore", "--schedules", 500, f"-DWRONG={wrong}", source(text + MAIN))
    assert (result.returncode, "--schedule t" in result.stdout + result.stderr) == (wrong, bool(wrong)), result
