/* Round-robin equals share an inheriting mutex with an urgent thread, whose sleeps end in the middle of their work. */
#include <sched.h>
#include <unistd.h>

#include "order.h"

pthread_mutex_t mutex;
volatile int progress;

void* work(void* argument) {
    long number = (long)argument;
    int urgent = number == 0;
    pthread_setschedparam(pthread_self(), urgent ? SCHED_FIFO : SCHED_RR,
                          &(struct sched_param){.sched_priority = urgent ? 20 : 10});
    for (int round = 0; round < 3; round++) {
        if (urgent) {
            usleep(20);
            printf("%d ", progress);
        }
        mark(number);
        pthread_mutex_lock(&mutex);
        for (int step = 0; step < 10; step++)
            progress++;
        mark(number);
        pthread_mutex_unlock(&mutex);
    }
    return NULL;
}

int main(void) {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    pthread_mutex_init(&mutex, &attributes);
    pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){.sched_priority = 30});
    together(3, work);
    return verdict(12);
}
