/* Two producers and two consumers share a buffer of two slots. */
#include <semaphore.h>

#include "order.h"

sem_t slots, items, guard;
int buffer[2], in, out, taken[8];

void* work(void* argument) {
    long number = (long)argument;
    for (int round = 0; round < 4; round++) {
        sem_wait(number < 2 ? &slots : &items);
        mark(number);
        sem_wait(&guard);
        if (number < 2) {
            buffer[in++ % 2] = (int)number * 10 + round;
        } else {
            taken[out] = buffer[out % 2];
            out++;
        }
        mark(number);
        sem_post(&guard);
        sem_post(number < 2 ? &items : &slots);
    }
    return NULL;
}

int main(void) {
    sem_init(&slots, 0, 2);
    sem_init(&items, 0, 0);
    sem_init(&guard, 0, 1);
    together(4, work);
    for (int index = 0; index < 8; index++)
        printf("%d ", taken[index]);
    return verdict(23);
}
