/* Three threads contend for a plain mutex and a recursive one. */
#include "order.h"

pthread_mutex_t outer = PTHREAD_MUTEX_INITIALIZER, inner;
int balance = 1, refusals;

void* work(void* number) {
    for (int round = 0; round < 3; round++) {
        mark((long)number);
        if (pthread_mutex_trylock(&outer) != 0) {
            mark((long)number + 23);
            pthread_mutex_lock(&outer);
            refusals++;
        }
        pthread_mutex_lock(&inner);
        pthread_mutex_lock(&inner);
        mark((long)number);
        balance = balance * 3 + (int)(long)number;
        pthread_mutex_unlock(&outer);
        pthread_mutex_unlock(&inner);
        mark((long)number);
        pthread_mutex_unlock(&inner);
    }
    return NULL;
}

int main(void) {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&inner, &attributes);
    together(3, work);
    printf("balance %d, refusals %d\n", balance, refusals);
    return refusals >= 2 ? verdict(14) : 0;
}
