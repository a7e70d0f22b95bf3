/* Makes at least as many events as its argument says, of the kinds that give `tharsis trace` work: periodic
 * threads that nest mutexes, contend for them, and suffer priority inversion. */
#include "../../apps/realtime/realtime.h"

enum { EVENTS_PER_ROUND = 26 };

static pthread_mutex_t outer, inner;
static long rounds;

static void spin(int count) {
    for (volatile int left = count; left > 0; left--) {
    }
}

static void* low(void* unused) {
    for (long round = 0; round < rounds; round++) {
        sleep_until((double)round);
        pthread_mutex_lock(&outer);
        pthread_mutex_lock(&inner);
        spin(3000);
        pthread_mutex_unlock(&inner);
        pthread_mutex_unlock(&outer);
    }
    return unused;
}

static void* medium(void* unused) {
    for (long round = 0; round < rounds; round++) {
        sleep_until((double)round + 0.1);
        spin(1500);
    }
    return unused;
}

static void* high(void* unused) {
    for (long round = 0; round < rounds; round++) {
        sleep_until((double)round + 0.05);
        pthread_mutex_lock(&outer);
        pthread_mutex_unlock(&outer);
    }
    return unused;
}

int main(int argc, char** argv) {
    rounds = argc > 1 ? strtol(argv[1], NULL, 10) / EVENTS_PER_ROUND + 1 : 1;
    begin_experiment();
    pthread_t threads[] = {start_thread("low", SCHED_FIFO, 10, low, NULL),
                           start_thread("medium", SCHED_FIFO, 20, medium, NULL),
                           start_thread("high", SCHED_FIFO, 30, high, NULL)};
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
