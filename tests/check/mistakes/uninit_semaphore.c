/* One of two semaphores is never given to sem_init. */
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>

static sem_t spaces, items;
static int slot;

static void* producer(void* unused) {
    for (int i = 1; i <= 3; i++) {
        sem_wait(&spaces); /* here */
        slot = i;
        sem_post(&items);
    }
    return unused;
}

int main(void) {
    pthread_t thread;
    sem_init(&items, 0, 0);
    pthread_create(&thread, NULL, producer, NULL);
    for (int i = 1; i <= 3; i++) {
        sem_wait(&items);
        printf("got %d, should be %d\n", slot, i);
        sem_post(&spaces);
    }
    pthread_join(thread, NULL);
    return 0;
}
