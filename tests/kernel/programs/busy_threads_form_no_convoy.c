/* Time-shared threads that hammer one lock each keep it for about a slice, and do not switch on every turn.
 * Real-time threads never give way. */
#include "check.h"

enum { TURNS = 10000, MOST_THREADS = 8 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static sem_t unit;
static int with_mutex;
static void* last_holder;
static int changes;

static void take(void) { OK(with_mutex ? pthread_mutex_lock(&mutex) : sem_wait(&unit)); }
static void give(void) { OK(with_mutex ? pthread_mutex_unlock(&mutex) : sem_post(&unit)); }

static void* hammer(void* self) {
    for (int turn = 0; turn < TURNS; turn++) {
        take();
        changes += last_holder != self;
        last_holder = self;
        give();
    }
    return NULL;
}

/* All of them are waiting when the lock is first released, which is how a convoy begins. */
static int changes_of_holder(int policy, int priority, int count) {
    pthread_t threads[MOST_THREADS];
    changes = 0;
    take();
    for (int i = 0; i < count; i++)
        threads[i] = spawn(policy, priority, hammer, &threads[i]);
    sleep_ms(1);
    give();
    for (int i = 0; i < count; i++)
        OK(pthread_join(threads[i], NULL));
    return changes;
}

int main(void) {
    OK(sem_init(&unit, 0, 1));
    for (with_mutex = 0; with_mutex < 2; with_mutex++) {
        for (int count = 2; count <= MOST_THREADS; count *= 4) {
            int seen = changes_of_holder(SCHED_OTHER, 0, count);
            CHECK(seen > count && seen < count * TURNS / 10, "%d threads changed places %d times", count,
                  seen);
        }
        CHECK_EQ(changes_of_holder(SCHED_FIFO, 10, 2), 2 * TURNS);
    }
    return pass();
}
