/* The last reader out unlocks a mutex that the first reader in locked. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static pthread_mutex_t counting = PTHREAD_MUTEX_INITIALIZER, room = PTHREAD_MUTEX_INITIALIZER;
static int readers;

static void* reader(void* unused) {
    pthread_mutex_lock(&counting);
    if (++readers == 1)
        pthread_mutex_lock(&room);
    pthread_mutex_unlock(&counting);
    usleep(50000);
    pthread_mutex_lock(&counting);
    if (--readers == 0)
        pthread_mutex_unlock(&room); /* here */
    pthread_mutex_unlock(&counting);
    return unused;
}

int main(void) {
    pthread_t threads[2];
    for (int i = 0; i < 2; i++) {
        pthread_create(&threads[i], NULL, reader, NULL);
        usleep(10000);
    }
    pthread_mutex_lock(&room);
    puts("writing");
    pthread_mutex_unlock(&room);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
