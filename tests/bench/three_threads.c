/* For schedules.py: a small correct program whose three threads have thousands of schedules. */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>

enum { THREADS = 3, DEPOSITS = 3 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static int balance;

static void* deposit(void* unused) {
    for (int i = 0; i < DEPOSITS; i++) {
        pthread_mutex_lock(&mutex);
        balance++;
        pthread_mutex_unlock(&mutex);
    }
    return unused;
}

int main(void) {
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, deposit, NULL);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    printf("the balance is %d\n", balance);
    assert(balance == THREADS * DEPOSITS);
}
