/* Two threads take two mutexes in opposite orders. */
#include <pthread.h>

static pthread_mutex_t accounts[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};

static void* transfer(void* number) {
    long from = (long)number, to = 1 - from;
    pthread_mutex_lock(&accounts[from]);
    pthread_mutex_lock(&accounts[to]); /* here */
    pthread_mutex_unlock(&accounts[to]);
    pthread_mutex_unlock(&accounts[from]);
    return NULL;
}

int main(void) {
    pthread_t threads[2];
    for (long i = 0; i < 2; i++)
        pthread_create(&threads[i], NULL, transfer, (void*)i);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
