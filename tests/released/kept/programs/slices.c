/* Long enough for slices to end, so the figures depend on what every operation and call is taken to cost. */
#include <sched.h>
#include <semaphore.h>
#include <stdlib.h>
#include <string.h>

#include "order.h"

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
sem_t units;
volatile unsigned mixed;
volatile int started;
int guarded;

void* work(void* argument) {
    long number = (long)argument;
    while (number == 0 && !started) {
    }
    started = 1;
    for (int round = 0; round < 400; round++) {
        char text[16];
        mixed = mixed * 31 + (unsigned)number;
        pthread_mutex_lock(&mutex);
        guarded++;
        pthread_mutex_unlock(&mutex);
        if (round % 50 == 0) {
            mark(number);
            snprintf(text, sizeof text, "%d", round);
            free(malloc(strlen(text)));
            sem_post(&units);
            sem_wait(&units);
        }
        if (round == 300)
            sched_yield();
    }
    return NULL;
}

int main(void) {
    sem_init(&units, 0, 0);
    long start = in_microseconds(0).tv_nsec;
    together(3, work);
    printf("mixed %u, guarded %d, after %ld ns\n", mixed, guarded, in_microseconds(0).tv_nsec - start);
    return mixed % 16 == 5 ? verdict(1) : 0;
}
