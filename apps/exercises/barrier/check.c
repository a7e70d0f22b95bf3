/* Checks barrier.c. */
#include "checking.h"

#include "barrier.h"

enum { SOME_ROUNDS = 6, MOST_ROUNDS = 1100 };

FORBID(pthread_barrier_wait);
FORBID(pthread_cond_wait);
FORBID(pthread_cond_timedwait);

static int group_size, rounds;

/* These are relaxed atomics, so that they do not order the threads and hide a race in the barrier. */
static int arrivals[MOST_ROUNDS];
static int finished;

static void* worker(void* unused) {
    for (int round = 0; round < rounds; round++) {
        __atomic_add_fetch(&arrivals[round], 1, __ATOMIC_RELAXED);
        barrier_wait();
        int arrived = __atomic_load_n(&arrivals[round], __ATOMIC_RELAXED);
        expect(arrived == group_size, "a thread left round %d when only %d of %d had arrived", round + 1,
               arrived, group_size);
    }
    __atomic_add_fetch(&finished, 1, __ATOMIC_RELAXED);
    return unused;
}

static void prepare(int size, int round_count) {
    group_size = size;
    rounds = round_count;
    finished = 0;
    for (int round = 0; round < rounds; round++)
        arrivals[round] = 0;
    barrier_init(size);
}

/* Each thread's priority is `step` above that of the one before. */
static void run_group(int size, int round_count, int step) {
    prepare(size, round_count);
    for (int i = 0; i < size; i++)
        start_thread("worker", SCHED_FIFO, MEDIUM + i * step, worker, NULL);
    expect(finished == size, "%d of %d threads are stuck at the barrier", size - finished, size);
}

static int contend(void) {
    prepare(3, 2);
    pthread_t threads[] = {start_contender("first", worker, NULL), start_contender("second", worker, NULL),
                           start_contender("third", worker, NULL)};
    join_all(threads, 3);
    return end_rules();
}

int main(int argc, char** argv) {
    if (is_stage("contend", argc, argv))
        return contend();
    begin_rules();

    rule("nobody leaves until all have arrived");
    run_group(3, 1, 0);

    rule("the barrier works round after round, however quick or slow each thread is");
    for (int size = 2; size <= 5; size++)
        for (int step = -1; step <= 1; step++)
            run_group(size, SOME_ROUNDS, step);

    rule("a group of one never waits");
    run_group(1, SOME_ROUNDS, 0);

    rule("a group may be large, and a smaller one may follow it");
    run_group(70, 3, 0);
    run_group(2, 3, 1);

    rule("there may be any number of rounds");
    run_group(2, MOST_ROUNDS, 0);
    return end_rules();
}
