/* Wrong on two CPUs: each thread sets its own flag and then reads the other's.
 *
 * Whichever reads last ought to see a 1, and on one CPU it does. To `tharsis check` it is a data race.
 *
 * Watch for: `tharsis explore --multiprocessor` makes both see 0. An x86 CPU puts a store in its store buffer
 * and goes on, so a later load can be done before the other CPUs see the store. */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>

static volatile int flags[2];

static void* announce_and_look(void* number) {
    long self = (long)number;
    flags[self] = 1;
    return (void*)(long)flags[1 - self];
}

int main(void) {
    pthread_t threads[2];
    void* seen[2];
    for (long i = 0; i < 2; i++)
        pthread_create(&threads[i], NULL, announce_and_look, (void*)i);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], &seen[i]);
    printf("they saw %ld and %ld\n", (long)seen[0], (long)seen[1]);
    assert(seen[0] || seen[1]);
    return 0;
}
