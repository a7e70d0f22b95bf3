/* Wrong on two CPUs: SCHED_FIFO threads of one priority share with no lock.
 *
 * On one CPU that works, as such threads never preempt each other. To `tharsis check` it is a data race.
 *
 * Watch for: `tharsis explore --multiprocessor` loses an update, as each thread then has a CPU of its own.
 * The example disable_interrupts fails in the same way. On Linux, SCHED_FIFO needs root. */
#include <assert.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>

static int count;

static void* add(void* unused) {
    count++;
    return unused;
}

int main(void) {
    struct sched_param priority = {.sched_priority = 10};
    pthread_setschedparam(pthread_self(), SCHED_FIFO, &priority);
    pthread_t other; /* it inherits the policy and the priority */
    pthread_create(&other, NULL, add, NULL);
    add(NULL);
    pthread_join(other, NULL);
    printf("count is %d\n", count);
    assert(count == 2);
    return 0;
}
