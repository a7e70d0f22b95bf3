/* Two gates, like a canal lock. With one, a quick thread could come round and take the unit that was posted
 * for a slow one. The exit opens only when all are through the entrance, so the entrance has no units left by
 * the time that anybody comes back to it, and the same holds the other way round. */
#include "barrier.h"

static int size;
static int waiting;
static sem_t guard; /* of `waiting` */
static sem_t entrance, way_out;

void barrier_init(int threads) {
    size = threads;
    waiting = 0;
    sem_init(&guard, 0, 1);
    sem_init(&entrance, 0, 0);
    sem_init(&way_out, 0, 0);
}

static void pass_together(sem_t* gate) {
    sem_wait(&guard);
    if (++waiting == size) {
        waiting = 0;
        for (int i = 0; i < size; i++)
            sem_post(gate);
    }
    sem_post(&guard);
    sem_wait(gate);
}

void barrier_wait(void) {
    pass_together(&entrance);
    pass_together(&way_out);
}
