/* A read-write lock, a barrier, a spin lock, pthread_once and atomics. */
#include <stdatomic.h>

#include "order.h"

pthread_rwlock_t table = PTHREAD_RWLOCK_INITIALIZER;
pthread_barrier_t gate;
pthread_spinlock_t spin;
pthread_once_t once = PTHREAD_ONCE_INIT;
atomic_int tickets;
int value, seen[3];

void prepare(void) {
    mark(25);
    value = 1;
    mark(25);
}

void* work(void* argument) {
    long number = (long)argument;
    pthread_once(&once, prepare);
    for (int round = 0; round < 2; round++) {
        if (number == round) {
            pthread_rwlock_wrlock(&table);
            value *= 3;
        } else {
            pthread_rwlock_rdlock(&table);
            seen[number] += value;
        }
        mark(number);
        pthread_rwlock_unlock(&table);
        int ticket = tickets;
        while (!atomic_compare_exchange_weak(&tickets, &ticket, ticket + 1))
            mark(number + 20);
        pthread_spin_lock(&spin);
        mark(number);
        pthread_spin_unlock(&spin);
        pthread_barrier_wait(&gate);
        mark(number);
    }
    return NULL;
}

int main(void) {
    pthread_barrier_init(&gate, NULL, 3);
    pthread_spin_init(&spin, PTHREAD_PROCESS_PRIVATE);
    together(3, work);
    printf("seen %d %d %d\n", seen[0], seen[1], seen[2]);
    return verdict(19);
}
