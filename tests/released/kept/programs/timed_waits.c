/* A thread is held up until the others' waits have timed out, each at its own time. */
#include <errno.h>
#include <semaphore.h>
#include <unistd.h>

#include "order.h"

pthread_mutex_t held = PTHREAD_MUTEX_INITIALIZER, mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
sem_t unit;
int done, timed_out[4];

void* work(void* argument) {
    long number = (long)argument;
    struct timespec limit = in_microseconds(1000 * (number + 2));
    mark(number);
    if (number == 0) {
        pthread_mutex_lock(&held);
        usleep(500);
        mark(number);
        pthread_mutex_unlock(&held);
        mark(number);
        sem_post(&unit);
        mark(number);
        pthread_mutex_lock(&mutex);
        done = 1;
        pthread_cond_signal(&changed);
        pthread_mutex_unlock(&mutex);
    } else if (number == 1) {
        timed_out[number] = pthread_mutex_timedlock(&held, &limit) == ETIMEDOUT;
        if (!timed_out[number])
            pthread_mutex_unlock(&held);
    } else if (number == 2) {
        timed_out[number] = sem_timedwait(&unit, &limit) != 0;
    } else {
        pthread_mutex_lock(&mutex);
        timed_out[number] = !done && pthread_cond_timedwait(&changed, &mutex, &limit) == ETIMEDOUT;
        pthread_mutex_unlock(&mutex);
    }
    mark(number);
    return NULL;
}

int main(void) {
    sem_init(&unit, 0, 0);
    long start = in_microseconds(0).tv_nsec;
    together(4, work);
    printf("timed out %d %d %d, after %ld ns\n", timed_out[1], timed_out[2], timed_out[3],
           in_microseconds(0).tv_nsec - start);
    return timed_out[1] && timed_out[2] && timed_out[3] ? verdict(10) : 0;
}
