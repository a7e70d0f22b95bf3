/* Exercise: make a reusable barrier from semaphores.
 *
 * A group of threads works in rounds, and each calls barrier_wait() at the end of every round. None may
 * return from it until all have called it for that round. The barrier below works for one round.
 *
 * Make it work for any number of rounds, and for a group of any size from one up. Beware of a quick thread,
 * which comes back to the barrier before a slow one has left it. Threads wait on semaphores alone, so not on
 * conditions or pthread barriers, and there must be no data race.
 *
 * Check it with:  tharsis mark barrier barrier.c */
#include "barrier.h"

static int size;
static int arrived;
static sem_t guard; /* of `arrived` */
static sem_t gate;

void barrier_init(int threads) {
    size = threads;
    arrived = 0;
    sem_init(&guard, 0, 1);
    sem_init(&gate, 0, 0);
}

void barrier_wait(void) {
    sem_wait(&guard);
    if (++arrived == size)
        sem_post(&gate);
    sem_post(&guard);

    sem_wait(&gate);
    sem_post(&gate); /* for the next thread */
}
