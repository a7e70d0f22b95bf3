/* A monitor with two places, left with a signal or a broadcast. */
#include "order.h"

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t room = PTHREAD_COND_INITIALIZER;
int inside, waits[4];

void* visit(void* argument) {
    long number = (long)argument;
    for (int round = 0; round < 2; round++) {
        pthread_mutex_lock(&mutex);
        for (; inside == 2; waits[number]++)
            pthread_cond_wait(&room, &mutex);
        inside++;
        mark(number);
        pthread_mutex_unlock(&mutex);
        mark(number);
        pthread_mutex_lock(&mutex);
        inside--;
        if (number % 2)
            pthread_cond_broadcast(&room);
        pthread_mutex_unlock(&mutex);
        pthread_cond_signal(&room);
    }
    return NULL;
}

int main(void) {
    together(4, visit);
    printf("waits %d %d %d %d\n", waits[0], waits[1], waits[2], waits[3]);
    return waits[0] + waits[1] + waits[2] + waits[3] >= 4 ? verdict(10) : 0;
}
